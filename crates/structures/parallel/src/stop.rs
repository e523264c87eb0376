//! Stopping work before its end.
//!
//! Work that runs under a [`Supervisor`] asks it at each [`checkpoint`] whether to go on. If not, the
//! work unwinds as a panic would, but prints nothing, and its `Drop` guards clean up. A value that it
//! was changing may be left half changed, so the caller must throw that value away.

use std::any::Any;
use std::cell::RefCell;
use std::panic::{AssertUnwindSafe, catch_unwind, resume_unwind};
use std::sync::Arc;
use std::thread;

/// Decides whether some work goes on. Each thread of that work may ask it.
pub trait Supervisor: Any + Send + Sync {
    /// Whether the work may go on. Once it is false, it stays so.
    fn allows_more(&self) -> bool;

    /// Whether the work may make its result last. Once it is true, both methods stay true.
    fn allows_commit(&self) -> bool;
}

thread_local! {
    static SUPERVISOR: RefCell<Option<Arc<dyn Supervisor>>> = const { RefCell::new(None) };
}

/// What stopped work unwinds with.
struct Stopped;

/// Runs `work` under `supervisor`, which the threads that share its jobs inherit. Returns `None` if
/// it was stopped.
pub fn supervised<T>(supervisor: Arc<dyn Supervisor>, work: impl FnOnce() -> T) -> Option<T> {
    let outer = SUPERVISOR.replace(Some(supervisor));
    let outcome = catch_unwind(AssertUnwindSafe(work));
    SUPERVISOR.set(outer);
    match outcome {
        Err(cause) if !cause.is::<Stopped>() => resume_unwind(cause),
        outcome => outcome.ok(),
    }
}

/// The supervisor of this thread's work, if it has one.
pub fn supervisor() -> Option<Arc<dyn Supervisor>> {
    SUPERVISOR.with_borrow(Clone::clone)
}

/// Stops the work here if its supervisor says so. Without a supervisor it only reads a thread-local.
///
/// Call it every few milliseconds of a long loop, but not while holding a mutex whose poisoning
/// would make another thread panic.
pub fn checkpoint() {
    stop_unless(Supervisor::allows_more);
}

/// The last [`checkpoint`] of the work: once past it, the work runs to its end. Call it just before
/// a file takes its name, or a change to one becomes visible.
pub fn commit_point() {
    stop_unless(Supervisor::allows_commit);
}

fn stop_unless(allows: fn(&dyn Supervisor) -> bool) {
    // Unwinding a second time, from a `Drop`, would abort the process.
    if supervisor().is_some_and(|it| !allows(&*it)) && !thread::panicking() {
        resume_unwind(Box::new(Stopped));
    }
}

/// Makes `work`, which is for a new thread, run under the supervisor of this one.
pub(crate) fn inheriting<T>(work: impl FnOnce() -> T + Send) -> impl FnOnce() -> T + Send {
    let inherited = supervisor();
    move || {
        SUPERVISOR.set(inherited);
        work()
    }
}

#[cfg(test)]
mod tests {
    use std::num::NonZeroUsize;
    use std::sync::atomic::{AtomicUsize, Ordering::Relaxed};

    use super::*;
    use crate::{for_each, map, pipe};

    /// Allows this many checkpoints, and no commit.
    struct Countdown(AtomicUsize);

    impl Supervisor for Countdown {
        fn allows_more(&self) -> bool {
            self.0.fetch_update(Relaxed, Relaxed, |left| left.checked_sub(1)).is_ok()
        }

        fn allows_commit(&self) -> bool {
            false
        }
    }

    fn within<T>(checkpoints: usize, work: impl FnOnce() -> T) -> Option<T> {
        supervised(Arc::new(Countdown(checkpoints.into())), work)
    }

    #[test]
    fn all_threads_stop_between_jobs() {
        for threads in [1, 2, 7].map(|threads| NonZeroUsize::new(threads).unwrap()) {
            let done = AtomicUsize::new(0);
            let job = |_| {
                done.fetch_add(1, Relaxed);
            };
            assert_eq!(within(10, || for_each(threads, 0..100, job)), None);
            assert_eq!(within(10, || map(threads, 0..100, job)), None);
            let consume = |item| {
                job(item);
                Ok::<_, ()>(())
            };
            assert_eq!(within(10, || pipe(threads, (0..100).map(Ok), consume)), None);
            assert_eq!(done.load(Relaxed), 30);
            assert_eq!(within(100, || map(threads, 0..100, job).len()), Some(100));
        }
    }

    #[test]
    fn only_supervised_work_stops_and_a_panic_is_not_taken_for_a_stop() {
        struct Guard;
        impl Drop for Guard {
            fn drop(&mut self) {
                checkpoint();
            }
        }
        let guarded = || {
            let _guard = Guard;
            checkpoint();
        };
        assert_eq!(within(0, guarded), None);
        assert_eq!(within(5, commit_point), None);
        assert!(catch_unwind(commit_point).is_ok());
        assert!(catch_unwind(|| within(5, || panic!("a fault"))).is_err());
        assert!(supervisor().is_none());
    }
}
