//! Tables and plots from made-up records, whose right figures are known.

use std::path::Path;

use suffixlab_records::{Record, Status, csv_path};
use suffixlab_report::Report;

fn record(input: &str, origin: &str, method: &str, seconds: f64) -> Record {
    let mut record = Record::default();
    (record.input, record.origin, record.method) = (input.into(), origin.into(), method.into());
    (record.strategy, record.symbols, record.steps) = ("random".into(), 1_000_000, Some(500));
    (record.cpu_seconds, record.peak_bytes) = (Some(seconds), Some(20_500_000));
    record.estimated = method.starts_with("rebuild");
    record
}

/// The page and the plot of an experiment, the page without its padding.
fn draw(experiment: &str, records: &[Record]) -> (String, String) {
    let folder = tempfile::tempdir().unwrap();
    let out: &Path = folder.path();
    std::fs::create_dir(out.join("results")).unwrap();
    suffixlab_records::write(&csv_path(out, experiment), records).unwrap();
    Report::read(out).unwrap().write(out).unwrap();
    let read = |path: String| std::fs::read_to_string(out.join(path)).unwrap_or_default();
    let page = read(format!("results/{experiment}.md"));
    (
        page.split(' ').filter(|word| !word.is_empty()).collect::<Vec<_>>().join(" "),
        read(format!("plots/{experiment}.svg")),
    )
}

#[test]
fn speedups_are_ratios_with_their_marks_beside_the_papers() {
    let mut slow = record("E.coli", "published", "linked", 0.0);
    (slow.status, slow.reason, slow.cpu_seconds) =
        (Status::Timeout, "stopped after 9 s".into(), None);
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
