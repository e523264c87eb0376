//! `suffixlab bench`.

use std::path::{Path, PathBuf};
use std::process::Command;

use anyhow::{Context, Result};
use suffixlab_corpus::{Entry, Format, Input, Store, read_text};
use suffixlab_harness::{Experiment, Profile, Run};

use super::report;
use crate::args::{FormatArg, catalogue_entry, one_of};
use crate::output::{is_dash, note, print};
use crate::progress::Progress;

#[derive(clap::Args)]
pub struct Args {
    /// The experiments to run [default: all]
    #[arg(value_name = "EXPERIMENT", value_parser = one_of(Experiment::all(), Experiment::name))]
    experiments: Vec<&'static Experiment>,
    /// `quick` is a smoke run; `standard` samples the rebuilds; `paper` runs them all, for hours
    #[arg(long, default_value = "standard", value_parser = one_of(Profile::ALL.iter().copied(), Profile::name))]
    profile: Profile,
    /// Measure this file in place of the catalogue's; may be repeated
    #[arg(long, value_name = "FILE")]
    input: Vec<PathBuf>,
    #[command(flatten)]
    format: FormatArg,
    /// Measure only this catalogue file (see `corpus list`); may be repeated
    #[arg(long, value_name = "NAME", value_parser = catalogue_entry(), hide_possible_values = true)]
    only: Vec<&'static Entry>,
    /// Measure only this method, as the CSV files name it; may be repeated
    #[arg(long, value_name = "NAME")]
    method: Vec<String>,
    #[command(flatten)]
    report: report::Args,
    /// List the experiments, and run nothing
    #[arg(long)]
    list: bool,
}

pub fn run(args: Args, store: Store) -> Result<()> {
    let mut run = Run::new(&args.report.out);
    if !args.experiments.is_empty() {
        run.experiments = args.experiments;
    }
    if args.list {
        return run
            .experiments
            .iter()
            .try_for_each(|e| print(format_args!("{:<18} {}", e.name(), e.description())));
    }
    if cfg!(debug_assertions) {
        note(
            "this is a debug build, so its times mean little; `cargo bench-all` builds for release",
        );
    }
    run.inputs.own = read_inputs(&args.input, args.format.format, &args.only)?;
    run.inputs.entries = args.only;
    (run.profile, run.methods) = (args.profile, args.method);
    (run.commit, run.compiler) =
        (env!("SUFFIXLAB_COMMIT").into(), env!("SUFFIXLAB_COMPILER").into());

    let program = std::env::current_exe().context("cannot find this program, to run cells with")?;
    let worker = || {
        let mut command = Command::new(&program);
        command.arg("cell");
        command
    };
    let names: Vec<&str> = run.experiments.iter().map(|experiment| experiment.name()).collect();
    let mut progress = Progress::new();
    run.execute(store, &worker, &mut |event| progress.show(event))?;
    drop(progress);
    report::draw(&args.report.out, |experiment| names.contains(&experiment))
}

/// Reads the user's files. Each goes by its file name, and by a number too if that is taken.
fn read_inputs(paths: &[PathBuf], format: Format, entries: &[&Entry]) -> Result<Vec<Input>> {
    let mut inputs: Vec<Input> = Vec::new();
    for path in paths {
        let file_name = if is_dash(path) { Path::new("stdin") } else { path }.file_name();
        let base = file_name.unwrap_or_default().to_string_lossy();
        let (mut name, mut copies) = (base.to_string(), 1);
        while inputs.iter().any(|input| input.name == name)
            || entries.iter().any(|entry| entry.name() == name)
        {
            copies += 1;
            name = format!("{base} ({copies})");
        }
        inputs.push(Input::from_user(name, read_text(path, format)?));
    }
    Ok(inputs)
}
