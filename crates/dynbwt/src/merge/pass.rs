//! The pass that copies the rows that stay, 64 at a time, with the new ones between them.

use prefetch_index::prefetch_index;
use suffixlab_dynseq::internal::with_best_instructions;

use super::order::Entry;
use super::shifts::Shifts;
use super::suffixes::{Cell, NewSuffixes};
use crate::bitmap::{Bitmap, below, ones};
use crate::bounds::Bounds;
use crate::packed::{Packed, Packer, Part, Patch, Word};

/// How many entries ahead the pass asks for a new suffix's cell.
const LOOK_AHEAD: usize = 32;

/// For the bits of a row in the four planes of a word, each of those bits on its own.
const PLANE_BITS: [[u64; 4]; 16] = {
    let (mut table, mut bits) = ([[0; 4]; 16], 0);
    while bits < 16 {
        table[bits as usize] = [bits & 1, bits >> 1 & 1, bits >> 2 & 1, bits >> 3];
        bits += 1;
    }
    table
};

/// `old` without the rows `removed` and with the `new` suffixes, of which `bounds` has as many.
pub(super) fn merge(
    old: &Packed,
    removed: &Bitmap,
    shifts: &Shifts,
    new: &NewSuffixes,
    mut entries: Vec<Entry>,
    bounds: Bounds,
) -> Result<Packed, &'static str> {
    let (rows, mut packer) = (bounds.rows(), old.packer(bounds));
    let mut pass = Pass {
        old,
        removed,
        words_read: 0,
        waiting: [[0; 4]; 2],
        waiting_rows: 0,
        rare: Patch::default(),
        points: Patch::default(),
    };
    with_best_instructions(
        #[inline(always)]
        || {
            ranks_to_rows(&mut entries, removed);
            pass.copy_rows(&mut packer, rows, new, &entries);
        },
    );
    drop(entries);

    let Pass { rare, points, .. } = pass;
    rare.apply(old.rare_parts(), |part| match part {
        Part::Kept(bytes) => packer.push_rare(bytes),
        Part::Added(byte) => packer.push_rare(&[byte]),
    });
    packer.reserve_points(old.points().len() + points.added.len() - points.gone.len());
    points.apply([old.points()].into_iter(), |part| match part {
        Part::Kept(points) => packer.push_points(points.iter().map(|&point| shifts.apply(point))),
        Part::Added(point) => packer.push_points([point]),
    });
    packer.finish()
}

/// Replaces each entry's rank among the old rows by its row in the new index.
#[inline(always)]
fn ranks_to_rows(entries: &mut [Entry], removed: &Bitmap) {
    let removed = removed.ranked();
    for (number, entry) in entries.iter_mut().enumerate() {
        *entry = Entry::new(entry.rank() - removed.rank(entry.rank()) + number, entry.suffix());
    }
}

struct Pass<'a> {
    old: &'a Packed,
    removed: &'a Bitmap,
    words_read: usize,
    /// Old rows that stay, and have been read but not written: fewer than 128, in two words.
    waiting: [[u64; 4]; 2],
    waiting_rows: usize,
    rare: Patch<u8>,
    points: Patch<u32>,
}

impl Pass<'_> {
    /// Writes all the words, and notes what happens to the rare symbols and the points.
    #[inline(always)]
    fn copy_rows(
        &mut self,
        packer: &mut Packer,
        rows: usize,
        new: &NewSuffixes,
        entries: &[Entry],
    ) {
        let mut next = 0;
        for start in (0..=rows).step_by(64) {
            let (first, end, mut is_new) = (next, rows.min(start + 64), 0u64);
            // The new rows are moved to their bits as the old ones make way.
            let mut planes = self.peek();
            while let Some(entry) = entries.get(next).filter(|entry| entry.rank() < end) {
                let later = entries.get(next + LOOK_AHEAD).map_or(0, |later| later.suffix());
                prefetch_index(&new.cells, later);
                let (cell, at) = (new.cells[entry.suffix()], entry.rank() % 64);
                let bits = packer.code(cell.symbol()) | u8::from(cell.has(Cell::SAMPLED)) << 3;
                for (plane, bit) in planes.iter_mut().zip(PLANE_BITS[usize::from(bits % 16)]) {
                    *plane = plane.wrapping_add(*plane & !below(at)) | bit << at;
                }
                is_new |= 1 << at;
                next += 1;
            }
            self.advance(end - start - (next - first));

            let word = Word(planes.map(|plane| plane & Packed::rows_in_word(rows, start / 64)));
            let count_below = |bits: u64, bit: usize| (bits & below(bit)).count_ones();
            let suffix = |bit| entries[first + count_below(is_new, bit) as usize].suffix();
            let (rare_rows, samples) = packer.rare_and_sampled();
            for bit in ones(word.rare() & is_new) {
                let byte = packer.rare_byte(new.cells[suffix(bit)].symbol());
                self.rare.added.push((rare_rows + count_below(word.rare(), bit), byte));
            }
            for bit in ones(word.sampled() & is_new) {
                let point = new.point(suffix(bit)) as u32;
                self.points.added.push((samples + count_below(word.sampled(), bit), point));
            }
            packer.push_word(word);
        }
        // The values of rows that go after the last one that stays must be noted too.
        while self.words_read < self.old.words() {
            self.read();
        }
    }

    /// The next 64 old rows that stay. Past the last, they are zeros.
    #[inline(always)]
    fn peek(&mut self) -> [u64; 4] {
        while self.waiting_rows < 64 {
            let ((planes, rows), shift) = (self.read(), self.waiting_rows);
            for (plane, bits) in planes.into_iter().enumerate() {
                self.waiting[0][plane] |= bits << shift;
                self.waiting[1][plane] = bits >> 1 >> (63 - shift);
            }
            self.waiting_rows += rows;
        }
        self.waiting[0]
    }

    /// Passes `count` of those rows.
    #[inline(always)]
    fn advance(&mut self, count: usize) {
        let [low, high] = self.waiting;
        self.waiting_rows -= count;
        self.waiting = match count {
            64 => [high, [0; 4]],
            _ => [
                std::array::from_fn(|plane| low[plane] >> count | high[plane] << 1 << (63 - count)),
                high.map(|bits| bits >> count),
            ],
        };
    }

    /// The rows of the next old word that stay, and their number.
    #[inline(always)]
    fn read(&mut self) -> ([u64; 4], usize) {
        if self.words_read == self.old.words() {
            return ([0; 4], 64);
        }
        let (word, gone) = (self.old.word(self.words_read), self.removed.word(self.words_read));
        let (mut planes, start) = (word.0, 64 * self.words_read);
        self.words_read += 1;
        for bit in ones(word.rare() & gone) {
            self.rare.gone.push(self.old.rare_rows_above(start + bit) as u32);
        }
        for bit in ones(word.sampled() & gone) {
            self.points.gone.push(self.old.samples_above(start + bit) as u32);
        }
        for (earlier, bit) in ones(gone).enumerate() {
            let stays = below(bit - earlier);
            planes = planes.map(|plane| plane & stays | plane >> 1 & !stays);
        }
        (planes, 64 - gone.count_ones() as usize)
    }
}
