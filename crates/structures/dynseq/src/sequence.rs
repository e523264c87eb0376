//! The dynamic sequence of bytes.

use std::ops::Range;

use crate::alphabet::Alphabet;
use crate::codes::{Codes, LeafObserver};
use crate::cpu::with_best_instructions;
use crate::error::{SequenceError, check_index, check_insertion, check_len, require};
use crate::histogram::histogram;
use crate::tree::{Occurrence, Shape, Spot};

/// A symbol, and the number of its occurrences before it.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Ranked {
    /// The symbol.
    pub symbol: u8,
    /// Its occurrences at lower indexes.
    pub rank: usize,
}

/// The symbol of an element that was moved, and its ranks.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Moved {
    /// The symbol.
    pub symbol: u8,
    /// Its rank before the move.
    pub old_rank: usize,
    /// Its rank after the move.
    pub new_rank: usize,
}

/// A sequence of bytes with access, rank, select, insert and remove, each in O(log n) time.
///
/// Any byte can be inserted, and the space depends only on the bytes that are present. Frequent
/// bytes have short codes. If the frequencies shift so far that other codes would save space, one
/// change recodes the whole sequence in O(n) time. That happens at most once in n / 4 changes.
///
/// ```
/// use suffixlab_dynseq::Sequence;
///
/// let mut sequence = Sequence::new();
/// for &symbol in b"banana" {
///     sequence.insert(sequence.len(), symbol)?;
/// }
/// assert_eq!((sequence.get(2), sequence.count(b'a')), (Some(b'n'), 3));
/// # Ok::<(), Box<dyn std::error::Error>>(())
/// ```
#[derive(Clone, Debug)]
pub struct Sequence {
    pub(crate) codes: Codes,
    alphabet: Box<Alphabet>,
    /// The number of changes since the codes were last compared with the frequencies.
    changes_since_review: usize,
}

impl Default for Sequence {
    fn default() -> Self {
        Self::build(Shape::DEFAULT, &[])
    }
}

impl Sequence {
    /// An empty sequence.
    pub fn new() -> Self {
        Self::default()
    }

    /// Builds a sequence from `bytes`, in O(n) time.
    pub fn from_bytes(bytes: &[u8]) -> Result<Self, SequenceError> {
        check_len(bytes.len())?;
        Ok(Self::build(Shape::DEFAULT, bytes))
    }

    pub(crate) fn build(shape: Shape, bytes: &[u8]) -> Self {
        Self::build_from_pieces(shape, &histogram(bytes), [bytes].into_iter())
    }

    fn build_from_pieces(
        shape: Shape,
        counts: &[u32; 256],
        mut pieces: impl Iterator<Item: AsRef<[u8]>>,
    ) -> Self {
        let alphabet = Box::new(Alphabet::new(counts));
        let table: [u8; 256] = std::array::from_fn(|byte| alphabet.code(byte as u8).unwrap_or(0));
        let (mut piece, mut taken) = (pieces.next(), 0);
        let codes = Codes::new(shape, counts.iter().sum::<u32>() as usize, |mut codes| {
            while !codes.is_empty() {
                let bytes =
                    &piece.as_ref().expect("as many bytes as were counted").as_ref()[taken..];
                let part = codes.split_off_mut(..bytes.len().min(codes.len())).expect("a part");
                part.iter_mut()
                    .zip(bytes)
                    .for_each(|(code, &byte)| *code = table[usize::from(byte)]);
                taken += part.len();
                if part.len() == bytes.len() {
                    (piece, taken) = (pieces.next(), 0);
                }
            }
        });
        Self { codes, alphabet, changes_since_review: 0 }
    }

    /// The number of elements.
    #[inline]
    pub fn len(&self) -> usize {
        self.codes.tree.len()
    }

    /// Whether the sequence has no elements.
    pub fn is_empty(&self) -> bool {
        self.len() == 0
    }

    /// The number of occurrences of `symbol`. It takes O(1) time.
    #[inline]
    pub fn count(&self, symbol: u8) -> usize {
        self.alphabet.count(symbol)
    }

    /// The number of elements that are smaller than `symbol`. It takes O(1) time.
    #[inline]
    pub fn count_below(&self, symbol: u8) -> usize {
        self.alphabet.count_below(symbol)
    }

    /// The symbol at `index`, or `None` past the end. It takes O(log n) time.
    pub fn get(&self, index: usize) -> Option<u8> {
        (index < self.len()).then(|| {
            with_best_instructions(
                #[inline(always)]
                || self.alphabet.symbol(self.codes.get(self.codes.tree.find(index))),
            )
        })
    }

    /// The symbol at `index` and its rank, from one search of the tree. It takes O(log n) time.
    pub fn get_ranked(&self, index: usize) -> Option<Ranked> {
        (index < self.len()).then(|| {
            with_best_instructions(
                #[inline(always)]
                || self.ranked_at(self.codes.tree.find(index)),
            )
        })
    }

    #[inline(always)]
    pub(crate) fn ranked_at(&self, spot: Spot) -> Ranked {
        let (code, rank) = self.codes.get_ranked(spot);
        Ranked { symbol: self.alphabet.symbol(code), rank }
    }

    /// The number of occurrences of `symbol` before `index`, which may be the length. It takes
    /// O(log n) time.
    ///
    /// ```
    /// use suffixlab_dynseq::Sequence;
    ///
    /// let sequence = Sequence::from_bytes(b"banana")?;
    /// assert_eq!(sequence.rank(b'a', 4), Some(2));
    /// assert_eq!(sequence.rank(b'z', 6), Some(0));
    /// assert_eq!(sequence.rank(b'a', 7), None);
    /// # Ok::<(), Box<dyn std::error::Error>>(())
    /// ```
    pub fn rank(&self, symbol: u8, index: usize) -> Option<usize> {
        let rank = |code| {
            with_best_instructions(
                #[inline(always)]
                || self.codes.rank(code, self.codes.tree.find(index)),
            )
        };
        (index <= self.len()).then(|| self.alphabet.code(symbol).map_or(0, rank))
    }

    /// The [`rank`](Self::rank) at both ends of `range`. It takes O(log n) time, and is faster than
    /// two ranks if the ends are close together.
    pub fn ranks(&self, symbol: u8, range: Range<usize>) -> Option<Range<usize>> {
        let ranks = |code| {
            with_best_instructions(
                #[inline(always)]
                || self.codes.ranks_of_range(code, range.clone()),
            )
        };
        let is_inside = range.start <= range.end && range.end <= self.len();
        is_inside.then(|| self.alphabet.code(symbol).map_or(0..0, ranks))
    }

    /// Makes [`ranks`](Self::ranks) faster until the next change, if four symbols make up nine
    /// tenths of the sequence. The table for that takes a tenth of a bit an element, and about as
    /// long to make as a rank for each thousand elements.
    #[inline]
    pub fn prepare_ranks(&self) {
        self.codes.prepare_ranks();
    }

    /// Asks the processor for the memory that a rank at `index` will read, and does not wait for
    /// it. A caller that interleaves several searches can work on the others meanwhile.
    pub fn prefetch(&self, index: usize) {
        with_best_instructions(
            #[inline(always)]
            || self.codes.prefetch_rank(self.codes.tree.find(index.min(self.len()))),
        )
    }

    /// The index of the occurrence of `symbol` that has `rank` others before it, if there is one.
    /// It takes O(log n) time.
    ///
    /// ```
    /// use suffixlab_dynseq::Sequence;
    ///
    /// let sequence = Sequence::from_bytes(b"banana")?;
    /// assert_eq!(sequence.select(b'n', 1), Some(4));
    /// assert_eq!(sequence.select(b'n', 2), None);
    /// # Ok::<(), Box<dyn std::error::Error>>(())
    /// ```
    pub fn select(&self, symbol: u8, rank: usize) -> Option<usize> {
        let code = self.alphabet.code(symbol)?;
        with_best_instructions(
            #[inline(always)]
            || self.codes.select(code, rank),
        )
    }

    /// The symbol and the index of the element that a stable sort would put at index `place`. In a
    /// BWT this is ψ, the inverse of LF. It takes O(log n) time.
    ///
    /// ```
    /// use suffixlab_dynseq::Sequence;
    ///
    /// let sequence = Sequence::from_bytes(b"banana")?; // Sorted, it is aaabnn.
    /// assert_eq!(sequence.select_sorted(3), Some((b'b', 0)));
    /// # Ok::<(), Box<dyn std::error::Error>>(())
    /// ```
    pub fn select_sorted(&self, place: usize) -> Option<(u8, usize)> {
        with_best_instructions(
            #[inline(always)]
            || {
                let (code, found) = self.find_sorted(place)?;
                Some((self.alphabet.symbol(code), self.codes.index_of(code, found)))
            },
        )
    }

    /// Repeats [`select_sorted`](Self::select_sorted) `steps` times, from `place`. After each step,
    /// `next` turns the index that was found into the next place. It returns the last place, or
    /// `None` if a step starts outside the sequence. Each step takes O(log n) time.
    ///
    /// If `next` changes an index only a little, as in a BWT, this is faster than single steps. The
    /// tree alone tells roughly where a step will end, so the next step's leaf can be fetched from
    /// memory together with this step's.
    ///
    /// ```
    /// let sequence = suffixlab_dynseq::Sequence::from_bytes(b"cab")?;
    /// assert_eq!(sequence.walk_sorted(0, 2, |index| index), Some(2));
    /// # Ok::<(), suffixlab_dynseq::SequenceError>(())
    /// ```
    pub fn walk_sorted(
        &self,
        place: usize,
        steps: usize,
        mut next: impl FnMut(usize) -> usize,
    ) -> Option<usize> {
        if steps == 0 {
            return Some(place);
        }
        with_best_instructions(
            #[inline(always)]
            || {
                let (mut code, mut found) = self.find_sorted(place)?;
                for _ in 1..steps {
                    let guess = found.start + found.likely_offset();
                    let (likely_code, likely) = self.find_sorted(guess)?;
                    let place = next(self.codes.index_of(code, found));
                    // One code's occurrences in one leaf have consecutive places.
                    let rank = place.wrapping_sub(guess - likely.rank);
                    (code, found) = if rank < likely.count {
                        (likely_code, Occurrence { rank, ..likely })
                    } else {
                        self.find_sorted(place)?
                    };
                }
                Some(next(self.codes.index_of(code, found)))
            },
        )
    }

    #[inline(always)]
    fn find_sorted(&self, place: usize) -> Option<(u8, Occurrence)> {
        if place >= self.len() {
            return None;
        }
        let symbol = self.alphabet.sorted(place);
        let code = self.alphabet.code(symbol)?;
        Some((code, self.codes.find_occurrence(code, place - self.count_below(symbol))?))
    }

    /// Inserts `symbol` before `index`, which may be the length, and returns its rank there. It
    /// takes O(log n) amortised time.
    ///
    /// ```
    /// use suffixlab_dynseq::Sequence;
    ///
    /// let mut sequence = Sequence::from_bytes(b"banna")?;
    /// assert_eq!(sequence.insert(3, b'a')?, 1);
    /// assert_eq!(sequence.to_vec(), b"banana");
    /// # Ok::<(), Box<dyn std::error::Error>>(())
    /// ```
    pub fn insert(&mut self, index: usize, symbol: u8) -> Result<usize, SequenceError> {
        self.insert_observed(index, symbol, &mut ())
    }

    /// Removes the element at `index`, and returns its symbol with the rank that it had. It takes
    /// O(log n) amortised time.
    ///
    /// ```
    /// use suffixlab_dynseq::{Ranked, Sequence};
    ///
    /// let mut sequence = Sequence::from_bytes(b"banana")?;
    /// assert_eq!(sequence.remove(4)?, Ranked { symbol: b'n', rank: 1 });
    /// assert_eq!(sequence.to_vec(), b"banaa");
    /// # Ok::<(), Box<dyn std::error::Error>>(())
    /// ```
    pub fn remove(&mut self, index: usize) -> Result<Ranked, SequenceError> {
        self.remove_observed(index, &mut ())
    }

    /// Takes out the element at `from`, and puts it back so that its index is `to`. It takes O(log
    /// n) time.
    ///
    /// ```
    /// use suffixlab_dynseq::{Moved, Sequence};
    ///
    /// let mut sequence = Sequence::from_bytes(b"banana")?;
    /// assert_eq!(sequence.relocate(1, 5)?, Moved { symbol: b'a', old_rank: 0, new_rank: 2 });
    /// assert_eq!(sequence.to_vec(), b"bnanaa");
    /// # Ok::<(), Box<dyn std::error::Error>>(())
    /// ```
    pub fn relocate(&mut self, from: usize, to: usize) -> Result<Moved, SequenceError> {
        self.relocate_observed(from, to, &mut ())
    }

    #[inline]
    pub(crate) fn insert_observed(
        &mut self,
        index: usize,
        symbol: u8,
        observer: &mut impl LeafObserver,
    ) -> Result<usize, SequenceError> {
        check_insertion(index, self.len())?;
        let rank = with_best_instructions(
            #[inline(always)]
            || self.codes.insert(index, self.alphabet.add(symbol), observer),
        );
        self.count_change();
        Ok(rank)
    }

    #[inline]
    pub(crate) fn remove_observed(
        &mut self,
        index: usize,
        observer: &mut impl LeafObserver,
    ) -> Result<Ranked, SequenceError> {
        check_index(index, self.len())?;
        let removed = with_best_instructions(
            #[inline(always)]
            || {
                let (code, rank) = self.codes.remove(index, observer);
                let symbol = self.alphabet.symbol(code);
                self.alphabet.subtract(symbol);
                Ranked { symbol, rank }
            },
        );
        self.count_change();
        Ok(removed)
    }

    #[inline]
    pub(crate) fn relocate_observed(
        &mut self,
        from: usize,
        to: usize,
        observer: &mut impl LeafObserver,
    ) -> Result<Moved, SequenceError> {
        check_index(from.max(to), self.len())?;
        let mut moved = Moved { symbol: 0, old_rank: 0, new_rank: 0 };
        with_best_instructions(
            #[inline(always)]
            || {
                self.codes.relocate_chain([from, to], observer, |code, [old_rank, new_rank]| {
                    moved = Moved { symbol: self.alphabet.symbol(code), old_rank, new_rank };
                    None
                })
            },
        );
        Ok(moved)
    }

    #[inline]
    pub(crate) fn relocate_chain_observed(
        &mut self,
        from: usize,
        to: usize,
        observer: &mut impl LeafObserver,
        mut next: impl FnMut(usize, usize) -> Option<(usize, usize)>,
    ) -> Result<(), SequenceError> {
        let (len, mut outcome) = (self.len(), Ok(()));
        check_index(from.max(to), len)?;
        with_best_instructions(
            #[inline(always)]
            || {
                self.codes.relocate_chain(
                    [from, to],
                    observer,
                    #[inline(always)]
                    |code, [old_rank, new_rank]| {
                        let below = self.alphabet.count_below(self.alphabet.symbol(code));
                        let (from, to) = next(below + old_rank, below + new_rank)?;
                        outcome = check_index(from.max(to), len);
                        outcome.is_ok().then_some([from, to])
                    },
                )
            },
        );
        outcome
    }

    #[inline]
    fn count_change(&mut self) {
        self.changes_since_review += 1;
        // Reviewing the codes sorts the alphabet. Adding a leaf's length keeps a short sequence
        // from doing that every few changes.
        if 4 * self.changes_since_review > self.len() + self.codes.tree.shape.leaf {
            self.review();
        }
    }

    #[cold]
    fn review(&mut self) {
        self.changes_since_review = 0;
        if let Some(new) = self.alphabet.review() {
            self.codes.recode(&new);
        }
    }

    /// All the elements, in O(n) time.
    pub fn to_vec(&self) -> Vec<u8> {
        let mut bytes = self.codes.to_vec();
        bytes.iter_mut().for_each(|byte| *byte = self.alphabet.symbol(*byte));
        bytes
    }

    /// The bytes of heap memory that the sequence holds.
    pub fn heap_bytes(&self) -> usize {
        self.codes.heap_bytes() + size_of::<Alphabet>()
    }

    /// Checks the structure against its elements, in O(n) time, and names the first fault.
    pub fn check_invariants(&self) -> Result<(), String> {
        self.codes.check_invariants()?;
        let mut below = 0;
        for (symbol, count) in (0..=u8::MAX).zip(histogram(&self.to_vec())) {
            let counts = (self.count_below(symbol), self.count(symbol));
            require(counts == (below, count as usize), "a symbol's count is wrong")?;
            let coded = self.alphabet.code(symbol).map(|code| self.alphabet.symbol(code));
            require(coded == (count > 0).then_some(symbol), "a symbol's code is wrong")?;
            below += count as usize;
        }
        Ok(())
    }
}

/// Builds a sequence from the bytes of `pieces`, of which `counts` must be the histogram. Bytes
/// beyond the total of `counts` are ignored.
pub fn sequence_from_pieces(
    counts: &[u32; 256],
    pieces: impl Iterator<Item: AsRef<[u8]>>,
) -> Result<Sequence, SequenceError> {
    check_len(counts.iter().map(|&count| count as usize).sum())?;
    Ok(Sequence::build_from_pieces(Shape::DEFAULT, counts, pieces))
}
