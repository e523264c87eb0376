//! The text of a two-bit index, which its owner keeps packed.

use std::ops::Range;

/// The four letters of each byte of a word.
const LETTERS_OF_BYTE: [[u8; 4]; 256] = {
    let (mut table, mut number) = ([[0; 4]; 256], 0);
    while number < 256 {
        let byte = number as u8;
        table[number] = [byte >> 6, byte >> 4 & 3, byte >> 2 & 3, byte & 3];
        number += 1;
    }
    table
};

/// A text of the letters 0 to 3.
pub trait TwoBitText: Sync {
    /// The number of letters.
    fn letters(&self) -> usize;

    /// The 32 letters from `start` on, the first in the top bits. `start` is within the text, and the
    /// bits past its end may have any value.
    fn word(&self, start: usize) -> u64;
}

/// Appends the letters of `text` at these `positions` to `out`, one in each byte.
pub(crate) fn unpack(text: &impl TwoBitText, positions: Range<usize>, out: &mut Vec<u8>) {
    out.reserve(positions.len());
    for start in positions.clone().step_by(32) {
        let letters = text.word(start).to_be_bytes().map(|byte| LETTERS_OF_BYTE[usize::from(byte)]);
        match positions.end - start {
            32.. => out.extend_from_slice(letters.as_flattened()),
            left => out.extend_from_slice(&letters.as_flattened()[..left]),
        }
    }
}
