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

    /// Removes `number`, and says whether it was there.
    pub fn remove(&mut self, number: usize) -> bool {
        let was_there = self.contains(number);
        self.words[number / 64] &= !(1 << (number % 64));
        was_there
    }

    #[inline(always)]
    pub fn contains(&self, number: usize) -> bool {
        self.words[number / 64] >> (number % 64) & 1 == 1
    }

    #[inline(always)]
    pub fn prefetch(&self, number: usize) {
        prefetch_index::prefetch_index(&self.words, number / 64);
    }

    /// The members from `64 * index` to `64 * index + 63`, as the bits of a word. Past the end it
    /// is 0.
    #[inline(always)]
    pub fn word(&self, index: usize) -> u64 {
        self.words.get(index).copied().unwrap_or(0)
    }

    #[inline(always)]
    pub fn len(&self) -> usize {
        self.words.iter().map(|word| word.count_ones() as usize).sum()
    }

    pub fn heap_bytes(&self) -> usize {
        size_of_val(&*self.words)
    }

    /// Adds a table that counts the members below any number in O(1) time.
    #[inline(always)]
    pub fn ranked(&self) -> Ranked<'_> {
        let (mut before, mut count) = (vec![0; self.words.len()], 0);
        for (before, word) in before.iter_mut().zip(&self.words) {
            (*before, count) = (count, count + word.count_ones());
        }
        Ranked { words: &self.words, before }
    }

    /// The smallest member that is `number` or more.
    pub fn next(&self, number: usize) -> Option<usize> {
        let word = |index: usize| {
            self.words[index] & !if index == number / 64 { below(number) } else { 0 }
        };
        let index = (number / 64..self.words.len()).find(|&index| word(index) != 0)?;
        Some(64 * index + word(index).trailing_zeros() as usize)
    }

    /// The largest member that is below `number`.
    pub fn previous(&self, number: usize) -> Option<usize> {
        let word = |index: usize| {
            self.words[index] & if index == number / 64 { below(number) } else { !0 }
        };
        let index = (0..=number / 64).rfind(|&index| word(index) != 0)?;
        Some(64 * index + word(index).ilog2() as usize)
    }

    /// The numbers in rising order.
    pub fn iter(&self) -> impl Iterator<Item = usize> {
        let numbers = |(index, &word)| ones(word).map(move |bit| 64 * index + bit);
        self.words.iter().enumerate().flat_map(numbers)
    }
}

pub(crate) struct Ranked<'a> {
    words: &'a [u64],
    before: Vec<u32>,
}

impl Ranked<'_> {
    /// How many numbers of the set are below `number`.
    #[inline(always)]
    pub fn rank(&self, number: usize) -> usize {
        (self.before[number / 64] + (self.words[number / 64] & below(number)).count_ones()) as usize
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

/// A mask of the bits below bit `index % 64`.
#[inline(always)]
pub(crate) fn below(index: usize) -> u64 {
    (1 << (index % 64)) - 1
}
