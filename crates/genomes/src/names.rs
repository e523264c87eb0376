//! The names of records, in arguments and in output.

use std::borrow::Cow;

use anyhow::{Error, anyhow};
use suffixlab_dynbwt::{Collection, CollectionError};
use suffixlab_system::WrongUsage;

/// The command that lists the records and the genomes.
pub(crate) const INFO: &str = "`suffixlab index info`";

/// Refuses a prefix with a space, which would end the name, and so give every new record the same.
pub(crate) fn check_prefix(prefix: Option<&str>) -> Result<(), WrongUsage> {
    let is_barred = |letter: char| letter.is_whitespace() || letter.is_control();
    match prefix.is_some_and(|prefix| prefix.contains(is_barred)) {
        true => Err(WrongUsage("--prefix cannot have a space or a control character".into())),
        false => Ok(()),
    }
}

/// The error for a `name` that `collection` lacks, with the names that it has.
pub(crate) fn unknown(collection: &Collection, name: &str) -> Error {
    unknown_among("record", collection.records().map(|record| record.name()), name, INFO)
}

/// The error for a `name` that none of the `names` of some `kind` of thing is. The `lister`
/// is a command or a file that has them all.
pub fn unknown_among<'a>(
    kind: &str,
    names: impl ExactSizeIterator<Item = &'a str>,
    name: &str,
    lister: &str,
) -> Error {
    const SHOWN: usize = 10;
    let (all, shown) = (names.len(), names.take(SHOWN).map(|name| format!("`{name}`")));
    let shown = Vec::from_iter(shown).join(", ");
    match all {
        0 => anyhow!("no {kind} is named `{name}`: the index has none"),
        1..=SHOWN => anyhow!("no {kind} is named `{name}`; the {kind}s are {shown}"),
        _ => anyhow!(
            "no {kind} is named `{name}`; the {kind}s are {shown} and {} more, which {lister} lists",
            all - SHOWN
        ),
    }
}

/// Refuses a name that a genome cannot have.
pub(crate) fn check_genome(name: &str) -> Result<(), WrongUsage> {
    match name.trim().is_empty() || name.contains(char::is_control) {
        true => Err(WrongUsage(format!("a genome cannot be named {name:?}"))),
        false => Ok(()),
    }
}

/// A header or a name as text. One that is not UTF-8 is taken as Latin-1, which loses no byte.
pub fn as_text(bytes: &[u8]) -> String {
    String::from_utf8(bytes.into())
        .unwrap_or_else(|_| bytes.iter().copied().map(char::from).collect())
}

/// The start of `text`, for a message.
pub(crate) fn excerpt(text: &[u8]) -> String {
    const SHOWN: usize = 60;
    let more = if text.len() > SHOWN { "..." } else { "" };
    format!("`{}{more}`", String::from_utf8_lossy(&as_column(&text[..text.len().min(SHOWN)])))
}

/// `error`, with `hint` if it is about a name that is taken.
pub(crate) fn with_hint(error: CollectionError, hint: &str) -> Error {
    match error {
        CollectionError::DuplicateName { .. } => anyhow!("{error}; {hint}"),
        _ => error.into(),
    }
}

/// `name` as one column of a line: a tab or a line end in it is written as `\t`, `\n` or `\r`.
pub(crate) fn as_column(name: &[u8]) -> Cow<'_, [u8]> {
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
