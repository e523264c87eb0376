//! `suffixlab submit`.

use std::ffi::OsStr;
use std::num::NonZeroU32;
use std::path::{self, Path};
use std::{env, fs};

use anyhow::{Context, Result};
use suffixlab_corpus::Store;
use suffixlab_harness::Shard;
use suffixlab_system::{WrongUsage, is_dash};

use super::bench::{Selection, option};
use crate::output::{note, print};
use crate::progress::{Progress, with_download_bars};
use crate::sbatch::{self, Job, Options, UNWANTED_VARIABLES};

#[derive(clap::Args)]
pub struct Args {
    #[command(flatten)]
    selection: Selection,
    /// The number of shards, and so of jobs in the array
    #[arg(long, value_name = "N")]
    shards: NonZeroU32,
    /// Print the sbatch commands as a shell script; obtain, write and submit nothing
    #[arg(long)]
    dry_run: bool,
    /// Further options for both sbatch commands, such as --time=8:00:00 --mem=8G --exclusive;
    /// --array=%N runs at most N shards at once
    #[arg(last = true, value_name = "SBATCH_OPTION")]
    sbatch: Vec<String>,
}

pub fn run(args: Args, store: Store) -> Result<()> {
    args.check()?;
    let options = Options::parse(&args.sbatch, args.shards)?;
    let run = args.selection.to_run()?;
    let folder = path::absolute(Shard::parent_folder(&args.selection.report.out))?;
    let logs = folder.join("logs");
    let (array, mut merge) = args.jobs(&options, run.most_threads()?, &folder, &logs)?;
    if args.dry_run {
        return print(format_args!(
            "set -e\nunset {}\nmkdir -p {}\narray=$(sbatch {})\n\
             case $array in *\\;*) cluster=${{array#*;}} ;; *) cluster= ;; esac\n\
             sbatch {} ${{cluster:+\"--clusters=$cluster\"}} --dependency=afterany:\"${{array%%;*}}\"",
            UNWANTED_VARIABLES.join(" "),
            quote([logs])?,
            quote(array)?,
            quote(merge)?
        ));
    }

    // Slurm makes no folder for a log, and fails the job without a word.
    fs::create_dir_all(&logs).with_context(|| format!("cannot use {}", logs.display()))?;
    let store = with_download_bars(store);
    let shares = run.prepare(args.shards, store, &mut |event| Progress::new().show(event))?;
    note(format_args!(
        "{} of {} shards have cells; the largest has about {:.0}% of the work",
        shares.len(),
        args.shards,
        100.0 * shares.iter().copied().fold(0.0, f64::max)
    ));
    let Job { number: array, cluster } = sbatch::submit(&array)?;
    if let Some(cluster) = cluster {
        note(format_args!("the jobs go to the cluster {cluster}"));
        // Of several clusters, only this one knows the array's number.
        merge.push(format!("--clusters={cluster}"));
    }
    note(format_args!("the logs will be in {}", logs.display()));
    // Slurm fails a task if any of its processes was killed for memory, though its shard is whole.
    merge.push(format!("--dependency=afterany:{array}"));
    let Job { number: merge, .. } = sbatch::submit(&merge).with_context(|| {
        format!(
            "the shards are job {array}, but their merge did not succeed; run `suffixlab merge`"
        )
    })?;
    print(format_args!("array job {array}\nmerge job {merge}"))
}

impl Args {
    fn check(&self) -> Result<(), WrongUsage> {
        let is_stream = |path: &Path| {
            is_dash(path)
                || path.starts_with("/dev/fd")
                || path == Path::new("/dev/stdin")
                || path.metadata().is_ok_and(|found| !found.is_file() && !found.is_dir())
        };
        let Selection { input, variants, runner, .. } = &self.selection;
        if let Some(path) = input.iter().chain(variants).chain(runner).find(|path| is_stream(path))
        {
            let path = path.display();
            return Err(WrongUsage(format!("a job cannot read the stream `{path}`; give a file")));
        }
        Ok(())
    }

    /// The arguments of sbatch for the array, whose cells have up to `threads` threads, and for the
    /// merge job, but for its cluster and dependency.
    fn jobs(
        &self,
        options: &Options,
        threads: u64,
        folder: &Path,
        logs: &Path,
    ) -> Result<(Vec<String>, Vec<String>)> {
        let count = self.shards;
        let program = quote([env::current_exe().context("cannot find this program")?])?;
        let mut start = format!("cd {} && ", quote([env::current_dir()?])?);
        // A site may pass no environment on to its jobs.
        for name in ["SUFFIXLAB_CACHE", "SUFFIXLAB_CORPORA"] {
            if let Some(value) = env::var_os(name) {
                start += &format!("export {name}={} && ", quote([value])?);
            }
        }
        let job = |name: &str, own: &[String], log: &str, command: String| -> Result<Vec<_>> {
            let ours = [
                "--parsable".into(),
                format!("--job-name=suffixlab-{name}"),
                format!("--output={}", log_pattern(text(logs.as_ref())?, name, log)),
                "--open-mode=append".into(),
                format!("--wrap={start}exec {program} {name} {command}"),
            ];
            // Of two values for one option, sbatch takes the later.
            Ok([&ours[..], own, &options.for_both].concat())
        };
        let selection = quote(self.selection.to_arguments())?;
        let bench = format!("{selection} --no-web --shard \"$SLURM_ARRAY_TASK_ID/{count}\"");
        // The pattern passes over what a run with another number of shards left in the folder.
        let out = option("out", &self.selection.report.out);
        let merge = format!("{}/*-of-{count} --partial {}", quote([folder])?, quote([out])?);
        let limit = options.array_limit.map(|limit| format!("%{limit}")).unwrap_or_default();
        let mut of_array = vec![format!("--array=1-{count}{limit}")];
        of_array.extend((threads > 1).then(|| format!("--cpus-per-task={threads}")));
        let of_merge = Vec::from_iter(options.waits.then(|| "--wait".into()));
        Ok((job("bench", &of_array, "%A-%a", bench)?, job("merge", &of_merge, "%j", merge)?))
    }
}

/// Slurm's file pattern for the log `name-numbers.log` in `folder`.
fn log_pattern(folder: &str, name: &str, numbers: &str) -> String {
    if folder.contains('\\') {
        // A backslash turns every `%` off, so these jobs append to one log.
        format!("{}/{name}.log", folder.replace('\\', "\\\\"))
    } else {
        format!("{}/{name}-{numbers}.log", folder.replace('%', "%%"))
    }
}

fn text(word: &OsStr) -> Result<&str> {
    word.to_str().with_context(|| format!("cannot put {word:?} in a job script: it is not UTF-8"))
}

/// `words`, as a shell reads them back.
fn quote(words: impl IntoIterator<Item = impl AsRef<OsStr>>) -> Result<String> {
    let quoted = |word: &OsStr| Ok(shlex::try_quote(text(word)?)?.into_owned());
    let words: Result<Vec<_>> = words.into_iter().map(|word| quoted(word.as_ref())).collect();
    Ok(words?.join(" "))
}
