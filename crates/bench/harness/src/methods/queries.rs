//! Counting and locating patterns.

use std::io::Write;

use suffixlab_dynbwt::{Collection, FmIndex, Hit, MAX_PURE_LEN, Options, Policy, Position, Record};

use super::size_of_index;
use super::suffix_array::SuffixArray;
use crate::Stopwatch;
use crate::draws::Draws;
use crate::protocol::{Failure, Reply, Request};
use crate::workloads::queries::{LOCATE, patterns};
use crate::workloads::spaced;

/// The letters that are inserted into the dynamic index and deleted again, one at a time.
const EDITS: usize = 1_000;

/// On a repetitive text the insertions end early, once they have reordered this many rows.
const MOST_ROWS: usize = 100_000;

/// The patterns that an index is given at once.
pub(super) const BATCH: usize = 4_096;

/// The dynamic index at its defaults, as it is between single edits.
pub(super) fn in_fm_index(job: &Request) -> Result<Reply, Failure> {
    let index = edited_and_restored(&job.bytes()?)?;
    let locate = |pattern: &[u8]| index.locate(pattern).into_iter().map(|at| at.0).collect();
    let reply = search_one_by_one(job, |pattern| index.count(pattern), locate)?;
    Ok(Reply { index_bytes: size_of_index(index), ..reply })
}

fn edited_and_restored(text: &[u8]) -> Result<FmIndex, Failure> {
    // Under `auto` an edit could end in a rebuild, and leave a fresh index.
    let mut index = FmIndex::with_options(text, Options::default().with_policy(Policy::Pure))?;
    let (mut draws, mut places, mut reordered) = (Draws::new(1, "restored"), Vec::new(), 0);
    while places.len() < EDITS.min(text.len())
        && reordered < MOST_ROWS
        && index.len() < MAX_PURE_LEN
    {
        let at = Position(draws.below(index.len() + 1) as u32);
        reordered += index.insert(at, &[draws.letter(text, None)])?.reordered;
        places.push(at);
    }
    places.into_iter().rev().try_for_each(|at| index.remove(at, 1).map(drop))?;
    Ok(index)
}

fn collection(job: &Request) -> Result<Collection, Failure> {
    Ok(Collection::new(vec![Record::raw("text", job.bytes()?)])?)
}

fn positions(hits: Vec<Hit>) -> Vec<u32> {
    hits.into_iter().map(|hit| hit.position.0).collect()
}

/// The packed index that a build or a batch of changes leaves.
pub(super) fn in_collection(job: &Request) -> Result<Reply, Failure> {
    let index = collection(job)?;
    let locate = |pattern: &[u8]| positions(index.locate(pattern));
    let reply = search_one_by_one(job, |pattern| index.count(pattern), locate)?;
    Ok(Reply { index_bytes: size_of_index(index), ..reply })
}

/// The same index, with the patterns in batches.
pub(super) fn in_collection_by_batches(job: &Request) -> Result<Reply, Failure> {
    let index = collection(job)?;
    let locate = |batch: &[&[u8]]| index.locate_many(batch).into_iter().map(positions).collect();
    let reply = search(job, job.workload == LOCATE, |batch| index.count_many(batch), locate)?;
    Ok(Reply { index_bytes: size_of_index(index), ..reply })
}

pub(super) fn in_suffix_array(job: &Request) -> Result<Reply, Failure> {
    let index = SuffixArray::new(job.bytes()?)?;
    let locate = |pattern: &[u8]| {
        let mut positions = Vec::from_iter(index.positions(pattern).iter().map(|&at| at as u32));
        positions.sort_unstable();
        positions
    };
    let reply = search_one_by_one(job, |pattern| index.positions(pattern).len(), locate)?;
    Ok(Reply { index_bytes: size_of_index(index), ..reply })
}

fn search_one_by_one(
    job: &Request,
    count: impl Fn(&[u8]) -> usize,
    locate: impl Fn(&[u8]) -> Vec<u32>,
) -> Result<Reply, Failure> {
    search(
        job,
        job.workload == LOCATE,
        |batch| batch.iter().map(|pattern| count(pattern)).collect(),
        |batch| batch.iter().map(|pattern| locate(pattern)).collect(),
    )
}

/// Times `locate` on each batch of the patterns if the job `locates`, and otherwise `count`.
pub(super) fn search(
    job: &Request,
    locates: bool,
    count: impl Fn(&[&[u8]]) -> Vec<usize>,
    locate: impl Fn(&[&[u8]]) -> Vec<Vec<u32>>,
) -> Result<Reply, Failure> {
    let (file, mut watch) = (job.file("patterns")?, Stopwatch::default());
    let patterns = patterns(&file);
    let batches = patterns.chunks(BATCH);
    let lines = if locates {
        let found = watch.time(|| Vec::from_iter(batches.map(locate)));
        Vec::from_iter(found.into_iter().flatten().map(spaced))
    } else {
        let counts = watch.time(|| Vec::from_iter(batches.map(count)));
        Vec::from_iter(counts.iter().flatten().map(usize::to_string))
    };
    job.answer(|out| lines.iter().try_for_each(|line| writeln!(out, "{line}")))?;
    Ok(Reply::timed(watch))
}
