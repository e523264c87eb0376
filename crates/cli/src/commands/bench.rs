//! `suffixlab bench`.

use std::ffi::OsString;
use std::num::NonZeroU32;
use std::path::{Path, PathBuf};
use std::process::Command;

use anyhow::{Context, Result};
use suffixlab_corpus::{Entry, Input, Reading, Store};
use suffixlab_esa::MAX_LEN;
use suffixlab_harness::{Event, Experiment, HarnessError, Inputs, Profile, Run, RunnerFile, Shard};
use suffixlab_recode::Strategy;
use suffixlab_system::{Limit, check_stdin, is_dash};

use super::report;
use crate::args::{FormatArg, catalogue_entry, one_of};
use crate::output::{note, print};
use crate::progress::{Progress, with_download_bars};

#[derive(clap::Args)]
pub struct Args {
    #[command(flatten)]
    selection: Selection,
    /// Measure only shard (part) K of N, and write it to DIR/shards/K-of-N; `merge` joins the
    /// shards
    #[arg(long, value_name = "K/N")]
    shard: Option<Shard>,
    /// List the experiments, and run nothing
    #[arg(long)]
    list: bool,
}

/// What to measure and where to write it, for `submit` too.
#[derive(clap::Args)]
pub struct Selection {
    /// The experiments to run; `galle`, `salson`, `sunita`, `russo` and `genomes` each stand for
    /// several [default: all]
    #[arg(value_name = "EXPERIMENT", value_parser = one_of(subjects_and_experiments(), |name| name))]
    experiments: Vec<&'static str>,
    /// How thorough to be: `quick` only shows that everything works; `standard` times a sample of
    /// the rebuilds; `paper` times every rebuild, and takes days
    #[arg(long, default_value = "standard", value_parser = one_of(Profile::ALL.iter().copied(), Profile::name))]
    profile: Profile,
    /// Measure your own file, in place of the catalogue's texts; may be repeated
    #[arg(long, value_name = "FILE")]
    pub input: Vec<PathBuf>,
    #[command(flatten)]
    format: FormatArg,
    /// In `variant-speedup`, apply this VCF file in place of random variants, to each --input that
    /// has the records it names; may be repeated
    #[arg(long, value_name = "VCF", requires = "input")]
    pub variants: Vec<PathBuf>,
    /// Measure only this catalogue file (see `corpus list`); may be repeated
    #[arg(long, value_name = "NAME", value_parser = catalogue_entry(), hide_possible_values = true)]
    only: Vec<&'static Entry>,
    /// Measure only this method, as named in the results' `method` column; may be repeated
    #[arg(long, value_name = "NAME")]
    method: Vec<String>,
    /// Choose repeats only by this strategy, in the experiments that have strategies; may be repeated
    #[arg(long, value_name = "S", value_parser = one_of(Strategy::ALL.iter().copied(), Strategy::name))]
    strategy: Vec<Strategy>,
    /// Measure the program that this TOML file describes, beside our methods; may be repeated
    #[arg(long, value_name = "FILE")]
    pub runner: Vec<PathBuf>,
    /// Time each method this many times on each job; a 95% interval needs 6 rounds [default: the
    /// profile's]
    #[arg(long, value_name = "N")]
    rounds: Option<NonZeroU32>,
    /// Give the rounds the random seeds 1 to N in turn [default: a new seed for each round]
    #[arg(long, value_name = "N")]
    seeds: Option<NonZeroU32>,
    /// Take at most this many steps in a recoding [default: the paper's 500 or 250]
    #[arg(long, value_name = "N")]
    steps: Option<NonZeroU32>,
    #[command(flatten)]
    pub report: report::Folder,
}

/// The names that choose experiments.
fn subjects_and_experiments() -> Vec<&'static str> {
    let mut names = Vec::from_iter(Experiment::all().iter().map(Experiment::subject));
    names.dedup();
    names.extend(Experiment::all().iter().map(Experiment::name));
    names
}

impl Selection {
    fn experiments(&self) -> Vec<&'static Experiment> {
        let called = |&name: &&'static str| {
            Experiment::all().iter().filter(move |e| [e.name(), e.subject()].contains(&name))
        };
        match self.experiments.as_slice() {
            [] => Experiment::all().iter().collect(),
            names => names.iter().flat_map(called).collect(),
        }
    }

    /// The run, with the user's files read.
    pub fn to_run(&self) -> Result<Run> {
        let mut run = Run::new(&self.report.out);
        (run.experiments, run.profile) = (self.experiments(), self.profile);
        (run.methods, run.inputs.entries) = (self.method.clone(), self.only.clone());
        (run.commit, run.compiler) =
            (env!("SUFFIXLAB_COMMIT").into(), env!("SUFFIXLAB_COMPILER").into());
        run.strategies = self.strategy.clone();
        run.c_compiler = env!("SUFFIXLAB_C_COMPILER").into();
        (run.rounds, run.seeds, run.steps) = (self.rounds, self.seeds, self.steps);
        run.runners =
            self.runner.iter().map(|path| RunnerFile::read(path)).collect::<Result<_, _>>()?;
        run.check_methods()?;
        if cfg!(debug_assertions) {
            note(
                "this is a debug build, so its times mean little; `cargo bench-all` builds for release",
            );
        } else if !run.c_compiler.contains("NDEBUG") {
            note(
                "`cdivsufsort` was built with its assertions on; build with CFLAGS=-DNDEBUG to time it fairly",
            );
        }
        check_stdin(self.input.iter().chain(&self.variants))?;
        read_inputs(&self.input, &self.format, &mut run.inputs)?;
        run.inputs.variants = self.variants.clone();
        let corpora = std::env::var_os("SUFFIXLAB_CORPORA").filter(|folder| !folder.is_empty());
        run.inputs.strain_variants = corpora.map(|folder| Path::new(&folder).join("strains"));
        Ok(run)
    }

    /// The arguments that give `bench` this selection.
    pub fn to_arguments(&self) -> Vec<OsString> {
        // Every field is named, so that a new option cannot be left out.
        let Self {
            experiments,
            profile,
            input,
            format,
            variants,
            only,
            method,
            strategy,
            runner,
            rounds,
            seeds,
            steps,
            report,
        } = self;
        let format = format!("{:?}", format.format).to_lowercase();
        let mut words = Vec::from_iter(experiments.iter().map(OsString::from));
        words.extend([option("profile", profile.name()), option("format", format)]);
        words.extend(input.iter().map(|path| option("input", path)));
        words.extend(variants.iter().map(|path| option("variants", path)));
        words.extend(only.iter().map(|entry| option("only", entry.name())));
        words.extend(method.iter().map(|name| option("method", name)));
        words.extend(strategy.iter().map(|strategy| option("strategy", strategy.name())));
        words.extend(runner.iter().map(|path| option("runner", path)));
        for (name, count) in [("rounds", rounds), ("seeds", seeds), ("steps", steps)] {
            words.extend(count.map(|count| option(name, count.to_string())));
        }
        words.push(option("out", &report.out));
        words
    }
}

/// `--name=value`: as one word, a value that starts with a dash is not taken for an option.
pub fn option(name: &str, value: impl Into<OsString>) -> OsString {
    OsString::from_iter([format!("--{name}=").into(), value.into()])
}

pub fn run(Args { selection, shard, list }: Args, store: Store) -> Result<()> {
    let (experiments, out) = (selection.experiments(), &selection.report.out);
    if list {
        return experiments
            .iter()
            .try_for_each(|e| print(format_args!("{:<18} {}", e.name(), e.description())));
    }
    let mut run = selection.to_run()?;
    run.shard = shard;

    let program = std::env::current_exe()
        .context("cannot find this program's own file, which it starts for each measurement")?;
    let worker = || {
        let mut command = Command::new(&program);
        command.arg("cell");
        command
    };
    let (mut progress, store) = (Progress::new(), with_download_bars(store));
    let ended = run.execute_and_hold(store, &worker, &mut |event| match event {
        // If the tables cannot be drawn, the run goes on, and the last attempt says why.
        Event::Finished { experiment, .. } if report::write(out).is_ok() => {
            let page = out.join("results").join(format!("{experiment}.md"));
            progress.show(Event::Note(format!("{experiment} is finished: see {}", page.display())));
        }
        event => progress.show(event),
    });
    drop(progress);
    // A run with a wrong or failed cell has measured the others, which are reported all the same.
    if matches!(ended, Ok(_) | Err(HarnessError::Cell { .. })) {
        match shard {
            None => {
                report::draw(out, |name| experiments.iter().any(|e| e.name() == name)).map(drop)?
            }
            Some(shard) => note(format_args!(
                "shard {shard} is in {}; `suffixlab merge` joins all the shards",
                shard.folder(out).display()
            )),
        }
    }
    Ok(ended.map(drop)?)
}

/// Reads the user's files. The tables call each by its file name, with a number added if two files
/// have that name.
fn read_inputs(paths: &[PathBuf], format: &FormatArg, inputs: &mut Inputs) -> Result<()> {
    for path in paths {
        let file_name = if is_dash(path) { Path::new("stdin") } else { path }.file_name();
        let base = file_name.unwrap_or_default().to_string_lossy();
        let (mut name, mut copies) = (base.to_string(), 1);
        while inputs.own.iter().any(|input| input.name == name)
            || inputs.entries.iter().any(|entry| entry.name() == name)
        {
            copies += 1;
            name = format!("{base} ({copies})");
        }
        // Some experiments take only a prefix, and each cell is checked for its own needs.
        let limit = Limit::new("a text to measure", MAX_LEN, 1.0);
        let Reading { bytes, layout, .. } = format.reading(path, &limit)?;
        inputs.layouts.extend(layout.map(|layout| (name.clone(), layout)));
        inputs.own.push(Input::from_user(name, bytes));
    }
    Ok(())
}
