//! Shows on standard error that long work goes on: a spinner on a terminal, and a line now and then
//! in a log. Short work shows nothing.

use std::io::{self, IsTerminal};
use std::sync::atomic::{AtomicUsize, Ordering};
use std::sync::mpsc::{self, Receiver, RecvTimeoutError, Sender};
use std::sync::{Arc, Mutex};
use std::thread::{self, JoinHandle};
use std::time::{Duration, Instant};

use indicatif::{HumanCount, ProgressBar, ProgressStyle};
use suffixlab_genomes::Event;

use crate::output::note;
use crate::progress::LOG_INTERVAL;

const TICK: Duration = Duration::from_millis(250);

/// A callback that shows the events of an index. It shows no progress if `is_quiet`, as when the
/// results go to the same terminal.
pub fn show_events(is_quiet: bool) -> impl Fn(Event<'_>) + Send + Sync {
    let stages = Mutex::new(Vec::new());
    move |event| {
        let mut stages = stages.lock().expect("showing an event does not panic");
        match event {
            Event::Info(line) => note(line),
            Event::Note(line) => note(format_args!("note: {line}")),
            Event::Warning(line) => note(format_args!("warning: {line}")),
            Event::Started { stage, unit, .. } if !is_quiet => {
                stages.push(Activity::start(stage, unit))
            }
            Event::Advanced(units) => {
                stages.last().into_iter().for_each(|stage| stage.advance(units))
            }
            Event::Ended => drop(stages.pop()),
            _ => {}
        }
    }
}

/// A stage of a command, which is shown until this is dropped.
struct Activity {
    done: Arc<AtomicUsize>,
    /// The thread that draws, and the channel whose closing ends it.
    ticker: Option<(Sender<()>, JoinHandle<()>)>,
}

impl Activity {
    /// Starts a stage that shows how many of a `unit`, such as "patterns", it has done.
    fn start(stage: &str, unit: &'static str) -> Self {
        let (stage, done) = (stage.to_owned(), Arc::<AtomicUsize>::default());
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

    /// Counts `units` more as done.
    fn advance(&self, units: usize) {
        self.done.fetch_add(units, Ordering::Relaxed);
    }
}

impl Drop for Activity {
    fn drop(&mut self) {
        if let Some((stop, thread)) = self.ticker.take() {
            drop(stop);
            thread.join().ok();
        }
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
