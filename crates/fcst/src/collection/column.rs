//! The last column of a collection: all 256 bytes, and terminators.

use std::ops::Range;

use suffixlab_dynseq::{BitVector, Link, LinkedSequence, Ranked};

/// Why a call to a sequence cannot fail.
pub(super) const CHECKED: &str = "rows and lengths were checked, or came from the collection";

/// A terminator is kept as this byte. As it is the lowest, the other bytes' rows need no shift.
const SHARED: u8 = 0;

/// The first rows are the terminators' own suffixes. The row of a whole text ends in a terminator.
#[derive(Clone, Debug, Default)]
pub(crate) struct Column {
    /// A link ties a row to the position of its suffix, with the texts end to end.
    pub(super) symbols: LinkedSequence,
    /// For each occurrence of the shared byte, whether it is a terminator.
    is_terminator: BitVector,
}

impl Column {
    /// `None` is a terminator.
    pub fn new(column: impl Iterator<Item = Option<u8>>, samples: &[Link]) -> Self {
        let mut is_terminator = Vec::new();
        let byte = |symbol: Option<u8>| {
            if symbol.unwrap_or(SHARED) == SHARED {
                is_terminator.push(symbol.is_none());
            }
            symbol.unwrap_or(SHARED)
        };
        let bytes = Vec::from_iter(column.map(byte));
        Self {
            symbols: LinkedSequence::from_parts(&bytes, bytes.len(), samples).expect(CHECKED),
            is_terminator: BitVector::from_bits(&is_terminator).expect(CHECKED),
        }
    }

    #[inline]
    pub fn rows(&self) -> usize {
        self.symbols.len()
    }

    #[inline]
    pub fn terminators(&self) -> usize {
        self.is_terminator.count(true)
    }

    /// The rows whose suffixes start with `letter`.
    #[inline]
    pub fn rows_of(&self, letter: u8) -> Range<usize> {
        let below = self.symbols.count_below(letter);
        below.max(self.terminators())..below + self.symbols.count(letter)
    }

    /// The letter before the suffix in `row`, and the row of the two together.
    #[inline]
    pub fn lf(&self, row: usize) -> Option<(u8, usize)> {
        self.lf_of(self.symbols.get_ranked(row)?)
    }

    #[inline]
    pub(super) fn lf_of(&self, Ranked { symbol, mut rank }: Ranked) -> Option<(u8, usize)> {
        if symbol == SHARED {
            (!self.is_terminator.get(rank)?).then_some(())?;
            rank = self.is_terminator.rank(false, rank)?;
        }
        Some((symbol, self.rows_of(symbol).start + rank))
    }

    /// The first letter of the suffix in `row`, and the row of the rest.
    #[inline]
    pub fn psi(&self, row: usize) -> Option<(u8, usize)> {
        if row >= self.symbols.count(SHARED) {
            return self.symbols.select_sorted(row);
        }
        let occurrence = self.is_terminator.select(false, row.checked_sub(self.terminators())?)?;
        Some((SHARED, self.symbols.select(SHARED, occurrence)?))
    }

    /// The rows whose suffixes are `letter` and then a suffix of `rows`. If there are none, where
    /// they would be.
    #[inline]
    pub fn extend(&self, letter: u8, rows: Range<usize>) -> Range<usize> {
        let ranks = self.symbols.ranks(letter, rows).expect(CHECKED);
        let row = |rank| match letter {
            SHARED => self.terminators() + self.is_terminator.rank(false, rank).expect(CHECKED),
            _ => self.symbols.count_below(letter) + rank,
        };
        row(ranks.start)..row(ranks.end)
    }

    /// Adds an empty text after the others, and returns its row.
    pub fn add_terminator(&mut self) -> usize {
        let row = self.terminators();
        let rank = self.symbols.insert(row, SHARED).expect(CHECKED);
        self.is_terminator.insert(rank, true).expect(CHECKED);
        row
    }

    /// Removes the row of an empty text, or just the letter that ends another row.
    pub fn remove(&mut self, row: usize) {
        let Ranked { symbol, rank } = self.symbols.remove(row).expect(CHECKED);
        if symbol == SHARED {
            self.is_terminator.remove(rank).expect(CHECKED);
        }
    }

    /// Puts `letter` before the text in `row`, and returns the text's new row.
    pub fn push_front(&mut self, row: usize, letter: u8) -> usize {
        let mut rank = self.symbols.insert(row, letter).expect(CHECKED);
        if letter == SHARED {
            rank = self.is_terminator.insert(rank, false).expect(CHECKED);
        }
        let new_row = self.rows_of(letter).start + rank;
        self.move_terminator(row + 1, new_row);
        new_row
    }

    /// Takes the first letter off the text in `row`, and returns the text's new row, unless it was
    /// empty.
    pub fn pop_front(&mut self, row: usize) -> Option<usize> {
        let rest = self.psi(row)?.1;
        self.remove(rest);
        let new_row = rest - usize::from(rest > row);
        self.move_terminator(row - usize::from(row > rest), new_row);
        Some(new_row)
    }

    fn move_terminator(&mut self, from: usize, to: usize) {
        let moved = self.symbols.relocate(from, to).expect(CHECKED);
        if moved.old_rank != moved.new_rank && self.is_terminator.count(false) > 0 {
            self.is_terminator.remove(moved.old_rank).expect(CHECKED);
            self.is_terminator.insert(moved.new_rank, true).expect(CHECKED);
        }
    }

    pub fn to_vec(&self) -> Vec<Option<u8>> {
        let mut is_terminator = self.is_terminator.to_vec().into_iter();
        let symbol = |byte| (byte != SHARED || is_terminator.next() == Some(false)).then_some(byte);
        self.symbols.to_vec().into_iter().map(symbol).collect()
    }

    pub fn heap_bytes(&self) -> usize {
        self.symbols.heap_bytes() + self.is_terminator.heap_bytes()
    }

    pub fn check_invariants(&self) -> Result<(), String> {
        self.symbols.check_invariants()?;
        self.is_terminator.check_invariants()?;
        let agree = self.is_terminator.len() == self.symbols.count(SHARED)
            && self.symbols.points() == self.rows();
        if agree { Ok(()) } else { Err("the parts of the last column differ in length".into()) }
    }
}
