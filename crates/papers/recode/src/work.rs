//! Counts of what the updates did.

use suffixlab_esa::Symbol;

/// What the steps of a [`Recoder`](crate::Recoder) have cost so far, in counts that are the same
/// on every machine. A step that ended in a rebuild adds nothing.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
#[non_exhaustive]
pub struct Work {
    /// The rows whose place depended on a replaced word. Each was moved, or found in its place.
    pub rows_moved: u64,
    /// The rows that the linked engines walked past to find where a group of rows belongs.
    /// [`Engine::Auto`](crate::Engine::Auto) walks only on short texts, and the others never do.
    pub rows_walked: u64,
}

/// An update ran out of its budget. The text is rewritten, and the rows are not usable.
pub(crate) struct Abandoned {
    pub symbol: Symbol,
}
