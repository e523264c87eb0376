//! An index as plain arrays, and building one from scratch. Every layout is made from these.

use std::num::NonZeroU32;

use libsais::SuffixArrayConstruction;
use prefetch_index::prefetch_index;

use crate::IndexError;
use crate::bitmap::Bitmap;
use crate::bounds::Bounds;
use crate::spacing::{Sample, Spacing};

/// How many rows ahead the build asks for a row's letter.
const LOOK_AHEAD: usize = 32;

/// The last column of the sorted suffixes of some texts, and their samples.
#[derive(Clone, Debug)]
pub struct Plain {
    /// The symbol before each row's suffix. A terminator is written as 0.
    pub(crate) symbols: Vec<u8>,
    /// The rows whose symbol is a terminator, which are those of whole texts, in rising order.
    pub(crate) terminators: Vec<u32>,
    /// In any order.
    pub(crate) samples: Vec<Sample>,
    pub(crate) bounds: Bounds,
    pub(crate) spacing: Spacing,
}

impl Plain {
    /// Indexes `texts` with libsais. With their terminators, they are fewer than 2³¹ symbols.
    pub(crate) fn sort(texts: &[impl AsRef<[u8]>], rate: NonZeroU32) -> Result<Self, IndexError> {
        let texts = Vec::from_iter(texts.iter().map(AsRef::as_ref));
        let bounds = Bounds::of(texts.iter().map(|text| text.len()));
        let mut sa = vec![0u32; bounds.rows()];
        let buffer = bytemuck::cast_slice_mut::<u32, i32>(&mut sa);
        if let [text] = texts[..] {
            buffer[0] = text.len() as i32;
            let sorting = SuffixArrayConstruction::for_text(text);
            sorting.in_borrowed_buffer(&mut buffer[1..]).single_threaded().run().map_err(failed)?;
            Ok(Self::from_sorted(text, Some, &sa, bounds, rate))
        } else if texts.iter().all(|text| !text.is_empty() && !text.contains(&0)) {
            // libsais can take each zero as a terminator of its own, if no two are neighbours.
            let mut joined = Vec::with_capacity(bounds.rows());
            for text in texts {
                joined.extend_from_slice(text);
                joined.push(0);
            }
            let sorting = SuffixArrayConstruction::for_text(&joined).in_borrowed_buffer(buffer);
            sorting.single_threaded().generalized_suffix_array().run().map_err(failed)?;
            Ok(Self::from_sorted(&joined, |byte| (byte > 0).then_some(byte), &sa, bounds, rate))
        } else {
            let (mut joined, first_letter) = (Vec::with_capacity(sa.len()), texts.len() as i32);
            for (text, terminator) in texts.into_iter().zip(0..) {
                joined.extend(text.iter().map(|&letter| first_letter + i32::from(letter)));
                joined.push(terminator);
            }
            sort_numbers(&mut joined, &mut sa)?;
            let letter = |symbol: i32| u8::try_from(symbol - first_letter).ok();
            Ok(Self::from_sorted(&joined, letter, &sa, bounds, rate))
        }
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
            positions.for_each(|position| sampled.insert(bounds.start(text) + position));
        }
        let (mut terminators, mut samples) = (Vec::new(), Vec::with_capacity(sampled.len()));
        let symbol = |(row, &point): (usize, &u32)| {
            let later = sa.get(row + LOOK_AHEAD).map_or(0, |&later| later as usize);
            prefetch_index(joined, later);
            sampled.prefetch(later);
            if sampled.contains(point as usize) {
                samples.push(Sample { point, row: row as u32 });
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
    pub(crate) fn letter_counts(&self) -> [u32; 256] {
        let mut counts = suffixlab_dynseq::internal::histogram(&self.symbols);
        counts[0] -= self.terminators.len() as u32;
        counts
    }
}

/// Sorts the suffixes of a string of numbers, none negative, into `sa`, which is as long.
pub(crate) fn sort_numbers(numbers: &mut [i32], sa: &mut [u32]) -> Result<(), IndexError> {
    let sorting = SuffixArrayConstruction::for_text_mut(numbers);
    let sorting = sorting.in_borrowed_buffer::<i32>(bytemuck::cast_slice_mut(sa));
    sorting.single_threaded().run().map(drop).map_err(failed)
}

fn failed(error: impl ToString) -> IndexError {
    IndexError::Sort(error.to_string())
}

/// The first row of the suffixes that start with each letter, and then the number of rows.
pub(crate) fn first_rows(letter_counts: &[u32; 256], texts: usize) -> [u32; 257] {
    let mut rows = [texts as u32; 257];
    for (letter, count) in letter_counts.iter().enumerate() {
        rows[letter + 1] = rows[letter] + count;
    }
    rows
}
