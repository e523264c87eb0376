//! The index, and the file that it lives in.

use std::fmt;
use std::path::{Path, PathBuf};
use std::sync::Mutex;

use anyhow::{anyhow, ensure};
use suffixlab_dynbwt::{Collection, RecordInfo};
use suffixlab_fmcore::Error as Fault;
use suffixlab_system::{Budget, OutputFile, input_name, is_stream, refuse_overwriting};

use crate::error::public;
use crate::file::{Saved, claim, open_index_file};
use crate::names::as_column;
use crate::{Options, Result};

/// A search takes a step for each letter on each strand, and more to locate its hits.
const STEPS_PER_LETTER: usize = 3;

/// An index of named sequences, called *records*, which is kept in one file.
///
/// Searches take `&self`, so threads can share an index. They see it as it was when it was opened,
/// or last changed through this value. A change waits for any other that is being made to the file,
/// and is then made to what that one saved.
pub struct GenomeIndex {
    pub(crate) collection: Collection,
    pub(crate) options: Options,
    /// Where the index was loaded from, or last saved.
    pub(crate) path: PathBuf,
    /// The file that was there then, unless it was a stream.
    pub(crate) saved: Option<Saved>,
    /// Where the next change goes, if that has been claimed already. The mutex only lets
    /// threads share the index.
    pub(crate) claimed: Mutex<Option<OutputFile>>,
    /// Whether the collection has a change that could be neither saved nor undone.
    pub(crate) is_unsaved: bool,
}

/// A record of an index, without its letters.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Record<'a>(pub(crate) RecordInfo<'a>);

impl<'a> Record<'a> {
    /// Its name, which no other record of the index has.
    pub fn name(&self) -> &'a str {
        self.0.name()
    }

    /// Its name, and any description after that.
    pub fn header(&self) -> &'a str {
        self.0.header()
    }

    /// The name of the [genome](crate::Genome) that it counts to.
    pub fn genome(&self) -> &'a str {
        crate::genomes::genome_of(self.0)
    }

    /// The number of its letters.
    pub fn len(&self) -> u64 {
        self.0.len() as u64
    }

    /// Whether it has no letters.
    pub fn is_empty(&self) -> bool {
        self.0.is_empty()
    }

    /// Whether it holds the bytes of a file that is neither FASTA nor FASTQ.
    pub fn is_raw(&self) -> bool {
        self.0.is_raw()
    }
}

impl GenomeIndex {
    /// Opens the index at `path`, with the default options.
    pub fn open(path: impl AsRef<Path>) -> Result<Self> {
        Self::open_with(path, Options::default())
    }

    /// Opens the index at `path`. It never waits for a change that is being made to the file, and
    /// reads the bulk of the file only as it is needed.
    pub fn open_with(path: impl AsRef<Path>, options: Options) -> Result<Self> {
        public(|| Self::load(path.as_ref(), options))
    }

    /// Opens the index at `path` for a change that is saved at `output`, which may be the same
    /// path. Once that change is made, the index lives at `output`.
    ///
    /// It first makes sure that `output` can be written, and keeps other changes from it until then.
    pub fn open_to_change(
        path: impl AsRef<Path>,
        output: impl AsRef<Path>,
        options: Options,
    ) -> Result<Self> {
        let (path, output) = (path.as_ref(), output.as_ref());
        public(|| {
            // If the index is missing or is something else, that matters more than the output.
            if !is_stream(path) {
                open_index_file(path)?;
            }
            let claimed = claim(output, &options)?;
            Ok(Self { claimed: Some(claimed).into(), ..Self::load(path, options)? })
        })
    }

    /// The records, in the order in which they came.
    pub fn records(&self) -> impl ExactSizeIterator<Item = Record<'_>> {
        self.collection.records().map(Record)
    }

    /// Writes a line `name<TAB>length` for each record to `path`.
    pub fn write_records(&self, path: impl AsRef<Path>) -> Result<()> {
        public(|| {
            let mut output = self.output(path.as_ref(), [])?;
            output.write(|out| {
                self.records().try_for_each(|record| {
                    out.write_all(&as_column(record.name().as_bytes()))?;
                    writeln!(out, "\t{}", record.len())
                })
            })?;
            output.finish()
        })
    }

    /// The number of letters in all the records.
    pub fn symbols(&self) -> u64 {
        self.collection.len() as u64
    }

    /// The bytes of memory that the index takes when all of it is unpacked.
    pub fn heap_bytes(&self) -> usize {
        self.collection.heap_bytes()
    }

    /// Reads the whole index, and checks its structure. Any other call checks only the checksums of the
    /// parts that it reads.
    pub fn verify(&self) -> Result<()> {
        public(|| {
            let (name, collection) = (input_name(&self.path), self.readable()?);
            let events = &self.options.events;
            let checked =
                events.during(format!("verifying {name}"), || collection.core().check_invariants());
            checked.map_err(|fault| self.unreadable(fault))?;
            events.info(format_args!("verified {name}: its structure is sound"));
            Ok(())
        })
    }

    /// The collection, unless it differs from its file.
    pub(crate) fn readable(&self) -> anyhow::Result<&Collection> {
        ensure!(!self.is_unsaved, "the last change could not be saved; open the index again");
        self.check_read().map(|()| &self.collection)
    }

    /// Starts an output at `path`, unless that would destroy the index or one of `inputs`.
    pub(crate) fn output<'a>(
        &'a self,
        path: &Path,
        inputs: impl IntoIterator<Item = &'a PathBuf>,
    ) -> anyhow::Result<OutputFile> {
        refuse_overwriting(inputs.into_iter().chain([&self.path]), [path])?;
        OutputFile::create(path)
    }

    /// An index that has just been built, and is not yet saved.
    pub(crate) fn unsaved(collection: Collection, options: Options) -> Self {
        let (path, saved, claimed) = Default::default();
        Self { collection, options, path, saved, claimed, is_unsaved: true }
    }

    /// Refuses to go on if a part of the file could not be read. What the collection has answered since then
    /// is meaningless, so this must be called before any answer is given out.
    #[inline]
    pub(crate) fn check_read(&self) -> anyhow::Result<()> {
        self.collection.core().check().map_err(|fault| self.unreadable(fault))
    }

    fn unreadable(&self, fault: Fault) -> anyhow::Error {
        let name = input_name(&self.path);
        match fault {
            Fault::Damaged(fault) => anyhow!("{name} is damaged: {fault}"),
            Fault::Unreadable(cause) => anyhow!("cannot read {name}: {cause}"),
            Fault::Memory { needed, .. } => {
                let budget = Budget::of_free_memory().holding(self.collection.core().held_bytes());
                budget.refusal(format_args!("loading {name}"), needed, false)
            }
            fault => fault.into(),
        }
    }

    /// Unpacks the whole index, if that pays for queries with that many `letters` and in these `files`.
    pub(crate) fn prepare_for<'a>(
        &self,
        letters: usize,
        files: impl IntoIterator<Item = &'a PathBuf>,
    ) {
        let sizes =
            files.into_iter().filter_map(|path| path.metadata().ok()).map(|it| it.len() as usize);
        let steps = sizes.fold(letters, usize::saturating_add).saturating_mul(STEPS_PER_LETTER);
        if self.collection.core().unpacking_pays(steps) {
            let stage = format!("loading {}", input_name(&self.path));
            self.options.events.during(stage, || self.collection.core().unpack());
        }
    }
}

impl fmt::Debug for GenomeIndex {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let mut fields = f.debug_struct("GenomeIndex");
        fields
            .field("path", &self.path)
            .field("records", &self.records().len())
            .finish_non_exhaustive()
    }
}
