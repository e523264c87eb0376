//! Builders of the suffix and LCP arrays that sort a text in parts, and merge the parts.
//!
//! Use this crate to study such builders, or to extend an indexed text at either end. The two
//! arrays together are called the enhanced suffix array, [`Esa`].
//!
//! [`Lyndon`] is the method of Sunita and Garg, "Extended suffix array construction using Lyndon
//! factors" (Sādhanā, 2018). It cuts the text between its Lyndon [`factors()`]. The suffixes of
//! such a part have the same order on their own as in the whole text, so each part can be sorted
//! without looking at the others.
//!
//! ```
//! use suffixlab_lyndon::{Lyndon, Text, factors};
//!
//! let lengths: Vec<usize> = factors(b"bananaanaa").map(|factor| factor.len()).collect();
//! assert_eq!(lengths, [1, 2, 2, 3, 1, 1]);
//!
//! let built = Lyndon::new().construct(&Text::from_bytes(b"bananaanaa")?)?;
//! assert_eq!(built.esa.sa(), [10, 9, 8, 5, 6, 3, 1, 0, 7, 4, 2]);
//! assert_eq!(built.esa.lcp(), [0, 0, 1, 2, 1, 4, 3, 0, 0, 3, 2]);
//! # Ok::<(), Box<dyn std::error::Error>>(())
//! ```
//!
//! # Costs
//!
//! For a text of n symbols:
//!
//! | Item | Purpose | Time | Bytes a symbol, with the text and arrays |
//! | --- | --- | --- | --- |
//! | [`factors()`] | Finds the Lyndon factors | O(n) | Only the text |
//! | [`Lyndon`] | Builds from at most 16 groups of factors | O(n) | 9 to 12 |
//! | [`BlockWise`] | Builds from b blocks of equal size, as the paper's baseline does | O(b n) | 13 to 14 |
//! | [`GrowingEsa`] | Adds text at either end, and sorts few of the old suffixes again | O(n) for each addition | 9, and more during an addition |

#[cfg(all(target_arch = "x86_64", not(target_feature = "avx2")))]
mod avx2;
mod bits;
mod block_sort;
mod block_wise;
mod builder;
mod construction;
mod cpu;
mod factors;
mod gap_counts;
mod gaps;
mod growing;
mod lcp;
mod merge;
mod ranks;
mod search;
#[cfg(test)]
mod tests;

pub use block_wise::BlockWise;
pub use builder::{Grouping, Lyndon};
pub use construction::{Construction, ConstructionError, FactorStats, Phase};
pub use factors::{Factors, factors};
pub use growing::{GrowingEsa, Growth};
pub use suffixlab_esa::{Esa, Text};
