//! Timing.

use std::time::{Duration, Instant};

use cpu_time::{ProcessTime, ThreadTime};

/// The step in which the process's CPU clock advances, where that is long enough to matter.
pub const CPU_TICK: Duration = if cfg!(windows) { WINDOWS_TICK } else { Duration::ZERO };
/// That step on Windows.
pub const WINDOWS_TICK: Duration = Duration::from_micros(15_625);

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
        self.time_by(|| started.elapsed(), work)
    }

    /// As [`time`](Self::time), but leaves out what other threads do meanwhile.
    pub fn time_this_thread<T>(&mut self, work: impl FnOnce() -> T) -> T {
        let started = ThreadTime::now();
        self.time_by(|| started.elapsed(), work)
    }

    fn time_by<T>(&mut self, cpu: impl FnOnce() -> Duration, work: impl FnOnce() -> T) -> T {
        let wall = Instant::now();
        let result = work();
        let (cpu, wall) = (cpu(), wall.elapsed());
        self.cpu += between_ticks(cpu, wall, CPU_TICK);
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
