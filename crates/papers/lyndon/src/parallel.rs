//! Sharing jobs between threads.

use std::convert::Infallible;
use std::sync::Mutex;
use std::thread;

/// Does `work` for each job on up to `threads` threads, the caller's among them. Each thread takes
/// the next job when it is free. Returns an error if any job gave one.
pub(crate) fn try_for_each<J: Send, E: Send>(
    threads: usize,
    jobs: impl ExactSizeIterator<Item = J> + Send,
    work: impl Fn(J) -> Result<(), E> + Sync,
) -> Result<(), E> {
    let helpers = threads.min(jobs.len()).saturating_sub(1);
    let jobs = Mutex::new(jobs);
    let next = || jobs.lock().expect("taking a job does not panic").next();
    let drain = || std::iter::from_fn(next).try_for_each(&work);
    thread::scope(|scope| {
        // If the system refuses a thread, the others do its share.
        let spawn = |_| thread::Builder::new().spawn_scoped(scope, drain).ok();
        let helpers: Vec<_> = (0..helpers).filter_map(spawn).collect();
        helpers.into_iter().fold(drain(), |outcome, helper| {
            outcome.and(helper.join().unwrap_or_else(|panic| std::panic::resume_unwind(panic)))
        })
    })
}

/// Runs `a` and `b`, at the same time if `threads` is 2 or more.
pub(crate) fn join(threads: usize, mut a: impl FnMut() + Send, mut b: impl FnMut() + Send) {
    let jobs: [&mut (dyn FnMut() + Send); 2] = [&mut a, &mut b];
    for_each(threads, jobs.into_iter(), |job| job());
}

/// [`try_for_each`] for work that cannot fail.
pub(crate) fn for_each<J: Send>(
    threads: usize,
    jobs: impl ExactSizeIterator<Item = J> + Send,
    work: impl Fn(J) + Sync,
) {
    let Ok(()) = try_for_each(threads, jobs, |job| {
        work(job);
        Ok::<_, Infallible>(())
    });
}
