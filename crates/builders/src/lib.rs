//! From-scratch builders of the suffix and LCP arrays, behind one trait.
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
//! | Builder | Time | Takes |
//! | --- | --- | --- |
//! | [`Libsais`] | O(n) | any text |
//! | [`Dc3`] | O(n) | any text |
//! | [`LarssonSadakane`] | O(n log n) | any text |
//! | [`Lyndon`], [`BlockWise`] | O(n) | any text |
//! | `Divsufsort`, `CDivsufsort` | O(n log n) | bytes |
//! | `SuffixCrate` | O(n) | UTF-8 |
//! | `SaisCrate` | O(n² log n) | bytes |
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
