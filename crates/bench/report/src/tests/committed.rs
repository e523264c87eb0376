//! The figures in the repository's documents are those of its committed results.

use std::fs;
use std::path::{Path, PathBuf};

use crate::Report;
use suffixlab_records::{FEWEST_ROUNDS, csv_path};

const ADVICE: &str = "differs from the committed results; run `just figures`";

fn root() -> PathBuf {
    Path::new(env!("CARGO_MANIFEST_DIR")).join("../../..")
}

fn read(path: impl AsRef<Path>) -> String {
    fs::read_to_string(root().join(path)).unwrap()
}

#[test]
fn the_documents_figures_are_drawn_from_the_committed_records() {
    let report = Report::read(&root()).unwrap();
    for name in ["README.md", "docs/results.md"] {
        let document = read(name);
        assert!(document.contains("<!-- figures: "), "{name} has no figures");
        assert!(report.fill(&document).unwrap() == document, "{name} {ADVICE}");
    }
}

#[test]
fn the_committed_tables_are_drawn_from_the_committed_records() {
    let inner = fs::read_dir(root().join("results")).unwrap().map(|entry| entry.unwrap().path());
    for run in inner.filter(|folder| folder.join("results").is_dir()).chain([root()]) {
        let drawn = tempfile::tempdir().unwrap();
        Report::read(&run).unwrap().write(drawn.path()).unwrap();
        for file in fs::read_dir(drawn.path().join("results")).unwrap().map(Result::unwrap) {
            let path = run.join("results").join(file.file_name());
            // The page holds the plots, whose pixels may be rounded otherwise on another system.
            if path.extension().is_some_and(|extension| extension != "html") {
                assert!(read(file.path()) == read(&path), "{} {ADVICE}", path.display());
            }
        }
    }
}

#[test]
fn every_figure_in_the_readme_has_six_rounds_and_random_a_new_seed_in_each() {
    let readme = read("README.md");
    let blocks = readme.split("<!-- figures: ").skip(1);
    // The table of answers is drawn from several experiments, and names none of them.
    for mark in blocks.filter(|block| !block.starts_with("answers ")) {
        let path = csv_path(&root(), mark.split(' ').next().unwrap());
        for record in
            suffixlab_records::read(&path).unwrap().iter().filter(|r| r.cpu_seconds.is_some())
        {
            assert!(record.repeats >= Some(FEWEST_ROUNDS as u64), "{}", record.key());
            assert!(
                record.strategy != "random" || record.seeds == record.repeats,
                "{}",
                record.key()
            );
        }
    }
}
