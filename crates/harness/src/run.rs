//! A run: plan the cells, measure those that are not finished, write the CSV files.

use std::collections::BTreeSet;
use std::num::NonZeroU32;
use std::path::PathBuf;
use std::process::Command;

use suffixlab_corpus::{Entry, Store};
use suffixlab_records::Record;

use crate::inputs::Source;
use crate::measurer::Measurer;
use crate::plan::{CellName, Plan, is_same_cell, label};
use crate::shard::{Manifest, ShardFolder, Split};
use crate::workspace::{Workspace, write_whole};
use crate::{Experiment, FolderLock, HarnessError, Inputs, Profile, Shard, machine};

/// What a run tells its caller as it goes.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub enum Event {
    /// Something that the user should know: a download, a stand-in, a resumed run.
    Note(String),
    /// A cell starts.
    #[non_exhaustive]
    Started {
        /// Which cell.
        cell: String,
        /// The share of the run's work that is done, from 0 to 1.
        done: f64,
    },
}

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
    /// The commit that the program was built from, for the records.
    pub commit: String,
    /// The compiler that built it, for the records.
    pub compiler: String,
    /// The part of the run to measure; all of it if this is `None`.
    ///
    /// A shard writes only to [its own folder](Shard::folder), for [`merge`](crate::merge) to read.
    /// One that is finished there is not measured again.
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
            commit: "unknown".into(),
            compiler: "unknown".into(),
            shard: None,
            out: out.into(),
        }
    }

    /// Measures every cell, in a process from `worker` that calls [`serve_cell`](crate::serve_cell).
    ///
    /// An experiment's CSV file is replaced when all its cells are done. Cells that an interrupted
    /// run finished with the same input, profile, build and machine are not measured again.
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
        let mut plans = self.plan(&inputs);
        let manifest = self.shard.map(|shard| Manifest::select(shard, &self, &inputs, &mut plans));
        let folder = ShardFolder(out.clone());
        if let Some(manifest) = &manifest
            && !folder.start(manifest)?
        {
            events(Event::Note(format!(
                "shard {} is already finished; remove {} to measure it again",
                manifest.shard,
                out.display()
            )));
            return Ok(());
        }

        for (input, text) in inputs.iter().zip(texts) {
            if plans.iter().flat_map(|plan| &plan.cells).any(|cell| cell.0.sha256 == input.sha256) {
                write_whole(&workspace.scratch(&input.sha256), &text)?;
            }
        }
        self.measure(&mut plans, &workspace, worker, events)?;
        if let Some(manifest) = manifest {
            folder.finish(manifest, &plans, &workspace)?;
        }
        self.forget(plans, &workspace)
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
        Ok(Split::new(&self.plan(&inputs), shards).shares())
    }

    fn obtain(
        &mut self,
        store: Store,
        events: &mut dyn FnMut(Event),
    ) -> Result<(Vec<Source>, Vec<Vec<u8>>), HarnessError> {
        let inputs = std::mem::take(&mut self.inputs);
        let is_default =
            |entry: &Entry| self.experiments.iter().any(|e| (e.takes)(entry, self.profile));
        inputs.obtain(is_default, store, &mut |note| events(Event::Note(note)))
    }

    fn measure(
        &self,
        plans: &mut [Plan],
        workspace: &Workspace,
        worker: &dyn Fn() -> Command,
        events: &mut dyn FnMut(Event),
    ) -> Result<(), HarnessError> {
        for plan in plans.iter_mut() {
            plan.finished = workspace.finished(plan.experiment)?;
        }
        let all_cells = || {
            plans.iter().flat_map(|plan| {
                plan.cells.iter().map(move |(_, cell, blank)| (cell, plan.is_finished(blank)))
            })
        };
        let total: u64 = all_cells()
            .filter(|(_, is_finished)| !is_finished)
            .map(|(cell, _)| cell.weight())
            .sum();
        if let kept @ 1.. = all_cells().filter(|(_, is_finished)| *is_finished).count() {
            events(Event::Note(format!(
                "resuming an interrupted run: {kept} of {} cells are finished",
                all_cells().count()
            )));
        }

        let mut measurer = Measurer::new(workspace, worker, self.profile.time_limit());
        let mut done = 0;
        for plan in plans {
            for (input, cell, blank) in &plan.cells {
                if !plan.is_finished(blank) {
                    events(Event::Started { cell: label(blank), done: done as f64 / total as f64 });
                    plan.finished.extend(measurer.measure(input, cell, blank)?);
                    workspace.keep(plan.experiment, &plan.finished)?;
                    done += cell.weight();
                }
            }
            // A shard's files are of no use apart, so it writes them together at its end.
            if self.shard.is_none() {
                let path = suffixlab_records::csv_path(&self.out, plan.experiment);
                suffixlab_records::write(&path, &plan.records())?;
            }
        }
        Ok(())
    }

    /// Leaves nothing of this run to go on from.
    fn forget(&self, plans: Vec<Plan>, workspace: &Workspace) -> Result<(), HarnessError> {
        for Plan { experiment, cells, mut finished } in plans {
            // Another build's cells can never be resumed; another profile's or input's can.
            finished.retain(|record| {
                record.commit == self.commit
                    && !cells.iter().any(|(.., blank)| is_same_cell(record, blank))
            });
            workspace.leave(experiment, &finished)?;
        }
        Ok(())
    }

    /// Fails if none of the experiments has one of the methods asked for.
    pub fn check_methods(&self) -> Result<(), HarnessError> {
        let cells =
            self.experiments.iter().flat_map(|experiment| (experiment.cells)(0, self.profile));
        let known: BTreeSet<String> = cells.map(|cell| cell.method()).collect();
        match self.methods.iter().find(|&method| !known.contains(method)) {
            Some(found) => Err(HarnessError::UnknownMethod {
                found: found.clone(),
                known: Vec::from_iter(known).join(", "),
            }),
            None => Ok(()),
        }
    }

    fn plan<'a>(&self, inputs: &'a [Source]) -> Vec<Plan<'a>> {
        let mut shared = Record::default();
        (shared.cpu, shared.machine) = machine::describe();
        (shared.commit, shared.compiler) = (self.commit.clone(), self.compiler.clone());
        shared.profile = self.profile.name().into();

        let (mut plans, mut named) = (Vec::new(), BTreeSet::new());
        for experiment in &self.experiments {
            let mut cells = Vec::new();
            for input in inputs.iter().filter(|input| input.is_for(experiment, self.profile)) {
                for cell in (experiment.cells)(input.symbols, self.profile) {
                    let mut blank = shared.clone();
                    cell.name(&mut blank);
                    blank.experiment = experiment.name().into();
                    (blank.input, blank.origin) = (input.name.clone(), input.origin.into());
                    blank.input_sha256 = input.sha256.clone();
                    let is_wanted = self.methods.is_empty() || self.methods.contains(&blank.method);
                    // An experiment may be named twice, and one text may stand in for two files.
                    if is_wanted && named.insert(CellName::from(&blank)) {
                        cells.push((input, cell, blank));
                    }
                }
            }
            if !cells.is_empty() {
                plans.push(Plan { experiment: experiment.name(), cells, finished: Vec::new() });
            }
        }
        plans
    }
}
