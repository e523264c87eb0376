//! Sequences that take insertions and deletions, and answer rank and select.
//!
//! ```
//! use suffixlab_dynseq::Sequence;
//!
//! let mut sequence = Sequence::from_bytes(b"GATTACA")?;
//! sequence.insert(2, b'N')?;
//! sequence.remove(0)?;
//! assert_eq!(sequence.to_vec(), b"ANTTACA");
//! assert_eq!(sequence.rank(b'A', 5), Some(2));
//! assert_eq!(sequence.select(b'A', 2), Some(6));
//! # Ok::<(), suffixlab_dynseq::SequenceError>(())
//! ```
//!
//! | Type | Holds | Bits an element, when a million or more are loaded |
//! | --- | --- | --- |
//! | [`BitVector`] | bits | 1.3 |
//! | [`Sequence`] | bytes, σ of them distinct | ⌈log₂ σ⌉ + σ / 60 + 0.3, or fewer |
//! | [`LinkedSequence`] | bytes, some tied to points on a line | 0.4 more, and 80 for each link |
//!
//! All three are B-trees of up to 31 children a node. A node has running totals of its children's
//! lengths and of each symbol's count, and a leaf has up to 3,072 elements as bit planes. So an
//! operation takes O(log n) time: a few vector instructions a level, and one scan of a leaf. On
//! x86-64 these use AVX2 and `popcnt` if the processor has them.
//!
//! A leaf in which a few symbols are frequent gives those short codes of its own. So the BWT of
//! English takes about 3 bits a letter in place of ⌈log₂ σ⌉.
//!
//! Indexes count from 0. A query outside the sequence gives `None`; a change outside it gives an
//! error, and changes nothing.

mod alphabet;
mod bits;
mod codes;
mod cpu;
mod error;
mod leaf;
mod linked;
mod planes;
mod room;
mod sequence;
mod sums;
mod tree;

pub use bits::BitVector;
pub use error::SequenceError;
pub use linked::{Link, LinkedSequence};
pub use sequence::{Moved, Ranked, Sequence};

/// What the FM-index shares with this crate. It may change in any release.
#[doc(hidden)]
pub mod internal {
    pub use crate::bits::bits_from_ones;
    pub use crate::codes::histogram;
    pub use crate::cpu::with_best_instructions;
    pub use crate::linked::link_in_order;
    pub use crate::planes::{gather_bits, spread_bits};
    pub use crate::sequence::sequence_from_pieces;
}

/// The most elements that a sequence holds, and the most points on a line: 2³⁰.
pub const MAX_LEN: usize = 1 << 30;
