//! Timing.

use std::time::{Duration, Instant};

use cpu_time::ProcessTime;

/// Adds up the time of the work that it is given.
#[derive(Clone, Copy, Debug, Default)]
pub struct Stopwatch {
    cpu: Duration,
    wall: Duration,
}

impl Stopwatch {
    /// Runs `work`, and adds its time.
    pub fn time<T>(&mut self, work: impl FnOnce() -> T) -> T {
        let (wall, cpu) = (Instant::now(), ProcessTime::now());
        let result = work();
        self.cpu += cpu.elapsed();
        self.wall += wall.elapsed();
        result
    }

    /// The process's user plus system time, over all of its threads.
    pub fn cpu_seconds(&self) -> f64 {
        self.cpu.as_secs_f64()
    }

    /// Elapsed time.
    pub fn wall_seconds(&self) -> f64 {
        self.wall.as_secs_f64()
    }
}
