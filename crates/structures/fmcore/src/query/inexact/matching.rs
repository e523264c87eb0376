//! What an inexact search looks for.

use std::ops::Range;

/// The letters of the text that one letter of a pattern matches.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub struct Letters {
    bits: [u64; 4],
    len: u16,
    last: u8,
}

impl Letters {
    /// Whether `letter` is one of these.
    #[inline(always)]
    pub fn contains(&self, letter: u8) -> bool {
        self.bits[usize::from(letter / 64)] >> (letter % 64) & 1 == 1
    }

    /// Whether there are none.
    #[inline(always)]
    pub fn is_empty(&self) -> bool {
        self.len == 0
    }

    /// The letter, if there is exactly one.
    #[inline(always)]
    pub(super) fn only(&self) -> Option<u8> {
        (self.len == 1).then_some(self.last)
    }

    pub(super) fn len(&self) -> usize {
        self.len.into()
    }
}

impl FromIterator<u8> for Letters {
    fn from_iter<I: IntoIterator<Item = u8>>(letters: I) -> Self {
        let mut set = Self::default();
        for letter in letters {
            set.len += u16::from(!set.contains(letter));
            set.bits[usize::from(letter / 64)] |= 1 << (letter % 64);
            set.last = letter;
        }
        set
    }
}

/// How the bytes of a [`Probe`] match the text. A search is fastest if the sets have only letters
/// that the text has.
#[derive(Clone, Debug)]
pub struct Matching {
    /// What each byte matches where a mismatch is allowed.
    pub free: [Letters; 256],
    /// What each byte matches where none is.
    pub fixed: [Letters; 256],
    /// The most mismatches.
    pub mismatches: u8,
}

/// A pattern for an inexact search. It must not be empty.
#[derive(Clone, Debug)]
pub struct Probe<'a> {
    /// Its bytes.
    pub bytes: &'a [u8],
    /// The positions at which it may have mismatches.
    pub free: Range<usize>,
}

impl Matching {
    /// What `probe` matches at `position`, and whether it may have a mismatch there.
    #[inline(always)]
    pub(super) fn at(&self, probe: &Probe, position: usize) -> (&Letters, bool) {
        let is_free = probe.free.contains(&position);
        let table = if is_free { &self.free } else { &self.fixed };
        (&table[usize::from(probe.bytes[position])], is_free)
    }

    /// The mismatches between `probe`, from position `from` on, and `letters`, unless one of them
    /// is where none is allowed.
    pub(super) fn compare(&self, probe: &Probe, from: usize, letters: &[u8]) -> Option<usize> {
        (from..).zip(letters).try_fold(0, |mismatches, (position, &letter)| {
            let (matching, is_free) = self.at(probe, position);
            let is_match = matching.contains(letter);
            (is_match || is_free).then_some(mismatches + usize::from(!is_match))
        })
    }
}
