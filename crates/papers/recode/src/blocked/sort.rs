//! Sorts a step's occurrences by their suffixes in the rewritten text.
//!
//! Packed keys sort them as far as the next occurrence. Ties past that are settled by prefix
//! doubling over whole occurrences, so no stretch of the text is read twice and a periodic text
//! is not quadratic.

use std::ops::Range;

use suffixlab_esa::{Position, Step};

use crate::burst::upcoming;
use crate::gapped::GappedText;
use crate::index::{Entry, Id, SENTINEL, Sequence, common_prefix};

/// Stands for the LCP value of an occurrence that is tied with the one before it.
const TIED: u32 = u32::MAX;

#[derive(Clone, Copy)]
struct Keyed {
    key: u64,
    /// Which occurrence, counted from the left.
    occurrence: u32,
    /// Where the next key starts.
    rest: Id,
}

struct Sorter<'a> {
    text: &'a GappedText,
    step: &'a Step,
    order: Vec<Keyed>,
    lcps: Vec<u32>,
}

/// Appends to `rows` those of the new symbol at `starts`: in order, and each with its LCP value.
pub(super) fn sort_occurrences(
    text: &GappedText,
    step: &Step,
    starts: Vec<Id>,
    rows: &mut Vec<Entry>,
) {
    let keyed = |(occurrence, &rest)| Keyed { key: 0, occurrence, rest };
    let order = (0..).zip(&starts).map(keyed).collect();
    let mut sorter = Sorter { text, step, order, lcps: vec![TIED; starts.len()] };
    sorter.lcps[0] = 0;
    let ties = sorter.sort_by_keys();
    if !ties.is_empty() {
        let ranks = sorter.break_ties(ties);
        sorter.measure_ties(&ranks);
    }
    // The rows are put together in two passes, so that two arrays are freed before one is made.
    for (keyed, lcp) in sorter.order.iter_mut().zip(sorter.lcps) {
        (keyed.key, keyed.rest) = (lcp.into(), starts[keyed.occurrence as usize]);
    }
    drop(starts);
    rows.extend(sorter.order.iter().map(|keyed| Entry { id: keyed.rest, lcp: keyed.key as u32 }));
}

impl Sorter<'_> {
    /// The position of an occurrence in the rewritten text.
    fn position(&self, occurrence: usize) -> u32 {
        self.step.positions()[occurrence].0 - occurrence as u32 * (self.step.length() - 1)
    }

    /// Returns the ranges of occurrences that are equal up to and including the next occurrence.
    fn sort_by_keys(&mut self) -> Vec<Range<usize>> {
        let bits = u32::BITS - self.text.newest().leading_zeros();
        let width = (u64::BITS / bits).min(8);
        let mut ties = Vec::new();
        // The occurrences in each range share that many symbols, and `rest` is the last of them.
        let (mut first, mut ranges) = (Some((0..self.order.len(), 1)), Vec::new());
        while let Some((range, shared)) = first.take().or_else(|| ranges.pop()) {
            let group = &mut self.order[range.clone()];
            read_keys(self.text, group, bits, width);
            group.sort_unstable_by_key(|keyed| keyed.key);

            let mut start = range.start;
            for end in range.start + 1..=range.end {
                if end < range.end {
                    let differing = self.order[end - 1].key ^ self.order[end].key;
                    if differing == 0 {
                        continue;
                    }
                    self.lcps[end] = shared + width - 1 - differing.ilog2() / bits;
                }
                if end - start > 1 {
                    let one = self.order[start].occurrence as usize;
                    let has_next = one + 1 < self.order.len();
                    if has_next && self.position(one + 1) - self.position(one) < shared + width {
                        ties.push(start..end);
                    } else {
                        ranges.push((start..end, shared + width));
                    }
                }
                start = end;
            }
        }
        ties
    }

    /// Orders each tie by the rank of the occurrence 1, 2, 4, ... further right, and returns the
    /// place of each occurrence.
    fn break_ties(&mut self, mut ties: Vec<Range<usize>>) -> Vec<u32> {
        let mut ranks = vec![0; self.order.len()];
        for (place, keyed) in (0..).zip(&self.order) {
            ranks[keyed.occurrence as usize] = place;
        }
        let rank_equal = |ranks: &mut [u32], equal: &[Keyed], first: usize| {
            equal.iter().for_each(|keyed| ranks[keyed.occurrence as usize] = first as u32);
        };
        for tie in &ties {
            rank_equal(&mut ranks, &self.order[tie.clone()], tie.start);
        }
        let mut offset = 1;
        while !ties.is_empty() {
            for tie in std::mem::take(&mut ties) {
                let group = &mut self.order[tie.clone()];
                for keyed in group.iter_mut() {
                    keyed.key = ranks[keyed.occurrence as usize + offset].into();
                }
                group.sort_unstable_by_key(|keyed| keyed.key);
                let mut first = tie.start;
                for equal in group.chunk_by(|a, b| a.key == b.key) {
                    rank_equal(&mut ranks, equal, first);
                    if equal.len() > 1 {
                        ties.push(first..first + equal.len());
                    }
                    first += equal.len();
                }
            }
            offset *= 2;
        }
        ranks
    }

    /// Fills in the tied LCP values as Kasai's algorithm does: from one occurrence to the next,
    /// the common prefix shrinks by at most their distance.
    fn measure_ties(&mut self, places: &[u32]) {
        let mut known_end = 0u32;
        for (occurrence, &place) in places.iter().enumerate() {
            let (place, position) = (place as usize, self.position(occurrence));
            if self.lcps[place] == TIED {
                let above = self.position(self.order[place - 1].occurrence as usize);
                let known = known_end.saturating_sub(position);
                let [a, b] =
                    [above, position].map(|start| self.text.id_at(Position(start + known)));
                self.lcps[place] = known + common_prefix(self.text, a, b);
            }
            known_end = position + self.lcps[place];
        }
    }
}

/// Packs the next `width` letters of each occurrence, `bits` each, into its key.
fn read_keys(text: &GappedText, group: &mut [Keyed], bits: u32, width: u32) {
    for k in 0..group.len() {
        for ahead in upcoming(group, k) {
            text.prefetch(ahead.rest);
            text.prefetch(ahead.rest + 16);
        }
        let (mut key, mut id) = (0, group[k].rest);
        for _ in 0..width {
            if text.letter(id) != SENTINEL {
                id = text.after(id);
            }
            key = key << bits | u64::from(text.letter(id));
        }
        (group[k].key, group[k].rest) = (key, id);
    }
}
