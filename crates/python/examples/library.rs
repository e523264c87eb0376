//! Times searches through the Rust library, for `benches/overhead.py` to compare with the module.
//!
//! Its arguments are an index, and a file with a pattern on each line. For each job that is named on
//! standard input, it prints the seconds taken and a sum of the answers.

use std::time::Instant;
use std::{env, fs, io};

use anyhow::{Result, bail};
use suffixlab_genomes::{GenomeIndex, Query};

/// The number of patterns that are searched one at a time.
const SMALL_CALLS: usize = 10_000;

fn main() -> Result<()> {
    let [_, index, patterns] = &Vec::from_iter(env::args())[..] else {
        bail!("usage: library INDEX PATTERNS");
    };
    let (index, patterns) = (GenomeIndex::open(index)?, fs::read_to_string(patterns)?);
    let patterns = Vec::from_iter(patterns.lines());
    let few = &patterns[..SMALL_CALLS.min(patterns.len())];
    let count = |query| index.count(&query)?.map(|count| Ok(count?.hits())).sum::<Result<u64>>();
    let find = |query| index.find(&query)?.map(|hit| Ok(hit?.start())).sum::<Result<u64>>();
    for job in io::stdin().lines() {
        let (job, started) = (job?, Instant::now());
        let sum = match job.as_str() {
            "count_many" => count(Query::all(&patterns)),
            "find_many" => find(Query::all(&patterns)),
            "count" => few.iter().map(|pattern| count(Query::new(pattern))).sum(),
            "find" => few.iter().map(|pattern| find(Query::new(pattern))).sum(),
            _ => bail!("there is no job `{job}`"),
        }?;
        println!("{} {sum}", started.elapsed().as_secs_f64());
    }
    Ok(())
}
