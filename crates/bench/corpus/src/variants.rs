//! Random variants of a sequence, like those by which two strains of one species differ.

use std::collections::BTreeSet;

use rand_pcg::Pcg32;
use rand_pcg::rand_core::{RngCore, SeedableRng};

/// One variant in this many is an insertion or a deletion.
const VARIANTS_PER_INDEL: usize = 10;

/// An insertion or deletion has one letter, and each further one with probability 1/2, up to this.
const LONGEST_INDEL: usize = 10;

/// The share of a base's substitutions that exchange `A` with `G` or `C` with `T`. Between strains
/// of *S. aureus* it is 63 to 64%.
const TRANSITION_PERCENT: usize = 64;

/// A change to a sequence, as a line of VCF gives it: an insertion or deletion starts with the
/// letter before it, which stays.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct Variant {
    /// Where `reference` starts in the unchanged sequence, from 0.
    pub at: usize,
    /// The letters that are there: at least one.
    pub reference: Vec<u8>,
    /// The letters that take their place: at least one.
    pub alternative: Vec<u8>,
}

/// Why variants could not be drawn or applied.
#[derive(Debug, PartialEq, Eq, thiserror::Error)]
#[non_exhaustive]
pub enum VariantError {
    /// Each variant needs a position of its own.
    #[error("a sequence of {len} bases has no room for {count} variants")]
    TooMany {
        /// The variants asked for.
        count: usize,
        /// The sequence's length.
        len: usize,
    },
    /// A variant starts before the end of the one before it.
    #[error("the variant at {at} is out of order, or overlaps the one before it")]
    Overlap {
        /// Its position.
        at: usize,
    },
    /// A variant is not one of this sequence.
    #[error("the sequence does not have the bases of the variant at {at}")]
    Mismatch {
        /// Its position.
        at: usize,
    },
}

/// Exactly `count` variants of `sequence`, at uniform positions, sorted and not overlapping.
///
/// Nine in ten substitute one letter. The rest insert or delete 1 to 10 letters, 2 on average. A
/// deletion ends before the next variant, and becomes an insertion if that leaves it no room. New
/// letters are `ACGT` where the sequence is mostly `ACGTN`, and otherwise its own. The result depends
/// on the arguments alone. It takes O(n + count log count) time.
///
/// ```
/// use suffixlab_corpus::{apply_variants, random_variants};
///
/// let sequence = b"GATTACA".repeat(100);
/// let variants = random_variants(&sequence, 7, 1)?;
/// assert_eq!(variants.len(), 7);
/// assert_ne!(apply_variants(&sequence, &variants)?, sequence);
/// # Ok::<(), suffixlab_corpus::VariantError>(())
/// ```
pub fn random_variants(
    sequence: &[u8],
    count: usize,
    seed: u64,
) -> Result<Vec<Variant>, VariantError> {
    let len = sequence.len();
    if count > len {
        return Err(VariantError::TooMany { count, len });
    }
    let mut mutator = Mutator { rng: Pcg32::seed_from_u64(seed), alphabet: alphabet(sequence) };
    let starts = mutator.positions(count, len);
    let ends = starts.iter().skip(1).chain([&len]);
    Ok(starts.iter().zip(ends).map(|(&at, &end)| mutator.variant(at, &sequence[at..end])).collect())
}

/// `sequence` with all of `variants`, which must be sorted and not overlap.
pub fn apply_variants(sequence: &[u8], variants: &[Variant]) -> Result<Vec<u8>, VariantError> {
    let (mut changed, mut done) = (Vec::with_capacity(sequence.len()), 0);
    for &Variant { at, ref reference, ref alternative } in variants {
        if at < done {
            return Err(VariantError::Overlap { at });
        }
        if !sequence.get(at..).is_some_and(|rest| rest.starts_with(reference)) {
            return Err(VariantError::Mismatch { at });
        }
        changed.extend_from_slice(&sequence[done..at]);
        changed.extend_from_slice(alternative);
        done = at + reference.len();
    }
    changed.extend_from_slice(&sequence[done..]);
    Ok(changed)
}

/// The bases, in an order in which a transition leads from index `i` to `i ^ 2`.
const BASES: &[u8] = b"ACGT";

/// The letters that variants of `sequence` bring: at least two, so that one can replace another.
fn alphabet(sequence: &[u8]) -> Vec<u8> {
    let mut counts = [0; 256];
    sequence.iter().for_each(|&letter| counts[usize::from(letter)] += 1);
    let bases: usize = b"ACGTN".iter().map(|&base| counts[usize::from(base)]).sum();
    if bases >= sequence.len() - sequence.len() / 10 {
        return BASES.into();
    }
    match Vec::from_iter((0..=255).filter(|&letter| counts[usize::from(letter)] > 0))[..] {
        [only] => vec![only, only ^ 2],
        ref letters => letters.into(),
    }
}

struct Mutator {
    rng: Pcg32,
    alphabet: Vec<u8>,
}

impl Mutator {
    fn below(&mut self, bound: usize) -> usize {
        ((u128::from(self.rng.next_u64()) * bound as u128) >> 64) as usize
    }

    /// `count` distinct positions below `len`, rising, by Floyd's sampling.
    fn positions(&mut self, count: usize, len: usize) -> Vec<usize> {
        let mut chosen = BTreeSet::new();
        for last in len - count..len {
            if !chosen.insert(self.below(last + 1)) {
                chosen.insert(last);
            }
        }
        chosen.into_iter().collect()
    }

    /// A variant of the start of `room`, which is the sequence from `at` to the next variant.
    fn variant(&mut self, at: usize, room: &[u8]) -> Variant {
        let (mut reference, mut alternative) = (vec![room[0]], vec![room[0]]);
        if self.below(VARIANTS_PER_INDEL) > 0 {
            alternative[0] = self.substitute(room[0]);
        } else {
            let length = LONGEST_INDEL.min(1 + self.rng.next_u32().trailing_ones() as usize);
            if self.below(2) == 0 && room.len() > 1 {
                reference.extend(room[1..].iter().take(length));
            } else {
                alternative.extend((0..length).map(|_| self.letter()));
            }
        }
        Variant { at, reference, alternative }
    }

    fn letter(&mut self) -> u8 {
        let index = self.below(self.alphabet.len());
        self.alphabet[index]
    }

    /// A letter other than `old`.
    fn substitute(&mut self, old: u8) -> u8 {
        let base = BASES.iter().position(|&base| base == old).filter(|_| self.alphabet == BASES);
        if let Some(base) = base {
            let is_transition = self.below(100) < TRANSITION_PERCENT;
            return BASES[base ^ if is_transition { 2 } else { 1 + 2 * self.below(2) }];
        }
        loop {
            match self.letter() {
                new if new == old => {}
                new => return new,
            }
        }
    }
}
