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
