//! The suffix tree: building it, and changing its texts.

use crate::bulk::Joined;
use crate::kernel::Kernel;
use crate::sampled::{SampledTree, survey};
use crate::update::Updater;
use crate::{Collection, Node, Options, Row, TextId, TreeError};

/// The suffix tree of a collection of texts, in little more space than its compressed suffix array.
///
/// Its [`Node`]s borrow it, so none can outlive a change.
#[derive(Clone, Debug)]
pub struct SuffixTree {
    collection: Collection,
    sampled: SampledTree,
    options: Options,
    /// The number of leaves for which δ was chosen.
    basis: usize,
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

    /// Builds the tree of `texts` at once, from libsais's suffix and LCP arrays. Those are
    /// dropped again. [`Collection::texts`] gives their handles.
    pub fn from_texts(texts: &[impl AsRef<[u8]>], options: Options) -> Result<Self, TreeError> {
        options.check()?;
        let joined = Joined::sort(texts)?;
        let basis = joined.sa().len();
        let sampled = SampledTree::new(&joined.sampled_nodes(options.delta_for(basis) / 2));
        Ok(Self { collection: Collection::load(&joined, options), sampled, options, basis })
    }

    /// Adds `text`, and returns its handle. Its suffixes go in from right to left, by Weiner links.
    ///
    /// If that doubles the collection since δ was chosen, the nodes are sampled anew for another δ.
    pub fn insert(&mut self, text: &[u8]) -> Result<TextId, TreeError> {
        let (leaves, delta) = (self.collection.row_count() + text.len() + 1, self.delta());
        let id = match self.outgrows_delta(leaves) {
            true => self.collection.insert(text)?,
            false => self
                .collection
                .insert_followed(text, &mut Updater::new(&mut self.sampled, delta))?,
        };
        self.follow_size();
        Ok(id)
    }

    /// Drops a text. Its suffixes go from left to right, by suffix links.
    ///
    /// If that halves the collection since δ was chosen, the nodes are sampled anew for another δ.
    pub fn remove(&mut self, text: TextId) -> Result<(), TreeError> {
        let (leaves, delta) =
            (self.collection.row_count() - self.collection.text_len(text)? - 1, self.delta());
        match self.outgrows_delta(leaves) {
            true => self.collection.remove(text)?,
            false => self
                .collection
                .remove_followed(text, &mut Updater::new(&mut self.sampled, delta))?,
        }
        self.follow_size();
        Ok(())
    }

    /// Whether a tree of `leaves` is due another δ. Waiting until the size has doubled or halved
    /// spreads the cost of sampling anew over as many letters.
    fn outgrows_delta(&self, leaves: usize) -> bool {
        (leaves >= 2 * self.basis || 2 * leaves <= self.basis)
            && self.options.delta_for(leaves) != self.delta()
    }

    fn follow_size(&mut self) {
        if self.outgrows_delta(self.collection.row_count()) {
            self.basis = self.collection.row_count();
            self.sampled = self.sample_anew();
        }
    }

    fn sample_anew(&self) -> SampledTree {
        SampledTree::new(&survey::nodes_to_sample(&self.collection.index, self.delta() / 2))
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
        } else if self.sampled.nodes() != self.sample_anew().nodes() {
            Err("the sampled nodes are not those that the rule gives".into())
        } else {
            Ok(())
        }
    }

    pub(crate) fn kernel(&self) -> Kernel<'_> {
        Kernel { column: &self.collection.index, sampled: &self.sampled, delta: self.delta() }
    }
}
