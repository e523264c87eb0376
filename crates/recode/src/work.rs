//! Counts of what the updates did.

/// What the steps of a [`Recoder`](crate::Recoder) have cost so far, in counts that are the same
/// on every machine. A step that ended in a rebuild adds nothing.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
#[non_exhaustive]
pub struct Work {
    /// The rows whose place depended on a replaced word. Each was moved, or found in its place.
    pub rows_moved: u64,
    /// The rows that the linked engines walked past to find where a group of rows belongs.
    /// The other engines search a tree instead, and leave this at 0.
    pub rows_walked: u64,
}
