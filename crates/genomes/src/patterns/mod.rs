//! The patterns of a search, read a batch at a time.

mod batch;
mod clean;
mod file;
mod sheet;

use std::collections::VecDeque;
use std::path::PathBuf;

use anyhow::{Context, Result};
use suffixlab_system::input_name;

pub(crate) use self::batch::Batch;
pub(crate) use self::clean::Alphabet;
use self::file::{PatternFile, push_typed};
use crate::events::Events;

/// Deals out batches: first the patterns that were typed, then those of each file.
pub(crate) struct Batches {
    typed: Batch,
    /// The files that are not yet finished. The first may be open, and may have given patterns.
    paths: VecDeque<PathBuf>,
    file: Option<PatternFile>,
    has_given: bool,
    /// What the index can match, or `None` if the files are reads, which are taken as they are.
    alphabet: Option<Alphabet>,
    events: Events,
}

impl Batches {
    /// The `typed` patterns and those of `file`, in any of the forms that people keep them in.
    pub fn of_patterns(
        typed: &[Vec<u8>],
        file: Option<PathBuf>,
        alphabet: Alphabet,
        events: &Events,
    ) -> Result<Self> {
        let mut batch = Batch::default();
        typed.iter().for_each(|text| push_typed(&mut batch, text, &alphabet));
        Self::new(batch, file.into_iter().collect(), Some(alphabet), events)
    }

    /// The `given` sequences, and the records of `files`.
    pub fn of_reads(
        given: &[(String, Vec<u8>)],
        files: &[PathBuf],
        events: &Events,
    ) -> Result<Self> {
        let mut batch = Batch::default();
        given.iter().for_each(|(name, letters)| batch.push(name.as_bytes(), letters));
        Self::new(batch, files.iter().cloned().collect(), None, events)
    }

    fn new(
        typed: Batch,
        paths: VecDeque<PathBuf>,
        alphabet: Option<Alphabet>,
        events: &Events,
    ) -> Result<Self> {
        for path in paths.iter().filter(|path| !suffixlab_system::is_dash(path)) {
            path.metadata().with_context(|| format!("cannot read {}", path.display()))?;
        }
        let mut batches =
            Self { typed, paths, file: None, has_given: false, alphabet, events: events.clone() };
        // A file that cannot be used at all is refused before anything is written.
        batches.read(&mut Batch::default(), 0)?;
        Ok(batches)
    }

    /// The patterns that were typed.
    pub fn typed(&self) -> &Batch {
        &self.typed
    }

    /// The next batch, of up to `most` patterns of a file. There is none after an error.
    pub fn deal(&mut self, most: usize) -> Result<Option<Batch>> {
        let mut batch = std::mem::take(&mut self.typed);
        while batch.len() == 0 && !self.paths.is_empty() {
            self.read(&mut batch, most).inspect_err(|_| self.paths.clear())?;
        }
        Ok((batch.len() > 0).then_some(batch))
    }

    /// Fills `batch` from the first of the files, until it has `most` patterns or the file ends.
    fn read(&mut self, batch: &mut Batch, most: usize) -> Result<()> {
        let Some(path) = self.paths.front().cloned() else { return Ok(()) };
        let cannot_read = || format!("cannot read {}", input_name(&path));
        let mut file = match (self.file.take(), &self.alphabet) {
            (Some(file), _) => file,
            (None, Some(alphabet)) => {
                PatternFile::open(&path, alphabet, &self.events).with_context(cannot_read)?
            }
            (None, None) => PatternFile::open_reads(&path).with_context(cannot_read)?,
        };
        while batch.has_room(most) {
            if !file.read(batch).with_context(cannot_read)? {
                if !std::mem::take(&mut self.has_given) && batch.len() == 0 {
                    self.events
                        .note(format_args!("{} has nothing to search for", input_name(&path)));
                }
                file.finish(&path, &self.events);
                self.paths.pop_front();
                return Ok(());
            }
        }
        (self.file, self.has_given) = (Some(file), self.has_given || batch.len() > 0);
        Ok(())
    }
}
