//! A fully-compressed suffix tree over a collection that takes and drops texts.
//!
//! This is the structure of Russo, Navarro and Oliveira, "Dynamic fully-compressed suffix trees"
//! (CPM 2008): a compressed suffix array, and a few sampled nodes from which every other node is
//! worked out along suffix links. It keeps no plain text, suffix array or LCP array.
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
//! assert_eq!(tree.find(b"bab").unwrap().leaf_count(), 2);
//! tree.remove(first)?;
//! assert!(tree.find(b"bb").is_none());
//! # Ok::<(), suffixlab_fcst::TreeError>(())
//! ```
//!
//! Each text ends in a terminator of its own, which has a leaf. Terminators are below all bytes, in
//! the order in which their texts came. For n leaves, a sample rate of s, and a node of string
//! depth d, in steps of O(log n) time:
//!
//! | Operation | Steps |
//! | --- | --- |
//! | Root, leaf count, ancestor test | none |
//! | Weiner link | 1 |
//! | String depth, lowest common ancestor, parent, suffix link | O(min(d, δ)) |
//! | Locate | O(s) |
//! | Letter, iterated suffix link | O(s + δ) |
//! | First child, next sibling, child by letter | O(δ + s log n) |
//! | Insert or remove a text of m letters | O(m δ), amortised. By default, about a build at most. |
//!
//! [`SuffixTree::from_texts`] is the fastest build, and [`TreeBuilder`] builds in compressed space.
//! A tree can be [saved](SuffixTree::save) and [loaded](SuffixTree::load).
//!
//! The suffix array takes 3.9 bits a symbol for DNA, and 6 to 7 for English. A sampled node takes
//! about 250 bits, and there are at most 2n / δ; in ordinary text, far fewer.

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
mod sampled;
mod tree;
mod update;

pub use builder::TreeBuilder;
pub use collection::{Collection, Location};
pub use error::{LoadError, TreeError};
pub use handles::TextId;
pub use node::{Children, Letter, Node};
pub use options::Options;
pub use suffixlab_dynbwt::Policy;
pub use suffixlab_dynseq::MAX_LEN;
pub use suffixlab_esa::{Position, Row};
pub use tree::SuffixTree;
