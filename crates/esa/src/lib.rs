//! Texts and their enhanced suffix arrays (ESA): the vocabulary of the suffixlab crates.
//!
//! A text of n symbols ends in an implicit sentinel, smaller than every symbol, so its ESA has
//! n + 1 rows: `sa[0] = n`, `lcp[0] = 0`, and `lcp[i]` is the length of the common prefix of the
//! suffixes in rows i - 1 and i.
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
//! A [`Text`] takes 1, 2 or 4 bytes a symbol, by the size of its alphabet, and an [`Esa`] takes 8.
//! Indexes are 32 bits wide, which halves the memory and the cache misses and limits a text to
//! [`MAX_LEN`] symbols. To sort suffixes, see `suffixlab-builders`.

mod alphabet;
mod arrays;
mod lcp;
mod step;
mod text;
mod units;
mod verify;

pub use alphabet::Alphabet;
pub use arrays::Esa;
pub use step::{Step, StepError};
pub use text::{Codes, MAX_LEN, Text, TextError};
pub use units::{Position, Row, Symbol};
pub use verify::VerifyError;
