//! Reading the last column of a packed index in the order of its rows.

use suffixlab_dynseq::internal::spread_bits;

use super::Packed;
use crate::bitmap::ones;
use crate::layout::plain::Plain;
use crate::update::fold::Foldable;

impl Packed {
    /// For each 64 rows, their symbols and a mask of the terminators among them. A terminator is
    /// written as 0.
    pub fn symbols_by_word(&self) -> impl Iterator<Item = ([u8; 64], u64)> {
        let (common, mut rare_bytes) = (self.alphabet.common, self.rare_parts().flatten());
        (0..self.words()).map(move |number| {
            let (word, mut ends_text) = (self.word(number), 0);
            let mut bytes = spread_bits(&word.0[..2]).map(|code| common[usize::from(code % 4)]);
            for (bit, byte) in ones(word.rare()).zip(&mut rare_bytes) {
                bytes[bit] = if byte == common[0] { 0 } else { byte };
                ends_text |= u64::from(byte == common[0]) << bit;
            }
            (bytes, ends_text)
        })
    }

    pub fn to_plain(&self) -> Plain {
        let (mut symbols, mut terminators) = (Vec::with_capacity(64 * self.words()), Vec::new());
        for (bytes, ends_text) in self.symbols_by_word() {
            terminators.extend(ones(ends_text).map(|bit| (symbols.len() + bit) as u32));
            symbols.extend(bytes);
        }
        symbols.truncate(self.bounds.rows());
        let (bounds, spacing) = (self.bounds.clone(), self.spacing);
        Plain { symbols, terminators, samples: self.samples(), bounds, spacing }
    }
}
