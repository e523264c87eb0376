//! The notes that go under every table.

use suffixlab_records::{FEWEST_ROUNDS, Record, Status};

use crate::doubts;
use crate::figure::TWO_MACHINES;
use crate::methods::{is_outside, rebuilds_at_every_step, runs_another_program};
use crate::records::{Group, group_by};
use crate::text::{counted, escape};

pub(crate) const ESTIMATE_NOTE: &str =
    "≈ marks an estimate: only a sample of the rebuilds was run.";

/// A paragraph that explains ≈, if any of `records` is an estimate.
pub(crate) fn estimate_note<'a>(records: impl IntoIterator<Item = &'a Record>) -> String {
    let has_estimates = records.into_iter().any(|record| record.estimated);
    if has_estimates { format!("\n{ESTIMATE_NOTE}\n") } else { String::new() }
}

/// The results of each profile, build and machine.
pub(crate) fn by_run<'a>(records: impl IntoIterator<Item = &'a Record>) -> Vec<Group<'a>> {
    group_by(records, |r| (&r.profile, &r.commit, &r.compiler, &r.cpu, &r.machine))
}

/// A result's processor, system, cores and memory.
pub(crate) fn machine(record: &Record) -> String {
    format!("{} ({})", record.cpu, record.machine)
}

/// A warning, if the results are from more than one machine.
pub(crate) fn mixed_machines<'a>(records: impl IntoIterator<Item = &'a Record>) -> Option<String> {
    let machines = group_by(records, |record| (&record.cpu, &record.machine)).len();
    (machines > 1).then(|| {
        format!(
            "The times are from {machines} machines, and those of different machines cannot be \
             compared. A ratio that would mix them reads \"{TWO_MACHINES}\"."
        )
    })
}

/// A sentence for each input and reason for which cells have no figure.
pub(crate) fn gaps(records: &[Record]) -> Vec<String> {
    let unmeasured = records.iter().filter(|record| record.status != Status::Ok);
    let sentence = |cells: &Group| {
        let methods = cells.list(|record| &record.method);
        format!(
            "No figure for {methods} on {}: {}.",
            cells.label(),
            cells.first().reason.trim_end_matches('.')
        )
    };
    group_by(unmeasured, |record| (&record.input, &record.reason)).iter().map(sentence).collect()
}

/// What the figures of an experiment's `records` rest on.
pub(crate) fn rounds(records: &[Record]) -> String {
    match records.iter().filter_map(|record| record.round).max() {
        Some(rounds) if rounds >= FEWEST_ROUNDS as u64 => format!(
            "A time or ratio is the median of {rounds} rounds, with its 95% interval in brackets. \
             A ratio is taken within each round."
        ),
        Some(rounds) => format!(
            "There is no interval: the figures are from {}, and a 95% interval needs six.",
            counted(rounds as usize, "round")
        ),
        None => "There is no interval: the results come without the times of single rounds.".into(),
    }
}

/// A sentence for each outside runner that only rebuilds, because its name need not show that.
pub(crate) fn outside_rebuilds(records: &[Record]) -> Vec<String> {
    let has_steps = |record: &&Record| is_outside(record) && record.steps.is_some_and(|n| n > 0);
    let mut runners = group_by(records.iter().filter(has_steps), |record| &record.method);
    runners.retain(|cells| cells.iter().all(rebuilds_at_every_step));
    let sentence = |cells: &Group| {
        format!("Here {} builds its whole index again at every step.", cells.first().method)
    };
    runners.iter().map(sentence).collect()
}

/// What the runners say of how they were compiled.
pub(crate) fn builds<'a>(records: impl IntoIterator<Item = &'a Record>) -> Vec<String> {
    let known = records.into_iter().filter(|record| !record.built_with.is_empty());
    let sentence = |cells: &Group| match cells.first() {
        first if runs_another_program(first) => {
            format!("Built for {}: {}.", cells.list(|record| &record.method), first.built_with)
        }
        first => format!("The C libraries in suffixlab were compiled by {}.", first.built_with),
    };
    group_by(known, |record| (&record.built_with, runs_another_program(record)))
        .iter()
        .map(sentence)
        .collect()
}

/// What was estimated, what has no figure and why, and where the rest was measured: a Markdown list.
pub(crate) fn notes(records: &[Record]) -> String {
    let mut notes = doubts::impossible_times(records);
    notes.push(rounds(records));
    notes.extend(outside_rebuilds(records));
    notes.extend(doubts::unenforced(records));
    notes.extend(records.iter().any(|record| record.estimated).then(|| ESTIMATE_NOTE.into()));
    notes.extend(gaps(records));
    notes.extend(mixed_machines(records));
    let runs = by_run(records);
    for run in &runs {
        let Record { profile, commit, compiler, .. } = run.first();
        let inputs = if runs.len() > 1 {
            format!(", for cells of {}", run.list(|record| &record.input))
        } else {
            String::new()
        };
        let machine = machine(run.first());
        notes
            .push(format!("Profile {profile}, commit {commit}, {compiler}, on {machine}{inputs}."));
    }
    notes.extend(builds(records));
    notes.iter().map(|note| format!("- {}\n", escape(note))).collect()
}
