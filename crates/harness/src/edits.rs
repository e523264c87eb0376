//! Edits files: one edit a line, as `{"op":"insert","at":3,"text":"ACG"}`.

use std::io::BufRead;

use serde::Deserialize;
use serde_json::json;
use suffixlab_dynbwt::{Edit, Position};

use crate::lines::{Whole, read_lines};

/// A line of an edits file that could not be read as an edit.
#[derive(Debug, thiserror::Error)]
#[error("line {line}: {reason}")]
pub struct EditsError {
    line: usize,
    reason: String,
}

#[derive(Deserialize)]
#[serde(rename_all = "lowercase")]
enum Op {
    Insert,
    Delete,
    Substitute,
}

#[derive(Deserialize)]
#[serde(expecting = "an edit")]
struct Line {
    op: Op,
    at: Whole<u32>,
    length: Option<Whole<usize>>,
    text: Option<String>,
    bytes: Option<Vec<u8>>,
}

/// The edits in a file, each with its line number, read as they are asked for.
///
/// The file may be UTF-8 or UTF-16, with a byte-order mark, any line ends and blank lines.
pub fn read_edits(source: impl BufRead) -> impl Iterator<Item = Result<(usize, Edit), EditsError>> {
    let shape = r#"an edit looks like {"op":"insert","at":3,"text":"ACG"}"#;
    read_lines(source, shape, edit)
        .map(|read| read.map_err(|(line, reason)| EditsError { line, reason }))
}

fn edit(Line { op, at, length, text, bytes }: Line) -> Result<Edit, String> {
    if text.is_some() && bytes.is_some() {
        return Err("an edit takes `text` or `bytes`, not both".into());
    }
    let (at, length) = (Position(at.0), length.map(|length| length.0));
    match (op, text.map(String::into_bytes).or(bytes), length) {
        (Op::Delete, None, Some(length)) => Ok(Edit::Delete { at, length }),
        (Op::Delete, ..) => Err("a deletion takes `length`, and no `text` or `bytes`".into()),
        (_, None, _) => Err("an insertion or substitution needs `text` or `bytes`".into()),
        (_, Some(factor), Some(length)) if length != factor.len() => {
            Err(format!("`length` is {length}, but the edit has {} bytes", factor.len()))
        }
        (Op::Insert, Some(factor), _) => Ok(Edit::Insert { at, factor }),
        (Op::Substitute, Some(factor), _) => Ok(Edit::Substitute { at, factor }),
    }
}

/// `edit` as one line, without its end.
pub(crate) fn edit_line(edit: &Edit) -> String {
    let (op, at, factor) = match edit {
        Edit::Insert { at, factor } => ("insert", at, factor),
        Edit::Substitute { at, factor } => ("substitute", at, factor),
        Edit::Delete { at, length } => {
            return json!({"op": "delete", "at": at.0, "length": length}).to_string();
        }
        _ => unreachable!("the harness makes no other edits"),
    };
    let line = match str::from_utf8(factor) {
        Ok(text) if text.is_ascii() => json!({"op": op, "at": at.0, "text": text}),
        _ => json!({"op": op, "at": at.0, "bytes": factor}),
    };
    line.to_string()
}

/// Makes `edit` to a plain text, without an index. Returns false, and changes nothing, if it does
/// not lie within the text.
#[must_use]
pub fn edit_text(text: &mut Vec<u8>, edit: &Edit) -> bool {
    let (at, length, factor) = match edit {
        Edit::Insert { at, factor } => (at.0 as usize, 0, &factor[..]),
        Edit::Delete { at, length } => (at.0 as usize, *length, &[][..]),
        Edit::Substitute { at, factor } => (at.0 as usize, factor.len(), &factor[..]),
        _ => return false,
    };
    let is_within = at.checked_add(length).is_some_and(|end| end <= text.len());
    if is_within {
        text.splice(at..at + length, factor.iter().copied());
    }
    is_within
}
