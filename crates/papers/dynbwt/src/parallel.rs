//! Sharing jobs among threads.

use std::num::NonZeroUsize;
use std::sync::{Mutex, mpsc};
use std::thread;

/// Does `work` for each job on up to that many `threads`, this one among them. The results are in
/// the order of the jobs.
pub(crate) fn map<J: Send, R: Send>(
    threads: NonZeroUsize,
    jobs: impl IntoIterator<Item = J>,
    work: impl Fn(J) -> R + Sync,
) -> Vec<R> {
    if threads.get() == 1 {
        return jobs.into_iter().map(work).collect();
    }
    let jobs = Vec::from_iter(jobs);
    let mut results = Vec::from_iter(jobs.iter().map(|_| None));
    let helpers = threads.get().min(jobs.len()).saturating_sub(1);
    let queue = Mutex::new(jobs.into_iter().zip(&mut results));
    let take_jobs = || {
        while let Some((job, result)) = queue.lock().ok().and_then(|mut queue| queue.next()) {
            *result = Some(work(job));
        }
    };
    thread::scope(|scope| {
        // If the system gives fewer threads, those that there are do all the jobs.
        (0..helpers).for_each(|_| drop(thread::Builder::new().spawn_scoped(scope, take_jobs)));
        take_jobs();
    });
    results.into_iter().flatten().collect()
}

/// The length of a part, if `len` items are shared out evenly.
pub(crate) fn share(len: usize, threads: NonZeroUsize) -> usize {
    len.div_ceil(threads.get()).max(1)
}

/// Calls `consume` on each of the `items` in turn, and stops at the first error from either. With
/// more than one of `threads`, this thread produces the next item while another consumes the last.
pub(crate) fn pipe<T: Send, E: Send>(
    threads: NonZeroUsize,
    mut items: impl Iterator<Item = Result<T, E>>,
    consume: impl FnMut(T) -> Result<(), E> + Send,
) -> Result<(), E> {
    let consume = Mutex::new(consume);
    let consume = |item| consume.lock().expect("a panic ends the pipe")(item);
    thread::scope(|scope| {
        let (sender, receiver) = mpsc::sync_channel(1);
        let consume_all = move || receiver.into_iter().try_for_each(consume);
        let spawn = || thread::Builder::new().spawn_scoped(scope, consume_all).ok();
        let Some(consumer) = (threads.get() > 1).then(spawn).flatten() else {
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
        consumer.join().unwrap_or_else(|panic| std::panic::resume_unwind(panic)).and(made)
    })
}
