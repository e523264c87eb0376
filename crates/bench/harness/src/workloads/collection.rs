//! What the workloads on a collection of records share: the files `records` and `index`, and the
//! answer.
//!
//! The answer is a BWT: a line with the rows of its sentinels, and then its other letters. It is the
//! BWT of the records, each with a sentinel, or the plain one of the text that joins them.

use std::io::{BufRead, Read};

use suffixlab_dynbwt::Collection;

use super::{Answer, Helper, Needs};
use crate::floors;
use crate::genomes::{Genomes, joined};
use crate::protocol::{Failure, Problem, Unmeasured};
use crate::spelling::check_bwt;

/// The method that writes the saved index of the first `indexed` records.
pub(crate) const INDEXER: &str = "save-index";

pub(super) const NEEDS: Needs = Needs {
    structure: "a collection",
    most_symbols: Collection::MAX_LEN - 1,
    floor: floors::FM_INDEX,
};

/// A row has at most ten digits, and a space after it.
const BYTES_PER_ROW: usize = 11;

pub(super) fn too_few_genomes() -> Unmeasured {
    Unmeasured::not_applicable("it needs a FASTA or FASTQ file of two or more records")
}

/// A problem that has the file `records`.
pub(super) fn with_records(genomes: &Genomes) -> Problem {
    Problem::default().with_file("records", genomes.to_file())
}

/// A problem that also has the saved index of the first `indexed` records, so that our methods
/// start from a loaded index, as the commands do.
pub(super) fn with_index(
    genomes: &Genomes,
    indexed: usize,
    helper: Helper,
) -> Result<Problem, Unmeasured> {
    let problem = with_records(genomes).with("indexed", indexed);
    let index = helper(INDEXER, &problem)?;
    Ok(problem.with_file("index", index))
}

/// Checks that the answer is a BWT of `records`, and returns the length of their text.
pub(super) fn check(records: &[&[u8]], answer: &Answer) -> Result<usize, Failure> {
    let symbols = records.iter().map(|record| record.len() + 1).sum::<usize>() - 1;
    let (mut output, mut line, mut letters) = (answer.open()?, Vec::new(), Vec::new());
    let longest = BYTES_PER_ROW * (records.len() + 1);
    (&mut output).take(longest as u64).read_until(b'\n', &mut line)?;
    let rows = String::from_utf8_lossy(&line);
    let rows: Result<Vec<usize>, _> = rows.split_whitespace().map(str::parse).collect();
    let rows = rows.map_err(|_| "its first line is not the rows of the sentinels")?;
    output.take(symbols as u64 + 1).read_to_end(&mut letters)?;
    match rows.len() {
        1 => check_bwt(&[&joined(records)], &letters, &rows)?,
        _ => check_bwt(records, &letters, &rows)?,
    }
    Ok(symbols)
}
