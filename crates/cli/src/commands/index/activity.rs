//! Shows on standard error that long work goes on: a spinner on a terminal, and a line now and then
//! in a log. Short work shows nothing.

use std::io::{self, IsTerminal};
use std::sync::Arc;
use std::sync::atomic::{AtomicUsize, Ordering};
use std::sync::mpsc::{self, Receiver, RecvTimeoutError, Sender};
use std::thread::{self, JoinHandle};
use std::time::{Duration, Instant};

use indicatif::{HumanCount, ProgressBar, ProgressStyle};

use crate::output::note;
use crate::progress::LOG_INTERVAL;

const TICK: Duration = Duration::from_millis(250);

/// A stage of a command, which is shown until this is dropped.
pub struct Activity {
    done: Arc<AtomicUsize>,
    /// The thread that draws, and the channel whose closing ends it.
    ticker: Option<(Sender<()>, JoinHandle<()>)>,
}

impl Activity {
    /// Starts a stage such as "loading genomes.idx".
    pub fn start(stage: impl Into<String>) -> Self {
        Self::counting(stage, "")
    }

    /// Starts a stage that shows how many of a `unit`, such as "patterns", it has done.
    pub fn counting(stage: impl Into<String>, unit: &'static str) -> Self {
        let (stage, done) = (stage.into(), Arc::<AtomicUsize>::default());
        let (stop, stopped) = mpsc::channel();
        let counter = Arc::clone(&done);
        let message = move || match counter.load(Ordering::Relaxed) {
            0 => stage.clone(),
            done => format!("{stage}: {} {unit}", HumanCount(done as u64)),
        };
        let tick = move || show_until(&stopped, message);
        // The work matters more than its display, so it goes on if there is no room for a thread.
        let thread = thread::Builder::new().stack_size(1 << 18).spawn(tick).ok();
        Self { done, ticker: thread.map(|thread| (stop, thread)) }
    }

    /// Shows nothing from now on if `is_quiet`, as when results go to the same terminal.
    pub fn unless(mut self, is_quiet: bool) -> Self {
        if is_quiet {
            self.stop();
        }
        self
    }

    /// Counts `units` more as done.
    pub fn advance(&self, units: usize) {
        self.done.fetch_add(units, Ordering::Relaxed);
    }

    fn stop(&mut self) {
        if let Some((stop, thread)) = self.ticker.take() {
            drop(stop);
            thread.join().ok();
        }
    }
}

impl Drop for Activity {
    fn drop(&mut self) {
        self.stop();
    }
}

/// Shows the current `message` again and again, until the other end of `stopped` is closed.
fn show_until(stopped: &Receiver<()>, message: impl Fn() -> String) {
    let (started, is_terminal) = (Instant::now(), io::stderr().is_terminal());
    let interval = if is_terminal { TICK } else { LOG_INTERVAL };
    let style =
        ProgressStyle::with_template("{spinner} {wide_msg}").expect("the template is valid");
    let mut spinner = None;
    while stopped.recv_timeout(interval) == Err(RecvTimeoutError::Timeout) {
        let line = format!("{} ({} s)", message(), started.elapsed().as_secs());
        if is_terminal {
            let new = || ProgressBar::new_spinner().with_style(style.clone());
            let spinner = spinner.get_or_insert_with(new);
            spinner.set_message(line);
            spinner.tick();
        } else {
            note(line);
        }
    }
    spinner.iter().for_each(ProgressBar::finish_and_clear);
}

/// Shows `stage` while `work` runs.
pub fn during<T>(stage: impl Into<String>, work: impl FnOnce() -> T) -> T {
    let _activity = Activity::start(stage);
    work()
}
