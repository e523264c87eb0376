//! What a cell's process does: time the work, read its peak memory, then verify the result.

mod bwt;
mod grammar;
mod parts;
mod rebuild;
mod tree;

use std::error::Error;
use std::fs::File;
use std::io::{BufReader, BufWriter, Read};
use std::time::Instant;

use atomic_write_file::AtomicWriteFile;
use suffixlab_builders::{BuildError, Builder};
use suffixlab_esa::{Esa, Step, Text};
use suffixlab_recode::{Engine, Recoder, Selector};
use suffixlab_records::{Record, Status};

use crate::cell::{Job, Task};
use crate::{Stopwatch, machine, read_trace, write_step};

/// Short work is run again, up to this many times or this long, and the median is kept.
const MOST_REPEATS: usize = 51;
const REPEAT_SECONDS: f64 = 0.05;

/// Work below this is at the mercy of single cache misses and interrupts, and is repeated for longer.
const TINY_SECONDS: f64 = 200e-6;
const TINY_REPEAT_SECONDS: f64 = 0.25;

/// Short work after a long set-up, such as updates to a large index, still gets this many runs,
/// unless they have been timed for this long or have taken this long in all.
const FEWEST_REPEATS: usize = 5;
const ENOUGH_SECONDS: f64 = 0.1;
const MOST_SECONDS: f64 = 1.0;

/// A wrong result, or anything else that must stop the run.
pub(crate) type Failure = Box<dyn Error>;

/// Does `job`, and returns its measurements: one record, or one for each operation.
pub(crate) fn measure(job: &Job) -> Result<Vec<Record>, Failure> {
    let builder =
        |name: &str| suffixlab_builders::by_name(name).ok_or(format!("no builder {name}"));
    let replaying =
        |replay: &dyn Fn(&[Step]) -> Result<Record, Failure>| match job.steps()?.as_slice() {
            [] => Ok(not_applicable("the strategy finds no step in this text".into())),
            steps => replay(steps),
        };
    let record = match &job.task {
        Task::Tree { delta, queries } => return tree::measure(&job.bytes()?, *delta, *queries),
        Task::Choose { strategy, seed, count } => {
            choose(job, Selector::new(strategy.parse()?, *seed), *count)
        }
        Task::Build { builder: name } => build(&job.text()?, builder(name)?),
        Task::Split { shape, splitter } => {
            let text = Text::from_bytes(&shape.apply(job.bytes()?))?;
            parts::construct(&text, *splitter)
        }
        Task::Grow { end, added } => parts::grow(&job.bytes()?, *end, *added),
        Task::Update { engine } => replaying(&|steps| update(job, steps, engine.parse()?)),
        Task::ChooseAndUpdate { strategy, seed, count } => {
            let selector = Selector::new(strategy.parse()?, *seed);
            replaying(&|steps| choose_and_update(job, steps, &selector, *count))
        }
        Task::Infer { strategy, seed } => {
            grammar::in_rounds(&job.bytes()?, strategy.parse()?, *seed)
        }
        Task::InferByStep { strategy, seed, budget } => {
            grammar::by_steps(&job.bytes()?, strategy.parse()?, *seed, *budget)
        }
        Task::Rebuild { builder: name, sample } => {
            replaying(&|steps| rebuild::measure(job, steps, builder(name)?, *sample))
        }
        Task::Edit { policy, workload } => bwt::edit(&job.bytes()?, policy, workload),
        Task::RebuildBwt { builder, workload, timed } => {
            bwt::rebuild(&job.bytes()?, *builder, workload, *timed)
        }
        Task::CountRows { workload } => {
            bwt::count_rows(&std::fs::read(&job.text)?, job.symbols, workload)
        }
    };
    Ok(vec![record?])
}

impl Job {
    fn bytes(&self) -> Result<Vec<u8>, Failure> {
        let mut bytes = vec![0; self.symbols];
        File::open(&self.text)?.read_exact(&mut bytes)?;
        Ok(bytes)
    }

    /// Reads the text anew, so that no spare copy counts as the method's memory.
    fn text(&self) -> Result<Text, Failure> {
        Ok(Text::from_bytes(&self.bytes()?)?)
    }

    fn steps(&self) -> Result<Vec<Step>, Failure> {
        read_trace(BufReader::new(File::open(&self.trace)?)).map(|line| Ok(line?.1)).collect()
    }
}

fn choose(job: &Job, mut selector: Selector, count: usize) -> Result<Record, Failure> {
    let mut recoder = Recoder::new(job.text()?, Engine::Auto);
    let mut trace = BufWriter::new(AtomicWriteFile::open(&job.trace)?);
    for _ in 0..count {
        let Some(step) = selector.choose(&recoder) else { break };
        recoder.replace(&step)?;
        write_step(&mut trace, &step)?;
    }
    trace.into_inner().map_err(|error| error.into_error())?.commit()?;
    Ok(Record::default())
}

fn build(text: &Text, builder: &dyn Builder) -> Result<Record, Failure> {
    let (built, mut record) = repeat(|| {
        let mut watch = Stopwatch::default();
        Ok((watch.time(|| builder.build(text)), watch.into()))
    })?;
    let esa = match built {
        Err(BuildError::Unsupported { reason, .. }) => return Ok(not_applicable(reason)),
        built => built?,
    };
    verify(&esa, text)?;
    record.alphabet = Some(text.alphabet().len() as u64);
    record.mean_lcp = Some(esa.mean_lcp());
    Ok(record)
}

fn update(job: &Job, steps: &[Step], engine: Engine) -> Result<Record, Failure> {
    let (recoder, record) = repeat(|| {
        let (mut recoder, mut watch) = (Recoder::new(job.text()?, engine), Stopwatch::default());
        watch.time(|| steps.iter().try_for_each(|step| recoder.replace(step).map(drop)))?;
        Ok((recoder, watch.into()))
    })?;
    verify_recoding(job, steps, &recoder, record)
}

/// All that a user waits for but reading the text: the first build, the choices and the updates.
fn choose_and_update(
    job: &Job,
    steps: &[Step],
    selector: &Selector,
    count: usize,
) -> Result<Record, Failure> {
    let ((recoder, [whole, choosing]), mut record) = repeat(|| {
        let (text, mut selector) = (job.text()?, selector.clone());
        let [mut whole, mut choosing] = [Stopwatch::default(); 2];
        let recoder = whole.time(|| -> Result<Recoder, Failure> {
            let mut recoder = Recoder::new(text, Engine::Auto);
            for _ in 0..count {
                let Some(step) = choosing.time(|| selector.choose(&recoder)) else { break };
                recoder.replace(&step)?;
            }
            Ok(recoder)
        })?;
        Ok(((recoder, [whole, choosing]), whole.into()))
    })?;
    record.select_seconds = part_of(&record, choosing.cpu_seconds(), whole.cpu_seconds());
    verify_recoding(job, steps, &recoder, record)
}

/// Checks that `recoder` holds what `steps` give, and adds their counts to `record`.
fn verify_recoding(
    job: &Job,
    steps: &[Step],
    recoder: &Recoder,
    mut record: Record,
) -> Result<Record, Failure> {
    // The text to check against is made without the engine.
    let mut text = job.text()?;
    steps.iter().try_for_each(|step| text.replace(step).map(drop))?;
    if recoder.text() != text {
        return Err("wrong result: the engine's text is not the one that the steps give".into());
    }
    verify(&recoder.esa(), &text)?;
    record.steps = Some(steps.len() as u64);
    record.timed_steps = record.steps;
    record.rebuilds = Some(recoder.rebuilds() as u64);
    record.symbols_left = Some(text.len() as u64);
    Ok(record)
}

fn verify(esa: &Esa, text: &Text) -> Result<(), Failure> {
    Ok(esa.verify(text).map_err(|error| format!("wrong result: {error}"))?)
}

fn not_applicable(reason: String) -> Record {
    unmeasured(Status::NotApplicable, reason)
}

/// The record of a cell that has no figures.
pub(crate) fn unmeasured(status: Status, reason: String) -> Record {
    let mut record = Record::default();
    (record.status, record.reason) = (status, reason);
    record
}

#[derive(Clone, Copy, Default)]
struct Seconds {
    cpu: f64,
    wall: f64,
}

impl Seconds {
    fn put_in(self, record: &mut Record) {
        record.cpu_seconds = Some(to_nanoseconds(self.cpu));
        record.wall_seconds = Some(to_nanoseconds(self.wall));
    }
}

impl From<Stopwatch> for Seconds {
    fn from(watch: Stopwatch) -> Self {
        Self { cpu: watch.cpu_seconds(), wall: watch.wall_seconds() }
    }
}

/// The share of `record`'s time, which is a median, that `part` had of the last run's `whole`.
fn part_of(record: &Record, part: f64, whole: f64) -> Option<f64> {
    Some(to_nanoseconds(part / whole.max(f64::MIN_POSITIVE) * record.cpu_seconds?))
}

fn to_nanoseconds(seconds: f64) -> f64 {
    (seconds * 1e9).round() / 1e9
}

/// The record of `timed` steps that took `seconds`, and stand for `steps`.
fn timed_record(seconds: Seconds, timed: usize, steps: usize) -> Record {
    let (mut record, scale) = (Record::default(), steps as f64 / timed as f64);
    Seconds { cpu: seconds.cpu * scale, wall: seconds.wall * scale }.put_in(&mut record);
    (record.steps, record.timed_steps) = (Some(steps as u64), Some(timed as u64));
    (record.estimated, record.repeats) = (timed < steps, Some(1));
    record.peak_bytes = machine::peak_bytes().or_else(machine::resident_bytes);
    record
}

/// Runs `attempt` once or more. Returns its last result, and a record with the median time and
/// the first run's peak memory.
fn repeat<T>(
    mut attempt: impl FnMut() -> Result<(T, Seconds), Failure>,
) -> Result<(T, Record), Failure> {
    let started = Instant::now();
    let (mut result, first) = attempt()?;
    let mut record = Record::default();
    record.peak_bytes = machine::peak_bytes().or_else(machine::resident_bytes);

    let mut times = vec![first];
    let allowed = if first.cpu < TINY_SECONDS { TINY_REPEAT_SECONDS } else { REPEAT_SECONDS };
    let wants_more = |times: &[Seconds]| {
        let (spent, timed) =
            (started.elapsed().as_secs_f64(), times.iter().map(|time| time.cpu).sum::<f64>());
        (times.len() < MOST_REPEATS && spent < allowed)
            || (times.len() < FEWEST_REPEATS && timed < ENOUGH_SECONDS && spent < MOST_SECONDS)
    };
    while wants_more(&times) {
        drop(result);
        let seconds;
        (result, seconds) = attempt()?;
        times.push(seconds);
    }
    times.sort_by(|a, b| a.cpu.total_cmp(&b.cpu));
    times[times.len() / 2].put_in(&mut record);
    record.repeats = Some(times.len() as u64);
    record.cpu_seconds_min = Some(to_nanoseconds(times[0].cpu));
    record.cpu_seconds_max = Some(to_nanoseconds(times[times.len() - 1].cpu));
    Ok((result, record))
}

#[cfg(test)]
mod tests {
    use suffixlab_builders::Libsais;
    use suffixlab_esa::Position;

    use super::*;

    /// Swaps two rows.
    struct Faulty;

    impl Builder for Faulty {
        fn name(&self) -> &'static str {
            "faulty"
        }

        fn sort(
            &self,
            text: &Text,
            sa: &mut Vec<u32>,
            scratch: &mut Vec<u32>,
        ) -> Result<(), BuildError> {
            Libsais.sort(text, sa, scratch).map(|()| sa.swap(1, 2))
        }
    }

    #[test]
    fn a_wrong_result_is_a_failure_and_not_a_figure() {
        let file = tempfile::NamedTempFile::new().unwrap();
        std::fs::write(&file, b"GAAGAAGC").unwrap();
        let task = Task::Build { builder: String::new() };
        let job = Job { text: file.path().into(), symbols: 8, trace: "".into(), task };
        let steps = [Step::new(2, [0, 3].map(Position)).unwrap()];

        assert_eq!(build(&job.text().unwrap(), &Libsais).unwrap().mean_lcp, Some(11.0 / 8.0));
        assert_eq!(rebuild::measure(&job, &steps, &Libsais, None).unwrap().symbols_left, Some(6));
        for outcome in
            [build(&job.text().unwrap(), &Faulty), rebuild::measure(&job, &steps, &Faulty, None)]
        {
            assert!(outcome.unwrap_err().to_string().starts_with("wrong result"));
        }
    }
}
