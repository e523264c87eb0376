//! A plain suffix array and its text: the static index that needs no library to search it.

use libsais::SuffixArrayConstruction;

use crate::protocol::Failure;

pub(crate) struct SuffixArray {
    /// After a change to it, the index must be [sorted](Self::sort) again.
    pub text: Vec<u8>,
    starts: Vec<i32>,
}

impl SuffixArray {
    pub fn new(text: Vec<u8>) -> Result<Self, Failure> {
        let mut index = Self { text, starts: Vec::new() };
        index.sort()?;
        Ok(index)
    }

    /// Sorts the suffixes with libsais, in the memory of the last array.
    pub fn sort(&mut self) -> Result<(), Failure> {
        self.starts.reserve_exact(self.text.len().saturating_sub(self.starts.len()));
        self.starts.resize(self.text.len(), 0);
        let construction = SuffixArrayConstruction::for_text(&self.text);
        construction.in_borrowed_buffer(&mut self.starts).single_threaded().run()?;
        Ok(())
    }

    /// Where `pattern` starts, in the order of the suffixes. It is found by binary search.
    pub fn positions(&self, pattern: &[u8]) -> &[i32] {
        let (starts, suffix) = (&self.starts, |start: i32| &self.text[start as usize..]);
        let rest = &starts[starts.partition_point(|&start| suffix(start) < pattern)..];
        // Most patterns are rare, so the end is looked for near the start first.
        let matches = |&start: &i32| suffix(start).starts_with(pattern);
        let mut reach = 1;
        while rest.get(reach).is_some_and(matches) {
            reach *= 2;
        }
        &rest[..rest[..reach.min(rest.len())].partition_point(matches)]
    }
}
