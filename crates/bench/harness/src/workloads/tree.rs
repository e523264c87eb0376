//! `tree`: the time to build a suffix tree, and of each kind of operation in `queries`. The answer
//! has a line for each query of the operations that the runner has.
//!
//! A query is a line `operation row argument`. Its node is the lowest common ancestor of the leaves
//! in rows `row - 1` and `row`.

use std::ops::Range;

use suffixlab_builders::{Builder, Libsais};
use suffixlab_esa::{Esa, Text};
use suffixlab_fcst::MAX_LEN;
use suffixlab_records::Record;

use super::{Answer, Effort, Helper, Needs, Workload, after_steps, spaced};
use crate::draws::Draws;
use crate::floors;
use crate::protocol::{Failure, Problem, Unmeasured};

pub(crate) const NAME: &str = "tree";

/// What the reply calls the tree's construction.
pub(crate) const BUILD: &str = "build";

pub(super) const NEEDS: Needs =
    Needs { structure: "a suffix tree", most_symbols: MAX_LEN - 1, floor: floors::TREE };

const OPERATIONS: [&str; 11] = [
    "lca",
    "depth",
    "suffix-link",
    "parent",
    "suffix-link-by",
    "letter",
    "locate",
    "first-child",
    "next-sibling",
    "child",
    "weiner-link",
];

#[derive(Clone, Copy)]
pub(crate) struct Query<'a> {
    pub operation: &'a str,
    pub row: usize,
    pub argument: usize,
}

/// The queries in a file of them.
pub(crate) fn parse_queries(file: &[u8]) -> Result<Vec<Query<'_>>, Failure> {
    let query = |line| match Vec::from_iter(str::split(line, ' '))[..] {
        [operation, row, argument] => {
            Ok(Query { operation, row: row.parse()?, argument: argument.parse()? })
        }
        _ => Err(format!("`{line}` is not a query").into()),
    };
    str::from_utf8(file)?.lines().map(query).collect()
}

/// The answer to a query.
pub(crate) enum Found {
    /// The rows of a node's leaves.
    Node(Option<Range<usize>>),
    Number(Option<usize>),
}

impl Found {
    /// The line of the answer, without its end.
    pub fn line(self) -> String {
        match self {
            Self::Node(Some(rows)) => spaced([rows.start, rows.end]),
            Self::Number(Some(number)) => number.to_string(),
            Self::Node(None) | Self::Number(None) => "-".into(),
        }
    }
}

/// `count` queries of each operation, each on a random pair of adjacent leaves.
pub(crate) struct QueryTree {
    /// Our tree's δ, if it is not to follow the size.
    pub delta: Option<u32>,
    pub count: usize,
}

impl Workload for QueryTree {
    fn name(&self) -> &'static str {
        NAME
    }

    fn describe(&self, record: &mut Record) {
        record.block = self.delta.map(u64::from);
    }

    fn needs(&self) -> Needs {
        NEEDS
    }

    fn effort(&self, symbols: usize) -> Effort {
        Effort { updating: symbols + 3000 * self.count, rebuilding: 0 }
    }

    fn pose(&self, text: &[u8], _: u64, _: Helper) -> Result<Problem, Unmeasured> {
        if text.len() < 2 {
            return Err(Unmeasured::not_applicable("it needs a text of 2 or more symbols"));
        }
        let oracle = Oracle::new(text).map_err(Unmeasured::failed)?;
        let (mut draws, mut lines) = (Draws::new(1, NAME), String::new());
        for operation in OPERATIONS.iter().flat_map(|operation| vec![*operation; self.count]) {
            let row = 1 + draws.below(text.len());
            let (depth, position) = (oracle.lcp(row), oracle.position(row));
            let argument = match operation {
                "suffix-link-by" | "letter" => depth / 2,
                "child" => text[position + depth].into(),
                "weiner-link" => text[position.saturating_sub(1)].into(),
                _ => 0,
            };
            lines += &format!("{operation} {row} {argument}\n");
        }
        Ok(Problem::default().with_file("queries", lines).with("delta", self.delta))
    }

    fn check(
        &self,
        text: &[u8],
        problem: &Problem,
        answer: &Answer,
    ) -> Result<Vec<Record>, Failure> {
        let timed = Vec::from_iter(answer.reply.operations.iter().map(|part| &*part.name));
        let done = Vec::from_iter(OPERATIONS.into_iter().filter(|name| timed.contains(name)));
        if done.is_empty() || timed.len() != done.len() + usize::from(timed.contains(&BUILD)) {
            let known = OPERATIONS.join(", ");
            return Err(format!("`operations` must have one or more of {known}, each once").into());
        }
        let (oracle, queries) = (Oracle::new(text)?, parse_queries(problem.file("queries"))?);
        let asked = queries.into_iter().filter(|query| done.contains(&query.operation));
        answer.has_lines(asked.map(|query| oracle.answer(query).line()))?;

        let entropies = [0, 3].map(|order| Some(entropy(text, order)));
        let record = |operation: &str| {
            let mut record =
                after_steps(if operation == BUILD { 1 } else { self.count }, text.len());
            record.operation = operation.into();
            [record.entropy_0, record.entropy_3] = entropies;
            record
        };
        Ok(timed.into_iter().map(record).collect())
    }
}

/// The suffix tree of one text as its plain arrays, whose rows are the tree's.
pub(super) struct Oracle<'a> {
    text: &'a [u8],
    esa: Esa,
    inverse: Vec<u32>,
}

/// The arrays of `text`, verified.
pub(super) fn plain_arrays(text: &Text) -> Result<Esa, Failure> {
    let esa = Libsais.build(text)?;
    esa.verify(text)?;
    Ok(esa)
}

impl<'a> Oracle<'a> {
    pub fn new(text: &'a [u8]) -> Result<Self, Failure> {
        let esa = plain_arrays(&Text::from_bytes(text)?)?;
        Ok(Self { text, inverse: esa.inverse(), esa })
    }

    fn lcp(&self, row: usize) -> usize {
        self.esa.lcp().get(row).map_or(0, |&lcp| lcp as usize)
    }

    fn position(&self, row: usize) -> usize {
        self.esa.sa()[row] as usize
    }

    /// The rows that share `depth` symbols with the suffix at `position`.
    fn rows(&self, position: usize, depth: usize) -> Range<usize> {
        let (row, lcp) = (self.inverse[position] as usize, self.esa.lcp());
        let shares = |lcp: &&u32| **lcp as usize >= depth;
        let above = lcp[1..=row].iter().rev().take_while(shares).count();
        row - above..row + 1 + lcp[row + 1..].iter().take_while(shares).count()
    }

    pub fn answer(&self, Query { operation, row, argument }: Query) -> Found {
        let (depth, position) = (self.lcp(row), self.position(row));
        let own = self.rows(position, depth);
        let parents_depth = (depth > 0).then(|| self.lcp(own.start).max(self.lcp(own.end)));
        let linked = |links| Some(self.rows(position + links, depth.checked_sub(links)?));
        let below = |row: usize, depth: usize| self.rows(self.position(row), depth + 1);
        match operation {
            "lca" => Found::Node(Some(own)),
            "depth" => Found::Number(Some(depth)),
            "suffix-link" => Found::Node(linked(1)),
            "parent" => Found::Node(parents_depth.map(|depth| self.rows(position, depth))),
            "suffix-link-by" => Found::Node(linked(argument)),
            "letter" => Found::Number((depth > 0).then(|| self.text[position + argument].into())),
            "locate" => Found::Number(Some(position)),
            "first-child" => Found::Node(Some(below(own.start, depth))),
            "next-sibling" => {
                let goes_on =
                    |&depth: &usize| own.end <= self.text.len() && self.lcp(own.end) == depth;
                Found::Node(parents_depth.filter(goes_on).map(|depth| below(own.end, depth)))
            }
            "child" => Found::Node(Some(below(row, depth))),
            "weiner-link" => {
                let mut starts = own.filter_map(|row| self.position(row).checked_sub(1));
                let start = starts.find(|&start| usize::from(self.text[start]) == argument);
                Found::Node(start.map(|start| self.rows(start, depth + 1)))
            }
            _ => unreachable!("the queries are made from the list of operations"),
        }
    }
}

/// The empirical entropy of `text` in bits a symbol, given the `order` symbols before each, up to 3.
fn entropy(text: &[u8], order: usize) -> f64 {
    let pack = |word: &[u8]| word.iter().fold(0, |packed, &byte| packed << 8 | u32::from(byte));
    let mut words = Vec::from_iter(text.windows(order + 1).map(pack));
    words.sort_unstable();
    let bits_after = |context: &[u32]| -> f64 {
        let counts = context.chunk_by(|a, b| a == b).map(|same| same.len() as f64);
        counts.map(|count| count * (context.len() as f64 / count).log2()).sum()
    };
    let bits: f64 = words.chunk_by(|a, b| a >> 8 == b >> 8).map(bits_after).sum();
    // An empty sum is -0.
    (bits.abs() / text.len() as f64 * 1e6).round() / 1e6
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn entropy_is_what_the_context_leaves_open() {
        assert_eq!([0, 3].map(|order| entropy(&b"ACGT".repeat(9), order)), [2.0, 0.0]);
        // After `a` come a, b, a and b; after `b` comes only a.
        assert_eq!(entropy(b"aabaab", 1), 0.666667);
        assert_eq!(entropy(b"ab", 3), 0.0);
    }
}
