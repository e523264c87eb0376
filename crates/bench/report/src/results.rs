//! The results of a folder, by experiment.

use std::fs;
use std::path::{Path, PathBuf};

use suffixlab_records::{Record, Samples, csv_path, samples_path};

use crate::ReportError;
use crate::pages::{self, Page};
use crate::records::{Group, by_input};

/// Each experiment that has a CSV file, in the order of the pages.
#[derive(Debug)]
pub(crate) struct Results {
    measured: Vec<Measured>,
    /// The runs whose `--out` is a subfolder of this run's `results`, by that folder's name.
    inner: Vec<(String, Results)>,
}

#[derive(Debug)]
struct Measured {
    page: &'static Page,
    summaries: Vec<Record>,
    /// The rounds of each summary, or the summary itself if they are not there.
    rounds: Vec<Record>,
}

impl Results {
    /// Adds the files that hold no results to `empty`.
    pub fn read(out: &Path, empty: &mut Vec<PathBuf>) -> Result<Self, ReportError> {
        // Most subfolders hold no run. One that is damaged is left to its own report to name.
        let run = |folder: fs::DirEntry| {
            let run = Self::read_alone(&folder.path(), &mut Vec::new()).ok()?;
            Some((folder.file_name().into_string().ok()?, run))
        };
        let folders = fs::read_dir(out.join("results")).into_iter().flatten().flatten();
        let mut inner = Vec::from_iter(folders.filter_map(run));
        inner.sort_by(|a, b| a.0.cmp(&b.0));
        Ok(Self { inner, ..Self::read_alone(out, empty)? })
    }

    fn read_alone(out: &Path, empty: &mut Vec<PathBuf>) -> Result<Self, ReportError> {
        let mut results = Vec::new();
        for page in pages::ALL {
            let path = csv_path(out, page.experiment);
            if path.exists() {
                let (summaries, samples) = read_file(&path, empty)?;
                let samples = Samples::new(samples);
                let rounds = summaries.iter().flat_map(|summary| match samples.of(summary) {
                    [] => std::slice::from_ref(summary),
                    rounds => rounds,
                });
                results.push(Measured { page, rounds: rounds.cloned().collect(), summaries });
            }
        }
        if results.is_empty() {
            return Err(ReportError::NoResults(out.join("results")));
        }
        Ok(Self { measured: results, inner: Vec::new() })
    }

    /// Each run that is kept in a subfolder of `results`, with that folder's name.
    pub fn inner_runs(&self) -> impl Iterator<Item = (&str, &Self)> {
        self.inner.iter().map(|(name, run)| (&**name, run))
    }

    /// Each page, with the results from which its figures are worked out.
    pub fn pages(&self) -> impl Iterator<Item = (&'static Page, &[Record])> {
        self.measured.iter().map(|measured| (measured.page, &measured.rounds[..]))
    }

    /// Each page, with one result for each of its cells.
    pub fn summaries(&self) -> impl Iterator<Item = (&'static Page, &[Record])> {
        self.measured.iter().map(|measured| (measured.page, &measured.summaries[..]))
    }

    /// The summaries of all the pages.
    pub fn records(&self) -> impl Iterator<Item = &Record> {
        self.summaries().flat_map(|(_, records)| records)
    }

    /// The results of an experiment; none if it was not run.
    pub fn of(&self, experiment: &str) -> &[Record] {
        debug_assert!(pages::ALL.iter().any(|page| page.experiment == experiment));
        let found = self.pages().find(|(page, _)| page.experiment == experiment);
        found.map_or(&[], |(_, records)| records)
    }

    /// Those results, for each input.
    pub fn inputs(&self, experiment: &str) -> Vec<Group<'_>> {
        by_input(self.of(experiment))
    }
}

/// The results in the result file at `path`, and those of its rounds if it has a file of them.
/// Either file is added to `empty` if it holds no results, as after a failed copy.
pub(crate) fn read_file(
    path: &Path,
    empty: &mut Vec<PathBuf>,
) -> Result<(Vec<Record>, Vec<Record>), ReportError> {
    let mut read = |path: &Path| {
        let records = suffixlab_records::read(path)?;
        empty.extend(records.is_empty().then(|| path.into()));
        Ok::<_, ReportError>(records)
    };
    let rounds = samples_path(path);
    Ok((read(path)?, if rounds.exists() { read(&rounds)? } else { Vec::new() }))
}
