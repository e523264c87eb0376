//! Reasons to doubt a time that a runner has reported. They are notes, and change no status.

use suffixlab_records::Record;

use crate::methods::is_outside;
use crate::records::{Group, group_by};

/// No step or query takes less: it is a few cycles of the fastest processor.
const SECONDS_A_STEP: f64 = 1e-9;

/// No build takes less, because it would read its text at more than 100 GB a second.
const SECONDS_A_SYMBOL: f64 = 1e-11;

/// Reading the clock takes longer than this.
const SHORTEST: f64 = 1e-8;

/// The workloads whose timed part must read the whole text.
const BUILDS: [&str; 4] = ["esa", "grammar", "tree-build", "index-genome"];

/// The workloads that ask for a current index after each step, and check only the last.
const UNENFORCED: [&str; 3] = ["recode", "bwt-edits", "tree-updates"];

fn is_impossible(record: &Record) -> bool {
    let is_build = BUILDS.contains(&&*record.workload) || record.operation == "build";
    let reading = if is_build { SECONDS_A_SYMBOL * record.symbols as f64 } else { 0.0 };
    let least = SHORTEST + reading + SECONDS_A_STEP * record.steps.unwrap_or(0) as f64;
    record.cpu_seconds.is_some_and(|seconds| seconds < least)
}

/// A warning for each method that has reported a time too short for its job.
pub(crate) fn impossible_times<'a>(records: impl IntoIterator<Item = &'a Record>) -> Vec<String> {
    let warning = |cells: &Group| {
        let first = cells.first();
        format!(
            "A time of {} cannot be true on {}: it reports as little as {:e} s, which is too short \
             for any processor to do the job. Do not trust its figures there.",
            first.method,
            cells.list(|record| &record.input),
            cells.iter().filter_map(|record| record.cpu_seconds).fold(f64::INFINITY, f64::min)
        )
    };
    let doubted = records.into_iter().filter(|record| is_impossible(record));
    group_by(doubted, |record| &record.method).iter().map(warning).collect()
}

/// A note on the outside runners that nothing has made keep their index current.
pub(crate) fn unenforced(records: &[Record]) -> Option<String> {
    let is_trusted = |record: &&Record| {
        is_outside(record)
            && record.cpu_seconds.is_some()
            && UNENFORCED.contains(&&*record.workload)
    };
    let runners = group_by(records.iter().filter(is_trusted), |_| ()).pop()?;
    Some(format!(
        "An index must be ready for searches after every step. For {}, that is taken on trust, \
         because this experiment checks only the final answer. The experiment lock-step enforces it.",
        runners.list(|record| &record.method)
    ))
}
