//! A fixed row of bits.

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
