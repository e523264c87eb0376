//! Noticing a step that lands in or beside a stretch of the text.

use suffixlab_esa::Position;

use crate::gapped::GappedText;
use crate::index::{Id, Sequence};

/// A stretch of the text, and how many symbols it had. A step that lands in it lowers that number.
#[derive(Clone, Copy)]
pub(super) struct Watch {
    ends: [Id; 2],
    symbols: u32,
}

impl Watch {
    /// Watches the occurrences of a word of `length` symbols, which start from `first` to `last`.
    pub fn new(text: &GappedText, first: Id, last: Id, length: u32) -> Self {
        // An occurrence that starts just after the word loses the symbol after that.
        let end = (text.positions_of(&[last])[0].0 + length + 2).min(text.len() as u32);
        let ends = [text.before(first).unwrap_or(first), text.id_at(Position(end))];
        Self { ends, symbols: text.symbols_between(ends) }
    }

    pub fn is_touched(&self, text: &GappedText) -> bool {
        text.symbols_between(self.ends) != self.symbols
    }
}
