//! Sequences of bytes or bits that can be changed anywhere, and that still answer rank and select
//! quickly. They are the building block of an FM-index that follows edits to its text.
//!
//! An *element* is one entry of a sequence, its *index* is its number from 0, and its *symbol* is
//! the byte that it holds. *Rank* counts the occurrences of a symbol before an index. *Select* is
//! the inverse: it finds the index of the occurrence that has a given rank.
//!
//! ```
//! use suffixlab_dynseq::Sequence;
//!
//! let mut sequence = Sequence::from_bytes(b"GATTACA")?;
//! sequence.insert(2, b'N')?;
//! sequence.remove(0)?;
//! assert_eq!(sequence.to_vec(), b"ANTTACA");
//! assert_eq!(sequence.rank(b'A', 5), Some(2)); // ANTTA has two As.
//! assert_eq!(sequence.select(b'A', 2), Some(6)); // The third A is at index 6.
//! # Ok::<(), Box<dyn std::error::Error>>(())
//! ```
//!
//! A query outside the sequence gives `None`. A change outside it gives an error, and changes
//! nothing.
//!
//! # Costs
//!
//! For a sequence of n elements:
//!
//! | Operation | Time |
//! | --- | --- |
//! | `len`, `count` | O(1) |
//! | `get`, `rank`, `select` | O(log n) |
//! | `insert`, `remove` | O(log n), amortised |
//! | Building from a slice, `to_vec` | O(n) |
//!
//! | Type | Holds | Bits an element, when built from a million or more |
//! | --- | --- | --- |
//! | [`BitVector`] | Bits | 1.3 |
//! | [`Sequence`] | Bytes, σ of them distinct | ⌈log₂ σ⌉ + σ / 60 + 0.3, or fewer |
//! | [`LinkedSequence`] | Bytes, some of them linked to positions in a text | 0.4 more, and 80 for each link |
//!
//! # How it works
//!
//! All three types are B-trees with up to 31 children a node. A node has running totals of its
//! children's lengths and of each symbol's count, and a leaf has up to 3,071 elements. So an
//! operation takes a few vector instructions at each level, and one scan of a leaf. On x86-64 it
//! uses AVX2 and `popcnt` if the processor has them.
//!
//! A leaf in which a few symbols are frequent gives those symbols short codes of its own. So the
//! Burrows-Wheeler transform (BWT) of English takes about 3 bits a symbol in place of ⌈log₂ σ⌉.
//! `docs/algorithms/dynamic-sequence.md` in the repository explains the design from an example.

mod alphabet;
mod bits;
mod codes;
mod cpu;
mod error;
mod histogram;
mod leaf;
mod linked;
mod planes;
mod sequence;
mod sums;
#[cfg(test)]
mod tests;
mod tight_vec;
mod tree;

pub use bits::BitVector;
pub use error::SequenceError;
pub use linked::{Link, LinkedSequence};
pub use sequence::{Moved, Ranked, Sequence};

/// What the FM-index shares with this crate. It may change in any release.
#[doc(hidden)]
pub mod internal {
    pub use crate::bits::bits_from_ones;
    pub use crate::cpu::with_best_instructions;
    pub use crate::histogram::histogram;
    pub use crate::linked::link_in_order;
    pub use crate::planes::{gather_bits, spread_bits};
    pub use crate::sequence::sequence_from_pieces;
}

/// The most elements that a sequence holds, and the most points that a [`LinkedSequence`] has: 2³⁰.
pub const MAX_LEN: usize = 1 << 30;
