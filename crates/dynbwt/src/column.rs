//! The last column of the sorted rotations, with its samples.

use std::ops::Range;

use suffixlab_dynseq::{Link, LinkedSequence, Ranked};

/// Why a call to the sequence cannot fail.
pub(crate) const CHECKED: &str = "rows and positions were checked, or came from the index";

/// A suffix whose row is known without a walk.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) struct Sample {
    pub position: usize,
    pub row: usize,
}

/// The n letters, and the sentinel at row `primary` between them.
///
/// The row of the suffix at position p ends in letter p - 1 of the text. A sample is a link from
/// that letter to point p - 1 of a line as long as the text. Positions 0 and n are samples without
/// a link: their rows are `primary` and 0.
#[derive(Clone, Debug)]
pub(crate) struct Column {
    pub letters: LinkedSequence,
    pub primary: usize,
}

impl Column {
    /// The samples are of positions other than 0 and n, in rows other than `primary`.
    pub fn new(letters: &[u8], primary: usize, samples: &[Sample]) -> Self {
        let links = Vec::from_iter(samples.iter().map(|&sample| link(sample, primary)));
        let letters = LinkedSequence::from_parts(letters, letters.len(), &links).expect(CHECKED);
        Self { letters, primary }
    }

    /// The row of the suffix that starts with the `symbol` of that rank.
    #[inline]
    fn first_column(&self, symbol: u8, rank: usize) -> usize {
        1 + self.letters.count_below(symbol) + rank
    }

    /// The letter of `row`, which is not the primary, and the row that LF maps it to.
    #[inline]
    pub fn lf(&self, row: usize) -> (u8, usize) {
        let ranked = self.letters.get_ranked(index(row, self.primary));
        let Ranked { symbol, rank } = ranked.expect(CHECKED);
        (symbol, self.first_column(symbol, rank))
    }

    /// The rows whose suffixes are `symbol` and then a suffix of `rows`.
    #[inline]
    pub fn extend(&self, symbol: u8, rows: Range<usize>) -> Range<usize> {
        let range = index(rows.start, self.primary)..index(rows.end, self.primary);
        let ranks = self.letters.ranks(symbol, range).expect(CHECKED);
        self.first_column(symbol, ranks.start)..self.first_column(symbol, ranks.end)
    }

    /// Inserts `symbol` as the letter of a new `row`, and returns the row that LF maps it to.
    #[inline]
    pub fn insert(&mut self, row: usize, symbol: u8) -> usize {
        let rank = self.letters.insert(index(row, self.primary), symbol).expect(CHECKED);
        self.primary += usize::from(row <= self.primary);
        self.first_column(symbol, rank)
    }

    /// Removes `row`, which is not the primary, and returns the row that LF mapped it to.
    #[inline]
    pub fn remove(&mut self, row: usize) -> usize {
        let Ranked { symbol, rank } = self.letters.remove(index(row, self.primary)).expect(CHECKED);
        self.primary -= usize::from(row < self.primary);
        self.first_column(symbol, rank)
    }

    /// The paper's `MoveRow`, from row `from` to row `to`, and then from the row that LF mapped that
    /// letter to before to the row that it does now, and so on. It stops when those are one row, or
    /// when they have differed `most` times. Returns the last two, and how often they differed.
    pub fn move_rows(&mut self, from: usize, to: usize, most: usize) -> ((usize, usize), usize) {
        let Self { letters, primary } = self;
        let (mut rows, mut count) = ((from, to), 0);
        if from != to
            && most > 0
            && let Some((from, to)) = start_move(&mut rows, primary)
        {
            let next = |old: usize, new: usize| {
                rows = (1 + old, 1 + new);
                count += usize::from(old != new);
                if old == new || count == most { None } else { start_move(&mut rows, primary) }
            };
            letters.relocate_chain(from, to, next).expect(CHECKED);
        }
        (rows, count)
    }

    /// The position of the suffix in `row`: LF leads to a sample.
    #[inline]
    pub fn position_of(&self, mut row: usize) -> usize {
        let mut steps = 0;
        while row != self.primary {
            match self.letters.get_linked(index(row, self.primary)).expect(CHECKED) {
                (_, Some(point)) => return point + 1 + steps,
                (Ranked { symbol, rank }, None) => row = self.first_column(symbol, rank),
            }
            steps += 1;
        }
        steps
    }

    /// The row of the suffix at `position`: LF or its inverse leads there from the nearer sample.
    pub fn row_of(&self, position: usize) -> usize {
        let next = self.next_sampled(position);
        let previous = if next == position { next } else { self.previous_sampled(position) };
        if next - position <= position - previous {
            (position..next).fold(self.sampled_row(next), |row, _| self.lf(row).1)
        } else {
            self.psi(self.sampled_row(previous), position - previous)
        }
    }

    /// The row of the suffix `steps` positions after that of `row`. Neither suffix is the empty one.
    fn psi(&self, row: usize, steps: usize) -> usize {
        1 + self.letters.walk_sorted(row - 1, steps, |index| self.row(index) - 1).expect(CHECKED)
    }

    /// The first sampled position from `position` on.
    pub fn next_sampled(&self, position: usize) -> usize {
        let Some(point) = position.checked_sub(1) else { return 0 };
        self.letters.next_linked(point).map_or(self.letters.points(), |point| point + 1)
    }

    /// The last sampled position before `position`, which is not 0.
    pub fn previous_sampled(&self, position: usize) -> usize {
        self.letters.previous_linked(position - 1).map_or(0, |point| point + 1)
    }

    /// The row of a position that is sampled.
    pub fn sampled_row(&self, position: usize) -> usize {
        match position.checked_sub(1) {
            None => self.primary,
            Some(point) => self.letters.index_of(point).map_or(0, |index| self.row(index)),
        }
    }

    pub fn add_sample(&mut self, sample: Sample) {
        self.letters.link(link(sample, self.primary)).expect(CHECKED);
    }

    pub fn drop_sample(&mut self, position: usize) {
        self.letters.unlink(position - 1);
    }

    /// The samples that have a link, by rising position.
    pub fn samples(&self) -> Vec<Sample> {
        let sample = |link: Link| Sample { position: link.point + 1, row: self.row(link.index) };
        self.letters.links().into_iter().map(sample).collect()
    }

    fn row(&self, index: usize) -> usize {
        index + usize::from(index >= self.primary)
    }
}

/// The number of letters above `row`.
#[inline]
fn index(row: usize, primary: usize) -> usize {
    row - usize::from(row > primary)
}

/// Sets `primary` for a move between `rows`, and returns the indexes that the letter moves between.
/// The sentinel is no letter and displaces none, so its move is then complete.
#[inline]
fn start_move(rows: &mut (usize, usize), primary: &mut usize) -> Option<(usize, usize)> {
    let (from, to) = *rows;
    if from == *primary {
        (*primary, *rows) = (to, (0, 0));
        return None;
    }
    let old = index(from, *primary);
    *primary -= usize::from(from < *primary);
    let new = index(to, *primary);
    *primary += usize::from(to <= *primary);
    Some((old, new))
}

fn link(Sample { position, row }: Sample, primary: usize) -> Link {
    Link { index: index(row, primary), point: position - 1 }
}
