//! `count-genomes` and `locate-genomes`: [the queries](super::queries) on a text whose `records`
//! are given too, so that a runner may keep an index for each genome.

use suffixlab_records::Record;

use super::queries::{self, Queries};
use super::{Answer, Effort, Helper, Needs, Workload, collection};
use crate::genomes::Genomes;
use crate::protocol::{Failure, Problem, Unmeasured};

pub(crate) const COUNT: &str = "count-genomes";
pub(crate) const LOCATE: &str = "locate-genomes";

pub(crate) struct QueryGenomes {
    pub queries: Queries,
    pub genomes: Genomes,
}

impl Workload for QueryGenomes {
    fn name(&self) -> &'static str {
        if self.queries.name == queries::LOCATE { LOCATE } else { COUNT }
    }

    fn describe(&self, record: &mut Record) {
        record.strategy = self.queries.name.into();
        record.block = Some(self.genomes.count() as u64);
    }

    fn needs(&self) -> Needs {
        collection::NEEDS
    }

    fn effort(&self, symbols: usize) -> Effort {
        self.queries.effort(symbols)
    }

    fn pose(&self, text: &[u8], seed: u64, helper: Helper) -> Result<Problem, Unmeasured> {
        if self.genomes.count() < 2 {
            return Err(collection::too_few_genomes());
        }
        // No pattern has a line feed, so none matches across two records.
        let patterns = self.queries.pose(text, seed, helper)?;
        let problem = collection::with_index(&self.genomes, self.genomes.records().len(), helper)?;
        Ok(problem.with_file("patterns", patterns.file("patterns")))
    }

    fn check(
        &self,
        text: &[u8],
        problem: &Problem,
        answer: &Answer,
    ) -> Result<Vec<Record>, Failure> {
        self.queries.check(text, problem, answer)
    }
}
