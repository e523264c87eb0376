//! Shows on standard error that long work goes on: a spinner on a terminal, and a line now and then
//! in a log. Short work shows nothing.

use std::io::{self, IsTerminal};
use std::sync::mpsc::{self, RecvTimeoutError, Sender};
use std::thread::{self, JoinHandle};
use std::time::Duration;

use indicatif::{HumanCount, ProgressBar, ProgressDrawTarget, ProgressStyle};

use crate::output::note;
use crate::progress::LOG_INTERVAL;

const TICK: Duration = Duration::from_millis(250);

/// A stage of a command, which is shown until this is dropped.
pub struct Activity {
    bar: ProgressBar,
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
        let (stage, is_terminal) = (stage.into(), io::stderr().is_terminal());
        let style = ProgressStyle::with_template("{spinner} {elapsed:>3} {wide_msg}")
            .expect("the template is valid");
        let bar = ProgressBar::hidden().with_style(style);
        let (stop, stopped) = mpsc::channel();
        let shown = bar.clone();
        let tick = move || {
            let interval = if is_terminal { TICK } else { LOG_INTERVAL };
            while stopped.recv_timeout(interval) == Err(RecvTimeoutError::Timeout) {
                let message = match shown.position() {
                    0 => stage.clone(),
                    done => format!("{stage}: {} {unit}", HumanCount(done)),
                };
                if !is_terminal {
                    note(format_args!("{} s: {message}", shown.elapsed().as_secs()));
                    continue;
                } else if shown.is_hidden() {
                    shown.set_draw_target(ProgressDrawTarget::stderr());
                }
                shown.set_message(message);
                shown.tick();
            }
        };
        // The work matters more than its display, so it goes on if there is no room for a thread.
        let thread = thread::Builder::new().stack_size(1 << 18).spawn(tick).ok();
        Self { bar, ticker: thread.map(|thread| (stop, thread)) }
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
        self.bar.inc(units as u64);
    }

    fn stop(&mut self) {
        if let Some((stop, thread)) = self.ticker.take() {
            drop(stop);
            thread.join().ok();
        }
        self.bar.finish_and_clear();
    }
}

impl Drop for Activity {
    fn drop(&mut self) {
        self.stop();
    }
}

/// Shows `stage` while `work` runs.
pub fn during<T>(stage: impl Into<String>, work: impl FnOnce() -> T) -> T {
    let _activity = Activity::start(stage);
    work()
}
