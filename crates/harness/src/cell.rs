//! The unit of measuring.

use std::num::NonZeroUsize;
use std::path::PathBuf;

use serde::{Deserialize, Serialize};
use suffixlab_builders::{BlockWise, Builder, Dc3, LarssonSadakane, Libsais, Lyndon};
use suffixlab_dynbwt::Policy;
use suffixlab_recode::{Engine, Strategy};

use suffixlab_records::Record;

use crate::profile::Sample;
use crate::shape::Shape;
use crate::workload::Workload;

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
    /// Builds the index, and both chooses and applies the trace's steps.
    ChooseAndUpdate { strategy: String, seed: u64, count: usize },
    /// Infers a grammar in rounds.
    Infer { strategy: String, seed: u64 },
    /// Infers it with a rebuild and a scan for each rule, or estimates that past a budget of symbols.
    InferByStep { strategy: String, seed: u64, budget: Option<usize> },
    /// Replays the trace, with a rebuild after each step or after a sample of them.
    Rebuild { builder: String, sample: Option<Sample> },
    /// Makes edits to an FM-index.
    Edit { policy: String, workload: Workload },
    /// Builds the BWT of the edited text anew, for the first `timed` edits of each round.
    RebuildBwt { builder: BwtBuilder, workload: Workload, timed: usize },
    /// Counts the rows that single edits reorder, in a random window of the input for each round.
    CountRows { workload: Workload },
    /// Builds the suffix and LCP arrays of a text that is made from the input.
    Split { shape: Shape, splitter: Splitter },
    /// Adds one end of the text to the index of the rest.
    Grow { end: End, added: usize },
    /// Builds a compressed suffix tree, and times each operation and update.
    Tree { delta: Option<u32>, queries: usize },
}

/// The parts in which a builder sorts a text.
#[derive(Clone, Copy, Debug, PartialEq, Serialize, Deserialize)]
pub(crate) enum Splitter {
    /// One, by libsais.
    Whole,
    Factors {
        threads: NonZeroUsize,
    },
    /// `by_factor` says that there are as many as the text has factors.
    Blocks {
        blocks: NonZeroUsize,
        by_factor: bool,
    },
}

impl Splitter {
    pub const LYNDON: Self = Self::Factors { threads: NonZeroUsize::MIN };
    pub const BWT_DISK: Self =
        Self::Blocks { blocks: NonZeroUsize::new(8).unwrap(), by_factor: false };
    pub const COMPARED: [Self; 4] = [
        Self::LYNDON,
        Self::Whole,
        Self::Factors { threads: NonZeroUsize::new(2).unwrap() },
        Self::BWT_DISK,
    ];

    fn name(self) -> String {
        match self {
            Self::Whole => Libsais.name().into(),
            Self::LYNDON => Lyndon::new().name().into(),
            Self::Factors { threads } => format!("lyndon-{threads}-threads"),
            Self::Blocks { by_factor: false, .. } => BlockWise::new().name().into(),
            Self::Blocks { by_factor: true, .. } => "bwt-disk-by-factor".into(),
        }
    }
}

#[derive(Clone, Copy, Debug, PartialEq, Serialize, Deserialize)]
pub(crate) enum End {
    Front,
    Back,
}

/// A way to get a BWT from scratch.
#[derive(Clone, Copy, Debug, PartialEq, Serialize, Deserialize)]
pub(crate) enum BwtBuilder {
    /// The plain BWT, by libsais's own routine.
    Libsais,
    /// The dynamic structure, without samples, by inserting the text into an empty one.
    Dynamic,
    /// The whole FM-index, by its bulk load.
    Index,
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
        // The builders that sort in parts have more to record.
        match [Splitter::LYNDON, Splitter::BWT_DISK]
            .into_iter()
            .find(|s| s.name() == builder.name())
        {
            Some(splitter) => Self::split(symbols, Shape::Plain, splitter),
            None => {
                Self { symbols, steps: None, task: Task::Build { builder: builder.name().into() } }
            }
        }
    }

    pub fn split(symbols: usize, shape: Shape, splitter: Splitter) -> Self {
        Self { symbols, steps: None, task: Task::Split { shape, splitter } }
    }

    pub fn update(symbols: usize, steps: Steps, engine: Engine) -> Self {
        Self { symbols, steps: Some(steps), task: Task::Update { engine: engine.name().into() } }
    }

    pub fn choose_and_update(symbols: usize, steps: Steps) -> Self {
        let Steps { strategy, seed, count } = steps;
        let task = Task::ChooseAndUpdate { strategy: strategy.name().into(), seed, count };
        Self { symbols, steps: Some(steps), task }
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

    /// The edits of `workload` under each policy.
    pub fn edits(symbols: usize, workload: Workload) -> impl Iterator<Item = Self> {
        let task = move |policy: &Policy| Task::Edit { policy: policy.name().into(), workload };
        Policy::ALL.iter().map(move |policy| Self { symbols, steps: None, task: task(policy) })
    }

    pub fn rebuild_bwt(
        symbols: usize,
        workload: Workload,
        builder: BwtBuilder,
        timed: usize,
    ) -> Self {
        Self { symbols, steps: None, task: Task::RebuildBwt { builder, workload, timed } }
    }

    /// Fills in the columns that say what this cell does.
    pub fn name(&self, record: &mut Record) {
        (record.method, record.symbols) = (self.method(), self.symbols as u64);
        if let Some(steps) = self.steps {
            (record.strategy, record.seed) = (steps.strategy.name().into(), Some(steps.seed));
        }
        match self.task {
            Task::Edit { workload, .. }
            | Task::RebuildBwt { workload, .. }
            | Task::CountRows { workload } => {
                (record.strategy, record.seed) =
                    (workload.kind.name().into(), Some(Workload::SEED));
                record.block = Some(workload.block as u64);
            }
            Task::Split { shape, .. } => {
                record.strategy = shape.name().into();
                if let Shape::Pieces(length) = shape {
                    record.block = Some(length as u64);
                }
            }
            Task::Infer { ref strategy, seed } | Task::InferByStep { ref strategy, seed, .. } => {
                (record.strategy, record.seed) = (strategy.clone(), Some(seed));
            }
            Task::Tree { delta, .. } => record.block = delta.map(u64::from),
            Task::Grow { added, .. } => record.block = Some(added as u64),
            _ => {}
        }
    }

    /// The name in the `method` column.
    pub fn method(&self) -> String {
        match &self.task {
            Task::Choose { strategy: name, .. }
            | Task::Build { builder: name }
            | Task::Update { engine: name }
            | Task::Edit { policy: name, .. } => name.clone(),
            Task::Rebuild { builder, .. } => format!("rebuild-{builder}"),
            Task::RebuildBwt { builder: BwtBuilder::Libsais, .. } => "rebuild-libsais".into(),
            Task::RebuildBwt { builder: BwtBuilder::Dynamic, .. } => "rebuild-dynamic".into(),
            Task::RebuildBwt { builder: BwtBuilder::Index, .. } => "rebuild-index".into(),
            Task::CountRows { .. } => Policy::Pure.name().into(),
            Task::ChooseAndUpdate { .. } => "auto-with-selection".into(),
            Task::Infer { .. } => "grammar".into(),
            Task::InferByStep { .. } => "rebuild-and-scan".into(),
            Task::Tree { .. } => "tree".into(),
            Task::Split { splitter, .. } => splitter.name(),
            Task::Grow { end: End::Front, .. } => "prepend".into(),
            Task::Grow { end: End::Back, .. } => "append".into(),
        }
    }

    /// A rough cost in symbols sorted by libsais, from which the time left is worked out.
    pub fn weight(&self) -> u64 {
        const START_UP: usize = 500_000;
        let steps = self.steps.map_or(0, |steps| steps.count);
        let is_heavy = self.steps.is_some_and(|steps| steps.strategy == Strategy::MaxCompression);
        let slowness = |builder: &str| if builder == Libsais.name() { 1 } else { 3 };
        let work = match &self.task {
            Task::Build { builder } => slowness(builder) * self.symbols,
            Task::Split { .. } | Task::Grow { .. } => 2 * self.symbols,
            Task::Tree { queries, .. } => 5 * self.symbols + 3000 * queries,
            Task::Update { engine } if engine == Engine::Linked.name() => self.symbols * steps / 25,
            // The first cell of a trace also waits for the choice of its steps.
            Task::Update { .. } | Task::Choose { .. } | Task::ChooseAndUpdate { .. } => {
                self.symbols * if is_heavy { steps / 20 } else { 2 }
            }
            Task::Infer { .. } => 10 * self.symbols,
            Task::InferByStep { budget: Some(_), .. } => 16 * self.symbols,
            // About a rule for each 50 symbols, on a third of the text.
            Task::InferByStep { budget: None, .. } => self.symbols * (1 + self.symbols / 150),
            Task::Rebuild { builder, sample } => {
                let sampled = sample
                    .map_or(usize::MAX, |sample| sample.symbols.max(sample.least * self.symbols));
                slowness(builder) * (self.symbols + sampled.min(steps * self.symbols))
            }
            Task::Edit { workload, .. } | Task::CountRows { workload } => {
                workload.rounds * (self.symbols + 2 * workload.block * workload.count)
            }
            Task::RebuildBwt { builder, workload, timed } => {
                let slowness = if *builder == BwtBuilder::Dynamic { 6 } else { 1 };
                slowness * workload.rounds * timed * (self.symbols + workload.block) / 2
            }
        };
        (START_UP + self.symbols + work) as u64
    }
}
