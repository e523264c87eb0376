//! Nodes, and the ways from one to another.

use std::fmt;
use std::hash::{Hash, Hasher};
use std::ops::Range;

use crate::kernel::Path;
use crate::{Location, Row, SuffixTree, TextId};

/// Among this few rows, a child is found faster by their letters than by spelling its path.
const FEW_ROWS: usize = 4;

/// A symbol on a path. Terminators come before bytes.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub enum Letter {
    /// The terminator of a text.
    End(TextId),
    /// A byte of a text.
    Byte(u8),
}

/// A node of a [`SuffixTree`], which is the interval of the rows of its leaves.
#[derive(Clone, Copy)]
pub struct Node<'a> {
    tree: &'a SuffixTree,
    start: u32,
    end: u32,
    /// In a tree of one empty text, the root and its leaf have the same rows.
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

    fn at(self, path: &Path) -> Self {
        match path.depth {
            0 => self.tree.root(),
            _ => Self::below_root(self.tree, self.tree.kernel().rows(path)),
        }
    }

    /// The lowest node above two rows, the lower one first.
    fn over(self, first: usize, last: usize) -> Self {
        match first == last {
            true => Self::below_root(self.tree, first..first + 1),
            false => self.at(&self.tree.kernel().path(first, last)),
        }
    }

    fn span(self) -> Range<usize> {
        self.start as usize..self.end as usize
    }

    /// The path of a node that is no leaf.
    fn path(self) -> Path {
        match self.is_root {
            true => Path { depth: 0, letters: Vec::new(), sampled: None },
            false => self.tree.kernel().path(self.start as usize, self.end as usize - 1),
        }
    }

    /// The rows of its leaves.
    pub fn rows(self) -> Range<Row> {
        Row(self.start)..Row(self.end)
    }

    /// The number of its leaves: how often its path occurs.
    pub fn leaf_count(self) -> usize {
        self.span().len()
    }

    /// Whether it is the root.
    pub fn is_root(self) -> bool {
        self.is_root
    }

    /// Whether it is a leaf. The root never is.
    pub fn is_leaf(self) -> bool {
        !self.is_root && self.leaf_count() == 1
    }

    /// Whether it is `other` or above it. A node of another tree is neither.
    pub fn is_ancestor_of(self, other: Node) -> bool {
        let contains = self.start <= other.start && other.end <= self.end;
        std::ptr::eq(self.tree, other.tree) && contains && (self.is_root || !other.is_root)
    }

    /// The string depth: the length of its path. A leaf's path ends in its terminator.
    pub fn depth(self) -> usize {
        match self.is_leaf() {
            true => self.tree.collection().suffix_len(self.start as usize) + 1,
            false => self.path().depth,
        }
    }

    /// The lowest node that is an ancestor of both; `None` if `other` is of another tree.
    pub fn lowest_common_ancestor(self, other: Self) -> Option<Self> {
        if !std::ptr::eq(self.tree, other.tree) {
            None
        } else if self.is_ancestor_of(other) {
            Some(self)
        } else if other.is_ancestor_of(self) {
            Some(other)
        } else {
            Some(
                self.over(
                    self.start.min(other.start) as usize,
                    self.end.max(other.end) as usize - 1,
                ),
            )
        }
    }

    /// The node above it; `None` for the root.
    pub fn parent(self) -> Option<Self> {
        (!self.is_root).then(|| self.at(&self.parents_path()))
    }

    /// The parent is the deeper of the ancestors that it shares with the rows next to it.
    fn parents_path(self) -> Path {
        let beside = [self.start as usize, self.end as usize].into_iter();
        let beside = beside.filter(|&row| 0 < row && row < self.tree.collection().row_count());
        let paths = beside.map(|row| self.tree.kernel().path(row - 1, row));
        paths.max_by_key(|path| path.depth).unwrap_or_else(|| self.tree.root().path())
    }

    /// The node whose path is this one's without its first symbol; `None` for the root.
    pub fn suffix_link(self) -> Option<Self> {
        let rest = |row| self.tree.collection().psi(Row(row)).map(|(_, rest)| rest.0 as usize);
        (!self.is_root).then(|| match rest(self.start).zip(rest(self.end - 1)) {
            Some((first, last)) => self.over(first, last),
            None => self.tree.root(),
        })
    }

    /// The node that `links` suffix links reach; `None` if that is more than the string depth.
    pub fn suffix_link_by(self, links: usize) -> Option<Self> {
        if self.depth().checked_sub(links)? == 0 {
            return Some(self.tree.root());
        }
        let rest = |row: u32| self.tree.collection().index.skip(row as usize, links);
        Some(self.over(rest(self.start), rest(self.end - 1)))
    }

    /// The highest node whose path starts with `letter` and then this one's, if there is one.
    pub fn weiner_link(self, letter: u8) -> Option<Self> {
        let rows = self.tree.kernel().extend(&[letter], self.span());
        (!rows.is_empty()).then(|| Self::below_root(self.tree, rows))
    }

    /// Symbol `index` of its path, from 0; `None` from the string depth on.
    pub fn letter(self, index: usize) -> Option<Letter> {
        (index < self.depth()).then(|| self.letter_in(self.start as usize, index))
    }

    fn letter_in(self, row: usize, index: usize) -> Letter {
        let collection = self.tree.collection();
        let row = collection.index.skip(row, index);
        let letter = collection.psi(Row(row as u32)).map(|(letter, _)| Letter::Byte(letter));
        letter.unwrap_or_else(|| Letter::End(collection.terminated_at(row)))
    }

    /// Where a leaf's suffix starts; `None` for any other node.
    pub fn locate(self) -> Option<Location> {
        self.is_leaf().then(|| self.tree.collection().locate(Row(self.start)))?
    }

    /// Where its path occurs, in the order of the rows.
    pub fn occurrences(self) -> impl Iterator<Item = Location> + 'a {
        (self.start..self.end).filter_map(move |row| self.tree.collection().locate(Row(row)))
    }

    /// Its children, in the order of their edges. This is faster than going by siblings.
    pub fn children(self) -> Children<'a> {
        let (path, rows) = match self.is_leaf() {
            true => (self.tree.root().path(), 0..0),
            false => (self.path(), self.span()),
        };
        Children { parent: self, path, rows }
    }

    /// The child with the lowest edge; `None` for a leaf.
    pub fn first_child(self) -> Option<Self> {
        self.children().next()
    }

    /// The next child of its parent, if there is one.
    pub fn next_sibling(self) -> Option<Self> {
        let path = (!self.is_root).then(|| self.parents_path())?;
        let parent = self.at(&path);
        Children { parent, path, rows: self.end as usize..parent.end as usize }.next()
    }

    /// The child whose edge starts with `letter`, if there is one.
    pub fn child(self, letter: u8) -> Option<Self> {
        let Children { path, rows, .. } = self.children();
        let rows = self.spelled(&path, letter, &rows).unwrap_or_else(|| {
            let letter_in = |row| self.letter_in(row, path.depth);
            let start = partition_point(rows.clone(), |row| letter_in(row) < Letter::Byte(letter));
            start..partition_point(start..rows.end, |row| letter_in(row) == Letter::Byte(letter))
        });
        (!rows.is_empty()).then(|| Self::below_root(self.tree, rows))
    }

    /// The rows of its path and then `letter` by a backward search, if the whole path is at hand and
    /// that beats a binary search of `rows`.
    fn spelled(self, path: &Path, letter: u8, rows: &Range<usize>) -> Option<Range<usize>> {
        let kernel = self.tree.kernel();
        let is_faster = path.sampled.is_none() && rows.len() > FEW_ROWS;
        is_faster.then(|| kernel.extend(&path.letters, kernel.column.rows_of(letter)))
    }
}

/// The iterator of [`Node::children`].
pub struct Children<'a> {
    parent: Node<'a>,
    path: Path,
    /// Those of the children that are still to come.
    rows: Range<usize>,
}

impl fmt::Debug for Children<'_> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(f, "Children({:?} of {:?})", self.rows, self.parent)
    }
}

impl Children<'_> {
    /// The string depth of their parent, which was found on the way; 0 for a leaf.
    pub fn parent_depth(&self) -> usize {
        self.path.depth
    }
}

impl<'a> Iterator for Children<'a> {
    type Item = Node<'a>;

    fn next(&mut self) -> Option<Node<'a>> {
        let (parent, start) = (self.parent, self.rows.next()?);
        let letter_in = |row| parent.letter_in(row, self.path.depth);
        // A node has two children or more, so the last row is not the first child's.
        let later = self.rows.start..self.rows.end - usize::from(start == parent.start as usize);
        if !later.is_empty()
            && let Letter::Byte(letter) = letter_in(start)
        {
            self.rows.start = match parent.spelled(&self.path, letter, &later) {
                Some(rows) => rows.end,
                None => partition_point(later, |row| letter_in(row) == Letter::Byte(letter)),
            };
        }
        Some(Node::below_root(parent.tree, start..self.rows.start))
    }
}

/// The first of `rows` for which `holds` does not, or their end.
fn partition_point(mut rows: Range<usize>, holds: impl Fn(usize) -> bool) -> usize {
    while !rows.is_empty() {
        let middle = rows.start.midpoint(rows.end);
        rows = if holds(middle) { middle + 1..rows.end } else { rows.start..middle };
    }
    rows.start
}
