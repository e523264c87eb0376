//! A runner's side of the protocol in `docs/runners.md`.

use std::error::Error;
use std::fs::File;
use std::io::{self, BufWriter, Write};
use std::path::PathBuf;
use std::time::Instant;

use cpu_time::ProcessTime;
use serde::Deserialize;
use serde_json::{Value, json};

/// Why a runner gives up. It ends the process with status 1.
pub type Failure = Box<dyn Error>;

/// The fields of a request that these runners use.
#[derive(Deserialize)]
pub struct Job {
    /// The kind of job.
    pub workload: String,
    /// The file of the text.
    pub text: PathBuf,
    /// The file of patterns, for `count` and `locate`.
    #[serde(default)]
    pub patterns: PathBuf,
    /// The pipe of edits and patterns, for `lock-step`.
    #[serde(default)]
    pub turns: PathBuf,
    /// The number of patterns after each of those edits.
    #[serde(default)]
    pub searches: usize,
    output: PathBuf,
}

impl Job {
    /// The request on standard input.
    pub fn read() -> Result<Self, Failure> {
        Ok(serde_json::from_reader(io::stdin().lock())?)
    }

    /// Writes the answer.
    pub fn answer(
        &self,
        write: impl FnOnce(&mut BufWriter<File>) -> io::Result<()>,
    ) -> io::Result<()> {
        let mut out = BufWriter::with_capacity(1 << 16, File::create(&self.output)?);
        write(&mut out)?;
        out.flush()
    }
}

/// A line of a file of edits.
#[derive(Deserialize)]
pub struct Edit {
    op: String,
    at: usize,
    #[serde(default)]
    length: usize,
    #[serde(default)]
    text: String,
    #[serde(default)]
    bytes: Vec<u8>,
}

impl Edit {
    /// Makes the edit in `text`.
    pub fn apply(&self, text: &mut Vec<u8>) {
        let new = [self.text.as_bytes(), &self.bytes].concat();
        let removed = if self.op == "substitute" { new.len() } else { self.length };
        text.splice(self.at..self.at + removed, new);
    }
}

/// The result of `work`, and a reply with its times.
pub fn timed<T>(work: impl FnOnce() -> T) -> (T, Value) {
    let (wall, cpu) = (Instant::now(), ProcessTime::now());
    let result = work();
    let (cpu, wall) = (cpu.elapsed().as_secs_f64(), wall.elapsed().as_secs_f64());
    (result, json!({"cpu_seconds": cpu, "wall_seconds": wall}))
}

/// The reply that declines a job.
pub fn declined(why: &str) -> Value {
    json!({"not_applicable": why})
}
