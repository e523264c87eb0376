//! Random edits, the same for every method and on every machine.

use std::ops::Range;

use rand_pcg::Pcg32;
use rand_pcg::rand_core::RngCore;
use serde::{Deserialize, Serialize};

#[derive(Clone, Copy, Debug, PartialEq, Serialize, Deserialize)]
pub(crate) enum Kind {
    Insert,
    /// As `Insert`, under another name: there are so many that they warm the caches.
    InsertSeries,
    Delete,
    Substitute,
    /// Inserts, at the end, a letter above all those of the text.
    Append,
}

impl Kind {
    /// The name in the `strategy` column.
    pub fn name(self) -> &'static str {
        match self {
            Self::Insert => "insert",
            Self::InsertSeries => "insert-series",
            Self::Delete => "delete",
            Self::Substitute => "substitute",
            Self::Append => "append",
        }
    }
}

/// `rounds` series of `count` edits, each of `block` letters. Every round starts from the same
/// text, and has its own edits, so that none is learnt by the caches or the branch predictor.
#[derive(Clone, Copy, Debug, Serialize, Deserialize)]
pub(crate) struct Workload {
    pub kind: Kind,
    pub block: usize,
    pub count: usize,
    pub rounds: usize,
}

/// `factor` in place of the letters in `range`.
pub(crate) struct Splice {
    pub range: Range<usize>,
    pub factor: Vec<u8>,
}

impl Splice {
    pub fn apply_to(&self, text: &mut Vec<u8>) {
        text.splice(self.range.clone(), self.factor.iter().copied());
    }
}

/// One round's random numbers.
pub(crate) struct Draws(Pcg32);

impl Draws {
    pub fn new(round: usize) -> Self {
        Self(Pcg32::new(Workload::SEED, round as u64))
    }

    pub fn below(&mut self, bound: usize) -> usize {
        ((u64::from(self.0.next_u32()) * bound as u64) >> 32) as usize
    }

    /// The letter at a random position, other than `unlike`.
    fn letter(&mut self, text: &[u8], unlike: Option<u8>) -> u8 {
        let tries = if text.is_empty() { 0 } else { 64 };
        let drawn = (0..tries).map(|_| text[self.below(text.len())]).find(|&c| Some(c) != unlike);
        drawn.unwrap_or(unlike.map_or(b'A', |letter| letter.wrapping_add(1)))
    }
}

impl Workload {
    pub const SEED: u64 = 1;

    /// Whether a text of `len` symbols has the letters for one edit.
    pub fn fits(&self, len: usize) -> bool {
        !matches!(self.kind, Kind::Delete | Kind::Substitute) || self.block <= len
    }

    /// A round's edits, each of the text that the ones before it leave, at uniform positions and
    /// with letters drawn from `text`. Deletions end early if the text runs out.
    pub fn edits(&self, text: &[u8], draws: &mut Draws) -> Vec<Splice> {
        let (mut len, mut edits) = (text.len(), Vec::new());
        while edits.len() < self.count && self.fits(len) {
            let (at, length) = match self.kind {
                Kind::Insert | Kind::InsertSeries => (draws.below(len + 1), 0),
                Kind::Append => (len, 0),
                Kind::Delete | Kind::Substitute => (draws.below(len - self.block + 1), self.block),
            };
            let factor = match self.kind {
                Kind::Insert | Kind::InsertSeries => {
                    (0..self.block).map(|_| draws.letter(text, None)).collect()
                }
                Kind::Append => {
                    vec![text.iter().max().map_or(b'A', |top| top.saturating_add(1)); self.block]
                }
                Kind::Delete => Vec::new(),
                Kind::Substitute => {
                    text[at..][..length].iter().map(|&old| draws.letter(text, Some(old))).collect()
                }
            };
            len = len - length + factor.len();
            edits.push(Splice { range: at..at + length, factor });
        }
        edits
    }
}
