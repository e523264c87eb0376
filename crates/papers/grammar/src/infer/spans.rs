//! A round's replacements, laid over the text that it indexed.
//!
//! Nothing moves until the round ends, so the listed positions stay true. A replaced occurrence is
//! a *span*. One span of each new rule is its body, and later repeats are found inside it. A later
//! repeat may also hold whole spans, and is then that much shorter. An *item* is a symbol or a span.
//!
//! Each position is marked with where the item that starts there now is: in the old bodies, in one
//! new body, or nowhere. An occurrence is *whole* if both of its ends are in the same place.
//!
//! All whole occurrences of a word hold the same items, so they are never compared. The reason is
//! that a rule replaces every whole occurrence of its word that it can, from left to right. It thus
//! does the same inside any two equal stretches, unless it cuts an end of one.

use std::hint::select_unpredictable;

use prefetch_index::prefetch_index;

/// The item at this position is in the old bodies.
const OUTER: u64 = 0;
/// This position is inside a span that is not a body.
const HIDDEN: u64 = 1;
/// The item at this position is in a new body, and is not its first.
const INNER: u64 = 2;

/// Marks take two bits each.
const MARKS_IN_WORD: usize = 32;
const LOW_BITS: u64 = u64::MAX / 3;

/// How many occurrences ahead a replacement asks for their memory.
const PREFETCH_DISTANCE: usize = 16;

/// The span that is a new rule's body.
#[derive(Clone, Copy)]
struct Body {
    start: u32,
    end: u32,
    /// Its first item. The value at `start` belongs to what is around the body.
    first: u32,
}

pub(super) struct Spans<'a> {
    /// The item at each position that is not hidden.
    values: &'a mut Vec<u32>,
    /// The least value that ends an old body.
    symbols: u32,
    /// The item of the first new rule, which is above all old values.
    first_new: u32,
    marks: Vec<u64>,
    /// The new rule that holds each position that is marked [`INNER`].
    owners: Vec<u32>,
    bodies: Vec<Body>,
    /// Where the items of the word being replaced start in it, the first item aside.
    offsets: Vec<u32>,
}

impl<'a> Spans<'a> {
    /// No spans over `values`, of which the last is the largest.
    pub fn new(values: &'a mut Vec<u32>, symbols: u32) -> Self {
        let (len, first_new) = (values.len(), values[values.len() - 1] + 1);
        let (marks, owners) = (vec![0; len.div_ceil(MARKS_IN_WORD)], vec![0; len]);
        Self { values, symbols, first_new, marks, owners, bodies: Vec::new(), offsets: Vec::new() }
    }

    #[inline]
    pub fn prefetch(&self, start: u32) {
        prefetch_index(&self.marks, start as usize / MARKS_IN_WORD);
    }

    /// Whether items fill `start..end`, side by side in one body.
    #[inline]
    pub fn is_whole(&self, start: u32, end: u32) -> bool {
        let marks = self.mark(start) | self.mark(end);
        if marks & INNER == 0 {
            return marks == OUTER;
        }
        self.body_opened_by(start, end).is_some()
            || self
                .owner(start)
                .is_some_and(|rule| self.bodies[rule].end == end || self.owner(end) == Some(rule))
    }

    /// Makes `word` the items in the whole occurrence of `length` positions at `start`.
    pub fn read(&self, start: u32, length: u32, word: &mut Vec<u32>) {
        let end = start + length;
        let first = match self.body_opened_by(start, end) {
            Some(rule) => self.bodies[rule].first,
            None => self.values[start as usize],
        };
        word.clear();
        self.append_items(Body { start, end, first }, word);
    }

    /// Makes a rule of `word`, which fills the `length` positions from each of `starts`. The first
    /// of them becomes the body.
    pub fn replace(&mut self, starts: &[u32], length: u32, word: &[u32]) {
        let mut offsets = std::mem::take(&mut self.offsets);
        offsets.clear();
        offsets.extend(word[..word.len() - 1].iter().scan(0, |offset, &item| {
            *offset += self.width(item);
            Some(*offset)
        }));
        let rule = self.bodies.len() as u32;
        for (index, &start) in starts.iter().enumerate() {
            if let Some(&ahead) = starts.get(index + PREFETCH_DISTANCE) {
                self.prefetch(ahead);
                prefetch_index(self.values.as_slice(), ahead as usize);
            }
            match self.body_opened_by(start, start + length) {
                Some(around) => self.bodies[around].first = self.first_new + rule,
                None => self.values[start as usize] = self.first_new + rule,
            }
            offsets.iter().for_each(|offset| self.set_mark(start + offset, HIDDEN));
        }
        let start = starts[0];
        for offset in &offsets {
            self.set_mark(start + offset, INNER);
            self.owners[(start + offset) as usize] = rule;
        }
        self.bodies.push(Body { start, end: start + length, first: word[0] });
        self.offsets = offsets;
    }

    /// Closes the gaps in the values, and appends the new bodies. Returns how many those are.
    pub fn rewrite(mut self) -> usize {
        let added = self.bodies.len() as u32;
        if added == 0 {
            return 0;
        }
        self.owners = Vec::new();
        let (symbols, first_new) = (self.symbols, self.first_new);
        // The new rules go between the old rules and the values that end bodies.
        let renumber = |item: u32| {
            let old = item + if item < symbols { 0 } else { added };
            select_unpredictable(item < first_new, old, item.wrapping_sub(first_new - symbols))
        };
        let mut appended = Vec::new();
        for (&body, end) in self.bodies.iter().zip(first_new + added..) {
            let from = appended.len();
            self.append_items(body, &mut appended);
            appended[from..].iter_mut().for_each(|item| *item = renumber(*item));
            appended.push(end);
        }
        let (values, mut kept) = (self.values.as_mut_slice(), 0);
        for (index, &marks) in self.marks.iter().enumerate() {
            let mut outer = !(marks | marks >> 1) & LOW_BITS;
            while outer != 0 {
                let position = index * MARKS_IN_WORD + outer.trailing_zeros() as usize / 2;
                let Some(&item) = values.get(position) else { break };
                values[kept] = renumber(item);
                (kept, outer) = (kept + 1, outer & (outer - 1));
            }
        }
        self.values.truncate(kept);
        self.values.reserve_exact(appended.len());
        self.values.append(&mut appended);
        self.values.shrink_to_fit();
        added as usize
    }

    fn append_items(&self, Body { start, end, first }: Body, items: &mut Vec<u32>) {
        items.push(first);
        let mut position = start + self.width(first);
        while position < end {
            let item = self.values[position as usize];
            items.push(item);
            position += self.width(item);
        }
    }

    /// The positions that `item` covers.
    #[inline]
    fn width(&self, item: u32) -> u32 {
        let body = self.bodies.get(item.wrapping_sub(self.first_new) as usize);
        body.map_or(1, |body| body.end - body.start)
    }

    /// The new rule of whose body `start..end` is a proper prefix.
    #[inline]
    fn body_opened_by(&self, start: u32, end: u32) -> Option<usize> {
        self.owner(end).filter(|&rule| self.bodies[rule].start == start)
    }

    #[inline]
    fn owner(&self, position: u32) -> Option<usize> {
        (self.mark(position) == INNER).then(|| self.owners[position as usize] as usize)
    }

    #[inline]
    fn mark(&self, position: u32) -> u64 {
        let position = position as usize;
        self.marks[position / MARKS_IN_WORD] >> (position % MARKS_IN_WORD * 2) & 3
    }

    #[inline]
    fn set_mark(&mut self, position: u32, mark: u64) {
        let position = position as usize;
        let (word, shift) = (position / MARKS_IN_WORD, position % MARKS_IN_WORD * 2);
        self.marks[word] = self.marks[word] & !(3 << shift) | mark << shift;
    }
}
