//! A flat table of the leaves. While a sequence does not change, a rank finds its leaf in this
//! table, and need not descend the tree.

use std::sync::OnceLock;

use crate::tree::{Spot, Tree};

/// The table has the counts of this many codes: the four commonest, as for DNA.
const CODES: usize = 4;

/// The indexes are divided into *blocks* of this many. A leaf of the default shape is no shorter,
/// unless it is the only leaf, so a block meets at most two leaves.
const BLOCK: usize = 1024;

/// A leaf's number, the index of its first element, and the occurrences of each code before it.
#[derive(Clone, Copy, Debug, Default)]
struct Entry {
    leaf: u32,
    start: u32,
    ranks: [u32; CODES],
}

/// The table of the leaves. It takes about a tenth of a bit an element.
#[derive(Clone, Debug)]
pub(super) struct Directory {
    /// The leaves from left to right, and then an entry for the end.
    entries: Vec<Entry>,
    /// For each block, the entry of the leaf that it starts in.
    blocks: Vec<u32>,
}

impl Directory {
    /// Makes the table, or returns `None` if the four commonest codes are less than nine tenths of
    /// the sequence, or if the leaves are shorter than a block.
    fn of(tree: &Tree) -> Option<Self> {
        let counted: usize = (0..CODES as u8).map(|code| tree.count(code)).sum();
        if counted < tree.len() - tree.len() / 10 || tree.shape.leaf < 3 * BLOCK {
            return None;
        }
        let leaves = tree.leaves_in_order();
        let mut entries = Vec::with_capacity(leaves.len() + 1);
        let (mut blocks, mut next) = (Vec::with_capacity(tree.len() / BLOCK + 1), Entry::default());
        for leaf in leaves {
            entries.push(Entry { leaf: leaf as u32, ..next });
            next.start += tree.len_of(leaf) as u32;
            (0..CODES).for_each(|code| next.ranks[code] += tree.count_in(leaf, code as u8) as u32);
            blocks.resize((next.start as usize).div_ceil(BLOCK), entries.len() as u32 - 1);
        }
        entries.push(next);
        Some(Self { entries, blocks })
    }

    /// Answers as [`Tree::find_counting`] does. It may return `None` for the end of the sequence,
    /// and does so for a code that the table does not count.
    #[inline(always)]
    fn find_counting(&self, index: usize, code: u8) -> Option<(Spot, usize, [usize; 2])> {
        let first = *self.blocks.get(index / BLOCK)? as usize;
        let at = first + usize::from(self.entries[first + 1].start as usize <= index);
        let [entry, next] = self.entries[at..].first_chunk()?;
        let (start, code) = (entry.start as usize, usize::from(code));
        let ranks = [*entry.ranks.get(code)? as usize, next.ranks[code] as usize];
        let spot = Spot { leaf: entry.leaf as usize, offset: index - start };
        Some((spot, next.start as usize - start, ranks))
    }
}

/// A directory that is made on request, and must be cleared by every change.
#[derive(Clone, Debug, Default)]
pub(super) struct LazyDirectory(OnceLock<Option<Box<Directory>>>);

impl LazyDirectory {
    #[inline]
    pub fn prepare(&self, tree: &Tree) {
        self.0.get_or_init(|| Directory::of(tree).map(Box::new));
    }

    #[inline(always)]
    pub fn clear(&mut self) {
        self.0.take();
    }

    #[inline(always)]
    fn get(&self) -> Option<&Directory> {
        self.0.get()?.as_deref()
    }

    /// Answers as [`Tree::find_counting`] does: from the directory if possible, and otherwise from
    /// the tree.
    #[inline(always)]
    pub fn find_counting(&self, tree: &Tree, index: usize, code: u8) -> (Spot, usize, [usize; 2]) {
        if let Some(directory) = self.get()
            && let Some(found) = directory.find_counting(index, code)
        {
            return found;
        }
        tree.find_counting(index, code)
    }

    pub fn heap_bytes(&self) -> usize {
        self.get().map_or(0, |Directory { entries, blocks }| {
            size_of::<Directory>()
                + crate::tight_vec::heap_bytes(entries, |_| 0)
                + crate::tight_vec::heap_bytes(blocks, |_| 0)
        })
    }
}
