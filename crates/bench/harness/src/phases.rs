//! Timing a builder's sorting, merging and LCP work apart.

use std::time::Duration;

use suffixlab_lyndon::Phase;
use suffixlab_system::ProcessTime;

/// The CPU seconds, over all threads, that a builder spent on each kind of work.
#[derive(Clone, Copy, Debug, Default)]
#[non_exhaustive]
pub struct PhaseTimes {
    /// Cutting the text, and sorting the parts.
    pub sorting: f64,
    /// Rank and gap arrays, and the merges.
    pub merging: f64,
    /// LCP values.
    pub lcp: f64,
}

impl PhaseTimes {
    /// Runs `build`, which must tell its argument whenever it turns to a kind of work.
    pub fn of<T>(build: impl FnOnce(&mut dyn FnMut(Phase)) -> T) -> (T, Self) {
        let (mut times, start) = (Self::default(), ProcessTime::now());
        let mut current = (Phase::Sorting, Duration::ZERO);
        let mut starts = |phase| {
            let now = start.elapsed();
            let (ended, since) = std::mem::replace(&mut current, (phase, now));
            *match ended {
                Phase::Merging => &mut times.merging,
                Phase::Lcp => &mut times.lcp,
                _ => &mut times.sorting,
            } += (now - since).as_secs_f64();
        };
        let built = build(&mut starts);
        starts(Phase::Sorting);
        (built, times)
    }
}
