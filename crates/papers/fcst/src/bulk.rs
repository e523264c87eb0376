//! Finding the nodes to sample from a plain suffix array and LCP array.
//!
//! This takes 18 bytes a symbol. It is several times as fast as a [survey](crate::sampled::survey)
//! on texts with many different letters, or with long runs.

use std::num::NonZeroU32;

use suffixlab_builders::{Builder, Libsais};
use suffixlab_esa::{Esa, Text};
use suffixlab_fmcore::{Bounds, PackedIndex, Plain, unwind};

use crate::TreeError;
use crate::error::check_len;
use crate::sampled::SampledNode;

/// The texts end to end, each with its terminator, and their suffix and LCP arrays.
pub(crate) struct JoinedTexts {
    /// The terminator of text k is stored as k, and a letter as its byte plus the number of texts.
    symbols: Vec<u32>,
    lens: Vec<usize>,
    esa: Esa,
}

impl JoinedTexts {
    pub fn sort(texts: &[impl AsRef<[u8]>]) -> Result<Self, TreeError> {
        let lens = Vec::from_iter(texts.iter().map(|text| text.as_ref().len()));
        let total = lens.iter().fold(lens.len(), |sum, &len| sum.saturating_add(len));
        check_len(total)?;
        let (mut symbols, terminators) = (Vec::with_capacity(total), texts.len() as u32);
        for (terminator, text) in (0..).zip(texts) {
            symbols.extend(text.as_ref().iter().map(|&byte| terminators + u32::from(byte)));
            symbols.push(terminator);
        }
        let esa = Libsais.build(&as_text(&symbols, lens.len())?).map_err(sort_failure)?;
        Ok(Self { esa, symbols, lens })
    }

    /// Reads the texts and their suffix array back from an index, with no sorting.
    pub fn unwind(index: &PackedIndex) -> Result<Self, TreeError> {
        let bounds = index.bounds();
        let (rows, terminators) = (bounds.rows(), bounds.texts());
        let (mut symbols, mut sa) = (vec![0; rows], vec![rows as u32; rows + 1]);
        unwind(index.to_plain(), |point, row, letter| {
            sa[row + 1] = point.get() as u32;
            if let Some(letter) = letter {
                symbols[point.get() - 1] = terminators as u32 + u32::from(letter);
            }
        });
        (0..terminators).for_each(|text| symbols[bounds.end(text).get()] = text as u32);
        let esa =
            Esa::from_suffix_array(&as_text(&symbols, terminators)?, sa).map_err(sort_failure)?;
        Ok(Self { esa, symbols, lens: bounds.lens().collect() })
    }

    /// The suffix array, without the row of the empty suffix.
    pub fn sa(&self) -> &[u32] {
        &self.esa.sa()[1..]
    }

    /// The FM-index of the texts.
    pub fn to_plain(&self, sample_rate: NonZeroU32) -> Plain {
        let letter = |symbol: u32| Some(symbol.checked_sub(self.lens.len() as u32)? as u8);
        let bounds = Bounds::of(self.lens.iter().copied());
        Plain::from_sorted(&self.symbols, letter, self.sa(), bounds, sample_rate)
    }

    /// The nodes to sample, in preorder. They are the nodes that `half_delta` suffix links reach
    /// from a node whose depth is a multiple of `half_delta`.
    pub fn sampled_nodes(&self, half_delta: usize) -> Vec<SampledNode> {
        let mut nodes = self.nodes_at_multiples_of(half_delta);
        if nodes.iter().any(|node| node.depth > half_delta) {
            nodes.sort_unstable_by_key(|node| (node.depth, node.rows.start));
            let inverse = self.esa.inverse();
            for from in nodes.partition_point(|node| node.depth == half_delta)..nodes.len() {
                let position = self.sa()[nodes[from].rows.start] as usize + half_delta;
                let goal = (nodes[from].depth - half_delta, inverse[position] as usize - 1);
                let to =
                    nodes[..from].partition_point(|node| (node.depth, node.rows.start) <= goal);
                nodes[to - 1].references += 1;
            }
        }
        nodes.retain(|node| node.references > 0);
        nodes.sort_unstable_by_key(|node| (node.rows.start, node.depth));
        nodes
    }

    /// The inner nodes whose depth is a positive multiple of `half_delta`. An inner node of depth d
    /// is a maximal range of rows whose LCP values are d at least, and one of them exactly d. One
    /// pass finds those ranges with a stack of the ones that are still open.
    fn nodes_at_multiples_of(&self, half_delta: usize) -> Vec<SampledNode> {
        // LCP values below `half_delta` are read as 0, so shallow nodes never reach the stack.
        let depth = |&lcp: &u32| if (lcp as usize) < half_delta { 0 } else { lcp };
        let depths = self.esa.lcp().iter().skip(2).map(depth).chain([0]);
        let (mut open, mut nodes) = (Vec::<[u32; 2]>::new(), Vec::new());
        for (row, next) in (1u32..).zip(depths) {
            let mut start = row - 1;
            while let Some([depth, first]) = open.pop_if(|[depth, _]| *depth > next) {
                let (rows, depth) = (first as usize..row as usize, depth as usize);
                if depth.is_multiple_of(half_delta) {
                    nodes.push(SampledNode { rows, depth, references: 0 });
                }
                start = first;
            }
            if open.last().map_or(0, |&[depth, _]| depth) < next {
                open.push([next, start]);
            }
        }
        nodes
    }
}

fn as_text(symbols: &[u32], terminators: usize) -> Result<Text, TreeError> {
    let all =
        Text::from_symbols(&Vec::from_iter(0..terminators as u32 + 256)).map_err(sort_failure)?;
    Text::from_codes(symbols, all.alphabet().clone()).map_err(sort_failure)
}

fn sort_failure(error: impl ToString) -> TreeError {
    TreeError::Sort(error.to_string())
}
