//! Searching an index and reading its texts back, in any layout.

pub(crate) mod cursor;
pub(crate) mod inexact;
pub(crate) mod maximal;
pub(crate) mod search;
pub(crate) mod walk;
