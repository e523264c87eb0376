//! The baseline: rewrite the text and build SA, LCP and inverse SA again, in reused buffers.

use suffixlab_builders::Builder;
use suffixlab_esa::{Esa, Step};
use suffixlab_records::Record;

use super::{Failure, Seconds, repeat, verify};
use crate::Stopwatch;
use crate::cell::Job;
use crate::profile::Sample;

/// A rebuild's fixed cost, in symbols.
const OVERHEAD: usize = 200;

pub(super) fn measure(
    job: &Job,
    steps: &[Step],
    builder: &dyn Builder,
    sample: Option<Sample>,
) -> Result<Record, Failure> {
    let lengths: Vec<usize> = steps
        .iter()
        .scan(job.symbols, |len, step| {
            *len = len.checked_sub(step.symbols_removed())?;
            Some(*len)
        })
        .collect();
    let weights = weights(&lengths, sample);
    let through = weights.iter().rposition(|&weight| weight > 0.0).map_or(0, |last| last + 1);

    let ((mut text, esa), mut record) = repeat(|| {
        let (mut text, mut esa, mut isa) = (job.text()?, Esa::default(), Vec::new());
        // As for an engine, the first build is not timed. It also gives the buffers their pages.
        builder.build_into(&text, &mut esa, &mut isa)?;
        esa.inverse_into(&mut isa);
        let mut total = Seconds::default();
        for (step, &weight) in steps[..through].iter().zip(&weights) {
            if weight == 0.0 {
                text.replace(step)?;
                continue;
            }
            let mut watch = Stopwatch::default();
            watch.time(|| -> Result<(), Failure> {
                text.replace(step)?;
                builder.build_into(&text, &mut esa, &mut isa)?;
                esa.inverse_into(&mut isa);
                Ok(())
            })?;
            total.cpu += weight * watch.cpu_seconds();
            total.wall += weight * watch.wall_seconds();
        }
        Ok(((text, esa), total))
    })?;
    verify(&esa, &text)?;
    steps[through..].iter().try_for_each(|step| text.replace(step).map(drop))?;

    let timed = weights.iter().filter(|&&weight| weight > 0.0).count();
    record.estimated = timed < steps.len();
    record.steps = Some(steps.len() as u64);
    record.timed_steps = Some(timed as u64);
    record.symbols_left = Some(text.len() as u64);
    Ok(record)
}

/// How many times each step's time counts, given the text's length after it; 0 if it is not timed.
///
/// The rebuilds are cut into stretches with equal numbers of symbols. The one in the middle of a
/// stretch is timed, and its time a symbol stands for the stretch.
fn weights(lengths: &[usize], sample: Option<Sample>) -> Vec<f64> {
    let costs = lengths.iter().map(|length| length + OVERHEAD);
    let total: usize = costs.clone().sum();
    let count = sample.map_or(usize::MAX, |sample| {
        sample.least.max(sample.symbols * lengths.len() / total.max(1))
    });
    if count >= lengths.len() {
        return vec![1.0; lengths.len()];
    }
    let stretch = total as f64 / count as f64;
    let middles_before = |symbols: usize| (symbols as f64 / stretch).round();
    let mut before = 0;
    let weight = |cost: usize| {
        before += cost;
        (middles_before(before) - middles_before(before - cost)) * stretch / cost as f64
    };
    costs.map(weight).collect()
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_sample_is_exact_when_time_follows_length() {
        let lengths: Vec<usize> = (1..=500).map(|step| 4_000_000 / step).collect();
        let time = |length: &usize| (length + OVERHEAD) as f64;
        let weights = weights(&lengths, Some(Sample { symbols: 0, least: 8 }));
        assert_eq!(weights.iter().filter(|&&weight| weight > 0.0).count(), 8);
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
