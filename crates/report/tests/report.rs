//! Tables and plots from made-up records, whose right figures are known.

mod common;

use common::{Run, assert_holds, own, record, time_out, unpadded};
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
    let row = "| E.coli | 500 | - | timeout | timeout | - | timeout | 0.0200 | 1,500 | - | ≈500 | 55.34 | 69.14 | 27.36 | 26.59 |";
    assert!(page.contains(row), "{page}");
    assert!(page.contains(
        "| k12 (stand-in) | 500 | - | - | - | - | - | 2.00 | - | - | - | - | - | - | - |"
    ));
    assert!(page.contains("No figure for linked on E.coli: stopped after 9 s."));
    assert!(plot.contains("hollow: estimated") && plot.contains("k12 (stand-in)"));
}

#[test]
fn seeds_are_averaged_and_memory_is_per_symbol() {
    let mut records = [record("x", "user", "auto", 1.0), record("x", "user", "auto", 2.0)];
    records[1].seed = Some(2);
    assert!(draw("recode-scaling", &records).0.contains("| 1,000,000 | 2 | 1.50 |"));
    let (page, plot) = draw("recode-memory", &records);
    assert!(page.contains("| auto | 20.5 | 20.5 | 44 |") && plot.contains("peak memory (MB)"));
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
fn fig_6_has_a_column_for_choosing_only_if_that_was_measured() {
    let methods = [("auto", 0.1), ("rebuild-libsais", 10.0), ("auto-with-selection", 4.0)];
    let records = methods.map(|(method, seconds)| record("x", "user", method, seconds));
    let page = draw("recode-speedup", &records).0;
    assert_holds(&page, "| SA-IS | With choosing (s) | SA-IS | Paper (s) |");
    assert_holds(&page, "| 0.100 | - | - | ≈100 | 4.00 | ≈2.50 | - |");
    assert!(!draw("recode-speedup", &records[..2]).0.contains("With choosing"));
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
    assert_holds(
        &page,
        "| x | 1,000,000 | 1,200 | 34,567 | 2.00 | 1.50 | 0.500 | 4.00 | 20.5 | ≈100 | ≈30.0 | ≈70.0 | ≈50.0 |",
    );
    assert_holds(&page, "| x | 1,000,000 | - | - | timeout |");
    assert_holds(&plot, "libsais builds");

    let run = Run::drawn(&[("grammar-inference", &records)]);
    assert_holds(&unpadded(&run.read("results/README.md")), "| x | ≈50.0 | 4.00 | - | timeout |");
    assert_holds(&run.row("1,000,000 symbols"), "Update Update ≈50.0×");
}

#[test]
fn a_latex_table_has_the_same_figures_and_explains_its_estimates() {
    let mut records = [("auto", 0.02), ("rebuild-libsais", 10.0)]
        .map(|(m, s)| record("E.coli", "published", m, s));
    let latex = |records: &[Record]| {
        Run::drawn(&[("recode-speedup", records)]).read("results/recode-speedup.tex")
    };
    let estimated = latex(&records);
    assert_holds(&estimated, "{lrr}\n\\hline\nFile & random & paper \\\\ \\hline\n");
    assert_holds(&estimated, r"E.coli & $\approx$500 & 26.59 \\");
    assert_holds(&estimated, r"Fig. 6): random. $\approx$ marks an estimate");
    records[1].estimated = false;
    assert!(!latex(&records).contains("approx"));
}
