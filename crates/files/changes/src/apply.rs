//! Applying an edit to a plain text or to a table of records, so that they stay in step with an
//! index.

use std::ops::Range;

use suffixlab_dynbwt::Edit;
use suffixlab_formats::{Join, Layout};

/// Applies `edit` to a plain text, in O(n) time. Returns false, and changes nothing, if the edit
/// does not lie within the text.
#[must_use]
pub fn edit_text(text: &mut Vec<u8>, edit: &Edit) -> bool {
    let Some((old, new)) = replacement(edit, text.len()) else { return false };
    text.splice(old, new.iter().copied());
    true
}

/// Updates `layout` for `edit`, and returns the pairs of records that the edit joins. Returns
/// `None`, and changes nothing, if the edit does not lie within the text.
#[must_use]
pub fn edit_layout(layout: &mut Layout, edit: &Edit) -> Option<Vec<Join>> {
    replacement(edit, layout.text_len()).map(|(old, new)| layout.replace(old, new))
}

/// Puts the symbols that `edit` writes in upper case, to match a text that was read in upper case.
pub fn make_upper_case(edit: &mut Edit) {
    if let Edit::Insert { factor, .. } | Edit::Substitute { factor, .. } = edit {
        factor.make_ascii_uppercase();
    }
}

/// The range that `edit` replaces in a text of `len` symbols, and the symbols that replace it.
/// Returns `None` if the range does not lie within the text.
fn replacement(edit: &Edit, len: usize) -> Option<(Range<usize>, &[u8])> {
    let (at, length, factor) = match edit {
        Edit::Insert { at, factor } => (at.0 as usize, 0, &factor[..]),
        Edit::Delete { at, length } => (at.0 as usize, *length, &[][..]),
        Edit::Substitute { at, factor } => (at.0 as usize, factor.len(), &factor[..]),
        _ => return None,
    };
    at.checked_add(length).filter(|&end| end <= len).map(|end| (at..end, factor))
}
