//! Timing work that is too short to time once, or too long to time whole.

use std::time::{Duration, Instant};

use crate::Stopwatch;
use crate::profile::Sample;
use crate::protocol::{Failure, Reply};
use suffixlab_system::CPU_TICK;

/// How often short work is repeated: until its total time is `enough`, or it reaches one of the two
/// limits.
struct Repetition {
    enough: Duration,
    most_repeats: usize,
    longest: Duration,
}

impl Repetition {
    /// For a CPU clock that advances by `tick`.
    fn of_clock(tick: Duration) -> Self {
        match tick {
            Duration::ZERO => Self {
                enough: Duration::from_millis(10),
                most_repeats: if cfg!(test) { 2 } else { 25 },
                longest: Duration::from_millis(50),
            },
            // One tick more or less is then 5% of the whole.
            _ => Self { enough: 20 * tick, most_repeats: 10_000, longest: 100 * tick },
        }
    }
}

/// The times of a reply that are averaged over its repeats.
const TIMES: [fn(&mut Reply) -> &mut Option<f64>; 6] = [
    |reply| &mut reply.cpu_seconds,
    |reply| &mut reply.wall_seconds,
    |reply| &mut reply.sort_seconds,
    |reply| &mut reply.merge_seconds,
    |reply| &mut reply.lcp_seconds,
    |reply| &mut reply.select_seconds,
];

/// A rebuild's fixed cost, in symbols.
const OVERHEAD: usize = 200;

/// Runs `attempt`, and again if it is short. Returns its last result, and its median reply.
///
/// Edits and queries are never repeated. The caches and the branch predictor would learn them, so a
/// job has enough of them to be timed once.
pub(super) fn repeat<T>(
    attempt: impl FnMut() -> Result<(T, Reply), Failure>,
) -> Result<(T, Reply), Failure> {
    repeat_by_clock(CPU_TICK, attempt)
}

/// On a clock with a `tick`, the reply has the mean times: short work mostly sees no tick and
/// sometimes a whole one, so its median would be 0.
fn repeat_by_clock<T>(
    tick: Duration,
    mut attempt: impl FnMut() -> Result<(T, Reply), Failure>,
) -> Result<(T, Reply), Failure> {
    let Repetition { enough, most_repeats, longest } = Repetition::of_clock(tick);
    let (started, mut replies, mut timed) = (Instant::now(), Vec::new(), 0.0);
    let seconds = |reply: &Reply| reply.cpu_seconds.unwrap_or(f64::INFINITY);
    let result = loop {
        let (result, reply) = attempt()?;
        timed += seconds(&reply);
        replies.push(reply);
        let is_at_limit = replies.len() == most_repeats || started.elapsed() >= longest;
        if timed >= enough.as_secs_f64() || is_at_limit {
            break result;
        }
    };
    replies.sort_by(|a, b| seconds(a).total_cmp(&seconds(b)));
    let count = replies.len();
    let mut typical = Reply { repeats: Some(count as u64), ..replies[(count - 1) / 2].clone() };
    if !tick.is_zero() {
        for time in TIMES {
            let sum: Option<f64> = replies.iter_mut().map(|reply| *time(reply)).sum();
            *time(&mut typical) = sum.map(|sum| sum / count as f64);
        }
    }
    Ok((result, typical))
}

/// Adds up the times of some steps, each of which may stand for several.
#[derive(Default)]
pub(super) struct Estimate {
    watch: Stopwatch,
    timed_steps: usize,
    /// The CPU seconds of all the steps that they stand for.
    seconds: f64,
}

impl Estimate {
    /// Times a step that counts `weight` times.
    pub fn time<T>(&mut self, weight: f64, step: impl FnOnce() -> T) -> T {
        let before = self.watch.cpu_seconds();
        let result = self.watch.time(step);
        self.seconds += weight * (self.watch.cpu_seconds() - before);
        self.timed_steps += 1;
        result
    }

    /// The reply for a job of `steps` steps.
    pub fn reply(&self, steps: usize) -> Reply {
        // A coarse clock may have seen no time pass.
        let scale = Some(self.seconds / self.watch.cpu_seconds()).filter(|scale| scale.is_normal());
        Reply {
            scale: (self.timed_steps < steps).then_some(scale.unwrap_or(1.0)),
            timed_steps: Some(self.timed_steps as u64),
            ..Reply::timed(self.watch)
        }
    }
}

/// How many times each step's rebuild counts, given the text's length after it; 0 if it is not timed.
///
/// The rebuilds are cut into stretches with equal numbers of symbols. One of each is timed, and its
/// time a symbol stands for the stretch. It is the middle one, but in the last stretch it is the
/// last, so that the answer which is checked comes from a timed rebuild.
pub(super) fn weights(lengths: &[usize], sample: Option<Sample>) -> Vec<f64> {
    let cost = |step: usize| (lengths[step] + OVERHEAD) as f64;
    let total: f64 = (0..lengths.len()).map(cost).sum();
    let count = sample.map_or(usize::MAX, |sample| {
        sample.least.max((sample.symbols as f64 * lengths.len() as f64 / total) as usize).max(1)
    });
    if count >= lengths.len() {
        return vec![1.0; lengths.len()];
    }
    let (stretch, last) = (total / count as f64, lengths.len() - 1);
    let (mut weights, mut step, mut before) = (vec![0.0; lengths.len()], 0, 0.0);
    for middle in (0..count - 1).map(|number| (number as f64 + 0.5) * stretch) {
        while before + cost(step) < middle {
            before += cost(step);
            step += 1;
        }
        weights[step] += stretch / cost(step);
    }
    weights[last] += stretch / cost(last);
    weights
}

#[cfg(test)]
mod tests {
    use super::*;
    use suffixlab_system::WINDOWS_TICK;

    #[test]
    fn short_work_is_repeated_until_a_coarse_clock_measures_it() {
        let tick = WINDOWS_TICK.as_secs_f64();
        for work in [0.000_1, 0.004, 0.02, 1.0] {
            let mut now = 0.01;
            let attempt = || {
                let ticks = f64::floor((now + work) / tick) - f64::floor(now / tick);
                now += work;
                let seconds = Some(ticks * tick);
                Ok(((), Reply { cpu_seconds: seconds, lcp_seconds: seconds, ..Reply::default() }))
            };
            let ((), reply) = repeat_by_clock(WINDOWS_TICK, attempt).unwrap();
            assert!((reply.cpu_seconds.unwrap() / work - 1.0).abs() < 0.05, "{work}: {reply:?}");
            assert_eq!((reply.lcp_seconds, reply.sort_seconds), (reply.cpu_seconds, None));
            assert_eq!(reply.repeats == Some(1), work == 1.0);
        }
    }

    #[test]
    fn a_sample_is_exact_when_time_follows_length_and_has_the_last_step() {
        let lengths: Vec<usize> = (1..=500).map(|step| 4_000_000 / step).collect();
        let time = |length: &usize| (length + OVERHEAD) as f64;
        let weights = weights(&lengths, Some(Sample { symbols: 0, least: 8 }));
        assert_eq!(weights.iter().filter(|&&weight| weight > 0.0).count(), 8);
        assert!(weights[499] > 0.0);
        let estimate: f64 =
            lengths.iter().zip(weights).map(|(length, weight)| time(length) * weight).sum();
        assert!((estimate / lengths.iter().map(time).sum::<f64>() - 1.0).abs() < 1e-9);
    }

    #[test]
    fn every_step_is_timed_when_all_fit() {
        for sample in [None, Some(Sample { symbols: 10_000, least: 1 })] {
            assert_eq!(weights(&[900, 800, 700], sample), [1.0; 3]);
        }
    }
}
