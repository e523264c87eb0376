//! Records, and the places in them.

use super::makeup::KnownMakeup;
use crate::Position;

/// What stands between the name of a genome and that of its record.
pub(super) const GENOME_MARK: char = '#';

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
        Self { label: Label::new(header.into(), false), letters }
    }

    /// Any bytes, kept as they are, under any name.
    pub fn raw(name: impl Into<String>, bytes: impl Into<Vec<u8>>) -> Self {
        Self { label: Label::new(name.into(), true), letters: bytes.into() }
    }

    /// This record with `prefix` before its name, and so before that of its genome.
    #[must_use]
    pub fn with_prefix(mut self, prefix: &str) -> Self {
        self.label.header = [prefix, &self.label.header].concat();
        if self.label.genome().is_some() {
            self.label.own_start += prefix.len() as u32;
        }
        self
    }

    /// This record as a part of `genome`, and of no other. A *genome* is a named group of records,
    /// such as the contigs of one assembly. The record's name becomes `GENOME#name`.
    ///
    /// ```
    /// use suffixlab_dynbwt::Record;
    ///
    /// let record = Record::sequence("contig_1 circular", "GATTACA").in_genome("COL");
    /// assert_eq!((record.name(), record.genome()), ("COL#contig_1", Some("COL")));
    /// ```
    #[must_use]
    pub fn in_genome(mut self, genome: &str) -> Self {
        self.label.header = format!("{genome}{GENOME_MARK}{}", self.label.own_header());
        self.label.header.shrink_to_fit();
        self.label.own_start = genome.len() as u32 + 1;
        self
    }

    /// This record with other `letters`, which are put in upper case unless it is raw.
    #[must_use]
    pub fn with_letters(self, mut letters: Vec<u8>) -> Self {
        if !self.label.is_raw {
            letters.make_ascii_uppercase();
        }
        Self { letters, ..self }
    }

    /// The name of its genome, if it is [in one](Self::in_genome).
    pub fn genome(&self) -> Option<&str> {
        self.label.genome()
    }

    /// Its name, and any description after that.
    pub fn header(&self) -> &str {
        &self.label.header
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
    /// The length of `GENOME#` at the start of the header, or 0 if the record is in no genome.
    pub own_start: u32,
    pub is_raw: bool,
    pub makeup: KnownMakeup,
}

impl Label {
    pub fn new(header: String, is_raw: bool) -> Self {
        Self { header, own_start: 0, is_raw, makeup: KnownMakeup::default() }
    }

    pub fn name(&self) -> &str {
        let own_len = self.own_header().find([' ', '\t']).filter(|_| !self.is_raw);
        own_len.map_or(&self.header, |len| &self.header[..self.own_start as usize + len])
    }

    pub fn own_header(&self) -> &str {
        &self.header[self.own_start as usize..]
    }

    pub fn genome(&self) -> Option<&str> {
        self.header[..self.own_start as usize].strip_suffix(GENOME_MARK)
    }

    /// Notes what the record's `letters` are made of.
    pub fn learn(&mut self, letters: &[u8]) {
        if !self.is_raw {
            self.makeup = KnownMakeup::of(letters);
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

    /// The name of its genome, if it is [in one](Record::in_genome).
    pub fn genome(&self) -> Option<&'a str> {
        self.label.genome()
    }

    /// Its name without `GENOME#`.
    pub fn own_name(&self) -> &'a str {
        &self.name()[self.label.own_start as usize..]
    }

    /// Its header without `GENOME#`.
    pub fn own_header(&self) -> &'a str {
        self.label.own_header()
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
