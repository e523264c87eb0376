//! Notes and progress.

use std::fmt::{self, Display};
use std::path::Path;
use std::sync::Arc;

use suffixlab_system::input_name;

/// What an index tells [a callback](crate::Options::on_event) while it works.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Event<'a> {
    /// What is being done, such as how a file was read.
    Info(&'a str),
    /// Something that was skipped, or that explains an answer.
    Note(&'a str),
    /// A sign that an input is not what was meant.
    Warning(&'a str),
    /// A stage of the work begins. It may lie within another stage.
    #[non_exhaustive]
    Started {
        /// Its name, such as "loading genomes.idx".
        stage: &'a str,
        /// What it counts, such as "patterns". It is empty if the stage counts nothing.
        unit: &'static str,
    },
    /// The latest stage has done this many more of its units. Any thread may say so.
    Advanced(usize),
    /// The latest stage has ended.
    Ended,
}

type Callback = dyn Fn(Event<'_>) + Send + Sync;

/// Where events go. By default that is nowhere.
#[derive(Clone, Default)]
pub struct Events(pub Option<Arc<Callback>>);

impl Events {
    fn send(&self, event: Event) {
        self.0.iter().for_each(|callback| callback(event));
    }

    /// Says what is being done.
    pub fn info(&self, line: impl Display) {
        self.send(Event::Info(&line.to_string()));
    }

    /// Says what was skipped, or explains an answer.
    pub fn note(&self, line: impl Display) {
        self.send(Event::Note(&line.to_string()));
    }

    /// Says that an input may not be what was meant.
    pub fn warn(&self, line: impl Display) {
        self.send(Event::Warning(&line.to_string()));
    }

    /// Warns of something about the file at `path`.
    pub fn warn_of(&self, path: &Path, line: impl Display) {
        self.warn(format_args!("{}: {line}", input_name(path)));
    }

    /// Starts a stage that counts a `unit`.
    pub fn counting(&self, stage: impl Display, unit: &'static str) -> Stage<'_> {
        self.send(Event::Started { stage: &stage.to_string(), unit });
        Stage(self)
    }

    /// Runs `work` as a stage.
    pub fn during<T>(&self, stage: impl Display, work: impl FnOnce() -> T) -> T {
        let _stage = self.counting(stage, "");
        work()
    }
}

impl fmt::Debug for Events {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_struct("Events").finish_non_exhaustive()
    }
}

/// A stage of the work, which ends when this is dropped.
pub struct Stage<'a>(&'a Events);

impl Stage<'_> {
    /// Counts `units` more as done.
    pub fn advance(&self, units: usize) {
        self.0.send(Event::Advanced(units));
    }
}

impl Drop for Stage<'_> {
    fn drop(&mut self) {
        self.0.send(Event::Ended);
    }
}
