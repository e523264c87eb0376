//! Running a whole command as a user does, under a launcher that takes its times and its peak.

use std::ffi::OsString;
use std::path::{Path, PathBuf};
use std::process::Command;
use std::time::Duration;
use std::{env, fs, io};

use crate::process::{self, Finished, Program};
use crate::protocol::{Failure, Operation, Request};

/// Makes a folder for the commands of `job`.
pub(super) fn commands_folder(job: &Request) -> io::Result<PathBuf> {
    let folder = job.output.with_file_name("commands");
    fs::create_dir_all(&folder).map(|()| folder)
}

/// Runs this same program with `arguments` in `folder`.
pub(super) fn suffixlab(arguments: &str, folder: &Path) -> Result<Finished, Failure> {
    run(env::current_exe()?.into(), arguments, folder)
}

/// Runs the program at `path` with `arguments`, which are split at spaces, in `folder`.
pub(super) fn run(path: OsString, arguments: &str, folder: &Path) -> Result<Finished, Failure> {
    let mut launcher = Command::new(env::current_exe()?);
    launcher.args(env::args_os().skip(1));
    let arguments = arguments.split(' ').map(Into::into).collect();
    let program = Program { path, arguments, folder: Some(folder.into()) };
    // The time limit of this process holds for the command too.
    Ok(process::run(launcher, &program, "", folder, Duration::MAX)?.map_err(|why| why.reason)?)
}

/// A command that has `finished`, as the operation with this `name`.
pub(super) fn operation(name: &str, finished: Finished) -> Operation {
    let Finished { cpu_seconds, wall_seconds, peak_bytes, .. } = finished;
    Operation { name: name.into(), cpu_seconds, wall_seconds: Some(wall_seconds), peak_bytes }
}
