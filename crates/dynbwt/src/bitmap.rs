//! A plain set of numbers below a bound, at one bit each.

#[derive(Clone, Debug)]
pub(crate) struct Bitmap {
    words: Vec<u64>,
}

impl Bitmap {
    /// An empty set, with room for the numbers up to and including `most`.
    pub fn new(most: usize) -> Self {
        Self { words: vec![0; most / 64 + 1] }
    }

    #[inline(always)]
    pub fn insert(&mut self, number: usize) {
        self.words[number / 64] |= 1 << (number % 64);
    }

    #[inline(always)]
    pub fn contains(&self, number: usize) -> bool {
        self.words[number / 64] >> (number % 64) & 1 == 1
    }

    #[inline(always)]
    pub fn prefetch(&self, number: usize) {
        prefetch_index::prefetch_index(&self.words, number / 64);
    }

    /// The numbers from `64 * index` on, as bits. Past the end there are none.
    #[inline(always)]
    pub fn word(&self, index: usize) -> u64 {
        self.words.get(index).copied().unwrap_or(0)
    }

    #[inline(always)]
    pub fn len(&self) -> usize {
        self.words.iter().map(|word| word.count_ones() as usize).sum()
    }

    /// The numbers in rising order.
    pub fn iter(&self) -> impl Iterator<Item = usize> {
        let numbers = |(index, &word)| ones(word).map(move |bit| 64 * index + bit);
        self.words.iter().enumerate().flat_map(numbers)
    }
}

/// The places of the bits that are set in `word`, from the lowest.
#[inline(always)]
pub(crate) fn ones(mut word: u64) -> impl Iterator<Item = usize> {
    std::iter::from_fn(move || {
        let bit = (word != 0).then_some(word.trailing_zeros() as usize)?;
        word &= word - 1;
        Some(bit)
    })
}

/// The bits of a word that come before the place of `index` in it.
#[inline(always)]
pub(crate) fn below(index: usize) -> u64 {
    (1 << (index % 64)) - 1
}
