//! What an edit does to the things that are kept beside an index.

use std::ops::Range;

use suffixlab_dynbwt::Edit;
use suffixlab_formats::{Join, Layout};

/// Makes `edit` to a plain text, without an index. Returns false, and changes nothing, if it does
/// not lie within the text.
#[must_use]
pub fn edit_text(text: &mut Vec<u8>, edit: &Edit) -> bool {
    let Some((old, new)) = replacement(edit, text.len()) else { return false };
    text.splice(old, new.iter().copied());
    true
}

/// Makes `layout` follow `edit`, and returns the joins of records that the edit makes. Returns
/// `None`, and changes nothing, if it does not lie within the text.
#[must_use]
pub fn edit_layout(layout: &mut Layout, edit: &Edit) -> Option<Vec<Join>> {
    replacement(edit, layout.text_len()).map(|(old, new)| layout.replace(old, new))
}

/// Puts the letters that `edit` brings in upper case, for a text that was put in upper case.
pub fn make_upper_case(edit: &mut Edit) {
    if let Edit::Insert { factor, .. } | Edit::Substitute { factor, .. } = edit {
        factor.make_ascii_uppercase();
    }
}

/// The symbols that `edit` takes from a text of `len`, and what it puts in their place.
fn replacement(edit: &Edit, len: usize) -> Option<(Range<usize>, &[u8])> {
    let (at, length, factor) = match edit {
        Edit::Insert { at, factor } => (at.0 as usize, 0, &factor[..]),
        Edit::Delete { at, length } => (at.0 as usize, *length, &[][..]),
        Edit::Substitute { at, factor } => (at.0 as usize, factor.len(), &factor[..]),
        _ => return None,
    };
    at.checked_add(length).filter(|&end| end <= len).map(|end| (at..end, factor))
}
