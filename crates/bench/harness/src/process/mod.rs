//! Running one runner's process, and what the system says that it took.
//!
//! A runner is not started by the run itself, but by a small *launcher* process. Linux gives a
//! child the peak memory of its parent to start from, and the run is large once it has checked an
//! answer. The launcher also ends the runner, and all that it started, if the run goes away.

#[cfg(unix)]
mod dialogue;
mod launcher;

use std::ffi::OsString;
use std::fs::File;
use std::io::{self, BufRead, Read, Seek, SeekFrom, Write};
use std::path::{Path, PathBuf};
use std::process::{Child, Command, Stdio};
use std::thread;
use std::time::Duration;

use serde::{Deserialize, Serialize};
use suffixlab_records::Status;
use wait_timeout::ChildExt;

#[cfg(unix)]
pub(crate) use self::dialogue::converse;
use self::launcher::{Ending, Launch};
use crate::methods;
use crate::protocol::{Failure, Request, Unmeasured};

/// When a whole batch job is killed, the runner may die first. The run waits this long to see
/// whether it is killed too, before it concludes that the runner ran out of memory.
const KILL_GRACE: Duration = Duration::from_secs(1);

/// The most that is read of what a runner printed, from the end.
const LONGEST_OUTPUT: u64 = 1 << 20;

/// The most characters of a failed runner's standard error that go into a result.
const LONGEST_REASON: usize = 300;

/// What the worker command can be asked for.
#[derive(Deserialize)]
#[serde(untagged, expecting = "a request from `suffixlab bench`")]
enum Message {
    Launch(Launch),
    Request(Request),
}

/// Acts as one of a run's processes: reads what to do from standard input, and replies on standard
/// output. An error should be printed, and end the process with status 1.
pub fn serve_cell() -> Result<(), String> {
    let serve = || -> Result<(), Failure> {
        let mut line = String::new();
        io::stdin().lock().read_line(&mut line)?;
        let reply = match serde_json::from_str(&line)? {
            Message::Launch(launch) => serde_json::to_string(&launch.run()?)?,
            Message::Request(request) => serde_json::to_string(&methods::serve(&request)?)?,
        };
        Ok(writeln!(io::stdout(), "{reply}")?)
    };
    serve().map_err(|error| error.to_string())
}

/// A command line, and the folder in which it starts.
#[derive(Clone, Debug, Serialize, Deserialize)]
pub(crate) struct Program {
    pub path: OsString,
    pub arguments: Vec<OsString>,
    /// The launcher's own, if there is none.
    pub folder: Option<OsString>,
}

impl Program {
    /// A copy of the command line of `command`. A launcher that `command` started passes on its own
    /// folder and environment.
    pub fn of(command: &Command) -> Self {
        let arguments = command.get_args().map(Into::into).collect();
        Self { path: command.get_program().into(), arguments, folder: None }
    }
}

/// What a process that ended with status 0 printed, and took.
#[derive(Debug)]
pub(crate) struct Finished {
    pub stdout: String,
    pub cpu_seconds: f64,
    pub wall_seconds: f64,
    pub peak_bytes: Option<u64>,
}

/// Runs `program` on the standard input `input`, under a launcher that `worker` starts. `folder`
/// takes its files.
///
/// The outer error is the run's own, such as a full disk. The inner one is the program's.
pub(crate) fn run(
    mut worker: Command,
    program: &Program,
    input: &str,
    folder: &Path,
    limit: Duration,
) -> io::Result<Result<Finished, Unmeasured>> {
    let [stdin, stdout, stderr]: [PathBuf; 3] =
        ["stdin", "stdout", "stderr"].map(|name| folder.join(name));
    std::fs::write(&stdin, format!("{input}\n"))?;
    let streams = [&stdin, &stdout, &stderr].map(|path| path.into());
    let launch = serde_json::to_string(&Launch { program: program.clone(), streams })?;

    #[cfg(unix)]
    std::os::unix::process::CommandExt::process_group(&mut worker, 0);
    let mut child =
        worker.stdin(Stdio::piped()).stdout(Stdio::piped()).stderr(Stdio::piped()).spawn()?;
    // It stays open until the launcher has ended. If that is already gone, its status says why.
    let mut held_open = child.stdin.take().expect("it is piped");
    writeln!(held_open, "{launch}").ok();
    let has_ended = wait(&mut child, limit);
    launcher::end_group(child.id());
    drop(held_open);
    let launcher = child.wait_with_output()?;
    if !has_ended? {
        let reason = format!("stopped after {} s", limit.as_secs());
        return Ok(Err(Unmeasured::new(Status::Timeout, reason)));
    }

    let ending =
        serde_json::from_slice(&launcher.stdout).or_else(|_| match launcher.status.code() {
            // The signal was for the whole group.
            None => Ok(Ending::of(launcher.status)),
            Some(_) => {
                let message = end_of_errors(&String::from_utf8_lossy(&launcher.stderr));
                Err(io::Error::other(format!("cannot start a runner: {message}")))
            }
        })?;
    let errors = tail(&stderr).unwrap_or_default();
    Ok(Err(match ending {
        Ending::Succeeded { cpu_seconds, wall_seconds, peak_bytes } => {
            return Ok(Ok(Finished {
                stdout: tail(&stdout)?,
                cpu_seconds,
                wall_seconds,
                peak_bytes,
            }));
        }
        Ending::Missing => {
            Unmeasured::not_applicable(format!("`{}` is not installed", program.path.display()))
        }
        Ending::Killed => {
            thread::sleep(KILL_GRACE);
            Unmeasured::new(Status::OutOfMemory, "killed by the system, as when memory runs out")
        }
        // A full disk is no fault of a method, and must not take the place of earlier results.
        Ending::Failed(_) if errors.contains("No space left on device") => {
            return Err(io::ErrorKind::StorageFull.into());
        }
        Ending::Failed(how) => match errors.lines().find(|line| tells_of_no_memory(line)) {
            Some(line) => Unmeasured::new(Status::OutOfMemory, end_of_errors(line)),
            None if errors.trim().is_empty() => Unmeasured::failed(how),
            // A runner that passes on the failure of its command has already said how that ended.
            None if errors.trim_end().ends_with(&format!("({how})")) => {
                Unmeasured::failed(end_of_errors(&errors))
            }
            None => Unmeasured::failed(format!("{} ({how})", end_of_errors(&errors))),
        },
    }))
}

/// Whether `line` is how Rust, libsais, C++ or Python says that an allocation failed.
fn tells_of_no_memory(line: &str) -> bool {
    ["memory allocation of", "OutOfMemory", "std::bad_alloc", "MemoryError"]
        .iter()
        .any(|words| line.contains(words))
}

/// The end of `errors`, on one line.
fn end_of_errors(errors: &str) -> String {
    let words = Vec::from_iter(errors.trim_start_matches("error: ").split_whitespace()).join(" ");
    match words.char_indices().nth_back(LONGEST_REASON) {
        Some((start, _)) => format!("...{}", &words[start..]),
        None => words,
    }
}

fn tail(path: &Path) -> io::Result<String> {
    let (mut file, mut bytes) = (File::open(path)?, Vec::new());
    file.seek(SeekFrom::Start(file.metadata()?.len().saturating_sub(LONGEST_OUTPUT)))?;
    file.take(LONGEST_OUTPUT).read_to_end(&mut bytes)?;
    Ok(String::from_utf8_lossy(&bytes).into())
}

/// Whether `child` ends within `limit`. It waits a second at a time, so that a run that is
/// suspended for long does not wake to a timeout.
fn wait(child: &mut Child, mut limit: Duration) -> io::Result<bool> {
    while !limit.is_zero() {
        let slice = limit.min(Duration::from_secs(1));
        if child.wait_timeout(slice)?.is_some() {
            return Ok(true);
        }
        limit -= slice;
    }
    Ok(false)
}

#[cfg(all(test, unix))]
mod tests {
    use super::*;

    #[test]
    fn a_process_that_passes_its_limit_is_ended_with_all_that_it_started() {
        let folder = tempfile::tempdir().unwrap();
        let mut worker = Command::new("sh");
        // `run` reads the pipes to their end, so it would wait for a `sleep` that was left.
        worker.args(["-c", "sleep 600 & sleep 600"]);
        let program = Program::of(&worker);
        let ended = run(worker, &program, "", folder.path(), Duration::from_millis(50)).unwrap();
        assert_eq!(ended.unwrap_err().status, Status::Timeout);
    }
}
