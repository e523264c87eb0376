//! A suffix tree in compressed space, over a collection of texts that can be inserted and removed.
//!
//! Use it to walk a suffix tree, for example to find repeats or common substrings, when a tree of
//! pointers would not fit in memory. It is the structure of Russo, Navarro and Oliveira, "Dynamic
//! fully-compressed suffix trees" (CPM 2008). It stores an FM-index of the texts and a few
//! *sampled* nodes, and computes every other node when it is asked for. It keeps no plain text,
//! suffix array or LCP array.
//!
//! ```
//! use suffixlab_fcst::{Row, SuffixTree};
//!
//! let mut tree = SuffixTree::new();
//! let first = tree.insert(b"abbbab")?;
//! let b = tree.root().child(b'b').unwrap();
//! assert_eq!((b.rows(), b.depth()), (Row(3)..Row(7), 1));
//! assert_eq!(b.weiner_link(b'a').unwrap().rows(), Row(1)..Row(3));
//!
//! tree.insert(b"bab")?;
//! assert_eq!(tree.count(b"bab"), 2);
//! tree.remove(first)?;
//! assert!(tree.find(b"bb").is_none());
//! # Ok::<(), suffixlab_fcst::TreeError>(())
//! ```
//!
//! # Terms
//!
//! - A *letter* is a byte of a text. Each text ends in a *terminator* of its own. Terminators sort
//!   before all letters, in the order in which their texts were inserted.
//! - A *row* is the place of a suffix in sorted order. The tree has a leaf for each row.
//! - A node's *path* is the string from the root to the node, and its *string depth* is the length
//!   of that string.
//! - A *suffix link* leads to the node whose path lacks the first symbol. A *Weiner link* goes the
//!   other way: it puts a letter in front of the path.
//! - δ bounds the number of suffix links from an inner node to a sampled node. It is about 2 log₂ n
//!   by default: see [`Options::delta`].
//!
//! # Costs
//!
//! The tree has n leaves, and keeps the position of one suffix in s: see [`Options::sample_rate`].
//! The node has string depth d. Costs are counted in *index operations*, such as finding the row of
//! a suffix without its first letter. Each of those takes O(log n) time.
//!
//! | Operation | Index operations |
//! | --- | --- |
//! | Root, number of leaves below a node, ancestor test | none |
//! | Weiner link | O(1) |
//! | Find or count a pattern of m letters | O(m) |
//! | Locate a pattern of m letters that occurs k times | O(m + k s) |
//! | Extract m letters | O(m + s) |
//! | String depth, lowest common ancestor, parent or suffix link of an inner node | O(min(d, δ)) |
//! | Location or string depth of a leaf | O(s) |
//! | A symbol of a path, or many suffix links at once | O(s + δ) |
//! | First child, next sibling, child by letter | O(δ + s log n) |
//! | Insert or remove a text of m letters | O(m δ), amortised. The default policy keeps it to about the cost of a rebuild at most. |
//!
//! [`SuffixTree::from_texts`] is the fastest build, and [`TreeBuilder`] builds in compressed space.
//! A tree can be [saved](SuffixTree::save) and [loaded](SuffixTree::load).
//!
//! The FM-index takes 3.9 bits a symbol for DNA, and 6 to 7 for English. A sampled node takes about
//! 250 bits. There are at most 2n / δ sampled nodes, and far fewer in ordinary text.

mod builder;
mod bulk;
mod change;
mod collection;
mod error;
mod file;
mod handles;
mod kernel;
mod node;
mod options;
mod query;
mod sampled;
#[cfg(test)]
mod tests;
mod text_id;
mod tree;
mod update;

pub use builder::TreeBuilder;
pub use collection::{Collection, Location};
pub use error::TreeError;
pub use file::LoadError;
pub use node::{Children, Letter, Node};
pub use options::Options;
pub use suffixlab_dynbwt::Policy;
pub use suffixlab_dynseq::MAX_LEN;
pub use suffixlab_esa::{Position, Row};
pub use text_id::TextId;
pub use tree::SuffixTree;
