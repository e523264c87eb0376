//! An experiment's jobs and cells, and the rounds that they have had.

use std::collections::HashMap;

use suffixlab_records::{Record, Status};

use crate::Experiment;
use crate::allowance::Allowance;
use crate::job::Job;
use crate::protocol::Unmeasured;
use crate::runner::Runner;
use crate::source::Source;

pub(crate) struct Plan<'a> {
    pub experiment: &'static Experiment,
    pub rounds: u64,
    /// The seeds that the rounds take in turn.
    pub seeds: u64,
    pub jobs: Vec<PlannedJob<'a>>,
}

/// A job on one input, and a cell for each runner that does it.
pub(crate) struct PlannedJob<'a> {
    pub input: &'a Source,
    pub job: Job,
    pub cells: Vec<Cell<'a>>,
    /// The rounds that all of its cells have had.
    pub rounds_done: u64,
}

/// One runner on one job.
pub(crate) struct Cell<'a> {
    pub runner: Runner<'a>,
    /// The columns that name the cell and its run.
    pub heading: Record,
    /// The rows of its rounds so far, or the one row that says why it has no figures.
    pub samples: Vec<Record>,
}

impl<'a> Cell<'a> {
    /// The cell of `runner` on the job that `job` names.
    pub fn new(runner: Runner<'a>, job: &Record) -> Self {
        let mut heading = job.clone();
        (heading.method, heading.threads) = (runner.name().into(), Some(runner.threads()));
        if let Runner::Outside(file) = runner {
            heading.settings = format!("{} runner {}", job.settings, file.checksum).trim().into();
            heading.built_with.clear();
        }
        Self { runner, heading, samples: Vec::new() }
    }

    /// Whether a round has left it without figures, so that it gets no more.
    pub fn has_ended(&self) -> bool {
        self.samples.iter().any(|sample| sample.status != Status::Ok)
    }

    /// Stops measuring the cell in `round`, and discards the times of its earlier rounds.
    pub fn end(
        &mut self,
        Unmeasured { status, mut reason }: Unmeasured,
        round: u64,
        seed: Option<u64>,
    ) {
        if round > 1 {
            let seed = seed.map(|seed| format!(", with seed {seed}")).unwrap_or_default();
            reason += &format!(" (in round {round}{seed})");
        }
        let mut record = self.heading.clone();
        (record.status, record.reason, record.round) = (status, reason, Some(round));
        self.samples = vec![record];
    }

    /// The figures of `measured`, with the columns that name this cell filled in.
    pub fn named(&self, mut measured: Record) -> Record {
        let mut heading = self.heading.clone();
        (measured.symbols, measured.block) = (heading.symbols, heading.block);
        measured.threads = heading.threads;
        for (field, name) in names(&mut measured).into_iter().zip(names(&mut heading)) {
            std::mem::swap(field, name);
        }
        measured
    }

    /// Whether `sample` was measured for this cell, by this build of the program on this machine.
    fn owns(&self, sample: &Record) -> bool {
        *sample == self.named(sample.clone())
    }
}

/// The text columns that say which cell a record is, and of which run.
fn names(r: &mut Record) -> [&mut String; 13] {
    [
        &mut r.experiment,
        &mut r.input,
        &mut r.origin,
        &mut r.workload,
        &mut r.strategy,
        &mut r.method,
        &mut r.input_sha256,
        &mut r.profile,
        &mut r.settings,
        &mut r.commit,
        &mut r.compiler,
        &mut r.cpu,
        &mut r.machine,
    ]
}

impl PlannedJob<'_> {
    /// A rough cost of one round.
    pub fn weight(&self) -> u64 {
        self.cells.iter().map(|cell| self.job.weight(cell.runner)).sum()
    }

    /// Keeps the samples of the first rounds that every cell has had. A ratio is taken within a
    /// round, so half of one is of no use.
    fn keep_whole_rounds(&mut self, rounds: u64, seeds: u64) {
        let has_had = |cell: &Cell, round| {
            let seed = self.job.seed(round, seeds);
            cell.has_ended()
                || cell.samples.iter().any(|s| (s.round, s.seed) == (Some(round), seed))
        };
        let is_whole = |&round: &u64| self.cells.iter().all(|cell| has_had(cell, round));
        self.rounds_done = (1..=rounds).take_while(is_whole).count() as u64;
        for cell in &mut self.cells {
            cell.samples.retain(|s| s.status != Status::Ok || s.round <= Some(self.rounds_done));
        }
    }
}

impl<'a> Plan<'a> {
    pub fn cells(&self) -> impl Iterator<Item = &Cell<'a>> {
        self.jobs.iter().flat_map(|planned| &planned.cells)
    }

    /// The rows of all the rounds so far, in the order of the CSV file.
    pub fn samples(&self) -> Vec<Record> {
        self.cells().flat_map(|cell| cell.samples.clone()).collect()
    }

    /// Goes on from the `journal` of an interrupted run. Returns its rows that are of other runs.
    ///
    /// A cell that was wrong or failed is tried again: the user may have fixed it since. So is
    /// one that lacked memory or CPUs under another `allowance`.
    pub fn resume(&mut self, journal: Vec<Record>, allowance: Allowance) -> Vec<Record> {
        let cells = self.jobs.iter_mut().flat_map(|planned| &mut planned.cells);
        let mut cells: HashMap<_, _> =
            cells.map(|cell| (cell.heading.key().without_seed(), cell)).collect();
        let mut others = Vec::new();
        for sample in journal {
            match cells.get_mut(&sample.key().without_seed()).filter(|cell| cell.owns(&sample)) {
                Some(_) if sample.status.is_fault() || allowance.may_succeed_now(&sample) => {}
                Some(cell) => cell.samples.push(sample),
                None => others.push(sample),
            }
        }
        for planned in &mut self.jobs {
            planned.keep_whole_rounds(self.rounds, self.seeds);
        }
        others
    }
}
