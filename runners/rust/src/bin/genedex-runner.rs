//! `count`, `locate` and `lock-step` in genedex's FM-index, with our sampling and no lookup table.

use std::alloc::System;
use std::collections::BTreeSet;
use std::env;
use std::fs::{self, File};
use std::io::{self, BufRead, BufReader, Write};

use genedex::{Alphabet, FmIndex, FmIndexConfig, Hit};
use serde_json::{Value, json};
use stats_alloc::{INSTRUMENTED_SYSTEM, StatsAlloc};
use suffixlab_runners::{Edit, Failure, Job, declined, timed};

#[global_allocator]
static ALLOCATOR: &StatsAlloc<System> = &INSTRUMENTED_SYSTEM;

const SAMPLE_RATE: usize = 32;
const MOST_SYMBOLS: usize = 255;

fn rising(hits: impl Iterator<Item = Hit>) -> Vec<usize> {
    let mut positions = Vec::from_iter(hits.map(|hit| hit.position));
    positions.sort_unstable();
    positions
}

/// The index of `text`, which can be asked for patterns of these `symbols`.
fn build(text: &[u8], symbols: &BTreeSet<u8>) -> FmIndex<i32> {
    let config =
        FmIndexConfig::<i32>::new().suffix_array_sampling_rate(SAMPLE_RATE).lookup_table_depth(0);
    config.construct_index([text], Alphabet::from_io_symbols(symbols, 0))
}

fn main() -> Result<(), Failure> {
    // Threads that were left from the build would wait actively, and add to the queries' CPU time.
    rayon::ThreadPoolBuilder::new().num_threads(1).build_global()?;
    let job = Job::read()?;
    let mut reply = if job.workload == "lock-step" { take_turns(&job)? } else { search(&job)? };
    reply["built_with"] = "genedex 0.2.2, release build, target-cpu=native".into();
    println!("{reply}");
    Ok(())
}

/// Builds the index anew after each edit, and counts that turn's patterns in it.
fn take_turns(job: &Job) -> Result<Value, Failure> {
    let mut text = fs::read(&job.text)?;
    let mut symbols = BTreeSet::from_iter(text.iter().copied());
    // An edit may bring one new symbol.
    if symbols.len() >= MOST_SYMBOLS {
        return Ok(declined("it takes at most 255 different symbols"));
    }
    let (mut lines, mut seconds) = (BufReader::new(File::open(&job.turns)?).split(b'\n'), 0.0);
    let mut rebuilds = 0;
    job.answer(|out| {
        while let Some(line) = lines.next() {
            let edit: Edit = serde_json::from_slice(&line?)?;
            let patterns = lines.by_ref().take(job.searches).collect::<io::Result<Vec<_>>>()?;
            symbols.extend(patterns.iter().flatten());
            let (counts, times) = timed(|| {
                edit.apply(&mut text);
                Vec::from_iter(
                    build(&text, &symbols).count_many(patterns.iter().map(Vec::as_slice)),
                )
            });
            seconds += times["cpu_seconds"].as_f64().unwrap_or_default();
            rebuilds += 1;
            counts.iter().try_for_each(|count| writeln!(out, "{count}"))?;
            out.flush()?;
        }
        Ok(())
    })?;
    Ok(json!({"cpu_seconds": seconds, "rebuilds": rebuilds}))
}

fn search(job: &Job) -> Result<Value, Failure> {
    let in_batches = env::args().any(|word| word == "in-batches");
    let (text, file) = (fs::read(&job.text)?, fs::read(&job.patterns)?);
    let patterns =
        Vec::from_iter(file.split(|&byte| byte == b'\n').filter(|line| !line.is_empty()));
    let symbols =
        BTreeSet::from_iter(text.iter().chain(patterns.iter().copied().flatten()).copied());
    if symbols.len() > MOST_SYMBOLS {
        return Ok(declined("it takes at most 255 different symbols"));
    }
    let index = build(&text, &symbols);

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
    Ok(reply)
}
