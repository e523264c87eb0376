//! Telling from the input alone how much memory a build needs.

use crate::Options;

/// Counts of the records that are to be indexed, which tell the memory that a build needs.
///
/// ```
/// use suffixlab_dynbwt::{Census, Options};
///
/// let mut census = Census::default();
/// census.add_record("chr1".len());
/// census.add_letters(&b"GATTACA".repeat(1_000_000));
/// assert!(census.least_memory(Options::default()) < 2 * census.len());
/// ```
#[derive(Clone, Debug, Default)]
pub struct Census(pub(crate) suffixlab_fmcore::Census);

impl Census {
    /// Counts a record whose header has this many bytes.
    pub fn add_record(&mut self, header_len: usize) {
        self.0.add_record(header_len);
    }

    /// Counts some letters of a record, as they will be indexed.
    pub fn add_letters(&mut self, letters: &[u8]) {
        self.0.add_letters(letters);
    }

    /// The number of letters counted so far.
    pub fn len(&self) -> usize {
        self.0.len()
    }

    /// Whether no letter has been counted.
    pub fn is_empty(&self) -> bool {
        self.0.is_empty()
    }

    /// The smallest [`Options::memory`] within which these records can be indexed: two copies of
    /// the index, and a small block. With more, the build is faster.
    pub fn least_memory(&self, options: Options) -> usize {
        self.0.least_memory(options.sample_rate)
    }
}
