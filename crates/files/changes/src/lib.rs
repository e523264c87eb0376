//! Files of changes to a text, with one JSON object a line: edits for an FM-index, and traces of
//! recoding steps.
//!
//! ```
//! use suffixlab_changes::{edit_text, read_edits};
//!
//! let file = br#"{"op":"insert","at":3,"text":"TAC","by":"a script"}"#;
//! let (mut edits, mut text) = (read_edits(&file[..]), b"GATA".to_vec());
//! for read in &mut edits {
//!     let (_line, edit) = read?;
//!     assert!(edit_text(&mut text, &edit));
//! }
//! assert_eq!(text, b"GATTACA");
//! assert_eq!(edits.unknown_keys()[0].name, "by");
//! # Ok::<(), suffixlab_changes::EditsError>(())
//! ```
//!
//! The readers hold one line at a time. For a file that may be compressed, give them a
//! [`suffixlab_formats::Unpacked`].

mod apply;
mod edits;
mod keys;
mod lines;
mod trace;
mod whole;

pub use apply::{edit_layout, edit_text, make_upper_case};
pub use edits::{EditsError, edit_line, read_edits};
pub use keys::UnknownKey;
pub use lines::Lines;
pub use trace::{TraceError, read_trace, write_step};
