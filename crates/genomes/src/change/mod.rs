//! What every change shares: claim the file, change the collection, and save it.

mod add;
mod apply;
pub(crate) mod vcf;

use std::path::{Path, PathBuf};

use anyhow::{Error, Result};
use suffixlab_dynbwt::{Collection, CollectionError, IndexError, RecordId, UpdateReport};
use suffixlab_fmcore::Error as Fault;
use suffixlab_system::{Budget, Limit, OutputFile, Stopwatch, check_stdin, refuse_overwriting};

pub use self::vcf::Vcf;
use crate::error::public;
use crate::events::Events;
use crate::genomes::Genomes;
use crate::names::{counted, unknown};
use crate::{GenomeIndex, Policy, floors};

/// What a change did.
#[derive(Clone, Copy, Debug, Default)]
#[non_exhaustive]
pub struct Update {
    /// The method that made it.
    pub method: Policy,
    /// Its CPU time, without reading the input or the index, and without saving.
    pub cpu_seconds: f64,
    /// The number of variants that were applied.
    pub applied: usize,
    /// The number of variants that were skipped.
    pub skipped: usize,
}

impl GenomeIndex {
    /// Removes the records that have these `names`, and saves the index.
    pub fn remove(&mut self, names: impl IntoIterator<Item: AsRef<str>>) -> crate::Result<Update> {
        self.remove_with_genomes(names, [""; 0])
    }

    /// Removes the records that have these `names`, and all the records of these `genomes`, in one
    /// change. Then it saves the index.
    pub fn remove_with_genomes(
        &mut self,
        names: impl IntoIterator<Item: AsRef<str>>,
        genomes: impl IntoIterator<Item: AsRef<str>>,
    ) -> crate::Result<Update> {
        public(|| {
            self.change(&[], |change| {
                let (collection, all) = (&*change.collection, Genomes::of(change.collection));
                let named = |name: &str| {
                    collection.record_named(name).ok_or_else(|| unknown(collection, name))
                };
                let mut records = names
                    .into_iter()
                    .map(|name| named(name.as_ref()))
                    .collect::<Result<Vec<_>>>()?;
                for genome in genomes {
                    records.extend(all.records_of(genome.as_ref())?);
                }
                change.remove(records)
            })
        })
    }

    /// Merges the patch, which holds the small changes so far, into the rest of the index, and writes a new
    /// file. That makes the file as small, and searches as fast, as after a fresh build.
    pub fn compact(&mut self) -> crate::Result<Update> {
        public(|| {
            self.change(&[], |change| {
                change.update.method = Policy::Merge;
                change.timed("compacting".into(), |collection| Ok(collection.compact()?))
            })
        })
    }

    /// Makes a change that reads `inputs`, and saves it. If `work` fails, it must leave the
    /// collection as it was, or say that it has not.
    fn change(
        &mut self,
        inputs: &[PathBuf],
        work: impl FnOnce(&mut Change) -> Result<()>,
    ) -> Result<Update> {
        check_stdin(inputs.iter().chain([&self.path]))?;
        let output = self.begin_change()?;
        // What is free now leaves out the index, which the bounds of a collection include.
        let budget = Budget::new(self.options.memory, inputs, [output.path()])
            .holding(self.collection.core().held_bytes());
        let (collection, events) = (&mut self.collection, &self.options.events);
        collection.set_memory(budget.fast_heap());
        collection.set_memory_limit(budget.heap());
        collection.set_policy(self.options.policy);
        let (watch, update, beside, is_half_made) = Default::default();
        let mut change = Change {
            collection,
            events,
            budget,
            output: output.path(),
            inputs,
            watch,
            update,
            beside,
            is_half_made,
        };
        let made = refuse_overwriting(inputs, [output.path()]).map_err(Error::from);
        if let Err(error) = made.and_then(|()| work(&mut change)) {
            let (is_half_made, fault) = (change.is_half_made, self.collection.core().check().err());
            // A change that lacks memory has said how much it needs.
            let read = if matches!(fault, Some(Fault::Memory { .. })) {
                Ok(())
            } else {
                self.check_read()
            };
            if is_half_made || fault.is_some() {
                self.go_back();
            }
            self.abandon_change(output);
            return read.and(Err(error));
        }
        let Change { watch, update, beside, .. } = change;
        self.save(output, beside)?;
        Ok(Update { cpu_seconds: watch.cpu_seconds(), ..update })
    }
}

/// A change that is being made.
struct Change<'a> {
    collection: &'a mut Collection,
    events: &'a Events,
    /// The memory for the index and the change together.
    budget: Budget,
    /// Where the index will be saved, and the files that the change reads.
    output: &'a Path,
    inputs: &'a [PathBuf],
    watch: Stopwatch,
    update: Update,
    /// Another output, which is finished together with the index.
    beside: Option<OutputFile>,
    /// Whether a first step has changed the collection already.
    is_half_made: bool,
}

impl Change<'_> {
    fn policy(&self) -> Policy {
        self.collection.options().policy
    }

    /// Whether the change may become a patch, which needs no room for the whole index. If it does not,
    /// the collection finds out what it needs.
    fn may_patch(&self) -> bool {
        self.collection.is_stored() && matches!(self.policy(), Policy::Auto | Policy::Patch)
    }

    fn remove(&mut self, mut records: Vec<RecordId>) -> Result<()> {
        records.sort_unstable();
        records.dedup();
        let removed = records.iter().filter_map(|&record| self.collection.record(record));
        self.check_memory(self.collection.len() - removed.map(|it| it.len()).sum::<usize>())?;
        let stage = format!("removing {}", counted(records.len(), "record"));
        self.make(stage, |collection| Ok(collection.remove(&records)?))
    }

    /// Refuses a change that leaves about `symbols`, if the new index cannot be made beside the old.
    fn check_memory(&self, symbols: usize) -> Result<()> {
        if self.may_patch() {
            return Ok(());
        }
        let (job, bytes_per_symbol) = match self.policy() {
            Policy::Rebuild => ("a rebuild", floors::BUILD_BESIDE_TEXT),
            _ => ("a change", floors::LOADED),
        };
        Limit::new(job, Collection::MAX_LEN, bytes_per_symbol)
            .check(Path::new("the new index"), symbols)
    }

    /// Changes the collection as a `stage` of the work, and notes the time and the method.
    fn make(
        &mut self,
        stage: String,
        work: impl FnOnce(&mut Collection) -> Result<UpdateReport>,
    ) -> Result<()> {
        let report = self.timed(stage, work)?;
        self.update.method = report.method;
        Ok(())
    }

    fn timed<T>(
        &mut self,
        stage: String,
        work: impl FnOnce(&mut Collection) -> Result<T>,
    ) -> Result<T> {
        let result = self.events.during(stage, || self.watch.time(|| work(self.collection)));
        result.map_err(|error| match error.downcast_ref() {
            Some(&CollectionError::Index(IndexError::Memory { needed, .. })) => {
                self.budget.refusal("this change", needed, false)
            }
            _ => error,
        })
    }
}
