//! Sorting the new suffixes.
//!
//! Their ranks among the old rows sort most of them. Those with the same rank and first letter are
//! in the order of the suffixes after them. So those ties, each stretch with the suffix that ends
//! it, make a shorter string, whose suffixes libsais sorts.

use super::suffixes::{Cell, NewSuffixes};
use crate::IndexError;
use crate::bitmap::{Bitmap, below};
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
const FEW_ENTRIES: usize = if cfg!(test) { 3 } else { 128 };

/// The new suffixes in their order. No rank is above `rows`.
pub(super) fn sort(
    new: &NewSuffixes,
    ranks: Vec<u32>,
    rows: usize,
) -> Result<Vec<Entry>, IndexError> {
    let mut entries = sort_by_rank(&ranks, rows);
    drop(ranks);
    let tied = mark_ties(new, &mut entries);
    break_ties(new, &mut entries, &tied)?;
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
fn key(new: &NewSuffixes, entry: Entry) -> (u8, usize) {
    let cell = new.cells[entry.suffix()];
    match (cell.has(Cell::NEW_END), cell.has(Cell::OLD_END)) {
        (true, _) => (0, entry.suffix()),
        (_, true) => (2, entry.suffix()),
        _ => (1, new.cells[entry.suffix() + 1].letter().into()),
    }
}

/// Sorts the entries of each rank by their keys. Returns the suffixes that still tie with another,
/// and those after them.
fn mark_ties(new: &NewSuffixes, entries: &mut [Entry]) -> Bitmap {
    let mut tied = Bitmap::new(new.len());
    for group in entries.chunk_by_mut(|a, b| a.rank() == b.rank()).filter(|group| group.len() > 1) {
        group.sort_unstable_by_key(|&entry| key(new, entry));
        let ties = group.chunk_by(|&a, &b| key(new, a) == key(new, b)).filter(|tie| tie.len() > 1);
        for entry in ties.flatten() {
            tied.insert(entry.suffix());
            tied.insert(entry.suffix() + 1);
        }
    }
    tied
}

/// Names the `tied` suffixes by their order so far, and sorts the string of those names.
fn break_ties(new: &NewSuffixes, entries: &mut [Entry], tied: &Bitmap) -> Result<(), IndexError> {
    let suffixes = Vec::from_iter(tied.iter().map(|suffix| suffix as u32));
    if suffixes.is_empty() {
        return Ok(());
    }
    let count_before = |count: &mut u32, word| {
        Some(std::mem::replace(count, *count + tied.word(word).count_ones()))
    };
    let before = Vec::from_iter((0..=new.len() / 64).scan(0, count_before));
    let place = |at: usize| before[at / 64] + (tied.word(at / 64) & below(at)).count_ones();

    let (mut names, mut slots) = (vec![0; suffixes.len()], Vec::with_capacity(suffixes.len()));
    let (mut name, mut last) = (-1, None::<Entry>);
    for (slot, &entry) in entries.iter().enumerate().filter(|(_, it)| tied.contains(it.suffix())) {
        let ties = |last: Entry| last.rank() == entry.rank() && key(new, last) == key(new, entry);
        name += i32::from(!last.replace(entry).is_some_and(ties));
        names[place(entry.suffix()) as usize] = name;
        slots.push(slot as u32);
    }
    let mut order = vec![0; names.len()];
    sort_numbers(&mut names, &mut order)?;
    for (slot, place) in slots.into_iter().zip(order) {
        let entry = &mut entries[slot as usize];
        *entry = Entry::new(entry.rank(), suffixes[place as usize] as usize);
    }
    Ok(())
}
