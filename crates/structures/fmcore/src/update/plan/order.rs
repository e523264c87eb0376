//! Sorting the new suffixes.
//!
//! A new suffix's *rank* is the number of old suffixes that are smaller. Sorting by rank orders
//! most new suffixes. Two with the same rank and the same first letter are *tied*, and their order
//! is that of the suffixes one position later. So each run of tied suffixes, with the suffix that
//! ends the run, is written as a string of numbers, and libsais sorts the suffixes of that short
//! string.

use std::cmp::Ordering;
use std::num::NonZeroUsize;

use prefetch_index::prefetch_index;

use super::radix::sort_by_rank;
use crate::bitmap::Bitmap;
use crate::layout::sort::sort_numbers;
use crate::update::delta::{Cell, Entry, NewSuffixes};
use crate::{Error, Width};
use suffixlab_parallel as parallel;

/// If at most this many suffixes share a rank, they are compared directly, `COMPARED` positions
/// deep. That resolves nearly all the ties that arise by chance, and leaves those of long repeats.
const FEW_TIES: usize = 16;
const COMPARED: usize = 8;

/// The suffixes that will be compared are prefetched this many entries ahead.
const LOOK_AHEAD: usize = 100;

/// Sorts the new suffixes, given their `ranks`, none of which is above `rows`.
pub(super) fn sort<W: Width>(
    new: &NewSuffixes,
    ranks: Vec<W>,
    rows: usize,
    threads: NonZeroUsize,
) -> Result<Vec<Entry<W>>, Error> {
    let (mut entries, tied) =
        sort_by_rank(&ranks, rows, threads, |bucket| find_ties(new, &ranks, bucket));
    drop(ranks);
    let mut ties = Ties { suffixes: Bitmap::new(new.len()), entries: Bitmap::new(new.len()) };
    for slot in tied
        .into_iter()
        .flat_map(|(start, slots)| slots.into_iter().map(move |slot| start + slot as usize))
    {
        ties.entries.insert(slot);
        for entry in &entries[slot - 1..=slot] {
            ties.suffixes.insert(entry.suffix());
            ties.suffixes.insert(entry.suffix() + 1);
        }
    }
    break_ties(&mut entries, &ties, threads)?;
    Ok(entries)
}

/// The key that orders suffixes of equal rank. Empty suffixes of new texts come first, by text.
/// Then come suffixes by their first letter, and last the old suffix whose row is that rank. Two
/// keys are equal only for suffixes with the same first letter.
#[inline(always)]
fn key(new: &NewSuffixes, suffix: usize) -> (u8, usize) {
    let cell = new.cells[suffix];
    match (cell.has(Cell::NEW_END), cell.has(Cell::OLD_END)) {
        (true, _) => (0, suffix),
        (_, true) => (2, suffix),
        _ => (1, new.cells[suffix + 1].letter().into()),
    }
}

/// Compares suffixes `a` and `b` by rank and key, then the suffixes one position later, and so on
/// for `depth` positions.
#[inline(always)]
fn compare(new: &NewSuffixes, ranks: &[impl Width], [a, b]: [usize; 2], depth: usize) -> Ordering {
    let compare = |(a, b): (usize, usize)| {
        ranks[a].cmp(&ranks[b]).then_with(|| key(new, a).cmp(&key(new, b)))
    };
    let depth = if a == b { 0 } else { depth };
    (a..a + depth).zip(b..).map(compare).find(|order| order.is_ne()).unwrap_or(Ordering::Equal)
}

/// The suffixes that comparing has not put in order.
struct Ties {
    /// The tied suffixes, and the suffix one position after each.
    suffixes: Bitmap,
    /// The entries that tie with the entry before.
    entries: Bitmap,
}

/// Sorts the entries of each rank as far as a short comparison goes. Returns the places of those
/// that still tie with the one before.
fn find_ties<W: Width>(new: &NewSuffixes, ranks: &[W], entries: &mut [Entry<W>]) -> Vec<u32> {
    let mut ties = Vec::new();
    let (mut start, mut asked) = (0, 0);
    let next_group = |entries: &[Entry<W>], from: usize| {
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
        let compare =
            |a: &Entry<W>, b: &Entry<W>| compare(new, ranks, [a.suffix(), b.suffix()], depth);
        entries[first..start].sort_unstable_by(compare);
        for (slot, pair) in (first + 1..).zip(entries[first..start].windows(2)) {
            if compare(&pair[0], &pair[1]).is_eq() {
                ties.push(slot as u32);
            }
        }
    }
    ties
}

/// Orders the tied suffixes. It numbers them by their order so far, with equal numbers for a tie,
/// and sorts the suffixes of the string of those numbers.
fn break_ties(
    entries: &mut [Entry<impl Width>],
    ties: &Ties,
    threads: NonZeroUsize,
) -> Result<(), Error> {
    let suffixes = Vec::from_iter(ties.suffixes.iter().map(|suffix| suffix as u32));
    if suffixes.is_empty() {
        return Ok(());
    }
    let share = parallel::share(entries.len(), threads);
    let slots = parallel::map(
        threads,
        entries.chunks(share).zip((0..).step_by(share)),
        |(entries, first)| {
            let tied = entries
                .iter()
                .zip(first as u32..)
                .filter(|(it, _)| ties.suffixes.contains(it.suffix()));
            Vec::from_iter(tied.map(|(_, slot)| slot))
        },
    );
    let slots = || slots.iter().flatten().map(|&slot| slot as usize);
    let (mut names, places, mut name) = (vec![0; suffixes.len()], ties.suffixes.ranked(), -1);
    for slot in slots() {
        name += i32::from(!ties.entries.contains(slot));
        names[places.rank(entries[slot].suffix())] = name;
    }
    let mut order = vec![0; names.len()];
    sort_numbers(&mut names, &mut order)?;
    for (slot, place) in slots().zip(order) {
        let entry = &mut entries[slot];
        *entry = Entry::new(entry.rank(), suffixes[place as usize] as usize);
    }
    Ok(())
}
