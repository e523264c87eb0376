//! The sorted new suffixes, in the two forms that the fold accepts. A suffix's *rank* is the number
//! of old suffixes that are smaller.

use std::marker::PhantomData;

use prefetch_index::prefetch_index;

use crate::Width;

/// A rank is prefetched this many suffixes ahead.
const LOOK_AHEAD: usize = 48;

/// A new suffix: its rank in the high bits, and its number in those that the width `W` spares.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, PartialOrd, Ord)]
pub(crate) struct Entry<W>(u64, PhantomData<W>);

impl<W: Width> Entry<W> {
    /// Allocates `len` entries without writing to them. The system provides the zeroed pages on
    /// first use, so each thread takes the page faults of its own part.
    pub fn zeroed(len: usize) -> Vec<Self> {
        vec![0; len].into_iter().map(|bits| Self(bits, PhantomData)).collect()
    }

    #[inline(always)]
    pub fn new(rank: usize, suffix: usize) -> Self {
        Self((rank as u64) << W::SPARE_BITS | suffix as u64, PhantomData)
    }

    #[inline(always)]
    pub fn rank(self) -> usize {
        (self.0 >> W::SPARE_BITS) as usize
    }

    #[inline(always)]
    pub fn suffix(self) -> usize {
        (self.0 % (1 << W::SPARE_BITS)) as usize
    }
}

/// All the new suffixes, from the smallest to the largest.
pub(crate) enum Sorted<W> {
    /// Each suffix is stored with its rank.
    Entries(Vec<Entry<W>>),
    /// `suffixes` has the suffixes' numbers in sorted order, and `ranks` is indexed by those
    /// numbers. The fold looks up the ranks for one slab of rows at a time, which spares a large
    /// array.
    Numbers { suffixes: Vec<u32>, ranks: Vec<W> },
}

/// Some consecutive suffixes of a [`Sorted`].
pub(crate) enum SortedSlice<'a, W> {
    Entries(&'a mut [Entry<W>]),
    Numbers { suffixes: &'a [u32], ranks: &'a [W] },
}

impl<W> Sorted<W> {
    pub fn all(&mut self) -> SortedSlice<'_, W> {
        match self {
            Self::Entries(entries) => SortedSlice::Entries(entries),
            Self::Numbers { suffixes, ranks } => SortedSlice::Numbers { suffixes, ranks },
        }
    }
}

impl<'a, W: Width> SortedSlice<'a, W> {
    /// Takes out the suffixes whose ranks are below `rank`.
    pub fn split_off_below(&mut self, rank: usize) -> Self {
        match self {
            Self::Entries(entries) => {
                let count = entries.partition_point(|entry| entry.rank() < rank);
                Self::Entries(entries.split_off_mut(..count).expect("they were counted"))
            }
            Self::Numbers { suffixes, ranks } => {
                let count = suffixes.partition_point(|&it| ranks[it as usize].get() < rank);
                Self::Numbers {
                    suffixes: suffixes.split_off(..count).expect("they were counted"),
                    ranks,
                }
            }
        }
    }

    /// The suffixes with their ranks. If those have to be looked up, they are put in `gathered`.
    pub fn entries(self, gathered: &'a mut Vec<Entry<W>>) -> &'a mut [Entry<W>] {
        match self {
            Self::Entries(entries) => entries,
            Self::Numbers { suffixes, ranks } => {
                gathered.extend(suffixes.iter().enumerate().map(|(place, &suffix)| {
                    let later = suffixes.get(place + LOOK_AHEAD).map_or(0, |&later| later as usize);
                    prefetch_index(ranks, later);
                    Entry::new(ranks[suffix as usize].get(), suffix as usize)
                }));
                gathered
            }
        }
    }
}
