//! The answers and verdicts of `index.html` follow the records.

use super::common::{Run, assert_holds, own, record, rounds, steady, time_out};
use suffixlab_records::Record;

/// A recoding whose rebuilds take 10 s, and whose `auto` rebuilt at `rebuilds` of 500 steps.
fn recoding(input: &str, auto: f64, rebuilds: u64, linked: f64) -> [Record; 3] {
    [
        own(input, "auto", auto, |r| r.rebuilds = Some(rebuilds)),
        own(input, "linked", linked, |_| ()),
        own(input, "rebuild-libsais", 10.0, |_| ()),
    ]
}

/// The verdict on the claim that holds the words `claim`, and all that follows it in its row.
fn verdict(experiment: &str, records: &[Record], claim: &str) -> String {
    let row = Run::drawn(&[(experiment, records)]).row(claim);
    let words = ["Exceeded", "Held", "Inconclusive", "Not held", "Not testable here"];
    row[words.iter().filter_map(|word| row.find(word)).min().unwrap()..].into()
}

/// The rounds in which `linked-literal` has these speedups on one of the paper's files.
fn published(file: &str, strategy: &str, speedups: &[f64]) -> Vec<Record> {
    let mut cells =
        ["linked-literal", "rebuild-libsais"].map(|method| record(file, "published", method, 1.0));
    cells.iter_mut().for_each(|cell| cell.strategy = strategy.into());
    [rounds(&cells[0], &vec![1.0; speedups.len()]), rounds(&cells[1], speedups)].concat()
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
    for (input, word, figures) in [
        ("wins", "Update", "≈100×"),
        ("ties", "Either", "≈1.25×"),
        ("loses", "Rebuild", "≈0.500×"),
        ("falls-back", "Rebuild", "≈1.11× auto chose to rebuild"),
        ("slow", "Not measured", "random: timeout"),
    ] {
        let input = format!("{input} 1,000,000 symbols");
        assert_eq!(
            run.row(&input),
            format!("{input} {word} Replace repeats, one after another {figures}")
        );
    }
    assert_eq!(
        run.row("Replace repeats"),
        "Replace repeats, one after another Depends ≈0.500 to ≈100× without the first build and \
         choosing the repeats On loses, updating gains nothing for random. On falls-back, updating \
         gains nothing for random."
    );
    assert_holds(
        &run.row("repetitive"),
        "Rebuild ≈0.250× On mixed, updating gains nothing for append 1.",
    );
    assert!(!run.read("results/index.html").contains(">built</span>"));
}

#[test]
fn the_page_opens_with_the_answers_then_the_verdicts_then_figs_6_and_5() {
    let records = recoding("x", 0.1, 0, 1.0);
    let experiments = ["recode-scaling", "recode-memory", "recode-speedup"];
    let page = Run::drawn(&experiments.map(|name| (name, &records[..]))).read("results/index.html");
    let ids = ["answer", "claims", "recode-speedup", "recode-memory", "recode-scaling"];
    assert!(ids.map(|id| page.find(&format!(r#"id="{id}""#)).unwrap()).is_sorted());
}

#[test]
fn the_speedup_of_a_recoding_stands_beside_that_of_the_whole_job() {
    let records =
        [&recoding("x", 0.001, 0, 1.0)[..], &[own("x", "auto-with-selection", 0.5, |_| ())]];
    let run = Run::drawn(&[("recode-speedup", &records.concat())]);
    let both = "≈20.0× with the first build and choosing the repeats";
    assert_holds(&run.row("Replace repeats"), &format!("Update ≈10,000× {both} It does not turn"));
    assert_holds(&run.read("results/README.md"), &format!("| ≈10,000×; {both} |"));
}

#[test]
fn galle_et_al_are_judged_on_their_algorithm_as_it_is_printed() {
    let cells = [
        ("linked", 0.1),
        ("linked-literal", 1.0),
        ("rebuild-dc3", 40.0),
        ("rebuild-libsais", 25.0),
    ];
    let records =
        steady(&cells.map(|(method, seconds)| record("E.coli", "published", method, seconds)));
    assert!(verdict("recode-speedup", &records, "has the speedups").starts_with("Held"));
    assert_holds(&verdict("recode-speedup", &records, "up to 70"), "Not held 69.14");
    let improved = Vec::from_iter(records.into_iter().filter(|r| r.method != "linked-literal"));
    assert!(verdict("recode-speedup", &improved, "On ordinary").starts_with("Not testable here"));
}

#[test]
fn a_claim_with_no_case_is_judged_on_the_real_texts_of_a_run_in_a_subfolder() {
    let verdict = |origin| {
        let builds = [("bwt-disk", 2.0), ("lyndon-by-factor", 1.0)].map(|(method, seconds)| {
            let mut build = record("big", origin, method, seconds);
            build.symbols = 50 << 20;
            build
        });
        let inner = Run::new(&[("lyndon-sizes", &steady(&builds))]);
        let run = Run::new(&[("lyndon-sizes", &[own("small", "libsais", 1.0, |_| ())])]);
        std::fs::create_dir(run.path().join("results/large")).unwrap();
        std::fs::rename(inner.path().join("results"), run.path().join("results/large/results"))
            .unwrap();
        let report = crate::Report::read(run.path()).unwrap();
        let fill = |words| report.fill(&format!("<!-- figures: {words} -->\n<!-- end -->"));
        assert_holds(&fill("lyndon-sizes run=large").unwrap(), "52,428,800 symbols");
        assert_holds(&fill("claims run=other").unwrap_err().to_string(), "`results/other`");
        fill("claims").unwrap().lines().find(|line| line.contains("At 50 MB")).unwrap().to_owned()
    };
    assert_holds(&verdict("stand-in"), "| Not held. Our merges do more work");
    assert_holds(&verdict("stand-in"), "| 0.500 times as fast, in the run large |");
    assert_holds(&verdict("generated"), "| Not testable here |");
}

#[test]
fn a_claim_is_judged_by_its_interval_on_the_papers_own_files() {
    let ordinary = |records: &[Record]| verdict("recode-speedup", records, "On ordinary text");
    let on_bible = |speedups: &[f64]| ordinary(&published("bible.txt", "random", speedups));
    assert!(on_bible(&[5.0; 6]).starts_with("Held"));
    assert!(on_bible(&[0.5; 6]).starts_with("Not held"));
    assert!(on_bible(&[5.0, 5.0, 5.0, 5.0, 5.0, 0.9]).starts_with("Inconclusive"));
    assert!(on_bible(&[5.0; 5]).starts_with("Inconclusive"));
    let both = ordinary(
        &[published("sum", "random", &[5.0; 6]), published("E.coli", "random", &[0.5; 6])].concat(),
    );
    assert!(both.starts_with("Not held"));
    assert_holds(
        &both,
        "1 held, 1 not held E.coli, random: ≈0.500 Not held sum, random: ≈5.00 Held",
    );

    let fax = published("ptt5", "max-compression", &[3.0; 6]);
    assert!(ordinary(&fax).starts_with("Not testable here"));
    assert!(
        ordinary(&steady(&recoding("bible.txt", 0.1, 0, 2.0))).starts_with("Not testable here")
    );
    assert!(verdict("recode-speedup", &fax, "On ptt5").starts_with("Not held"));
    assert_holds(&verdict("recode-speedup", &fax, "The rows that"), "bwt-rows was not run");
}

#[test]
fn a_published_figure_holds_within_the_threshold_and_is_exceeded_beyond_it() {
    // The paper has 22.8.
    for (speedup, word) in [(15.0, "Not held"), (16.0, "Held"), (34.0, "Held"), (35.0, "Exceeded")]
    {
        let records = published("bible.txt", "random", &[speedup; 6]);
        assert!(
            verdict("recode-speedup", &records, "With random repeats").starts_with(word),
            "{speedup}"
        );
    }
}

#[test]
fn a_speedup_whose_interval_reaches_1_wins_nothing() {
    let [auto, _, rebuild] = recoding("x", 1.0, 0, 1.0);
    let records = [rounds(&auto, &[1.0, 1.0, 1.0, 1.0, 1.0, 20.0]), steady(&[rebuild])].concat();
    let row = Run::drawn(&[("recode-speedup", &records)]).row("Replace repeats");
    assert_holds(&row, "Either ≈10.0 (0.500–10.0)×");
}

#[test]
fn only_the_papers_own_files_are_held_to_its_figures() {
    let statistics = |origin, mean| {
        let mut stats = record("xargs.1", origin, "libsais", 1.0);
        (stats.symbols, stats.alphabet, stats.mean_lcp) = (4_227, Some(74), Some(mean));
        verdict("corpus-stats", &[stats], "The files have")
    };
    assert!(statistics("published", 5.352).starts_with("Held"));
    assert!(statistics("published", 5.36).starts_with("Not held"));
    assert!(statistics("user", 5.352).starts_with("Not testable here"));
}

#[test]
fn growth_is_judged_only_over_lengths_far_enough_apart() {
    let growth = |symbols, seconds| {
        let short = own("x", "linked-literal", 1.0, |_| ());
        let long = own("x", "linked-literal", seconds, |r| r.symbols = symbols);
        verdict("recode-scaling", &steady(&[short, long]), "not directly tied")
    };
    assert!(growth(10_000_000, 4.0).starts_with("Held"));
    assert!(growth(10_000_000, 6.0).starts_with("Not held"));
    assert!(growth(2_000_000, 6.0).starts_with("Not testable here"));
}

#[test]
fn a_crossing_is_judged_only_as_far_as_it_was_measured() {
    let crossing = |blocks: &[(u64, f64)]| {
        let cells = |&(block, speedup): &(u64, f64)| {
            [("pure", 1.0), ("rebuild-libsais", speedup)]
                .map(|(method, seconds)| own("x", method, seconds, |r| r.block = Some(block)))
        };
        verdict(
            "bwt-crossover",
            &steady(&Vec::from_iter(blocks.iter().flat_map(cells))),
            "Updating wins",
        )
    };
    assert_holds(
        &crossing(&[(50_000, 2.0), (200_000, 0.5)]),
        "Exceeded 6% of 1 MB of DNA ≈10.0 per",
    );
    assert!(crossing(&[(30_000, 2.0), (120_000, 0.5)]).starts_with("Held"));
    assert!(crossing(&[(100, 2.0), (10_000, 0.5)]).starts_with("Not held"));
    assert!(crossing(&[(100, 0.5)]).starts_with("Not held"));
    assert!(crossing(&[(100, 9.0), (100_000, 2.0)]).starts_with("Exceeded"));
    assert!(crossing(&[(100, 9.0), (1_000, 2.0)]).starts_with("Not testable here"));
}

#[test]
fn every_machine_is_named_and_no_ratio_mixes_two() {
    let mut records = [recoding("here", 1.0, 0, 1.0), recoding("split", 1.0, 0, 1.0)].concat();
    for (index, record) in records.iter_mut().enumerate() {
        record.cpu = if index < 5 { "Old" } else { "New" }.into();
    }
    let run = Run::drawn(&[("recode-speedup", &records)]);
    assert_holds(&run.row("here 1,000,000"), "Update Replace repeats, one after another ≈10.0×");
    assert!(run.row("split 1,000,000").ends_with("random: two machines"));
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
    assert_eq!(run.row("1 of 1"), "recode-speedup rebuild-dc3 1 of 1 8 of 500");
    assert_holds(&run.row("in place of a published file"), "k12");
    assert_holds(&run.row("No figure for"), "linked on x: stopped after 9 s.");
    assert!(!run.read("results/index.html").contains("draw no conclusion"));
    records[0].profile = "quick".into();
    assert_holds(
        &Run::drawn(&[("recode-speedup", &records)]).read("results/index.html"),
        "draw no conclusion",
    );
}

#[test]
fn an_outside_runner_that_only_rebuilds_is_named_in_the_notes_and_the_plot() {
    let runner = |input, method, rebuilds| {
        own(input, method, 1.0, |record| {
            (record.settings, record.rebuilds) = ("runner 0123".into(), Some(rebuilds));
        })
    };
    let records = [
        own("a", "rebuild-libsais", 2.0, |record| record.rebuilds = record.steps),
        runner("a", "always", 500),
        runner("b", "always", 500),
        runner("a", "sometimes", 500),
        runner("b", "sometimes", 3),
    ];
    let run = Run::drawn(&[("bwt-speedup", &records)]);
    for file in ["results/bwt-speedup.md", "plots/bwt-speedup.svg"] {
        let text = run.read(file);
        assert_holds(&text, "Here always builds its whole index again at every step.");
        assert_eq!(text.matches("builds its whole index again").count(), 1, "{file}");
    }
}

#[test]
fn a_run_in_a_subfolder_is_linked_and_its_experiments_count_as_run() {
    let records = [own("a", "auto", 1.0, |_| ())];
    let (outer, inner) =
        (Run::new(&[("recode-speedup", &records)]), Run::drawn(&[("bwt-speedup", &records)]));
    std::fs::rename(inner.path(), outer.path().join("results/run #2")).unwrap();
    crate::Report::read(outer.path()).unwrap().write(outer.path()).unwrap();
    let page = outer.read("results/index.html");
    assert_holds(
        &page,
        r#"<a href="./run %232/results/index.html">run #2</a> has its own page, with bwt-speedup."#,
    );
    let not_run = page.split("Not run: ").nth(1).unwrap().split('<').next().unwrap();
    assert!(not_run.contains("lock-step") && !not_run.contains("bwt-speedup"), "{not_run}");
}

#[test]
fn the_version_of_bwa_is_not_given_as_our_compiler() {
    let built = |method, with: &str| own("a", method, 1.0, |it| it.built_with = with.into());
    let records = [built("update", "cc 12"), built("rebuild-bwa", "bwa 0.7")];
    assert_eq!(
        crate::notes::builds(&records),
        ["The C libraries in suffixlab were compiled by cc 12.", "Built for rebuild-bwa: bwa 0.7."]
    );
}
