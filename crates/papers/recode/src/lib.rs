//! Keeps an enhanced suffix array current while words of its text are replaced by new symbols,
//! as grammar inference does (Gallé, Peterlongo and Coste, "In-place update of suffix array while
//! recoding words", 2009).
//!
//! ```
//! use suffixlab_recode::{Engine, Position, Recoder, Selector, Step, Strategy, Symbol, Text};
//!
//! let mut index = Recoder::new(Text::from_bytes(b"GAAGAAGC")?, Engine::Auto);
//!
//! // Replace any occurrences of a word that do not overlap.
//! let found = index.locate(b"GA");
//! assert_eq!(found, [Position(0), Position(3)]);
//! let ga = index.replace(&Step::new(2, found)?)?;
//! assert_eq!(index.esa().sa(), [6, 3, 1, 5, 4, 2, 0]);
//!
//! // The index is ready for a search after every step.
//! assert_eq!(index.locate(&[ga, Symbol::from(b'A')]), [Position(0), Position(2)]);
//!
//! // Or let a strategy choose the steps.
//! let mut selector = Selector::new(Strategy::Longest, 0);
//! while let Some(step) = selector.choose(&index) {
//!     index.replace(&step)?;
//! }
//! assert_eq!(index.len(), 4);
//! # Ok::<(), Box<dyn std::error::Error>>(())
//! ```
//!
//! A step deletes a row for each symbol that it removes, and moves a row for each suffix whose
//! place depended on the word. [`Engine`] gives the cost of each way to do that.

mod auto;
mod blocked;
mod burst;
mod flat;
mod gapped;
mod index;
mod linked;
mod live;
mod names;
mod overflow;
mod recoder;
mod select;
mod short_lcps;
#[cfg(test)]
mod tests;
mod version;
mod work;

pub use names::UnknownName;
pub use recoder::{Engine, Recoder};
pub use select::{Selector, Strategy};
pub use suffixlab_esa::{Esa, Position, Step, StepError, Symbol, Text};
pub use work::Work;
