//! An index as plain arrays, and building one from scratch. Every layout is made from these.

use std::num::NonZeroU32;

use prefetch_index::prefetch_index;

use crate::Error;
use crate::bitmap::Bitmap;
use crate::bounds::Bounds;
use crate::layout::sort::{Joined, sort_joined};
use crate::{Point, Sample, Spacing};

/// The build prefetches a row's letter this many rows ahead.
const LOOK_AHEAD: usize = 32;

/// The last column of the sorted suffixes of some texts, and their samples. It has fewer than 2³² rows.
#[derive(Clone, Debug)]
pub struct Plain {
    /// The symbol before each row's suffix. A terminator is written as 0.
    pub(crate) symbols: Vec<u8>,
    /// The rows whose symbol is a terminator, which are those of whole texts, in rising order.
    pub(crate) terminators: Vec<u32>,
    /// The samples, in any order.
    pub(crate) samples: Vec<Sample<u32>>,
    pub(crate) bounds: Bounds,
    pub(crate) spacing: Spacing,
}

impl Plain {
    /// Indexes `texts` with libsais. With their terminators, they are fewer than 2³¹ symbols.
    pub(crate) fn sort(texts: &[impl AsRef<[u8]>], rate: NonZeroU32) -> Result<Self, Error> {
        let texts = Vec::from_iter(texts.iter().map(AsRef::as_ref));
        let bounds = Bounds::of(texts.iter().map(|text| text.len()));
        let (joined, sa) = sort_joined(&texts)?;
        Ok(match joined {
            Joined::One(text) => Self::from_sorted(text, Some, &sa, bounds, rate),
            Joined::Bytes(bytes) => {
                Self::from_sorted(&bytes, |byte| (byte > 0).then_some(byte), &sa, bounds, rate)
            }
            Joined::Numbers(numbers) => {
                let letter = |number: i32| u8::try_from(number - texts.len() as i32).ok();
                Self::from_sorted(&numbers, letter, &sa, bounds, rate)
            }
        })
    }

    /// Reads the last column and the samples off the suffix array of the `joined` texts. `letter`
    /// gives `None` for a terminator.
    pub fn from_sorted<T: Copy>(
        joined: &[T],
        letter: impl Fn(T) -> Option<u8>,
        sa: &[u32],
        bounds: Bounds,
        rate: NonZeroU32,
    ) -> Self {
        let (spacing, mut sampled) = (Spacing::new(rate), Bitmap::new(sa.len()));
        for text in 0..bounds.texts() {
            let positions = spacing.positions(bounds.len(text));
            positions.for_each(|position| sampled.insert(bounds.start(text).get() + position));
        }
        let (mut terminators, mut samples) = (Vec::new(), Vec::with_capacity(sampled.len()));
        let symbol = |(row, &point): (usize, &u32)| {
            let later = sa.get(row + LOOK_AHEAD).map_or(0, |&later| later as usize);
            prefetch_index(joined, later);
            sampled.prefetch(later);
            if sampled.contains(point as usize) {
                samples.push(Sample::new(Point::new(point as usize), row));
            }
            let before = joined.get((point as usize).wrapping_sub(1)).copied();
            before.and_then(&letter).unwrap_or_else(|| {
                terminators.push(row as u32);
                0
            })
        };
        let symbols = sa.iter().enumerate().map(symbol).collect();
        Self { symbols, terminators, samples, bounds, spacing }
    }

    /// The symbol of each row, with `None` for a terminator.
    pub fn last_column(&self) -> Vec<Option<u8>> {
        let mut column = Vec::from_iter(self.symbols.iter().copied().map(Some));
        self.terminators.iter().for_each(|&row| column[row as usize] = None);
        column
    }

    /// How often each letter occurs.
    pub(crate) fn letter_counts(&self) -> [usize; 256] {
        let mut counts = suffixlab_dynseq::internal::histogram(&self.symbols).map(|it| it as usize);
        counts[0] -= self.terminators.len();
        counts
    }
}

/// The first row of the suffixes that start with each letter, and then the number of rows.
pub(crate) fn first_rows(letter_counts: &[usize; 256], texts: usize) -> [usize; 257] {
    let mut rows = [texts; 257];
    for (letter, count) in letter_counts.iter().enumerate() {
        rows[letter + 1] = rows[letter] + count;
    }
    rows
}

/// Given the count of each letter, the total count of all but the four commonest.
pub(crate) fn rare_letters(mut counts: [usize; 256]) -> usize {
    counts.select_nth_unstable(256 - 4).0.iter().sum()
}
