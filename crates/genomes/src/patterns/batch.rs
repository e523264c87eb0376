//! Some patterns and their names.

use std::ops::Range;

use crate::names::as_column;

/// A batch takes no more patterns once it has this many bytes.
const BATCH_BYTES: usize = 1 << 21;

/// Patterns and their names, in one buffer.
#[derive(Debug, Default)]
pub(crate) struct Batch {
    pub(super) bytes: Vec<u8>,
    /// Where each pattern's name and letters lie in `bytes`.
    pub(super) spans: Vec<[Range<usize>; 2]>,
}

impl Batch {
    pub fn len(&self) -> usize {
        self.spans.len()
    }

    /// The name of pattern `k`, fit to be a column.
    pub fn name(&self, k: usize) -> &[u8] {
        &self.bytes[self.spans[k][0].clone()]
    }

    pub fn letters(&self, k: usize) -> &[u8] {
        &self.bytes[self.spans[k][1].clone()]
    }

    pub(super) fn has_room(&self, most: usize) -> bool {
        self.len() < most && self.bytes.len() < BATCH_BYTES
    }

    pub(super) fn append(&mut self, bytes: &[u8]) -> Range<usize> {
        self.bytes.extend_from_slice(bytes);
        self.bytes.len() - bytes.len()..self.bytes.len()
    }

    /// Adds a pattern. Without a name, it is its own.
    pub(super) fn push(&mut self, name: &[u8], letters: &[u8]) {
        let name = as_column(if name.is_empty() { letters } else { name });
        let spans = [self.append(&name), self.append(letters)];
        self.spans.push(spans);
    }
}
