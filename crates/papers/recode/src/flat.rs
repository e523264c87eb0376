//! The `rebuild` engine: plain arrays, built again after each step.

use suffixlab_builders::{Builder, Libsais};
use suffixlab_esa::{Alphabet, Esa, Position, Step, StepError, Symbol, Text};

use crate::index::{Entry, Id, Index, Letter, SENTINEL, Sequence, search};
use crate::short_lcps::lcp_and_inverse;

const LIBSAIS_SUCCEEDS: &str = "libsais takes every text, and fails only when memory runs out";

/// A text with its suffix array, LCP array and inverse suffix array. Ids are positions.
#[derive(Clone, Default)]
pub(crate) struct Flat {
    pub text: Text,
    pub esa: Esa,
    pub isa: Vec<u32>,
}

impl Flat {
    pub fn new(text: Text) -> Self {
        let mut flat = Self { text, ..Self::default() };
        flat.rebuild();
        flat
    }

    /// Builds the arrays for the text, in the memory that they have.
    pub fn rebuild(&mut self) {
        Libsais.build_into(&self.text, &mut self.esa, &mut self.isa).expect(LIBSAIS_SUCCEEDS);
        self.esa.inverse_into(&mut self.isa);
    }

    /// The same, but faster unless the text is repetitive: libsais only sorts.
    pub fn rebuild_for_short_repeats(&mut self) {
        let (mut sa, mut lcp) = std::mem::take(&mut self.esa).into_parts();
        Libsais.sort(&self.text, &mut sa, &mut self.isa).expect(LIBSAIS_SUCCEEDS);
        lcp_and_inverse(&self.text, &sa, &mut lcp, &mut self.isa);
        self.esa = Esa::from_parts(sa, lcp);
    }

    pub fn replace(&mut self, step: &Step) -> Result<Symbol, StepError> {
        let symbol = self.text.replace(step)?;
        self.rebuild();
        Ok(symbol)
    }
}

impl Sequence for Text {
    fn len(&self) -> usize {
        Text::len(self)
    }

    fn alphabet(&self) -> &Alphabet {
        Text::alphabet(self)
    }

    fn to_text(&self) -> Text {
        self.clone()
    }

    fn letter(&self, id: Id) -> Letter {
        self.code(Position(id)).map_or(SENTINEL, |code| code + 1)
    }

    fn after(&self, id: Id) -> Id {
        id + 1
    }

    fn before(&self, id: Id) -> Option<Id> {
        id.checked_sub(1)
    }

    fn id_at(&self, position: Position) -> Id {
        position.0
    }

    fn position_table(&self) -> impl Fn(Id) -> u32 {
        |id| id
    }

    fn positions_of(&self, ascending: &[Id]) -> Vec<Position> {
        ascending.iter().copied().map(Position).collect()
    }
}

impl Index for Flat {
    type Text = Text;
    type Cursor = usize;

    fn text(&self) -> &Text {
        &self.text
    }

    fn row_of(&self, id: Id) -> usize {
        self.isa[id as usize] as usize
    }

    fn entry(&self, row: usize) -> Entry {
        Entry { id: self.esa.sa()[row], lcp: self.esa.lcp()[row] }
    }

    fn next(&self, row: usize) -> Option<usize> {
        (row + 1 < self.isa.len()).then_some(row + 1)
    }

    fn previous(&self, row: usize) -> Option<usize> {
        row.checked_sub(1)
    }

    fn scan(&self, mut visit: impl FnMut(&[Id], &[u32])) {
        // Short stretches let a visitor pass over those that hold nothing for it.
        const STRETCH: usize = 64;
        for (ids, lcps) in self.esa.sa().chunks(STRETCH).zip(self.esa.lcp().chunks(STRETCH)) {
            visit(ids, lcps);
        }
    }

    fn first_row_with(&self, word: &[Letter]) -> Option<usize> {
        search(self, word, |below| self.esa.sa().partition_point(|&id| below(id)) - 1)
    }
}
