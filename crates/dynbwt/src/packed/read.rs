//! Reading the last column and the samples in the order of the rows, a few at a time.

use suffixlab_dynseq::internal::spread_bits;

use super::Packed;
use crate::bitmap::ones;
use crate::spacing::Sample;

impl Packed {
    /// The symbols of each word's 64 rows, with 0 for a terminator. Those past the last row mean
    /// nothing. The row of each terminator goes to `found_terminator`.
    pub fn symbols_by_word(
        &self,
        mut found_terminator: impl FnMut(usize),
    ) -> impl Iterator<Item = [u8; 64]> {
        let (common, mut rare_bytes) = (self.alphabet.common, self.rare_parts().flatten());
        (0..self.words()).map(move |number| {
            let word = self.word(number);
            let mut bytes = spread_bits(&word.0[..2]).map(|code| common[usize::from(code % 4)]);
            for (bit, byte) in ones(word.rare()).zip(&mut rare_bytes) {
                bytes[bit] = byte;
                if byte == common[0] {
                    bytes[bit] = 0;
                    found_terminator(64 * number + bit);
                }
            }
            bytes
        })
    }

    /// The samples, by rising row.
    pub fn samples_by_row(&self) -> impl Iterator<Item = Sample> {
        let rows = |number| ones(self.word(number).sampled()).map(move |bit| 64 * number + bit);
        let rows = (0..self.words()).flat_map(rows);
        rows.zip(self.points()).map(|(row, &point)| Sample::new(point as usize, row))
    }
}
