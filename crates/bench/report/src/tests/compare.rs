//! Ratios, spreads and differences of two runs.

use super::common::{Run, assert_holds, own, rounds, time_out, unpadded};
use crate::{CellRatio, Comparison, Verdict};
use suffixlab_records::Record;

fn compare(a: &[Record], b: &[Record]) -> Comparison {
    let [a, b] = [a, b].map(|records| Run::new(&[("recode-speedup", records)]));
    Comparison::read(a.path(), b.path()).unwrap()
}

fn cell(a: &[Record], b: &[Record]) -> CellRatio {
    let [cell] = compare(a, b).cells.try_into().unwrap();
    cell
}

fn spread(cell: &CellRatio) -> (f64, f64, &'static str) {
    cell.spread.map(|spread| (spread.low, spread.high, spread.over)).unwrap()
}

fn repeated([fastest, median, slowest]: [f64; 3], seed: u64) -> Record {
    own("x", "auto", median, |r| {
        (r.cpu_seconds_min, r.cpu_seconds_max) = (Some(fastest), Some(slowest));
        (r.repeats, r.seed) = (Some(5), Some(seed));
    })
}

fn once(seconds: f64, seed: u64) -> Record {
    let mut record = repeated([seconds; 3], seed);
    record.repeats = Some(1);
    record
}

#[test]
fn repeats_without_rounds_give_a_spread_and_no_verdict() {
    let cell = cell(&[repeated([1.0, 2.0, 4.0], 1)], &[repeated([8.0, 10.0, 12.0], 1)]);
    assert_eq!((cell.ratio, spread(&cell)), (Some(5.0), (2.0, 12.0, "repeats")));
    assert_eq!((cell.interval, cell.verdict), (None, Verdict::Unclear));
}

#[test]
fn a_verdict_needs_six_rounds_that_agree_and_more_than_drift() {
    let verdict = |a: &[f64], b: &[f64]| {
        let [a, b] = [a, b].map(|factors| rounds(&own("x", "auto", 1.0, |_| ()), factors));
        cell(&a, &b).verdict
    };
    assert_eq!(verdict(&[1.0; 7], &[2.0; 7]), Verdict::Slower);
    assert_eq!(verdict(&[2.0; 6], &[1.0; 7]), Verdict::Faster);
    assert_eq!(verdict(&[1.0; 5], &[2.0; 5]), Verdict::Unclear);
    assert_eq!(verdict(&[1.0; 7], &[1.25; 7]), Verdict::Unclear);
    assert_eq!(verdict(&[1.0; 7], &[2.0, 2.0, 2.0, 2.0, 0.5, 0.5, 0.5]), Verdict::Unclear);
    // One stray round hides nothing, and nor do seeds that differ far more than the runs do.
    assert_eq!(verdict(&[1.0, 1.0, 1.0, 2.5, 1.0, 1.0, 1.0], &[2.0; 7]), Verdict::Slower);
    let seeds = [1.0, 5.0, 2.0, 9.0, 3.0, 1.0, 7.0];
    assert_eq!(verdict(&seeds, &seeds.map(|time| 2.0 * time)), Verdict::Slower);
}

#[test]
fn more_cells_need_a_larger_difference_but_twice_the_time_is_enough() {
    let verdicts = |count: usize, first: f64, rest: f64| {
        let run = |first, rest| {
            let time = |cell| if cell == 0 { first } else { rest };
            let cell = |cell: usize| {
                rounds(&own(&cell.to_string(), "auto", time(cell), |_| ()), &[1.0; 7])
            };
            Vec::from_iter((0..count).flat_map(cell))
        };
        compare(&run(1.0, 1.0), &run(first, rest)).cells[0].verdict
    };
    assert_eq!(
        [verdicts(3, 1.4, 1.0), verdicts(300, 1.4, 1.0)],
        [Verdict::Slower, Verdict::Unclear]
    );
    assert_eq!(
        [verdicts(300, 1.7, 1.0), verdicts(300, 1.7, 1.2)],
        [Verdict::Slower, Verdict::Unclear]
    );
    assert_eq!(verdicts(300, 2.0, 2.0), Verdict::Slower);
}

#[test]
fn a_spread_that_was_not_measured_is_not_given() {
    let full = repeated([1.0, 2.0, 4.0], 1);
    let older = own("x", "auto", 2.0, |r| (r.repeats, r.seed) = (Some(5), Some(1)));
    for (a, b, reason) in [
        (once(2.0, 1), full.clone(), "A ran once"),
        (once(2.0, 1), once(2.0, 1), "both ran once"),
        (full.clone(), older, "B recorded no range"),
        (full, repeated([3.0, 2.0, 1.0], 1), "B recorded an impossible range"),
    ] {
        let cell = cell(&[a], &[b]);
        assert_eq!(
            (cell.ratio, cell.spread, cell.reason.as_deref()),
            (Some(1.0), None, Some(reason))
        );
    }
}

#[test]
fn shared_seeds_give_a_spread_and_the_others_are_listed() {
    let comparison =
        compare(&[once(1.0, 1), once(3.0, 2), once(9.0, 3)], &[once(3.0, 2), once(3.0, 1)]);
    let shared = &comparison.cells[0];
    assert_eq!((shared.ratio, spread(shared)), (Some(1.5), (1.0, 3.0, "seeds")));
    assert_eq!(
        (&shared.name.seeds[..], &comparison.only_in_a[0].seeds[..]),
        (&[1, 2][..], &[3][..])
    );

    let seeds = [repeated([1.0, 2.0, 2.0], 1), repeated([1.0, 2.0, 4.0], 2)];
    assert_eq!(spread(&cell(&seeds, &seeds)), (0.25, 4.0, "repeats and seeds"));
}

#[test]
fn different_numbers_of_steps_are_compared_step_for_step() {
    let (mut a, mut b) = (repeated([1.0, 1.0, 2.0], 1), repeated([8.0, 8.0, 8.0], 1));
    (a.steps, b.steps) = (Some(2), Some(8));
    let cell = cell(&[a], &[b]);
    assert_eq!(
        (cell.per_step, cell.ratio, spread(&cell)),
        (true, Some(2.0), (1.0, 2.0, "repeats"))
    );
}

#[test]
fn a_cell_without_a_time_has_a_reason_and_no_ratio() {
    let reason = |a: Record, b: Record| {
        let cell = cell(&[a], &[b]);
        assert_eq!(cell.ratio, None);
        cell.reason.unwrap()
    };
    let timed = |seconds| own("x", "auto", seconds, |_| ());
    assert_eq!(reason(timed(1.0), own("x", "auto", 1.0, time_out)), "B: timeout");
    assert_eq!(reason(timed(0.0), timed(1.0)), "too fast for the clock");
}

#[test]
fn settings_and_inputs_that_differ_are_named() {
    let file = |name, sha256: &str, setting: &str| {
        own(name, "auto", 1.0, |r| {
            (r.input_sha256, r.cpu) = (sha256.into(), setting.into());
            (r.profile, r.compiler) = (setting.into(), setting.into());
        })
    };
    let comparison = compare(
        &[file("edited", "11", "p"), file("old name", "22", "p"), file("dropped", "33", "p")],
        &[file("edited", "99", "q"), file("new name", "22", "q"), file("added", "44", "q")],
    );
    assert_eq!(
        Vec::from_iter(comparison.differences.iter().map(|d| (d.what, &*d.a, &*d.b))),
        [
            ("machine", "p ()", "q ()"),
            ("profile", "p", "q"),
            ("compiler", "p", "q"),
            ("input", "edited, SHA-256 11", "edited, SHA-256 99"),
            ("input-name", "old name", "new name"),
            ("inputs", "dropped", "added"),
        ]
    );
    assert_eq!(Vec::from_iter(comparison.cells.iter().map(|cell| cell.same_input)), [false, true]);
    assert_eq!(
        [&*comparison.only_in_a[0].input, &*comparison.only_in_b[0].input],
        ["dropped", "added"]
    );
}

#[test]
fn shards_that_swapped_machines_differ_and_so_do_runs_with_no_cell_in_common() {
    let on = |input, cpu: &str| own(input, "auto", 1.0, |r| r.cpu = cpu.into());
    let swapped = compare(&[on("x", "p"), on("y", "q")], &[on("x", "q"), on("y", "p")]);
    assert_eq!(Vec::from_iter(swapped.differences.iter().map(|d| d.what)), ["machine"; 2]);

    let apart = compare(&[on("x", "p")], &[on("y", "q")]).to_string();
    assert_holds(&apart, "The runs share 0 cells");
    assert_holds(&apart, "The machines differ: p () in A; q () in B.");
}

#[test]
fn an_estimate_marks_its_own_time_and_the_ratio() {
    let sampled = own("x", "auto", 2.0, |r| r.estimated = true);
    let table = compare(&[sampled], &[own("x", "auto", 3.0, |_| ())]).to_string();
    assert_holds(&unpadded(&table), "| ≈2.00 | 3.00 | ≈1.50 |");
}
