//! Tables and plots from made-up records, whose right figures are known.

mod common;

use common::{Run, assert_holds, own, record, rounds, steady, time_out, unpadded};
use suffixlab_records::Record;

/// The page and the plot of an experiment, the page without its padding.
fn draw(experiment: &str, records: &[Record]) -> (String, String) {
    let run = Run::drawn(&[(experiment, records)]);
    let page = run.read(&format!("results/{experiment}.md"));
    (unpadded(&page), run.read(&format!("plots/{experiment}.svg")))
}

#[test]
fn speedups_are_ratios_with_their_marks_beside_the_papers() {
    let mut slow = record("E.coli", "published", "linked", 0.0);
    time_out(&mut slow);
    let mut full = record("E.coli", "published", "rebuild-dc3", 30.0);
    full.estimated = false;
    let records = [
        record("E.coli", "published", "auto", 0.02),
        record("E.coli", "published", "rebuild-libsais", 10.0),
        full,
        slow,
        record("k12", "stand-in", "auto", 2.0),
    ];
    let (page, plot) = draw("recode-speedup", &records);
    assert_holds(&page, "| File | Strategy | auto | linked | The paper |");
    assert_holds(&page, "| E.coli | random | ≈500 | timeout | 26.59 |");
    assert_holds(&page, "| k12 (stand-in) | random | - | - | - |");
    assert_holds(&page, "| E.coli | 0.0200 | ≈10.0 | 30.0 | timeout |");
    assert_holds(&page, "| E.coli | timeout | - | timeout | 69.14 | 27.36 | 26.59 |");
    assert!(page.contains("No figure for linked on E.coli: stopped after 9 s."));
    assert!(plot.contains("hollow: estimated") && plot.contains("k12 (stand-in)"));
}

#[test]
fn seeds_are_averaged_and_memory_is_per_symbol() {
    let mut records = [record("x", "user", "auto", 1.0), record("x", "user", "auto", 2.0)];
    records[1].seed = Some(2);
    assert!(draw("recode-scaling", &records).0.contains("| 1,000,000 | 1.50 |"));
    let (page, plot) = draw("recode-memory", &records);
    assert!(page.contains("| auto | 20.5 | 20.5 | - |") && plot.contains("peak memory (MB)"));
}

#[test]
fn odd_names_stay_text_and_odd_figures_draw() {
    for experiment in ["recode-speedup", "recode-scaling", "recode-memory", "construction"] {
        for seconds in [0.0, 1e-300, 1e14] {
            let (page, plot) = draw(experiment, &[record("<b>|&\n", "user", "auto", seconds)]);
            assert!(page.contains(r"&lt;b&gt;\|&amp;") && plot.contains("&lt;b&gt;|&amp;"));
        }
        assert!(draw(experiment, &[]).1.ends_with("</svg>\n"));
    }
}

#[test]
fn a_ratio_is_taken_within_each_round_and_drawn_with_its_interval() {
    // The machine slows down sixfold, and both methods with it. The median times would give 11.4.
    let records = [
        rounds(&own("x", "mine", 1.0, |_| ()), &[1.0, 2.0, 3.0, 4.0, 5.0, 6.0]),
        rounds(&own("x", "rebuild-libsais", 10.0, |_| ()), &[0.8, 2.0, 3.0, 5.0, 5.0, 6.0]),
    ];
    let run = Run::drawn(&[("recode-speedup", &records.concat())]);
    assert_holds(
        &unpadded(&run.read("results/recode-speedup.md")),
        "| x | random | ≈10.0 (8.00–12.5) |",
    );
    assert_holds(&run.read("results/recode-speedup.tex"), r"$\approx$10.0 (8.00--12.5)");
    assert_holds(&run.read("results/index.html"), "≈10.0 (8.00–12.5)");
    assert_holds(&run.read("plots/recode-speedup.svg"), "bars: 95% intervals");
}

#[test]
fn a_method_on_two_threads_is_set_only_against_libsais_on_two() {
    let build = |method, threads, wall| {
        own("x", method, 1.0, |r| (r.threads, r.wall_seconds) = (Some(threads), Some(wall)))
    };
    let records = [
        build("libsais", 1, 1.0),
        build("lyndon-2-threads", 2, 0.8),
        build("libsais-openmp", 2, 0.5),
    ];
    assert_holds(&draw("lyndon-sizes", &records).0, "| lyndon-2-threads | 1.60 |");
    assert_holds(&draw("lyndon-sizes", &records[..2]).0, "There is no ratio for lyndon-2-threads");
}

#[test]
fn a_worst_case_shows_the_total_and_the_worst_edit() {
    let edits = |r: &mut Record| (r.steps, r.worst_step_seconds) = (Some(10), Some(0.4));
    let records = [own("x", "pure", 0.5, edits), own("x", "rebuild-libsais", 1.0, edits)];
    assert_holds(&draw("bwt-worst-case", &records).0, "| pure | 10 | 500 | ≈2.00 | 400 | ≈0.250 |");
}

#[test]
fn a_document_gets_its_figures_anew_and_keeps_the_rest() {
    let records = [
        ("a", "auto", 1.0),
        ("a", "linked", 2.0),
        ("a", "rebuild-libsais", 8.0),
        ("b", "auto", 1.0),
    ];
    let run = Run::new(&[(
        "recode-speedup",
        &steady(&records.map(|(input, method, time)| own(input, method, time, |_| ()))),
    )]);
    let report = suffixlab_report::Report::read(run.path()).unwrap();
    let mark = "<!-- figures: recode-speedup input=a method=linked method=rebuild-libsais -->\n";
    let filled = report.fill(&format!("Before\n{mark}stale\n<!-- end -->\nAfter")).unwrap();
    assert!(
        filled.starts_with(&format!("Before\n{mark}")) && filled.ends_with("\n<!-- end -->\nAfter")
    );
    assert_holds(&unpadded(&filled), "| a | random | ≈4.00 | - |\n\n");
    assert!(!filled.contains("stale") && report.fill(&filled).unwrap() == filled);
    for (document, cause) in [
        (format!("\n{mark}prose\n{mark}<!-- end -->"), "line 2: no `<!-- end -->` follows"),
        (mark.replace("=a", "=c") + "<!-- end -->", "has `input=c`"),
        (mark.replace("speedup", "memory") + "<!-- end -->", "no results of `recode-memory`"),
    ] {
        assert_holds(&report.fill(&document).unwrap_err().to_string(), cause);
    }
}

#[test]
fn an_inference_is_split_into_its_parts_and_set_against_both_baselines() {
    let records = [
        own("x", "libsais", 0.5, |r| r.strategy.clear()),
        own("x", "grammar", 2.0, |r| {
            (r.select_seconds, r.rules, r.grammar_size) = (Some(1.5), Some(1_200), Some(34_567));
        }),
        own("x", "rebuild-and-scan", 100.0, |r| r.select_seconds = Some(30.0)),
        own("x", "grammar", 0.0, |r| {
            r.strategy = "longest".into();
            time_out(r);
        }),
    ];
    let (page, plot) = draw("grammar-inference", &records);
    assert_holds(&page, "| x | random | grammar | ≈50.0 | 4.00 | 2.00 |");
    assert_holds(&page, "| x | random | grammar | 1,200 | 34,567 | 2.00 | 1.50 | 20.5 |");
    assert_holds(&page, "| x | longest | grammar | - | timeout | timeout |");
    assert_holds(&plot, "libsais builds");

    let run = Run::drawn(&[("grammar-inference", &records)]);
    // Taking many rules from one rebuild is no update.
    assert_eq!(run.row("1,000,000 symbols"), "x 1,000,000 symbols Not measured");
}

#[test]
fn a_latex_table_has_the_same_figures_and_explains_its_estimates() {
    let mut records = [("auto", 0.02), ("rebuild-libsais", 10.0)]
        .map(|(m, s)| record("E.coli", "published", m, s));
    let latex = |records: &[Record]| {
        Run::drawn(&[("recode-speedup", records)]).read("results/recode-speedup.tex")
    };
    let estimated = latex(&records);
    assert_holds(&estimated, "{lrrr}\n\\hline\nFile & Strategy & auto & The paper \\\\ \\hline\n");
    assert_holds(&estimated, r"E.coli & random & $\approx$500 & 26.59 \\");
    assert_holds(&estimated, r"Fig. 6): random: CPU seconds. $\approx$ marks an estimate");
    records[1].estimated = false;
    assert!(!latex(&records).contains("approx"));
}
