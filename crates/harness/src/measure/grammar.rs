//! Inferring a whole grammar: in rounds, and with a rebuild and a scan for each rule.

use suffixlab_grammar::{Grammar, Inference, Phase, Strategy};
use suffixlab_records::Record;

use super::{Failure, Seconds, repeat, timed_record};
use crate::Stopwatch;

/// A rebuild's fixed cost, in symbols.
const OVERHEAD: usize = 500;

/// The time of some rounds or steps, and the part that chose repeats.
#[derive(Clone, Copy, Default)]
struct Times {
    whole: Seconds,
    selecting: f64,
}

impl Times {
    /// Runs `advance`, which must name each phase that it turns to, and adds `weight` times its time.
    fn add<T>(&mut self, weight: usize, advance: impl FnOnce(&mut dyn FnMut(Phase)) -> T) -> T {
        let (mut watch, mut since, mut selecting) = (Stopwatch::default(), None, 0.0);
        let result = watch.time(|| {
            advance(&mut |phase| {
                let started = (phase == Phase::Selection).then(cpu_time::ProcessTime::now);
                if let Some(start) = std::mem::replace(&mut since, started) {
                    selecting += start.elapsed().as_secs_f64();
                }
            })
        });
        self.whole.cpu += weight as f64 * watch.cpu_seconds();
        self.whole.wall += weight as f64 * watch.wall_seconds();
        self.selecting += weight as f64 * selecting;
        result
    }

    fn split(self, record: &mut Record) {
        record.select_seconds = super::part_of(record, self.selecting, self.whole.cpu);
    }
}

pub(super) fn in_rounds(text: &[u8], strategy: Strategy, seed: u64) -> Result<Record, Failure> {
    to_the_end(text, strategy, seed, |inference, on_phase| inference.round(on_phase) > 0)
}

/// Times every step, unless a `budget` of symbols to index is given and they would pass it.
///
/// Then one step is timed after each round of the fast inference, and stands for that round's
/// rules. Their own steps had longer texts, so this favours the baseline.
pub(super) fn by_steps(
    text: &[u8],
    strategy: Strategy,
    seed: u64,
    budget: Option<usize>,
) -> Result<Record, Failure> {
    let every_step = || to_the_end(text, strategy, seed, |i, on_phase| i.step(on_phase));
    let Some(budget) = budget else { return every_step() };
    let (mut inference, mut times) = (Inference::new(text, strategy, seed)?, Times::default());
    let (mut timed, mut rules, mut symbols) = (0, 0, 0);
    while let added @ 1.. = inference.round(|_| {}) {
        let mut probe = inference.clone();
        times.add(added, |on_phase| probe.step(on_phase));
        symbols += added * (verify(&probe.grammar(), text)? + OVERHEAD);
        timed += 1;
        rules += added;
    }
    if symbols <= budget || timed == rules {
        return every_step();
    }
    let mut record = timed_record(times.whole, rules, rules);
    (record.timed_steps, record.estimated) = (Some(timed as u64), true);
    times.split(&mut record);
    Ok(record)
}

fn to_the_end(
    text: &[u8],
    strategy: Strategy,
    seed: u64,
    advance: impl Fn(&mut Inference, &mut dyn FnMut(Phase)) -> bool,
) -> Result<Record, Failure> {
    let ((grammar, times), mut record) = repeat(|| {
        let mut times = Times::default();
        let grammar = times.add(1, |on_phase| -> Result<Grammar, Failure> {
            let mut inference = Inference::new(text, strategy, seed)?;
            while advance(&mut inference, on_phase) {}
            Ok(inference.grammar())
        })?;
        Ok(((grammar, times), times.whole))
    })?;
    record.grammar_size = Some(verify(&grammar, text)? as u64);
    record.rules = Some(grammar.rules() as u64);
    (record.steps, record.timed_steps) = (record.rules, record.rules);
    times.split(&mut record);
    Ok(record)
}

/// The grammar's size, if it expands to `text`.
fn verify(grammar: &Grammar, text: &[u8]) -> Result<usize, Failure> {
    if !grammar.generates(text) {
        return Err("wrong result: the grammar does not expand to the text".into());
    }
    Ok(grammar.size())
}

#[cfg(test)]
mod tests {
    use suffixlab_testkit::texts;

    use super::*;

    #[test]
    fn the_baseline_is_an_estimate_only_past_its_budget() {
        let text = texts::random(3_000, 4, 1);
        let run = |budget| by_steps(&text, Strategy::MaxCompression, 1, budget).unwrap();
        let (whole, roomy, sampled) = (run(None), run(Some(usize::MAX)), run(Some(0)));
        assert!(!whole.estimated && !roomy.estimated && whole.rules == roomy.rules);
        assert!(sampled.estimated && sampled.timed_steps < sampled.steps);
        for record in [whole, sampled] {
            assert!(
                Some(0.0) < record.select_seconds && record.select_seconds < record.cpu_seconds
            );
        }
    }

    #[test]
    fn a_grammar_of_another_text_is_a_failure() {
        let grammar = Inference::new(b"abcabcabc", Strategy::Longest, 0).unwrap().finish();
        assert_eq!(verify(&grammar, b"abcabcabc").unwrap(), 8);
        assert!(verify(&grammar, b"abcabcabd").is_err());
    }
}
