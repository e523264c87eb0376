//! The grammar that a recoding leaves behind.

use suffixlab_esa::{Symbol, Text};

use crate::{Grammar, ReadError};

impl Grammar<u8> {
    /// The grammar of a text of bytes that was recoded: each step's word becomes a rule, and the
    /// `text` that is left becomes the start rule. It takes time linear in the grammar's size.
    ///
    /// Symbol 256 + k stands for `words[k]`. A symbol that stands for no word is refused, and so is
    /// a word that contains itself.
    ///
    /// ```
    /// use suffixlab_grammar::Grammar;
    /// use suffixlab_recode::{Engine, Position, Recoder, Step, Text};
    ///
    /// let mut recoder = Recoder::new(Text::from_bytes(b"GAAGAAGC")?, Engine::Auto);
    /// let word = recoder.extract(Position(0), 3).unwrap();
    /// recoder.replace(&Step::new(3, [Position(0), Position(3)])?)?;
    ///
    /// let grammar = Grammar::from_recoding(&[word], &recoder.text())?;
    /// assert!(grammar.generates(b"GAAGAAGC"));
    /// assert!(Grammar::from_recoding(&[], &recoder.text()).is_err());
    /// # Ok::<(), Box<dyn std::error::Error>>(())
    /// ```
    pub fn from_recoding(words: &[Vec<Symbol>], text: &Text) -> Result<Self, ReadError> {
        let start = Vec::from_iter(text.symbols());
        let bodies = [&start].into_iter().chain(words);
        Self::from_values(bodies.map(|body| body.iter().map(|symbol| symbol.0)), words.len())
    }
}
