//! Building a two-bit index.
//!
//! A *block* is as much of the text as can be sorted in the memory that is left. libsais sorts the
//! last block, and each earlier one is merged in before it, which leaves the old suffixes unchanged.

use suffixlab_dynseq::internal::gather_bits;

use super::{FIXED_BYTES, FOLDED_ROW_BYTES, MOST_SUFFIXES, SORTED_ROW_BYTES};
use crate::layout::sort::transform;
use crate::layout::two_bit::unpack;
use crate::sizes::TWO_BIT_RATE;
use crate::update::build::{IN_PARTS_BYTES, MOST_SORTED, merged, parts, smallest_block};
use crate::update::plan::Insertion;
use crate::{Error, Point, Sample, Settings, TwoBit, TwoBitText, Walkable};

/// The bytes that libsais takes for each letter, with the letter itself and a little to spare.
const TRANSFORMED_ROW_BYTES: f64 = 5.1;

impl TwoBit {
    /// The least memory within which an index of `len` letters can be built, beside its text.
    pub fn least_memory(len: usize) -> usize {
        FIXED_BYTES + 2 * Self::bytes_for(len) + SORTED_ROW_BYTES * smallest_block(len)
    }

    /// Indexes `text` with the memory and the threads of `settings`. `progress` is told how many more
    /// letters have been indexed.
    pub fn build(
        text: &impl TwoBitText,
        settings: Settings,
        progress: &dyn Fn(usize),
    ) -> Result<Self, Error> {
        let len = text.letters();
        let settings = settings.for_work_of(Self::least_memory(len));
        let free = settings.memory.unwrap_or(usize::MAX).saturating_sub(FIXED_BYTES);
        let is_in_parts = settings.threads.get() > 1;
        let row_bytes = if is_in_parts { IN_PARTS_BYTES } else { TRANSFORMED_ROW_BYTES };
        let block = ((free as f64 / row_bytes) as usize).clamp(smallest_block(0), MOST_SORTED);
        let (mut left, mut letters) = (len.saturating_sub(block), Vec::new());
        unpack(text, left..len, &mut letters);
        let mut index = match (is_in_parts, letters) {
            (false, letters) => Self::sort(letters)?,
            (true, letters) => {
                let settings = Settings { sample_rate: Self::SAMPLE_RATE, ..settings };
                parts::sort(&[&letters], settings, |last| Self::sort(last.concat()))?
            }
        };
        progress(len - left);
        while left > 0 {
            let block = merged_block(index.bounds().rows(), index.heap_bytes(), free);
            let start = left.saturating_sub(block);
            let mut head = Vec::new();
            unpack(text, start..left, &mut head);
            index = merged(&index, Insertion { place: 0, texts: &[], head: &head }, settings)?;
            progress(left - start);
            left = start;
        }
        Ok(index)
    }

    /// Indexes `letters` with libsais.
    fn sort(mut letters: Vec<u8>) -> Result<Self, Error> {
        let rows = transform(&mut letters, TWO_BIT_RATE)?;
        let (words, rest) = letters.as_chunks();
        let mut last = [0; 64];
        last[..rest.len()].copy_from_slice(rest);
        let column = words.iter().chain([&last]).map(|word| [0, 1].map(|it| gather_bits(word, it)));
        let mut index = Self::of_column(letters.len(), rows[0] as usize, column);
        let sample = |(position, row)| Sample::new(Point::new(position), row as usize);
        index.set_samples((0..).step_by(TWO_BIT_RATE).zip(rows).map(sample).collect());
        Ok(index)
    }
}

/// The letters of the next block for an index of that many `rows` and `bytes`, within `free` bytes.
pub(super) fn merged_block(rows: usize, bytes: usize, free: usize) -> usize {
    let fitting = |copies: usize, row_bytes| free.saturating_sub(copies * bytes) / row_bytes;
    // Against a much smaller index, most suffixes of a block would tie, which is slow.
    let block = fitting(1, SORTED_ROW_BYTES).min(fitting(2, FOLDED_ROW_BYTES)).min(rows / 4);
    // The old text is one more suffix of the merge.
    block.max(smallest_block(rows)).min(MOST_SUFFIXES - 1)
}
