//! Taking each experiment through its rounds, with a journal from which an interrupted run goes on.

use std::collections::{BTreeMap, HashMap};
use std::time::{Duration, Instant};

use suffixlab_records::Record;

use crate::plan::{Cell, Plan, PlannedJob};
use crate::referee::Referee;
use crate::workspace::Workspace;
use crate::{Event, HarnessError};

/// The journal is written whole, so it is not written after every short job.
const JOURNAL_INTERVAL: Duration = Duration::from_secs(1);

pub(crate) struct Rounds<'a> {
    workspace: &'a Workspace<'a>,
    referee: Referee<'a>,
    /// The rows in each experiment's journal that are of other interrupted runs.
    of_other_runs: BTreeMap<&'static str, Vec<Record>>,
    /// The weight of the work that this run has started, and of all that it has to do.
    done: u64,
    total: u64,
}

impl<'a> Rounds<'a> {
    /// Restores to `plans` the rounds that an interrupted run had finished. If there are none, it
    /// restores the `kept` rounds of a finished shard.
    pub fn resume(
        plans: &mut [Plan],
        kept: &[Record],
        workspace: &'a Workspace,
        referee: Referee<'a>,
        events: &mut dyn FnMut(Event),
    ) -> Result<Self, HarnessError> {
        let mut of_other_runs = BTreeMap::new();
        let (mut total, mut finished, mut measurements) = (0, 0, 0);
        for plan in plans {
            let experiment = plan.experiment.name();
            let others = plan.resume(workspace.finished(experiment)?, referee.allowance);
            of_other_runs.insert(experiment, others);
            if plan.cells().all(|cell| cell.samples.is_empty()) {
                plan.resume(kept.to_vec(), referee.allowance);
            }
            for planned @ PlannedJob { cells, rounds_done, .. } in &plan.jobs {
                total += (plan.rounds - rounds_done).saturating_mul(planned.weight());
                finished += rounds_done * cells.len() as u64;
                measurements += plan.rounds * cells.len() as u64;
            }
        }
        if finished > 0 {
            events(Event::Note(format!(
                "resuming an {} run: {finished} of {measurements} measurements are finished",
                if kept.is_empty() { "interrupted" } else { "earlier" }
            )));
        }
        Ok(Self { workspace, referee, of_other_runs, done: 0, total })
    }

    /// Measures the rounds that `plan` still lacks.
    ///
    /// Every job has its first round before any has its second. A cell's rounds are thus spread
    /// over the whole experiment, and its interval sees how the machine changes in that time.
    pub fn finish(
        &mut self,
        plan: &mut Plan,
        events: &mut dyn FnMut(Event),
    ) -> Result<(), HarnessError> {
        let mut posed = Vec::from_iter(plan.jobs.iter().map(|_| HashMap::new()));
        let (rounds, mut written) = (plan.rounds, None::<Instant>);
        for round in 1..=rounds {
            for (index, posed) in posed.iter_mut().enumerate() {
                let planned = &mut plan.jobs[index];
                if planned.rounds_done >= round {
                    continue;
                }
                let (mut done, total) = (self.done, self.total as f64);
                self.done += planned.weight();
                self.referee.round(planned, plan.seeds, posed, &mut |cell: &Cell, weight| {
                    let cell = format!("{}, round {round} of {rounds}", cell.heading.key());
                    events(Event::Started { cell, done: done as f64 / total });
                    done += weight;
                })?;
                // A problem may hold a whole text, so it stays only if its seed comes again.
                let later = (round + 1..=rounds).take(plan.seeds as usize);
                posed.retain(|&seed, _| {
                    later.clone().any(|round| planned.job.seed(round, plan.seeds) == seed)
                });
                if written.is_none_or(|at| at.elapsed() >= JOURNAL_INTERVAL) {
                    self.write_journal(plan)?;
                    written = Some(Instant::now());
                }
            }
        }
        self.write_journal(plan)
    }

    fn write_journal(&self, plan: &Plan) -> Result<(), HarnessError> {
        let experiment = plan.experiment.name();
        self.workspace
            .keep(experiment, &[self.of_other_runs[experiment].clone(), plan.samples()].concat())
    }

    /// Removes this run's rounds from the journal, so that the next run starts afresh.
    pub fn forget(self, commit: &str) -> Result<(), HarnessError> {
        for (experiment, mut others) in self.of_other_runs {
            // Another build's rounds can never be resumed; another profile's or input's can.
            others.retain(|record| record.commit == commit);
            self.workspace.leave(experiment, &others)?;
        }
        Ok(())
    }
}
