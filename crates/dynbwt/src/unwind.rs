//! Reading the whole text and suffix array back from a BWT, in flat arrays.

use prefetch_index::prefetch_index;

use crate::column::{Column, Sample};
use crate::edit::Displaced;

/// Walks that take turns. Each step of one waits for memory, so alone it would be several times
/// slower than sorting the suffixes again.
const WALKS: usize = 32;

/// A plain copy of a column. It has a letter for each of the n + 1 rows; the primary's means nothing.
pub(crate) struct Flat {
    letters: Vec<u8>,
    lf: Vec<u32>,
    primary: usize,
    /// By rising position, from 0 to n.
    samples: Vec<Sample>,
}

impl Flat {
    /// The samples rise in position, all between 0 and n, and no row is above n.
    pub fn new(mut letters: Vec<u8>, primary: usize, samples: &[Sample]) -> Self {
        let mut next = [0u32; 256];
        letters.iter().for_each(|&letter| next[usize::from(letter)] += 1);
        let mut rows = 1;
        for count in &mut next {
            rows += std::mem::replace(count, rows);
        }
        let mut row_for = |&letter: &u8| {
            next[usize::from(letter)] += 1;
            next[usize::from(letter)] - 1
        };
        let mut lf = Vec::with_capacity(letters.len() + 1);
        lf.extend(letters[..primary].iter().map(&mut row_for));
        lf.push(0);
        lf.extend(letters[primary..].iter().map(&mut row_for));

        let ends =
            [Sample { position: 0, row: primary }, Sample { position: letters.len(), row: 0 }];
        letters.reserve_exact(1);
        letters.insert(primary, 0);
        Self { letters, lf, primary, samples: [&ends[..1], samples, &ends[1..]].concat() }
    }

    pub fn of(column: &Column) -> Self {
        Self::new(column.letters.to_vec(), column.primary, &column.samples())
    }

    /// A column in the middle of an edit. LF still leads to each suffix's row, but the letters from
    /// the displaced one to its place are one row off.
    pub fn of_unfinished(column: &Column, displaced: Displaced) -> Self {
        let mut flat = Self::of(column);
        flat.lf.iter_mut().for_each(|row| *row = displaced.letter_of(*row as usize) as u32);
        flat.samples.last_mut().expect("position n").row = displaced.letter_of(0);
        flat
    }

    /// Visits the row of each position from 1 to n, in no order. Returns whether all the walks
    /// join up, as they do just when this is the BWT of a text and the samples are right.
    fn walk(&self, mut visit: impl FnMut(Sample)) -> bool {
        let mut is_whole = true;
        for batch in (1..self.samples.len()).step_by(WALKS) {
            let batch = batch..self.samples.len().min(batch + WALKS);
            let goals = &self.samples[batch.start - 1..batch.end - 1];
            let mut walks = Vec::from_iter(self.samples[batch].iter().copied().zip(goals));
            while !walks.is_empty() {
                let left = |(at, goal): &(Sample, &Sample)| at.position - goal.position;
                for _ in 0..walks.iter().map(left).min().unwrap_or(0) {
                    for (at, _) in &mut walks {
                        is_whole &= at.row != self.primary;
                        visit(*at);
                        *at = Sample { position: at.position - 1, row: self.lf[at.row] as usize };
                        prefetch_index(&self.lf, at.row);
                    }
                }
                walks.retain(|&(at, goal)| {
                    is_whole &= at.position > goal.position || at.row == goal.row;
                    at.position > goal.position
                });
            }
        }
        is_whole
    }

    pub fn is_consistent(&self) -> bool {
        self.walk(|_| ())
    }

    pub fn text(&self) -> Vec<u8> {
        let mut text = vec![0; self.letters.len() - 1];
        self.walk(|at| text[at.position - 1] = self.letters[at.row]);
        text
    }

    pub fn suffix_array(&self) -> Vec<u32> {
        let mut sa = vec![0; self.letters.len()];
        self.walk(|at| sa[at.row] = at.position as u32);
        sa
    }
}
