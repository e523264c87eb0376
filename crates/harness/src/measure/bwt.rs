//! Timing edits to an FM-index, and the rebuilds that they save.

use std::num::NonZeroU32;

use libsais::BwtConstruction;
use suffixlab_dynbwt::{EditReport, FmIndex, MAX_LEN, Options, Policy, Position};
use suffixlab_records::Record;

use super::{Failure, not_applicable, timed_record, to_nanoseconds};
use crate::cell::BwtBuilder;
use crate::workload::{Draws, Splice, Workload};
use crate::{Stopwatch, allocated_bytes};

/// A round on a repetitive text ends early, once it has reordered or rebuilt this many rows.
const MOST_ROWS: usize = 1_000_000;

/// A BWT by libsais, with buffers that are reused.
#[derive(Default)]
struct StaticBwt {
    letters: Vec<u8>,
    primary: usize,
    scratch: Vec<i32>,
}

impl StaticBwt {
    /// Takes the memory for a text of `len` symbols, and touches it.
    fn reserve(&mut self, len: usize) {
        self.letters.resize(len, 1);
        self.scratch.resize(len, 1);
    }

    fn build(&mut self, text: &[u8]) -> Result<(), Failure> {
        self.reserve(text.len());
        self.primary = BwtConstruction::for_text(text)
            .in_borrowed_buffer(&mut self.letters)
            .with_borrowed_temporary_array_buffer(&mut self.scratch)
            .single_threaded()
            .run()?
            .primary_index();
        Ok(())
    }

    fn compare(&self, index: &FmIndex) -> Result<(), Failure> {
        if index.bwt() != self.letters || index.primary().0 as usize != self.primary {
            return Err("wrong result: the dynamic BWT and the static one differ".into());
        }
        Ok(())
    }

    /// Checks the BWT of `index` against one built from `text`, and then its samples.
    fn verify(&mut self, index: &FmIndex, text: &[u8]) -> Result<(), Failure> {
        self.build(text)?;
        self.compare(index)?;
        Ok(index.check_invariants().map_err(|fault| format!("wrong result: {fault}"))?)
    }
}

fn apply(index: &mut FmIndex, edit: &Splice) -> Result<EditReport, Failure> {
    Ok(index.replace(Position(edit.range.start as u32), edit.range.len(), &edit.factor)?)
}

fn pure() -> Options {
    Options::default().with_policy(Policy::Pure)
}

fn refusal(len: usize, workload: &Workload) -> Option<Record> {
    if len + workload.block * workload.count > MAX_LEN {
        return Some(not_applicable(format!("an FM-index has at most {MAX_LEN} symbols")));
    }
    (!workload.fits(len)).then(|| not_applicable("the text is shorter than the edit".into()))
}

/// The round with the median time for a step, and the peak memory of the first.
fn median(mut rounds: Vec<Record>) -> Record {
    let (peak_bytes, repeats) = (rounds[0].peak_bytes, rounds.len());
    let each = |round: &Record| round.cpu_seconds.unwrap_or(0.0) / round.steps.unwrap_or(1) as f64;
    rounds.sort_by(|a, b| each(a).total_cmp(&each(b)));
    let range = [&rounds[0], &rounds[repeats - 1]].map(each);
    let mut record = rounds.swap_remove(repeats / 2);
    // Rounds can differ in their steps, so the range is for as many as the median has.
    let (steps, median) = (record.steps.unwrap_or(1) as f64, record.cpu_seconds.unwrap_or(0.0));
    record.cpu_seconds_min = Some(to_nanoseconds(range[0] * steps).min(median));
    record.cpu_seconds_max = Some(to_nanoseconds(range[1] * steps).max(median));
    (record.peak_bytes, record.repeats) = (peak_bytes, Some(repeats as u64));
    record
}

pub(super) fn edit(text: &[u8], policy: &str, workload: &Workload) -> Result<Record, Failure> {
    if let Some(refusal) = refusal(text.len(), workload) {
        return Ok(refusal);
    }
    let policy = Policy::ALL.iter().find(|known| known.name() == policy).ok_or("no such policy")?;
    let built = FmIndex::with_options(text, Options::default().with_policy(*policy))?;
    let (mut rounds, mut reference) = (Vec::new(), StaticBwt::default());
    for round in 0..workload.rounds {
        let edits = workload.edits(text, &mut Draws::new(round));
        let (mut index, mut watch) = (built.clone(), Stopwatch::default());
        let (mut done, mut reordered, mut rebuilds) = (0, 0, 0);
        watch.time(|| -> Result<(), Failure> {
            while done < edits.len() && reordered + rebuilds * text.len() < MOST_ROWS {
                let report = apply(&mut index, &edits[done])?;
                reordered += report.reordered;
                rebuilds += usize::from(report.rebuilt);
                done += 1;
            }
            Ok(())
        })?;
        let mut record = timed_record(watch.into(), done, done);

        let mut edited = text.to_vec();
        edits[..done].iter().for_each(|edit| edit.apply_to(&mut edited));
        reference.verify(&index, &edited)?;
        (record.reordered, record.rebuilds) = (Some(reordered as u64), Some(rebuilds as u64));
        record.symbols_left = Some(edited.len() as u64);
        record.index_bytes = allocated_bytes(index).map(|bytes| bytes as u64);
        rounds.push(record);
    }
    Ok(median(rounds))
}

/// Editing the plain text is not timed, so that the baseline is the sort alone.
pub(super) fn rebuild(
    text: &[u8],
    builder: BwtBuilder,
    workload: &Workload,
    timed: usize,
) -> Result<Record, Failure> {
    if let Some(refusal) = refusal(text.len(), workload) {
        return Ok(refusal);
    }
    let (mut rounds, mut edited) = (Vec::new(), Vec::new());
    let (mut plain, mut index) = (StaticBwt::default(), FmIndex::default());
    for round in 0..workload.rounds {
        let edits = workload.edits(text, &mut Draws::new(round));
        let (mut watch, timed) = (Stopwatch::default(), timed.min(edits.len()));
        text.clone_into(&mut edited);
        for edit in &edits[..timed] {
            edit.apply_to(&mut edited);
            match builder {
                BwtBuilder::Libsais => {
                    plain.reserve(edited.len());
                    watch.time(|| plain.build(&edited))?;
                }
                BwtBuilder::Index => index = watch.time(|| FmIndex::new(&edited))?,
                BwtBuilder::Dynamic => {
                    index = FmIndex::with_options(&[], pure().with_sample_rate(NonZeroU32::MAX))?;
                    watch.time(|| index.insert(Position(0), &edited))?;
                }
            }
        }
        rounds.push(timed_record(watch.into(), timed, edits.len()));
    }
    if builder == BwtBuilder::Libsais {
        // The index is checked to spell the text, by code that libsais has no part in.
        index = FmIndex::new(&edited)?;
        plain.compare(&index)?;
        if index.text() != edited {
            return Err("wrong result: the static BWT is not that of the text".into());
        }
    } else {
        plain.build(&edited)?;
        plain.compare(&index)?;
    }
    Ok(median(rounds))
}

/// Each edit is of the window as it was: the one before is undone first, untimed.
pub(super) fn count_rows(input: &[u8], len: usize, workload: &Workload) -> Result<Record, Failure> {
    if let Some(refusal) = refusal(len, workload) {
        return Ok(refusal);
    }
    let (mut watch, mut reference) = (Stopwatch::default(), StaticBwt::default());
    let (mut steps, mut reordered) = (0, 0);
    for round in 0..workload.rounds {
        let mut draws = Draws::new(round);
        let window = &input[draws.below(input.len() - len + 1)..][..len];
        let mut index = FmIndex::with_options(window, pure())?;
        let edits = workload.edits(window, &mut draws);
        for (number, edit) in (1..).zip(&edits) {
            reordered += watch.time(|| apply(&mut index, edit))?.reordered;
            if number == edits.len() {
                let mut edited = window.to_vec();
                edit.apply_to(&mut edited);
                reference.verify(&index, &edited)?;
            }
            let range = edit.range.start..edit.range.start + edit.factor.len();
            apply(&mut index, &Splice { range, factor: window[edit.range.clone()].into() })?;
        }
        steps += edits.len();
    }
    let mut record = timed_record(watch.into(), steps, steps);
    record.reordered = Some(reordered as u64);
    Ok(record)
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn an_index_of_another_text_is_a_wrong_result() {
        let (index, mut reference) = (FmIndex::new(b"ATGCG").unwrap(), StaticBwt::default());
        reference.verify(&index, b"ATGCG").unwrap();
        assert_eq!((reference.letters.as_slice(), reference.primary), (&b"GGCTA"[..], 1));
        for other in [&b"ATGCC"[..], b"ATGC", b""] {
            let failure = reference.verify(&index, other).unwrap_err();
            assert!(failure.to_string().starts_with("wrong result"));
        }
    }
}
