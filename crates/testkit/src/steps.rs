//! Arbitrary recoding steps, which fit whatever the text has become.

use proptest::collection::vec;
use proptest::prelude::*;

use crate::naive;

/// A word of the text, and which of its occurrences to take.
#[derive(Clone, Debug)]
pub struct Pick {
    place: usize,
    length: usize,
    kept: u64,
}

impl Pick {
    /// The word's length and some of its occurrences without overlap; `None` if the text has
    /// fewer than 2 symbols.
    pub fn step<T: Eq>(&self, text: &[T]) -> Option<(u32, Vec<u32>)> {
        let length = Some(self.length.min(text.len())).filter(|&length| length >= 2)?;
        let start = self.place % (text.len() - length + 1);
        let mut starts = naive::occurrences(text, &text[start..start + length]);
        starts.retain(|&other| other as usize == start || self.kept >> (other % 64) & 1 == 1);
        Some((length as u32, naive::without_overlaps(&starts, length as u32)))
    }
}

/// Up to `most` picks: of short and long words, and of one, some or all occurrences.
pub fn picks(most: usize) -> impl Strategy<Value = Vec<Pick>> {
    let length = prop_oneof![4 => Just(2), 2 => 3..6usize, 1 => 6..40usize];
    let kept = prop_oneof![3 => Just(u64::MAX), 3 => any::<u64>(), 1 => Just(0)];
    let pick = (0..1usize << 20, length, kept).prop_map(|(place, length, kept)| Pick {
        place,
        length,
        kept,
    });
    vec(pick, 1..=most)
}
