//! Sorting the new suffixes.
//!
//! Their ranks among the old rows sort most of them. Those with the same rank and first letter are
//! in the order of the suffixes after them. So those ties, each stretch with the suffix that ends
//! it, make a shorter string, whose suffixes libsais sorts.

use std::cmp::Ordering;

use prefetch_index::prefetch_index;

use super::suffixes::{Cell, NewSuffixes};
use crate::IndexError;
use crate::bitmap::Bitmap;
use crate::plain::sort_numbers;

/// A new suffix's rank, above its number.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, PartialOrd, Ord)]
pub(super) struct Entry(u64);

impl Entry {
    #[inline(always)]
    pub fn new(rank: usize, suffix: usize) -> Self {
        Self((rank as u64) << 32 | suffix as u64)
    }

    #[inline(always)]
    pub fn rank(self) -> usize {
        (self.0 >> 32) as usize
    }

    #[inline(always)]
    pub fn suffix(self) -> usize {
        self.0 as u32 as usize
    }
}

/// The first pass makes about this many buckets, each of which then fits in the cache.
const BUCKET_BITS: u32 = 10;

/// A bucket with fewer entries is sorted by comparisons.
const FEW_ENTRIES: usize = 64;

/// This many suffixes of one rank at most are compared directly, for this many suffixes after them.
/// That ends nearly all the ties that are chance, and leaves those of long repeats.
const FEW_TIES: usize = 16;
const COMPARED: usize = 8;

/// How many entries ahead the suffixes that will be compared are asked for.
const LOOK_AHEAD: usize = 100;

/// The new suffixes in their order. No rank is above `rows`.
pub(super) fn sort(
    new: &NewSuffixes,
    ranks: Vec<u32>,
    rows: usize,
) -> Result<Vec<Entry>, IndexError> {
    let mut entries = sort_by_rank(&ranks, rows);
    let ties = find_ties(new, &ranks, &mut entries);
    drop(ranks);
    break_ties(&mut entries, &ties)?;
    Ok(entries)
}

/// A stable radix sort: one pass on the high bits, and two on the rest within each bucket.
fn sort_by_rank(ranks: &[u32], rows: usize) -> Vec<Entry> {
    let shift = (usize::BITS - rows.leading_zeros()).saturating_sub(BUCKET_BITS);
    let (mut entries, mut ends) = (vec![Entry::default(); ranks.len()], Vec::new());
    let unsorted =
        ranks.iter().enumerate().map(|(suffix, &rank)| Entry::new(rank as usize, suffix));
    distribute(unsorted, &mut entries, shift, BUCKET_BITS, &mut ends);

    let (mut start, mut spare, mut slots) = (0, Vec::new(), Vec::new());
    for end in ends {
        let bucket = &mut entries[std::mem::replace(&mut start, end as usize)..end as usize];
        if bucket.len() < FEW_ENTRIES {
            bucket.sort_unstable();
        } else if !bucket.is_sorted() {
            spare.resize(bucket.len(), Entry::default());
            distribute(bucket.iter().copied(), &mut spare, 0, shift / 2, &mut slots);
            distribute(spare.iter().copied(), bucket, shift / 2, shift - shift / 2, &mut slots);
        }
    }
    entries
}

/// Copies `from` to `to` in the order of `bits` bits of the rank, from bit `shift` on. It leaves
/// the end of each bucket in `slots`.
#[inline(always)]
fn distribute(
    from: impl Iterator<Item = Entry> + Clone,
    to: &mut [Entry],
    shift: u32,
    bits: u32,
    slots: &mut Vec<u32>,
) {
    let digit = |entry: Entry| entry.rank() >> shift & ((1 << bits) - 1);
    slots.clear();
    slots.resize(1 << bits, 0);
    from.clone().for_each(|entry| slots[digit(entry)] += 1);
    slots.iter_mut().fold(0, |start, slot| start + std::mem::replace(slot, start));
    for entry in from {
        let slot = &mut slots[digit(entry)];
        to[*slot as usize] = entry;
        *slot += 1;
    }
}

/// What orders the suffixes of one rank: new terminators by their texts, then the letters, and then
/// the old suffix that has this row. Only suffixes with the same first letter have equal keys.
#[inline(always)]
fn key(new: &NewSuffixes, suffix: usize) -> (u8, usize) {
    let cell = new.cells[suffix];
    match (cell.has(Cell::NEW_END), cell.has(Cell::OLD_END)) {
        (true, _) => (0, suffix),
        (_, true) => (2, suffix),
        _ => (1, new.cells[suffix + 1].letter().into()),
    }
}

/// Compares two suffixes by the ranks and keys of `depth` suffixes from each on.
#[inline(always)]
fn compare(new: &NewSuffixes, ranks: &[u32], [a, b]: [usize; 2], depth: usize) -> Ordering {
    let compare = |(a, b): (usize, usize)| {
        ranks[a].cmp(&ranks[b]).then_with(|| key(new, a).cmp(&key(new, b)))
    };
    let depth = if a == b { 0 } else { depth };
    (a..a + depth).zip(b..).map(compare).find(|order| order.is_ne()).unwrap_or(Ordering::Equal)
}

/// The suffixes that comparing has not put in order.
struct Ties {
    /// Those suffixes, and the ones after them.
    suffixes: Bitmap,
    /// The entries that tie with the entry before.
    entries: Bitmap,
}

/// Sorts the entries of each rank as far as a short comparison goes.
fn find_ties(new: &NewSuffixes, ranks: &[u32], entries: &mut [Entry]) -> Ties {
    let mut ties = Ties { suffixes: Bitmap::new(new.len()), entries: Bitmap::new(new.len()) };
    let (mut start, mut asked) = (0, 0);
    let next_group = |entries: &[Entry], from: usize| {
        let mut pairs = entries.get(from..)?.windows(2);
        Some(from + pairs.position(|pair| pair[0].rank() == pair[1].rank())?)
    };
    while let Some(first) = next_group(entries, start) {
        while asked < first + LOOK_AHEAD {
            asked = next_group(entries, asked.max(first)).map_or(usize::MAX, |later| later + 1);
            for entry in entries.get(asked - 1..).unwrap_or_default().iter().take(2) {
                prefetch_index(ranks, entry.suffix());
                prefetch_index(&new.cells, entry.suffix());
            }
        }
        let rank = entries[first].rank();
        start = first + entries[first..].iter().take_while(|entry| entry.rank() == rank).count();
        let depth = if start - first <= FEW_TIES { COMPARED } else { 1 };
        let compare = |a: &Entry, b: &Entry| compare(new, ranks, [a.suffix(), b.suffix()], depth);
        entries[first..start].sort_unstable_by(compare);
        for (slot, pair) in (first + 1..).zip(entries[first..start].windows(2)) {
            if compare(&pair[0], &pair[1]).is_eq() {
                ties.entries.insert(slot);
                for entry in pair {
                    ties.suffixes.insert(entry.suffix());
                    ties.suffixes.insert(entry.suffix() + 1);
                }
            }
        }
    }
    ties
}

/// Names the tied suffixes by their order so far, and sorts the string of those names.
fn break_ties(entries: &mut [Entry], ties: &Ties) -> Result<(), IndexError> {
    let suffixes = Vec::from_iter(ties.suffixes.iter().map(|suffix| suffix as u32));
    if suffixes.is_empty() {
        return Ok(());
    }
    let (mut names, mut slots) = (vec![0; suffixes.len()], Vec::with_capacity(suffixes.len()));
    let (places, mut name) = (ties.suffixes.ranked(), -1);
    for (slot, entry) in entries.iter().enumerate() {
        if ties.suffixes.contains(entry.suffix()) {
            name += i32::from(!ties.entries.contains(slot));
            names[places.rank(entry.suffix())] = name;
            slots.push(slot as u32);
        }
    }
    let mut order = vec![0; names.len()];
    sort_numbers(&mut names, &mut order)?;
    for (slot, place) in slots.into_iter().zip(order) {
        let entry = &mut entries[slot as usize];
        *entry = Entry::new(entry.rank(), suffixes[place as usize] as usize);
    }
    Ok(())
}
