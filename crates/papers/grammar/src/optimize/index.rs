//! What the search knows of the text. It is built once, and serves every round.

use std::ops::Range;

use suffixlab_builders::{Builder, Libsais};
use suffixlab_esa::{Position, Text};

use crate::{ExpandError, Grammar, MAX_LEN, Terminal};

/// A word of the text. Words sort as in a dictionary, so each comes after its prefixes.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub(super) struct Word {
    /// The suffixes that start with it are in the rows from this to before `end_row`.
    pub first_row: u32,
    pub length: u32,
    pub end_row: u32,
}

impl Word {
    pub fn rows(self) -> Range<usize> {
        self.first_row as usize..self.end_row as usize
    }
}

/// The repeats that occur at just the same places: an edge of the suffix tree.
#[derive(Clone, Copy)]
pub(super) struct Branch {
    pub longest: Word,
    /// The length of the shortest, but 2 or more.
    pub shortest: u32,
    /// The number of branches above this one.
    pub level: u32,
}

#[derive(Clone)]
pub(super) struct Index {
    text: Text,
    sa: Vec<u32>,
    /// The most frequent terminal, as a value of the grammar.
    pub commonest: u32,
    /// The row of each suffix but the empty one.
    pub rows: Vec<u32>,
    /// Each comes before those below it.
    pub branches: Vec<Branch>,
}

impl Index {
    /// The index of the grammar's text, and the words of its rules.
    pub fn new<T: Terminal>(grammar: &Grammar<T>) -> Result<(Self, Vec<Word>), ExpandError> {
        let mut codes = Vec::with_capacity(grammar.expand(MAX_LEN as u64)?.remaining() as usize);
        let places = spell(grammar, &mut codes);
        let text = Text::from_symbols(&codes).expect("the limit leaves room");
        let esa = Libsais.build(&text).expect("libsais fails only when memory runs out");
        let mut rows = esa.inverse();
        rows.truncate(codes.len());
        let (sa, lcp) = esa.into_parts();
        let words = places.into_iter().map(|place| find(&codes, &sa, &codes[place])).collect();
        let mut counts = vec![0u32; grammar.terminals.len()];
        codes.into_iter().for_each(|code| counts[code as usize] += 1);
        let commonest = counts.into_iter().zip(0..).max().map_or(0, |(_, code)| code);
        Ok((Self { text, sa, commonest, rows, branches: branches(&lcp) }, words))
    }

    /// One of the places where `word` occurs.
    pub fn place(&self, word: Word) -> Range<usize> {
        let start = self.sa[word.first_row as usize] as usize;
        start..start + word.length as usize
    }

    /// The terminal at `position`, as a value of the grammar.
    pub fn terminal(&self, position: usize) -> u32 {
        self.text.symbol(Position(position as u32)).expect("the position is in the text").0 as u32
    }
}

/// Expands `grammar` into `codes`. Returns a place of each rule that is named twice or more and
/// spells 2 or more symbols. Their later uses are disjoint, so together they are no longer than the text.
fn spell<T: Terminal>(grammar: &Grammar<T>, codes: &mut Vec<u32>) -> Vec<Range<usize>> {
    let mut places = vec![None::<Range<usize>>; grammar.bodies.len()];
    let mut is_repeated = vec![false; places.len()];
    let mut open = vec![(0, 0, grammar.bodies.get(0).iter())];
    while let Some((body, start, rest)) = open.last_mut() {
        let Some(&value) = rest.next() else {
            places[*body] = Some(*start..codes.len());
            open.pop();
            continue;
        };
        match grammar.body_of(value).map(|body| (body, places[body].clone())) {
            None => codes.push(value),
            Some((body, None)) => open.push((body, codes.len(), grammar.bodies.get(body).iter())),
            Some((body, Some(place))) => {
                is_repeated[body] = place.len() >= 2;
                codes.extend_from_within(place);
            }
        }
    }
    places.into_iter().zip(is_repeated).filter_map(|(place, keep)| place.filter(|_| keep)).collect()
}

fn find(codes: &[u32], sa: &[u32], word: &[u32]) -> Word {
    let prefix = |start: u32| &codes[start as usize..codes.len().min(start as usize + word.len())];
    Word {
        first_row: sa.partition_point(|&start| prefix(start) < word) as u32,
        length: word.len() as u32,
        end_row: sa.partition_point(|&start| prefix(start) <= word) as u32,
    }
}

fn branches(lcp: &[u32]) -> Vec<Branch> {
    // A scan from the last row closes the branches in the reverse of the order that is wanted.
    let (mut branches, mut open) = (Vec::new(), Vec::<Word>::new());
    for (row, &length) in lcp.iter().enumerate().rev() {
        let mut end_row = row as u32 + 1;
        while let Some(word) = open.pop_if(|word| word.length > length) {
            let above = open.last().map_or(length, |outer| outer.length.max(length));
            let longest = Word { first_row: row as u32, ..word };
            branches.push(Branch { longest, shortest: (above + 1).max(2), level: 0 });
            end_row = word.end_row;
        }
        if length > open.last().map_or(1, |word| word.length) {
            open.push(Word { first_row: 0, length, end_row });
        }
    }
    branches.reverse();
    branches.shrink_to_fit();
    for branch in &mut branches {
        while open.pop_if(|outer| outer.end_row <= branch.longest.first_row).is_some() {}
        branch.level = open.len() as u32;
        open.push(branch.longest);
    }
    branches
}
