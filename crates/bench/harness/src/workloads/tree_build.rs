//! `tree-build`: the time to build a suffix tree, in a process that does little else, so that its peak
//! is the build's. The answer has a line for each of `queries`, which ask for string depths.

use suffixlab_records::Record;

use super::tree::{self, Oracle, parse_queries};
use super::{Answer, Effort, Helper, Needs, Workload, after_steps};
use crate::draws::Draws;
use crate::protocol::{Failure, Problem, Unmeasured};

pub(crate) const NAME: &str = "tree-build";

const QUERIES: usize = 500;

pub(crate) struct BuildTree {
    /// The heap that our build in blocks may take, in bytes a symbol.
    pub bytes_per_symbol: Option<u32>,
}

impl Workload for BuildTree {
    fn name(&self) -> &'static str {
        NAME
    }

    fn describe(&self, record: &mut Record) {
        (record.strategy, record.block) = ("build".into(), self.bytes_per_symbol.map(u64::from));
    }

    fn needs(&self) -> Needs {
        tree::NEEDS
    }

    fn effort(&self, symbols: usize) -> Effort {
        Effort { updating: 3 * symbols, rebuilding: 0 }
    }

    fn pose(&self, text: &[u8], _: u64, _: Helper) -> Result<Problem, Unmeasured> {
        if text.len() < 2 {
            return Err(Unmeasured::not_applicable("it needs a text of 2 or more symbols"));
        }
        let mut draws = Draws::new(1, NAME);
        let query = |_| format!("depth {} 0\n", 1 + draws.below(text.len()));
        let queries = String::from_iter((0..QUERIES).map(query));
        let memory = self.bytes_per_symbol.map(|bytes| bytes as usize * text.len());
        Ok(Problem::default().with_file("queries", queries).with("memory", memory))
    }

    fn check(
        &self,
        text: &[u8],
        problem: &Problem,
        answer: &Answer,
    ) -> Result<Vec<Record>, Failure> {
        let (oracle, queries) = (Oracle::new(text)?, parse_queries(problem.file("queries"))?);
        answer.has_lines(queries.into_iter().map(|query| oracle.answer(query).line()))?;
        Ok(vec![after_steps(1, text.len())])
    }
}
