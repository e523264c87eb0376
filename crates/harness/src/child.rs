//! Both ends of a cell's process. The parent sends a job as one line of JSON, and gets its records.

use std::io::{self, BufRead, Read, Write};
use std::process::{Child, Command, ExitStatus, Stdio};
use std::thread;
use std::time::Duration;

use suffixlab_records::{Record, Status};
use wait_timeout::ChildExt;

use crate::cell::Job;
use crate::measure::{Failure, measure, unmeasured};

/// Whoever kills a whole job may reach the cell first. The run waits this long for its own turn,
/// before it takes a killed cell for one that ran out of memory.
const KILL_GRACE: Duration = Duration::from_secs(1);

/// Acts as a cell's process: reads a job from standard input, and writes its records to standard
/// output. An error, such as a wrong result, should be printed and end the process with status 1.
pub fn serve_cell() -> Result<(), String> {
    let serve = || -> Result<(), Failure> {
        let mut line = String::new();
        io::stdin().lock().read_line(&mut line)?;
        let job = serde_json::from_str(&line)?;
        // The parent holds standard input open, so its end means that nobody waits for this cell.
        thread::spawn(|| {
            io::copy(&mut io::stdin(), &mut io::sink()).ok();
            std::process::exit(1);
        });
        Ok(writeln!(io::stdout(), "{}", serde_json::to_string(&measure(&job)?)?)?)
    };
    serve().map_err(|error| error.to_string())
}

/// Runs `job` in a new process. Passing `limit` or running out of memory is a record, not a failure.
pub(crate) fn run(
    mut command: Command,
    job: &Job,
    limit: Duration,
) -> Result<Vec<Record>, Failure> {
    let line = serde_json::to_string(job)?;
    let mut child =
        command.stdin(Stdio::piped()).stdout(Stdio::piped()).stderr(Stdio::piped()).spawn()?;
    let mut stdin = child.stdin.take().expect("it is piped");
    let (stdout, stderr) = (collect(child.stdout.take()), collect(child.stderr.take()));
    // If the child is already gone, its status says why.
    writeln!(stdin, "{line}").ok();

    let Some(status) = wait(&mut child, limit)? else {
        child.kill()?;
        child.wait()?;
        return Ok(vec![unmeasured(
            Status::Timeout,
            format!("stopped after {} s", limit.as_secs()),
        )]);
    };
    let [stdout, stderr] = [stdout, stderr].map(|reader| reader.join().unwrap_or_default());
    if status.success() {
        Ok(serde_json::from_str(&stdout)?)
    } else if let Some(line) = stderr
        .lines()
        .find(|line| line.contains("memory allocation of") || line.contains("OutOfMemory"))
    {
        Ok(vec![unmeasured(Status::OutOfMemory, line.into())])
    } else if was_killed(status) {
        thread::sleep(KILL_GRACE);
        Ok(vec![unmeasured(
            Status::OutOfMemory,
            "killed by the system, as when memory runs out".into(),
        )])
    } else {
        let message = stderr.trim().trim_start_matches("error: ");
        let message = if message.is_empty() { "its process was stopped" } else { message };
        Err(format!("{message} ({status})").into())
    }
}

/// Waits a second at a time, so that a run that is suspended for long does not wake to a timeout.
fn wait(child: &mut Child, mut limit: Duration) -> io::Result<Option<ExitStatus>> {
    while !limit.is_zero() {
        let slice = limit.min(Duration::from_secs(1));
        if let Some(status) = child.wait_timeout(slice)? {
            return Ok(Some(status));
        }
        limit -= slice;
    }
    Ok(None)
}

fn collect(pipe: Option<impl Read + Send + 'static>) -> thread::JoinHandle<String> {
    thread::spawn(move || pipe.and_then(|pipe| io::read_to_string(pipe).ok()).unwrap_or_default())
}

#[cfg(unix)]
fn was_killed(status: ExitStatus) -> bool {
    const SIGKILL: i32 = 9;
    std::os::unix::process::ExitStatusExt::signal(&status) == Some(SIGKILL)
}

#[cfg(not(unix))]
fn was_killed(_: ExitStatus) -> bool {
    false
}

#[cfg(all(test, unix))]
mod tests {
    use super::*;
    use crate::cell::Task;

    fn run_script(script: &str, limit: Duration) -> Result<Vec<Record>, Failure> {
        let mut command = Command::new("sh");
        command.args(["-c", script]);
        let task = Task::Build { builder: String::new() };
        run(command, &Job { text: "".into(), symbols: 0, trace: "".into(), task }, limit)
    }

    #[test]
    fn a_slow_or_starved_cell_is_recorded_and_a_crash_is_not() {
        let status = |script, seconds| {
            run_script(script, Duration::from_secs_f64(seconds)).unwrap()[0].status
        };
        assert_eq!(status("exec sleep 60", 0.05), Status::Timeout);
        assert_eq!(status("kill -9 $$", 60.0), Status::OutOfMemory);
        assert_eq!(
            status("echo memory allocation of 9 bytes failed >&2; exit 134", 60.0),
            Status::OutOfMemory
        );
        let crash = run_script("echo wrong result >&2; exit 1", Duration::from_secs(60));
        assert!(crash.unwrap_err().to_string().starts_with("wrong result"));
        let stopped = run_script("kill -TERM $$", Duration::from_secs(60));
        assert!(stopped.unwrap_err().to_string().starts_with("its process was stopped"));
    }
}
