//! The suffix tree's fields, and the ways to build it at once.

use suffixlab_fmcore::{Dynamic, PackedIndex};

use crate::bulk::JoinedTexts;
use crate::collection::{rows_of, sort};
use crate::error::check_len;
use crate::handles::Handles;
use crate::kernel::Kernel;
use crate::sampled::SampledTree;
use crate::sampled::survey::{self, Survey};
use crate::{Collection, Options, Policy, TreeError};

/// The suffix tree of a collection of texts, in little more space than their FM-index.
///
/// Its [`Node`](crate::Node)s borrow it, so no node can outlive a change to the tree. The [crate's
/// front page](crate) defines the terms, and the n, s and δ in which costs are given.
#[derive(Clone, Debug)]
pub struct SuffixTree {
    pub(crate) collection: Collection,
    pub(crate) sampled: SampledTree,
    pub(crate) options: Options,
    /// The number of leaves that the tree had when δ was last chosen.
    pub(crate) leaves_for_delta: usize,
}

impl Default for SuffixTree {
    fn default() -> Self {
        let (collection, sampled, options) = Default::default();
        Self { collection, sampled, options, leaves_for_delta: 0 }
    }
}

impl SuffixTree {
    /// The tree of no texts, with the default options: a root alone.
    pub fn new() -> Self {
        Self::default()
    }

    /// The tree of no texts, with these options. It fails if they set δ below 2.
    pub fn with_options(options: Options) -> Result<Self, TreeError> {
        Self::from_texts(&[[]; 0], options)
    }

    /// Builds the tree of `texts` in the fastest way. [`Collection::texts`] gives their handles.
    ///
    /// The build sorts all suffixes once and visits each inner node once. It needs about 7 bytes of
    /// memory a symbol for DNA, and 18 for other texts.
    ///
    /// ```
    /// use suffixlab_fcst::{Options, SuffixTree};
    ///
    /// let tree = SuffixTree::from_texts(&["abbbab"], Options::default().with_delta(2))?;
    /// assert_eq!(tree.root().leaf_count(), 7); // six letters and a terminator
    /// assert_eq!(tree.sampled_nodes(), [tree.find(b"b").unwrap(), tree.root()]);
    /// # Ok::<(), Box<dyn std::error::Error>>(())
    /// ```
    pub fn from_texts(texts: &[impl AsRef<[u8]>], options: Options) -> Result<Self, TreeError> {
        options.check()?;
        Self::build(texts, Handles::first(texts.len()), options, rows_of(texts))
    }

    /// Builds the tree of `texts`, with the δ that suits a tree of `leaves_for_delta` leaves.
    pub(crate) fn build(
        texts: &[impl AsRef<[u8]>],
        handles: Handles,
        options: Options,
        leaves_for_delta: usize,
    ) -> Result<Self, TreeError> {
        check_len(rows_of(texts))?;
        let half_delta = options.delta_for(leaves_for_delta) / 2;
        if survey::is_faster_than_lcp(survey::letter_counts(texts)) {
            let index = sort(texts, options)?;
            let survey = Survey::take(&index, half_delta);
            return Ok(Self::assemble(index, survey, handles, options, leaves_for_delta));
        }
        let joined = JoinedTexts::sort(texts)?;
        let sampled = SampledTree::new(joined.sampled_nodes(half_delta).into_iter());
        let index = Dynamic::new(joined.to_plain(options.sample_rate));
        Ok(Self { collection: Collection { index, handles }, sampled, options, leaves_for_delta })
    }

    /// Makes a tree from a packed index and a `survey` of it. The survey must have been taken with
    /// the δ that `leaves_for_delta` gives.
    pub(crate) fn assemble(
        index: PackedIndex,
        survey: Survey,
        handles: Handles,
        options: Options,
        leaves_for_delta: usize,
    ) -> Self {
        let collection = Collection { index: index.to_dynamic(), handles };
        drop(index);
        Self { collection, sampled: SampledTree::new(survey.nodes()), options, leaves_for_delta }
    }

    /// Finds the nodes to sample by a walk of the whole tree.
    pub(crate) fn survey(&self) -> Survey {
        Survey::take(&self.packed(), self.delta() / 2)
    }

    /// A copy of the FM-index in its packed layout, which is fast to search, merge and save.
    pub(crate) fn packed(&self) -> PackedIndex {
        PackedIndex::from_dynamic(&self.collection.index)
    }

    /// The options that the tree was built with, and its current policy.
    pub fn options(&self) -> Options {
        self.options
    }

    /// Sets how texts are inserted and removed from now on.
    pub fn set_policy(&mut self, policy: Policy) {
        self.options.policy = policy;
    }

    /// The FM-index under the tree. Its rows are the tree's leaves.
    pub fn collection(&self) -> &Collection {
        &self.collection
    }

    /// The current δ: see [`Options::delta`].
    pub fn delta(&self) -> usize {
        self.options.delta_for(self.leaves_for_delta)
    }

    /// The number of [`sampled_nodes`](Self::sampled_nodes).
    pub fn sampled_count(&self) -> usize {
        self.sampled.len() + 1
    }

    /// The bytes of heap memory that the tree holds.
    pub fn heap_bytes(&self) -> usize {
        self.collection.heap_bytes() + self.sampled.heap_bytes()
    }

    /// Checks the FM-index, and compares the sampled nodes, their depths and their reference counts
    /// with those that a walk of the whole tree finds. The error names the first fault.
    ///
    /// This takes O(n log n) time, and is meant for tests.
    pub fn check_invariants(&self) -> Result<(), String> {
        self.collection.check_invariants()?;
        self.sampled.check_invariants()?;
        if self.sampled.nodes() != SampledTree::new(self.survey().nodes()).nodes() {
            Err("the sampled nodes differ from those that a walk of the whole tree finds".into())
        } else {
            Ok(())
        }
    }

    pub(crate) fn kernel(&self) -> Kernel<'_> {
        Kernel { column: &self.collection.index, sampled: &self.sampled, delta: self.delta() }
    }
}
