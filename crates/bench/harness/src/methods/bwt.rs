//! Editing an FM-index, and the rebuilds that this saves.

use std::io::Write;
use std::num::NonZeroU32;

use libsais::BwtConstruction;
use suffixlab_changes::edit_line;
use suffixlab_dynbwt::{Edit, FmIndex, Options, Policy, Position};

use super::size_of_index;
use super::timing::{Estimate, weights};
use crate::protocol::{Failure, Reply, Request};
use crate::{Stopwatch, edit_text, read_edits};

/// A long series of edits ends once it has reordered this many rows.
const MOST_ROWS: usize = 1_000_000;

fn edits(job: &Request) -> Result<Vec<Edit>, Failure> {
    read_edits(job.open("edits")?).map(|line| Ok(line?.1)).collect()
}

fn pure() -> Options {
    Options::default().with_policy(Policy::Pure)
}

/// Writes the edits up to the one at which they have reordered too many rows, and drops the rest.
pub(super) fn shorten(job: &Request) -> Result<Reply, Failure> {
    let (mut index, mut edits) = (FmIndex::with_options(&job.bytes()?, pure())?, edits(job)?);
    let (mut kept, mut reordered) = (0, 0);
    while kept < edits.len() && reordered < MOST_ROWS {
        reordered += index.apply(&edits[kept])?.reordered;
        kept += 1;
    }
    edits.truncate(kept);
    job.answer(|out| edits.iter().try_for_each(|edit| writeln!(out, "{}", edit_line(edit))))?;
    Ok(Reply::default())
}

pub(super) fn edit(job: &Request, policy: Policy) -> Result<Reply, Failure> {
    let edits = edits(job)?;
    let mut index = FmIndex::with_options(&job.bytes()?, Options::default().with_policy(policy))?;
    // Reading the clock costs a good part of a cheap edit, so a series is timed as a whole.
    let times_each: bool = job.setting("time_each")?;
    let (mut watch, mut worst, mut reordered, mut rebuilds) = (Stopwatch::default(), 0.0, 0, 0);
    for series in edits.chunks(if times_each { 1 } else { usize::MAX }) {
        let before = watch.cpu_seconds();
        watch.time(|| -> Result<(), Failure> {
            for edit in series {
                let report = index.apply(edit)?;
                reordered += report.reordered as u64;
                rebuilds += u64::from(report.rebuilt);
            }
            Ok(())
        })?;
        worst = f64::max(worst, watch.cpu_seconds() - before);
    }
    // The answer is the BWT alone, so the samples are checked here.
    index.check_invariants()?;
    job.answer(|out| out.write_all(&index.bwt()))?;
    Ok(Reply {
        primary: Some(index.primary().0.into()),
        worst_step_seconds: times_each.then_some(worst),
        reordered: Some(reordered),
        rebuilds: Some(rebuilds),
        index_bytes: size_of_index(index),
        ..Reply::timed(watch)
    })
}

/// Calls `build` on the text after each edit of the job's sample, and returns its last result.
/// Editing the plain text is not timed, so that the baseline is the build alone.
fn rebuild<T>(
    job: &Request,
    mut build: impl FnMut(&[u8]) -> Result<T, Failure>,
) -> Result<(T, Reply), Failure> {
    let (edits, mut text) = (edits(job)?, job.bytes()?);
    let mut len = text.len();
    let lengths = Vec::from_iter(edits.iter().map(|edit| {
        match edit {
            Edit::Insert { factor, .. } => len += factor.len(),
            Edit::Delete { length, .. } => len = len.saturating_sub(*length),
            _ => {}
        }
        len
    }));
    let (mut estimate, mut built) = (Estimate::default(), None);
    for (edit, weight) in edits.iter().zip(weights(&lengths, job.setting("sample")?)) {
        if !edit_text(&mut text, edit) {
            return Err("an edit lies outside the text".into());
        }
        if weight > 0.0 {
            drop(built.take());
            built = Some(estimate.time(weight, || build(&text))?);
        }
    }
    Ok((built.ok_or("there are no edits")?, estimate.reply(edits.len())))
}

/// The plain BWT, by libsais's own routine in reused buffers.
pub(super) struct PlainBwt {
    letters: Vec<u8>,
    scratch: Vec<i32>,
    len: usize,
}

impl PlainBwt {
    /// Allocates the buffers for texts of up to `longest` symbols.
    pub fn with_capacity(longest: usize) -> Self {
        Self { letters: vec![1; longest], scratch: vec![1; longest], len: 0 }
    }

    /// Returns the sentinel's row.
    pub fn build(&mut self, text: &[u8]) -> Result<usize, Failure> {
        self.len = text.len();
        let bwt = BwtConstruction::for_text(text)
            .in_borrowed_buffer(&mut self.letters[..text.len()])
            .with_borrowed_temporary_array_buffer(&mut self.scratch[..text.len()])
            .single_threaded()
            .run()?;
        Ok(bwt.primary_index())
    }

    /// The last BWT that was built, without its sentinel.
    pub fn letters(&self) -> &[u8] {
        &self.letters[..self.len]
    }
}

pub(super) fn rebuild_by_libsais(job: &Request) -> Result<Reply, Failure> {
    // No edit adds more letters than its line has bytes.
    let mut bwt = PlainBwt::with_capacity(job.bytes()?.len() + job.file("edits")?.len());
    // The first build is not timed here, just as it is not for an index that is edited.
    bwt.build(&job.bytes()?)?;
    let (primary, reply) = rebuild(job, |text| bwt.build(text))?;
    job.answer(|out| out.write_all(bwt.letters()))?;
    Ok(Reply { primary: Some(primary as u64), ..reply })
}

/// Times building the whole FM-index at once.
pub(super) fn rebuild_index(job: &Request) -> Result<Reply, Failure> {
    rebuild_as_index(job, |text| Ok(FmIndex::new(text)?))
}

/// Times building a dynamic BWT, without samples, by inserting the text into an empty one.
pub(super) fn rebuild_by_insertion(job: &Request) -> Result<Reply, Failure> {
    rebuild_as_index(job, |text| {
        let mut index = FmIndex::with_options(&[], pure().with_sample_rate(NonZeroU32::MAX))?;
        index.insert(Position(0), text)?;
        Ok(index)
    })
}

fn rebuild_as_index(
    job: &Request,
    build: fn(&[u8]) -> Result<FmIndex, Failure>,
) -> Result<Reply, Failure> {
    let (index, reply) = rebuild(job, build)?;
    job.answer(|out| out.write_all(&index.bwt()))?;
    Ok(Reply { primary: Some(index.primary().0.into()), ..reply })
}
