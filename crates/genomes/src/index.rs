//! The index, and the file that it lives in.

use std::fmt;
use std::path::{Path, PathBuf};
use std::sync::Mutex;

use anyhow::{Context, anyhow, bail, ensure};
use suffixlab_dynbwt::{Collection, RecordInfo};
use suffixlab_formats::{Kind, Unpacked};
use suffixlab_system::{
    Limit, OutputFile, Version, WrongUsage, input_name, is_stream, open_input, refuse_overwriting,
};

use crate::error::public;
use crate::names::as_column;
use crate::{Options, Result, floors};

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
    version: Option<Version>,
    /// Where the next change goes, if that has been claimed already. The mutex only lets
    /// threads share the index.
    claimed: Mutex<Option<OutputFile>>,
    /// Whether the collection has a change that could be neither saved nor undone.
    is_unsaved: bool,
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

    /// Opens the index at `path`. It never waits for a change that is being made to the file.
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

    /// The bytes of memory that the index holds.
    pub fn heap_bytes(&self) -> usize {
        self.collection.heap_bytes()
    }

    /// Checks the whole structure of the index. Opening it checks only its checksums.
    pub fn verify(&self) -> Result<()> {
        public(|| {
            let (name, collection) = (input_name(&self.path), self.readable()?);
            let events = &self.options.events;
            let checked =
                events.during(format!("verifying {name}"), || collection.check_invariants());
            checked.map_err(|fault| anyhow!("{name} is damaged: {fault}"))?;
            events.info(format_args!("verified {name}: its structure is sound"));
            Ok(())
        })
    }

    /// The collection, unless it differs from its file.
    pub(crate) fn readable(&self) -> anyhow::Result<&Collection> {
        ensure!(!self.is_unsaved, "the last change could not be saved; open the index again");
        Ok(&self.collection)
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
        let (path, version, claimed) = Default::default();
        Self { collection, options, path, version, claimed, is_unsaved: true }
    }

    /// Loads the index at `path`, if it fits in memory.
    fn load(path: &Path, options: Options) -> anyhow::Result<Self> {
        // If the file is replaced between these two lines, the next change only loads it again.
        let version = Version::at(path);
        let (name, mut file) = (input_name(path), open_index_file(path)?);
        if let Ok(len) = Collection::saved_len(file.start()?) {
            Limit::new("a loaded index", Collection::MAX_LEN, floors::LOADED).check(path, len)?;
        }
        let load = || Collection::load_with_threads(file, options.threads);
        let loaded = options.events.during(format!("loading {name}"), load);
        let collection = loaded.with_context(|| format!("cannot load {name}"))?;
        Ok(Self {
            path: path.into(),
            version,
            is_unsaved: false,
            ..Self::unsaved(collection, options)
        })
    }

    /// Claims the file that the next change goes to, and catches up with what others saved there.
    pub(crate) fn begin_change(&mut self) -> anyhow::Result<OutputFile> {
        if let Some(claimed) = self.claimed.get_mut().ok().and_then(Option::take) {
            return Ok(claimed);
        } else if is_stream(&self.path) {
            let name = input_name(&self.path);
            bail!(WrongUsage(format!("{name} cannot be replaced; name the new index with -o")));
        }
        let claimed = claim(&self.path, &self.options)?;
        if self.is_unsaved || self.version.as_ref().is_none_or(|it| it.is_replaced(&self.path)) {
            *self = Self::load(&self.path, self.options.clone())?;
        }
        Ok(claimed)
    }

    /// Keeps `output` for the next change after a refused one, if it is not the index's own file.
    pub(crate) fn abandon_change(&mut self, output: OutputFile) {
        self.claimed = Some(output).filter(|output| output.path() != self.path).into();
    }

    /// Saves the index to `output`, after `beside`. If that fails, the index goes back to what its
    /// file holds.
    pub(crate) fn save(
        &mut self,
        mut output: OutputFile,
        beside: Option<OutputFile>,
    ) -> anyhow::Result<()> {
        let path = output.path().to_owned();
        let saved = self.options.events.during(format!("saving {}", path.display()), || {
            output.write(|out| self.collection.save(out))?;
            output.finish_after(beside)
        });
        (self.version, self.path) = (saved.inspect_err(|_| self.go_back())?, path);
        self.is_unsaved = false;
        Ok(())
    }

    /// Undoes a change that was not saved, by loading the index again if it came from a file.
    pub(crate) fn go_back(&mut self) {
        self.is_unsaved = true;
        if self.path.is_file()
            && !is_stream(&self.path)
            && let Ok(as_saved) = Self::load(&self.path, self.options.clone())
        {
            *self = as_saved;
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

/// Waits for any command that is changing the file at `path`, and keeps others from it.
pub(crate) fn claim(path: &Path, options: &Options) -> anyhow::Result<OutputFile> {
    let mut output = OutputFile::create(path)?;
    output.claim(|line| options.events.info(line))?;
    Ok(output)
}

/// Opens the file at `path`, unless it is plainly something other than an index.
fn open_index_file(path: &Path) -> anyhow::Result<Unpacked> {
    let mut file = open_input(path, Kind::CollectionIndex)?;
    match Kind::of_start(file.start()?) {
        // Loading names whatever is wrong with the header.
        Kind::CollectionIndex | Kind::Raw => Ok(file),
        kind => bail!(
            "{} is {}, not an index; the index comes first, and `suffixlab index build FILE -o \
             INDEX` makes one",
            input_name(path),
            kind.name(),
        ),
    }
}
