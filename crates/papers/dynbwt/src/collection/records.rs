//! Records, and the places in them.

use crate::Position;

/// A named text to be indexed.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Record {
    pub(super) label: Label,
    pub(super) letters: Vec<u8>,
}

impl Record {
    /// A biological sequence. Its name is `header` up to the first space or tab. Its letters are
    /// put in upper case, and so are the patterns that search it and the changes that are made to
    /// it.
    pub fn sequence(header: impl Into<String>, letters: impl Into<Vec<u8>>) -> Self {
        let mut letters = letters.into();
        letters.make_ascii_uppercase();
        Self { label: Label { header: header.into(), is_raw: false }, letters }
    }

    /// Any bytes, kept as they are, under any name.
    pub fn raw(name: impl Into<String>, bytes: impl Into<Vec<u8>>) -> Self {
        Self { label: Label { header: name.into(), is_raw: true }, letters: bytes.into() }
    }

    /// This record with `prefix` before its name.
    #[must_use]
    pub fn with_prefix(mut self, prefix: &str) -> Self {
        self.label.header.insert_str(0, prefix);
        self
    }

    /// Its name, which no other record of its collection has.
    pub fn name(&self) -> &str {
        self.label.name()
    }

    /// Its text.
    pub fn letters(&self) -> &[u8] {
        &self.letters
    }
}

/// The header of a record, and whether the record is raw.
#[derive(Clone, Debug, PartialEq, Eq)]
pub(super) struct Label {
    pub header: String,
    pub is_raw: bool,
}

impl Label {
    pub fn name(&self) -> &str {
        match self.is_raw {
            true => &self.header,
            false => self.header.split([' ', '\t']).next().unwrap_or_default(),
        }
    }
}

/// A record's number in its collection, from 0. Removing a record lowers the ids of those after it.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub struct RecordId(pub usize);

/// A record of a collection, without its letters.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct RecordInfo<'a> {
    pub(super) label: &'a Label,
    pub(super) len: usize,
}

impl<'a> RecordInfo<'a> {
    /// Its name.
    pub fn name(&self) -> &'a str {
        self.label.name()
    }

    /// Its name, and any description after that.
    pub fn header(&self) -> &'a str {
        &self.label.header
    }

    /// The number of its letters.
    pub fn len(&self) -> usize {
        self.len
    }

    /// Whether it has no letters.
    pub fn is_empty(&self) -> bool {
        self.len == 0
    }

    /// Whether it is [raw bytes](Record::raw), in which letter case matters.
    pub fn is_raw(&self) -> bool {
        self.label.is_raw
    }
}

/// Where a pattern occurs.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub struct Hit {
    /// The record.
    pub record: RecordId,
    /// The position of the pattern's first letter in it, from 0.
    pub position: Position,
}

/// Some consecutive letters of a record.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub struct Region {
    /// The record.
    pub record: RecordId,
    /// The position of the first letter, from 0.
    pub at: Position,
    /// The number of letters, which may be 0.
    pub length: usize,
}

/// An edit to a record: it replaces a region by other letters.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Change {
    /// The letters to remove. If the region is empty, the new letters are inserted before its
    /// position.
    pub region: Region,
    /// The letters to insert, which may be none.
    pub factor: Vec<u8>,
}
