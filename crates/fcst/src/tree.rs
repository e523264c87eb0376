//! The suffix tree: building it, and finding its nodes.

use suffixlab_dynbwt::internal::{Dynamic, PackedIndex};

use crate::bulk::Joined;
use crate::collection::{rows_of, sort};
use crate::error::check_len;
use crate::handles::Handles;
use crate::kernel::Kernel;
use crate::sampled::SampledTree;
use crate::sampled::survey::{self, Survey};
use crate::{Collection, Node, Options, Policy, Row, TreeError};

/// The suffix tree of a collection of texts, in little more space than its compressed suffix array.
///
/// Its [`Node`]s borrow it, so none can outlive a change.
#[derive(Clone, Debug)]
pub struct SuffixTree {
    pub(crate) collection: Collection,
    pub(crate) sampled: SampledTree,
    pub(crate) options: Options,
    /// The number of leaves for which δ was chosen.
    pub(crate) basis: usize,
}

impl Default for SuffixTree {
    fn default() -> Self {
        let (collection, sampled, options) = Default::default();
        Self { collection, sampled, options, basis: 0 }
    }
}

impl SuffixTree {
    /// The tree of no texts, with the default options: a root alone.
    pub fn new() -> Self {
        Self::default()
    }

    /// The tree of no texts.
    pub fn with_options(options: Options) -> Result<Self, TreeError> {
        Self::from_texts(&[[]; 0], options)
    }

    /// Builds the tree of `texts` at once, in the fastest way. That takes about 7 bytes a symbol for
    /// DNA, and 18 for other texts. [`Collection::texts`] gives their handles.
    pub fn from_texts(texts: &[impl AsRef<[u8]>], options: Options) -> Result<Self, TreeError> {
        options.check()?;
        Self::build(texts, Handles::first(texts.len()), options, rows_of(texts))
    }

    /// The tree of `texts`, with the δ of `basis` leaves.
    pub(crate) fn build(
        texts: &[impl AsRef<[u8]>],
        handles: Handles,
        options: Options,
        basis: usize,
    ) -> Result<Self, TreeError> {
        check_len(rows_of(texts))?;
        let half = options.delta_for(basis) / 2;
        if survey::suits(survey::letter_counts(texts)) {
            let index = sort(texts, options)?;
            let survey = Survey::take(&index, half);
            return Ok(Self::assemble(index, survey, handles, options, basis));
        }
        let joined = Joined::sort(texts)?;
        let sampled = SampledTree::new(joined.sampled_nodes(half).into_iter());
        let index = Dynamic::new(joined.to_plain(options.sample_rate));
        Ok(Self { collection: Collection { index, handles }, sampled, options, basis })
    }

    /// The `survey` is of `index`, for the δ of `basis` leaves.
    pub(crate) fn assemble(
        index: PackedIndex,
        survey: Survey,
        handles: Handles,
        options: Options,
        basis: usize,
    ) -> Self {
        let collection = Collection { index: index.to_dynamic(), handles };
        drop(index);
        Self { collection, sampled: SampledTree::new(survey.nodes()), options, basis }
    }

    /// Finds the nodes to sample by a walk of the whole tree.
    pub(crate) fn survey(&self) -> Survey {
        Survey::take(&self.packed(), self.delta() / 2)
    }

    pub(crate) fn packed(&self) -> PackedIndex {
        PackedIndex::from_dynamic(&self.collection.index)
    }

    /// The options that it was built with, and the policy that is in force.
    pub fn options(&self) -> Options {
        self.options
    }

    /// Sets how it takes and drops texts from now on.
    pub fn set_policy(&mut self, policy: Policy) {
        self.options.policy = policy;
    }

    /// The compressed suffix array under the tree: the texts, and the leaves as rows.
    pub fn collection(&self) -> &Collection {
        &self.collection
    }

    /// The δ that is in force.
    pub fn delta(&self) -> usize {
        self.options.delta_for(self.basis)
    }

    /// The root.
    pub fn root(&self) -> Node<'_> {
        Node::root(self)
    }

    /// The leaf of the suffix in `row`; `None` past the last row.
    pub fn leaf(&self, row: Row) -> Option<Node<'_>> {
        let row = row.0 as usize;
        (row < self.collection.row_count()).then(|| Node::below_root(self, row..row + 1))
    }

    /// The highest node whose path starts with `pattern`. Its leaves are the occurrences.
    pub fn find(&self, pattern: &[u8]) -> Option<Node<'_>> {
        pattern.iter().try_rfold(self.root(), |node, &letter| node.weiner_link(letter))
    }

    /// The nodes that are stored, in postorder: the root is the last. Leaves are never among them,
    /// since the collection's samples give their depths.
    pub fn sampled_nodes(&self) -> Vec<Node<'_>> {
        let nodes = self.sampled.nodes().into_iter().map(|node| Node::below_root(self, node.rows));
        nodes.chain([self.root()]).collect()
    }

    /// The number of [`sampled_nodes`](Self::sampled_nodes).
    pub fn sampled_count(&self) -> usize {
        self.sampled.len() + 1
    }

    /// The bytes that it holds from the allocator.
    pub fn heap_bytes(&self) -> usize {
        self.collection.heap_bytes() + self.sampled.heap_bytes()
    }

    /// Checks the collection, and that the sampled nodes, their depths and their reference counts
    /// are those that a walk of the whole tree finds. It names the first fault.
    pub fn check_invariants(&self) -> Result<(), String> {
        self.collection.check_invariants()?;
        if !self.sampled.is_consistent() {
            Err("the sampled tree's parentheses are out of order".into())
        } else if self.sampled.nodes() != SampledTree::new(self.survey().nodes()).nodes() {
            Err("the sampled nodes are not those that the rule gives".into())
        } else {
            Ok(())
        }
    }

    pub(crate) fn kernel(&self) -> Kernel<'_> {
        Kernel { column: &self.collection.index, sampled: &self.sampled, delta: self.delta() }
    }
}
