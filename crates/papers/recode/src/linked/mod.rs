//! The `linked` engine: the paper's doubly linked ESA, and its Algorithms 1 to 5.
//!
//! `sa` and `isa` never change. A step relinks rows and rewrites LCP values.

mod lcp;
mod order;
mod search;

use suffixlab_esa::{Esa, Step, StepError, Symbol};

use self::search::PlacesByLetter;
use crate::flat::Flat;
use crate::gapped::GappedText;
use crate::index::{Entry, Id, Index, Letter, Sequence};
use crate::work::{Abandoned, Work};

/// An index into the arrays: a row's place at the first build, not its place in the order.
type Slot = u32;

/// The sentinel's row, which is always first.
const FIRST: Slot = 0;

/// How a step gets to the last row, after which the new symbol's own rows belong.
#[derive(Clone, Copy, Default, PartialEq)]
pub(crate) enum ToLastRow {
    /// By the link from the end of the list.
    #[default]
    Jump,
    /// Row by row, as Algorithm 2 is printed.
    Walk,
}

#[derive(Clone, Default)]
pub(crate) struct Linked {
    to_last_row: ToLastRow,
    text: GappedText,
    sa: Vec<Id>,
    isa: Vec<Slot>,
    /// These three have one more slot, [`end`](Self::end), which follows the last row and has LCP
    /// 0. With it no row is a special case; the guard in the paper's Algorithm 1 skips the last.
    lcp: Vec<u32>,
    next: Vec<Slot>,
    prev: Vec<Slot>,
    /// The rows that the current level of Algorithm 2 has yet to treat. All false between steps.
    pending: Vec<bool>,
    places: PlacesByLetter,
    /// The rows and symbols that the step at hand has read in its walks and comparisons.
    reads: u64,
}

impl Linked {
    pub fn new(flat: Flat, to_last_row: ToLastRow) -> Self {
        let (sa, mut lcp) = flat.esa.into_parts();
        lcp.push(0);
        let slots = 0..lcp.len() as Slot;
        Self {
            to_last_row,
            places: PlacesByLetter::new(&flat.text, &sa),
            text: GappedText::new(flat.text),
            isa: flat.isa,
            next: slots.clone().map(|slot| slot + 1).collect(),
            prev: slots.map(|slot| slot.saturating_sub(1)).collect(),
            pending: vec![false; lcp.len()],
            reads: 0,
            sa,
            lcp,
        }
    }

    /// The text, and arrays that are good only for their memory until they are rebuilt.
    pub fn into_stale_flat(mut self) -> Flat {
        let text = self.text.into_text(&mut self.isa);
        Flat { text, esa: Esa::from_parts(self.sa, self.lcp), isa: self.isa }
    }

    pub fn replace(&mut self, step: &Step, work: &mut Work) -> Result<Symbol, StepError> {
        let starts = self.text.check(step)?;
        match self.update(step, starts, u64::MAX, work) {
            Ok((symbol, _)) => Ok(symbol),
            Err(_) => unreachable!("no step reads 2^64 rows"),
        }
    }

    /// Applies a checked step whose occurrences have the ids `starts`, unless that reads more than
    /// `budget` rows and symbols. Returns the new symbol and the number that it read.
    pub fn update(
        &mut self,
        step: &Step,
        mut starts: Vec<Id>,
        budget: u64,
        work: &mut Work,
    ) -> Result<(Symbol, u64), Abandoned> {
        let (symbol, mut work_after) = (self.delete_indices(&starts, step.length()), *work); // Algorithm 1
        self.places.add_letter(&starts);
        starts.iter_mut().for_each(|id| *id = self.isa[*id as usize]);
        let roots: Vec<Slot> = starts;
        self.reads = 0;
        self.update_order(&roots, step.length(), budget, &mut work_after); // Algorithms 2 and 3
        self.update_lcp(&roots, budget); // Algorithms 4 and 5
        if self.reads > budget {
            return Err(Abandoned { symbol });
        }
        *work = work_after;
        Ok((symbol, self.reads))
    }

    /// Algorithm 1: rewrites the text, and unlinks the rows of the occurrences' interiors.
    fn delete_indices(&mut self, starts: &[Id], length: u32) -> Symbol {
        self.text.replace(starts, length, |ids| {
            for &id in ids {
                let row = self.isa[id as usize] as usize;
                let (prev, next) = (self.prev[row], self.next[row]);
                self.lcp[next as usize] = self.lcp[next as usize].min(self.lcp[row]);
                self.next[prev as usize] = next;
                self.prev[next as usize] = prev;
            }
        })
    }

    fn end(&self) -> Slot {
        self.sa.len() as Slot
    }

    /// The row of the suffix that is one symbol longer.
    fn predecessor(&self, row: Slot) -> Option<Slot> {
        Some(self.isa[self.text.before(self.sa[row as usize])? as usize])
    }

    /// The row of the suffix that is one symbol shorter.
    fn successor(&self, row: Slot) -> Slot {
        self.isa[self.text.after(self.sa[row as usize]) as usize]
    }

    fn starts_with_new_symbol(&self, row: Slot) -> bool {
        self.text.letter(self.sa[row as usize]) == self.text.newest()
    }
}

impl Index for Linked {
    type Text = GappedText;
    type Cursor = Slot;

    fn text(&self) -> &GappedText {
        &self.text
    }

    fn row_of(&self, id: Id) -> Slot {
        self.isa[id as usize]
    }

    fn entry(&self, row: Slot) -> Entry {
        Entry { id: self.sa[row as usize], lcp: self.lcp[row as usize] }
    }

    fn next(&self, row: Slot) -> Option<Slot> {
        Some(self.next[row as usize]).filter(|&next| next != self.end())
    }

    fn previous(&self, row: Slot) -> Option<Slot> {
        (row != FIRST).then(|| self.prev[row as usize])
    }

    fn scan(&self, mut visit: impl FnMut(&[Id], &[u32])) {
        let mut first = FIRST as usize;
        while first < self.sa.len() {
            let mut last = first;
            while last + 1 < self.sa.len() && self.next[last] as usize == last + 1 {
                last += 1;
            }
            visit(&self.sa[first..=last], &self.lcp[first..=last]);
            first = self.next[last] as usize;
        }
    }

    fn first_row_with(&self, word: &[Letter]) -> Option<Slot> {
        Some(self.first_sharing(self.row_of(self.any_occurrence(word)?), word.len() as u32))
    }
}
