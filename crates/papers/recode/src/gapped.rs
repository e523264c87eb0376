//! A text that is rewritten in place, so that ids outlive a step.

use prefetch_index::prefetch_index;
use suffixlab_esa::{Alphabet, Codes, Position, Step, StepError, Symbol, Text};

use crate::burst::upcoming;
use crate::index::{Id, Letter, SENTINEL, Sequence};
use crate::live::LiveSet;
use crate::overflow::Overflow;

/// Marks the first and the last cell of a gap; the other bits are the gap's length.
const GAP: u16 = 1 << 15;

/// Stands for any letter or length from this one up. The true value is kept aside.
const LARGE: u16 = if cfg!(test) { 12 } else { GAP - 1 };

/// Ids leave this many at a time, so that an engine has some to prefetch.
const REMOVAL_BATCH: usize = 1024;

/// The letters at their first positions, with gaps where replaced words were.
///
/// A gap's length is kept in its own cells, which stands in for the paper's two arrays of links.
#[derive(Clone, Default)]
pub(crate) struct GappedText {
    /// Cell 0 and the sentinel's cell are never in a gap.
    cells: Vec<u16>,
    large: Overflow,
    live: LiveSet,
    alphabet: Alphabet,
    len: usize,
    /// Working space for a batch of ids that leave the text.
    removed: Vec<Id>,
}

impl GappedText {
    pub fn new(text: Text) -> Self {
        let mut large = Overflow::default();
        let mut cells = Vec::with_capacity(text.len() + 1);
        let narrow = |code: u32| (code + 1).min(LARGE.into()) as u16;
        match text.codes() {
            Codes::U8(codes) => cells.extend(codes.iter().map(|&code| narrow(code.into()))),
            Codes::U16(codes) => cells.extend(codes.iter().map(|&code| narrow(code.into()))),
            Codes::U32(codes) => cells.extend(codes.iter().map(|&code| narrow(code))),
        }
        if text.alphabet().len() >= LARGE.into() {
            for (id, _) in (0..).zip(&cells).filter(|&(_, &cell)| cell == LARGE) {
                large.set(id, text.letter(id));
            }
        }
        cells.push(SENTINEL as u16);
        Self {
            live: LiveSet::full(cells.len()),
            cells,
            large,
            alphabet: text.alphabet().clone(),
            len: text.len(),
            removed: Vec::new(),
        }
    }

    /// The plain text. `scratch` is working space for as many values as it has symbols.
    pub fn into_text(self, scratch: &mut Vec<u32>) -> Text {
        self.write_codes(scratch);
        drop(self.cells);
        Text::from_codes(scratch, self.alphabet).expect("every letter came from the alphabet")
    }

    fn write_codes(&self, codes: &mut Vec<u32>) {
        codes.clear();
        self.live.for_each(|id| codes.push(self.letter(id).wrapping_sub(1)));
        codes.pop();
    }

    /// Makes ids equal to positions again.
    pub fn close_gaps(&mut self) {
        let (mut kept, live) = (0, std::mem::take(&mut self.live));
        live.for_each(|id| {
            self.write(kept, 0, self.letter(id));
            kept += 1;
        });
        self.cells.truncate(kept as usize);
        self.cells.shrink_to_fit();
        self.live = LiveSet::full(kept as usize);
    }

    /// Puts a letter in a cell, or the length of a gap if `mark` is [`GAP`].
    #[inline(always)]
    fn write(&mut self, id: Id, mark: u16, value: u32) {
        self.cells[id as usize] = mark | value.min(LARGE.into()) as u16;
        if value >= LARGE.into() {
            self.large.set(id, value);
        }
    }

    /// One more than the largest id.
    pub fn id_limit(&self) -> usize {
        self.cells.len()
    }

    /// Whether `id` is still in the text.
    pub fn holds(&self, id: Id) -> bool {
        self.live.contains(id)
    }

    /// The number of symbols with ids from `from` up to `to`, neither of which need be in the text.
    pub fn symbols_between(&self, [from, to]: [Id; 2]) -> u32 {
        self.live.rank(to) - self.live.rank(from)
    }

    /// The letter of the symbol that the latest step made.
    pub fn newest(&self) -> Letter {
        self.alphabet.len() as Letter
    }

    #[inline]
    pub fn prefetch(&self, id: Id) {
        prefetch_index(&self.cells, id as usize);
    }

    /// Checks `step` against the text, and returns the ids of its occurrences.
    pub fn check(&self, step: &Step) -> Result<Vec<Id>, StepError> {
        step.check_range(self.len)?;
        let mut starts = Vec::from_iter(step.positions().iter().map(|start| start.0));
        let (chunks, rest) = starts.as_chunks_mut::<8>();
        chunks.iter_mut().for_each(|ranks| self.live.select_each(ranks));
        rest.iter_mut().for_each(|rank| *rank = self.live.select(*rank));
        for (k, &start) in starts[1..].iter().enumerate() {
            self.prefetch_ahead(&starts[1..], k);
            let (mut a, mut b) = (starts[0], start);
            for _ in 0..step.length() {
                if self.letter(a) != self.letter(b) {
                    return Err(StepError::Unequal {
                        first: step.positions()[0],
                        other: step.positions()[k + 1],
                    });
                }
                (a, b) = (self.after(a), self.after(b));
            }
        }
        Ok(starts)
    }

    /// Puts a new symbol in place of the `length` symbols at each of the checked `starts`, and
    /// gives `removed` the ids that leave the text, a batch at a time.
    pub fn replace(
        &mut self,
        starts: &[Id],
        length: u32,
        mut removed: impl FnMut(&[Id]),
    ) -> Symbol {
        let symbol = self.alphabet.grow();
        let mut batch = std::mem::take(&mut self.removed);
        let mut flush = |live: &mut LiveSet, batch: &mut Vec<Id>| {
            live.remove(batch);
            removed(batch);
            batch.clear();
        };
        for (k, &start) in starts.iter().enumerate() {
            self.prefetch_ahead(starts, k);
            let mut id = self.after(start);
            for _ in 1..length {
                batch.push(id);
                if batch.len() == REMOVAL_BATCH {
                    flush(&mut self.live, &mut batch);
                }
                id = self.after(id);
            }
            self.write(start, 0, self.newest());
            self.write(start + 1, GAP, id - start - 1);
            self.write(id - 1, GAP, id - start - 1);
        }
        flush(&mut self.live, &mut batch);
        self.removed = batch;
        self.len -= starts.len() * (length as usize - 1);
        symbol
    }

    #[inline]
    fn prefetch_ahead(&self, starts: &[Id], k: usize) {
        upcoming(starts, k).iter().for_each(|&start| self.prefetch(start));
    }

    /// The length of the gap that starts or ends at `id`; 0 if a letter is there.
    #[inline]
    fn gap_at(&self, id: Id) -> u32 {
        match self.cells[id as usize].saturating_sub(GAP) {
            LARGE => self.large_value(id),
            length => length.into(),
        }
    }

    #[cold]
    fn large_value(&self, id: Id) -> u32 {
        self.large.get(id)
    }
}

impl Sequence for GappedText {
    fn len(&self) -> usize {
        self.len
    }

    fn alphabet(&self) -> &Alphabet {
        &self.alphabet
    }

    fn to_text(&self) -> Text {
        let mut codes = Vec::with_capacity(self.len + 1);
        self.write_codes(&mut codes);
        Text::from_codes(&codes, self.alphabet.clone())
            .expect("every letter came from the alphabet")
    }

    #[inline]
    fn letter(&self, id: Id) -> Letter {
        match self.cells[id as usize] {
            LARGE => self.large_value(id),
            letter => letter.into(),
        }
    }

    #[inline]
    fn after(&self, id: Id) -> Id {
        id + 1 + self.gap_at(id + 1)
    }

    #[inline]
    fn before(&self, id: Id) -> Option<Id> {
        id.checked_sub(1).map(|left| left - self.gap_at(left))
    }

    fn id_at(&self, position: Position) -> Id {
        self.live.select(position.0)
    }

    fn positions_of(&self, ascending: &[Id]) -> Vec<Position> {
        ascending.iter().map(|&id| Position(self.live.rank(id))).collect()
    }

    fn position_table(&self) -> impl Fn(Id) -> u32 {
        self.live.rank_table()
    }
}
