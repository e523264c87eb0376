//! Opening, locking and replacing files.

#[cfg(unix)]
mod access;
#[cfg(feature = "commands")]
pub(crate) mod input;
#[cfg(feature = "commands")]
mod lock;
#[cfg(feature = "commands")]
pub(crate) mod output;
#[cfg(feature = "commands")]
pub(crate) mod paths;
#[cfg(feature = "commands")]
pub(crate) mod set;
#[cfg(feature = "commands")]
pub(crate) mod version;
pub(crate) mod whole;
