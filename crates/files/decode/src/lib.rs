//! Reads a text file as UTF-8 with LF line ends, however an editor or a spreadsheet saved it.
//!
//! ```
//! use suffixlab_decode::Decoder;
//!
//! let utf16 = b"\xff\xfeA\0\r\0C\0\r\0\n\0";
//! assert_eq!(std::io::read_to_string(Decoder::new(&utf16[..]))?, "A\nC\n");
//! # Ok::<(), std::io::Error>(())
//! ```
//!
//! `encoding_rs_io` does much the same, but replaces what it cannot decode by U+FFFD. In a file of
//! edits, that would silently write the wrong symbols into a text.

mod decoder;
mod signature;

pub use decoder::Decoder;
pub use signature::packing;
