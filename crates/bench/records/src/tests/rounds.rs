//! Summaries of rounds, and finding the rounds again.

use crate::{Record, Samples, Status, samples_path, summarize, write};

fn rounds(method: &str, times: &[f64]) -> Vec<Record> {
    let sample = |(round, &seconds): (u64, &f64)| {
        let mut record = Record::default();
        (record.method, record.round, record.seed) = (method.into(), Some(round), Some(round));
        (record.cpu_seconds, record.steps) = (Some(seconds), Some(100 + round));
        record
    };
    (1..).zip(times).map(sample).collect()
}

#[test]
fn a_summary_has_the_median_time_and_the_first_rounds_counts() {
    let mut samples =
        [rounds("b", &[3.0, 1.0, 8.0, 2.0, 4.0, 6.0]), rounds("a", &[1.0, 2.0])].concat();
    let [b, a] = summarize(&samples).try_into().unwrap();
    assert_eq!(
        (b.cpu_seconds, b.cpu_seconds_low, b.cpu_seconds_high),
        (Some(3.5), Some(1.0), Some(8.0))
    );
    assert_eq!((b.seed, b.steps, b.seeds, b.repeats), (Some(1), Some(101), Some(6), Some(6)));
    assert_eq!((a.cpu_seconds, a.cpu_seconds_low, a.round), (Some(1.5), None, None));

    (samples[7].status, samples[7].cpu_seconds) = (Status::Wrong, None);
    let wrong = summarize(&samples).pop().unwrap();
    assert_eq!((wrong.status, wrong.cpu_seconds, wrong.seed), (Status::Wrong, None, Some(1)));
}

#[test]
fn samples_belong_only_to_the_summary_that_they_give() {
    let folder = tempfile::tempdir().unwrap();
    let (path, samples) = (folder.path().join("x.csv"), rounds("a", &[1.0, 2.0, 4.0]));
    let mut summary = summarize(&samples).remove(0);
    assert!(Samples::read([&path]).unwrap().of(&summary).is_empty());

    std::fs::create_dir(folder.path().join("samples")).unwrap();
    write(&samples_path(&path), &samples).unwrap();
    let read = Samples::read([&path]).unwrap();
    assert_eq!(read.of(&summary), samples);
    summary.cpu_seconds = Some(3.0);
    assert!(read.of(&summary).is_empty());
}
