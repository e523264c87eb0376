//! Algorithms 4 and 5: shorten the LCP values whose common prefix holds the new symbol.

use std::collections::VecDeque;

use super::{Linked, Slot};
use crate::index::common_prefix;

impl Linked {
    /// Algorithm 5. It goes breadth first, because a row's value comes from its parent group's.
    /// It stops once its reads pass `budget`.
    pub(super) fn update_lcp(&mut self, roots: &[Slot], budget: u64) {
        let mut queue = VecDeque::new();
        for &row in roots {
            if self.reads > budget {
                return;
            }
            self.recalculate_lcp(row);
            queue.extend(self.predecessor(row).map(|child| (child, 1)));
        }
        // `depth` symbols come before the row's first new symbol. A root is already up to date.
        while let Some((row, depth)) = queue.pop_front().filter(|_| self.reads <= budget) {
            if self.lcp[row as usize] > depth && !self.starts_with_new_symbol(row) {
                let above = self.successor(self.prev[row as usize]);
                self.lcp[row as usize] = 1 + self.least_lcp(above, self.successor(row));
                queue.extend(self.predecessor(row).map(|child| (child, depth + 1)));
            }
        }
    }

    /// Algorithm 4: compares a row with the one before it, symbol by symbol.
    fn recalculate_lcp(&mut self, row: Slot) {
        let above = self.prev[row as usize];
        self.lcp[row as usize] =
            common_prefix(&self.text, self.sa[above as usize], self.sa[row as usize]);
        self.reads += u64::from(self.lcp[row as usize]);
    }

    /// The common prefix of row `above` and the later `row` (Proposition 3).
    fn least_lcp(&mut self, above: Slot, mut row: Slot) -> u32 {
        let mut least = u32::MAX;
        while row != above {
            least = least.min(self.lcp[row as usize]);
            row = self.prev[row as usize];
            self.reads += 1;
        }
        least
    }
}
