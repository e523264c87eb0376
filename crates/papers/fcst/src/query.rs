//! The queries that start from the whole tree: finding nodes and patterns, and reading texts.

use crate::{Location, Node, Position, Row, SuffixTree, TextId, TreeError};

impl SuffixTree {
    /// The root. Takes O(1) time.
    pub fn root(&self) -> Node<'_> {
        Node::root(self)
    }

    /// The leaf of the suffix in `row`, or `None` if there is no such row. Takes O(1) time.
    pub fn leaf(&self, row: Row) -> Option<Node<'_>> {
        let row = row.0 as usize;
        (row < self.collection.row_count()).then(|| Node::below_root(self, row..row + 1))
    }

    /// The highest node whose path starts with `pattern`, or `None` if the pattern does not occur.
    /// The leaves below that node are the pattern's occurrences.
    ///
    /// Takes O(m log n) time for a pattern of m letters.
    ///
    /// ```
    /// let mut tree = suffixlab_fcst::SuffixTree::new();
    /// tree.insert(b"abbbab")?;
    /// // Every `a` is followed by `b`, so the node's path is `ab`.
    /// assert_eq!(tree.find(b"a").unwrap().depth(), 2);
    /// assert!(tree.find(b"aa").is_none());
    /// # Ok::<(), Box<dyn std::error::Error>>(())
    /// ```
    pub fn find(&self, pattern: &[u8]) -> Option<Node<'_>> {
        pattern.iter().try_rfold(self.root(), |node, &letter| node.weiner_link(letter))
    }

    /// The number of occurrences of `pattern` in all texts, overlapping ones included.
    ///
    /// Takes O(m log n) time for a pattern of m letters.
    pub fn count(&self, pattern: &[u8]) -> usize {
        self.collection.count(pattern)
    }

    /// Where `pattern` occurs, sorted by text and then by position.
    ///
    /// Takes O((m + k s) log n) time for a pattern of m letters that occurs k times.
    ///
    /// ```
    /// use suffixlab_fcst::{Location, Position, SuffixTree};
    ///
    /// let mut tree = SuffixTree::new();
    /// let text = tree.insert(b"abbbab")?;
    /// let at = |position| Location { text, position: Position(position) };
    /// assert_eq!(tree.locate(b"ab"), [at(0), at(4)]);
    /// assert_eq!(tree.extract(text, Position(3), 3)?, b"bab");
    /// # Ok::<(), suffixlab_fcst::TreeError>(())
    /// ```
    pub fn locate(&self, pattern: &[u8]) -> Vec<Location> {
        let mut locations =
            Vec::from_iter(self.find(pattern).into_iter().flat_map(Node::occurrences));
        locations.sort_unstable();
        locations
    }

    /// The `length` letters of a text that start at position `at`.
    ///
    /// Takes O((length + s) log n) time.
    pub fn extract(&self, text: TextId, at: Position, length: usize) -> Result<Vec<u8>, TreeError> {
        self.collection.extract(text, at, length)
    }

    /// The nodes that are stored, in postorder, so the root comes last. No leaf is stored, because
    /// a leaf's string depth follows from its position.
    pub fn sampled_nodes(&self) -> Vec<Node<'_>> {
        let nodes = self.sampled.nodes().into_iter().map(|node| Node::below_root(self, node.rows));
        nodes.chain([self.root()]).collect()
    }
}
