//! The crate's tests, as one program, so that it is linked only once.

mod builds;
mod collection;
mod collection_files;
mod edits;
mod files;
mod space;
