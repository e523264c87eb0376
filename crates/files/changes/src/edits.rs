//! Edits files: one edit a line, as `{"op":"insert","at":3,"text":"ACG"}`.

use std::io::BufRead;

use serde::Deserialize;
use serde_json::json;
use suffixlab_dynbwt::{Edit, Position};

use crate::keys::OtherKeys;
use crate::lines::{Line, Lines};
use crate::whole::WholeNumber;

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
struct EditLine {
    op: Op,
    at: WholeNumber<u32>,
    length: Option<WholeNumber<usize>>,
    text: Option<String>,
    bytes: Option<Vec<WholeNumber<u8>>>,
    #[serde(flatten)]
    others: OtherKeys,
}

/// The edits in a file, each with its line number, read as they are asked for.
pub fn read_edits<R: BufRead>(source: R) -> Lines<R, Edit, EditsError> {
    Lines::new::<EditLine>(source, |line, reason| EditsError { line, reason })
}

impl Line for EditLine {
    type Value = Edit;
    const EXAMPLE: &str = r#"an edit looks like {"op":"insert","at":3,"text":"ACG"}"#;
    const KEYS: &[&str] = &["op", "at", "length", "text", "bytes"];

    fn take_other_keys(&mut self) -> OtherKeys {
        std::mem::take(&mut self.others)
    }

    fn into_value(self) -> Result<Edit, String> {
        let Self { op, at, length, text, bytes, .. } = self;
        let bytes = bytes.map(|bytes| bytes.into_iter().map(|byte| byte.0).collect());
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
}

/// Formats `edit` as one line of an edits file, without the line end.
pub fn edit_line(edit: &Edit) -> String {
    let (op, at, factor) = match edit {
        Edit::Insert { at, factor } => ("insert", at, factor),
        Edit::Substitute { at, factor } => ("substitute", at, factor),
        Edit::Delete { at, length } => {
            return json!({"op": "delete", "at": at.0, "length": length}).to_string();
        }
        _ => unreachable!("the two crates are released together, with the same kinds of edit"),
    };
    let line = match str::from_utf8(factor) {
        Ok(text) if text.is_ascii() => json!({"op": op, "at": at.0, "text": text}),
        _ => json!({"op": op, "at": at.0, "bytes": factor}),
    };
    line.to_string()
}
