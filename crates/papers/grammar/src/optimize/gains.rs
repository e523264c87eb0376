//! What each repeat of the text would save, if it alone were added to the words.

use std::cmp::Reverse;

use prefetch_index::prefetch_index;

use super::index::{Branch, Index, Word};
use super::parse::Parse;
use super::schedule::Schedule;

/// A new word may start where the best path is longer than the shortest by at most this.
const MOST_SLACK: u32 = 1;

/// The starts that are sorted at a time.
const BATCH: usize = 512;

/// So many levels of the suffix tree are tried in every round.
const LEVELS: u32 = 16;

/// A node at which a new word may start.
#[derive(Clone, Copy, Default)]
struct Start {
    node: u32,
    /// The longest word that fits in the body from here.
    room: u32,
    /// What a step of each length from 2 to `SHORT + 1` saves, in two bits; 3 stands for 3 or more.
    /// It spares most reads of the parse, which would miss the cache.
    savings: u32,
}

/// The number of lengths whose savings a start holds.
const SHORT: usize = 16;

impl Start {
    #[inline]
    fn new(node: usize, room: usize, parse: &Parse) -> Self {
        let ends = parse.to_end[node + 2..].first_chunk::<SHORT>();
        let savings = ends.map_or(u32::MAX, |ends| {
            let to_beat = to_beat(node, parse) as i32;
            let saving = |k: usize| ((to_beat - ends[k] as i32).clamp(0, 3) as u32) << (2 * k);
            (0..SHORT).map(saving).sum()
        });
        Self { node: node as u32, room: room as u32, savings }
    }

    #[inline]
    fn saving(self, length: u32, parse: &Parse) -> u32 {
        let known =
            if length as usize - 2 < SHORT { self.savings >> (2 * (length - 2)) & 3 } else { 3 };
        match known * u32::from(length <= self.room) {
            3 => to_beat(self.node as usize, parse)
                .saturating_sub(parse.to_end[(self.node + length) as usize]),
            known => known,
        }
    }
}

/// A new step from `node` saves as much as it ends nearer than this to the last node.
#[inline]
fn to_beat(node: usize, parse: &Parse) -> u32 {
    parse.size().saturating_sub(parse.from_start[node] + 1)
}

/// A repeat that may be worth a rule.
#[derive(Clone, Copy)]
pub(super) struct Offer {
    pub word: Word,
    /// The word is to be added if it gains this much.
    pub least_gain: i64,
}

#[derive(Clone, Default)]
pub(super) struct Gains {
    /// In the order of their rows, so that the occurrences of a word are side by side.
    starts: Vec<Start>,
    /// The number of starts before each row.
    before_row: Vec<u32>,
}

impl Gains {
    /// The repeats whose gain may be enough, best first.
    pub fn offers(&mut self, index: &Index, parse: &Parse, schedule: &mut Schedule) -> Vec<Offer> {
        self.sort_starts(index, parse);
        let mut offers = Vec::new();
        for branch in &index.branches {
            let starts = self.starts_of(branch.longest);
            if starts.len() < 2 || !is_tried(branch, schedule) {
                continue;
            }
            let shorter = branch.longest.length - branch.shortest;
            let other = (shorter > 0).then(|| branch.shortest + schedule.below(shorter));
            for length in [branch.longest.length].into_iter().chain(other) {
                let Some(gain) = most_gain(starts, length, parse) else { continue };
                let least_gain = schedule.least_to_add();
                let word = Word { length, ..branch.longest };
                if gain >= least_gain && schedule.allows(word, index) {
                    let offer = Offer { word, least_gain };
                    offers.push(((Reverse(gain), schedule.below(u32::MAX)), offer));
                }
            }
        }
        offers.sort_by_key(|offer| offer.0);
        offers.into_iter().map(|offer| offer.1).collect()
    }

    /// The nodes at which a step over `word` would shorten the path, and by how much.
    pub fn savings(&self, word: Word, parse: &Parse) -> impl Iterator<Item = (u32, u32)> {
        let saving = move |start: &Start| (start.node, start.saving(word.length, parse));
        self.starts_of(word).iter().map(saving).filter(|&(_, saving)| saving > 0)
    }

    #[inline]
    fn starts_of(&self, word: Word) -> &[Start] {
        let rows = word.rows();
        &self.starts[self.before_row[rows.start] as usize..self.before_row[rows.end] as usize]
    }

    /// A counting sort, whose two passes take the starts a batch at a time. A loop that does nothing
    /// but scatter a batch has many cache misses under way at once.
    fn sort_starts(&mut self, index: &Index, parse: &Parse) {
        self.before_row.clear();
        self.before_row.resize(index.rows.len() + 2, 0);
        in_batches(
            index,
            parse,
            |_, _| (),
            |batch| {
                batch.iter().for_each(|&(row, ())| self.before_row[row as usize] += 1);
            },
        );
        let mut total = 0;
        for count in &mut self.before_row {
            total += *count;
            *count = total;
        }
        self.starts.resize(total as usize, Start::default());
        in_batches(
            index,
            parse,
            |node, room| Start::new(node, room, parse),
            |batch| {
                for (row, _) in batch.iter_mut() {
                    let before = &mut self.before_row[*row as usize];
                    *before -= 1;
                    *row = *before;
                    prefetch_index(&self.starts, *row as usize);
                }
                batch.iter().for_each(|&(slot, start)| self.starts[slot as usize] = start);
            },
        );
    }
}

/// A deep branch is tried with the probability (`LEVELS` / level)². So a round reads each start
/// about 2 × `LEVELS` times at most, even in a run, whose tree is as deep as the run is long.
fn is_tried(branch: &Branch, schedule: &mut Schedule) -> bool {
    branch.level <= LEVELS || (0..2).all(|_| schedule.below(branch.level) < LEVELS)
}

/// A bound on the gain of the word with these `starts`, if it saves anything at two of them.
#[inline]
fn most_gain(starts: &[Start], length: u32, parse: &Parse) -> Option<i64> {
    let (mut sum, mut most) = (0, 0);
    for start in starts {
        let saving = i64::from(start.saving(length, parse));
        (sum, most) = (sum + saving, most.max(saving));
    }
    // The body has at least one item more than any occurrence saves, and an end mark.
    (sum > most).then_some(sum - most - 2)
}

/// Visits the row of each start, with what `describe` makes of its node and its room.
fn in_batches<S>(
    index: &Index,
    parse: &Parse,
    describe: impl Fn(usize, usize) -> S,
    mut visit: impl FnMut(&mut [(u32, S)]),
) {
    let mut batch = Vec::with_capacity(BATCH);
    for body in 0..parse.bodies() {
        let nodes = parse.nodes(body);
        for (node, &row) in nodes.clone().zip(&index.rows[parse.place(body, index)]) {
            if parse.slack(node) <= MOST_SLACK {
                batch.push((row, describe(node, (nodes.end - node).min(nodes.len() - 1))));
            }
            if batch.len() == BATCH {
                visit(&mut batch);
                batch.clear();
            }
        }
    }
    visit(&mut batch);
}
