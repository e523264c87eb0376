//! Tables and plots from made-up records, whose right figures are known.

use super::common::{Run, assert_holds, own, record, rounds, steady, time_out, unpadded};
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
    assert_holds(&page, "| E.coli | 0.0200 / 55.34 | 1,500 / 69.14 | - / 27.36 | ≈500 / 26.59 |");
    assert!(page.contains("No figure for linked on E.coli: stopped after 9 s."));
    assert!(plot.contains("hollow: estimated") && plot.contains("k12 (stand-in)"));
}

#[test]
fn fig_6_has_the_papers_shape_and_takes_the_engine_most_like_the_papers() {
    let times = [
        ("rebuild-dc3", 80.0),
        ("rebuild-larsson-sadakane", 40.0),
        ("rebuild-libsais", 20.0),
        ("auto", 0.1),
        ("linked", 1.0),
        ("linked-literal", 2.0),
    ];
    let of = |input, times: &[(&str, f64)]| {
        Vec::from_iter(
            times.iter().map(|&(method, seconds)| record(input, "published", method, seconds)),
        )
    };
    let (page, _) =
        draw("recode-speedup", &[of("E.coli", &times), of("sum", &times[..5])].concat());
    assert_holds(&page, "| File | random: seconds | K&amp;S | L&amp;S | SA-IS |");
    assert_holds(
        &page,
        "| E.coli | 2.00 / 55.34 | ≈40.0 / 69.14 | ≈20.0 / 27.36 | ≈10.0 / 26.59 |",
    );
    assert_holds(
        &page,
        "| sum (by linked) | 1.00 / 0.42 | ≈80.0 / 5.57 | ≈40.0 / 3.6 | ≈20.0 / 3.9 |",
    );
    assert!(page.find("Our SA-IS is libsais") < page.find("| File | Strategy | auto |"));
    let (page, _) = draw("recode-speedup", &of("sum", &times[..4]));
    assert_holds(&page, "those of auto, because");
    assert_holds(&page, "| sum | 0.100 / 0.42 | ≈800 / 5.57 |");
}

#[test]
fn a_time_that_cannot_be_true_is_marked_wherever_it_is_read() {
    let run = |seconds| {
        let outside =
            |r: &mut Record| (r.settings, r.workload) = ("runner 12".into(), "recode".into());
        let records =
            [own("x", "mine", seconds, outside), own("x", "rebuild-libsais", 1.0, |_| ())];
        let run = Run::drawn(&[("recode-speedup", &records)]);
        let headline = crate::Report::read(run.path()).unwrap().headline(|_| true);
        let files = ["index.html", "README.md", "recode-speedup.md", "recode-speedup.tex"];
        assert_holds(&run.read("results/recode-speedup.md"), "For mine, that is taken on trust");
        Vec::from_iter(
            files.map(|file| run.read(&format!("results/{file}"))).into_iter().chain([headline]),
        )
    };
    for seconds in [0.0, 1e-9, 4e-7] {
        run(seconds)
            .iter()
            .for_each(|text| assert_holds(text, "A time of mine cannot be true on x"));
    }
    assert!(run(1e-4).iter().all(|text| !text.contains("cannot be true")));
}

#[test]
fn the_break_even_point_in_lock_step_is_where_the_two_total_times_meet() {
    // A search takes 3 µs in our index, and 1 µs in one that takes 0.1 s to rebuild.
    let job = |searches: u64| {
        let lines = [
            ("fm-index", 0.0, 3e-6),
            ("rebuild-collection", 0.1, 1e-6),
            ("rebuild-suffix-array", 0.1, 4e-6),
        ];
        lines.map(|(method, edit, search)| {
            own("x", method, 500.0 * (edit + search * searches as f64), |r| {
                (r.strategy, r.block, r.estimated) = ("anywhere".into(), Some(searches), false);
            })
        })
    };
    let run = Run::drawn(&[("lock-step", &[1, 10_000, 1_000_000].map(job).concat())]);
    let points =
        "50,000 against rebuild-collection; none up to 1,000,000 against rebuild-suffix-array.";
    assert_holds(&run.read("results/lock-step.md"), points);
    assert_holds(
        &run.row("in turn"),
        "Depends 0.367 to 33,300× On x, updating breaks even at 50,000 searches",
    );
}

#[test]
fn a_plot_has_no_panel_with_one_x_and_a_method_has_one_colour() {
    let at = |method, symbols| own("x", method, 1.0, |r| r.symbols = symbols);
    let (_, single) = draw("recode-scaling", &[at("mine", 500_000)]);
    let (_, curve) = draw("recode-scaling", &[at("auto", 10), at("mine", 10), at("mine", 20)]);
    assert!(single.contains("x, at 0.5") && !curve.contains("At one value"));
    let legend = |svg: &str, entry| {
        svg.split("<polygon").nth(entry).unwrap().split('"').nth(3).map(String::from)
    };
    assert_eq!(legend(&single, 1), legend(&curve, 2));
    assert_ne!(legend(&curve, 1), legend(&curve, 2));
}

#[test]
fn fig_5_has_the_papers_lines_and_a_bar_for_each_builder() {
    let at = |method, symbols| own("x", method, 1.0, |r| r.symbols = symbols);
    let build = own("x", "divsufsort", 1.0, |r| {
        (r.workload, r.peak_bytes) = ("esa".into(), Some(13_700_000))
    });
    let (_, plot) = draw("recode-memory", &[at("auto", 500_000), at("auto", 1_000_000), build]);
    for text in ["update: 44n", "rebuild: 26n", "divsufsort (one build)", "13.7", "20.5"] {
        assert_holds(&plot, text);
    }
}

#[test]
fn memory_that_cannot_be_told_from_the_programs_own_is_no_figure() {
    let builds = [1_000, 100_000].map(|symbols| own("x", "tree", 1.0, |r| r.symbols = symbols));
    assert_holds(&draw("tree-memory", &builds).0, "| x | tree | 10,000 | 20.5 | too small |");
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
    let report = crate::Report::read(run.path()).unwrap();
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
    assert_holds(&run.read("results/index.html"), "no update that was timed beside its rebuild");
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
