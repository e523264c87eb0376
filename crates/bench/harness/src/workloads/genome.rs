//! `add-genome`, `remove-genome` and `index-genome`: the time to add the last genome of the
//! `records` to the index of the others, to remove it from the index of all, or to index it alone.
//! The answer is [a BWT](super::collection) of the records that the index then holds.

use std::ops::Range;

use suffixlab_records::Record;

use super::{Answer, Effort, Helper, Needs, Workload, after_steps, collection};
use crate::genomes::Genomes;
use crate::protocol::{Failure, Problem, Unmeasured};

pub(crate) const ADD: &str = "add-genome";
pub(crate) const REMOVE: &str = "remove-genome";
pub(crate) const INDEX: &str = "index-genome";

pub(crate) struct ChangeGenome {
    /// [`ADD`], [`REMOVE`] or [`INDEX`].
    pub name: &'static str,
    pub genomes: Genomes,
}

/// The records that the index holds after a job of `workload`.
pub(crate) fn records_after(workload: &str, genomes: &Genomes) -> Range<usize> {
    let (others, all) = (genomes.records_in(genomes.count() - 1), genomes.records().len());
    match workload {
        ADD => 0..all,
        REMOVE => 0..others,
        _ => others..all,
    }
}

impl Workload for ChangeGenome {
    fn name(&self) -> &'static str {
        self.name
    }

    fn describe(&self, record: &mut Record) {
        // Indexing the genome alone is another way to add it, so it shares a table with adding.
        let strategy = if self.name == REMOVE { "remove" } else { "add" };
        (record.strategy, record.block) = (strategy.into(), Some(self.genomes.count() as u64));
    }

    fn needs(&self) -> Needs {
        collection::NEEDS
    }

    fn effort(&self, symbols: usize) -> Effort {
        Effort { updating: symbols / self.genomes.count(), rebuilding: symbols }
    }

    fn pose(&self, _: &[u8], _: u64, helper: Helper) -> Result<Problem, Unmeasured> {
        let (genomes, count) = (&self.genomes, self.genomes.count());
        match self.name {
            _ if count < 2 => Err(collection::too_few_genomes()),
            ADD => collection::with_index(genomes, genomes.records_in(count - 1), helper),
            REMOVE => collection::with_index(genomes, genomes.records().len(), helper),
            _ => Ok(collection::with_records(genomes)),
        }
    }

    fn check(&self, text: &[u8], _: &Problem, answer: &Answer) -> Result<Vec<Record>, Failure> {
        let records = &self.genomes.split(text)[records_after(self.name, &self.genomes)];
        Ok(vec![after_steps(1, collection::check(records, answer)?)])
    }
}
