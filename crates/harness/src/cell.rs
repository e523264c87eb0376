//! The unit of measuring.

use std::path::PathBuf;

use serde::{Deserialize, Serialize};
use suffixlab_builders::{Builder, Dc3, LarssonSadakane, Libsais};
use suffixlab_recode::{Engine, Strategy};

use crate::profile::Sample;

/// The builders that take a recoded text: the paper's three baselines.
pub(crate) const REBUILDERS: [&dyn Builder; 3] = [&Libsais, &LarssonSadakane, &Dc3];

/// Which steps a cell replays. They are chosen once, untimed, for all the cells that share them.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub(crate) struct Steps {
    pub strategy: Strategy,
    pub seed: u64,
    pub count: usize,
}

/// What a child process does with a text.
#[derive(Clone, Debug, Serialize, Deserialize)]
pub(crate) enum Task {
    /// Chooses steps, and writes them to the trace.
    Choose { strategy: String, seed: u64, count: usize },
    /// Builds the suffix and LCP arrays once.
    Build { builder: String },
    /// Replays the trace with an engine.
    Update { engine: String },
    /// Replays the trace, with a rebuild after each step or after a sample of them.
    Rebuild { builder: String, sample: Option<Sample> },
}

/// What a child process is told.
#[derive(Clone, Debug, Serialize, Deserialize)]
pub(crate) struct Job {
    pub text: PathBuf,
    pub symbols: usize,
    pub trace: PathBuf,
    pub task: Task,
}

/// One method on the first `symbols` symbols of an input.
#[derive(Clone, Debug)]
pub(crate) struct Cell {
    pub symbols: usize,
    pub steps: Option<Steps>,
    pub task: Task,
}

impl Cell {
    pub fn build(symbols: usize, builder: &dyn Builder) -> Self {
        Self { symbols, steps: None, task: Task::Build { builder: builder.name().into() } }
    }

    pub fn update(symbols: usize, steps: Steps, engine: Engine) -> Self {
        Self { symbols, steps: Some(steps), task: Task::Update { engine: engine.name().into() } }
    }

    pub fn rebuild(
        symbols: usize,
        steps: Steps,
        builder: &dyn Builder,
        sample: Option<Sample>,
    ) -> Self {
        Self {
            symbols,
            steps: Some(steps),
            task: Task::Rebuild { builder: builder.name().into(), sample },
        }
    }

    /// The name in the `method` column.
    pub fn method(&self) -> String {
        match &self.task {
            Task::Choose { strategy: name, .. }
            | Task::Build { builder: name }
            | Task::Update { engine: name } => name.clone(),
            Task::Rebuild { builder, .. } => format!("rebuild-{builder}"),
        }
    }

    /// A rough cost in symbols sorted by libsais, from which the time left is worked out.
    pub fn weight(&self) -> u64 {
        const START_UP: usize = 500_000;
        let steps = self.steps.map_or(0, |steps| steps.count);
        let scans = self.steps.is_some_and(|steps| steps.strategy != Strategy::Random);
        let slowness = |builder: &str| if builder == Libsais.name() { 1 } else { 3 };
        let work = match &self.task {
            Task::Build { builder } => slowness(builder) * self.symbols,
            Task::Update { engine } if engine == Engine::Linked.name() => self.symbols * steps / 25,
            // The first cell of a trace also waits for the choice of its steps.
            Task::Update { .. } | Task::Choose { .. } => {
                self.symbols * if scans { steps / 20 } else { 2 }
            }
            Task::Rebuild { builder, sample } => {
                let sampled = sample
                    .map_or(usize::MAX, |sample| sample.symbols.max(sample.least * self.symbols));
                slowness(builder) * (self.symbols + sampled.min(steps * self.symbols))
            }
        };
        (START_UP + self.symbols + work) as u64
    }
}
