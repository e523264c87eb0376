//! The dynamic bit vector.

use crate::codes::Codes;
use crate::cpu::with_best_instructions;
use crate::error::{SequenceError, check_index, check_insertion, check_len};
use crate::tree::Shape;

/// A sequence of bits with access, rank, select, insert and remove, each in O(log n) time.
///
/// A stretch of zeros that fills a whole leaf of the tree takes no memory for its bits.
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
        Self::build(&[])
    }
}

impl BitVector {
    /// An empty bit vector.
    pub fn new() -> Self {
        Self::default()
    }

    /// Builds a bit vector from `bits`, in O(n) time.
    pub fn from_bits(bits: &[bool]) -> Result<Self, SequenceError> {
        check_len(bits.len())?;
        Ok(Self::build(bits))
    }

    fn build(mut bits: &[bool]) -> Self {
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

    /// Whether the bit vector has no bits.
    pub fn is_empty(&self) -> bool {
        self.len() == 0
    }

    /// The number of bits that equal `bit`. It takes O(1) time.
    pub fn count(&self, bit: bool) -> usize {
        self.codes.tree.count(bit.into())
    }

    /// The bit at `index`, or `None` past the end. It takes O(log n) time.
    pub fn get(&self, index: usize) -> Option<bool> {
        (index < self.len()).then(|| {
            with_best_instructions(
                #[inline(always)]
                || self.codes.get(self.codes.tree.find(index)) == 1,
            )
        })
    }

    /// The number of bits before `index` that equal `bit`. The index may be the length. It takes
    /// O(log n) time.
    ///
    /// ```
    /// use suffixlab_dynseq::BitVector;
    ///
    /// let bits = BitVector::from_bits(&[true, false, true])?;
    /// assert_eq!(bits.rank(true, 2), Some(1));
    /// assert_eq!(bits.rank(true, 4), None);
    /// # Ok::<(), Box<dyn std::error::Error>>(())
    /// ```
    pub fn rank(&self, bit: bool, index: usize) -> Option<usize> {
        (index <= self.len()).then(|| {
            with_best_instructions(
                #[inline(always)]
                || self.codes.rank(bit.into(), self.codes.tree.find(index)),
            )
        })
    }

    /// The index of the occurrence of `bit` that has `rank` others before it, if there is one. It
    /// takes O(log n) time.
    ///
    /// ```
    /// use suffixlab_dynseq::BitVector;
    ///
    /// let bits = BitVector::from_bits(&[true, false, true])?;
    /// assert_eq!(bits.select(true, 1), Some(2));
    /// assert_eq!(bits.select(false, 1), None);
    /// # Ok::<(), Box<dyn std::error::Error>>(())
    /// ```
    pub fn select(&self, bit: bool, rank: usize) -> Option<usize> {
        with_best_instructions(
            #[inline(always)]
            || self.codes.select(bit.into(), rank),
        )
    }

    /// Inserts `bit` before `index`, which may be the length, and returns the number of equal bits
    /// before it. It takes O(log n) time.
    ///
    /// ```
    /// use suffixlab_dynseq::BitVector;
    ///
    /// let mut bits = BitVector::from_bits(&[true, false])?;
    /// assert_eq!(bits.insert(2, true)?, 1);
    /// assert_eq!(bits.to_vec(), [true, false, true]);
    /// # Ok::<(), Box<dyn std::error::Error>>(())
    /// ```
    pub fn insert(&mut self, index: usize, bit: bool) -> Result<usize, SequenceError> {
        check_insertion(index, self.len())?;
        Ok(with_best_instructions(
            #[inline(always)]
            || self.codes.insert(index, bit.into(), &mut ()),
        ))
    }

    /// Removes the bit at `index`, and returns it with the number of equal bits before it. It takes
    /// O(log n) time.
    ///
    /// ```
    /// use suffixlab_dynseq::BitVector;
    ///
    /// let mut bits = BitVector::from_bits(&[true, false, true])?;
    /// assert_eq!(bits.remove(2)?, (true, 1));
    /// assert!(bits.remove(2).is_err());
    /// # Ok::<(), Box<dyn std::error::Error>>(())
    /// ```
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

    /// The bytes of heap memory that the bit vector holds.
    pub fn heap_bytes(&self) -> usize {
        self.codes.heap_bytes()
    }

    /// Checks the structure against its bits, in O(n) time, and names the first fault.
    pub fn check_invariants(&self) -> Result<(), String> {
        self.codes.check_invariants()
    }
}

/// Builds a vector of `len` bits, in which the indexes in `ones` are set. They must be in rising
/// order.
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
