//! Listing candidates by splitting groups of positions, which sorts only as far as a round needs.
//!
//! A *group* is the positions at which one word starts. It splits into the groups of longer words.
//! Two facts spare most of that work. If one symbol precedes all of a group's positions, then no
//! word in it is a maximal repeat. And a word needs a least length to reach the listing's floor
//! with so few occurrences, so the shorter ones are skipped.

use std::hint::select_unpredictable;

use super::batches;
use super::candidates::{Candidate, Listing};
use super::packed::Packed;
use super::periods::{count_without_overlaps, seems_periodic};

/// Splitting gives up before it reads this many rows for each symbol, since a suffix array would
/// cost less. Long runs do that: each split parts just one position from the others.
const ROWS_EACH: usize = 24;

/// Comparing this many windows along the text costs about as much as one row of a split.
const WINDOWS_EACH: usize = 4;

/// The first split is by two symbols if they have no more than this many bits.
const MOST_PAIR_BITS: usize = 18;

/// The hash tables' slots for each row. A collision costs a sieve more than it costs a split.
const SIEVE_SLOTS_EACH: usize = 8;
const SPLIT_SLOTS_EACH: usize = 4;

/// A table has more slots than this only if it must, since it then leaves the cache.
const MOST_SLOTS: usize = 1 << 17;

/// How many rows ahead a pass asks for the text.
const PREFETCH_DISTANCE: usize = 32;

/// An odd number with no pattern in its bits: the top bits of a product with it are a good hash.
const MULTIPLIER: u64 = 0x9E37_79B9_7F4A_7C15;

/// Fills `listing` and `rows` with the candidates of `values`, unless that would take too long.
pub(super) fn list<'a>(
    values: &[u32],
    rows: &mut Vec<u32>,
    listing: Listing<'a>,
) -> Option<Listing<'a>> {
    if seems_periodic(values) {
        return None;
    }
    let text = Packed::new(values);
    let pending = first_groups(&text, values.len(), rows);
    let (table, parts, sizes, placed) = Default::default();
    let budget = ROWS_EACH * values.len();
    let mut search = Search { text: &text, listing, pending, budget, table, parts, sizes, placed };
    while let Some(group) = search.pending.pop() {
        if let Some(next) = search.pending.last() {
            let first_rows = rows[next.range()].iter().take(PREFETCH_DISTANCE);
            first_rows.for_each(|&start| text.prefetch(start, 0));
        }
        search.visit(&mut rows[group.range()], group)?;
    }
    Some(search.listing)
}

/// Sorts all positions into `rows` by their first one or two symbols. Returns the groups with the
/// largest last: it is visited first, and raises the floor for the others.
fn first_groups(text: &Packed, len: usize, rows: &mut Vec<u32>) -> Vec<Candidate> {
    let length = if 2 * text.bits <= MOST_PAIR_BITS.min(len.ilog2() as usize) { 2 } else { 1 };
    let mask = text.mask(length);
    let bucket = |start| (text.window(start as u32, 0) & mask) as u32;
    let mut sizes = vec![0u32; mask as usize + 1];
    batches::for_each(len, bucket, |bucket| sizes[bucket as usize] += 1);
    let mut groups = Vec::new();
    lay_out(&mut sizes, 0, length as u32, &mut groups);
    rows.resize(len, 0);
    batches::distribute(rows, &mut sizes, bucket, |start| start as u32);
    groups.sort_unstable_by_key(|group| (group.rows, group.first_row));
    groups
}

/// Turns the `sizes` of buckets into their offsets from `first_row`. Adds each bucket of two or more
/// to `groups`, as positions that share `length` symbols.
fn lay_out(sizes: &mut [u32], first_row: u32, length: u32, groups: &mut Vec<Candidate>) {
    let mut offset = 0;
    for size in sizes {
        let rows = std::mem::replace(size, offset);
        if rows >= 2 {
            groups.push(Candidate { first_row: first_row + offset, rows, length });
        }
        offset += rows;
    }
}

struct Search<'a, 'b> {
    text: &'b Packed,
    listing: Listing<'a>,
    /// The groups still to visit, each with a length that its positions are known to share. The
    /// positions of each are in ascending order.
    pending: Vec<Candidate>,
    /// The rows that may still be read.
    budget: usize,
    /// A hash table, in which 0 is an empty slot.
    table: Vec<u32>,
    /// The symbols that tell each part of a split group from the others, and the parts' sizes.
    parts: Vec<u64>,
    sizes: Vec<u32>,
    /// For each row, its slot and the symbol before it in a sieve, or its part and position in a split.
    placed: Vec<(u32, u32)>,
}

impl Search<'_, '_> {
    /// Offers the group's word, and splits the group. Returns `None` if the budget is spent.
    fn visit(&mut self, mut rows: &mut [u32], group: Candidate) -> Option<()> {
        let (text, shared) = (self.text, group.length as usize);
        let before = text.before(rows[0]);
        if rows[1..].iter().all(|&start| text.before(start) == before) {
            return Some(());
        }
        while rows.len() > 2 {
            let (all, ahead) = (rows.len(), self.symbols_needed(rows.len(), shared));
            // A sieve pays only if the symbols ahead can tell most of the positions apart.
            if ahead.saturating_mul(text.bits) < all.ilog2() as usize * 3 / 2 {
                break;
            }
            self.spend(all)?;
            let kept = self.sieve(rows, shared, ahead);
            if kept == 0 {
                return Some(());
            }
            rows = &mut rows[..kept];
            if kept > all / 2 {
                break;
            }
        }
        let shared = self.common_length(rows, shared)?;
        let group = Candidate { rows: rows.len() as u32, length: shared as u32, ..group };
        let recount = || Some(count_without_overlaps(rows, group.length));
        self.listing.offer(group, (rows[0], rows[rows.len() - 1]), recount);
        if rows.len() > 2 {
            self.spend(rows.len())?;
            // What the runs in this group will cost is known now, before it is spent.
            self.budget.checked_sub(rows_read_in_runs(rows, group.length, text.width))?;
            self.split(rows, group);
        }
        Some(())
    }

    /// How many symbols past those `shared` a word needs, to be listed with so many `occurrences`.
    fn symbols_needed(&self, occurrences: usize, shared: usize) -> usize {
        self.listing.least_length(occurrences).saturating_sub(shared)
    }

    fn spend(&mut self, rows: usize) -> Option<()> {
        self.budget = self.budget.checked_sub(rows)?;
        Some(())
    }

    /// Moves to the front, in order, the positions that may start a maximal repeat with `ahead`
    /// symbols past those `shared`. Returns how many they are.
    ///
    /// Positions that agree that far hash to one slot, which notes whether different symbols precede
    /// them. So all occurrences of such a repeat stay, and a collision only keeps some in vain.
    fn sieve(&mut self, rows: &mut [u32], shared: usize, ahead: usize) -> usize {
        const SEVERAL: u32 = u32::MAX;
        let text = self.text;
        let slots = (SIEVE_SLOTS_EACH * rows.len()).min(MOST_SLOTS.max(rows.len()));
        let slot = clear_table(&mut self.table, slots);
        let (table, placed) = (self.table.as_mut_slice(), &mut self.placed);
        let slot = |symbols| slot(symbols) as u32;
        if 1 + shared + ahead.min(text.width) <= text.width {
            // One load has the symbol before, and all that follow it.
            let (one, all) = (text.mask(1), text.mask(1 + shared + ahead));
            gather(text, rows, 0, placed, |start| {
                let symbols = text.window_before(start);
                (slot(symbols & all & !one), (symbols & one) as u32 + 1)
            });
        } else {
            let mask = text.mask(ahead.min(text.width));
            let further = ahead.min(2 * text.width).saturating_sub(text.width);
            gather(text, rows, shared, placed, |start| {
                let near = (text.window(start, shared) & mask).wrapping_mul(MULTIPLIER);
                let far = text.window(start, shared + further) & mask;
                (slot(near.rotate_left(32) ^ far), text.before(start) + 1)
            });
        }
        let note = |(slot, before): (u32, u32)| {
            let seen = &mut table[slot as usize];
            *seen = select_unpredictable((*seen == 0) | (*seen == before), before, SEVERAL);
        };
        let placed = placed.as_slice();
        batches::for_each(placed.len(), |row| placed[row], note);
        let mut kept = 0;
        for (first, chunk) in (0..).step_by(64).zip(placed.chunks(64)) {
            let stays = |&(slot, _): &(u32, u32)| u64::from(table[slot as usize] == SEVERAL);
            let mut staying = chunk.iter().rfold(0, |bits, row| bits << 1 | stays(row));
            while staying != 0 {
                rows.swap(kept, first + staying.trailing_zeros() as usize);
                (kept, staying) = (kept + 1, staying & (staying - 1));
            }
        }
        kept
    }

    /// The length of the longest word that starts at all of `rows`, which is at least `shared`.
    fn common_length(&mut self, rows: &[u32], mut shared: usize) -> Option<usize> {
        let text = self.text;
        let (one, all) = (text.mask(1), text.mask(text.width));
        loop {
            let (first, mut differences) = (text.window(rows[0], shared), 0);
            for &start in &rows[1..] {
                differences |= first ^ text.window(start, shared);
                if differences & one != 0 {
                    return Some(shared);
                }
            }
            if differences & all != 0 {
                return Some(shared + (differences.trailing_zeros() / text.bits as u32) as usize);
            }
            self.spend(rows.len().div_ceil(WINDOWS_EACH))?;
            shared += text.width;
        }
    }

    /// Splits `group` by as many symbols as can be skipped, and keeps each part in order.
    fn split(&mut self, rows: &mut [u32], group: Candidate) {
        let (text, shared) = (self.text, group.length as usize);
        let step = self.symbols_needed(rows.len(), shared).clamp(1, text.width);
        let mask = text.mask(step);
        let symbols = |start| text.window(start, shared) & mask;
        let buckets = if mask < rows.len() as u64 {
            // The symbols can serve as the parts' numbers.
            gather(text, rows, shared, &mut self.placed, |start| (symbols(start) as u32, start));
            mask as usize + 1
        } else {
            gather(text, rows, shared, &mut self.placed, |start| {
                let symbols = symbols(start);
                (symbols as u32, (symbols >> 32) as u32)
            });
            self.number_parts(rows)
        };
        self.sizes.clear();
        self.sizes.resize(buckets, 0);
        let (sizes, placed) = (self.sizes.as_mut_slice(), self.placed.as_slice());
        batches::for_each(placed.len(), |row| placed[row].0, |part| sizes[part as usize] += 1);
        lay_out(sizes, group.first_row, group.length + step as u32, &mut self.pending);
        batches::distribute(rows, sizes, |row| placed[row].0, |row| placed[row].1);
    }

    /// Given the halves of each row's symbols in `placed`, puts there the number of its part and its
    /// position. Returns how many parts there are.
    fn number_parts(&mut self, rows: &[u32]) -> usize {
        let (table, parts) = (&mut self.table, &mut self.parts);
        let mut first_slot = clear_table(table, (SPLIT_SLOTS_EACH * rows.len()).min(MOST_SLOTS));
        // A slot holds a part's number plus 1.
        let find = |table: &[u32], parts: &[u64], mut slot: usize, symbols| {
            while table[slot] != 0 && parts[table[slot] as usize - 1] != symbols {
                slot = (slot + 1) & (table.len() - 1);
            }
            slot
        };
        parts.clear();
        for (placed, &start) in self.placed.iter_mut().zip(rows) {
            if parts.len() > table.len() / 2 {
                let slots = 2 * table.len();
                first_slot = clear_table(table, slots);
                for (number, &symbols) in (1..).zip(&*parts) {
                    let slot = find(table, parts, first_slot(symbols), symbols);
                    table[slot] = number;
                }
            }
            let symbols = u64::from(placed.0) | u64::from(placed.1) << 32;
            let slot = find(table, parts, first_slot(symbols), symbols);
            if table[slot] == 0 {
                parts.push(symbols);
                table[slot] = parts.len() as u32;
            }
            *placed = (table[slot] - 1, start);
        }
        parts.len()
    }
}

/// Empties `table` and gives it at least so many `slots`. Returns what maps symbols to a slot.
fn clear_table(table: &mut Vec<u32>, slots: usize) -> impl Fn(u64) -> usize + use<> {
    table.clear();
    table.resize(slots.next_power_of_two(), 0);
    let shift = u64::BITS - table.len().ilog2();
    move |symbols| (symbols.wrapping_mul(MULTIPLIER) >> shift) as usize
}

/// Makes `out` what `read` gives for each of `rows`. It should read the text near `offset`.
#[inline(always)]
fn gather<T>(
    text: &Packed,
    rows: &[u32],
    offset: usize,
    out: &mut Vec<T>,
    read: impl Fn(u32) -> T,
) {
    out.clear();
    out.extend(rows.iter().enumerate().map(move |(row, &start)| {
        text.prefetch(rows[(row + PREFETCH_DISTANCE).min(rows.len() - 1)], offset);
        read(start)
    }));
}

/// About how many rows it takes to part the positions whose words of this `length` touch or overlap.
/// A chain of k such positions loses one at each split, so it takes about k² / 2, and more if they
/// are many windows of this `width` apart.
fn rows_read_in_runs(rows: &[u32], length: u32, width: usize) -> usize {
    // Chains that matter are long, so most stretches of this many rows are dismissed at a glance.
    const STRIDE: usize = 16;
    let (mut chain, mut total) = (0, 0usize);
    for stretch in rows.chunks_exact(STRIDE) {
        let gap = stretch[1] - stretch[0];
        let is_run = gap <= length && stretch.windows(2).all(|pair| pair[1] - pair[0] == gap);
        chain = if is_run { chain + STRIDE } else { 0 };
        if chain > 0 {
            total = total.saturating_add(
                (chain * STRIDE).saturating_mul(1 + gap as usize / width / WINDOWS_EACH),
            );
        }
    }
    total
}

#[cfg(test)]
mod tests {
    use suffixlab_recode::Strategy;
    use suffixlab_testkit::texts;

    use super::super::scan;
    use super::super::score::{Key, Scorer};
    use super::*;

    /// The length and occurrences of each listed word whose bound reaches `floor`.
    fn words(listed: &[(Key, Candidate)], rows: &[u32], floor: Key) -> Vec<(u32, Vec<u32>)> {
        let word = |&(_, candidate): &(Key, Candidate)| {
            let mut starts = rows[candidate.range()].to_vec();
            starts.sort_unstable();
            (candidate.length, starts)
        };
        let mut words = Vec::from_iter(listed.iter().filter(|entry| entry.0 >= floor).map(word));
        words.sort_unstable();
        words
    }

    #[test]
    fn groups_list_the_words_that_a_suffix_array_does() {
        let widen = |text: Vec<u8>| Vec::from_iter(text.into_iter().map(u32::from));
        let phrases = Vec::from_iter((0..90).map(|k| texts::random(2 + k * k / 40, 30, k as u64)));
        let prose = texts::random(600, 90, 1).into_iter().flat_map(|k| &phrases[k as usize]);
        let wide = [texts::random(40_000, 200, 3), texts::random(100, 200, 3)].concat();
        let cases = [
            widen(texts::random(30_000, 2, 1)),
            widen([texts::random(9_000, 4, 2), texts::random(3_000, 4, 2)].concat()),
            widen(prose.copied().collect()),
            widen(texts::fibonacci(5_000)),
            wide.chunks(2).map(|pair| u32::from(pair[0]) * 20 + u32::from(pair[1] % 20)).collect(),
            // More symbols follow the 0 than a table has room for at first.
            (0..80_000).flat_map(|k| [0, 1 + k % 75_000 * 13]).collect(),
        ];
        for mut values in cases {
            values.push(values.iter().max().unwrap() + 1);
            for strategy in [Strategy::MaxCompression, Strategy::Longest] {
                let scorer = Scorer::Strategy { strategy, seed: 0 };
                let (mut sorted, mut all) = (Vec::new(), Listing::new(&scorer, 0.0, usize::MAX));
                scan::list(&mut values, &mut sorted, &mut all);
                let all = all.finish().0;
                for share in [0.0, 0.01, 0.25] {
                    let (mut rows, listing) =
                        (Vec::new(), Listing::new(&scorer, share, usize::MAX));
                    let (listed, floor) = list(&values, &mut rows, listing).unwrap().finish();
                    let floor = floor.unwrap_or_default();
                    let (found, possible) =
                        (words(&listed, &rows, floor), words(&all, &sorted, floor));
                    assert!(!found.is_empty());
                    assert!(found.iter().all(|word| possible.binary_search(word).is_ok()));
                    for word in possible.iter().filter(|word| found.binary_search(word).is_err()) {
                        let count = count_without_overlaps(&word.1, word.0);
                        assert!(scorer.key(word.0, count, word.1[0], 0) < Some(floor), "{word:?}");
                    }
                }
            }
        }
    }

    #[test]
    fn long_runs_are_left_to_the_suffix_array() {
        let scorer = Scorer::Strategy { strategy: Strategy::MaxCompression, seed: 0 };
        // The first run is where no stretch is tried, so it is found while splitting.
        for at in [0, 20_000] {
            let mut values = Vec::from_iter(texts::random(40_000, 4, 1).into_iter().map(u32::from));
            values[at..at + 9_000].fill(0);
            values.push(256);
            assert_eq!(seems_periodic(&values), at > 0);
            assert!(
                list(&values, &mut Vec::new(), Listing::new(&scorer, 0.0, usize::MAX)).is_none()
            );
        }
    }
}
