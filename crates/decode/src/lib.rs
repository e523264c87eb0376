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
//! `encoding_rs_io` does much the same, but puts U+FFFD in the place of what it cannot decode. In
//! a file of edits that would change a text without a word.

mod decoder;
mod signature;

pub use decoder::Decoder;
pub use signature::packing;
