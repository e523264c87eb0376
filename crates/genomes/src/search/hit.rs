//! What searches find.

use std::fmt;
use std::sync::Arc;

use crate::patterns::Batch;

/// A strand of a record.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub enum Strand {
    /// The record as it is written. It displays as `+`.
    Forward,
    /// Its reverse complement. It displays as `-`.
    Reverse,
}

impl Strand {
    pub(super) fn sign(self) -> u8 {
        if self == Self::Forward { b'+' } else { b'-' }
    }
}

impl fmt::Display for Strand {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        char::from(self.sign()).fmt(f)
    }
}

/// The name of a pattern, which its batch holds.
#[derive(Clone)]
pub(super) struct Name(pub Arc<Batch>, pub usize);

impl Name {
    fn bytes(&self) -> &[u8] {
        self.0.name(self.1)
    }
}

impl fmt::Debug for Name {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(f, "\"{}\"", self.bytes().escape_ascii())
    }
}

/// A place where a pattern occurs.
#[derive(Clone, Debug)]
pub struct Hit<'a> {
    pub(super) pattern: Name,
    pub(super) place: Place<'a>,
    pub(super) len: usize,
    pub(super) mismatches: u8,
}

impl<'a> Hit<'a> {
    /// The name of the pattern. A pattern that was given none is its own name.
    pub fn pattern(&self) -> &[u8] {
        self.pattern.bytes()
    }

    /// The name of the record.
    pub fn record(&self) -> &'a str {
        self.place.record
    }

    /// The position of the hit's first letter in the record as it is written, from 0.
    pub fn start(&self) -> u64 {
        self.place.start
    }

    /// The position after its last letter.
    pub fn end(&self) -> u64 {
        self.place.start + self.len as u64
    }

    /// The strand on which the pattern reads as it was given.
    pub fn strand(&self) -> Strand {
        self.place.strand
    }

    /// The number of letters that do not match.
    pub fn mismatches(&self) -> u8 {
        self.mismatches
    }
}

/// How often a pattern occurs.
#[derive(Clone, Debug)]
pub struct Count {
    pub(super) pattern: Name,
    pub(super) hits: u64,
    pub(super) by_genome: Vec<u64>,
}

impl Count {
    /// The name of the pattern. A pattern that was given none is its own name.
    pub fn pattern(&self) -> &[u8] {
        self.pattern.bytes()
    }

    /// The number of its hits.
    pub fn hits(&self) -> u64 {
        self.hits
    }

    /// The number in each of [the genomes](crate::GenomeIndex::genomes). It is empty unless the
    /// count comes from [`count_by_genome`](crate::GenomeIndex::count_by_genome).
    pub fn by_genome(&self) -> &[u64] {
        &self.by_genome
    }
}

/// Where something starts in an index.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct Place<'a> {
    /// The name of the record.
    pub record: &'a str,
    /// The position of the first letter in the record as it is written, from 0.
    pub start: u64,
    /// The strand.
    pub strand: Strand,
}

/// A stretch of a long query that occurs in the index, and lies in no longer one that does.
#[derive(Clone, Debug)]
pub struct Match<'a> {
    pub(super) query: Name,
    pub(super) start: usize,
    pub(super) end: usize,
    pub(super) count: u64,
    pub(super) places: Vec<Place<'a>>,
}

impl<'a> Match<'a> {
    /// The name of the query.
    pub fn query(&self) -> &[u8] {
        self.query.bytes()
    }

    /// The position of the stretch's first letter in the query, from 0.
    pub fn start(&self) -> u64 {
        self.start as u64
    }

    /// The position after its last letter.
    pub fn end(&self) -> u64 {
        self.end as u64
    }

    /// How often it occurs, on both strands.
    pub fn count(&self) -> u64 {
        self.count
    }

    /// As many of the places where it occurs as [were asked for](crate::Reads::positions).
    pub fn places(&self) -> &[Place<'a>] {
        &self.places
    }
}
