//! The last column stores both a terminator and the letter 0 as a zero byte. This module tells them
//! apart. Its indexes count only the column's zero bytes.

use suffixlab_dynseq::BitVector;
use suffixlab_dynseq::internal::bits_from_ones;

use super::CHECKED;

/// For each zero byte of the last column, whether it is a terminator.
#[derive(Clone, Debug)]
pub(super) enum Zeros {
    /// There are `len` zeros, and at most one is a terminator. So the index of one text needs no
    /// memory for its letters 0.
    OneText { len: usize, terminator: Option<usize> },
    /// A bit for each zero, which is set for a terminator.
    ManyTexts(BitVector),
}

impl Zeros {
    /// Describes `len` zeros, of which those at the rising indexes in `terminators` are
    /// terminators.
    pub fn new(len: usize, terminators: &[usize]) -> Self {
        match terminators {
            [] | [_] => Self::OneText { len, terminator: terminators.first().copied() },
            _ => Self::ManyTexts(bits_from_ones(len, terminators).expect(CHECKED)),
        }
    }

    /// The number of zeros that are terminators, or the number that are letters.
    #[inline]
    pub fn count(&self, is_terminator: bool) -> usize {
        match self {
            Self::OneText { terminator, .. } if is_terminator => terminator.iter().count(),
            Self::OneText { len, terminator } => len - terminator.iter().count(),
            Self::ManyTexts(bits) => bits.count(is_terminator),
        }
    }

    #[inline]
    pub fn is_terminator(&self, at: usize) -> bool {
        match self {
            Self::OneText { terminator, .. } => *terminator == Some(at),
            Self::ManyTexts(bits) => bits.get(at).expect(CHECKED),
        }
    }

    /// The number of letters among the zeros before `at`.
    #[inline]
    pub fn letters_before(&self, at: usize) -> usize {
        match self {
            Self::OneText { terminator, .. } => {
                at - usize::from(terminator.is_some_and(|it| it < at))
            }
            Self::ManyTexts(bits) => bits.rank(false, at).expect(CHECKED),
        }
    }

    /// The place of the terminator, or of the letter, that has `rank` of its kind before it.
    #[inline]
    pub fn select(&self, is_terminator: bool, rank: usize) -> usize {
        match self {
            Self::OneText { terminator, .. } if is_terminator => terminator.expect(CHECKED),
            Self::OneText { terminator, .. } => {
                rank + usize::from(terminator.is_some_and(|it| it <= rank))
            }
            Self::ManyTexts(bits) => bits.select(is_terminator, rank).expect(CHECKED),
        }
    }

    /// Inserts a zero before `at`, and returns its rank among its kind.
    #[inline]
    pub fn insert(&mut self, at: usize, is_terminator: bool) -> usize {
        if is_terminator && let Self::OneText { len, terminator: Some(first) } = *self {
            *self = Self::ManyTexts(bits_from_ones(len, &[first]).expect(CHECKED));
        }
        match self {
            Self::OneText { len, terminator } => {
                *len += 1;
                *terminator = terminator.map(|it| it + usize::from(it >= at));
                *terminator = terminator.or(is_terminator.then_some(at));
                if is_terminator { 0 } else { self.letters_before(at) }
            }
            Self::ManyTexts(bits) => bits.insert(at, is_terminator).expect(CHECKED),
        }
    }

    /// Removes the zero at `at`. Returns whether it was a terminator, and its rank among its kind.
    #[inline]
    pub fn remove(&mut self, at: usize) -> (bool, usize) {
        match self {
            Self::OneText { len, terminator } => {
                *len -= 1;
                if terminator.take_if(|it| *it == at).is_some() {
                    return (true, 0);
                }
                *terminator = terminator.map(|it| it - usize::from(it > at));
                let is_after = terminator.is_some_and(|it| it < at);
                (false, at - usize::from(is_after))
            }
            Self::ManyTexts(bits) => bits.remove(at).expect(CHECKED),
        }
    }

    pub fn heap_bytes(&self) -> usize {
        match self {
            Self::OneText { .. } => 0,
            Self::ManyTexts(bits) => bits.heap_bytes(),
        }
    }

    pub fn check_invariants(&self) -> Result<(), String> {
        match self {
            Self::OneText { .. } => Ok(()),
            Self::ManyTexts(bits) => bits.check_invariants(),
        }
    }
}
