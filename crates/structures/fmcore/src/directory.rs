//! A table that narrows the search in a sorted list to a few entries.

/// For each block of numbers, how many of a sorted list's keys are in the blocks before it.
#[derive(Clone, Debug)]
pub(crate) struct Directory {
    before: Vec<u32>,
    block_bits: u32,
}

impl Directory {
    /// The directory of some `keys`, none of which is above `most`. It has about that many `blocks`.
    pub fn new(keys: impl Iterator<Item = usize>, most: usize, blocks: usize) -> Self {
        let block_bits = (most / blocks.max(1)).max(64).ilog2();
        let mut before = vec![0; (most >> block_bits) + 2];
        keys.for_each(|key| before[(key >> block_bits) + 1] += 1);
        (1..before.len()).for_each(|block| before[block] += before[block - 1]);
        Self { before, block_bits }
    }

    /// How many entries of `list` are `passed`. That must hold for those whose keys are below `key`,
    /// and for none whose key is above it. `key` is at most the directory's `most`.
    #[inline(always)]
    pub fn count<T>(&self, list: &[T], key: usize, passed: impl Fn(&T) -> bool) -> usize {
        let block = key >> self.block_bits;
        let (start, end) = (self.before[block] as usize, self.before[block + 1] as usize);
        start + list[start..end].partition_point(passed)
    }

    pub fn heap_bytes(&self) -> usize {
        size_of_val(&*self.before)
    }
}
