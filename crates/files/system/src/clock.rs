//! Timing.

use std::cell::Cell;
use std::sync::atomic::{AtomicU64, Ordering};
use std::time::{Duration, Instant};

use cpu_time::{ProcessTime, ThreadTime};

/// The step in which the process's CPU clock advances, where that is long enough to matter.
pub const CPU_TICK: Duration = if cfg!(windows) { WINDOWS_TICK } else { Duration::ZERO };
/// That step on Windows.
pub const WINDOWS_TICK: Duration = Duration::from_micros(15_625);

/// The nanoseconds of CPU time that have been [set aside](set_aside) in the process.
static ASIDE: AtomicU64 = AtomicU64::new(0);

thread_local! {
    /// The same for this thread, and whether it is doing such work now.
    static ASIDE_HERE: Cell<u64> = const { Cell::new(0) };
    static IS_ASIDE: Cell<bool> = const { Cell::new(false) };
}

/// Runs `work`, such as reading a file, whose CPU time on this thread no [`Stopwatch`] counts.
pub fn set_aside(work: &mut dyn FnMut()) {
    struct Aside(ThreadTime);
    impl Drop for Aside {
        fn drop(&mut self) {
            let nanoseconds = self.0.elapsed().as_nanos() as u64;
            ASIDE.fetch_add(nanoseconds, Ordering::Relaxed);
            ASIDE_HERE.set(ASIDE_HERE.get() + nanoseconds);
            IS_ASIDE.set(false);
        }
    }
    let _outermost = (!IS_ASIDE.replace(true)).then(|| Aside(ThreadTime::now()));
    work();
}

/// Adds up the time of the work that it is given.
#[derive(Clone, Copy, Debug, Default)]
pub struct Stopwatch {
    cpu: Duration,
    wall: Duration,
}

impl Stopwatch {
    /// Runs `work`, and adds its time, over all threads of the process.
    pub fn time<T>(&mut self, work: impl FnOnce() -> T) -> T {
        let started = ProcessTime::now();
        self.time_by(|| started.elapsed(), || ASIDE.load(Ordering::Relaxed), work)
    }

    /// As [`time`](Self::time), but leaves out what other threads do meanwhile.
    pub fn time_this_thread<T>(&mut self, work: impl FnOnce() -> T) -> T {
        let started = ThreadTime::now();
        self.time_by(|| started.elapsed(), || ASIDE_HERE.get(), work)
    }

    fn time_by<T>(
        &mut self,
        cpu: impl FnOnce() -> Duration,
        aside: impl Fn() -> u64,
        work: impl FnOnce() -> T,
    ) -> T {
        let (wall, was_aside) = (Instant::now(), aside());
        let result = work();
        let (cpu, wall) = (cpu(), wall.elapsed());
        self.cpu += between_ticks(cpu, wall, CPU_TICK)
            .saturating_sub(Duration::from_nanos(aside() - was_aside));
        self.wall += wall;
        result
    }

    /// User plus system time.
    pub fn cpu_seconds(&self) -> f64 {
        self.cpu.as_secs_f64()
    }

    /// Elapsed time.
    pub fn wall_seconds(&self) -> f64 {
        self.wall.as_secs_f64()
    }
}

/// The CPU time of work for which a clock that advances by `tick` shows `cpu`.
///
/// That reading may be wrong by a tick either way, and is mostly 0 for short work. Within those
/// bounds the elapsed time, which is precise, is the best estimate.
fn between_ticks(cpu: Duration, wall: Duration, tick: Duration) -> Duration {
    wall.clamp(cpu.saturating_sub(tick), cpu + tick)
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn work_that_is_set_aside_is_not_counted_even_twice() {
        let spin = || {
            let started = ThreadTime::now();
            while started.elapsed() < Duration::from_millis(40) {}
        };
        let mut watch = Stopwatch::default();
        watch.time_this_thread(|| {
            spin();
            set_aside(&mut || set_aside(&mut { spin }));
        });
        assert!((0.02..0.07).contains(&watch.cpu_seconds()), "{watch:?}");
    }

    #[test]
    fn the_elapsed_time_refines_only_a_coarse_clock_and_by_one_tick_at_most() {
        let refined = |times: [u64; 3]| {
            let [cpu, wall, tick] = times.map(Duration::from_millis);
            between_ticks(cpu, wall, tick).as_millis()
        };
        assert_eq!([[0, 2, 16], [16, 2, 16]].map(refined), [2, 2]);
        assert_eq!([[160, 900, 16], [160, 80, 16]].map(refined), [176, 144]);
        assert_eq!([[3, 9, 0], [9, 3, 0]].map(refined), [3, 9]);
    }
}
