//! The paper's baseline.

use std::num::NonZeroUsize;

use prefetch_index::prefetch_index;
use suffixlab_esa::{Esa, Text};

use crate::bits::Bits;
use crate::block_sort::sort_block;
use crate::construction::{Construction, ConstructionError, Phase, through_bytes};
use crate::gaps::interleave_tail;
use crate::lcp::common_prefix;
use crate::merge::merge;
use crate::search::{Sorted, letters_before};

#[derive(Clone, Copy, Debug)]
enum Cut {
    Blocks(NonZeroUsize),
    Size(NonZeroUsize),
}

/// The block-wise construction of Ferragina, Gagie and Manzini ("Lightweight data indexing and
/// compression in external memory", 2012), extended to the suffix array, and then Kasai's LCP.
///
/// This is our version of their `bwt-disk`, and works in memory. From right to left it sorts a
/// block, ranks all the later suffixes in it, and merges. It shares its rank structure, its searches
/// and its merge with [`Lyndon`](crate::Lyndon). With b blocks it takes O(b n) time.
#[derive(Clone, Copy, Debug)]
pub struct BlockWise {
    cut: Cut,
}

impl Default for BlockWise {
    fn default() -> Self {
        Self::new()
    }
}

impl BlockWise {
    /// The builder with 8 blocks.
    pub const fn new() -> Self {
        Self { cut: Cut::Blocks(NonZeroUsize::new(8).unwrap()) }
    }

    /// Cuts any text into this many blocks, or fewer if it is short.
    #[must_use]
    pub const fn with_blocks(self, blocks: NonZeroUsize) -> Self {
        Self { cut: Cut::Blocks(blocks) }
    }

    /// Cuts any text into blocks of this many symbols.
    #[must_use]
    pub const fn with_block_size(self, symbols: NonZeroUsize) -> Self {
        Self { cut: Cut::Size(symbols) }
    }

    /// Builds the ESA of `text`.
    pub fn construct(&self, text: &Text) -> Result<Construction, ConstructionError> {
        self.construct_observed(text, &mut |_| ())
    }

    /// [`construct`](Self::construct), which tells `starts` when it turns to each kind of work.
    pub fn construct_observed(
        &self,
        text: &Text,
        starts: &mut dyn FnMut(Phase),
    ) -> Result<Construction, ConstructionError> {
        let symbols = match self.cut {
            Cut::Blocks(blocks) => text.len().div_ceil(blocks.get()).max(1),
            Cut::Size(symbols) => symbols.get(),
        };
        through_bytes(text, |bytes, width| {
            let size = symbols.saturating_mul(width);
            let sa = suffix_array(bytes, size, starts)?;
            starts(Phase::Lcp);
            let (lcp, merges) = (kasai(bytes, &sa), bytes.len().saturating_sub(1) / size);
            Ok(Construction { esa: Esa::from_parts(sa, lcp), merges, factors: None })
        })
    }
}

fn suffix_array(
    text: &[u8],
    size: usize,
    starts: &mut dyn FnMut(Phase),
) -> Result<Vec<u32>, ConstructionError> {
    let n = text.len();
    let (mut sa, mut above_next) = (vec![0; n + 1], Bits::default());
    sa[0] = n as u32;
    for end in (1..=n).rev().step_by(size) {
        let block = end.saturating_sub(size)..end;
        starts(Phase::Sorting);
        let rows = &mut sa[1 + block.start..];
        sort_block(text, block.clone(), &above_next, &mut rows[..block.len()])?;

        starts(Phase::Merging);
        let own = &rows[..block.len()];
        let mut above_first = above_suffix(own, block.start, n);
        if end < n {
            let letters = letters_before(text, own);
            let sorted = Sorted::new(text, block.clone(), own, &letters);

            let visit = |position, is_above| above_first.set_if(position, is_above);
            let from_tail = interleave_tail(text, &sorted, &above_next, visit);
            merge(rows, block.len(), &from_tail);
        }
        above_next = above_first;
    }
    Ok(sa)
}

/// A bit for each position up to `n`, set if it comes after `position` in `sa`.
pub(crate) fn above_suffix(sa: &[u32], position: usize, n: usize) -> Bits {
    let mut bits = Bits::zeros(n + 1);
    let later = sa.iter().skip_while(|&&other| other as usize != position).skip(1);
    later.for_each(|&other| bits.set_if(other as usize, true));
    bits
}

/// Kasai, Lee, Arimura, Arikawa and Park's algorithm, with each of its random accesses asked for
/// ahead.
fn kasai(text: &[u8], sa: &[u32]) -> Vec<u32> {
    const AHEAD: usize = 16;
    let n = text.len();
    let (mut rows, mut lcp) = (vec![0; n + 1], vec![0; n + 1]);
    for (row, &position) in sa.iter().enumerate() {
        prefetch_index(&rows, sa[n.min(row + 2 * AHEAD)] as usize);
        rows[position as usize] = row as u32;
    }
    let mut shared = 0;
    for position in 0..n {
        let row = |ahead: usize| rows[(position + ahead).min(n - 1)] as usize;
        prefetch_index(sa, row(2 * AHEAD) - 1);
        prefetch_index(text, sa[row(AHEAD) - 1] as usize + shared);
        prefetch_index(&lcp, row(AHEAD));
        shared +=
            common_prefix(&text[position + shared..], &text[sa[row(0) - 1] as usize + shared..]);
        lcp[row(0)] = shared as u32;
        shared = shared.saturating_sub(1);
    }
    lcp
}
