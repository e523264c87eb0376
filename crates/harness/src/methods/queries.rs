//! Counting and locating patterns.

use std::io::Write;

use suffixlab_builders::{Builder, Libsais};
use suffixlab_dynbwt::FmIndex;

use super::size_of_index;
use crate::Stopwatch;
use crate::protocol::{Failure, Reply, Request};
use crate::workloads::queries::{LOCATE, patterns};
use crate::workloads::spaced;

/// The dynamic index, at its defaults.
pub(super) fn in_fm_index(job: &Request) -> Result<Reply, Failure> {
    let index = FmIndex::new(&job.bytes()?)?;
    let locate = |pattern: &[u8]| index.locate(pattern).into_iter().map(|at| at.0).collect();
    let reply = search(job, |pattern| index.count(pattern), locate)?;
    Ok(Reply { index_bytes: size_of_index(index), ..reply })
}

/// Binary search in a plain suffix array and its text: the static index that needs no library.
pub(super) fn in_suffix_array(job: &Request) -> Result<Reply, Failure> {
    let (text, mut sa) = (job.bytes()?, Vec::new());
    Libsais.sort(&job.text()?, &mut sa, &mut Vec::new())?;
    let rows = |pattern: &[u8]| {
        let suffix = |position: u32| &text[position as usize..];
        let rest = &sa[sa.partition_point(|&position| suffix(position) < pattern)..];
        // Most patterns are rare, so the end is looked for near the start first.
        let matches = |&position: &u32| suffix(position).starts_with(pattern);
        let mut reach = 1;
        while rest.get(reach).is_some_and(matches) {
            reach *= 2;
        }
        &rest[..rest[..reach.min(rest.len())].partition_point(matches)]
    };
    let locate = |pattern: &[u8]| {
        let mut positions = rows(pattern).to_vec();
        positions.sort_unstable();
        positions
    };
    let reply = search(job, |pattern| rows(pattern).len(), locate)?;
    Ok(Reply { index_bytes: size_of_index((text, sa)), ..reply })
}

fn search(
    job: &Request,
    count: impl Fn(&[u8]) -> usize,
    locate: impl Fn(&[u8]) -> Vec<u32>,
) -> Result<Reply, Failure> {
    let (file, mut watch) = (job.file("patterns")?, Stopwatch::default());
    let patterns = patterns(&file).into_iter();
    let lines = if job.workload == LOCATE {
        Vec::from_iter(watch.time(|| Vec::from_iter(patterns.map(locate))).into_iter().map(spaced))
    } else {
        Vec::from_iter(
            watch.time(|| Vec::from_iter(patterns.map(count))).iter().map(usize::to_string),
        )
    };
    job.answer(|out| lines.iter().try_for_each(|line| writeln!(out, "{line}")))?;
    Ok(Reply::timed(watch))
}
