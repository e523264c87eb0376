//! The crate's tests, as one program, so that it is linked only once.

mod decoder;
