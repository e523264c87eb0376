//! Building a collection from a stream of letters.

use suffixlab_fmcore::{BlockBuilder, Layout};

use super::labels::Labels;
use super::records::Label;
use super::{Collection, CollectionError, Record, check_len, check_total};
use crate::{Census, IndexError, Options};

/// The need for memory is estimated again after this many symbols.
const CHECK_EVERY: usize = 1 << 16;

/// Builds a [`Collection`] from records that come in pieces, within [`Options::memory`].
///
/// If the memory allows it, all the records are sorted at once, in O(n) time for n letters.
/// Otherwise they are indexed in blocks as they come, which gives the same answers, and each block
/// costs one more pass over the index. The builder holds the letters of one block, or of one record
/// that is longer than a block.
///
/// ```
/// use suffixlab_dynbwt::{CollectionBuilder, Options};
///
/// let mut builder = CollectionBuilder::new(Options::default().with_memory(1 << 20));
/// builder.start_sequence("chr1")?;
/// builder.push(b"GATT")?;
/// builder.push(b"aca")?;
/// assert_eq!(builder.finish()?.count(b"TTAC"), 1);
/// # Ok::<(), suffixlab_dynbwt::CollectionError>(())
/// ```
///
/// After an error, every later call gives that error again.
pub struct CollectionBuilder {
    blocks: BlockBuilder<'static>,
    labels: Vec<Label>,
    /// The letters of the last record, until they are given to `blocks`.
    letters: Option<Vec<u8>>,
    symbols: usize,
    census: Census,
    options: Options,
    failure: Option<CollectionError>,
}

impl CollectionBuilder {
    /// A builder without records.
    pub fn new(options: Options) -> Self {
        let (blocks, (labels, letters, symbols, census, failure)) =
            (BlockBuilder::new(options.settings()), Default::default());
        Self { blocks, labels, letters, symbols, census, options, failure }
    }

    /// Starts a record like [`Record::sequence`](crate::Record::sequence).
    pub fn start_sequence(&mut self, header: impl Into<String>) -> Result<(), CollectionError> {
        self.start(Record::sequence(header, Vec::new()))
    }

    /// Starts a record like [`Record::raw`](crate::Record::raw).
    pub fn start_raw(&mut self, name: impl Into<String>) -> Result<(), CollectionError> {
        self.start(Record::raw(name, Vec::new()))
    }

    /// Appends letters to the record that was started last, in amortised time linear in their
    /// number. If no record was started, it starts a raw one without a name.
    pub fn push(&mut self, letters: &[u8]) -> Result<(), CollectionError> {
        if self.labels.is_empty() {
            self.start_raw("")?;
        }
        self.unless_failed(|builder| {
            let text = builder.letters.get_or_insert_default();
            let start = text.len();
            check_len([start.saturating_add(letters.len())])?;
            check_total(builder.symbols.saturating_add(letters.len()))?;
            if text.capacity() - start < letters.len() {
                text.reserve_exact(letters.len() + start / 8);
            }
            text.extend_from_slice(letters);
            if builder.labels.last().is_some_and(|label| !label.is_raw) {
                text[start..].make_ascii_uppercase();
            }
            builder.count_from(start, letters.len())
        })
    }

    /// Indexes what is left, and returns the collection. Two records of one name are refused here.
    pub fn finish(mut self) -> Result<Collection, CollectionError> {
        self.unless_failed(|builder| builder.check_memory())?;
        self.learn_makeup();
        let labels = Labels::new(std::mem::take(&mut self.labels))?;
        self.flush_record()?;
        let index = self.blocks.finish_in(Layout::Packed)?;
        Ok(Collection { index, labels, options: self.options })
    }

    /// Starts a record like this one, whose letters are its first.
    pub fn start(&mut self, Record { label, letters }: Record) -> Result<(), CollectionError> {
        self.unless_failed(|builder| {
            let len = letters.len();
            check_len([len])?;
            check_total(builder.symbols.saturating_add(len + 1))?;
            builder.learn_makeup();
            builder.flush_record()?;
            builder.census.add_record(label.header.len());
            builder.labels.push(label);
            builder.letters = Some(letters);
            builder.count_from(0, len + 1)
        })
    }

    fn learn_makeup(&mut self) {
        if let Some((label, letters)) = self.labels.last_mut().zip(self.letters.as_ref()) {
            label.learn(letters);
        }
    }

    /// Gives the letters of the last record to the builder of the index.
    fn flush_record(&mut self) -> Result<(), IndexError> {
        let Some(mut letters) = self.letters.take() else { return Ok(()) };
        letters.shrink_to_fit();
        self.blocks.held_bytes = self.census.0.label_bytes();
        Ok(self.blocks.push(letters.into())?)
    }

    /// Adds `symbols` to the total, and the last record's letters from `start` on to the census. It
    /// checks the need for memory when that is due.
    fn count_from(&mut self, start: usize, symbols: usize) -> Result<(), CollectionError> {
        let is_due = self.symbols % CHECK_EVERY + symbols >= CHECK_EVERY;
        self.symbols += symbols;
        if let Some(letters) = self.letters.as_ref().filter(|_| self.limit().is_some()) {
            self.census.add_letters(&letters[start..]);
        }
        if is_due { self.check_memory() } else { Ok(()) }
    }

    /// The memory past which the build is refused.
    fn limit(&self) -> Option<usize> {
        self.options.memory_limit.or(self.options.memory)
    }

    fn check_memory(&self) -> Result<(), CollectionError> {
        match (self.limit(), self.census.least_memory(self.options)) {
            (Some(allowed), needed) if needed > allowed => {
                Err(IndexError::Memory { needed, allowed }.into())
            }
            _ => Ok(()),
        }
    }

    /// Runs `step` unless an earlier call has failed, and remembers the first error.
    fn unless_failed(
        &mut self,
        step: impl FnOnce(&mut Self) -> Result<(), CollectionError>,
    ) -> Result<(), CollectionError> {
        if self.failure.is_none() {
            self.failure = step(self).err();
        }
        self.failure.clone().map_or(Ok(()), Err)
    }
}

impl std::fmt::Debug for CollectionBuilder {
    fn fmt(&self, f: &mut std::fmt::Formatter<'_>) -> std::fmt::Result {
        f.debug_struct("CollectionBuilder").field("symbols", &self.symbols).finish_non_exhaustive()
    }
}
