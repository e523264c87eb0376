//! The map between a text's symbols and the dense codes that are stored in their place.

use crate::Symbol;

/// The symbols of a text, in ascending order. A symbol's *code* is its index here, so codes sort as
/// their symbols do. It takes 8 bytes for each distinct symbol.
///
/// ```
/// use suffixlab_esa::{Symbol, Text};
///
/// let text = Text::from_bytes(b"GATTACA")?;
/// assert_eq!(text.alphabet().len(), 4);
/// assert_eq!(text.alphabet().code(Symbol::from(b'G')), Some(2));
/// # Ok::<(), Box<dyn std::error::Error>>(())
/// ```
#[derive(Clone, Debug, Default)]
pub struct Alphabet {
    symbols: Vec<Symbol>,
    /// A value above every symbol that the alphabet has ever had, including those that were
    /// dropped.
    unused: u64,
}

impl Alphabet {
    /// Takes distinct symbols in ascending order.
    pub(crate) fn new(symbols: Vec<Symbol>) -> Self {
        let unused = symbols.last().map_or(0, |last| last.0 + 1);
        Self { symbols, unused }
    }

    /// The symbols, indexed by code.
    pub fn symbols(&self) -> &[Symbol] {
        &self.symbols
    }

    /// The number of symbols.
    pub fn len(&self) -> usize {
        self.symbols.len()
    }

    /// Whether there are no symbols.
    pub fn is_empty(&self) -> bool {
        self.symbols.is_empty()
    }

    /// The code of `symbol`, if it is in the alphabet. Takes logarithmic time.
    pub fn code(&self, symbol: Symbol) -> Option<u32> {
        let index = self.symbols.binary_search(&symbol).ok()?;
        Some(index as u32)
    }

    /// Adds a symbol that sorts after all others and is not a byte, and returns it.
    ///
    /// Its code is the alphabet's former length.
    pub fn grow(&mut self) -> Symbol {
        let symbol = Symbol(self.unused.max(256));
        self.unused = symbol.0 + 1;
        self.symbols.push(symbol);
        symbol
    }

    /// Drops the symbols whose codes are not `used`, and returns the new code for each old code.
    pub(crate) fn retain(&mut self, used: &[bool]) -> Vec<u32> {
        let mut kept = 0;
        let mut new_codes = Vec::with_capacity(used.len());
        for (code, &is_used) in used.iter().enumerate() {
            new_codes.push(kept as u32);
            self.symbols[kept] = self.symbols[code];
            kept += usize::from(is_used);
        }
        self.symbols.truncate(kept);
        new_codes
    }
}
