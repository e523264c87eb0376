//! The index of a list of named records.

mod builder;
mod change;
mod error;
mod file;
mod format_1;
mod labels;
mod makeup;
mod query;
mod records;
mod stored;

use std::num::NonZeroUsize;
use std::ops::Range;

use suffixlab_fmcore::Index;

pub use self::builder::CollectionBuilder;
pub use self::change::UpdateReport;
pub use self::error::CollectionError;
use self::labels::Labels;
pub use self::records::{Change, Hit, Record, RecordId, RecordInfo, Region};
use crate::fm::check_range;
use crate::{Options, Policy};

/// An FM-index of named records, such as the chromosomes of some genomes, which takes new records
/// and batches of changes. No match crosses from one record into the next.
///
/// ```
/// use suffixlab_dynbwt::{Change, Collection, Hit, Position, Record, Region};
///
/// let mut genomes = Collection::new(vec![Record::sequence("one strain A", "GATTACA")])?;
/// genomes.add(vec![Record::sequence("two", "ttgattaca")])?;
/// assert_eq!(genomes.count(b"attac"), 2);
///
/// let (one, two) = (genomes.record_named("one").unwrap(), genomes.record_named("two").unwrap());
/// let region = Region { record: one, at: Position(3), length: 1 };
/// genomes.apply(&[Change { region, factor: b"CC".into() }])?;
/// assert_eq!(genomes.extract(Region { at: Position(0), length: 8, ..region })?, b"GATCCACA");
/// assert_eq!(genomes.locate(b"ATTAC"), [Hit { record: two, position: Position(3) }]);
/// # Ok::<(), suffixlab_dynbwt::CollectionError>(())
/// ```
///
/// A collection keeps no copy of the records, and takes less than 6 bits a base for DNA. After any
/// batch of changes it is as small and as fast as one that was built from scratch, unless
/// its policy is [`Policy::Patch`]. Queries take
/// `&self`, so threads can share it between changes. In the costs of its operations, n is the
/// number of letters in all the records.
#[derive(Clone, Debug)]
pub struct Collection {
    index: Index,
    labels: Labels,
    options: Options,
}

impl Collection {
    /// The most symbols that a collection holds. Each record's terminator counts as one.
    pub const MAX_LEN: usize = suffixlab_fmcore::MAX_ROWS;

    /// The most symbols in one record, with its terminator. So a [`Position`](crate::Position) has 32 bits.
    pub const MAX_RECORD_LEN: usize = crate::MAX_LEN;

    /// Indexes `records` with the default options, in O(n) time.
    ///
    /// ```
    /// use suffixlab_dynbwt::{Collection, Record};
    ///
    /// let genomes = Collection::new(vec![Record::sequence("chr1 a description", "GATTACA")])?;
    /// assert_eq!(genomes.len(), 7);
    /// assert_eq!(Vec::from_iter(genomes.records().map(|record| record.name())), ["chr1"]);
    /// # Ok::<(), Box<dyn std::error::Error>>(())
    /// ```
    pub fn new(records: Vec<Record>) -> Result<Self, CollectionError> {
        Self::with_options(records, Options::default())
    }

    /// Indexes `records` by sorting their suffixes with libsais, in O(n) time if they fit in the
    /// memory of the options. A [`CollectionBuilder`] does the same without holding all the
    /// records.
    pub fn with_options(records: Vec<Record>, options: Options) -> Result<Self, CollectionError> {
        check_len(records.iter().map(|record| record.letters.len()))?;
        let mut builder = CollectionBuilder::new(options);
        records.into_iter().try_for_each(|record| builder.start(record))?;
        builder.finish()
    }

    /// The options that are in force.
    pub fn options(&self) -> Options {
        self.options
    }

    /// Sets how later changes are made.
    pub fn set_policy(&mut self, policy: Policy) {
        self.options.policy = policy;
    }

    /// Sets the bound on memory for later changes, as [`Options::memory`] describes.
    pub fn set_memory(&mut self, bytes: usize) {
        self.options.memory = Some(bytes);
    }

    /// Sets the limit on memory for later changes, as [`Options::memory_limit`] describes.
    pub fn set_memory_limit(&mut self, bytes: usize) {
        self.options.memory_limit = Some(bytes);
    }

    /// Sets the threads that later merges and rebuilds may use.
    pub fn set_threads(&mut self, threads: NonZeroUsize) {
        self.options.threads = threads;
    }

    /// The number of letters in all the records.
    pub fn len(&self) -> usize {
        self.index.bounds().rows() - self.index.bounds().texts()
    }

    /// Whether no record has a letter.
    pub fn is_empty(&self) -> bool {
        self.len() == 0
    }

    /// The records, in the order in which they came.
    pub fn records(&self) -> impl ExactSizeIterator<Item = RecordInfo<'_>> {
        (0..self.labels.list().len()).map(|place| self.info(place))
    }

    /// The name and length of the record with this id, if there is one.
    pub fn record(&self, record: RecordId) -> Option<RecordInfo<'_>> {
        (record.0 < self.labels.list().len()).then(|| self.info(record.0))
    }

    /// The id of the record with this name. It takes O(log r) time, for r records.
    pub fn record_named(&self, name: &str) -> Option<RecordId> {
        self.labels.find(name).map(RecordId)
    }

    /// The BWT: the letter before each suffix in sorted order, or `None` before a whole record.
    /// Reading it takes O(n) time.
    ///
    /// A record's terminator sorts below every letter, and below the terminators of later records.
    pub fn last_column(&self) -> Vec<Option<u8>> {
        self.index.last_column()
    }

    /// The bytes of heap memory that the collection holds, with its samples, tables and names.
    pub fn heap_bytes(&self) -> usize {
        self.index.heap_bytes() + self.labels.heap_bytes()
    }

    /// Checks that this is the index of some records, with every sample right and evenly spread.
    /// It takes O(n) time, and names the first fault.
    pub fn check_invariants(&self) -> Result<(), String> {
        self.index.check_invariants().map_err(crate::error::fault)
    }

    /// The index under the records. It is for the suffixlab crates that pin the core's version.
    #[doc(hidden)]
    pub fn core(&self) -> &Index {
        &self.index
    }

    fn info(&self, place: usize) -> RecordInfo<'_> {
        RecordInfo { label: &self.labels.list()[place], len: self.index.bounds().len(place) }
    }

    fn check_record(&self, record: RecordId) -> Result<RecordInfo<'_>, CollectionError> {
        let records = self.labels.list().len();
        self.record(record).ok_or(CollectionError::UnknownRecord { record, records })
    }

    /// The region's record and positions, if they exist.
    fn check_region(&self, region: Region) -> Result<(usize, Range<usize>), CollectionError> {
        let (Region { record, at, length }, info) = (region, self.check_record(region.record)?);
        let outside =
            |_| CollectionError::Range { name: info.name().into(), at, length, len: info.len };
        Ok((record.0, check_range(at, length, info.len).map_err(outside)?))
    }
}

/// Refuses records of these lengths, if one is too long or all are together.
fn check_len(record_lens: impl IntoIterator<Item = usize>) -> Result<(), CollectionError> {
    let add = |sum: usize, len: usize| match len < Collection::MAX_RECORD_LEN {
        true => Ok(sum.saturating_add(len + 1)),
        false => Err(CollectionError::TooLong { len: len.saturating_add(1) }),
    };
    check_total(record_lens.into_iter().try_fold(0, add)?)
}

fn check_total(len: usize) -> Result<(), CollectionError> {
    if len <= Collection::MAX_LEN { Ok(()) } else { Err(CollectionError::TooLong { len }) }
}
