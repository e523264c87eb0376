//! Building in blocks of equal size, which is the method that Sunita and Garg compare theirs with.

use std::num::NonZeroUsize;

use prefetch_index::prefetch_index;
use suffixlab_esa::{Esa, Text};

use crate::bits::Bits;
use crate::block_sort::sort_block;
use crate::construction::{Construction, ConstructionError, Phase, build_as_bytes};
use crate::gaps::interleave_tail;
use crate::lcp::common_prefix;
use crate::merge::merge;
use crate::search::{SortedPart, bwt_of};

/// How the text is cut: into a given number of blocks, or into blocks of a given size.
#[derive(Clone, Copy, Debug)]
enum Cut {
    Blocks(NonZeroUsize),
    Size(NonZeroUsize),
}

/// The block-wise construction of Ferragina, Gagie and Manzini ("Lightweight data indexing and
/// compression in external memory", 2012), extended to the suffix array, and then Kasai's LCP.
///
/// This is our version of their `bwt-disk`, and works in memory. It takes the blocks from right to
/// left. It sorts a block's suffixes, finds where every later suffix falls among them, and merges
/// the two lists. It uses the same code for searching and merging as [`Lyndon`](crate::Lyndon).
///
/// With b blocks it takes O(b n) time, and 13 to 14 bytes a symbol with the text and both arrays.
///
/// ```
/// use std::num::NonZeroUsize;
/// use suffixlab_lyndon::{BlockWise, Text};
///
/// let builder = BlockWise::new().with_blocks(NonZeroUsize::new(2).unwrap());
/// let built = builder.construct(&Text::from_bytes(b"banana")?)?;
/// assert_eq!(built.esa.sa(), [6, 5, 3, 1, 0, 4, 2]);
/// assert_eq!(built.merges, 1);
/// # Ok::<(), Box<dyn std::error::Error>>(())
/// ```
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

    /// Builds the suffix and LCP arrays of `text`, in O(b n) time for b blocks.
    pub fn construct(&self, text: &Text) -> Result<Construction, ConstructionError> {
        self.construct_observed(text, &mut |_| ())
    }

    /// Works as [`construct`](Self::construct) does, and calls `starts` whenever a [`Phase`]
    /// begins.
    pub fn construct_observed(
        &self,
        text: &Text,
        starts: &mut dyn FnMut(Phase),
    ) -> Result<Construction, ConstructionError> {
        let symbols = match self.cut {
            Cut::Blocks(blocks) => text.len().div_ceil(blocks.get()).max(1),
            Cut::Size(symbols) => symbols.get(),
        };
        build_as_bytes(text, |bytes, width| {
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
        let mut above_first = larger_suffixes(own, block.start, n);
        if end < n {
            let bwt = bwt_of(text, own);
            let sorted = SortedPart::new(text, block.clone(), own, &bwt);

            let visit = |position, is_above| above_first.set_if(position, is_above);
            let from_tail = interleave_tail(text, &sorted, &above_next, visit);
            merge(rows, block.len(), &from_tail);
        }
        above_next = above_first;
    }
    Ok(sa)
}

/// A bit for each position from 0 to `n`. It is set if that position comes after `position` in
/// `sa`, and so has a larger suffix.
pub(crate) fn larger_suffixes(sa: &[u32], position: usize, n: usize) -> Bits {
    let mut bits = Bits::zeros(n + 1);
    let later = sa.iter().skip_while(|&&other| other as usize != position).skip(1);
    later.for_each(|&other| bits.set_if(other as usize, true));
    bits
}

/// Computes the LCP array by the algorithm of Kasai, Lee, Arimura, Arikawa and Park, and prefetches
/// each of its random accesses.
fn kasai(text: &[u8], sa: &[u32]) -> Vec<u32> {
    const PREFETCH_DISTANCE: usize = 16;
    let n = text.len();
    let (mut rows, mut lcp) = (vec![0; n + 1], vec![0; n + 1]);
    for (row, &position) in sa.iter().enumerate() {
        prefetch_index(&rows, sa[n.min(row + 2 * PREFETCH_DISTANCE)] as usize);
        rows[position as usize] = row as u32;
    }
    let mut shared = 0;
    for position in 0..n {
        let row = |ahead: usize| rows[(position + ahead).min(n - 1)] as usize;
        prefetch_index(sa, row(2 * PREFETCH_DISTANCE) - 1);
        prefetch_index(text, sa[row(PREFETCH_DISTANCE) - 1] as usize + shared);
        prefetch_index(&lcp, row(PREFETCH_DISTANCE));
        shared +=
            common_prefix(&text[position + shared..], &text[sa[row(0) - 1] as usize + shared..]);
        lcp[row(0)] = shared as u32;
        shared = shared.saturating_sub(1);
    }
    lcp
}
