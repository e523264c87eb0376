//! Running work without the GIL, so that Ctrl-C stops it and its notes become warnings.
//!
//! Short work runs on the calling thread, which looks for signals at the work's checkpoints. Long work
//! gets a thread of its own, so the caller can leave even while it is in libsais or waits for a pipe.
//! That thread then ends at its next checkpoint, and cannot pass a commit point.

use std::any::Any;
use std::ffi::CString;
use std::panic::resume_unwind;
use std::sync::mpsc::{self, RecvTimeoutError};
use std::sync::{Arc, Mutex, MutexGuard, OnceLock, PoisonError};
use std::thread::{self, ThreadId};
use std::time::{Duration, Instant};

use pyo3::prelude::*;
use suffixlab_genomes::Event;
use suffixlab_parallel::{self as parallel, Supervisor};

use crate::errors::with_keywords;
use crate::rows;

/// Work on this many symbols or more takes long enough to pay for a thread.
pub const LONG: usize = 1 << 16;

/// The time between two looks for a signal, each of which takes the GIL.
const POLL: Duration = Duration::from_millis(50);

/// How long an interrupted caller waits for the work to clean up.
const GRACE: Duration = Duration::from_millis(500);

#[derive(PartialEq)]
enum Fate {
    Stopped,
    Committed,
}

struct Job {
    caller: ThreadId,
    /// Whichever came first, a signal or a commit point.
    fate: OnceLock<Fate>,
    last_poll: Mutex<Instant>,
    /// What a signal's handler raised.
    interrupt: Mutex<Option<PyErr>>,
    notes: Mutex<Vec<String>>,
}

impl Supervisor for Job {
    fn allows_more(&self) -> bool {
        if self.fate.get().is_none()
            && thread::current().id() == self.caller
            && locked(&self.last_poll).elapsed() >= POLL
        {
            self.poll();
        }
        self.fate.get() != Some(&Fate::Stopped)
    }

    fn allows_commit(&self) -> bool {
        *self.fate.get_or_init(|| Fate::Committed) == Fate::Committed
    }
}

impl Job {
    fn new() -> Arc<Self> {
        let (fate, interrupt, notes) = Default::default();
        let (caller, last_poll) = (thread::current().id(), Instant::now().into());
        Arc::new(Self { caller, fate, last_poll, interrupt, notes })
    }

    /// Runs the handlers of the signals that have come. Returns whether that has stopped the work.
    fn poll(&self) -> bool {
        let handled = Python::attach(|py| py.check_signals());
        *locked(&self.last_poll) = Instant::now();
        let Err(error) = handled else { return false };
        *locked(&self.interrupt) = Some(error);
        *self.fate.get_or_init(|| Fate::Stopped) == Fate::Stopped
    }

    /// Raises the interrupt if there was one. Otherwise it warns of the notes, and gives the `outcome`.
    fn conclude<T>(&self, py: Python<'_>, outcome: Option<PyResult<T>>) -> PyResult<T> {
        if let Some(interrupt) = locked(&self.interrupt).take() {
            return Err(interrupt);
        }
        let notes = std::mem::take(&mut *locked(&self.notes));
        for note in notes {
            let note = CString::new(with_keywords(&note).replace('\0', "\\0"))?;
            PyErr::warn(py, rows::WARNING.class(py)?, &note, 1)?;
        }
        outcome.expect("only an interrupt stops the work")
    }
}

/// Runs short `work` on this thread.
pub fn short<T: Send>(py: Python<'_>, work: impl FnOnce() -> PyResult<T> + Send) -> PyResult<T> {
    let job = Job::new();
    let outcome = py.detach(|| parallel::supervised(job.clone(), work));
    job.conclude(py, outcome)
}

/// Runs long `work` on a thread of its own.
pub fn long<T: Send + 'static>(
    py: Python<'_>,
    work: impl FnOnce() -> PyResult<T> + Send + 'static,
) -> PyResult<T> {
    let (job, (alive, ended)) = (Job::new(), mpsc::channel::<()>());
    let (supervisor, waiting) = (job.clone(), &job);
    let worker = thread::Builder::new().name("suffixlab".into()).spawn(move || {
        let _alive = alive;
        parallel::supervised(supervisor, work)
    })?;
    let outcome = py.detach(move || {
        while ended.recv_timeout(POLL) == Err(RecvTimeoutError::Timeout) {
            if waiting.poll() {
                let _ = ended.recv_timeout(GRACE);
                return None;
            }
        }
        worker.join().unwrap_or_else(|panic| resume_unwind(panic))
    });
    job.conclude(py, outcome)
}

/// Runs `work` on that many `symbols` as [`short`] or [`long`] work.
pub fn sized<T: Send + 'static>(
    py: Python<'_>,
    symbols: usize,
    work: impl FnOnce() -> PyResult<T> + Send + 'static,
) -> PyResult<T> {
    if symbols < LONG { short(py, work) } else { long(py, work) }
}

/// The callback of every index. It keeps notes for the call that caused them, and makes each step of
/// progress a checkpoint.
pub fn on_event(event: Event<'_>) {
    match event {
        Event::Note(note) | Event::Warning(note) => {
            let supervisor = parallel::supervisor();
            let job = supervisor.as_deref().and_then(|it| (it as &dyn Any).downcast_ref::<Job>());
            job.inspect(|job| locked(&job.notes).push(note.into()));
        }
        Event::Started { .. } | Event::Advanced(_) => parallel::checkpoint(),
        _ => {}
    }
}

/// The `items`, with a checkpoint after every few thousand.
pub fn with_checkpoints<I: Iterator>(items: I) -> impl Iterator<Item = I::Item> {
    items.enumerate().map(|(number, item)| {
        if number % 4096 == 4095 {
            parallel::checkpoint();
        }
        item
    })
}

/// Locks a mutex whose value is sound even if work was stopped while it held the lock.
pub fn locked<T>(mutex: &Mutex<T>) -> MutexGuard<'_, T> {
    mutex.lock().unwrap_or_else(PoisonError::into_inner)
}
