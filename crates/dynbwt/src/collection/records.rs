//! Records, and the places in them.

use super::CollectionError;
use crate::Position;

/// A named text to be indexed.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Record {
    pub(super) label: Label,
    pub(super) letters: Vec<u8>,
}

impl Record {
    /// A biological sequence. Its name is `header` up to the first space or tab. Its letters are
    /// put in upper case, and so are those of the patterns and changes that meet it.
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

/// What a collection keeps of a record beside its letters.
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

/// A record's place in its collection, from 0. Removing a record moves up those after it.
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

/// Puts some letters in place of others.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Change {
    /// The letters that go. If there are none, the new ones go before its position.
    pub region: Region,
    /// The letters that come, which may be none.
    pub factor: Vec<u8>,
}

/// The labels of a collection, in order, and by name.
#[derive(Clone, Debug, Default)]
pub(super) struct Labels {
    list: Vec<Label>,
    /// The places in the list, in the order of their names.
    by_name: Vec<u32>,
    raw: usize,
}

impl Labels {
    /// It names the first label whose name an earlier one has.
    pub fn new(mut list: Vec<Label>) -> Result<Self, CollectionError> {
        list.shrink_to_fit();
        let mut by_name = Vec::from_iter(0..list.len() as u32);
        let name = |&place: &u32| list[place as usize].name();
        by_name.sort_by_cached_key(name);
        let again = by_name.windows(2).filter(|pair| name(&pair[0]) == name(&pair[1]));
        if let Some(place) = again.map(|pair| pair[1]).min() {
            return Err(CollectionError::DuplicateName { name: name(&place).into() });
        }
        Ok(Self { raw: list.iter().filter(|label| label.is_raw).count(), list, by_name })
    }

    pub fn list(&self) -> &[Label] {
        &self.list
    }

    /// The number of raw records.
    pub fn raw(&self) -> usize {
        self.raw
    }

    pub fn find(&self, name: &str) -> Option<usize> {
        let found = self.by_name.binary_search_by_key(&name, |&at| self.list[at as usize].name());
        found.ok().map(|found| self.by_name[found] as usize)
    }

    pub fn heap_bytes(&self) -> usize {
        self.list.capacity() * size_of::<Label>()
            + self.list.iter().map(|label| label.header.capacity()).sum::<usize>()
            + self.by_name.capacity() * size_of::<u32>()
    }
}
