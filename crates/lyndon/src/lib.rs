//! Suffix and LCP arrays that are built in parts and merged.
//!
//! [`Lyndon`] is the method of Sunita and Garg, "Extended suffix array construction using Lyndon
//! factors" (Sādhanā, 2018). The suffixes of a run of Lyndon factors have the same order on their
//! own as in the whole text, so such runs are sorted apart and then merged.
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
//! | Item | Does | Time | Bytes a symbol, text and arrays included |
//! | --- | --- | --- | --- |
//! | [`factors`] | Duval's factorisation | O(n) | |
//! | [`Lyndon`] | Builds by groups of factors, at most 16 | O(n) | 9 to 12 |
//! | [`BlockWise`] | Builds by b blocks of one size: the paper's baseline | O(b n) | 13 to 14 |
//! | [`GrowingEsa`] | Takes more text at either end | O(n), and sorts little but the new text | 9, and more during an addition |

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
mod parallel;
mod ranks;
mod search;

pub use block_wise::BlockWise;
pub use builder::{Grouping, Lyndon};
pub use construction::{Construction, ConstructionError, FactorStats, Phase};
pub use factors::{Factors, factors};
pub use growing::{GrowingEsa, Growth};
pub use suffixlab_esa::{Esa, Text};
