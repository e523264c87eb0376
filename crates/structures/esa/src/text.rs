//! A text, stored as dense codes in the narrowest integer type that holds them.

use crate::{Alphabet, Position, Step, StepError, Symbol};

/// The most symbols that a text can have. The limit lets every row, and the index just past the
/// last row, fit in an `i32`.
pub const MAX_LEN: usize = i32::MAX as usize - 2;

/// Why a text could not be made.
#[derive(Clone, Debug, PartialEq, Eq, thiserror::Error)]
#[non_exhaustive]
pub enum TextError {
    /// The text is longer than [`MAX_LEN`].
    #[error("the text has {len} symbols, and the limit is {MAX_LEN}")]
    TooLong {
        /// The text's length.
        len: usize,
    },
    /// A code stands for no symbol.
    #[error("code {code} is outside an alphabet of {alphabet} symbols")]
    UnknownCode {
        /// The code.
        code: u32,
        /// The alphabet's size.
        alphabet: usize,
    },
}

/// A text's codes, in the width that they are stored in.
#[derive(Clone, Debug)]
pub enum Codes {
    /// For alphabets of at most 256 symbols.
    U8(Vec<u8>),
    /// For alphabets of at most 65,536 symbols.
    U16(Vec<u16>),
    /// For larger alphabets.
    U32(Vec<u32>),
}

/// Evaluates an expression once for whichever vector a [`Codes`] holds.
macro_rules! with_codes {
    ($codes:expr, |$name:ident| $body:expr) => {
        match $codes {
            $crate::Codes::U8($name) => $body,
            $crate::Codes::U16($name) => $body,
            $crate::Codes::U32($name) => $body,
        }
    };
}
pub(crate) use with_codes;

impl Codes {
    fn narrowest(codes: impl Iterator<Item = u32>, alphabet: usize) -> Self {
        match alphabet {
            0..=0x100 => Self::U8(codes.map(|code| code as u8).collect()),
            0x101..=0x1_0000 => Self::U16(codes.map(|code| code as u16).collect()),
            _ => Self::U32(codes.collect()),
        }
    }

    /// The size of the largest alphabet whose codes fit in this width.
    fn max_alphabet(&self) -> usize {
        match self {
            Self::U8(_) => 0x100,
            Self::U16(_) => 0x1_0000,
            Self::U32(_) => usize::MAX,
        }
    }
}

/// A sequence of [`Symbol`]s: any bytes, or any `u32` values however sparse.
///
/// The text stores each symbol as its code in an [`Alphabet`], so builders see the small integers
/// from 0 up. A code takes 1, 2 or 4 bytes, depending on the alphabet's size. Two texts are equal
/// when their symbols are.
///
/// ```
/// use suffixlab_esa::{Position, Symbol, Text};
///
/// let text = Text::from_symbols(&[1_000_000, 7, 1_000_000])?;
/// assert_eq!(text.len(), 3);
/// assert_eq!(text.symbol(Position(0)), Some(Symbol(1_000_000)));
/// assert_eq!(text.code(Position(0)), Some(1));
/// # Ok::<(), Box<dyn std::error::Error>>(())
/// ```
#[derive(Clone, Debug)]
pub struct Text {
    codes: Codes,
    alphabet: Alphabet,
}

impl Text {
    /// The text whose symbols are `bytes`. Takes linear time.
    pub fn from_bytes(bytes: &[u8]) -> Result<Self, TextError> {
        check_len(bytes.len())?;
        let all_bytes = Alphabet::new((0..=u8::MAX).map(Symbol::from).collect());
        Ok(Self::packed(bytes, all_bytes))
    }

    /// The text whose symbols are `symbols`. Takes O(n log n) time.
    pub fn from_symbols(symbols: &[u32]) -> Result<Self, TextError> {
        check_len(symbols.len())?;
        let mut distinct = symbols.to_vec();
        distinct.sort_unstable();
        distinct.dedup();
        let code = |symbol: &u32| distinct.partition_point(|other| other < symbol) as u32;
        let codes = Codes::narrowest(symbols.iter().map(code), distinct.len());
        let alphabet = Alphabet::new(distinct.into_iter().map(Symbol::from).collect());
        Ok(Self { codes, alphabet })
    }

    /// The text whose symbols have these `codes` in `alphabet`. Symbols that do not occur are
    /// dropped from the alphabet, so the stored codes may differ. Takes time linear in the text and
    /// the alphabet.
    pub fn from_codes(codes: &[u32], alphabet: Alphabet) -> Result<Self, TextError> {
        check_len(codes.len())?;
        match codes.iter().copied().max() {
            Some(code) if code as usize >= alphabet.len() => {
                Err(TextError::UnknownCode { code, alphabet: alphabet.len() })
            }
            _ => Ok(Self::packed(codes, alphabet)),
        }
    }

    /// Drops the symbols that do not occur from `alphabet`, and stores the codes as narrowly as it
    /// can.
    fn packed<C: Copy + Into<u32>>(codes: &[C], mut alphabet: Alphabet) -> Self {
        let mut used = vec![false; alphabet.len()];
        for &code in codes {
            used[code.into() as usize] = true;
        }
        let new_codes = alphabet.retain(&used);
        let codes = codes.iter().map(|&code| new_codes[code.into() as usize]);
        let codes = Codes::narrowest(codes, alphabet.len());
        Self { codes, alphabet }
    }

    /// The number of symbols, without the sentinel.
    #[inline]
    pub fn len(&self) -> usize {
        with_codes!(&self.codes, |codes| codes.len())
    }

    /// Whether the text has no symbols.
    pub fn is_empty(&self) -> bool {
        self.len() == 0
    }

    /// The text's distinct symbols, in ascending order. After a [`replace`](Self::replace), the
    /// alphabet may also list symbols that no longer occur.
    pub fn alphabet(&self) -> &Alphabet {
        &self.alphabet
    }

    /// The stored codes, each below the alphabet's length.
    pub fn codes(&self) -> &Codes {
        &self.codes
    }

    /// The code at `position`, if the text reaches that far.
    #[inline]
    pub fn code(&self, position: Position) -> Option<u32> {
        with_codes!(&self.codes, |codes| codes.get(position.0 as usize).map(widen))
    }

    /// Appends the codes to `out`, each 32 bits wide.
    pub fn append_codes_to(&self, out: &mut Vec<u32>) {
        with_codes!(&self.codes, |codes| out.extend(codes.iter().map(widen)));
    }

    /// The symbol at `position`, if the text reaches that far.
    pub fn symbol(&self, position: Position) -> Option<Symbol> {
        Some(self.alphabet.symbols()[self.code(position)? as usize])
    }

    /// The symbols from left to right.
    pub fn symbols(&self) -> impl Iterator<Item = Symbol> + '_ {
        (0..).map_while(|position| self.symbol(Position(position)))
    }

    /// Checks that `step` lies within the text and that its occurrences are all the same word.
    /// Takes time linear in their total length.
    pub fn check(&self, step: &Step) -> Result<(), StepError> {
        step.check_range(self.len())?;
        let first = step.positions()[0];
        let word = |at: Position| at.0 as usize..(at.0 + step.length()) as usize;
        let unequal = with_codes!(&self.codes, |codes| {
            let mut others = step.positions()[1..].iter();
            others.find(|&&other| codes[word(other)] != codes[word(first)])
        });
        unequal.map_or(Ok(()), |&other| Err(StepError::Unequal { first, other }))
    }

    /// Replaces the step's occurrences by a new symbol, in place and in linear time, and
    /// returns that symbol. A refused step changes nothing.
    ///
    /// ```
    /// use suffixlab_esa::{Position, Step, Symbol, Text};
    ///
    /// let mut text = Text::from_bytes(b"GAAGAAGC")?;
    /// let ga = text.replace(&Step::new(2, [Position(0), Position(3)])?)?;
    /// let [a, c, g] = [b'A', b'C', b'G'].map(Symbol::from);
    /// assert!(text.symbols().eq([ga, a, ga, a, g, c]));
    /// # Ok::<(), Box<dyn std::error::Error>>(())
    /// ```
    pub fn replace(&mut self, step: &Step) -> Result<Symbol, StepError> {
        self.check(step)?;
        if self.alphabet.len() == self.codes.max_alphabet() {
            self.free_a_code();
        }
        let code = self.alphabet.len();
        match &mut self.codes {
            Codes::U8(codes) => rewrite(codes, step, code as u8),
            Codes::U16(codes) => rewrite(codes, step, code as u16),
            Codes::U32(codes) => rewrite(codes, step, code as u32),
        }
        Ok(self.alphabet.grow())
    }

    /// Makes one more code available, by dropping unused symbols or else by widening the codes.
    fn free_a_code(&mut self) {
        let alphabet = std::mem::take(&mut self.alphabet);
        *self = with_codes!(&self.codes, |codes| Self::packed(codes, alphabet));
        if self.alphabet.len() == self.codes.max_alphabet() {
            let size = self.alphabet.len() + 1;
            self.codes = with_codes!(&self.codes, |codes| {
                Codes::narrowest(codes.iter().map(widen), size)
            });
        }
    }
}

impl Default for Text {
    /// The empty text.
    fn default() -> Self {
        Self::packed::<u8>(&[], Alphabet::default())
    }
}

impl PartialEq for Text {
    fn eq(&self, other: &Self) -> bool {
        self.symbols().eq(other.symbols())
    }
}

impl Eq for Text {}

fn check_len(len: usize) -> Result<(), TextError> {
    if len > MAX_LEN {
        return Err(TextError::TooLong { len });
    }
    Ok(())
}

fn widen<C: Copy + Into<u32>>(code: &C) -> u32 {
    (*code).into()
}

/// Replaces each occurrence of `step` by `code`, and moves the symbols between them to the left.
fn rewrite<C: Copy>(codes: &mut Vec<C>, step: &Step, code: C) {
    let starts = step.positions().iter().map(|start| start.0 as usize);
    let gap_ends = starts.clone().skip(1).chain([codes.len()]);
    let mut written = step.positions()[0].0 as usize;
    for (start, gap_end) in starts.zip(gap_ends) {
        let gap = start + step.length() as usize..gap_end;
        codes[written] = code;
        codes.copy_within(gap.clone(), written + 1);
        written += 1 + gap.len();
    }
    codes.truncate(written);
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn the_length_limit_is_exact_and_named() {
        assert_eq!(check_len(MAX_LEN), Ok(()));
        assert_eq!(
            check_len(MAX_LEN + 1).unwrap_err().to_string(),
            "the text has 2147483646 symbols, and the limit is 2147483645"
        );
    }
}
