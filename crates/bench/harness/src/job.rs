//! A job: a workload on one text, and the runners that do it.

use suffixlab_records::{Record, Status};

use crate::protocol::Unmeasured;
use crate::runner::Runner;
use crate::shape::Shape;
use crate::workloads::{Seeding, Workload};

/// The cost of starting a process. Costs are in units of one symbol sorted by libsais.
const START_UP: usize = 300_000;

/// A workload on one text. By default it goes to every runner of that workload, except our methods
/// that run only on request.
pub(crate) struct Job {
    pub symbols: usize,
    pub shape: Shape,
    pub workload: Box<dyn Workload>,
    requested: Vec<&'static str>,
    left_out: Vec<&'static str>,
    takes_outside_runners: bool,
}

impl Job {
    /// `workload` on the first `symbols` symbols of an input.
    pub fn new(symbols: usize, workload: impl Workload + 'static) -> Self {
        Self {
            symbols,
            shape: Shape::Plain,
            workload: Box::new(workload),
            requested: Vec::new(),
            left_out: Vec::new(),
            takes_outside_runners: true,
        }
    }

    /// Runs the job on a text of this shape, which is made from the input.
    pub fn shaped(self, shape: Shape) -> Self {
        Self { shape, ..self }
    }

    /// Requests these methods too.
    pub fn with(mut self, methods: impl IntoIterator<Item = &'static str>) -> Self {
        self.requested.extend(methods);
        self
    }

    /// If `is_left_out`, these methods run only for a user who names them with `--method`.
    pub fn without<const N: usize>(
        mut self,
        methods: [&'static str; N],
        is_left_out: bool,
    ) -> Self {
        self.left_out.extend(methods.into_iter().filter(|_| is_left_out));
        self
    }

    /// Keeps outside runners off the job, because it varies a setting that only our own structure
    /// has.
    pub fn without_outside_runners(self) -> Self {
        Self { takes_outside_runners: false, ..self }
    }

    /// Whether `runner` can be given this job.
    pub fn admits(&self, runner: Runner) -> bool {
        runner.does(self.workload.name())
            && match runner {
                Runner::Own(method) => {
                    !method.is_on_request || self.requested.contains(&runner.name())
                }
                Runner::Outside(_) => self.takes_outside_runners,
            }
    }

    /// Whether `runner` does this job, if the user has asked for the `named` methods or for none.
    pub fn goes_to(&self, runner: Runner, named: &[String]) -> bool {
        self.admits(runner)
            && match named {
                [] => !self.left_out.contains(&runner.name()),
                _ => named.iter().any(|name| name == runner.name()),
            }
    }

    /// The seed of a round, from 1, if the rounds take `seeds` of them in turn.
    pub fn seed(&self, round: u64, seeds: u64) -> Option<u64> {
        match self.workload.seeding() {
            Seeding::None => None,
            Seeding::Fixed => Some(1),
            Seeding::EachRound => Some(1 + (round - 1) % seeds),
        }
    }

    /// Fills in the columns that say what this job is.
    pub fn describe(&self, record: &mut Record) {
        (record.symbols, record.seed) = (self.symbols as u64, self.seed(1, 1));
        record.workload = self.workload.name().into();
        self.shape.describe(record);
        self.workload.describe(record);
    }

    /// Why `runner` is not even started: the text passes a limit, or needs over `memory` bytes.
    pub fn refusal(&self, runner: Runner, memory: Option<u64>) -> Option<Unmeasured> {
        let (symbols, needs) = (self.symbols, self.workload.needs());
        if symbols > needs.most_symbols {
            let (structure, limit) = (needs.structure, needs.most_symbols);
            return Some(Unmeasured::not_applicable(format!(
                "{structure} has at most {limit} symbols, and this text has {symbols}"
            )));
        }
        let floor = match runner {
            Runner::Own(method) => method.floor.max(needs.floor),
            Runner::Outside(_) => needs.floor,
        };
        let needed = (symbols as f64 * floor) as u64;
        let memory = memory.filter(|&memory| needed > memory)?;
        let [needed, memory] = [needed, memory].map(|bytes| bytes / 1_000_000);
        let reason =
            format!("{symbols} symbols need {needed} MB or more, and the limit is {memory} MB");
        Some(Unmeasured::new(Status::OutOfMemory, reason))
    }

    /// A rough cost of one round of `runner`, in symbols sorted by libsais. The time left and the
    /// split into shards are worked out from it.
    pub fn weight(&self, runner: Runner) -> u64 {
        let effort = self.workload.effort(self.symbols);
        let work = match runner {
            Runner::Own(method) if method.is_rebuild() => method.slowness * effort.rebuilding,
            Runner::Own(method) => method.slowness * effort.updating,
            Runner::Outside(_) => effort.updating,
        };
        (START_UP + 2 * self.symbols + work) as u64
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::experiments::Scope;
    use crate::{Experiment, Profile};

    fn refusals(
        experiment: &str,
        symbols: usize,
        memory: Option<u64>,
    ) -> Vec<(String, Unmeasured)> {
        let mut found = Vec::new();
        for job in
            (Experiment::by_name(experiment).unwrap().jobs)(&Scope::new(symbols, Profile::Paper))
        {
            for runner in Runner::all(&[]).unwrap().into_iter().filter(|&runner| job.admits(runner))
            {
                found.extend(job.refusal(runner, memory).map(|why| (runner.name().into(), why)));
            }
        }
        found
    }

    #[test]
    fn a_text_over_a_structures_limit_is_refused_for_that_structure_alone() {
        for experiment in ["tree-delta", "bwt-scaling"] {
            let refused = refusals(experiment, (1 << 30) + 1, None);
            assert!(!refused.is_empty());
            for (method, why) in refused {
                assert!(method != "libsais" && why.status == Status::NotApplicable);
                assert!(why.reason.ends_with("symbols, and this text has 1073741825"));
            }
        }
        assert!(refusals("construction", (1 << 30) + 1, None).is_empty());
    }

    #[test]
    fn a_cell_is_refused_only_if_it_cannot_fit() {
        assert!(refusals("corpus-stats", 100_000_000, Some(1_400_000_000)).is_empty());
        let (_, why) = refusals("corpus-stats", 100_000_000, Some(500_000_000)).remove(0);
        assert_eq!(why.status, Status::OutOfMemory);
        assert!(why.reason.ends_with("1250 MB or more, and the limit is 500 MB"));
    }
}
