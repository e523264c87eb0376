//! The memory that is free, and what a job may take of it.

pub(crate) mod available;
#[cfg(feature = "commands")]
pub(crate) mod budget;
#[cfg(feature = "commands")]
pub(crate) mod limit;
