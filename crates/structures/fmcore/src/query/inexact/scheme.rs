//! Cutting a pattern into pieces, so that most strings are given up early.
//!
//! Cut a pattern with at most K mismatches into K + 1 pieces, and number them from 0 at the left.
//! Let i be the first number for which pieces 0 to i have at most i mismatches. Then they have
//! exactly i, piece i has none, pieces i - 1 and i have at most one, and so on to the left. So a
//! backward search from the end of piece i, which allows one more mismatch with each piece, finds
//! that prefix. The rest of the pattern is compared with the text.
//!
//! These are the suffix filters of Kärkkäinen and Na. Each occurrence has one such i, so none is
//! found twice. Piece 0 is the longest, since its own search has no other piece to narrow it.

use super::{Matching, Probe};

/// A step of backtracking takes about as long as this many steps of a walk along the text.
const STEPS_PER_NODE: f64 = 0.4;

/// The later pieces are at most this much longer than a string that occurs by chance.
const MOST_BEYOND_CHANCE: usize = 4;

/// The pieces of the free part of a probe. Its fixed ends belong to the first and the last piece.
#[derive(Clone, Copy, Debug)]
pub(super) struct Scheme {
    /// The number of the last piece, which is the most mismatches.
    pub last: u8,
    /// The length of each piece after the first. If it is 0, the one search of the last piece
    /// allows all the mismatches anywhere.
    pub piece_len: usize,
}

/// What the cost of a search depends on, in a text that is taken to be random.
pub(super) struct Model {
    pub rows: f64,
    pub chance_of_match: f64,
    pub chance_length: usize,
    pub sample_rate: usize,
}

impl Scheme {
    pub fn whole(matching: &Matching) -> Self {
        Self { last: matching.mismatches, piece_len: 0 }
    }

    pub fn is_whole(self) -> bool {
        self.piece_len == 0
    }

    /// The pieces that have a search.
    pub fn searches(self) -> impl Iterator<Item = u8> {
        (if self.is_whole() { self.last } else { 0 })..=self.last
    }

    /// The position after `piece`.
    #[inline(always)]
    pub fn end_of(self, piece: u8, probe: &Probe) -> usize {
        match self.last - piece {
            0 => probe.bytes.len(),
            later => probe.free.end - usize::from(later) * self.piece_len,
        }
    }

    /// The mismatches that the search of `piece` allows from the free `position` to its start.
    #[inline(always)]
    pub fn allowed(self, piece: u8, probe: &Probe, position: usize) -> u8 {
        let passed = (probe.free.end - 1 - position).checked_div(self.piece_len);
        passed.map_or(self.last, |passed| passed.min(self.last.into()) as u8) - (self.last - piece)
    }
}

impl Model {
    /// The cheapest scheme for probes of the same shape as `probe`, and the steps that it would
    /// take without pieces.
    pub fn choose(&self, matching: &Matching, probe: &Probe) -> (Scheme, f64) {
        let whole = Scheme::whole(matching);
        let even = probe.free.len() / (usize::from(whole.last) + 1);
        let longest =
            if whole.last == 0 { 0 } else { even.min(self.chance_length + MOST_BEYOND_CHANCE) };
        let steps = |scheme: Scheme| -> f64 {
            scheme.searches().map(|piece| self.steps(matching, probe, scheme, piece)).sum()
        };
        let schemes = (0..=longest).map(|piece_len| Scheme { piece_len, ..whole });
        let cheapest =
            schemes.map(|scheme| (steps(scheme), scheme)).min_by(|a, b| a.0.total_cmp(&b.0));
        (cheapest.map_or(whole, |(_, scheme)| scheme), steps(whole))
    }

    /// The steps that it takes to locate a candidate, and to read the `rest` of its letters.
    pub fn steps_to_check(&self, rest: usize) -> f64 {
        (2 * self.sample_rate + rest) as f64
    }

    /// The expected steps of the search of `piece`.
    fn steps(&self, matching: &Matching, probe: &Probe, scheme: Scheme, piece: u8) -> f64 {
        // For each number of mismatches, the chance that a random string is a node with that many.
        let mut chances = vec![0.0; usize::from(scheme.last) + 1];
        let (end, mut rows_of_string, mut nodes) = (scheme.end_of(piece, probe), self.rows, 0.0);
        chances[0] = 1.0;
        for position in (0..end).rev() {
            let (letters, is_free) = matching.at(probe, position);
            let allowed = if is_free { scheme.allowed(piece, probe, position).into() } else { 0 };
            let matches =
                (self.chance_of_match * if is_free { 1 } else { letters.len() } as f64).min(1.0);
            for count in (0..chances.len()).rev() {
                let more = if (1..=allowed).contains(&count) { chances[count - 1] } else { 0.0 };
                chances[count] = chances[count] * matches + more * (1.0 - matches);
            }
            rows_of_string *= self.chance_of_match;
            let rows = self.rows * chances.iter().sum::<f64>();
            nodes += rows / (1.0 + rows_of_string);
            if rows < 1e-3 {
                break;
            }
        }
        let candidates =
            if piece == scheme.last { 0.0 } else { self.rows * chances[usize::from(piece)] };
        STEPS_PER_NODE * nodes + candidates * self.steps_to_check(probe.bytes.len() - end)
    }
}
