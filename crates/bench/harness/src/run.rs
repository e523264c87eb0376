//! A run: plan the cells, measure those that are not finished, write the CSV files.

use std::collections::BTreeSet;
use std::num::NonZeroU32;
use std::path::PathBuf;
use std::process::Command;

use suffixlab_corpus::Store;
use suffixlab_recode::Strategy;
use suffixlab_records::Record;

use crate::allowance::Allowance;
use crate::experiments::Scope;
use crate::job::Job;
use crate::plan::{Cell, Plan, PlannedJob};
use crate::referee::Referee;
use crate::rounds::Rounds;
use crate::runner::Runner;
use crate::shard::{Manifest, RunSettings, ShardFolder, Split};
use crate::source::Source;
use crate::workspace::{Table, Workspace, write_whole};
use crate::{
    Event, Experiment, FolderLock, HarnessError, Inputs, Profile, RunnerFile, Shard, machine,
};

/// What to measure, and where to write it.
#[derive(Debug)]
#[non_exhaustive]
pub struct Run {
    /// The experiments; all of them at first.
    pub experiments: Vec<&'static Experiment>,
    /// How thorough to be.
    pub profile: Profile,
    /// The texts.
    pub inputs: Inputs,
    /// The methods to measure; all if this is empty.
    pub methods: Vec<String>,
    /// The strategies to measure; all if this is empty. It does not affect an experiment that has
    /// no strategy.
    pub strategies: Vec<Strategy>,
    /// Outside programs. Each joins every experiment that has one of its workloads.
    pub runners: Vec<RunnerFile>,
    /// The rounds of every job. If this is `None`, they are the profile's, or one for each of
    /// [`seeds`](Self::seeds) if those are more.
    pub rounds: Option<NonZeroU32>,
    /// The seeds that the rounds take in turn. If this is `None`, each round has its own.
    pub seeds: Option<NonZeroU32>,
    /// The most steps of a recoding, in place of the paper's 250 or 500.
    pub steps: Option<NonZeroU32>,
    /// The commit that the program was built from, which each result names.
    pub commit: String,
    /// The compiler that built it, which each result names.
    pub compiler: String,
    /// The compiler and flags of the C baselines, which each result names.
    pub c_compiler: String,
    /// The part of the run to measure; all of it if this is `None`.
    ///
    /// A shard writes only to [its own folder](Shard::folder), for [`merge`](crate::merge) to read.
    /// If that folder already holds the finished shard, only the jobs with a cell that was wrong,
    /// failed, or lacked memory or CPUs are measured again.
    pub shard: Option<Shard>,
    out: PathBuf,
}

impl Run {
    /// A run of every experiment at the default profile, into `out/results`.
    pub fn new(out: impl Into<PathBuf>) -> Self {
        Self {
            experiments: Experiment::all().iter().collect(),
            profile: Profile::default(),
            inputs: Inputs::default(),
            methods: Vec::new(),
            strategies: Vec::new(),
            runners: Vec::new(),
            rounds: None,
            seeds: None,
            steps: None,
            commit: "unknown".into(),
            compiler: "unknown".into(),
            c_compiler: "unknown".into(),
            shard: None,
            out: out.into(),
        }
    }

    /// Measures every cell, in a process from `worker` that calls [`serve_cell`](crate::serve_cell).
    ///
    /// An experiment's CSV files are replaced when all its cells are done. Rounds that an interrupted
    /// run finished with the same input, profile, build and machine are not measured again. A cell
    /// that is wrong or crashes is recorded as that, and the run ends in [`HarnessError::Cell`].
    pub fn execute(
        self,
        store: Store,
        worker: &dyn Fn() -> Command,
        events: &mut dyn FnMut(Event),
    ) -> Result<(), HarnessError> {
        self.execute_and_hold(store, worker, events).map(drop)
    }

    /// As [`execute`](Self::execute), but returns the lock on the folder, so that the caller can
    /// draw the results before another run changes them.
    pub fn execute_and_hold(
        mut self,
        store: Store,
        worker: &dyn Fn() -> Command,
        events: &mut dyn FnMut(Event),
    ) -> Result<FolderLock, HarnessError> {
        self.check_methods()?;
        if let Some(shard) = self.shard {
            self.out = shard.folder(&self.out);
        }
        let lock = FolderLock::take(&self.out)?;
        self.execute_under(&lock, store, worker, events)?;
        Ok(lock)
    }

    fn execute_under(
        mut self,
        lock: &FolderLock,
        store: Store,
        worker: &dyn Fn() -> Command,
        events: &mut dyn FnMut(Event),
    ) -> Result<(), HarnessError> {
        let out = self.out.clone();
        let workspace = Workspace::open(&out, lock)?;
        let (inputs, texts) = self.obtain(store, events)?;
        let mut plans = self.plan(&inputs, events)?;
        let manifest =
            self.shard.map(|shard| Manifest::select(shard, self.settings(), &inputs, &mut plans));
        let (folder, allowance) = (ShardFolder(out.clone()), Allowance::current());
        let mut kept = Vec::new();
        if let Some(manifest) = &manifest {
            let Some(rounds) = folder.start(manifest, allowance)? else {
                events(Event::Note(format!(
                    "shard {} is already finished; remove {} to measure it again",
                    manifest.shard,
                    out.display()
                )));
                return Ok(());
            };
            kept = rounds;
        }

        for (input, text) in inputs.iter().zip(texts) {
            let mut jobs = plans.iter().flat_map(|plan| &plan.jobs);
            if jobs.any(|planned| planned.input.sha256 == input.sha256) {
                write_whole(&workspace.scratch(&input.sha256), &text)?;
            }
        }
        let referee = Referee::new(&workspace, worker, self.profile.time_limit(), allowance);
        let mut rounds = Rounds::resume(&mut plans, &kept, &workspace, referee, events)?;
        for plan in &mut plans {
            rounds.finish(plan, events)?;
            // A shard's files are of no use apart, so it writes them together at its end.
            if manifest.is_none() {
                let experiment = plan.experiment.name();
                workspace.replace_results(&[(experiment, Table::of(plan.samples()))].into())?;
                events(Event::Finished { experiment });
            }
        }
        if let Some(manifest) = manifest {
            folder.finish(manifest, &plans, &workspace)?;
        }
        rounds.forget(&self.commit)?;
        first_fault(&plans)
    }

    /// Obtains the inputs, so that they are in the store's cache, and measures nothing.
    ///
    /// It returns the estimated share of the work in each of `shards` shards, from the first. Those
    /// that would have no cell are left off the end.
    pub fn prepare(
        mut self,
        shards: NonZeroU32,
        store: Store,
        events: &mut dyn FnMut(Event),
    ) -> Result<Vec<f64>, HarnessError> {
        self.check_methods()?;
        let (inputs, _) = self.obtain(store, events)?;
        Ok(Split::new(&self.plan(&inputs, events)?, shards).shares())
    }

    fn obtain(
        &mut self,
        store: Store,
        events: &mut dyn FnMut(Event),
    ) -> Result<(Vec<Source>, Vec<Vec<u8>>), HarnessError> {
        let inputs = std::mem::take(&mut self.inputs);
        let notes = &mut |note| events(Event::Note(note));
        inputs.obtain(&self.experiments, self.profile, store, notes)
    }

    /// The most threads of any method or runner that the run may measure, and so the CPUs it needs.
    pub fn most_threads(&self) -> Result<u64, HarnessError> {
        let (jobs, mut runners) = (self.kinds_of_job(), Runner::all(&self.runners)?);
        runners.retain(|&runner| jobs.iter().any(|job| job.goes_to(runner, &self.methods)));
        Ok(runners.into_iter().map(Runner::threads).fold(1, u64::max))
    }

    /// The experiments' jobs on an empty input, which show what runners they take.
    fn kinds_of_job(&self) -> Vec<Job> {
        let scope = Scope::new(0, self.profile);
        self.experiments.iter().flat_map(|experiment| self.jobs(experiment, &scope)).collect()
    }

    /// The jobs of `experiment` on one input. If the user's strategies leave none of those that have
    /// a strategy, the yardsticks beside them go too.
    fn jobs(&self, experiment: &Experiment, scope: &Scope) -> Vec<Job> {
        let is_left_out =
            |strategy| !self.strategies.is_empty() && !self.strategies.contains(&strategy);
        let (left_out, kept): (Vec<Job>, Vec<Job>) = (experiment.jobs)(scope)
            .into_iter()
            .partition(|job| job.workload.strategy().is_some_and(is_left_out));
        let has_strategy = kept.iter().any(|job| job.workload.strategy().is_some());
        if has_strategy || left_out.is_empty() { kept } else { Vec::new() }
    }

    /// Fails if none of the experiments has one of the methods or strategies asked for, or if two
    /// runners have one name.
    pub fn check_methods(&self) -> Result<(), HarnessError> {
        let (jobs, mut runners) = (self.kinds_of_job(), Runner::all(&self.runners)?);
        let is_used = |strategy| jobs.iter().any(|job| job.workload.strategy() == Some(strategy));
        if let Some(unused) = self.strategies.iter().find(|&&strategy| !is_used(strategy)) {
            return Err(HarnessError::UnusedStrategy(unused.name()));
        }
        runners.retain(|&runner| jobs.iter().any(|job| job.admits(runner)));
        let known = BTreeSet::from_iter(runners.into_iter().map(Runner::name));
        match self.methods.iter().find(|&method| !known.contains(&**method)) {
            Some(found) => Err(HarnessError::UnknownMethod {
                found: found.clone(),
                known: Vec::from_iter(known).join(", "),
            }),
            None => Ok(()),
        }
    }

    fn plan<'a>(
        &'a self,
        inputs: &'a [Source],
        events: &mut dyn FnMut(Event),
    ) -> Result<Vec<Plan<'a>>, HarnessError> {
        let (runners, shared) = (Runner::all(&self.runners)?, self.shared_columns());
        let (mut plans, mut keys) = (Vec::new(), BTreeSet::new());
        for &experiment in &self.experiments {
            let mut jobs = Vec::new();
            for input in inputs.iter().filter(|input| experiment.measures(input, self.profile)) {
                let mut of_input = shared.clone();
                of_input.experiment = experiment.name().into();
                (of_input.input, of_input.origin) = (input.name.clone(), input.origin.into());
                of_input.input_sha256 = input.sha256.clone();
                for job in self.jobs(experiment, &Scope::of(input, self.profile, self.steps)) {
                    let mut of_job = of_input.clone();
                    job.describe(&mut of_job);
                    let chosen =
                        runners.iter().filter(|&&runner| job.goes_to(runner, &self.methods));
                    let mut cells =
                        Vec::from_iter(chosen.map(|&runner| Cell::new(runner, &of_job)));
                    // An experiment may be named twice, and one text may stand in for two files.
                    cells.retain(|cell| keys.insert(cell.heading.key()));
                    if !cells.is_empty() {
                        jobs.push(PlannedJob { input, job, cells, rounds_done: 0 });
                    }
                }
            }
            let [rounds, seeds] =
                [self.rounds, self.seeds].map(|count| count.map(|n| n.get().into()));
            let rounds =
                rounds.unwrap_or((experiment.rounds)(self.profile).max(seeds.unwrap_or(1)));
            let seeds = seeds.unwrap_or(rounds);
            if !jobs.is_empty() {
                plans.push(Plan { experiment, rounds, seeds, jobs });
            } else if experiment.takes_human_like && self.experiments.len() == 1 {
                events(Event::Note(format!(
                    "`{}` needs `--profile paper` or `quick`, and takes no `--input`, `--only` or \
                     `--method`",
                    experiment.name()
                )));
            } else if !self.strategies.is_empty()
                && !experiment.takes_human_like
                && self.jobs(experiment, &Scope::new(0, self.profile)).is_empty()
            {
                events(Event::Note(format!(
                    "`{}` is not measured, because `--strategy` leaves out its strategy",
                    experiment.name()
                )));
            }
        }
        for name in self.runners.iter().map(RunnerFile::name) {
            if keys.iter().all(|key| key.method != name) {
                events(Event::Note(format!(
                    "the runner `{name}` is not measured: no chosen experiment has its workloads, \
                     or `--method` leaves it out"
                )));
            }
        }
        Ok(plans)
    }

    fn settings(&self) -> RunSettings {
        let counts = [("rounds", self.rounds), ("seeds", self.seeds), ("steps", self.steps)];
        let counts =
            counts.into_iter().filter_map(|(name, count)| Some(format!("--{name} {}", count?)));
        let runner = |file: &RunnerFile| format!("the runner {} ({})", file.name(), file.checksum);
        let strategies = self.strategies.iter().map(|it| format!("--strategy {}", it.name()));
        RunSettings {
            profile: self.profile,
            commit: self.commit.clone(),
            experiments: self.experiments.iter().map(|e| e.name().into()).collect(),
            methods: self.methods.iter().cloned().collect(),
            options: counts.chain(strategies).chain(self.runners.iter().map(runner)).collect(),
        }
    }

    /// The columns that every result of this run has.
    fn shared_columns(&self) -> Record {
        let mut record = Record::default();
        (record.cpu, record.machine) = machine::describe();
        (record.commit, record.compiler) = (self.commit.clone(), self.compiler.clone());
        (record.profile, record.built_with) = (self.profile.name().into(), self.c_compiler.clone());
        record.settings = self.steps.map(|steps| format!("steps {steps}")).unwrap_or_default();
        record
    }
}

/// Fails if any cell was wrong or crashed.
fn first_fault(plans: &[Plan]) -> Result<(), HarnessError> {
    let samples = plans.iter().flat_map(Plan::cells).flat_map(|cell| &cell.samples);
    let mut faults = samples.filter(|sample| sample.status.is_fault());
    let Some(first) = faults.next() else { return Ok(()) };
    let reason = match faults.count() {
        0 => first.reason.clone(),
        more => format!("{}; the results list {more} more that failed", first.reason),
    };
    Err(HarnessError::Cell { cell: first.key().to_string(), reason })
}
