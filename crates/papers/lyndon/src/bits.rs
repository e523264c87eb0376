//! A bit vector of fixed length, and a writer that fills one.

#[derive(Clone, Debug, Default)]
pub(crate) struct Bits(pub Vec<u64>);

impl Bits {
    pub fn zeros(len: usize) -> Self {
        Self(vec![0; len.div_ceil(64)])
    }

    #[must_use]
    pub fn inverted(mut self) -> Self {
        self.0.iter_mut().for_each(|word| *word = !*word);
        self
    }

    #[inline(always)]
    pub fn get(&self, index: usize) -> bool {
        self.0[index / 64] >> (index % 64) & 1 == 1
    }

    /// Sets the bit at `index` if `value` is true, without a branch.
    #[inline(always)]
    pub fn set_if(&mut self, index: usize, value: bool) {
        self.0[index / 64] |= u64::from(value) << (index % 64);
    }
}

/// Appends bits to a vector whose final length is known in advance.
#[derive(Clone, Default)]
pub(crate) struct Writer {
    words: Vec<u64>,
    len: usize,
}

impl Writer {
    pub fn with_capacity(bits: usize) -> Self {
        Self { words: vec![0; bits / 64 + 2], len: 0 }
    }

    /// Appends the low `len` bits of `word`. Its other bits must be zero.
    #[inline(always)]
    pub fn push(&mut self, word: u64, len: usize) {
        let (index, used) = (self.len / 64, self.len % 64);
        self.words[index + 1] = word >> 1 >> (63 - used);
        self.words[index] |= word << used;
        self.len += len;
    }

    #[inline(always)]
    pub fn push_one_after(&mut self, zeros: usize) {
        self.len += zeros;
        self.words[self.len / 64] |= 1 << (self.len % 64);
        self.len += 1;
    }

    pub fn append(&mut self, other: &Self) {
        let whole = other.len / 64;
        other.words[..whole].iter().for_each(|&word| self.push(word, 64));
        self.push(other.words[whole], other.len % 64);
    }

    /// The bits that were written, padded with zeros to `len`.
    pub fn into_bits(mut self, len: usize) -> Bits {
        self.words.truncate(len.div_ceil(64));
        Bits(self.words)
    }
}
