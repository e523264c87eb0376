//! The handle of a text.

use std::fmt;

/// The handle by which a caller names a text. It stays valid while other texts are inserted and
/// removed, and it is never given to another text.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub struct TextId(pub(crate) u64);

impl fmt::Display for TextId {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        self.0.fmt(f)
    }
}
