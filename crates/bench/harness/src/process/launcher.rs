//! The launcher: a small process that starts a runner for the run, and reports its time and memory.

use std::ffi::OsString;
use std::fs::File;
use std::io::{self, ErrorKind};
use std::process::{self, Command, ExitStatus};
use std::thread;
use std::time::{Duration, Instant};

use serde::{Deserialize, Serialize};
use wait_timeout::ChildExt;

use super::Program;

/// A program to run, and the files of its standard input, output and error.
#[derive(Serialize, Deserialize)]
pub(super) struct Launch {
    pub program: Program,
    pub streams: [OsString; 3],
}

/// How a program ended.
#[derive(Serialize, Deserialize)]
pub(super) enum Ending {
    Succeeded {
        cpu_seconds: f64,
        wall_seconds: f64,
        peak_bytes: Option<u64>,
    },
    /// There is no such program.
    Missing,
    /// By SIGKILL.
    Killed,
    /// In any other way, as this says.
    Failed(String),
}

impl Ending {
    /// The ending of a process that did not succeed.
    pub fn of(status: ExitStatus) -> Self {
        #[cfg(unix)]
        if std::os::unix::process::ExitStatusExt::signal(&status) == Some(nix::libc::SIGKILL) {
            return Self::Killed;
        }
        Self::Failed(format!("it ended with {status}"))
    }
}

impl Launch {
    pub fn run(self) -> io::Result<Ending> {
        let Self { program, streams: [stdin, stdout, stderr] } = self;
        let mut command = Command::new(&program.path);
        command.args(program.arguments).stdin(File::open(stdin)?);
        command.stdout(File::create(stdout)?).stderr(File::create(stderr)?);
        if let Some(folder) = program.folder {
            command.current_dir(folder);
        }
        let started = Instant::now();
        let mut child = match command.spawn() {
            Err(error) if error.kind() == ErrorKind::NotFound => return Ok(Ending::Missing),
            Err(error) => {
                let path = program.path.display();
                return Ok(Ending::Failed(format!("cannot start `{path}`: {error}")));
            }
            Ok(child) => child,
        };
        // The run keeps our standard input open. If that closes, the run has gone, and the runner
        // must end.
        let listener = thread::spawn(|| {
            io::copy(&mut io::stdin(), &mut io::sink()).ok();
            end_group(process::id());
        });
        let status = loop {
            match child.wait_timeout(Duration::from_secs(1))? {
                Some(status) => break status,
                // A system without process groups gets here.
                None if listener.is_finished() => child.kill()?,
                None => {}
            }
        };
        let wall_seconds = started.elapsed().as_secs_f64();
        let (cpu_seconds, peak_bytes) = usage_of_children(wall_seconds)?;
        Ok(if status.success() {
            Ending::Succeeded { cpu_seconds, wall_seconds, peak_bytes }
        } else {
            Ending::of(status)
        })
    }
}

/// Kills the process group that the launcher `leader` leads, if any of it is left.
#[cfg(unix)]
pub(super) fn end_group(leader: u32) {
    use nix::sys::signal::{Signal, killpg};
    killpg(nix::unistd::Pid::from_raw(leader as i32), Signal::SIGKILL).ok();
}

#[cfg(not(unix))]
pub(super) fn end_group(_: u32) {}

/// The CPU seconds of all the processes that this one has waited for, and the peak memory of the
/// largest.
#[cfg(unix)]
fn usage_of_children(_: f64) -> io::Result<(f64, Option<u64>)> {
    use nix::sys::resource::{UsageWho, getrusage};
    use nix::sys::time::TimeValLike;
    let usage = getrusage(UsageWho::RUSAGE_CHILDREN)?;
    let microseconds = (usage.user_time() + usage.system_time()).num_microseconds();
    let unit = if cfg!(target_vendor = "apple") { 1 } else { 1024 };
    Ok((microseconds as f64 / 1e6, Some(usage.max_rss() as u64 * unit)))
}

/// This system does not report usage, so this returns an upper bound: the elapsed time on every
/// core.
#[cfg(not(unix))]
fn usage_of_children(wall_seconds: f64) -> io::Result<(f64, Option<u64>)> {
    Ok((wall_seconds * thread::available_parallelism()?.get() as f64, None))
}
