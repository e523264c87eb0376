//! Finding each new suffix's *rank*, the number of old suffixes that are smaller, by backward
//! search.
//!
//! A suffix's rank follows from the rank of the suffix one position later, so a long run of
//! suffixes is one long chain of cache misses. The run is therefore cut into *pieces*, whose
//! searches are interleaved.
//!
//! Only the last piece of a run knows the rank to start from. Any other piece starts from the range
//! of all rows, which narrows as letters are read. Once those letters occur nowhere in the old
//! texts, the range is empty, and gives the exact rank. Until then a suffix is *unsettled*, and the
//! piece records the first row of the range. A second sweep adds the distance from that row to the
//! true rank. The distance changes only where the range narrows, so even a copy of an old text is
//! ranked quickly.

use std::num::NonZeroUsize;
use std::ops::Range;

use suffixlab_dynseq::internal::with_best_instructions;

use crate::query::walk::interleave;
use crate::update::delta::{Cell, NewSuffixes};
use crate::{Searchable, Width};
use suffixlab_parallel as parallel;

/// The least length of a piece. A large batch has longer pieces, and so fewer unsettled suffixes.
const PIECE: usize = 100;
const PIECES_PER_THREAD: usize = 128;

/// Consecutive suffixes that are still to be ranked, from the last to the first.
struct Piece<'a, W> {
    cells: &'a mut [Cell],
    ranks: &'a mut [W],
    /// The first letter of the last suffix that is still to be ranked.
    letter: u8,
    /// The range of old rows among which the suffix after that letter lies.
    rows: Range<usize>,
}

/// The number of old suffixes that are smaller than each new one.
pub(super) fn find<W: Width>(
    old: &impl Searchable,
    new: &mut NewSuffixes,
    threads: NonZeroUsize,
) -> Vec<W> {
    let piece_len = PIECE.max(parallel::share(new.len(), threads).div_ceil(PIECES_PER_THREAD)) | 1;
    let (mut ranks, mut pieces, mut unsettled) =
        (vec![W::of(0); new.len()], Vec::new(), Vec::new());
    let (mut cells_left, mut ranks_left) = (new.cells.as_mut_slice(), ranks.as_mut_slice());
    let mut start = 0;
    for run in &new.runs {
        let (last, rank) = (run.end - 1, run.last_rank);
        for first in (start..last).step_by(piece_len) {
            let end = last.min(first + piece_len);
            let cells = cells_left.split_off_mut(..end - first).expect("a cell for each suffix");
            let ranks = ranks_left.split_off_mut(..end - first).expect("a rank for each suffix");
            let rows = if end == last { rank..rank } else { 0..old.bounds().rows() };
            pieces.push(Piece { cells, ranks, letter: cells_left[0].letter(), rows });
            unsettled.extend((end < last).then_some(first..end));
        }
        cells_left.split_off_first_mut();
        *ranks_left.split_off_first_mut().expect("a run has a last suffix") = W::of(rank);
        start = run.end;
    }

    let share = parallel::share(pieces.len(), threads);
    parallel::map(threads, pieces.chunks_mut(share), |pieces| rank_pieces(old, pieces));
    drop(pieces);
    settle(old, &new.cells, &mut ranks, unsettled);
    ranks
}

fn rank_pieces(old: &impl Searchable, pieces: &mut [Piece<impl Width>]) {
    interleave(
        pieces.iter_mut(),
        #[inline(always)]
        |Piece { cells, ranks, letter, rows }| {
            let Some((cell, rank)) = cells.split_off_last_mut().zip(ranks.split_off_last_mut())
            else {
                return false;
            };
            let start = old.step(*letter, rows.start);
            let mut end = start;
            old.prefetch(start);
            if rows.start != rows.end {
                end = old.step(*letter, rows.end).max(start);
                old.prefetch(end);
                let has_narrowed = end - start != rows.end - rows.start;
                *cell = cell.with(Cell::UNSETTLED, start != end).with(Cell::NARROWED, has_narrowed);
            }
            prefetch_index::prefetch_index(&**cells, cells.len().wrapping_sub(8));
            (*rank, *rows, *letter) = (Width::of(start), start..end, cell.letter());
            true
        },
    );
}

/// The second sweep: it corrects the ranks of the unsettled suffixes of `pieces`.
fn settle<W: Width>(
    old: &impl Searchable,
    cells: &[Cell],
    ranks: &mut [W],
    pieces: Vec<Range<usize>>,
) {
    // The bounds on the distance and the rank matter only for an index that is damaged.
    let rows = old.bounds().rows();
    with_best_instructions(
        #[inline(always)]
        || {
            for suffixes in pieces.into_iter().rev() {
                let mut distance = ranks[suffixes.end].get();
                for suffix in suffixes.rev().take_while(|&at| cells[at].has(Cell::UNSETTLED)) {
                    if cells[suffix].has(Cell::NARROWED) {
                        let rank = old.step(cells[suffix + 1].letter(), ranks[suffix + 1].get());
                        distance = rank.saturating_sub(ranks[suffix].get());
                    }
                    ranks[suffix] = W::of(rows.min(ranks[suffix].get() + distance));
                }
            }
        },
    );
}
