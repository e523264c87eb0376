//! `count` and `locate` in genedex's FM-index, with the sampling of ours and no lookup table.

use std::alloc::System;
use std::collections::BTreeSet;
use std::io::Write;
use std::{env, fs};

use genedex::{Alphabet, FmIndexConfig, Hit};
use stats_alloc::{INSTRUMENTED_SYSTEM, StatsAlloc};
use suffixlab_runners::{Failure, Job, declined, timed};

#[global_allocator]
static ALLOCATOR: &StatsAlloc<System> = &INSTRUMENTED_SYSTEM;

const SAMPLE_RATE: usize = 32;

fn rising(hits: impl Iterator<Item = Hit>) -> Vec<usize> {
    let mut positions = Vec::from_iter(hits.map(|hit| hit.position));
    positions.sort_unstable();
    positions
}

fn main() -> Result<(), Failure> {
    let (job, in_batches) = (Job::read()?, env::args().any(|word| word == "in-batches"));
    let (text, file) = (fs::read(&job.text)?, fs::read(&job.patterns)?);
    let patterns =
        Vec::from_iter(file.split(|&byte| byte == b'\n').filter(|line| !line.is_empty()));
    let symbols = BTreeSet::from_iter(text.iter().chain(patterns.iter().copied().flatten()));
    if symbols.len() > 255 {
        println!("{}", declined("it takes at most 255 different symbols"));
        return Ok(());
    }
    // Threads that were left from the build would wait actively, and add to the queries' CPU time.
    rayon::ThreadPoolBuilder::new().num_threads(1).build_global()?;
    let config =
        FmIndexConfig::<i32>::new().suffix_array_sampling_rate(SAMPLE_RATE).lookup_table_depth(0);
    let index = config.construct_index([&text], Alphabet::from_io_symbols(symbols, 0));

    let each = patterns.iter().copied();
    let (lines, mut reply) = if job.workload == "count" {
        let (counts, reply) = timed(|| match in_batches {
            true => Vec::from_iter(index.count_many(each)),
            false => Vec::from_iter(each.map(|pattern| index.count(pattern))),
        });
        (Vec::from_iter(counts.into_iter().map(|count| vec![count])), reply)
    } else {
        timed(|| match in_batches {
            true => Vec::from_iter(index.locate_many(each).map(rising)),
            false => Vec::from_iter(each.map(|pattern| rising(index.locate(pattern)))),
        })
    };
    let spaced =
        |numbers: &Vec<usize>| Vec::from_iter(numbers.iter().map(usize::to_string)).join(" ");
    job.answer(|out| lines.iter().try_for_each(|line| writeln!(out, "{}", spaced(line))))?;

    let before = ALLOCATOR.stats().bytes_deallocated;
    drop(index);
    reply["index_bytes"] = (ALLOCATOR.stats().bytes_deallocated - before).into();
    reply["built_with"] = "genedex 0.2.2, release build, target-cpu=native".into();
    println!("{reply}");
    Ok(())
}
