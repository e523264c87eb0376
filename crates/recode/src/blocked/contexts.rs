//! Goes from the groups at one depth of the left context tree to the groups at the next.

use crate::gapped::GappedText;
use crate::index::{Entry, Id, Letter, Sequence};

/// The rows of a group that have one letter before them.
#[derive(Clone, Copy, Default)]
struct Child {
    rows: u32,
    /// While counting, the index of its latest row; while dealing, where its next row goes.
    index: u32,
}

/// Working space, kept from step to step.
#[derive(Clone, Default)]
pub(super) struct Contexts {
    /// By letter. Every count is 0 between calls.
    children: Vec<Child>,
    letters_seen: Vec<Letter>,
    extended: Vec<(Letter, Entry)>,
    /// `(index, lcp)` of the rows that no later row undercuts: a monotone stack for range minima.
    minima: Vec<(u32, u32)>,
}

impl Contexts {
    /// Makes room for the letters of `text`.
    pub fn prepare(&mut self, text: &GappedText) {
        self.children.resize(text.newest() as usize, Child::default());
    }

    /// Gives back the room that a large group took.
    pub fn trim(&mut self) {
        self.extended.shrink_to(1024);
    }

    /// Takes the row at `index` of a group whose rows read vC with |v| = `depth`.
    #[inline(always)]
    pub fn add(&mut self, text: &GappedText, index: u32, entry: Entry, depth: u32) {
        while self.minima.pop_if(|&mut (_, lcp)| lcp >= entry.lcp).is_some() {}
        self.minima.push((index, entry.lcp));
        let Some((id, letter)) = left_of(text, entry.id) else { return };
        let child = &mut self.children[letter as usize];
        let shared = if child.rows == 0 {
            self.letters_seen.push(letter);
            depth
        } else {
            self.minima[self.minima.partition_point(|&(at, _)| at <= child.index)].1
        };
        *child = Child { rows: child.rows + 1, index };
        self.extended.push((letter, Entry { id, lcp: shared + 1 }));
    }

    /// Ends the group, and appends to `out` the rows one symbol to its left: one group for each
    /// letter, each in order and with its new LCP values.
    #[inline]
    pub fn finish(&mut self, out: &mut Vec<Entry>) {
        self.minima.clear();
        let mut end = out.len() as u32;
        for letter in self.letters_seen.drain(..) {
            let child = &mut self.children[letter as usize];
            child.index = end;
            end += std::mem::take(&mut child.rows);
        }
        out.resize(end as usize, Entry::default());
        for (letter, entry) in self.extended.drain(..) {
            let child = &mut self.children[letter as usize];
            out[child.index as usize] = entry;
            child.index += 1;
        }
    }
}

/// The place before `id` and its letter, unless the walk ends there: at the text's start, or at
/// another occurrence, which has a walk of its own.
#[inline]
pub(super) fn left_of(text: &GappedText, id: Id) -> Option<(Id, Letter)> {
    let id = text.before(id)?;
    Some((id, text.letter(id))).filter(|&(_, letter)| letter != text.newest())
}
