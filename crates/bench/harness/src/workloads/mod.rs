//! The kinds of job. Each is one file, which says what a runner is given, what it times, and how
//! its answer is checked.

pub(crate) mod bwa;
pub(crate) mod bwt_edits;
pub(crate) mod collection;
pub(crate) mod esa;
pub(crate) mod esa_growth;
pub(crate) mod genome;
pub(crate) mod genome_queries;
pub(crate) mod grammar;
pub(crate) mod lock_step;
pub(crate) mod queries;
pub(crate) mod recode;
pub(crate) mod search;
pub(crate) mod tree;
pub(crate) mod tree_build;
pub(crate) mod tree_updates;
pub(crate) mod variants;
pub(crate) mod whole_commands;

use std::fs::File;
use std::io::{self, BufRead, BufReader, Read};
use std::path::Path;

use sha2::{Digest, Sha256};
use suffixlab_recode::Strategy;
use suffixlab_records::Record;

use crate::protocol::{Failure, Problem, Reply, Unmeasured};

/// The names that a runner file may give.
pub(crate) const NAMES: &[&str] = &[
    esa::NAME,
    recode::NAME,
    bwt_edits::NAME,
    queries::COUNT,
    queries::LOCATE,
    lock_step::NAME,
    esa_growth::NAME,
    grammar::NAME,
    tree::NAME,
    tree_build::NAME,
    tree_updates::NAME,
    variants::NAME,
    genome::ADD,
    genome::REMOVE,
    genome::INDEX,
    genome_queries::COUNT,
    genome_queries::LOCATE,
    search::FIND,
    search::MATCH,
];

/// Runs one of our methods, untimed, on a problem, and gives its output.
pub(crate) type Helper<'a> = &'a mut dyn FnMut(&str, &Problem) -> Result<Vec<u8>, Unmeasured>;

pub(crate) trait Workload {
    /// The name in requests and runner files.
    fn name(&self) -> &'static str;

    /// Fills in the `strategy` and `block` columns, which tell this job from others on its text.
    fn describe(&self, _record: &mut Record) {}

    fn seeding(&self) -> Seeding {
        Seeding::None
    }

    /// The strategy that chooses its repeats, if it has one.
    fn strategy(&self) -> Option<Strategy> {
        None
    }

    fn needs(&self) -> Needs;

    fn effort(&self, symbols: usize) -> Effort {
        Effort { updating: symbols, rebuilding: symbols }
    }

    /// Makes what every runner is given beside `text`, or says why there is no job in this text.
    fn pose(&self, text: &[u8], seed: u64, helper: Helper) -> Result<Problem, Unmeasured>;

    /// Checks an answer. It returns what the check has found, such as the number of steps: in one
    /// record, or in one for each operation.
    fn check(
        &self,
        text: &[u8],
        problem: &Problem,
        answer: &Answer,
    ) -> Result<Vec<Record>, Failure>;
}

/// How a job depends on a seed.
#[derive(Clone, Copy)]
pub(crate) enum Seeding {
    /// It has none.
    None,
    /// It takes one, which changes nothing. Its records have seed 1.
    Fixed,
    EachRound,
}

/// What a job needs, whoever does it.
pub(crate) struct Needs {
    /// What sets the limit, as in "an FM-index".
    pub structure: &'static str,
    pub most_symbols: usize,
    /// The memory that checking an answer needs, in bytes for each symbol.
    pub floor: f64,
}

/// The rough cost of a job, in symbols sorted by libsais.
pub(crate) struct Effort {
    pub updating: usize,
    pub rebuilding: usize,
}

pub(crate) type Checksum = [u8; 32];

/// A runner's answer: the file that it wrote, and the reply that it printed.
pub(crate) struct Answer<'a> {
    pub output: &'a Path,
    pub reply: &'a Reply,
}

impl Answer<'_> {
    pub fn open(&self) -> io::Result<BufReader<File>> {
        // Opening a pipe would wait for ever.
        if !self.output.is_file() {
            return Err(io::Error::other("it wrote no answer to the file `output`"));
        }
        Ok(BufReader::with_capacity(1 << 16, File::open(self.output)?))
    }

    /// A checksum of everything that a check looks at.
    pub fn checksum(&self) -> io::Result<Checksum> {
        let (mut output, mut hasher) = (self.open()?, Sha256::new());
        let operations = Vec::from_iter(self.reply.operations.iter().map(|part| &part.name));
        hasher.update(format!("{:?}", (self.reply.primary, operations)));
        while let bytes @ [_, ..] = output.fill_buf()? {
            let length = bytes.len();
            hasher.update(bytes);
            output.consume(length);
        }
        Ok(hasher.finalize().into())
    }

    /// Checks that the output is the `expected` lines. Spacing and line ends may differ.
    pub fn has_lines(&self, expected: impl IntoIterator<Item = String>) -> Result<(), Failure> {
        let (mut output, mut line) = (self.open()?, String::new());
        for (number, expected) in (1..).zip(expected) {
            line.clear();
            let longest = 2 * expected.len() as u64 + 100;
            let has_ended = (&mut output).take(longest).read_line(&mut line)? == 0;
            // The last line may lack its end, even if it is empty.
            if has_ended && !expected.is_empty() {
                return Err(format!("it ends before line {number}").into());
            } else if !line.split_whitespace().eq(expected.split_whitespace()) {
                let found = line.trim();
                return Err(format!("line {number} is `{found:.60}`, not `{expected:.60}`").into());
            }
        }
        match output.bytes().find(|byte| !byte.as_ref().is_ok_and(u8::is_ascii_whitespace)) {
            Some(_) => Err("it has more lines than there are questions".into()),
            None => Ok(()),
        }
    }
}

/// A record of `steps` steps, after which the text has `symbols_left`.
fn after_steps(steps: usize, symbols_left: usize) -> Record {
    let mut record = Record::default();
    (record.steps, record.symbols_left) = (Some(steps as u64), Some(symbols_left as u64));
    record
}

/// `numbers`, with a space between them.
pub(crate) fn spaced(numbers: impl IntoIterator<Item = impl ToString>) -> String {
    Vec::from_iter(numbers.into_iter().map(|number| number.to_string())).join(" ")
}

#[cfg(test)]
mod tests;
