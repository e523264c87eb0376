//! The answers and verdicts of `index.html` follow the records.

mod common;

use common::{Run, assert_holds, own, record, time_out};
use suffixlab_records::Record;

/// A recoding whose rebuilds take 10 s, and whose `auto` rebuilt at `rebuilds` of 500 steps.
fn recoding(input: &str, auto: f64, rebuilds: u64, linked: f64) -> [Record; 3] {
    [
        own(input, "auto", auto, |r| r.rebuilds = Some(rebuilds)),
        own(input, "linked", linked, |_| ()),
        own(input, "rebuild-libsais", 10.0, |_| ()),
    ]
}

/// The verdict on the claim that starts with `claim`, and all that follows it in its row.
fn verdict(experiment: &str, records: &[Record], claim: &str) -> String {
    let row = Run::drawn(&[(experiment, records)]).row(claim);
    let start = ["Held", "Did not hold", "Not measured"].iter().find_map(|word| row.find(word));
    row[start.unwrap()..].into()
}

#[test]
fn each_input_gets_the_way_that_wins_by_the_margin() {
    let mut recodings = [
        recoding("wins", 0.1, 0, 1.0),
        recoding("ties", 8.0, 0, 1.0),
        recoding("loses", 20.0, 0, 1.0),
        recoding("falls-back", 9.0, 490, 1.0),
        recoding("mixed", 0.1, 0, 1.0),
        recoding("slow", 0.1, 0, 1.0),
    ];
    time_out(&mut recodings[5][0]);
    let edit = |r: &mut Record| (r.strategy, r.block) = ("append".into(), Some(1));
    let edits = [own("mixed", "auto", 4.0, edit), own("mixed", "rebuild-libsais", 1.0, edit)];
    let run = Run::drawn(&[
        ("recode-speedup", recodings.as_flattened()),
        ("bwt-worst-case", &edits),
        ("construction", &[own("built", "libsais", 1.0, |_| ())]),
    ]);
    for (input, answer) in [
        ("wins", "Update Update ≈100×"),
        ("ties", "Either Either ≈1.25×"),
        ("loses", "Rebuild Rebuild ≈0.500×"),
        ("falls-back", "Rebuild Rebuild ≈1.11× auto chose to rebuild"),
        ("mixed", "Depends Update ≈100× Rebuild ≈0.250×"),
        ("slow", "Not measured timeout"),
        ("built", "Not measured"),
    ] {
        assert_eq!(run.row(input), format!("{input} 1,000,000 symbols {answer}"));
    }
}

#[test]
fn a_claim_holds_fails_or_is_not_measured_as_the_records_say() {
    let (fast, slow) = (recoding("a", 0.1, 0, 2.0), recoding("b", 0.1, 0, 20.0));
    let ordinary = |records: &[Record]| verdict("recode-speedup", records, "On ordinary text");
    assert!(ordinary(&fast).starts_with("Held up to"));
    assert!(ordinary(&slow).starts_with("Did not hold"));
    let both = ordinary(&[fast.clone(), slow].concat());
    assert!(both.starts_with("Held in part"));
    assert_holds(&both, "1 of 2 cases passed b, random: ≈0.500 failed a, random: ≈5.00");

    let repetitive = recoding("c", 10.0, 500, 20.0);
    assert!(ordinary(&repetitive).starts_with("Not measured"));
    assert!(verdict("recode-speedup", &repetitive, "On very repetitive").starts_with("Held"));
    assert_holds(&verdict("recode-speedup", &fast, "The rows that"), "bwt-rows was not run");
}

#[test]
fn only_the_papers_own_files_are_held_to_its_figures() {
    let statistics = |origin, mean| {
        let mut stats = record("xargs.1", origin, "libsais", 1.0);
        (stats.symbols, stats.alphabet, stats.mean_lcp) = (4_227, Some(74), Some(mean));
        verdict("corpus-stats", &[stats], "The files have")
    };
    assert!(statistics("published", 5.352).starts_with("Held"));
    assert!(statistics("published", 5.36).starts_with("Did not hold"));
    assert!(statistics("user", 5.352).starts_with("Not measured"));
}

#[test]
fn growth_is_judged_only_over_lengths_far_enough_apart() {
    let growth = |symbols, seconds| {
        let short = own("x", "linked", 1.0, |_| ());
        let long = own("x", "linked", seconds, |r| r.symbols = symbols);
        verdict("recode-scaling", &[short, long], "not directly tied")
    };
    assert!(growth(10_000_000, 4.0).starts_with("Held"));
    assert!(growth(10_000_000, 6.0).starts_with("Did not hold"));
    assert!(growth(2_000_000, 6.0).starts_with("Not measured"));
}

#[test]
fn a_crossing_is_judged_only_as_far_as_it_was_measured() {
    let crossing = |blocks: &[(u64, f64)]| {
        let cells = |&(block, speedup): &(u64, f64)| {
            [("pure", 1.0), ("rebuild-libsais", speedup)]
                .map(|(method, seconds)| own("x", method, seconds, |r| r.block = Some(block)))
        };
        verdict("bwt-crossover", &Vec::from_iter(blocks.iter().flat_map(cells)), "Updating wins")
    };
    assert_holds(&crossing(&[(50_000, 2.0), (200_000, 0.5)]), "Held 6% of 1 MB of DNA 10.0 per");
    assert!(crossing(&[(100, 2.0), (10_000, 0.5)]).starts_with("Did not hold"));
    assert!(crossing(&[(100, 0.5)]).starts_with("Did not hold"));
    assert!(crossing(&[(100, 9.0), (100_000, 2.0)]).starts_with("Held"));
    assert!(crossing(&[(100, 9.0), (1_000, 2.0)]).starts_with("Not measured"));
}

#[test]
fn every_machine_is_named_and_no_ratio_mixes_two() {
    let mut records = [recoding("here", 1.0, 0, 1.0), recoding("split", 1.0, 0, 1.0)].concat();
    for (index, record) in records.iter_mut().enumerate() {
        record.cpu = if index < 5 { "Old" } else { "New" }.into();
    }
    let run = Run::drawn(&[("recode-speedup", &records)]);
    assert_holds(&run.row("here"), "Update ≈10.0×");
    assert_holds(&run.row("split"), "Not measured two machines");
    assert_eq!([run.row("Old ("), run.row("New (")], ["Old () 5 all", "New () 1 all"]);
    assert_holds(&run.read("results/index.html"), "The times are from 2 machines");
    assert_holds(&run.read("results/recode-speedup.md"), "on New (), for cells of split.");
}

#[test]
fn estimates_stand_ins_gaps_and_a_smoke_run_are_declared() {
    let mut records = [
        record("k12", "stand-in", "auto", 1.0),
        own("x", "rebuild-dc3", 1.0, |r| r.timed_steps = Some(8)),
        own("x", "linked", 1.0, time_out),
    ];
    let run = Run::drawn(&[("recode-speedup", &records)]);
    assert_eq!(run.row("rebuild-dc3"), "recode-speedup rebuild-dc3 1 of 1 8 of 500");
    assert_holds(&run.row("in place of a published file"), "k12");
    assert_holds(&run.row("No figure for"), "linked on x: stopped after 9 s.");
    assert!(!run.read("results/index.html").contains("smoke run"));
    records[0].profile = "quick".into();
    assert_holds(
        &Run::drawn(&[("recode-speedup", &records)]).read("results/index.html"),
        "smoke run",
    );
}
