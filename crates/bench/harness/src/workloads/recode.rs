//! `recode`: the time of the steps in `trace`, without the first build. The answer is the ESA dump
//! of the text that they leave.

use suffixlab_esa::{Position, Step, Text};
use suffixlab_recode::Strategy;
use suffixlab_records::Record;

use super::{Answer, Effort, Helper, Needs, Seeding, Workload, after_steps, esa};
use crate::profile::Sample;
use crate::protocol::{Failure, Problem, Unmeasured};
use crate::{read_trace, write_step};

pub(crate) const NAME: &str = "recode";

/// The method that writes a strategy's steps as a trace.
pub(crate) const CHOOSER: &str = "choose-steps";

/// Where the steps come from. They are chosen once, untimed, for all the runners.
#[derive(Clone, Copy)]
pub(crate) enum Steps {
    /// Up to this many, by a strategy.
    Chosen(Strategy, usize),
    /// One, which replaces every pair of letters in the run that starts the text.
    Pairs,
}

pub(crate) struct Recode {
    pub steps: Steps,
    /// The rebuilds that a baseline times; all, if there is none.
    pub sample: Option<Sample>,
}

impl Workload for Recode {
    fn name(&self) -> &'static str {
        NAME
    }

    fn describe(&self, record: &mut Record) {
        record.strategy = self.strategy().map_or("", Strategy::name).into();
    }

    fn seeding(&self) -> Seeding {
        self.strategy().map_or(Seeding::None, seeding_of)
    }

    fn strategy(&self) -> Option<Strategy> {
        match self.steps {
            Steps::Chosen(strategy, _) => Some(strategy),
            Steps::Pairs => None,
        }
    }

    fn needs(&self) -> Needs {
        esa::NEEDS
    }

    fn effort(&self, symbols: usize) -> Effort {
        let (count, steps_to_a_build) = match self.steps {
            Steps::Chosen(Strategy::MaxCompression, count) => (count, 30),
            Steps::Chosen(_, count) => (count, 300),
            Steps::Pairs => (1, 1),
        };
        Effort {
            updating: symbols * count / steps_to_a_build,
            rebuilding: Sample::symbols_timed(self.sample, symbols, count),
        }
    }

    fn pose(&self, text: &[u8], seed: u64, helper: Helper) -> Result<Problem, Unmeasured> {
        let (mut problem, mut trace) = (Problem::default().with("sample", self.sample), Vec::new());
        match self.steps {
            Steps::Chosen(strategy, count) => {
                problem = problem
                    .with("strategy", strategy.name())
                    .with("seed", seed)
                    .with("steps", count);
                trace = helper(CHOOSER, &problem).map_err(|why| {
                    Unmeasured::new(why.status, format!("choosing the steps: {}", why.reason))
                })?;
            }
            Steps::Pairs => {
                let run = text.iter().take_while(|&&letter| letter == text[0]).count() as u32;
                if let Ok(step) = Step::new(2, (0..run / 2).map(|pair| Position(2 * pair))) {
                    write_step(&mut trace, &step).expect("a vector takes every byte");
                }
            }
        }
        if trace.is_empty() {
            return Err(Unmeasured::not_applicable("the strategy finds no step in this text"));
        }
        Ok(problem.with_file("trace", trace))
    }

    fn check(
        &self,
        text: &[u8],
        problem: &Problem,
        answer: &Answer,
    ) -> Result<Vec<Record>, Failure> {
        // The text to check against is made without any index.
        let (mut text, mut steps) = (Text::from_bytes(text)?, 0);
        for line in read_trace(problem.file("trace")) {
            text.replace(&line?.1)?;
            steps += 1;
        }
        esa::check_dump(&text, answer)?;
        Ok(vec![after_steps(steps, text.len())])
    }
}

pub(super) fn seeding_of(strategy: Strategy) -> Seeding {
    if strategy == Strategy::Random { Seeding::EachRound } else { Seeding::Fixed }
}
