//! Made-up records, whose right figures are known, and the files that are drawn from them.

use std::path::Path;

use crate::Report;
use suffixlab_records::{Record, Status, csv_path, samples_path, summarize};

pub fn record(input: &str, origin: &str, method: &str, seconds: f64) -> Record {
    let mut record = Record::default();
    (record.input, record.origin, record.method) = (input.into(), origin.into(), method.into());
    (record.strategy, record.symbols, record.steps) = ("random".into(), 1_000_000, Some(500));
    (record.cpu_seconds, record.peak_bytes) = (Some(seconds), Some(20_500_000));
    record.estimated = method.starts_with("rebuild");
    record
}

/// A record of a user's file, after a `change`.
pub fn own(input: &str, method: &str, seconds: f64, change: impl FnOnce(&mut Record)) -> Record {
    let mut record = record(input, "user", method, seconds);
    change(&mut record);
    record
}

/// A round of `record` for each of `factors`, by which its time is multiplied.
pub fn rounds(record: &Record, factors: &[f64]) -> Vec<Record> {
    let sample = |(round, factor): (u64, &f64)| {
        let mut sample = record.clone();
        (sample.round, sample.cpu_seconds) =
            (Some(round), record.cpu_seconds.map(|time| time * factor));
        sample
    };
    (1..).zip(factors).map(sample).collect()
}

/// Six rounds of each of `records`, all with its own time.
pub fn steady(records: &[Record]) -> Vec<Record> {
    records.iter().flat_map(|record| rounds(record, &[1.0; 6])).collect()
}

pub fn time_out(record: &mut Record) {
    (record.status, record.reason) = (Status::Timeout, "stopped after 9 s".into());
    record.cpu_seconds = None;
}

/// An output folder.
pub struct Run(tempfile::TempDir);

impl Run {
    pub fn new(experiments: &[(&str, &[Record])]) -> Self {
        let run = Self(tempfile::tempdir().unwrap());
        std::fs::create_dir_all(run.path().join("results/samples")).unwrap();
        for (experiment, records) in experiments {
            let mut records = records.to_vec();
            records.iter_mut().for_each(|record| record.experiment = experiment.to_string());
            let path = csv_path(run.path(), experiment);
            if records.iter().any(|record| record.round.is_some()) {
                suffixlab_records::write(&samples_path(&path), &records).unwrap();
                records = summarize(&records);
            }
            suffixlab_records::write(&path, &records).unwrap();
        }
        run
    }

    pub fn drawn(experiments: &[(&str, &[Record])]) -> Self {
        let run = Self::new(experiments);
        Report::read(run.path()).unwrap().write(run.path()).unwrap();
        run
    }

    pub fn path(&self) -> &Path {
        self.0.path()
    }

    /// A file's text; none if it was not written.
    pub fn read(&self, path: &str) -> String {
        std::fs::read_to_string(self.path().join(path)).unwrap_or_default()
    }

    /// The words of the first row of `index.html` that holds `text`, without its tags.
    pub fn row(&self, text: &str) -> String {
        let page = self.read("results/index.html");
        let rows = page.split("<tr>").skip(1).filter_map(|row| row.split("</tr>").next());
        let words = |row: &str| {
            let pieces = row.split('<').map(|piece| piece.split_once('>').map_or(piece, |p| p.1));
            unpadded(&Vec::from_iter(pieces).join(" "))
        };
        rows.map(words)
            .find(|row| row.contains(text))
            .unwrap_or_else(|| panic!("no row has {text}"))
    }
}

/// `text` with one space for each run of them.
pub fn unpadded(text: &str) -> String {
    Vec::from_iter(text.split(' ').filter(|word| !word.is_empty())).join(" ")
}

#[track_caller]
pub fn assert_holds(text: &str, part: &str) {
    assert!(text.contains(part), "`{part}` is not in:\n{text}");
}
