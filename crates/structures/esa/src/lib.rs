//! Texts, their suffix and LCP arrays, and recoding steps: the types that the suffixlab crates
//! share.
//!
//! The *suffix array* lists the positions of a text's suffixes in sorted order, and an index into
//! it is a *row*. The *LCP array* gives, for each row, the length of the longest common prefix of
//! its suffix and the one in the row before. Together they are the *enhanced suffix array*,
//! [`Esa`].
//!
//! A text of n symbols ends in an implicit *sentinel*, which is smaller than every symbol. So both
//! arrays have n + 1 rows, and row 0 is the sentinel's: `sa[0] = n` and `lcp[0] = 0`.
//!
//! ```
//! use suffixlab_esa::{Esa, Text};
//!
//! let text = Text::from_bytes(b"GAAGAAGC")?;
//! let esa = Esa::from_suffix_array(&text, vec![8, 1, 4, 2, 5, 7, 0, 3, 6])?;
//! assert_eq!(esa.lcp(), [0, 0, 3, 1, 2, 0, 0, 4, 1]);
//! esa.verify(&text)?;
//! # Ok::<(), Box<dyn std::error::Error>>(())
//! ```
//!
//! This crate does not sort suffixes. `suffixlab-builders` does that.
//!
//! # Costs
//!
//! | Operation | Time |
//! | --- | --- |
//! | [`Text::from_bytes`] | O(n) |
//! | [`Text::from_symbols`] | O(n log n) |
//! | [`Text::symbol`], [`Esa::position`] | O(1) |
//! | [`Step::new`], for k occurrences | O(k log k) |
//! | [`Text::replace`], which applies a step | O(n) |
//! | [`Esa::from_suffix_array`], [`Esa::verify`], [`Esa::inverse`] | O(n) |
//!
//! A [`Text`] takes 1, 2 or 4 bytes a symbol, depending on the size of its alphabet, and an [`Esa`]
//! takes 8. Positions and rows are 32 bits wide. That needs half the memory of 64 bits and causes
//! fewer cache misses, but limits a text to [`MAX_LEN`] symbols.

mod alphabet;
mod arrays;
mod lcp;
mod step;
#[cfg(test)]
mod tests;
mod text;
mod units;
mod verify;

pub use alphabet::Alphabet;
pub use arrays::Esa;
pub use step::{Step, StepError};
pub use text::{Codes, MAX_LEN, Text, TextError};
pub use units::{Position, Row, Symbol};
pub use verify::VerifyError;
