//! Minimal parsing: the smallest grammar whose rules spell a given set of words.
//!
//! The text and the words are laid end to end, each followed by an end mark. A *node* is a position
//! in that line. A *step* leads from a node over one symbol, one end mark, or one word. The
//! shortest path from the first node to the last is the grammar, and its length is the size.

use std::hint::select_unpredictable;
use std::iter;
use std::ops::Range;

use super::index::{Index, Word};

/// What a step passes over: [`SINGLE`], or the word with this number, from 1. That is also the
/// number of the word's body, and body 0 is the text.
pub(super) type Step = u32;

/// The step over one symbol or an end mark.
pub(super) const SINGLE: Step = 0;

/// Only so many of the longest words at a node are tried. In a run, hundreds can match.
const MOST_WORDS: usize = 32;

/// Paths that are longer than the shortest by more than this are not followed from the start.
const MOST_SLACK: u32 = 2;

/// The distance of a node that only paths with much slack reach.
const FAR: u32 = u32::MAX / 2;

#[derive(Clone, Copy)]
struct Link {
    length: u32,
    /// The longest word that is a proper prefix of this one, or else [`SINGLE`].
    prefix: Step,
}

#[derive(Clone, Default)]
pub(super) struct Parse {
    pub words: Vec<Word>,
    links: Vec<Link>,
    /// The first node of each body, and then the last node of all.
    firsts: Vec<usize>,
    /// The longest step from each node. The others are its prefixes.
    longest: Vec<Step>,
    /// The fewest steps from the first node to each node, and the last of them.
    pub from_start: Vec<u32>,
    pub arrival: Vec<Step>,
    /// The fewest steps from each node to the last, and the first of them.
    pub to_end: Vec<u32>,
    pub departure: Vec<Step>,
    /// The nodes of the chosen shortest path, without the last, and whether each node is on it.
    pub path: Vec<u32>,
    pub is_on_path: Vec<bool>,
    longest_by_row: Vec<Step>,
}

impl Parse {
    /// Parses the text and `words`, which may come in any order and more than once.
    pub fn update(&mut self, index: &Index, words: Vec<Word>) {
        self.words = words;
        self.words.sort();
        self.words.dedup();
        self.link_words(index.rows.len() + 1);
        self.lay_out(index);
        self.measure_to_end();
        self.choose_path();
        self.measure_from_start();
    }

    /// The grammar's size, with a rule for every word.
    pub fn size(&self) -> u32 {
        self.to_end[0]
    }

    /// The number of bodies, which is also the number of kinds of step.
    pub fn bodies(&self) -> usize {
        self.links.len()
    }

    /// The nodes before the symbols of `body`.
    pub fn nodes(&self, body: usize) -> Range<usize> {
        self.firsts[body]..self.firsts[body + 1] - 1
    }

    /// Where the text has the symbols of `body`.
    pub fn place(&self, body: usize, index: &Index) -> Range<usize> {
        body.checked_sub(1).map_or(0..index.rows.len(), |word| index.place(self.words[word]))
    }

    /// The nodes at which the items of `body` start.
    pub fn items(&self, body: usize) -> &[u32] {
        let Range { start, end } = self.nodes(body);
        let rank = |node: usize| (self.size() - self.to_end[node]) as usize;
        &self.path[rank(start)..rank(end)]
    }

    #[inline]
    pub fn length(&self, step: Step) -> usize {
        self.links[step as usize].length as usize
    }

    /// By how much the best path through `node` is longer than the shortest.
    #[inline]
    pub fn slack(&self, node: usize) -> u32 {
        self.from_start[node] + self.to_end[node] - self.size()
    }

    /// The steps from `node`, longest first, each with the node that it leads to.
    #[inline]
    pub fn steps(&self, node: usize) -> impl Iterator<Item = (Step, usize)> {
        steps(&self.links, self.longest[node], node)
    }

    /// Finds each word's longest prefix among the words, and the longest word of each row.
    fn link_words(&mut self, rows: usize) {
        self.links.clear();
        self.links.push(Link { length: 1, prefix: SINGLE });
        self.longest_by_row.clear();
        let mut open = vec![(SINGLE, usize::MAX)];
        let mut fill_to = |row: usize, open: &mut Vec<(Step, usize)>| loop {
            let (step, end) = open[open.len() - 1];
            self.longest_by_row.resize(end.min(row), step);
            if end > row {
                return step;
            }
            open.pop();
        };
        for (word, step) in self.words.iter().zip(1..) {
            let prefix = fill_to(word.rows().start, &mut open);
            self.links.push(Link { length: word.length, prefix });
            open.push((step, word.rows().end));
        }
        fill_to(rows, &mut open);
    }

    fn lay_out(&mut self, index: &Index) {
        self.longest.clear();
        self.longest.extend(index.rows.iter().map(|&row| self.longest_by_row[row as usize]));
        self.longest.push(SINGLE);
        self.firsts.clear();
        self.firsts.extend([0, self.longest.len()]);
        for (&word, link) in self.words.iter().zip(&self.links[1..]) {
            let place = index.place(word);
            self.longest.push(link.prefix);
            for position in place.start + 1..place.end {
                let mut step = self.longest[position];
                while position + self.length(step) > place.end {
                    step = self.links[step as usize].prefix;
                }
                self.longest.push(step);
            }
            self.longest.push(SINGLE);
            self.firsts.push(self.longest.len());
        }
    }

    fn measure_to_end(&mut self) {
        let last = self.longest.len();
        self.to_end.resize(last + 1, 0);
        self.departure.resize(last, SINGLE);
        self.to_end[last] = 0;
        for node in (0..last).rev() {
            let ways = self
                .steps(node)
                .map(|(step, to)| u64::from(self.to_end[to]) << 32 | u64::from(!step));
            let best = ways.fold(u64::MAX, u64::min);
            (self.to_end[node], self.departure[node]) = ((best >> 32) as u32 + 1, !(best as u32));
        }
    }

    fn choose_path(&mut self) {
        self.path.clear();
        self.is_on_path.clear();
        self.is_on_path.resize(self.longest.len(), false);
        let mut node = 0;
        while node < self.longest.len() {
            self.path.push(node as u32);
            self.is_on_path[node] = true;
            node += self.length(self.departure[node]);
        }
        self.is_on_path.push(true);
    }

    fn measure_from_start(&mut self) {
        self.from_start.clear();
        self.from_start.resize(self.to_end.len(), FAR);
        self.arrival.resize(self.to_end.len(), SINGLE);
        self.from_start[0] = 0;
        for node in 0..self.longest.len() {
            if self.slack(node) > MOST_SLACK {
                continue;
            }
            // Ties go to the chosen path, so that detours leave it as late as they can.
            let (distance, wins_ties) = (self.from_start[node] + 1, self.is_on_path[node]);
            for (step, to) in steps(&self.links, self.longest[node], node) {
                let is_better = distance < self.from_start[to] + u32::from(wins_ties);
                self.arrival[to] = select_unpredictable(is_better, step, self.arrival[to]);
                self.from_start[to] = self.from_start[to].min(distance);
            }
        }
    }
}

#[inline]
fn steps(links: &[Link], longest: Step, node: usize) -> impl Iterator<Item = (Step, usize)> {
    let mut next = longest;
    let words = iter::from_fn(move || {
        let (step, link) = (next, links[next as usize]);
        next = link.prefix;
        (step != SINGLE).then_some((step, node + link.length as usize))
    });
    words.take(MOST_WORDS).chain([(SINGLE, node + 1)])
}

#[cfg(test)]
mod tests {
    use proptest::proptest;
    use suffixlab_testkit::{seeded, texts};

    use super::*;
    use crate::{Inference, Strategy};

    /// Checks both distances of every node against a search that compares all words at all nodes.
    fn assert_shortest(text: &[u8]) {
        let grammar = Inference::new(text, Strategy::Random, 1).unwrap().finish();
        let (index, words) = Index::new(&grammar).unwrap();
        let mut parse = Parse::default();
        parse.update(&index, words);
        let bodies = Vec::from_iter((0..parse.bodies()).map(|b| &text[parse.place(b, &index)]));
        let mut steps = Vec::new();
        for (body, symbols) in bodies.iter().enumerate() {
            for (offset, node) in (parse.nodes(body).start..=parse.nodes(body).end).enumerate() {
                let others = (1..bodies.len()).filter(|&word| word != body).map(|w| bodies[w]);
                let lengths = others.filter(|w| symbols[offset..].starts_with(w)).map(<[u8]>::len);
                steps.extend(lengths.chain([1]).map(|length| (node, node + length)));
            }
        }
        let nodes = parse.to_end.len();
        let (mut from_start, mut to_end) = (vec![FAR; nodes], vec![FAR; nodes]);
        (from_start[0], to_end[nodes - 1]) = (0, 0);
        steps.iter().for_each(|&(a, b)| from_start[b] = from_start[b].min(from_start[a] + 1));
        steps.iter().rev().for_each(|&(a, b)| to_end[a] = to_end[a].min(to_end[b] + 1));
        assert_eq!((&parse.to_end, parse.path.len() as u32), (&to_end, to_end[0]));
        for node in 0..nodes {
            let slack = from_start[node] + to_end[node] - to_end[0];
            assert_eq!(parse.slack(node).min(MOST_SLACK + 1), slack.min(MOST_SLACK + 1));
        }
    }

    #[test]
    fn awkward_texts() {
        texts::awkward().iter().for_each(|(_, text)| assert_shortest(text));
    }

    proptest! {
        #![proptest_config(seeded(200))]

        #[test]
        fn arbitrary_texts(text in texts::arbitrary(400)) {
            assert_shortest(&text);
        }
    }
}
