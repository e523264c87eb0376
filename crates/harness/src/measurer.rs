//! From a cell to its records.

use std::collections::HashMap;
use std::path::PathBuf;
use std::process::Command;
use std::time::Duration;

use suffixlab_records::{Record, Status};

use crate::cell::{Cell, Job, Steps, Task};
use crate::inputs::Source;
use crate::plan::{fill, label};
use crate::workspace::Workspace;
use crate::{HarnessError, child, memory_room};

/// Runs cells, and first chooses the steps that they replay.
pub(crate) struct Measurer<'a> {
    time_limit: Duration,
    memory: Option<u64>,
    workspace: &'a Workspace<'a>,
    worker: &'a dyn Fn() -> Command,
    /// How the choice of each trace ended.
    traces: HashMap<PathBuf, Record>,
}

impl<'a> Measurer<'a> {
    pub fn new(
        workspace: &'a Workspace,
        worker: &'a dyn Fn() -> Command,
        time_limit: Duration,
    ) -> Self {
        Self {
            time_limit,
            memory: memory_room().map(|room| room.bytes),
            workspace,
            worker,
            traces: HashMap::new(),
        }
    }

    pub fn measure(
        &mut self,
        input: &Source,
        cell: &Cell,
        blank: &Record,
    ) -> Result<Vec<Record>, HarnessError> {
        if let Some(refusal) = cell.refusal(self.memory) {
            return Ok(vec![fill(blank, refusal)]);
        }
        let mut job = Job {
            text: self.workspace.scratch(&input.sha256),
            symbols: cell.symbols,
            trace: PathBuf::new(),
            task: cell.task.clone(),
        };
        let run = |job: &Job| {
            let outcome = child::run((self.worker)(), job, self.time_limit);
            outcome.map_err(|error| HarnessError::Cell {
                cell: label(blank),
                reason: error.to_string(),
            })
        };
        if let Some(Steps { strategy, seed, count }) = cell.steps {
            job.trace = self.workspace.scratch(&format!(
                "{}-{}-{strategy}-{seed}-{count}.jsonl",
                input.sha256, cell.symbols
            ));
            if !self.traces.contains_key(&job.trace) {
                let task = Task::Choose { strategy: strategy.name().into(), seed, count };
                self.traces.insert(job.trace.clone(), run(&Job { task, ..job.clone() })?.remove(0));
            }
            let mut choice = self.traces[&job.trace].clone();
            if choice.status != Status::Ok {
                choice.reason = format!("choosing the steps: {}", choice.reason);
                return Ok(vec![fill(blank, choice)]);
            }
        }
        Ok(run(&job)?.into_iter().map(|record| fill(blank, record)).collect())
    }
}
