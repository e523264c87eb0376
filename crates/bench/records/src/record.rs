//! One row of a result file.

use serde::{Deserialize, Serialize};

/// The version in the `format` column of every row that this release writes.
///
/// A column that may be empty can be added without a new version: readers pass over columns that
/// they do not know, and take a missing one as empty.
pub const FORMAT: u32 = 1;

/// How a cell ended.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Serialize, Deserialize)]
#[serde(rename_all = "kebab-case")]
#[non_exhaustive]
pub enum Status {
    /// It was measured, and its result verified.
    #[default]
    Ok,
    /// It passed its time limit.
    Timeout,
    /// It ran out of memory.
    OutOfMemory,
    /// The method cannot take the input.
    NotApplicable,
    /// Its answer did not pass the check.
    Wrong,
    /// Its program crashed, or broke the protocol.
    Failed,
}

impl Status {
    /// Whether this is a fault of the method, for which a run ends with exit status 1.
    pub fn is_fault(self) -> bool {
        matches!(self, Self::Wrong | Self::Failed)
    }
}

#[derive(Clone, Copy, Debug, PartialEq, Serialize, Deserialize)]
pub(crate) struct Version(u32);

impl Default for Version {
    fn default() -> Self {
        Self(FORMAT)
    }
}

/// One cell, or one operation of it: a method on one job of an experiment.
///
/// A *summary* row has the median times of all the cell's rounds, and the counts of its first. A
/// *sample* is the row of one round. A field that does not apply is empty.
#[derive(Clone, Debug, Default, PartialEq, Serialize, Deserialize)]
#[non_exhaustive]
pub struct Record {
    pub(crate) format: Version,
    /// The experiment's name.
    pub experiment: String,
    /// The input's name.
    pub input: String,
    /// `published`, `stand-in`, `generated` or `user`.
    pub origin: String,
    /// The length of the text measured: the input, or a prefix of it.
    pub symbols: u64,
    /// The strategy that chose the steps, or the kind of edit that they are.
    pub strategy: String,
    /// The seed of the strategy or the edits. A summary has that of its first round.
    pub seed: Option<u64>,
    /// An engine, a policy, a builder, or `rebuild-` and a builder.
    pub method: String,
    /// How the cell ended.
    pub status: Status,
    /// Why, unless it was measured.
    pub reason: String,
    /// User plus system time.
    pub cpu_seconds: Option<f64>,
    /// Elapsed time.
    pub wall_seconds: Option<f64>,
    /// The process's peak resident size.
    pub peak_bytes: Option<u64>,
    /// Whether the figures come from a sample of the steps.
    pub estimated: bool,
    /// The steps that the times stand for.
    pub steps: Option<u64>,
    /// The steps that were run and timed.
    pub timed_steps: Option<u64>,
    /// The steps in which an engine rebuilt its index.
    pub rebuilds: Option<u64>,
    /// The text's length after the last step.
    pub symbols_left: Option<u64>,
    /// The runs that the times are the median of: rounds in a summary, and runs within the
    /// process in a sample.
    pub repeats: Option<u64>,
    /// The number of distinct symbols.
    pub alphabet: Option<u64>,
    /// The sum of the LCP values over the text's length.
    pub mean_lcp: Option<f64>,
    /// The checksum of the whole input.
    pub input_sha256: String,
    /// `quick`, `standard` or `paper`.
    pub profile: String,
    /// The commit that was built.
    pub commit: String,
    /// The compiler that built it.
    pub compiler: String,
    /// The processor's model.
    pub cpu: String,
    /// The operating system, cores and memory.
    pub machine: String,
    /// The size that the cell was given: the letters of each edit, piece or addition, or a fixed δ.
    #[serde(default)]
    pub block: Option<u64>,
    /// The rows that all the edits or steps moved.
    #[serde(default)]
    pub reordered: Option<u64>,
    /// What the index holds from the allocator after the last step.
    #[serde(default)]
    pub index_bytes: Option<u64>,
    /// The text's Lyndon factors.
    #[serde(default)]
    pub factors: Option<u64>,
    /// The length of the longest.
    #[serde(default)]
    pub largest_factor: Option<u64>,
    /// The merges of a builder that sorts in parts.
    #[serde(default)]
    pub merges: Option<u64>,
    /// The part of `cpu_seconds` that it spent sorting.
    #[serde(default)]
    pub sort_seconds: Option<f64>,
    /// The part that it spent merging.
    #[serde(default)]
    pub merge_seconds: Option<f64>,
    /// The part that it spent on LCP values.
    #[serde(default)]
    pub lcp_seconds: Option<f64>,
    /// The suffixes that adding text had to sort.
    #[serde(default)]
    pub sorted: Option<u64>,
    /// What was timed, in a cell that has a result for each of several things.
    #[serde(default)]
    pub operation: String,
    /// A suffix tree's δ.
    #[serde(default)]
    pub delta: Option<u64>,
    /// The nodes that it stores.
    #[serde(default)]
    pub sampled_nodes: Option<u64>,
    /// The part of `cpu_seconds` that went into choosing repeats.
    #[serde(default)]
    pub select_seconds: Option<f64>,
    /// A grammar's rules, without the start rule.
    #[serde(default)]
    pub rules: Option<u64>,
    /// The sum of (length + 1) over its rules, the start rule included.
    #[serde(default)]
    pub grammar_size: Option<u64>,
    /// The `cpu_seconds` of the fastest repeat.
    #[serde(default)]
    pub cpu_seconds_min: Option<f64>,
    /// The `cpu_seconds` of the slowest repeat.
    #[serde(default)]
    pub cpu_seconds_max: Option<f64>,
    /// The lower end of the 95% interval of `cpu_seconds`, from six rounds up.
    #[serde(default)]
    pub cpu_seconds_low: Option<f64>,
    /// Its upper end.
    #[serde(default)]
    pub cpu_seconds_high: Option<f64>,
    /// Which round a sample is of, from 1. A summary has none.
    #[serde(default)]
    pub round: Option<u64>,
    /// The number of different seeds in a summary's rounds.
    #[serde(default)]
    pub seeds: Option<u64>,
    /// The kind of job, as a runner file names it.
    #[serde(default)]
    pub workload: String,
    /// The threads that the method says it uses.
    #[serde(default)]
    pub threads: Option<u64>,
    /// The rows that the steps walked past to find where the moved ones belong.
    #[serde(default)]
    pub walked: Option<u64>,
    /// The CPU time of the slowest single edit.
    #[serde(default)]
    pub worst_step_seconds: Option<f64>,
    /// The text's empirical entropy of order 0, in bits a symbol.
    #[serde(default)]
    pub entropy_0: Option<f64>,
    /// Its empirical entropy of order 3.
    #[serde(default)]
    pub entropy_3: Option<f64>,
    /// The compiler and flags of the C baselines, or an outside runner's account of its own build.
    #[serde(default)]
    pub built_with: String,
    /// The options that changed the jobs from those of the profile, and the checksum of an outside
    /// runner's files.
    #[serde(default)]
    pub settings: String,
    /// The number of hits or matches that a search has.
    #[serde(default)]
    pub hits: Option<u64>,
}
