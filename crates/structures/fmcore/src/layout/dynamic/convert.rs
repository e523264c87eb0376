//! Converting plain arrays, or a packed index, to the dynamic layout.

use suffixlab_dynseq::internal::{link_in_order, sequence_from_pieces};
use suffixlab_dynseq::{Link, Sequence};

use super::zeros::Zeros;
use super::{CHECKED, Dynamic, TERMINATOR_BYTE};
use crate::bitmap::ones;
use crate::bounds::Bounds;
use crate::layout::packed::Packed;
use crate::layout::plain::Plain;
use crate::layout::{Searchable, Walkable};
use crate::{Sample, Spacing};

impl Dynamic {
    /// Converts `plain`, which must have no more rows than a sequence holds.
    pub fn new(plain: Plain) -> Self {
        let Plain { symbols, terminators, mut samples, bounds, spacing } = plain;
        let column = Sequence::from_bytes(&symbols).expect(CHECKED);
        drop(symbols);
        samples.sort_unstable_by_key(|sample| sample.row);
        Self::assemble(column, &terminators, samples.into_iter(), bounds, spacing)
    }

    /// Converts `packed`, which must be trusted. It needs little memory beside the two layouts.
    pub(crate) fn from_packed(packed: &Packed) -> Self {
        let (bounds, mut terminators) = (packed.bounds().clone(), Vec::new());
        let mut counts: [u32; 256] = std::array::from_fn(|byte| packed.count(byte as u8) as u32);
        counts[usize::from(TERMINATOR_BYTE)] += bounds.texts() as u32;
        let pieces = packed.symbols_by_word().enumerate().map(|(word, (symbols, ends_text))| {
            terminators.extend(ones(ends_text).map(|bit| (64 * word + bit) as u32));
            symbols
        });
        let column = sequence_from_pieces(&counts, pieces).expect(CHECKED);
        Self::assemble(column, &terminators, packed.samples_by_row(), bounds, packed.spacing())
    }

    /// Puts the parts together. `terminators` and `samples` must both be in the order of their
    /// rows.
    fn assemble(
        column: Sequence,
        terminators: &[u32],
        samples: impl Iterator<Item = Sample<u32>>,
        bounds: Bounds,
        spacing: Spacing,
    ) -> Self {
        let rank = |&row: &u32| column.rank(TERMINATOR_BYTE, row as usize).expect(CHECKED);
        let zeros = Zeros::new(
            column.count(TERMINATOR_BYTE),
            &Vec::from_iter(terminators.iter().map(rank)),
        );
        let link = |it: Sample<u32>| Link { index: it.row as usize, point: it.point.get() };
        let symbols = link_in_order(column, bounds.rows(), samples.map(link)).expect(CHECKED);
        Self { symbols, zeros, bounds, spacing, lookup: Default::default() }
    }
}
