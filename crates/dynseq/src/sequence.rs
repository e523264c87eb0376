//! The dynamic sequence of bytes.

use std::ops::Range;

use crate::alphabet::Alphabet;
use crate::codes::{Codes, Follower, histogram};
use crate::cpu::with_best_instructions;
use crate::error::{SequenceError, check_index, check_insertion, check_len, require};
use crate::tree::{Occurrence, Shape, Spot};

/// A symbol, and how many of its kind come before it.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Ranked {
    /// The symbol.
    pub symbol: u8,
    /// Its occurrences at lower indexes.
    pub rank: usize,
}

/// A symbol that changed its place.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Moved {
    /// The symbol.
    pub symbol: u8,
    /// Its rank before the move.
    pub old_rank: usize,
    /// Its rank after it.
    pub new_rank: usize,
}

/// A sequence of bytes with access, rank, select, insert and remove, each in O(log n) time.
///
/// Any byte can be inserted, and space follows the bytes that are there. A change takes O(n) time,
/// at most once in n / 4 changes, if it finds that the symbols' frequencies have shifted so far
/// that other codes would save space.
#[derive(Clone, Debug)]
pub struct Sequence {
    pub(crate) codes: Codes,
    alphabet: Box<Alphabet>,
    /// The changes since the codes were last compared with the frequencies.
    unreviewed: usize,
}

impl Default for Sequence {
    fn default() -> Self {
        Self::load(Shape::DEFAULT, &[])
    }
}

impl Sequence {
    /// An empty sequence.
    pub fn new() -> Self {
        Self::default()
    }

    /// Loads `bytes`, in O(n) time.
    pub fn from_bytes(bytes: &[u8]) -> Result<Self, SequenceError> {
        check_len(bytes.len())?;
        Ok(Self::load(Shape::DEFAULT, bytes))
    }

    pub(crate) fn load(shape: Shape, bytes: &[u8]) -> Self {
        Self::load_pieces(shape, &histogram(bytes), [bytes].into_iter())
    }

    fn load_pieces(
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
        Self { codes, alphabet, unreviewed: 0 }
    }

    /// The number of elements.
    #[inline]
    pub fn len(&self) -> usize {
        self.codes.tree.len()
    }

    /// Whether there are none.
    pub fn is_empty(&self) -> bool {
        self.len() == 0
    }

    /// The occurrences of `symbol`, in O(1) time.
    #[inline]
    pub fn count(&self, symbol: u8) -> usize {
        self.alphabet.count(symbol)
    }

    /// The elements that are smaller than `symbol`, in O(1) time.
    #[inline]
    pub fn count_below(&self, symbol: u8) -> usize {
        self.alphabet.count_below(symbol)
    }

    /// The element at `index`.
    pub fn get(&self, index: usize) -> Option<u8> {
        (index < self.len()).then(|| {
            with_best_instructions(
                #[inline(always)]
                || self.alphabet.symbol(self.codes.get(self.codes.tree.find(index))),
            )
        })
    }

    /// The element at `index` and its rank, in one descent.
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

    /// The occurrences of `symbol` before `index`, which may be the length.
    pub fn rank(&self, symbol: u8, index: usize) -> Option<usize> {
        let rank = |code| {
            with_best_instructions(
                #[inline(always)]
                || self.codes.rank(code, self.codes.tree.find(index)),
            )
        };
        (index <= self.len()).then(|| self.alphabet.code(symbol).map_or(0, rank))
    }

    /// The [`rank`](Self::rank) at both ends of `range`; in one descent if they share a leaf.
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

    /// Asks for the memory that a rank at `index` will read, and does not wait for it. Searches that
    /// take turns are faster for it.
    pub fn prefetch(&self, index: usize) {
        with_best_instructions(
            #[inline(always)]
            || self.codes.prefetch_rank(self.codes.tree.find(index.min(self.len()))),
        )
    }

    /// The index of the occurrence of `symbol` that has `rank` others before it.
    pub fn select(&self, symbol: u8, rank: usize) -> Option<usize> {
        let code = self.alphabet.code(symbol)?;
        with_best_instructions(
            #[inline(always)]
            || self.codes.select(code, rank),
        )
    }

    /// The element that a stable sort would put at `place`, and its index. In a BWT this is ψ, the
    /// inverse of LF.
    pub fn select_sorted(&self, place: usize) -> Option<(u8, usize)> {
        with_best_instructions(
            #[inline(always)]
            || {
                let (code, found) = self.find_sorted(place)?;
                Some((self.alphabet.symbol(code), self.codes.index_of(code, found)))
            },
        )
    }

    /// Takes `steps` steps from `place`, and returns the place that they end at. A step finds the
    /// index that [`select_sorted`](Self::select_sorted) gives, and `next` turns that into a place.
    /// It is `None` if a step starts outside the sequence.
    ///
    /// If `next` changes an index only a little, as in a BWT, this is faster than single steps: the
    /// tree alone tells roughly where a step will end, so two leaves can be on their way at once.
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

    /// Inserts `symbol` before `index`, which may be the length. Returns its rank, from the same
    /// descent.
    pub fn insert(&mut self, index: usize, symbol: u8) -> Result<usize, SequenceError> {
        self.insert_followed(index, symbol, &mut ())
    }

    /// Removes the element at `index`. Returns it with its rank, from the same descent.
    pub fn remove(&mut self, index: usize) -> Result<Ranked, SequenceError> {
        self.remove_followed(index, &mut ())
    }

    /// Takes out the element at `from`, and puts it back so that its index is `to`.
    pub fn relocate(&mut self, from: usize, to: usize) -> Result<Moved, SequenceError> {
        self.relocate_followed(from, to, &mut ())
    }

    #[inline]
    pub(crate) fn insert_followed(
        &mut self,
        index: usize,
        symbol: u8,
        follower: &mut impl Follower,
    ) -> Result<usize, SequenceError> {
        check_insertion(index, self.len())?;
        let rank = with_best_instructions(
            #[inline(always)]
            || self.codes.insert(index, self.alphabet.add(symbol), follower),
        );
        self.count_change();
        Ok(rank)
    }

    #[inline]
    pub(crate) fn remove_followed(
        &mut self,
        index: usize,
        follower: &mut impl Follower,
    ) -> Result<Ranked, SequenceError> {
        check_index(index, self.len())?;
        let removed = with_best_instructions(
            #[inline(always)]
            || {
                let (code, rank) = self.codes.remove(index, follower);
                let symbol = self.alphabet.symbol(code);
                self.alphabet.subtract(symbol);
                Ranked { symbol, rank }
            },
        );
        self.count_change();
        Ok(removed)
    }

    #[inline]
    pub(crate) fn relocate_followed(
        &mut self,
        from: usize,
        to: usize,
        follower: &mut impl Follower,
    ) -> Result<Moved, SequenceError> {
        check_index(from.max(to), self.len())?;
        let mut moved = Moved { symbol: 0, old_rank: 0, new_rank: 0 };
        with_best_instructions(
            #[inline(always)]
            || {
                self.codes.relocate_chain([from, to], follower, |code, [old_rank, new_rank]| {
                    moved = Moved { symbol: self.alphabet.symbol(code), old_rank, new_rank };
                    None
                })
            },
        );
        Ok(moved)
    }

    #[inline]
    pub(crate) fn relocate_chain_followed(
        &mut self,
        from: usize,
        to: usize,
        follower: &mut impl Follower,
        mut next: impl FnMut(usize, usize) -> Option<(usize, usize)>,
    ) -> Result<(), SequenceError> {
        let (len, mut outcome) = (self.len(), Ok(()));
        check_index(from.max(to), len)?;
        with_best_instructions(
            #[inline(always)]
            || {
                self.codes.relocate_chain(
                    [from, to],
                    follower,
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
        self.unreviewed += 1;
        // A review sorts the alphabet, which a short sequence should not do at every change.
        if 4 * self.unreviewed > self.len() + self.codes.tree.shape.leaf {
            self.review();
        }
    }

    #[cold]
    fn review(&mut self) {
        self.unreviewed = 0;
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

    /// The bytes that it holds from the allocator.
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

/// Loads as many bytes from `pieces` as `counts` has in all. It must say how often each is among them.
pub fn sequence_from_pieces(
    counts: &[u32; 256],
    pieces: impl Iterator<Item: AsRef<[u8]>>,
) -> Result<Sequence, SequenceError> {
    check_len(counts.iter().map(|&count| count as usize).sum())?;
    Ok(Sequence::load_pieces(Shape::DEFAULT, counts, pieces))
}
