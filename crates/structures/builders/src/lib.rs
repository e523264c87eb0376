//! Builders of the suffix and LCP arrays from scratch, behind one trait, [`Builder`].
//!
//! Use [`Libsais`] if you only need the arrays. The other builders are here to be compared with it,
//! and with the engines that update the arrays instead of rebuilding them.
//!
//! ```
//! use suffixlab_builders::{Builder, Libsais};
//! use suffixlab_esa::Text;
//!
//! let text = Text::from_bytes(b"GAAGAAGC")?;
//! let esa = Libsais.build(&text)?;
//! assert_eq!(esa.sa(), [8, 1, 4, 2, 5, 7, 0, 3, 6]);
//! assert_eq!(suffixlab_builders::by_name("dc3").unwrap().build(&text)?, esa);
//! # Ok::<(), Box<dyn std::error::Error>>(())
//! ```
//!
//! # Costs
//!
//! For a text of n symbols, the two arrays take 8 bytes a symbol. Each builder needs working memory
//! beside them.
//!
//! | Builder | Name | Time | Accepts |
//! | --- | --- | --- | --- |
//! | [`Libsais`] | `libsais` | O(n) | any text |
//! | [`Dc3`] | `dc3` | O(n) | any text |
//! | [`LarssonSadakane`] | `larsson-sadakane` | O(n log n) | any text |
//! | [`Lyndon`] | `lyndon` | O(n) | any text |
//! | [`BlockWise`] | `bwt-disk` | O(b n) for b blocks, 8 by default | any text |
//! | `Divsufsort` | `divsufsort` | O(n log n) | at most 256 distinct symbols |
//! | `CDivsufsort` | `cdivsufsort` | O(n log n) | at most 256 distinct symbols |
//! | `SuffixCrate` | `suffix` | O(n) | UTF-8 |
//! | `SaisCrate` | `sais-crate` | O(n² log n) | at most 256 distinct symbols |
//!
//! The last four wrap other crates, and need the feature `rivals`, which is on by default.

mod builder;
#[cfg(feature = "rivals")]
mod byte_only;
mod dc3;
mod in_parts;
mod larsson_sadakane;
mod sais;

pub use builder::{BuildError, Builder};
#[cfg(feature = "rivals")]
pub use byte_only::{CDivsufsort, Divsufsort, SaisCrate, SuffixCrate};
pub use dc3::Dc3;
pub use larsson_sadakane::LarssonSadakane;
pub use sais::Libsais;
pub use suffixlab_lyndon::{BlockWise, Lyndon};

/// Every builder of this crate.
///
/// ```
/// let text = suffixlab_esa::Text::from_bytes(b"banana")?;
/// for builder in suffixlab_builders::all() {
///     builder.build(&text)?.verify(&text)?;
/// }
/// # Ok::<(), Box<dyn std::error::Error>>(())
/// ```
pub fn all() -> &'static [&'static dyn Builder] {
    const ALL: &[&dyn Builder] = &[
        &Libsais,
        &Dc3,
        &LarssonSadakane,
        #[cfg(feature = "rivals")]
        &Divsufsort,
        #[cfg(feature = "rivals")]
        &CDivsufsort,
        #[cfg(feature = "rivals")]
        &SuffixCrate,
        #[cfg(feature = "rivals")]
        &SaisCrate,
        &Lyndon::new(),
        &BlockWise::new(),
    ];
    ALL
}

/// The builder whose [`name`](Builder::name) is `name`.
pub fn by_name(name: &str) -> Option<&'static dyn Builder> {
    all().iter().copied().find(|builder| builder.name() == name)
}
