//! How this crate tells the user what it is doing.

/// Receives a line for the user: a download, a damaged copy, a stand-in.
pub(crate) type Notes<'a> = &'a mut dyn FnMut(String);
