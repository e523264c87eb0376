//! A text to measure, and what the results must say about it.

use crate::Entry;

/// What an input is, and so whether a paper's figures apply to it.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Origin {
    /// The published file of that name, byte for byte.
    Published,
    /// Real data in place of a published file that was out of reach.
    StandIn,
    /// Made by a program.
    Generated,
    /// The user's own file.
    User,
}

impl Origin {
    /// The word that the results use.
    pub fn name(self) -> &'static str {
        match self {
            Self::Published => "published",
            Self::StandIn => "stand-in",
            Self::Generated => "generated",
            Self::User => "user",
        }
    }
}

/// A named text.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct Input {
    /// The name in every table. A stand-in or generated text never has a published file's.
    pub name: String,
    /// What it is.
    pub origin: Origin,
    /// The text.
    pub bytes: Vec<u8>,
}

impl Input {
    /// The user's own text. It counts as a published file only if it has that file's name and
    /// checksum.
    pub fn from_user(name: String, bytes: Vec<u8>) -> Self {
        let published = Entry::by_name(&name).and_then(Entry::file);
        let is_published =
            published.is_some_and(|file| !file.sha256.is_empty() && file.matches(&bytes));
        Self { name, origin: if is_published { Origin::Published } else { Origin::User }, bytes }
    }
}
