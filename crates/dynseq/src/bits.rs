//! The dynamic bit vector.

use crate::codes::Codes;
use crate::cpu::with_best_instructions;
use crate::error::{SequenceError, check_index, check_insertion, check_len};
use crate::tree::Shape;

/// A sequence of bits with access, rank, select, insert and remove, each in O(log n) time.
///
/// A leaf of zeros alone takes no words.
///
/// ```
/// use suffixlab_dynseq::BitVector;
///
/// let mut bits = BitVector::from_bits(&[true, false, true])?;
/// bits.insert(1, true)?;
/// assert_eq!((bits.rank(true, 3), bits.select(false, 0)), (Some(2), Some(2)));
/// # Ok::<(), suffixlab_dynseq::SequenceError>(())
/// ```
#[derive(Clone, Debug)]
pub struct BitVector {
    codes: Codes,
}

impl Default for BitVector {
    fn default() -> Self {
        Self::load(&[])
    }
}

impl BitVector {
    /// An empty bit vector.
    pub fn new() -> Self {
        Self::default()
    }

    /// Loads `bits`, in O(n) time.
    pub fn from_bits(bits: &[bool]) -> Result<Self, SequenceError> {
        check_len(bits.len())?;
        Ok(Self::load(bits))
    }

    fn load(mut bits: &[bool]) -> Self {
        let codes = Codes::new(Shape::DEFAULT, bits.len(), |codes| {
            let part = bits.split_off(..codes.len()).expect("a part");
            codes.iter_mut().zip(part).for_each(|(code, &bit)| *code = bit.into());
        });
        Self { codes }
    }

    /// The number of bits.
    pub fn len(&self) -> usize {
        self.codes.tree.len()
    }

    /// Whether there are none.
    pub fn is_empty(&self) -> bool {
        self.len() == 0
    }

    /// The bits that equal `bit`, in O(1) time.
    pub fn count(&self, bit: bool) -> usize {
        self.codes.tree.count(bit.into())
    }

    /// The bit at `index`.
    pub fn get(&self, index: usize) -> Option<bool> {
        (index < self.len()).then(|| {
            with_best_instructions(
                #[inline(always)]
                || self.codes.get(self.codes.tree.find(index)) == 1,
            )
        })
    }

    /// The bits before `index` that equal `bit`. The index may be the length.
    pub fn rank(&self, bit: bool, index: usize) -> Option<usize> {
        (index <= self.len()).then(|| {
            with_best_instructions(
                #[inline(always)]
                || self.codes.rank(bit.into(), self.codes.tree.find(index)),
            )
        })
    }

    /// The index of the `bit` that has `rank` equal ones before it.
    pub fn select(&self, bit: bool, rank: usize) -> Option<usize> {
        with_best_instructions(
            #[inline(always)]
            || self.codes.select(bit.into(), rank),
        )
    }

    /// Inserts `bit` before `index`, which may be the length. Returns its rank among equal bits,
    /// from the same descent.
    pub fn insert(&mut self, index: usize, bit: bool) -> Result<usize, SequenceError> {
        check_insertion(index, self.len())?;
        Ok(with_best_instructions(
            #[inline(always)]
            || self.codes.insert(index, bit.into(), &mut ()),
        ))
    }

    /// Removes the bit at `index`. Returns it and its rank among equal bits, from the same descent.
    pub fn remove(&mut self, index: usize) -> Result<(bool, usize), SequenceError> {
        check_index(index, self.len())?;
        let (code, rank) = with_best_instructions(
            #[inline(always)]
            || self.codes.remove(index, &mut ()),
        );
        Ok((code == 1, rank))
    }

    /// All the bits, in O(n) time.
    pub fn to_vec(&self) -> Vec<bool> {
        self.codes.to_vec().into_iter().map(|code| code == 1).collect()
    }

    /// The bytes that it holds from the allocator.
    pub fn heap_bytes(&self) -> usize {
        self.codes.heap_bytes()
    }

    /// Checks the structure against its bits, in O(n) time, and names the first fault.
    pub fn check_invariants(&self) -> Result<(), String> {
        self.codes.check_invariants()
    }
}

/// Loads `len` bits, of which those at the rising indexes in `ones` are set.
pub fn bits_from_ones(len: usize, ones: &[usize]) -> Result<BitVector, SequenceError> {
    check_len(len)?;
    let (mut ones, mut start) = (ones.iter().peekable(), 0);
    let codes = Codes::new(Shape::DEFAULT, len, |codes| {
        codes.fill(0);
        while let Some(one) = ones.next_if(|&&one| one < start + codes.len()) {
            codes[one - start] = 1;
        }
        start += codes.len();
    });
    Ok(BitVector { codes })
}
