//! Slurm's `sbatch`: the options that a user passes on to it, and running it.

use std::num::NonZeroU32;
use std::process::{Command, Stdio};

use anyhow::{Context, Result, ensure};
use suffixlab_system::WrongUsage;

/// The variables by which `sbatch` would make the merge job an array, or wait before it is submitted.
pub const UNWANTED_VARIABLES: [&str; 2] = ["SBATCH_ARRAY_INX", "SBATCH_WAIT"];

/// The options that cannot simply go to both jobs, each with its letter.
const SPECIAL: [(&str, Option<char>); 8] = [
    ("array", Some('a')),
    ("quiet", Some('Q')),
    ("wait", Some('W')),
    ("help", Some('h')),
    ("version", Some('V')),
    ("usage", None),
    ("test-only", None),
    ("wrap", None),
];

/// The other letters that take no value, so that more letters can follow them in one word.
const SWITCHES: [char; 4] = ['H', 'O', 's', 'v'];

/// The user's options, sorted by the job that gets them.
#[derive(Debug, Default, PartialEq)]
pub struct Options {
    pub for_both: Vec<String>,
    /// The most shards that may run at once.
    pub array_limit: Option<NonZeroU32>,
    /// Whether to wait for the merge job, which ends last.
    pub waits: bool,
}

impl Options {
    /// Sorts the `words` for an array of `shards`.
    pub fn parse(words: &[String], shards: NonZeroU32) -> Result<Self, WrongUsage> {
        let (mut options, mut words) = (Self::default(), words.iter());
        while let Some(word) = words.next() {
            let refuse = |why: &str| Err(WrongUsage(format!("cannot pass on `{word}`: {why}")));
            let Some(Special { name, value, has_company }) = Special::find(word) else {
                options.for_both.push(word.clone());
                continue;
            };
            match name {
                _ if has_company => return refuse("give each of its options as a word of its own"),
                "array" => {
                    let value = value.or_else(|| words.next().map(String::as_str));
                    options.array_limit = value.and_then(|value| array_limit(value, shards));
                    if options.array_limit.is_none() {
                        return refuse(
                            "`--shards` sets the array; `--array=%N` runs at most N shards at once",
                        );
                    }
                }
                // It would hide the job's number, which is all that `--parsable` prints.
                "quiet" => {}
                "wait" => options.waits = true,
                "wrap" => return refuse("`submit` gives sbatch the commands to run"),
                _ => return refuse("sbatch would submit no job; `--dry-run` shows the commands"),
            }
        }
        Ok(options)
    }
}

/// The N of `%N`, or of `1-SHARDS%N`.
fn array_limit(value: &str, shards: NonZeroU32) -> Option<NonZeroU32> {
    let (range, limit) = value.split_once('%')?;
    limit.parse().ok().filter(|_| range.is_empty() || range == format!("1-{shards}"))
}

/// One of [`SPECIAL`], as a word has it.
struct Special<'a> {
    name: &'static str,
    value: Option<&'a str>,
    /// Whether the word has other options too, as `-vQ` does.
    has_company: bool,
}

impl<'a> Special<'a> {
    fn find(word: &'a str) -> Option<Self> {
        if let Some(long) = word.strip_prefix("--") {
            let (start, value) = long.split_once('=').map_or((long, None), |(a, b)| (a, Some(b)));
            // `sbatch` takes the start of an option's name for the whole.
            let (name, _) = SPECIAL.iter().find(|(name, _)| name.starts_with(start))?;
            return (start.len() > 1).then_some(Self { name, value, has_company: false });
        }
        let letters = word.strip_prefix('-')?;
        let mut rest = letters.trim_start_matches(SWITCHES).chars();
        let first = rest.next()?;
        let &(name, _) = SPECIAL.iter().find(|(_, letter)| *letter == Some(first))?;
        let value = Some(rest.as_str()).filter(|value| !value.is_empty());
        let has_company = !letters.starts_with(first) || (value.is_some() && name != "array");
        Some(Self { name, value, has_company })
    }
}

/// A job that Slurm has taken.
pub struct Job {
    pub number: u64,
    /// Its cluster, if the user named some with `--clusters`.
    pub cluster: Option<String>,
}

/// Submits a job. The `arguments` must have `--parsable`.
pub fn submit(arguments: &[String]) -> Result<Job> {
    let mut command = Command::new("sbatch");
    for name in UNWANTED_VARIABLES {
        command.env_remove(name);
    }
    let output = command
        .args(arguments)
        .stderr(Stdio::inherit())
        .output()
        .context("cannot run sbatch; `submit` needs Slurm, and `bench --shard K/N` does not")?;
    // It prints `number` or `number;cluster`, after whatever a site's wrapper has to say.
    let printed = String::from_utf8_lossy(&output.stdout);
    let job = printed.lines().rev().find_map(|line| {
        let mut parts = line.trim().split(';');
        Some(Job { number: parts.next()?.parse().ok()?, cluster: parts.next().map(String::from) })
    });
    match job {
        // With `--wait`, the status is the job's.
        Some(Job { number, .. }) => {
            ensure!(output.status.success(), "job {number} failed ({})", output.status);
        }
        None => ensure!(output.status.success(), "sbatch refused the job ({})", output.status),
    }
    job.with_context(|| format!("sbatch gave no job number, but `{}`", printed.trim()))
}
