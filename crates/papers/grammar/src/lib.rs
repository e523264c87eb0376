//! Infers a grammar that generates just one text, by giving each of its repeats a rule, and
//! expands the grammar again.
//!
//! ```
//! use suffixlab_grammar::{Grammar, Inference, Item, Repeat, Strategy};
//!
//! let text = b"a rose is a rose is a rose";
//! let grammar = Inference::new(text, Strategy::MaxCompression, 0)?.finish();
//! assert_eq!((grammar.rules(), grammar.size()), (1, 19));
//! assert_eq!(grammar.start().next(), Some(Item::Rule(0)));
//!
//! // A score of your own: here, the most frequent repeat first.
//! let frequent = |repeat: Repeat| f64::from(repeat.occurrences);
//! let other = Inference::with_score(text, frequent)?.finish();
//!
//! let mut file = Vec::new();
//! other.save(&mut file)?;
//! let restored: Vec<u8> = Grammar::load(file.as_slice())?.expand(1 << 20)?.collect();
//! assert_eq!(restored, text);
//! # Ok::<(), Box<dyn std::error::Error>>(())
//! ```
//!
//! [`Inference`] gives the method and its cost, and an [`Optimizer`] makes a grammar smaller.
//! Expansion takes time linear in the grammar and the text, and memory linear in the grammar.

mod error;
mod expand;
mod file;
mod grammar;
mod infer;
mod optimize;
mod recoding;
mod terminal;
#[cfg(test)]
mod tests;

pub use error::{ExpandError, InferError, ReadError};
pub use expand::Expansion;
pub use file::Sequence;
pub use grammar::{Grammar, Item};
pub use infer::{Inference, MAX_LEN, Phase, Repeat};
pub use optimize::{DEFAULT_ROUNDS, Optimizer};
pub use suffixlab_recode::Strategy;
pub use terminal::Terminal;
