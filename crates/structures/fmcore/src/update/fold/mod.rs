//! The second step of a merge: one pass that writes a new layout from an old one and a [`Delta`].
//! It copies the rows that stay, 64 at a time, with the new ones between them.
//!
//! A *word* is 64 rows. The pass cuts the old index into *slabs* of words, which threads can fold
//! independently. Rare symbols and the points of samples are kept in lists beside the words, so
//! each slab also notes its changes to those two lists.

mod list;
mod queue;
mod words;

use std::convert::Infallible;
use std::num::NonZeroUsize;
use std::ops::Range;

use prefetch_index::prefetch_index;
use suffixlab_dynseq::internal::with_best_instructions;
use suffixlab_parallel as parallel;

pub(crate) use self::list::{ListEdits, Part};
use self::queue::RowQueue;
pub(crate) use self::words::{Foldable, RowWriter, Word};
use super::delta::{Cell, Delta, Entry, NewSuffixes, RowSet, Shifts, Sorted, SortedSlice};
use crate::bitmap::{below, ones};
use crate::sizes::SLAB_WORDS;
use crate::{Bounds, Error, Point, Width};

/// The slabs that each thread merges before the results are written to the new index.
const SLABS_PER_THREAD: usize = 16;

/// The pass prefetches a new suffix's cell this many entries ahead.
const LOOK_AHEAD: usize = 32;

/// Spreads the four bits of a row, one for each plane of a word, into four numbers.
const PLANE_BITS: [[u64; 4]; 16] = {
    let (mut table, mut bits) = ([[0; 4]; 16], 0);
    while bits < 16 {
        table[bits as usize] = [bits & 1, bits >> 1 & 1, bits >> 2 & 1, bits >> 3];
        bits += 1;
    }
    table
};

/// Writes the index that `delta` makes of `old`. Only an index from an unchecked file can have a
/// fault that makes this fail. The delta's width must hold the rows of both indexes.
pub(crate) fn fold<L: Foldable>(
    old: &L,
    delta: Delta<impl Width>,
    threads: NonZeroUsize,
) -> Result<L, Error> {
    let Delta { removed, new, sorted, shifts, bounds, gone } = delta;
    drop(gone);
    let pass = Pass { old, removed: &removed, new: &new, shifts: &shifts };
    pass.run(sorted, bounds, threads).map_err(|fault| Error::Damaged(fault.into()))
}

/// The inputs of the pass: the old index, the rows to remove, the suffixes to insert, and how the
/// points move.
struct Pass<'a, L> {
    old: &'a L,
    removed: &'a RowSet,
    new: &'a NewSuffixes,
    shifts: &'a Shifts,
}

/// The result of merging one slab. The places of the values that it adds to the lists count from the
/// slab's start.
#[derive(Default)]
struct Slab<W> {
    words: Vec<Word>,
    rows: usize,
    rare: ListEdits<u8, W>,
    points: ListEdits<Point<W>, W>,
}

impl<L: Foldable> Pass<'_, L> {
    /// Writes the new index, which has as many rows as `bounds`.
    fn run<W: Width>(
        &self,
        mut sorted: Sorted<W>,
        bounds: Bounds,
        threads: NonZeroUsize,
    ) -> Result<L, &'static str> {
        let (mut writer, words) = (self.old.writer(bounds), self.old.words());
        let (mut queue, mut rare, mut points) =
            (RowQueue::default(), ListEdits::default(), ListEdits::default());
        let (mut counts, mut rest) = ([0; 2], sorted.all());
        let mut slabs = (0..words).step_by(SLAB_WORDS).map(|first| {
            let words = first..words.min(first + SLAB_WORDS);
            let suffixes = rest.split_off_below(64 * words.end);
            (words, suffixes)
        });
        // The threads merge the next slabs while the last are written, so they get the codes from a
        // writer of their own.
        let coder = self.old.writer(Bounds::default());
        let copy = |(words, suffixes): (_, SortedSlice<W>)| {
            let mut gathered = Vec::new();
            let entries = suffixes.entries(&mut gathered);
            with_best_instructions(
                #[inline(always)]
                || self.copy(&coder, words, entries),
            )
        };
        let merged = std::iter::from_fn(|| {
            let next = slabs.by_ref().take(SLABS_PER_THREAD.saturating_mul(threads.get()));
            (next.len() > 0).then(|| Ok::<_, Infallible>(parallel::map(threads, next, copy)))
        });
        let Ok(()) = parallel::pipe(threads, merged, |slabs| {
            for slab in slabs {
                rare.append(slab.rare, counts[0]);
                points.append(slab.points, counts[1]);
                pack(&slab.words, slab.rows, &mut queue, &mut writer, &mut counts);
            }
            Ok(())
        });
        writer.push_word(queue.front());
        drop(sorted);

        rare.apply(self.old.rare_parts().map(|bytes| (bytes.len(), bytes)), |part| match part {
            Part::Kept(bytes, kept) => writer.push_rare(&bytes[kept]),
            Part::Added(byte) => writer.push_rare(&[byte]),
        });
        writer.reserve_points(counts[1]);
        points.apply([(self.old.samples_len(), ())], |part| match part {
            Part::Kept((), kept) => {
                writer.push_points(self.old.points(kept).map(|point| self.shifts.apply(point)))
            }
            Part::Added(point) => writer.push_points([point.cast()]),
        });
        drop((rare, points));
        writer.finish()
    }

    /// Merges the old `words` with the `entries` whose ranks are among their rows.
    #[inline(always)]
    fn copy<W: Width>(
        &self,
        writer: &L::Writer,
        mut words: Range<usize>,
        entries: &mut [Entry<W>],
    ) -> Slab<W> {
        let mut gone = [0; SLAB_WORDS];
        self.removed.fill_masks(words.clone(), &mut gone);
        let rows = self.ranks_to_rows(words.clone(), &gone, entries);
        let mut slab = Slab { words: Vec::with_capacity(rows / 64 + 1), rows, ..Slab::default() };
        let (mut kept, mut next, mut counts) = (RowQueue::default(), 0, [0; 2]);
        for start in (0..rows).step_by(64) {
            while kept.len() < 64 {
                let (word, rows) = match words.next() {
                    Some(word) => self.read(word, &gone, &mut slab),
                    None => (Word::default(), 64),
                };
                kept.push(word, rows);
            }
            // Each new row is inserted in turn, and shifts the old rows after it up by one bit.
            let (Word(mut planes), first, mut is_new) = (kept.front(), next, 0u64);
            while let Some(entry) = entries.get(next).filter(|entry| entry.rank() < start + 64) {
                let later = entries.get(next + LOOK_AHEAD).map_or(0, |later| later.suffix());
                prefetch_index(&self.new.cells, later);
                let (cell, at) = (self.new.cells[entry.suffix()], entry.rank() % 64);
                let bits = writer.code(cell.symbol()) | u8::from(cell.has(Cell::SAMPLED)) << 3;
                for (plane, bit) in planes.iter_mut().zip(PLANE_BITS[usize::from(bits % 16)]) {
                    *plane = plane.wrapping_add(*plane & !below(at)) | bit << at;
                }
                is_new |= 1 << at;
                next += 1;
            }
            kept.pop(64 - (next - first));

            let word = Word(planes);
            let count_below = |bits: u64, bit: usize| (bits & below(bit)).count_ones() as usize;
            let suffix = |bit| entries[first + count_below(is_new, bit)].suffix();
            for bit in ones(word.rare() & is_new) {
                let byte = writer.rare_byte(self.new.cells[suffix(bit)].symbol());
                slab.rare.added.push((W::of(counts[0] + count_below(word.rare(), bit)), byte));
            }
            for bit in ones(word.sampled() & is_new) {
                let point = self.new.point(suffix(bit)).cast();
                slab.points
                    .added
                    .push((W::of(counts[1] + count_below(word.sampled(), bit)), point));
            }
            count_flags(word, &mut counts);
            slab.words.push(word);
        }
        // Any words that are left have only removed rows, whose rare symbols and samples must be
        // noted too.
        for word in words {
            self.read(word, &gone, &mut slab);
        }
        slab
    }

    /// Replaces each entry's rank among the old rows by its row in the slab, and counts those rows.
    /// `masks` has the removed rows of each of the slab's `words`.
    #[inline(always)]
    fn ranks_to_rows(
        &self,
        words: Range<usize>,
        masks: &[u64; SLAB_WORDS],
        entries: &mut [Entry<impl Width>],
    ) -> usize {
        let (mut gone_before, mut gone) = ([0; SLAB_WORDS], 0);
        for (before, mask) in gone_before.iter_mut().zip(masks) {
            (*before, gone) = (gone, gone + mask.count_ones());
        }
        for (number, entry) in entries.iter_mut().enumerate() {
            let (rank, within) = (entry.rank(), masks[entry.rank() / 64 % SLAB_WORDS]);
            let gone = gone_before[rank / 64 % SLAB_WORDS] + (within & below(rank)).count_ones();
            *entry = Entry::new(rank - 64 * words.start - gone as usize + number, entry.suffix());
        }
        self.old.bounds().rows().min(64 * words.end) - 64 * words.start - gone as usize
            + entries.len()
    }

    /// Returns the rows of an old word that stay, and their number. The rare symbols and samples of
    /// the others are noted in `slab` as gone.
    #[inline(always)]
    fn read<W: Width>(
        &self,
        number: usize,
        masks: &[u64; SLAB_WORDS],
        slab: &mut Slab<W>,
    ) -> (Word, usize) {
        let (mut word, gone) = (self.old.word(number), masks[number % SLAB_WORDS]);
        for bit in ones(word.rare() & gone) {
            slab.rare.gone.push(W::of(self.old.rare_rows_above(64 * number + bit)));
        }
        for bit in ones(word.sampled() & gone) {
            slab.points.gone.push(W::of(self.old.samples_above(64 * number + bit)));
        }
        for (earlier, bit) in ones(gone).enumerate() {
            let stays = below(bit - earlier);
            word.0 = word.0.map(|plane| plane & stays | plane >> 1 & !stays);
        }
        (word, 64 - gone.count_ones() as usize)
    }
}

/// Adds the rare rows of `word`, and its sampled ones, to `counts`.
#[inline(always)]
fn count_flags(word: Word, counts: &mut [usize; 2]) {
    counts[0] += word.rare().count_ones() as usize;
    counts[1] += word.sampled().count_ones() as usize;
}

/// Packs the `rows` of `words` after those that wait in `queue`, and leaves the last few waiting.
fn pack(
    words: &[Word],
    rows: usize,
    queue: &mut RowQueue,
    writer: &mut impl RowWriter,
    counts: &mut [usize; 2],
) {
    with_best_instructions(
        #[inline(always)]
        || {
            for (&word, start) in words.iter().zip((0..).step_by(64)) {
                count_flags(word, counts);
                queue.push(word, 64.min(rows - start));
                if queue.len() >= 64 {
                    writer.push_word(queue.front());
                    queue.pop(64);
                }
            }
        },
    );
}
