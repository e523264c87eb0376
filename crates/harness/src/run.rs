//! A run: plan the cells, measure those that are not finished, write the CSV files.

use std::collections::BTreeSet;
use std::path::PathBuf;
use std::process::Command;

use suffixlab_corpus::{Entry, Store};
use suffixlab_records::Record;

use crate::inputs::Stored;
use crate::measurer::Measurer;
use crate::plan::{Plan, is_same_cell, label};
use crate::workspace::Workspace;
use crate::{Experiment, HarnessError, Inputs, Profile, machine};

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
            out: out.into(),
        }
    }

    /// Measures every cell, in a process from `worker` that calls [`serve_cell`](crate::serve_cell).
    ///
    /// An experiment's CSV file is replaced when all its cells are done. Cells that an interrupted
    /// run finished with the same input, profile, build and machine are not measured again.
    pub fn execute(
        mut self,
        store: Store,
        worker: &dyn Fn() -> Command,
        events: &mut dyn FnMut(Event),
    ) -> Result<(), HarnessError> {
        self.check_methods()?;
        let workspace = Workspace::open(&self.out)?;
        let inputs = std::mem::take(&mut self.inputs);
        let is_default =
            |entry: &Entry| self.experiments.iter().any(|e| (e.takes)(entry, self.profile));
        let inputs =
            inputs.store(is_default, store, &workspace, &mut |note| events(Event::Note(note)))?;
        let mut plans = self.plan(&inputs, &workspace)?;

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

        let mut measurer = Measurer::new(&workspace, worker, self.profile.time_limit());
        let mut done = 0;
        for plan in &mut plans {
            for (input, cell, blank) in &plan.cells {
                if !plan.is_finished(blank) {
                    events(Event::Started { cell: label(blank), done: done as f64 / total as f64 });
                    plan.finished.extend(measurer.measure(input, cell, blank)?);
                    workspace.keep(plan.experiment, &plan.finished)?;
                    done += cell.weight();
                }
            }
            let records: Vec<Record> = plan
                .cells
                .iter()
                .flat_map(|(.., blank)| plan.records_for(blank).cloned())
                .collect();
            suffixlab_records::write(
                &suffixlab_records::csv_path(&self.out, plan.experiment),
                &records,
            )?;
        }

        for Plan { experiment, cells, mut finished } in plans {
            // Another build's cells can never be resumed; another profile's or input's can.
            finished.retain(|record| {
                record.commit == self.commit
                    && !cells.iter().any(|(.., blank)| is_same_cell(record, blank))
            });
            workspace.leave(experiment, &finished)?;
        }
        workspace.close()
    }

    fn check_methods(&self) -> Result<(), HarnessError> {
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

    fn plan<'a>(
        &self,
        inputs: &'a [Stored],
        workspace: &Workspace,
    ) -> Result<Vec<Plan<'a>>, HarnessError> {
        let mut shared = Record::default();
        (shared.cpu, shared.machine) = machine::describe();
        (shared.commit, shared.compiler) = (self.commit.clone(), self.compiler.clone());
        shared.profile = self.profile.name().into();

        let mut plans: Vec<Plan> = Vec::new();
        for experiment in &self.experiments {
            let mut cells = Vec::new();
            for input in inputs.iter().filter(|input| input.is_for(experiment, self.profile)) {
                for cell in (experiment.cells)(input.symbols, self.profile) {
                    let mut blank = shared.clone();
                    cell.name(&mut blank);
                    blank.experiment = experiment.name().into();
                    (blank.input, blank.origin) = (input.name.clone(), input.origin.into());
                    blank.input_sha256 = input.sha256.clone();
                    if self.methods.is_empty() || self.methods.contains(&blank.method) {
                        cells.push((input, cell, blank));
                    }
                }
            }
            let experiment = experiment.name();
            if !cells.is_empty() && plans.iter().all(|plan| plan.experiment != experiment) {
                plans.push(Plan { experiment, cells, finished: workspace.finished(experiment)? });
            }
        }
        Ok(plans)
    }
}
