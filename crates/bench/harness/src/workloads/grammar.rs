//! `grammar`: the time to infer a whole grammar by a `strategy`. The answer is a grammar file,
//! which must expand to the text.

use suffixlab_grammar::{Grammar, MAX_LEN, Strategy};
use suffixlab_records::Record;

use super::{Answer, Effort, Helper, Needs, Seeding, Workload, recode};
use crate::floors;
use crate::profile::Sample;
use crate::protocol::{Failure, Problem, Unmeasured};

pub(crate) const NAME: &str = "grammar";

pub(crate) struct InferGrammar {
    pub strategy: Strategy,
    /// The baseline takes every step if there is none, or if they index no more symbols than this.
    pub sample: Option<Sample>,
}

impl Workload for InferGrammar {
    fn name(&self) -> &'static str {
        NAME
    }

    fn describe(&self, record: &mut Record) {
        record.strategy = self.strategy.name().into();
    }

    fn seeding(&self) -> Seeding {
        recode::seeding_of(self.strategy)
    }

    fn strategy(&self) -> Option<Strategy> {
        Some(self.strategy)
    }

    fn needs(&self) -> Needs {
        Needs { structure: "a grammar's text", most_symbols: MAX_LEN, floor: floors::GRAMMAR }
    }

    fn effort(&self, symbols: usize) -> Effort {
        // There is about a rule for each 50 symbols, and a step indexes a third of the text.
        let builds = if self.sample.is_some() { 25 } else { 1 + symbols / 150 };
        Effort { updating: 10 * symbols, rebuilding: builds * symbols }
    }

    fn pose(&self, _: &[u8], seed: u64, _: Helper) -> Result<Problem, Unmeasured> {
        let problem = Problem::default().with("strategy", self.strategy.name());
        Ok(problem.with("seed", seed).with("sample", self.sample))
    }

    fn check(&self, text: &[u8], _: &Problem, answer: &Answer) -> Result<Vec<Record>, Failure> {
        let (grammar, mut record) = (Grammar::load(answer.open()?)?, Record::default());
        if !grammar.generates(text) {
            return Err("the grammar does not expand to the text".into());
        }
        (record.rules, record.grammar_size) =
            (Some(grammar.rules() as u64), Some(grammar.size() as u64));
        record.steps = record.rules;
        Ok(vec![record])
    }
}
