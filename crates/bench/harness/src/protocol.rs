//! What a runner is told and what it replies, as `docs/runners.md` defines them.

use std::error::Error;
use std::fs::{self, File};
use std::io::{self, BufReader, BufWriter, Write};
use std::path::{Path, PathBuf};

use serde::de::DeserializeOwned;
use serde::{Deserialize, Serialize};
use serde_json::{Map, Value};
use suffixlab_esa::Text;
use suffixlab_records::{Record, Status};

use crate::Stopwatch;

const VERSION: u32 = 1;

/// Why a method could not do its job, or why an answer is wrong.
pub(crate) type Failure = Box<dyn Error>;

/// Why a cell has no figures.
#[derive(Clone, Debug)]
pub(crate) struct Unmeasured {
    pub status: Status,
    pub reason: String,
}

impl Unmeasured {
    pub fn new(status: Status, reason: impl ToString) -> Self {
        Self { status, reason: reason.to_string() }
    }

    pub fn not_applicable(reason: impl ToString) -> Self {
        Self::new(Status::NotApplicable, reason)
    }

    pub fn failed(reason: impl ToString) -> Self {
        Self::new(Status::Failed, reason)
    }
}

/// What a runner is given beside the text.
#[derive(Default)]
pub(crate) struct Problem {
    /// The request has the path of each, under its name.
    pub files: Vec<(&'static str, Vec<u8>)>,
    pub settings: Map<String, Value>,
    /// The number of symbols at the end of the input that are left out of the file `text`.
    pub held_back: usize,
    /// What the runner is asked while it runs. The request has the path `turns` for it.
    pub turns: Option<Turns>,
}

/// Questions that a runner gets one at a time, each when it has answered the one before.
pub(crate) struct Turns {
    pub questions: Vec<Vec<u8>>,
    /// The lines of the answer to one question.
    pub answer_lines: usize,
}

/// The name of the request's field for the questions, and of their pipe in the job's folder.
pub(crate) const TURNS: &str = "turns";

impl Problem {
    pub fn with_file(mut self, name: &'static str, bytes: impl Into<Vec<u8>>) -> Self {
        self.files.push((name, bytes.into()));
        self
    }

    pub fn with(mut self, name: &str, setting: impl Serialize) -> Self {
        let value = serde_json::to_value(setting).expect("a setting is plain data");
        self.settings.insert(name.into(), value);
        self
    }

    pub fn setting<T: DeserializeOwned>(&self, name: &str) -> Result<T, Failure> {
        Ok(T::deserialize(&self.settings[name])?)
    }

    pub fn file(&self, name: &str) -> &[u8] {
        &self.files.iter().find(|file| file.0 == name).expect("the workload has made it").1
    }
}

/// The JSON object on a runner's standard input.
#[derive(Debug, Serialize, Deserialize)]
pub(crate) struct Request {
    pub protocol: u32,
    pub workload: String,
    pub method: String,
    pub text: PathBuf,
    pub output: PathBuf,
    /// The workload's own files and settings.
    #[serde(flatten)]
    pub given: Map<String, Value>,
}

impl Request {
    /// Writes the files of a job into `folder`, and returns the request that names them.
    pub fn write(
        workload: &str,
        method: &str,
        text: &[u8],
        problem: &Problem,
        folder: &Path,
    ) -> io::Result<Self> {
        let write =
            |name, bytes: &[u8]| fs::write(folder.join(name), bytes).map(|()| folder.join(name));
        let mut given = problem.settings.clone();
        for (name, bytes) in &problem.files {
            given.insert((*name).into(), serde_json::to_value(write(*name, bytes)?)?);
        }
        if problem.turns.is_some() {
            given.insert(TURNS.into(), serde_json::to_value(folder.join(TURNS))?);
        }
        Ok(Self {
            protocol: VERSION,
            workload: workload.into(),
            method: method.into(),
            text: write("text", &text[..text.len() - problem.held_back])?,
            output: folder.join("output"),
            given,
        })
    }

    /// A setting of the workload. One that is absent reads as `null`.
    pub fn setting<T: DeserializeOwned>(&self, name: &str) -> Result<T, Failure> {
        Ok(T::deserialize(self.given.get(name).unwrap_or(&Value::Null))?)
    }

    pub fn file(&self, name: &str) -> Result<Vec<u8>, Failure> {
        Ok(fs::read(self.setting::<PathBuf>(name)?)?)
    }

    pub fn open(&self, name: &str) -> Result<BufReader<File>, Failure> {
        Ok(BufReader::new(File::open(self.setting::<PathBuf>(name)?)?))
    }

    pub fn bytes(&self) -> Result<Vec<u8>, Failure> {
        Ok(fs::read(&self.text)?)
    }

    /// Reads the text anew, so that no spare copy counts as the method's memory.
    pub fn text(&self) -> Result<Text, Failure> {
        Ok(Text::from_bytes(&self.bytes()?)?)
    }

    pub fn answer(
        &self,
        write: impl FnOnce(&mut BufWriter<File>) -> io::Result<()>,
    ) -> Result<(), Failure> {
        let mut out = BufWriter::with_capacity(1 << 16, File::create(&self.output)?);
        write(&mut out)?;
        Ok(out.flush()?)
    }
}

/// The time of one of several things that a job times.
#[derive(Clone, Debug, Serialize, Deserialize)]
pub(crate) struct Operation {
    pub name: String,
    pub cpu_seconds: f64,
    pub wall_seconds: Option<f64>,
    /// Its own peak, if one of our methods ran it as a process of its own.
    pub peak_bytes: Option<u64>,
}

impl Operation {
    /// Runs `work`, and adds its time to the operations of `reply`.
    pub fn time<T>(reply: &mut Reply, name: &str, work: impl FnOnce() -> T) -> T {
        let mut watch = Stopwatch::default();
        let result = watch.time(work);
        let (cpu_seconds, wall_seconds) = (watch.cpu_seconds(), Some(watch.wall_seconds()));
        reply.operations.push(Self {
            name: name.into(),
            cpu_seconds,
            wall_seconds,
            peak_bytes: None,
        });
        result
    }
}

/// The JSON object on a runner's standard output. A field that it shares with [`Record`] means the
/// same there.
#[derive(Clone, Debug, Default, Serialize, Deserialize)]
#[serde(default, expecting = "a JSON object")]
pub(crate) struct Reply {
    pub not_applicable: Option<String>,
    pub cpu_seconds: Option<f64>,
    pub wall_seconds: Option<f64>,
    /// The time of each operation, in place of the two times above, for a workload that times
    /// several things.
    pub operations: Vec<Operation>,
    /// The row of a BWT's sentinel.
    pub primary: Option<u64>,
    /// If only a sample of the steps was timed, the factor from its time to that of them all.
    pub scale: Option<f64>,
    pub timed_steps: Option<u64>,
    pub repeats: Option<u64>,
    pub built_with: Option<String>,
    pub sort_seconds: Option<f64>,
    pub merge_seconds: Option<f64>,
    pub lcp_seconds: Option<f64>,
    pub select_seconds: Option<f64>,
    pub worst_step_seconds: Option<f64>,
    pub rebuilds: Option<u64>,
    pub reordered: Option<u64>,
    pub walked: Option<u64>,
    pub index_bytes: Option<u64>,
    pub factors: Option<u64>,
    pub largest_factor: Option<u64>,
    pub merges: Option<u64>,
    pub sorted: Option<u64>,
    pub delta: Option<u64>,
    pub sampled_nodes: Option<u64>,
}

/// How far a runner's clock may be ahead of the system's account of its process.
const CLOCK_SLACK: f64 = 0.02;

/// The largest `scale` that a reply may have: no job has more steps than a text has symbols.
const LARGEST_SCALE: f64 = u32::MAX as f64;

impl Reply {
    pub fn timed(watch: Stopwatch) -> Self {
        let (cpu, wall) = (watch.cpu_seconds(), watch.wall_seconds());
        Self { cpu_seconds: Some(cpu), wall_seconds: Some(wall), ..Self::default() }
    }

    pub fn declined(reason: impl ToString) -> Self {
        Self { not_applicable: Some(reason.to_string()), ..Self::default() }
    }

    /// Reads all of what a runner printed, or else its last line, which may follow a library's chatter.
    pub fn parse(printed: &str) -> Result<Self, Unmeasured> {
        let printed = printed.trim_start_matches('\u{feff}').trim();
        let last_line = printed.lines().next_back().unwrap_or_default().trim();
        let reply = serde_json::from_str::<Map<_, _>>(printed)
            .or_else(|_| serde_json::from_str(last_line))
            .and_then(Self::deserialize);
        match reply {
            Ok(Self { not_applicable: Some(why), .. }) => Err(Unmeasured::not_applicable(why)),
            Ok(reply) => Ok(reply),
            Err(_) if printed.is_empty() => Err(Unmeasured::failed("it printed no reply")),
            Err(error) => Err(Unmeasured::failed(format!(
                r#"its reply is not a JSON object such as {{"cpu_seconds":0.5}}: {error}"#
            ))),
        }
    }

    /// Refuses times that are impossible for a process that took `cpu` and `wall` seconds in all.
    pub fn check_times(&self, cpu: f64, wall: f64) -> Result<(), String> {
        let of_operations = |time: fn(&Operation) -> Option<f64>| {
            self.operations.iter().filter_map(time).reduce(|sum, time| sum + time)
        };
        // Work that another process does for the runner shows in the elapsed time alone.
        let cpu = cpu.max(wall);
        let totals = [
            ("cpu_seconds", self.cpu_seconds, cpu),
            ("wall_seconds", self.wall_seconds, wall),
            ("cpu_seconds", of_operations(|operation| Some(operation.cpu_seconds)), cpu),
            ("wall_seconds", of_operations(|operation| operation.wall_seconds), wall),
            ("sort_seconds", self.sort_seconds, cpu),
            ("merge_seconds", self.merge_seconds, cpu),
            ("lcp_seconds", self.lcp_seconds, cpu),
            ("select_seconds", self.select_seconds, cpu),
            ("worst_step_seconds", self.worst_step_seconds, cpu),
        ];
        let parts = self.operations.iter().map(|part| ("cpu_seconds", Some(part.cpu_seconds), cpu));
        for (field, time, whole) in parts.chain(totals) {
            match time {
                Some(time) if time < 0.0 => {
                    return Err(format!("its `{field}` is {time}, below 0"));
                }
                Some(time) if time > whole + CLOCK_SLACK => {
                    return Err(format!(
                        "its `{field}` is {time}, but its whole process took {whole:.3} s"
                    ));
                }
                _ => {}
            }
        }
        match self.scale {
            Some(scale) if !(f64::MIN_POSITIVE..LARGEST_SCALE).contains(&scale) => {
                Err(format!("its `scale` is {scale}, which no sample of the steps can have"))
            }
            _ => Ok(()),
        }
    }

    /// Adds the times and counts to `record`, which holds what the check of the answer found.
    pub fn fill(&self, record: &mut Record) -> Result<(), String> {
        let (cpu, wall) = match self.operations.iter().find(|part| part.name == record.operation) {
            Some(part) => (part.cpu_seconds, part.wall_seconds),
            None => (self.cpu_seconds.ok_or("its reply has no `cpu_seconds`")?, self.wall_seconds),
        };
        let to_nanoseconds = |seconds: f64| (seconds.abs() * 1e9).round() / 1e9;
        let scaled = |seconds: f64| to_nanoseconds(seconds * self.scale.unwrap_or(1.0));
        record.cpu_seconds = Some(scaled(cpu));
        // A result file with a wall time of 0 is taken for one that a spreadsheet has rounded.
        record.wall_seconds =
            wall.filter(|&wall| wall > 0.0).map(scaled).filter(|&wall| wall > 0.0);
        record.sort_seconds = self.sort_seconds.map(scaled);
        record.merge_seconds = self.merge_seconds.map(scaled);
        record.lcp_seconds = self.lcp_seconds.map(scaled);
        record.select_seconds = self.select_seconds.map(scaled);
        record.worst_step_seconds = self.worst_step_seconds.map(to_nanoseconds);
        record.estimated = self.scale.is_some();
        record.timed_steps = if record.estimated { self.timed_steps } else { record.steps };
        record.repeats = self.repeats.or(Some(1));
        (record.rebuilds, record.reordered) = (self.rebuilds, self.reordered);
        (record.walked, record.index_bytes) = (self.walked, self.index_bytes);
        (record.factors, record.largest_factor) = (self.factors, self.largest_factor);
        (record.merges, record.sorted) = (self.merges, self.sorted);
        (record.delta, record.sampled_nodes) = (self.delta, self.sampled_nodes);
        Ok(())
    }
}
