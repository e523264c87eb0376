//! The pass that copies the rows that stay, 64 at a time, with the new ones between them.

use std::collections::VecDeque;

use prefetch_index::prefetch_index;
use suffixlab_dynseq::internal::with_best_instructions;

use super::order::Entry;
use super::shifts::Shifts;
use super::suffixes::{Cell, NewSuffixes};
use crate::bitmap::{Bitmap, below, ones};
use crate::bounds::Bounds;
use crate::packed::{Packed, Word};

/// How many entries ahead the pass asks for a new suffix's cell.
const LOOK_AHEAD: usize = 32;

/// `old` without the rows `removed` and with the `new` suffixes, of which `bounds` has as many.
pub(super) fn merge(
    old: &Packed,
    removed: &Bitmap,
    shifts: &Shifts,
    new: &NewSuffixes,
    mut entries: Vec<Entry>,
    bounds: Bounds,
) -> Result<Packed, &'static str> {
    let rows = bounds.rows();
    let mut packer = old.packer(bounds);
    packer
        .reserve(old.points().len() + new.cells.iter().filter(|it| it.has(Cell::SAMPLED)).count());
    let mut kept = KeptRows {
        old,
        removed,
        next_word: 0,
        waiting: Word::default(),
        waiting_rows: 0,
        rare: Kept::new(old.rare_bytes()),
        points: Kept::new(old.points().iter().copied()),
    };
    with_best_instructions(
        #[inline(always)]
        || {
            ranks_to_rows(&mut entries, removed);
            let mut next = 0;
            for end in (1..=packer.words()).map(|word| rows.min(64 * word)) {
                let (first, mut is_new) = (next, 0u64);
                while let Some(entry) = entries.get(next).filter(|entry| entry.rank() < end) {
                    is_new |= 1 << (entry.rank() % 64);
                    next += 1;
                }
                let mut word = kept.take(end - 64 * packer.words_pushed() - (next - first));
                for (number, entry) in (first..next).zip(&entries[first..next]) {
                    let later = entries.get(number + LOOK_AHEAD).map_or(0, |later| later.suffix());
                    prefetch_index(&new.cells, later);
                    let cell = new.cells[entry.suffix()];
                    let bits = packer.code(cell.symbol()) | u8::from(cell.has(Cell::SAMPLED)) << 3;
                    word = insert_row(word, entry.rank() % 64, bits);
                }
                let new_suffix = |bit: usize| {
                    let number = first + (is_new & below(bit)).count_ones() as usize;
                    (is_new >> bit & 1 == 1).then(|| entries[number].suffix())
                };
                for bit in ones(word.rare()) {
                    packer.push_rare(match new_suffix(bit) {
                        Some(suffix) => packer.rare_byte(new.cells[suffix].symbol()),
                        None => kept.rare.next(),
                    });
                }
                for bit in ones(word.sampled()) {
                    packer.push_point(match new_suffix(bit) {
                        Some(suffix) => new.point(suffix) as u32,
                        None => shifts.apply(kept.points.next()),
                    });
                }
                packer.push_word(word);
            }
        },
    );
    drop(entries);
    packer.finish()
}

/// Replaces each entry's rank among the old rows by its row in the new index.
#[inline(always)]
fn ranks_to_rows(entries: &mut [Entry], removed: &Bitmap) {
    let (mut word, mut gone) = (0, 0);
    for (number, entry) in entries.iter_mut().enumerate() {
        let rank = entry.rank();
        while word < rank / 64 {
            gone += removed.word(word).count_ones() as usize;
            word += 1;
        }
        let gone = gone + (removed.word(word) & below(rank)).count_ones() as usize;
        *entry = Entry::new(rank - gone + number, entry.suffix());
    }
}

/// Moves the rows from `at` on up by one, and gives row `at` a bit of `bits` in each plane.
#[inline(always)]
fn insert_row(Word(planes): Word, at: usize, bits: u8) -> Word {
    let insert = |plane: usize| {
        planes[plane] + (planes[plane] & !below(at)) + (u64::from(bits >> plane & 1) << at)
    };
    Word([insert(0), insert(1), insert(2), insert(3)])
}

/// The old rows that stay, as a stream.
struct KeptRows<'a, Rare, Points> {
    old: &'a Packed,
    removed: &'a Bitmap,
    next_word: usize,
    /// Rows that have been read and not taken: fewer than 64.
    waiting: Word,
    waiting_rows: usize,
    rare: Kept<Rare>,
    points: Kept<Points>,
}

impl<Rare: Iterator<Item = u8>, Points: Iterator<Item = u32>> KeptRows<'_, Rare, Points> {
    /// The next `count` rows, 64 at most.
    #[inline(always)]
    fn take(&mut self, count: usize) -> Word {
        let mut planes = self.waiting.0.map(u128::from);
        while self.waiting_rows < count {
            let (Word(next), rows) = self.read();
            (0..4).for_each(|plane| {
                planes[plane] |= u128::from(next[plane]) << (self.waiting_rows % 64)
            });
            self.waiting_rows += rows;
        }
        self.waiting_rows -= count;
        self.waiting = Word(planes.map(|plane| (plane >> count) as u64));
        Word(planes.map(|plane| (plane & ((1 << count) - 1)) as u64))
    }

    /// The rows of the next old word that stay, and their number.
    #[inline(always)]
    fn read(&mut self) -> (Word, usize) {
        let (mut word, gone) = (self.old.word(self.next_word), self.removed.word(self.next_word));
        self.next_word += 1;
        self.rare.note(word.rare(), gone);
        self.points.note(word.sampled(), gone);
        for (earlier, bit) in ones(gone).enumerate() {
            let stays = below(bit - earlier);
            word.0 = word.0.map(|plane| plane & stays | plane >> 1 & !stays);
        }
        (word, 64 - gone.count_ones() as usize)
    }
}

/// The values that belong to some of the old rows, without those of the rows that go.
struct Kept<Values> {
    values: Values,
    /// The numbers of the next value, and of the first whose row has not been read.
    next: usize,
    noted: usize,
    /// The numbers of the values to pass over.
    gone: VecDeque<usize>,
}

impl<Values: Iterator> Kept<Values> {
    fn new(values: Values) -> Self {
        Self { values, next: 0, noted: 0, gone: VecDeque::new() }
    }

    /// Hears of a word whose rows `owners` have a value, and whose rows `gone` go.
    #[inline(always)]
    fn note(&mut self, owners: u64, gone: u64) {
        for bit in ones(owners & gone) {
            self.gone.push_back(self.noted + (owners & below(bit)).count_ones() as usize);
        }
        self.noted += owners.count_ones() as usize;
    }

    #[inline(always)]
    fn next(&mut self) -> Values::Item {
        while self.gone.front() == Some(&self.next) {
            self.gone.pop_front();
            self.values.next();
            self.next += 1;
        }
        self.next += 1;
        self.values.next().expect("each flagged row has a value")
    }
}
