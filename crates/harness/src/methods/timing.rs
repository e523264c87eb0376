//! Timing work that is too short to time once, or too long to time whole.

use std::time::{Duration, Instant};

use crate::Stopwatch;
use crate::profile::Sample;
use crate::protocol::{Failure, Reply};

/// Work is run again until it has been timed for this long, within the two limits below.
const ENOUGH_SECONDS: f64 = 0.01;
const MOST_REPEATS: usize = if cfg!(test) { 2 } else { 25 };
const LONGEST: Duration = Duration::from_millis(50);

/// A rebuild's fixed cost, in symbols.
const OVERHEAD: usize = 200;

/// Runs `attempt`, and again if it is short. Returns its last result, and its median reply.
///
/// Edits and queries do not come here. The caches and the branch predictor would learn them, so a
/// job has enough of them to be timed once.
pub(super) fn repeat<T>(
    mut attempt: impl FnMut() -> Result<(T, Reply), Failure>,
) -> Result<(T, Reply), Failure> {
    let (started, mut replies) = (Instant::now(), Vec::new());
    let seconds = |reply: &Reply| reply.cpu_seconds.unwrap_or(f64::INFINITY);
    loop {
        let (result, reply) = attempt()?;
        replies.push(reply);
        let (count, timed) = (replies.len(), replies.iter().map(seconds).sum::<f64>());
        if timed >= ENOUGH_SECONDS || count == MOST_REPEATS || started.elapsed() >= LONGEST {
            replies.sort_by(|a, b| seconds(a).total_cmp(&seconds(b)));
            let median = replies.swap_remove((count - 1) / 2);
            return Ok((result, Reply { repeats: Some(count as u64), ..median }));
        }
    }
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
