//! Building a tree within a bound on memory.

use std::io::{self, Read, Write};

use suffixlab_fmcore::{Blocks, Census, PackedIndex, Policy};

use crate::error::{check_len, sort_error};
use crate::file::PackedTree;
use crate::handles::Handles;
use crate::sampled::survey::Survey;
use crate::{LoadError, Options, SuffixTree, TextId, TreeError};

/// The bytes that a survey takes for each reference to a sampled node.
const REFERENCE_BYTES: usize = 14;
/// The most bytes that a sampled node takes in the finished tree.
const NODE_BYTES: usize = 34;

/// The bytes that a stored position takes in the finished tree, beyond those in the packed index.
const SAMPLE_BYTES: usize = 6;

/// The bytes that a survey and an empty tree take for their tables and queues.
const FIXED_BYTES: usize = 1 << 17;

/// Builds a tree in compressed space, with no suffix array or LCP array of the whole collection.
///
/// The texts are indexed in blocks, and each block is merged into a packed FM-index. A walk along
/// Weiner links in that index then finds the nodes to sample. DNA needs about 1.7 bytes a symbol
/// and English about 4, the texts included. Each sampled node needs 48 bytes more. More memory
/// allows larger blocks and so fewer merges, which is faster.
///
/// The tree is the one that inserting and removing the same texts in the same order gives.
///
/// ```
/// use suffixlab_fcst::{Options, TreeBuilder};
///
/// let mut builder = TreeBuilder::new(Options::default(), 1 << 20)?;
/// for text in ["GATTACA", "TACAT"] {
///     builder = builder.insert(text.into())?;
/// }
/// assert_eq!(builder.finish()?.find(b"TACA").unwrap().leaf_count(), 2);
/// # Ok::<(), suffixlab_fcst::TreeError>(())
/// ```
#[derive(Debug)]
pub struct TreeBuilder {
    blocks: Blocks,
    /// The size of the index that the builder started from.
    start_bytes: usize,
    /// The counts of the texts that were inserted since then, from which their memory is estimated.
    census: Census,
    handles: Handles,
    options: Options,
    leaves: usize,
    leaves_for_delta: usize,
    memory: usize,
}

impl TreeBuilder {
    /// A builder that holds at most `memory` bytes of heap memory, including the texts that it is
    /// given and the finished tree. A call that needs more fails with [`TreeError::Memory`].
    pub fn new(options: Options, memory: usize) -> Result<Self, TreeError> {
        options.check()?;
        let index = PackedIndex::sort(&[[]; 0], options.sample_rate).map_err(sort_error)?;
        Ok(Self::resume(
            PackedTree { index, handles: Handles::default(), options, leaves_for_delta: 0 },
            memory,
        ))
    }

    /// A builder that starts from a tree that [`SuffixTree::save`] wrote. It checks the file as
    /// [`SuffixTree::load`] does.
    pub fn load(source: impl Read, memory: usize) -> Result<Self, LoadError> {
        Ok(Self::resume(PackedTree::read(source, memory)?, memory))
    }

    fn resume(
        PackedTree { index, handles, options, leaves_for_delta }: PackedTree,
        memory: usize,
    ) -> Self {
        let (leaves, start_bytes) = (index.bounds().rows(), index.heap_bytes());
        let (blocks, census) = (Blocks::after(index, memory), Census::default());
        Self { blocks, start_bytes, census, handles, options, leaves, leaves_for_delta, memory }
    }

    /// Makes the blocks of the next texts so small that the builder stays within `bytes`, if it can.
    /// That suits a bound of which a part is swap.
    #[must_use]
    pub fn preferring(mut self, bytes: usize) -> Self {
        self.blocks.set_memory(bytes.min(self.memory));
        self
    }

    /// Indexes the texts that are still waiting for a full block, and returns the whole index.
    fn into_packed(self) -> Result<PackedTree, TreeError> {
        let Self { blocks, handles, options, leaves_for_delta, .. } = self;
        Ok(PackedTree {
            index: blocks.finish().map_err(sort_error)?,
            handles,
            options,
            leaves_for_delta,
        })
    }

    /// The handles of the texts so far, in the order of insertion.
    pub fn texts(&self) -> impl ExactSizeIterator<Item = TextId> + '_ {
        self.handles.in_order().iter().copied()
    }

    /// The number of rows so far: one for each letter, and one for each text's terminator.
    pub fn row_count(&self) -> usize {
        self.leaves
    }

    /// The bytes of heap memory that the builder holds between two calls.
    pub fn heap_bytes(&self) -> usize {
        self.blocks.heap_bytes() + self.handles.heap_bytes()
    }

    /// Inserts a text. The memory of a long text is freed piece by piece as it is indexed.
    pub fn insert(mut self, mut text: Vec<u8>) -> Result<Self, TreeError> {
        self.leaves += text.len() + 1;
        check_len(self.leaves)?;
        text.shrink_to_fit();
        let rate = self.options.sample_rate;
        let at_first = self.census.least_memory(rate) + text.len();
        self.census.add_record(0);
        self.census.add_letters(&text);
        // A merge holds two copies of the index, and a block whose size is in proportion to the
        // index.
        let started = 2 * self.start_bytes + self.start_bytes / 4;
        check_memory(started + at_first.max(self.census.least_memory(rate)), self.memory)?;

        self.blocks.push(text).map_err(sort_error)?;
        self.leaves_for_delta =
            self.options.leaves_for_delta_after(self.leaves_for_delta, self.leaves);
        self.handles.issue();
        Ok(self)
    }

    /// Removes `texts`, in one merge over the whole index.
    pub fn remove_many(self, texts: &[TextId]) -> Result<Self, TreeError> {
        if texts.is_empty() {
            return Ok(self);
        }
        let (orders, memory, mut leaves) =
            (self.handles.orders_of(texts)?, self.memory, self.leaves);
        let PackedTree { index, mut handles, options, mut leaves_for_delta } =
            self.into_packed()?;
        check_memory(FIXED_BYTES + 2 * index.heap_bytes() + leaves / 8, memory)?;
        for &text in texts {
            leaves -= index.bounds().len(handles.order_of(text)?) + 1;
            leaves_for_delta = options.leaves_for_delta_after(leaves_for_delta, leaves);
        }
        handles.remove(&orders);
        let index = index.without_texts(&orders, Policy::Merge).map_err(sort_error)?;
        Ok(Self::resume(PackedTree { index, handles, options, leaves_for_delta }, memory))
    }

    /// Writes the file that [`SuffixTree::save`] would write for the finished tree, and returns the
    /// builder. Saving a finished tree needs two or three more bytes a symbol, whereas this method
    /// stays within the builder's memory.
    pub fn save(self, out: impl Write) -> io::Result<Self> {
        let memory = self.memory;
        let saved = self.into_packed().map_err(io::Error::other)?;
        saved.write(out)?;
        Ok(Self::resume(saved, memory))
    }

    /// Finds the nodes to sample, and makes the tree.
    pub fn finish(self) -> Result<SuffixTree, TreeError> {
        let memory = self.memory;
        let PackedTree { index, handles, options, leaves_for_delta } = self.into_packed()?;
        let (packed, samples) =
            (index.heap_bytes(), index.bounds().rows() / options.sample_rate.get() as usize);
        let tree = FIXED_BYTES + handles.heap_bytes() + packed + SAMPLE_BYTES * samples;
        // Memory peaks twice. First the survey's references are held beside the packed index and
        // its dynamic copy. Then the packed index is freed, and the sampled nodes are made.
        let stages = [(packed + tree, REFERENCE_BYTES), (tree, REFERENCE_BYTES + NODE_BYTES)];
        let needed = |references: usize| stages.map(|(held, each)| held + each * references);
        check_memory(needed(0)[0], memory)?;
        let [first, second] = stages.map(|(held, each)| (memory - held) / each);
        match Survey::take_at_most(
            &index,
            options.delta_for(leaves_for_delta) / 2,
            first.min(second),
        ) {
            Ok(survey) => {
                Ok(SuffixTree::assemble(index, survey, handles, options, leaves_for_delta))
            }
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
