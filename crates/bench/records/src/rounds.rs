//! The rows of single rounds, and the summary row that stands for them.

use std::collections::{BTreeSet, HashMap};
use std::path::{Path, PathBuf};

use crate::{CellKey, Median, Record, RecordsError, Status};

/// A column of times.
type Time = fn(&mut Record) -> &mut Option<f64>;

/// The columns in which a summary has the median of its rounds.
const TIMES: [Time; 7] = [
    |record| &mut record.cpu_seconds,
    |record| &mut record.wall_seconds,
    |record| &mut record.sort_seconds,
    |record| &mut record.merge_seconds,
    |record| &mut record.lcp_seconds,
    |record| &mut record.select_seconds,
    |record| &mut record.worst_step_seconds,
];

/// How far a spreadsheet may have rounded a summary's time, as a share of it.
const ROUNDING: f64 = 0.01;

/// Where the rounds behind the result file `summary` are: under its name, in `samples` beside it.
pub fn samples_path(summary: &Path) -> PathBuf {
    summary.with_file_name("samples").join(summary.file_name().unwrap_or_default())
}

/// What the rounds of one summary row share.
fn row_key(record: &Record) -> (CellKey, String) {
    (record.key().without_seed(), record.operation.clone())
}

/// A summary row for each cell and operation in `samples`, in the order in which they first appear.
pub fn summarize(samples: &[Record]) -> Vec<Record> {
    let mut rounds = Samples::new(samples.to_vec()).0;
    samples.iter().filter_map(|sample| Some(summary(rounds.remove(&row_key(sample))?))).collect()
}

fn summary(mut rounds: Vec<Record>) -> Record {
    let unmeasured = rounds.iter().find(|round| round.status != Status::Ok);
    let mut summary = Record { round: None, ..unmeasured.unwrap_or(&rounds[0]).clone() };
    summary.seed = rounds[0].seed;
    if unmeasured.is_some() {
        return summary;
    }
    for time in TIMES {
        let median = Median::of(rounds.iter_mut().filter_map(|round| *time(round)));
        // Halving may add digits that no clock gave.
        *time(&mut summary) = median.map(|median| (median.value * 1e10).round() / 1e10);
    }
    let times = || rounds.iter().filter_map(|round| round.cpu_seconds);
    let interval = Median::of(times()).and_then(|median| median.interval);
    let peaks = rounds.iter().filter_map(|round| Some(round.peak_bytes? as f64));
    let seeds = BTreeSet::from_iter(rounds.iter().filter_map(|round| round.seed)).len() as u64;
    Record {
        cpu_seconds_min: times().reduce(f64::min),
        cpu_seconds_max: times().reduce(f64::max),
        cpu_seconds_low: interval.map(|[low, _]| low),
        cpu_seconds_high: interval.map(|[_, high]| high),
        peak_bytes: Median::of(peaks).map(|median| median.value as u64),
        estimated: rounds.iter().any(|round| round.estimated),
        repeats: Some(rounds.len() as u64),
        seeds: (seeds > 0).then_some(seeds),
        ..summary
    }
}

/// The rows of single rounds, by the summary row that stands for them.
#[derive(Clone, Debug, Default)]
pub struct Samples(HashMap<(CellKey, String), Vec<Record>>);

impl Samples {
    /// Groups the rows of single rounds.
    pub fn new(samples: Vec<Record>) -> Self {
        let mut rows = Self::default();
        samples.into_iter().for_each(|row| rows.0.entry(row_key(&row)).or_default().push(row));
        rows
    }

    /// Reads the rounds behind the result files `summaries`. A file need not have any.
    pub fn read(
        summaries: impl IntoIterator<Item = impl AsRef<Path>>,
    ) -> Result<Self, RecordsError> {
        let mut samples = Vec::new();
        for path in summaries.into_iter().map(|summary| samples_path(summary.as_ref())) {
            if path.exists() {
                samples.extend(crate::read(&path)?);
            }
        }
        Ok(Self::new(samples))
    }

    /// The rounds that `summary` stands for.
    ///
    /// There are none unless they give its time, on its build and machine. So the samples of
    /// another run, or those beside a file that was edited, are never taken for its own.
    pub fn of(&self, summary: &Record) -> &[Record] {
        let is_behind = |rounds: &&Vec<Record>| {
            let made = self::summary(rounds.to_vec());
            let has_time = match (made.cpu_seconds, summary.cpu_seconds) {
                (Some(made), Some(given)) => (made - given).abs() <= ROUNDING * made,
                (made, given) => made == given,
            };
            let [made, given] =
                [&made, summary].map(|r| (r.status, r.repeats, &r.commit, &r.cpu, &r.machine));
            has_time && made == given
        };
        self.0.get(&row_key(summary)).filter(is_behind).map_or(&[], Vec::as_slice)
    }
}
