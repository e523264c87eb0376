//! Sharing jobs among threads.
//!
//! The calling thread always takes part. If the system refuses to start another, the threads that
//! there are do its share, so a job never fails for want of one. Work that is [`supervised`] can be
//! stopped before each job, and at any other [`checkpoint`].
//!
//! This crate serves the other suffixlab crates, which pin its exact version. It may change in any
//! release.

mod stop;

use std::convert::Infallible;
use std::num::NonZeroUsize;
use std::panic::resume_unwind;
use std::sync::{Arc, Mutex, mpsc};
use std::thread::{self, JoinHandle, Scope, ScopedJoinHandle};

pub use stop::{Supervisor, checkpoint, commit_point, supervised, supervisor};

/// No job recurses deeply, and a larger stack would count against a limit on address space.
const STACK_BYTES: usize = 1 << 19;

fn spawn<'scope, T: Send + 'scope>(
    scope: &'scope Scope<'scope, '_>,
    work: impl FnOnce() -> T + Send + 'scope,
) -> Option<ScopedJoinHandle<'scope, T>> {
    thread::Builder::new().stack_size(STACK_BYTES).spawn_scoped(scope, stop::inheriting(work)).ok()
}

/// Does `work` for each job on up to that many `threads`. Each thread takes the next job when it is
/// free. Returns an error if any job gave one.
pub fn try_for_each<J: Send, E: Send>(
    threads: impl Into<usize>,
    jobs: impl ExactSizeIterator<Item = J> + Send,
    work: impl Fn(J) -> Result<(), E> + Sync,
) -> Result<(), E> {
    let helpers = threads.into().min(jobs.len()).saturating_sub(1);
    let jobs = Mutex::new(jobs);
    let next = || jobs.lock().expect("taking a job does not panic").next();
    let drain = || std::iter::from_fn(next).inspect(|_| checkpoint()).try_for_each(&work);
    thread::scope(|scope| {
        let helpers = Vec::from_iter((0..helpers).map_while(|_| spawn(scope, drain)));
        helpers.into_iter().fold(drain(), |outcome, helper| {
            outcome.and(helper.join().unwrap_or_else(|panic| resume_unwind(panic)))
        })
    })
}

/// [`try_for_each`] for work that cannot fail.
pub fn for_each<J: Send>(
    threads: impl Into<usize>,
    jobs: impl ExactSizeIterator<Item = J> + Send,
    work: impl Fn(J) + Sync,
) {
    let Ok(()) = try_for_each(threads, jobs, |job| {
        work(job);
        Ok::<_, Infallible>(())
    });
}

/// Runs `a` and `b`, at the same time if `threads` is 2 or more.
pub fn join(threads: impl Into<usize>, mut a: impl FnMut() + Send, mut b: impl FnMut() + Send) {
    let jobs: [&mut (dyn FnMut() + Send); 2] = [&mut a, &mut b];
    for_each(threads, jobs.into_iter(), |job| job());
}

/// [`join`] for work that runs once and has a result.
pub fn both<A: Send, B: Send>(
    threads: NonZeroUsize,
    a: impl FnOnce() -> A + Send,
    b: impl FnOnce() -> B + Send,
) -> (A, B) {
    let (mut a, mut b, mut results) = (Some(a), Some(b), (None, None));
    join(threads, || results.0 = a.take().map(|a| a()), || results.1 = b.take().map(|b| b()));
    results.0.zip(results.1).expect("each job has run once")
}

/// [`for_each`] for work that has results. They are in the order of the jobs.
pub fn map<J: Send, R: Send>(
    threads: NonZeroUsize,
    jobs: impl IntoIterator<Item = J>,
    work: impl Fn(J) -> R + Sync,
) -> Vec<R> {
    if threads.get() == 1 {
        return jobs.into_iter().inspect(|_| checkpoint()).map(work).collect();
    }
    let jobs = Vec::from_iter(jobs);
    let mut results = Vec::from_iter(jobs.iter().map(|_| None));
    for_each(threads, jobs.into_iter().zip(&mut results), |(job, result)| {
        *result = Some(work(job));
    });
    results.into_iter().flatten().collect()
}

/// Work that may be going on in the background. Dropping it waits for that work.
pub struct Background<T> {
    result: mpsc::Receiver<T>,
    thread: Option<JoinHandle<()>>,
}

impl<T: Send + 'static> Background<T> {
    /// Starts `work` on a thread of its own if there are several `threads`, and otherwise does it now.
    /// It is for work that mostly waits, such as for a disk.
    pub fn start(threads: NonZeroUsize, work: impl FnOnce() -> T + Send + 'static) -> Self {
        let (sender, result) = mpsc::channel();
        let job = Arc::new(Mutex::new(Some(move || drop(sender.send(work())))));
        let run = move || job.lock().ok().and_then(|mut job| job.take()).map_or((), |job| job());
        let builder = (threads.get() > 1).then(|| thread::Builder::new().stack_size(STACK_BYTES));
        let thread = builder.and_then(|builder| builder.spawn(run.clone()).ok());
        if thread.is_none() {
            run();
        }
        Self { result, thread }
    }

    /// Waits for the result.
    pub fn wait(self) -> T {
        self.result.recv().expect("the work has not panicked")
    }
}

impl<T> Drop for Background<T> {
    fn drop(&mut self) {
        self.thread.take().map(JoinHandle::join);
    }
}

/// The length of a part, if `len` items are shared out evenly.
pub fn share(len: usize, threads: NonZeroUsize) -> usize {
    len.div_ceil(threads.get()).max(1)
}

/// Calls `consume` on each of the `items` in turn, and stops at the first error from either. With
/// more than one of `threads`, this thread produces the next item while another consumes the last.
pub fn pipe<T: Send, E: Send>(
    threads: NonZeroUsize,
    mut items: impl Iterator<Item = Result<T, E>>,
    consume: impl FnMut(T) -> Result<(), E> + Send,
) -> Result<(), E> {
    let consume = Mutex::new(consume);
    let consume = |item| {
        checkpoint();
        consume.lock().expect("a panic ends the pipe")(item)
    };
    thread::scope(|scope| {
        let (sender, receiver) = mpsc::sync_channel(1);
        let consume_all = move || receiver.into_iter().try_for_each(consume);
        let Some(consumer) = (threads.get() > 1).then(|| spawn(scope, consume_all)).flatten()
        else {
            return items.try_for_each(|item| consume(item?));
        };
        let mut made = Ok(());
        for item in items {
            let is_sent = item.map(|item| sender.send(item).is_ok());
            if !matches!(is_sent, Ok(true)) {
                made = is_sent.map(drop);
                break;
            }
        }
        drop(sender);
        consumer.join().unwrap_or_else(|panic| resume_unwind(panic)).and(made)
    })
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn results_keep_their_order_and_errors_come_out_on_any_number_of_threads() {
        for threads in [1, 2, 7].map(|threads| NonZeroUsize::new(threads).unwrap()) {
            assert_eq!(map(threads, 0..100, |n| 2 * n), Vec::from_iter((0..200).step_by(2)));
            assert_eq!(both(threads, || 1, || "two"), (1, "two"));
            assert_eq!(Background::start(threads, || 3).wait(), 3);
            let fails_at_50 = |n| if n == 50 { Err(n) } else { Ok(()) };
            assert_eq!(try_for_each(threads, 0..100, fails_at_50), Err(50));
            assert_eq!(pipe(threads, (0..100).map(Ok), fails_at_50), Err(50));
            assert_eq!(pipe(threads, (0..100).map(fails_at_50), Ok), Err(50));
        }
    }
}
