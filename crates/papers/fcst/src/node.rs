//! The nodes of the tree, and the operations that lead from one node to another.

use std::fmt;
use std::hash::{Hash, Hasher};
use std::ops::Range;

use crate::kernel::Path;
use crate::{Location, Row, SuffixTree, TextId};

/// Among at most this many rows, reading each row's symbol finds a child faster than a backward
/// search for the child's whole path does.
const FEW_ROWS: usize = 4;

/// A symbol on a path: a terminator or a byte. Terminators sort before bytes.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub enum Letter {
    /// The terminator of a text.
    End(TextId),
    /// A byte of a text.
    Byte(u8),
}

/// A node of a [`SuffixTree`]. It is identified by the range of rows of the leaves below it, so it
/// is small and cheap to copy.
///
/// The [crate's front page](crate) defines the terms, and the n, s and δ in which costs are given.
///
/// ```
/// use suffixlab_fcst::{Letter, Row, SuffixTree};
///
/// let mut tree = SuffixTree::new();
/// tree.insert(b"abbbab")?;
/// let bb = tree.find(b"bb").unwrap();
/// assert_eq!((bb.rows(), bb.depth()), (Row(5)..Row(7), 2));
/// assert_eq!(bb.letter(1), Some(Letter::Byte(b'b')));
/// assert_eq!(bb.parent(), tree.find(b"b"));
/// # Ok::<(), Box<dyn std::error::Error>>(())
/// ```
#[derive(Clone, Copy)]
pub struct Node<'a> {
    tree: &'a SuffixTree,
    start: u32,
    end: u32,
    /// The rows alone do not identify the root: in the tree of one empty text, the root and its
    /// only leaf have the same rows.
    is_root: bool,
}

impl fmt::Debug for Node<'_> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(f, "{}({}..{})", if self.is_root { "Root" } else { "Node" }, self.start, self.end)
    }
}

impl PartialEq for Node<'_> {
    fn eq(&self, other: &Self) -> bool {
        self.is_ancestor_of(*other) && other.is_ancestor_of(*self)
    }
}

impl Eq for Node<'_> {}

impl Hash for Node<'_> {
    fn hash<H: Hasher>(&self, state: &mut H) {
        (self.start, self.end).hash(state);
    }
}

impl<'a> Node<'a> {
    pub(crate) fn root(tree: &'a SuffixTree) -> Self {
        Self { tree, start: 0, end: tree.collection().row_count() as u32, is_root: true }
    }

    pub(crate) fn below_root(tree: &'a SuffixTree, rows: Range<usize>) -> Self {
        Self { tree, start: rows.start as u32, end: rows.end as u32, is_root: false }
    }

    fn node_of_path(self, path: &Path) -> Self {
        match path.depth {
            0 => Self::root(self.tree),
            _ => Self::below_root(self.tree, self.tree.kernel().rows(path)),
        }
    }

    /// The lowest node that has both rows below it. `first` must not be greater than `last`.
    fn lowest_above(self, first: usize, last: usize) -> Self {
        match first == last {
            true => Self::below_root(self.tree, first..first + 1),
            false => self.node_of_path(&self.tree.kernel().path(first, last)),
        }
    }

    fn span(self) -> Range<usize> {
        self.start as usize..self.end as usize
    }

    /// The path of this node, which must not be a leaf.
    fn path(self) -> Path {
        match self.is_root {
            true => Path { depth: 0, letters: Vec::new(), sampled: None },
            false => self.tree.kernel().path(self.start as usize, self.end as usize - 1),
        }
    }

    /// The rows of the leaves below this node. Takes O(1) time.
    pub fn rows(self) -> Range<Row> {
        Row(self.start)..Row(self.end)
    }

    /// The number of leaves below this node, which is how often its path occurs. Takes O(1) time.
    pub fn leaf_count(self) -> usize {
        self.span().len()
    }

    /// Whether this node is the root.
    pub fn is_root(self) -> bool {
        self.is_root
    }

    /// Whether this node is a leaf. The root is never a leaf.
    pub fn is_leaf(self) -> bool {
        !self.is_root && self.leaf_count() == 1
    }

    /// Whether this node is `other` or lies above it. The answer is false for nodes of different
    /// trees. Takes O(1) time.
    pub fn is_ancestor_of(self, other: Node) -> bool {
        let contains = self.start <= other.start && other.end <= self.end;
        std::ptr::eq(self.tree, other.tree) && contains && (self.is_root || !other.is_root)
    }

    /// The string depth, which is the length of this node's path. A leaf's path includes its
    /// terminator.
    ///
    /// Takes O(δ log n) time for an inner node, and O(s log n) for a leaf.
    pub fn depth(self) -> usize {
        match self.is_leaf() {
            true => self.tree.collection().suffix_len(self.start as usize) + 1,
            false => self.path().depth,
        }
    }

    /// The lowest node that is an ancestor of both nodes, or `None` if they belong to different
    /// trees. Its path is the longest prefix that their paths share.
    ///
    /// Takes O(δ log n) time.
    ///
    /// ```
    /// use suffixlab_fcst::{Options, Row, SuffixTree};
    ///
    /// let tree = SuffixTree::from_texts(&["abbbab"], Options::default().with_delta(2))?;
    /// let [ab, abbbab] = [1, 2].map(|row| tree.leaf(Row(row)).unwrap());
    /// let ancestor = ab.lowest_common_ancestor(abbbab).unwrap();
    /// assert_eq!((ancestor.rows(), ancestor.depth()), (Row(1)..Row(3), 2));
    /// # Ok::<(), Box<dyn std::error::Error>>(())
    /// ```
    pub fn lowest_common_ancestor(self, other: Self) -> Option<Self> {
        if !std::ptr::eq(self.tree, other.tree) {
            None
        } else if self.is_ancestor_of(other) {
            Some(self)
        } else if other.is_ancestor_of(self) {
            Some(other)
        } else {
            Some(self.lowest_above(
                self.start.min(other.start) as usize,
                self.end.max(other.end) as usize - 1,
            ))
        }
    }

    /// The node directly above this one, or `None` for the root. Takes O(δ log n) time.
    pub fn parent(self) -> Option<Self> {
        (!self.is_root).then(|| self.node_of_path(&self.parents_path()))
    }

    /// The path of the parent. This node has a common ancestor with the row just above its rows,
    /// and another with the row just below them. The parent is the deeper of those two.
    fn parents_path(self) -> Path {
        let beside = [self.start as usize, self.end as usize].into_iter();
        let beside = beside.filter(|&row| 0 < row && row < self.tree.collection().row_count());
        let paths = beside.map(|row| self.tree.kernel().path(row - 1, row));
        paths.max_by_key(|path| path.depth).unwrap_or_else(|| Self::root(self.tree).path())
    }

    /// The node whose path is this node's path without its first symbol, or `None` for the root.
    ///
    /// Takes O(δ log n) time.
    ///
    /// ```
    /// let mut tree = suffixlab_fcst::SuffixTree::new();
    /// tree.insert(b"abbbab")?;
    /// let (ab, b) = (tree.find(b"ab").unwrap(), tree.find(b"b").unwrap());
    /// assert_eq!(ab.suffix_link(), Some(b));
    /// assert_eq!(b.weiner_link(b'a'), Some(ab));
    /// # Ok::<(), Box<dyn std::error::Error>>(())
    /// ```
    pub fn suffix_link(self) -> Option<Self> {
        let rest = |row| self.tree.collection().psi(Row(row)).map(|(_, rest)| rest.0 as usize);
        (!self.is_root).then(|| match rest(self.start).zip(rest(self.end - 1)) {
            Some((first, last)) => self.lowest_above(first, last),
            None => Self::root(self.tree),
        })
    }

    /// The node that is reached by following `links` suffix links, or `None` if `links` is more
    /// than the string depth. Takes O((s + δ) log n) time, however large `links` is.
    pub fn suffix_link_by(self, links: usize) -> Option<Self> {
        if self.depth().checked_sub(links)? == 0 {
            return Some(Self::root(self.tree));
        }
        let rest = |row: u32| self.tree.collection().index.skip(row as usize, links);
        Some(self.lowest_above(rest(self.start), rest(self.end - 1)))
    }

    /// The highest node whose path starts with `letter` followed by this node's path, or `None` if
    /// that string does not occur. Takes O(log n) time.
    pub fn weiner_link(self, letter: u8) -> Option<Self> {
        let rows = self.tree.kernel().extend(&[letter], self.span());
        (!rows.is_empty()).then(|| Self::below_root(self.tree, rows))
    }

    /// The symbol at `index` in this node's path, counted from 0, or `None` if the path is too
    /// short. Takes O((s + δ) log n) time.
    pub fn letter(self, index: usize) -> Option<Letter> {
        (index < self.depth()).then(|| self.letter_in(self.start as usize, index))
    }

    /// The symbol at `index` in the suffix in `row`.
    fn letter_in(self, row: usize, index: usize) -> Letter {
        let collection = self.tree.collection();
        let row = collection.index.skip(row, index);
        let letter = collection.psi(Row(row as u32)).map(|(letter, _)| Letter::Byte(letter));
        letter.unwrap_or_else(|| Letter::End(collection.terminated_at(row)))
    }

    /// Where this leaf's suffix starts, or `None` if this node is not a leaf. Takes O(s log n)
    /// time.
    pub fn location(self) -> Option<Location> {
        self.is_leaf().then(|| self.tree.collection().location_of(Row(self.start)))?
    }

    /// The former name of [`location`](Self::location).
    #[deprecated(note = "use `location`; `locate` finds a pattern, as `SuffixTree::locate` does")]
    pub fn locate(self) -> Option<Location> {
        self.location()
    }

    /// Where this node's path occurs, in the order of the rows. Each occurrence takes O(s log n)
    /// time.
    pub fn occurrences(self) -> impl Iterator<Item = Location> + 'a {
        (self.start..self.end).filter_map(move |row| self.tree.collection().location_of(Row(row)))
    }

    /// The children, in the order of the first symbols of their edges.
    ///
    /// Each child takes O(s log² n) time at most, after O(δ log n) to start. That is faster than
    /// repeating [`next_sibling`](Self::next_sibling), which finds the parent again every time.
    ///
    /// ```
    /// let mut tree = suffixlab_fcst::SuffixTree::new();
    /// tree.insert(b"abbbab")?;
    /// // The root's edges start with the terminator, `a` and `b`.
    /// let leaves = Vec::from_iter(tree.root().children().map(|child| child.leaf_count()));
    /// assert_eq!(leaves, [1, 2, 4]);
    /// # Ok::<(), Box<dyn std::error::Error>>(())
    /// ```
    pub fn children(self) -> Children<'a> {
        let (path, rows) = match self.is_leaf() {
            true => (Self::root(self.tree).path(), 0..0),
            false => (self.path(), self.span()),
        };
        Children { parent: self, path, rows }
    }

    /// The child whose edge sorts first, or `None` for a leaf. Takes O((δ + s log n) log n) time.
    pub fn first_child(self) -> Option<Self> {
        self.children().next()
    }

    /// The next child of this node's parent, if there is one. Takes O((δ + s log n) log n) time.
    pub fn next_sibling(self) -> Option<Self> {
        let path = (!self.is_root).then(|| self.parents_path())?;
        let parent = self.node_of_path(&path);
        Children { parent, path, rows: self.end as usize..parent.end as usize }.next()
    }

    /// The child whose edge starts with `letter`, if there is one. Takes O((δ + s log n) log n)
    /// time.
    pub fn child(self, letter: u8) -> Option<Self> {
        let Children { path, rows, .. } = self.children();
        let rows = self.child_rows_by_search(&path, letter, &rows).unwrap_or_else(|| {
            let letter_in = |row| self.letter_in(row, path.depth);
            let start = partition_point(rows.clone(), |row| letter_in(row) < Letter::Byte(letter));
            start..partition_point(start..rows.end, |row| letter_in(row) == Letter::Byte(letter))
        });
        (!rows.is_empty()).then(|| Self::below_root(self.tree, rows))
    }

    /// Finds the rows that start with `path` followed by `letter`, by a backward search. Returns
    /// `None` if the caller should search among `rows` instead, because they are few or because not
    /// all the letters of the path are known.
    fn child_rows_by_search(
        self,
        path: &Path,
        letter: u8,
        rows: &Range<usize>,
    ) -> Option<Range<usize>> {
        let kernel = self.tree.kernel();
        let is_faster = path.sampled.is_none() && rows.len() > FEW_ROWS;
        is_faster.then(|| kernel.extend(&path.letters, kernel.column.rows_of(letter)))
    }
}

/// The iterator of [`Node::children`].
pub struct Children<'a> {
    parent: Node<'a>,
    path: Path,
    /// The rows of the children that have not been returned yet.
    rows: Range<usize>,
}

impl fmt::Debug for Children<'_> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(f, "Children({:?} of {:?})", self.rows, self.parent)
    }
}

impl Children<'_> {
    /// The string depth of the node whose children these are, at no further cost. It is 0 if that
    /// node is a leaf.
    pub fn parent_depth(&self) -> usize {
        self.path.depth
    }
}

impl<'a> Iterator for Children<'a> {
    type Item = Node<'a>;

    fn next(&mut self) -> Option<Node<'a>> {
        let (parent, start) = (self.parent, self.rows.next()?);
        let letter_in = |row| parent.letter_in(row, self.path.depth);
        // An inner node has at least two children, so its last row cannot belong to its first
        // child.
        let later = self.rows.start..self.rows.end - usize::from(start == parent.start as usize);
        if !later.is_empty()
            && let Letter::Byte(letter) = letter_in(start)
        {
            self.rows.start = match parent.child_rows_by_search(&self.path, letter, &later) {
                Some(rows) => rows.end,
                None => partition_point(later, |row| letter_in(row) == Letter::Byte(letter)),
            };
        }
        Some(Node::below_root(parent.tree, start..self.rows.start))
    }
}

/// The first of `rows` for which `holds` is false, by binary search, or `rows.end` if there is
/// none.
fn partition_point(mut rows: Range<usize>, holds: impl Fn(usize) -> bool) -> usize {
    while !rows.is_empty() {
        let middle = rows.start.midpoint(rows.end);
        rows = if holds(middle) { middle + 1..rows.end } else { rows.start..middle };
    }
    rows.start
}
