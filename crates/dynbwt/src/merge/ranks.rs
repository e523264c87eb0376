//! Each new suffix's place among the old rows, by backward search.
//!
//! A suffix's rank follows from that of the next, so a long run is one long chain of cache misses.
//! It is therefore cut into pieces that take turns. A piece that does not know its last rank starts
//! from all the rows, and knows the ranks once its letters occur nowhere in the old texts. Until
//! then it notes the first of its rows, and a second sweep adds the distance from there. That
//! distance changes only where the rows narrow, so even a copy of an old text is ranked quickly.

use std::ops::Range;

use suffixlab_dynseq::internal::with_best_instructions;

use super::suffixes::{Cell, NewSuffixes};
use crate::layout::Walkable;
use crate::packed::Packed;
use crate::walk::take_turns;

/// The suffixes of a piece, at least. A long batch has longer ones, and so fewer unsettled starts.
const PIECE: usize = 100;
const PIECES: usize = 500;

/// The number of old suffixes that are smaller than each new one.
pub(super) fn find(old: &Packed, new: &mut NewSuffixes) -> Vec<u32> {
    let (mut ranks, mut start) = (vec![0; new.len()], 0);
    let piece_len = PIECE.max(new.len() / PIECES) | 1;
    // Each has the suffixes to rank, and the rows that the suffix after them lies among.
    let mut pieces: Vec<(Range<usize>, Range<usize>)> = Vec::new();
    for run in &new.runs {
        let last = run.end - 1;
        ranks[last] = run.last_rank as u32;
        for first in (start..last).step_by(piece_len) {
            let end = last.min(first + piece_len);
            let rows =
                if end == last { run.last_rank..run.last_rank } else { 0..old.bounds().rows() };
            pieces.push((first..end, rows));
        }
        start = run.end;
    }

    let cells = new.cells.as_mut_slice();
    take_turns(
        pieces.iter().cloned(),
        #[inline(always)]
        |(suffixes, rows)| {
            let letter = cells[suffixes.end].letter();
            suffixes.end -= 1;
            let (start, suffix) = (old.step(letter, rows.start), suffixes.end);
            let mut end = start;
            if rows.start != rows.end {
                end = old.step(letter, rows.end);
                old.prefetch(end);
                let has_narrowed = end - start != rows.end - rows.start;
                cells[suffix] = cells[suffix]
                    .with(Cell::UNSETTLED, start != end)
                    .with(Cell::NARROWED, has_narrowed);
            }
            old.prefetch(start);
            (ranks[suffix], *rows) = (start as u32, start..end);
            suffix > suffixes.start
        },
    );

    with_best_instructions(
        #[inline(always)]
        || {
            for (suffixes, _) in pieces.into_iter().rev() {
                let mut distance = ranks[suffixes.end];
                for suffix in suffixes.rev().take_while(|&at| cells[at].has(Cell::UNSETTLED)) {
                    if cells[suffix].has(Cell::NARROWED) {
                        let rank = old.step(cells[suffix + 1].letter(), ranks[suffix + 1] as usize);
                        distance = rank as u32 - ranks[suffix];
                    }
                    ranks[suffix] += distance;
                }
            }
        },
    );
    ranks
}
