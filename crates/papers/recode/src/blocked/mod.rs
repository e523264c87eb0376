//! The `blocked` engine: rows in small blocks under a tree of LCP minima.
//!
//! The paper walks a linked list to the end of an interval, which on DNA is a quarter of all rows.
//! The tree finds that place in logarithmic time.

mod contexts;
mod header;
mod level;
mod sort;
mod tree;
mod update;

use suffixlab_esa::{Esa, Step, StepError, Symbol};

use self::level::{Cursor, Level};
use self::tree::RowTree;
use self::update::Workspace;
use crate::flat::Flat;
use crate::gapped::GappedText;
use crate::index::{Entry, Id, Index, Letter, Sequence, search};
use crate::work::{Abandoned, Work};

/// A shorter text is never packed again. It fits in the cache however sparse it gets.
const FEWEST_TO_REPACK: usize = if cfg!(test) { 0 } else { 1 << 16 };

/// The index, with `B` rows to a block: from 2 to 32.
#[derive(Clone, Default)]
pub(crate) struct Blocked<const B: usize = 32> {
    text: GappedText,
    tree: RowTree<B>,
    workspace: Workspace,
}

impl<const B: usize> Blocked<B> {
    /// Takes over the arrays' memory.
    pub fn new(flat: Flat) -> Self {
        let (sa, lcp) = flat.esa.into_parts();
        Self {
            // The tree comes first, because it gives memory back.
            tree: RowTree::load(sa, lcp, flat.isa),
            text: GappedText::new(flat.text),
            workspace: Workspace::default(),
        }
    }

    /// The text, and arrays that are good only for their memory until they are rebuilt.
    pub fn into_stale_flat(self) -> Flat {
        drop(self.workspace);
        let [sa, lcp, mut isa] = self.tree.into_buffers(self.text.len() + 2);
        Flat { text: self.text.into_text(&mut isa), esa: Esa::from_parts(sa, lcp), isa }
    }

    pub fn replace(&mut self, step: &Step, work: &mut Work) -> Result<Symbol, StepError> {
        let starts = self.text.check(step)?;
        match self.update(step, starts, usize::MAX) {
            Ok((symbol, moves)) => {
                work.rows_moved += moves as u64;
                Ok(symbol)
            }
            // Only a text of about 2^31 symbols can run out of addresses.
            Err(Abandoned { symbol }) => {
                let mut flat = std::mem::take(self).into_stale_flat();
                flat.rebuild();
                *self = Self::new(flat);
                Ok(symbol)
            }
        }
    }

    /// Loads the tree again and closes the text's gaps, once half of the ids are gone or splits
    /// have added a quarter to the blocks. Either takes a linear number of operations, which pay
    /// for this.
    fn repack_if_sparse(&mut self) {
        let (ids, rows) = (self.text.id_limit(), self.text.len() + 1);
        let loaded_blocks = ids / Level::<B>::FILL + 1;
        let is_small = (..FEWEST_TO_REPACK).contains(&ids);
        if is_small
            || 2 * rows >= ids && self.tree.rows().blocks() <= loaded_blocks + loaded_blocks / 4 + 1
        {
            return;
        }
        let (sa, lcp, isa) = std::mem::take(&mut self.tree).unload(self.text.position_table());
        self.tree = RowTree::load(sa, lcp, isa);
        self.text.close_gaps();
    }
}

impl<const B: usize> Index for Blocked<B> {
    type Text = GappedText;
    type Cursor = Cursor;

    fn text(&self) -> &GappedText {
        &self.text
    }

    fn row_of(&self, id: Id) -> Cursor {
        self.tree.rows().locate(id)
    }

    fn entry(&self, row: Cursor) -> Entry {
        self.tree.rows().entry(row)
    }

    fn next(&self, row: Cursor) -> Option<Cursor> {
        let next = self.tree.rows().next_in_block(row).or_else(|| self.tree.next(0, row));
        next.filter(|&next| self.tree.rows().id(next) != self.tree.end_id())
    }

    fn previous(&self, row: Cursor) -> Option<Cursor> {
        self.tree.previous(0, row)
    }

    fn scan(&self, visit: impl FnMut(&[Id], &[u32])) {
        self.tree.scan(visit);
    }

    fn scan_interval(&self, first: Cursor, length: u32, visit: impl FnMut(&[Id], &[u32])) {
        self.tree.scan_interval(first, length, visit);
    }

    fn first_row_with(&self, word: &[Letter]) -> Option<Cursor> {
        search(self, word, |below| self.tree.last_below(below))
    }
}

#[cfg(test)]
mod tests {
    use proptest::prelude::*;
    use suffixlab_esa::{Position, Text};
    use suffixlab_testkit::{naive, seeded, steps, texts};

    use super::*;

    /// Small blocks make short texts split, free and repack them.
    fn follows_the_oracle<const B: usize>(bytes: &[u8], picks: &[steps::Pick]) {
        let mut index = Blocked::<B>::new(Flat::new(Text::from_bytes(bytes).unwrap()));
        let mut text: Vec<Symbol> = bytes.iter().copied().map(Symbol::from).collect();
        for pick in picks {
            let Some((length, starts)) = pick.step(&text) else { break };
            let step = Step::new(length, starts.iter().copied().map(Position)).unwrap();
            let symbol = index.replace(&step, &mut Work::default()).unwrap();
            text = naive::replace(&text, length, &starts, symbol);
            index.tree.check_invariants();
            assert_eq!(index.esa().into_parts(), naive::esa(&text));
            let word = &text[text.len() / 2..][..1];
            let expected = naive::occurrences(&text, word).into_iter().map(Position);
            assert!(index.find(word.iter().copied()).into_iter().eq(expected));
        }
    }

    /// A header cannot hold these texts' LCP values.
    #[test]
    fn long_repeats() {
        let copies = texts::random(330, 3, 1).repeat(3);
        let runs = [vec![0; 400], vec![1], vec![0; 330], vec![2], vec![0; 300]].concat();
        let mut runner = proptest::test_runner::TestRunner::new(seeded(12));
        let follow = |picks: Vec<steps::Pick>| {
            for bytes in [&copies, &runs] {
                follows_the_oracle::<3>(bytes, &picks);
                follows_the_oracle::<32>(bytes, &picks);
            }
            Ok(())
        };
        runner.run(&steps::picks(6), follow).unwrap();
    }

    proptest! {
        #![proptest_config(seeded(200))]

        #[test]
        fn any_block_size(bytes in texts::arbitrary(300), picks in steps::picks(25)) {
            follows_the_oracle::<2>(&bytes, &picks);
            follows_the_oracle::<3>(&bytes, &picks);
            follows_the_oracle::<8>(&bytes, &picks);
            follows_the_oracle::<32>(&bytes, &picks);
        }
    }
}
