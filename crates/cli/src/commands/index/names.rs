//! The names of records, in arguments and in output.

use std::borrow::Cow;

use anyhow::{Error, anyhow};
use suffixlab_dynbwt::{Collection, CollectionError};

/// Parses `--prefix`. A space would end the name, and so give every new record the same one.
pub fn prefix(text: &str) -> Result<String, &'static str> {
    if text.contains(|letter: char| letter.is_whitespace() || letter.is_control()) {
        return Err("a name cannot have a space or a control character");
    }
    Ok(text.into())
}

/// The error for a `name` that `collection` lacks, with the names that it has.
pub fn unknown(collection: &Collection, name: &str) -> Error {
    const SHOWN: usize = 10;
    let shown = collection.records().take(SHOWN).map(|record| format!("`{}`", record.name()));
    let shown = Vec::from_iter(shown).join(", ");
    match collection.records().len() {
        0 => anyhow!("no record is named `{name}`: the index has none"),
        1..=SHOWN => anyhow!("no record is named `{name}`; the records are {shown}"),
        all => anyhow!(
            "no record is named `{name}`; the records are {shown} and {} more, which `suffixlab \
             index info` lists",
            all - SHOWN
        ),
    }
}

/// `error`, with `hint` if it is about a name that is taken.
pub fn with_hint(error: CollectionError, hint: &str) -> Error {
    match error {
        CollectionError::DuplicateName { .. } => anyhow!("{error}; {hint}"),
        _ => error.into(),
    }
}

/// `name` as one column of a line: a tab or a line end in it is written as `\t`, `\n` or `\r`.
pub fn as_column(name: &[u8]) -> Cow<'_, [u8]> {
    let is_separator = |byte: &u8| matches!(byte, b'\t' | b'\n' | b'\r');
    if !name.iter().any(is_separator) {
        return name.into();
    }
    let mut column = Vec::new();
    for byte in name {
        if is_separator(byte) { column.extend(byte.escape_ascii()) } else { column.push(*byte) }
    }
    column.into()
}

/// `count` of a `noun` whose plural ends in s.
pub fn counted(count: usize, noun: &str) -> String {
    format!("{count} {noun}{}", if count == 1 { "" } else { "s" })
}
