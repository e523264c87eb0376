//! Building an index, within a bound on memory.

use std::path::Path;

use anyhow::{Error, Result};
use suffixlab_dynbwt::{
    Census, Collection, CollectionBuilder, CollectionError, IndexError, Record,
};
use suffixlab_system::{Budget, Limit, refuse_overwriting};

use crate::error::public;
use crate::events::Events;
use crate::file::claim;
use crate::files::{Sink, Sources};
use crate::names::{counted, with_hint};
use crate::{Files, GenomeIndex, Options, floors};

const JOB: &str = "building this index";

/// A census reads all the files to count their symbols, so that a build which cannot fit is refused
/// early. It is taken once the symbols read so far would fill the budget at this many bytes each,
/// which is before the first block is sorted. A smaller build needs no census.
const BYTES_BEFORE_CENSUS: usize = 16;
/// However large the budget, the census is taken after this many symbols, so that input past the
/// limit of the index is refused early too.
const MOST_BEFORE_CENSUS: usize = 1 << 28;
/// The memory of a record apart from its header and symbols, as a number of symbols of
/// [`BYTES_BEFORE_CENSUS`] bytes each.
const RECORD_SYMBOLS: usize = 16;

impl GenomeIndex {
    /// Indexes the records of `files`, with the default options, and saves the index at `path`.
    pub fn build(files: impl Into<Files>, path: impl AsRef<Path>) -> crate::Result<Self> {
        Self::build_with(files, path, Options::default())
    }

    /// Indexes the records of `files`, and saves the index at `path`. A file of sequences that is
    /// there is never replaced.
    ///
    /// Sorting everything at once takes about 7.5 bytes a symbol. With less memory the records are
    /// indexed in blocks, which takes at least 1.6 bytes for a base of DNA.
    pub fn build_with(
        files: impl Into<Files>,
        path: impl AsRef<Path>,
        options: Options,
    ) -> crate::Result<Self> {
        let (files, path) = (files.into(), path.as_ref());
        public(|| {
            let files = files.sources()?;
            refuse_overwriting(&files.inputs, [path])?;
            let output = claim(path, &options)?;
            let budget = Budget::new(options.memory, &files.inputs, [path]);
            let mut index = Self::unsaved(build(&files, budget, &options)?, options);
            index.save(output, None)?;
            Ok(index)
        })
    }
}

fn build(
    files: &Sources,
    budget: Budget,
    Options { threads, events, .. }: &Options,
) -> Result<Collection> {
    let limit = Limit::new("building an index", Collection::MAX_LEN, floors::BUILD);
    let options = suffixlab_dynbwt::Options::default().with_threads(*threads);
    let options = options.with_memory(budget.fast_heap()).with_memory_limit(budget.heap());
    let mut build = Build {
        builder: CollectionBuilder::new(options),
        files,
        events,
        limit: &limit,
        budget,
        options,
        symbols: 0,
        left_before_census: Some((budget.heap() / BYTES_BEFORE_CENSUS).min(MOST_BEFORE_CENSUS)),
    };
    files.read("indexing", &limit, events, &mut build)?;
    let stage = format!("indexing {}", counted(build.symbols, "symbol"));
    events.during(stage, || build.builder.finish()).map_err(|error| explained(error, budget, true))
}

/// A build that takes the records as they are read.
struct Build<'a> {
    builder: CollectionBuilder,
    files: &'a Sources,
    events: &'a Events,
    limit: &'a Limit,
    budget: Budget,
    options: suffixlab_dynbwt::Options,
    symbols: usize,
    /// `None` once the files have been counted.
    left_before_census: Option<usize>,
}

impl Build<'_> {
    /// Notes that `symbols` more are coming. Once the job is so large that it may not fit, this
    /// counts the files, and refuses it with all that it needs.
    fn check_memory(&mut self, symbols: usize) -> Result<()> {
        let Some(left) = self.left_before_census else { return Ok(()) };
        self.left_before_census = left.checked_sub(symbols);
        if self.left_before_census.is_none() {
            let mut census = Census::default();
            let is_whole = self.files.take_census(self.limit, self.events, &mut census)?;
            let needed = census.least_memory(self.options);
            if needed > self.budget.heap() {
                return Err(self.budget.refusal(JOB, needed, is_whole));
            }
        }
        Ok(())
    }
}

impl Sink for Build<'_> {
    fn start(&mut self, record: Record) -> Result<()> {
        self.check_memory(RECORD_SYMBOLS + record.header().len())?;
        self.builder.start(record).map_err(|error| explained(error, self.budget, false))
    }

    fn push(&mut self, letters: &[u8]) -> Result<()> {
        self.check_memory(letters.len())?;
        self.symbols += letters.len();
        self.builder.push(letters).map_err(|error| explained(error, self.budget, false))
    }
}

/// Rewords `error` in terms of the caller's options. `is_read` says whether all of the input has
/// been read, so that the memory it needs is known exactly.
fn explained(error: CollectionError, budget: Budget, is_read: bool) -> Error {
    let hint =
        "two files have that name, and --by-file gives each file's records names of their own";
    match error {
        CollectionError::Index(IndexError::Memory { needed, .. }) => {
            budget.refusal(JOB, needed, is_read)
        }
        _ => with_hint(error, hint),
    }
}
