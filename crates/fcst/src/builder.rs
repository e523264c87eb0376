//! Building a tree within a bound on memory.

use std::io::{self, Read, Write};

use suffixlab_dynbwt::Census;
use suffixlab_dynbwt::internal::{Blocks, PackedIndex};

use crate::error::{check_len, unsorted};
use crate::file::Saved;
use crate::handles::Handles;
use crate::sampled::survey::Survey;
use crate::{LoadError, Options, Policy, SuffixTree, TextId, TreeError};

/// The bytes that a reference to a node takes during the survey, and the most that the node takes
/// in the tree.
const REFERENCE_BYTES: usize = 14;
const NODE_BYTES: usize = 34;

/// What a sample of the suffix array takes in the tree, beyond what it takes in the flat index.
const SAMPLE_BYTES: usize = 6;

/// The tables and queues of a survey and of an empty tree.
const FIXED_BYTES: usize = 1 << 17;

/// Builds a tree in compressed space, with no suffix array or LCP array of the whole collection.
///
/// The texts are indexed in blocks, each merged into a flat FM-index. A walk along Weiner links in
/// that index then finds the nodes to sample. DNA needs about 1.7 bytes a symbol and English about
/// 4, the texts included. Each node that is sampled needs 48 bytes. More memory makes it faster.
///
/// The tree is the one that inserting and removing the same texts in the same order gives.
///
/// ```
/// use suffixlab_fcst::{Options, TreeBuilder};
///
/// let mut builder = TreeBuilder::new(Options::default(), 1 << 20)?;
/// for text in ["GATTACA", "TACAT"] {
///     builder = builder.with_text(text.into())?;
/// }
/// assert_eq!(builder.finish()?.find(b"TACA").unwrap().leaf_count(), 2);
/// # Ok::<(), suffixlab_fcst::TreeError>(())
/// ```
#[derive(Debug)]
pub struct TreeBuilder {
    blocks: Blocks,
    /// The bytes of the index that the blocks started from, and the counts of the texts since.
    start_bytes: usize,
    census: Census,
    handles: Handles,
    options: Options,
    leaves: usize,
    basis: usize,
    memory: usize,
}

impl TreeBuilder {
    /// A builder that takes at most `memory` bytes from the allocator, the texts that it is given
    /// and the finished tree included. A step that needs more ends in [`TreeError::Memory`].
    pub fn new(options: Options, memory: usize) -> Result<Self, TreeError> {
        options.check()?;
        let index = PackedIndex::sort(&[[]; 0], options.sample_rate).map_err(unsorted)?;
        Ok(Self::resume(Saved { index, handles: Handles::default(), options, basis: 0 }, memory))
    }

    /// A builder that starts from a tree that [`SuffixTree::save`] wrote. It checks the file as
    /// [`SuffixTree::load`] does.
    pub fn load(source: impl Read, memory: usize) -> Result<Self, LoadError> {
        Ok(Self::resume(Saved::read(source, memory)?, memory))
    }

    fn resume(Saved { index, handles, options, basis }: Saved, memory: usize) -> Self {
        let (leaves, start_bytes) = (index.bounds().rows(), index.heap_bytes());
        let (blocks, census) = (Blocks::after(index, memory), Census::default());
        Self { blocks, start_bytes, census, handles, options, leaves, basis, memory }
    }

    /// Indexes the texts that are waiting.
    fn settle(self) -> Result<Saved, TreeError> {
        let Self { blocks, handles, options, basis, .. } = self;
        Ok(Saved { index: blocks.finish().map_err(unsorted)?, handles, options, basis })
    }

    /// The handles of the texts so far, in the order in which they came.
    pub fn texts(&self) -> impl ExactSizeIterator<Item = TextId> + '_ {
        self.handles.in_order().iter().copied()
    }

    /// The letters so far, and a terminator for each text.
    pub fn row_count(&self) -> usize {
        self.leaves
    }

    /// The bytes that it holds from the allocator between two steps.
    pub fn heap_bytes(&self) -> usize {
        self.blocks.heap_bytes() + self.handles.heap_bytes()
    }

    /// Adds a text. A long one is freed bit by bit as it is indexed.
    pub fn with_text(mut self, mut text: Vec<u8>) -> Result<Self, TreeError> {
        self.leaves += text.len() + 1;
        check_len(self.leaves)?;
        text.shrink_to_fit();
        let options =
            suffixlab_dynbwt::Options::default().with_sample_rate(self.options.sample_rate);
        let at_first = self.census.least_memory(options) + text.len();
        self.census.add_record(0);
        self.census.add_letters(&text);
        // A merge holds two copies of the index, and a block that grows with it.
        let started = 2 * self.start_bytes + self.start_bytes / 4;
        check_memory(started + at_first.max(self.census.least_memory(options)), self.memory)?;

        self.blocks.push(text).map_err(unsorted)?;
        self.basis = self.options.basis_after(self.basis, self.leaves);
        self.handles.issue();
        Ok(self)
    }

    /// Drops `texts`, by one merge.
    pub fn without_texts(self, texts: &[TextId]) -> Result<Self, TreeError> {
        if texts.is_empty() {
            return Ok(self);
        }
        let (orders, memory, mut leaves) =
            (self.handles.orders_of(texts)?, self.memory, self.leaves);
        let Saved { index, mut handles, options, mut basis } = self.settle()?;
        check_memory(FIXED_BYTES + 2 * index.heap_bytes() + leaves / 8, memory)?;
        for &text in texts {
            leaves -= index.bounds().len(handles.order_of(text)?) + 1;
            basis = options.basis_after(basis, leaves);
        }
        handles.remove(&orders);
        let index = index.without_texts(&orders, Policy::Merge).map_err(unsorted)?;
        Ok(Self::resume(Saved { index, handles, options, basis }, memory))
    }

    /// Writes the file that [`SuffixTree::save`] would write for the finished tree. That needs two
    /// or three bytes a symbol beside the tree, and this stays within the bound.
    pub fn saved_to(self, out: impl Write) -> io::Result<Self> {
        let memory = self.memory;
        let saved = self.settle().map_err(io::Error::other)?;
        saved.write(out)?;
        Ok(Self::resume(saved, memory))
    }

    /// Finds the nodes to sample, and makes the tree.
    pub fn finish(self) -> Result<SuffixTree, TreeError> {
        let memory = self.memory;
        let Saved { index, handles, options, basis } = self.settle()?;
        let (flat, samples) =
            (index.heap_bytes(), index.bounds().rows() / options.sample_rate.get() as usize);
        let tree = FIXED_BYTES + handles.heap_bytes() + flat + SAMPLE_BYTES * samples;
        // The references are first held beside both layouts, and then beside the sampled nodes.
        let stages = [(flat + tree, REFERENCE_BYTES), (tree, REFERENCE_BYTES + NODE_BYTES)];
        let needed = |references: usize| stages.map(|(held, each)| held + each * references);
        check_memory(needed(0)[0], memory)?;
        let [first, second] = stages.map(|(held, each)| (memory - held) / each);
        match Survey::take_at_most(&index, options.delta_for(basis) / 2, first.min(second)) {
            Ok(survey) => Ok(SuffixTree::assemble(index, survey, handles, options, basis)),
            Err(references) => {
                let [first, second] = needed(references);
                Err(TreeError::Memory { needed: first.max(second), allowed: memory })
            }
        }
    }
}

fn check_memory(needed: usize, allowed: usize) -> Result<(), TreeError> {
    if needed <= allowed { Ok(()) } else { Err(TreeError::Memory { needed, allowed }) }
}
