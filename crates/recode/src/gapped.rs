//! A text that is rewritten in place, so that ids outlive a step.

use prefetch_index::prefetch_index;
use suffixlab_esa::{Alphabet, Position, Step, StepError, Symbol, Text};

use crate::index::{Id, Letter, SENTINEL, Sequence};
use crate::live::LiveSet;

/// Marks the first and the last cell of a gap; the other bits are the gap's length.
const GAP: u32 = 1 << 31;

/// How many occurrences ahead a loop asks for their cells.
const PREFETCH_DISTANCE: usize = 8;

/// The letters at their first positions, with gaps where replaced words were.
///
/// A gap's length is kept in its own cells, which stands in for the paper's two arrays of links.
#[derive(Clone, Default)]
pub(crate) struct GappedText {
    /// Cell 0 and the sentinel's cell are never in a gap.
    cells: Vec<u32>,
    live: LiveSet,
    alphabet: Alphabet,
    len: usize,
}

impl GappedText {
    pub fn new(text: Text) -> Self {
        let mut cells = Vec::with_capacity(text.len() + 1);
        text.append_codes_to(&mut cells);
        cells.iter_mut().for_each(|code| *code += 1);
        cells.push(SENTINEL);
        Self {
            live: LiveSet::full(cells.len()),
            cells,
            alphabet: text.alphabet().clone(),
            len: text.len(),
        }
    }

    pub fn into_text(mut self) -> Text {
        self.close_gaps();
        self.cells.pop();
        self.cells.iter_mut().for_each(|letter| *letter -= 1);
        Text::from_codes(&self.cells, self.alphabet).expect("every letter came from the alphabet")
    }

    /// Makes ids equal to positions again.
    pub fn close_gaps(&mut self) {
        let mut kept = 0;
        self.live.for_each(|id| {
            self.cells[kept] = self.cells[id as usize];
            kept += 1;
        });
        self.cells.truncate(kept);
        self.live = LiveSet::full(kept);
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
        self.live.count(from, to)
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
        let mut sweep = self.live.sweep();
        let starts: Vec<Id> = step.positions().iter().map(|start| sweep.select(start.0)).collect();
        for (k, &start) in starts.iter().enumerate().skip(1) {
            self.prefetch_ahead(&starts, k);
            let (mut a, mut b) = (starts[0], start);
            for _ in 0..step.length() {
                if self.letter(a) != self.letter(b) {
                    return Err(StepError::Unequal {
                        first: step.positions()[0],
                        other: step.positions()[k],
                    });
                }
                (a, b) = (self.after(a), self.after(b));
            }
        }
        Ok(starts)
    }

    /// Puts a new symbol in place of the `length` symbols at each of the checked `starts`, and
    /// tells `removed` each id that leaves the text.
    pub fn replace(&mut self, starts: &[Id], length: u32, mut removed: impl FnMut(Id)) -> Symbol {
        let symbol = self.alphabet.grow();
        for (k, &start) in starts.iter().enumerate() {
            self.prefetch_ahead(starts, k);
            let mut id = self.after(start);
            for _ in 1..length {
                removed(id);
                self.live.remove(id);
                id = self.after(id);
            }
            let gap = GAP | (id - start - 1);
            self.cells[start as usize] = self.newest();
            self.cells[start as usize + 1] = gap;
            self.cells[id as usize - 1] = gap;
        }
        self.len -= starts.len() * (length as usize - 1);
        symbol
    }

    #[inline]
    fn prefetch_ahead(&self, starts: &[Id], k: usize) {
        if let Some(&ahead) = starts.get(k + PREFETCH_DISTANCE) {
            self.prefetch(ahead);
        }
    }

    /// The length of the gap that starts or ends at `id`; 0 if a letter is there.
    #[inline]
    fn gap_at(&self, id: Id) -> u32 {
        self.cells[id as usize].saturating_sub(GAP)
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
        self.clone().into_text()
    }

    #[inline]
    fn letter(&self, id: Id) -> Letter {
        self.cells[id as usize]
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
        self.live.sweep().select(position.0)
    }

    fn positions_of(&self, ascending: &[Id]) -> Vec<Position> {
        let mut sweep = self.live.sweep();
        ascending.iter().map(|&id| Position(sweep.rank(id))).collect()
    }

    fn position_table(&self) -> impl Fn(Id) -> u32 {
        self.live.rank_table()
    }
}
