//! `tree-updates`: the time to insert texts into a suffix tree, and to remove them again. The file
//! `new` has texts that the tree lacks, and `copies` has texts that it holds, each of `length` bytes.
//!
//! A position's *repeat* is the longest prefix of its suffix that occurs elsewhere in the tree. The
//! answer has a line for each inserted text, with the lengths of its repeats while all are in. A last
//! line has those of the first text, after the removals.

use suffixlab_esa::Text;
use suffixlab_records::Record;

use super::{Answer, Effort, Helper, Needs, Workload, after_steps, spaced, tree};
use crate::draws::Draws;
use crate::protocol::{Failure, Problem, Unmeasured};

pub(crate) const NAME: &str = "tree-updates";

/// The files of texts, and what the reply calls inserting and removing each.
pub(crate) const KINDS: [(&str, &str, &str); 2] =
    [("new", "insert-new", "remove-new"), ("copies", "insert-copy", "remove-copy")];

/// There are this many texts of each kind, of this length unless the input is short.
const TEXTS: usize = 5;
const LENGTH: usize = 1000;

/// The positions of a text of `len` symbols whose repeats are asked for: about 100, evenly spaced.
pub(crate) fn probes(len: usize) -> impl Iterator<Item = usize> {
    (0..len).step_by(len.div_ceil(100).max(1))
}

/// The new texts are the end of the input, which the tree is built without.
pub(crate) struct UpdateTree {
    /// The length of each text, if it is not the default.
    pub length: Option<usize>,
}

impl Workload for UpdateTree {
    fn name(&self) -> &'static str {
        NAME
    }

    fn describe(&self, record: &mut Record) {
        (record.strategy, record.block) = ("updates".into(), self.length.map(|it| it as u64));
    }

    fn needs(&self) -> Needs {
        let copies = TEXTS * (self.length.unwrap_or(LENGTH) + 2);
        Needs { most_symbols: tree::NEEDS.most_symbols.saturating_sub(copies), ..tree::NEEDS }
    }

    fn effort(&self, symbols: usize) -> Effort {
        Effort { updating: 3 * symbols + 2000 * self.length.unwrap_or(0), rebuilding: 0 }
    }

    fn pose(&self, text: &[u8], _: u64, _: Helper) -> Result<Problem, Unmeasured> {
        let shortest = 4 * TEXTS;
        let length @ 1.. = self.length.unwrap_or(LENGTH).min(text.len() / shortest) else {
            return Err(Unmeasured::not_applicable(format!(
                "it needs a text of {shortest} or more symbols"
            )));
        };
        let (first, new) = text.split_at(text.len() - TEXTS * length);
        let mut draws = Draws::new(1, NAME);
        let copies = [(); TEXTS].map(|()| draws.piece(first, length)).concat();
        let problem = Problem { held_back: new.len(), ..Problem::default() };
        Ok(problem.with_file("new", new).with_file("copies", copies).with("length", length))
    }

    fn check(
        &self,
        text: &[u8],
        problem: &Problem,
        answer: &Answer,
    ) -> Result<Vec<Record>, Failure> {
        let operations = [KINDS[0].1, KINDS[1].1, KINDS[0].2, KINDS[1].2];
        if !answer.reply.operations.iter().map(|part| &part.name).eq(operations) {
            return Err(format!("`operations` must be {}", operations.join(", ")).into());
        }
        let (first, length) = (&text[..text.len() - problem.held_back], problem.held_back / TEXTS);
        let inserted = KINDS.iter().flat_map(|kind| problem.file(kind.0).chunks(length));
        let all = Vec::from_iter([first].into_iter().chain(inserted));
        answer.has_lines(repeats(&all)?.into_iter().skip(1).chain(repeats(&[first])?))?;
        let record = |operation: &str| {
            let mut record = after_steps(TEXTS, first.len());
            record.operation = operation.into();
            record
        };
        Ok(operations.map(record).into())
    }
}

/// The line of each of `texts`, from the plain arrays of them all, each with a terminator of its own.
fn repeats(texts: &[&[u8]]) -> Result<Vec<String>, Failure> {
    let (mut joined, mut starts) = (Vec::new(), Vec::new());
    for (terminator, text) in (256..).zip(texts) {
        starts.push(joined.len());
        joined.extend(text.iter().map(|&byte| u32::from(byte)).chain([terminator]));
    }
    let joined = Text::from_symbols(&joined)?;
    let esa = tree::plain_arrays(&joined)?;
    let (rows, lcp) = (esa.inverse(), |row: usize| esa.lcp().get(row).copied().unwrap_or(0));
    let repeat =
        |position: usize| lcp(rows[position] as usize).max(lcp(rows[position] as usize + 1));
    let line =
        |(text, start): (&&[u8], usize)| spaced(probes(text.len()).map(|at| repeat(start + at)));
    Ok(texts.iter().zip(starts).map(line).collect())
}
