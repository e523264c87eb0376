//! What searching and choosing need from an engine, whatever its layout.

use suffixlab_esa::{Alphabet, Esa, Position, Symbol, Text};

/// An engine's own name for a place in the text, and for the suffix that starts there.
///
/// Ids ascend with positions, but an engine that updates in place leaves holes between them.
pub(crate) type Id = u32;

/// A symbol's code plus one, so that [`SENTINEL`] sorts first.
pub(crate) type Letter = u32;

pub(crate) const SENTINEL: Letter = 0;

/// The content of a row.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub(crate) struct Entry {
    pub id: Id,
    pub lcp: u32,
}

/// A text, read by [`Id`].
pub(crate) trait Sequence {
    fn len(&self) -> usize;
    fn alphabet(&self) -> &Alphabet;
    fn to_text(&self) -> Text;
    fn letter(&self, id: Id) -> Letter;
    /// The place after `id`, which must not be the sentinel's.
    fn after(&self, id: Id) -> Id;
    fn before(&self, id: Id) -> Option<Id>;
    fn id_at(&self, position: Position) -> Id;
    fn positions_of(&self, ascending: &[Id]) -> Vec<Position>;
    /// The position of any id in constant time, after linear work.
    fn position_table(&self) -> impl Fn(Id) -> u32;

    /// The `length` letters from `id` on, or those before the sentinel.
    fn letters(&self, id: Id, length: u32) -> impl Iterator<Item = Letter> {
        let mut id = id;
        (0..length).map_while(move |_| {
            let letter = Some(self.letter(id)).filter(|&letter| letter != SENTINEL)?;
            id = self.after(id);
            Some(letter)
        })
    }

    /// The letter before `id`. Only the text's start gives [`SENTINEL`].
    fn letter_before(&self, id: Id) -> Letter {
        self.before(id).map_or(SENTINEL, |before| self.letter(before))
    }
}

/// A text and its rows in suffix order.
pub(crate) trait Index {
    type Text: Sequence;
    /// A row. It is valid until the next step.
    type Cursor: Copy;

    fn text(&self) -> &Self::Text;
    fn row_of(&self, id: Id) -> Self::Cursor;
    fn entry(&self, row: Self::Cursor) -> Entry;
    fn next(&self, row: Self::Cursor) -> Option<Self::Cursor>;
    fn previous(&self, row: Self::Cursor) -> Option<Self::Cursor>;
    /// Gives the ids and LCP values of all rows in order, a stretch at a time.
    fn scan(&self, visit: impl FnMut(&[Id], &[u32]));
    /// The first row that starts with `word`, which is not empty.
    fn first_row_with(&self, word: &[Letter]) -> Option<Self::Cursor>;

    /// Gives the ids and LCP values of the interval that starts at `first` and shares `length`
    /// symbols, 1 or more, a stretch at a time.
    fn scan_interval(
        &self,
        first: Self::Cursor,
        length: u32,
        mut visit: impl FnMut(&[Id], &[u32]),
    ) {
        let (mut ids, mut lcps, mut count, mut next) = ([0; 32], [0; 32], 0, Some(first));
        while let Some(row) = next {
            Entry { id: ids[count], lcp: lcps[count] } = self.entry(row);
            count += 1;
            next = self.next(row).filter(|&next| self.entry(next).lcp >= length);
            if count == ids.len() || next.is_none() {
                visit(&ids[..count], &lcps[..count]);
                count = 0;
            }
        }
    }

    /// `row` and the rows after it, as long as they share `length` symbols with it.
    fn interval_from(&self, row: Self::Cursor, length: u32) -> impl Iterator<Item = Id> {
        let next = move |&row: &Self::Cursor| {
            self.next(row).filter(|&next| self.entry(next).lcp >= length)
        };
        std::iter::successors(Some(row), next).map(|row| self.entry(row).id)
    }

    /// The first of the rows that share `length` symbols, 1 or more, with `row`.
    fn first_sharing(&self, mut row: Self::Cursor, length: u32) -> Self::Cursor {
        while self.entry(row).lcp >= length {
            row = self.previous(row).expect("the first row shares nothing");
        }
        row
    }

    /// Every position at which `pattern` starts, in ascending order.
    fn find(&self, pattern: impl Iterator<Item = Symbol>) -> Vec<Position> {
        let text = self.text();
        let letter = |symbol| Some(text.alphabet().code(symbol)? + 1);
        let Some(pattern) = pattern.map(letter).collect::<Option<Vec<Letter>>>() else {
            return Vec::new();
        };
        if pattern.is_empty() {
            return (0..=text.len() as u32).map(Position).collect();
        }
        let Some(first) = self.first_row_with(&pattern) else { return Vec::new() };
        let mut ids: Vec<Id> = self.interval_from(first, pattern.len() as u32).collect();
        ids.sort_unstable();
        text.positions_of(&ids)
    }

    /// A plain copy of the rows.
    fn esa(&self) -> Esa {
        let text = self.text();
        let rows = text.len() + 1;
        let (mut sa, mut lcp) = (Vec::with_capacity(rows), Vec::with_capacity(rows));
        let position = text.position_table();
        self.scan(|ids, lcps| {
            sa.extend(ids.iter().copied().map(&position));
            lcp.extend_from_slice(lcps);
        });
        Esa::from_parts(sa, lcp)
    }
}

/// [`Index::first_row_with`] by binary search. `last_below` gives the last row whose suffix passes a
/// test, which the sentinel's row passes, and which no row passes after one has failed.
pub(crate) fn search<I: Index>(
    index: &I,
    word: &[Letter],
    last_below: impl FnOnce(&dyn Fn(Id) -> bool) -> I::Cursor,
) -> Option<I::Cursor> {
    let compare = |id| index.text().letters(id, word.len() as u32).cmp(word.iter().copied());
    let first = index.next(last_below(&|id| compare(id).is_lt()));
    first.filter(|&row| compare(index.entry(row).id).is_eq())
}

/// The length of the prefix that the suffixes at two different places share.
pub(crate) fn common_prefix(text: &impl Sequence, mut a: Id, mut b: Id) -> u32 {
    let mut shared = 0;
    while text.letter(a) == text.letter(b) {
        (a, b, shared) = (text.after(a), text.after(b), shared + 1);
    }
    shared
}
