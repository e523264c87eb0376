//! A round's replacements, laid over the text that it indexed.
//!
//! Nothing moves until the round ends, so the suffix array stays true. A replaced occurrence is a
//! *span*, and spans nest. One span of each new rule is its body, and later repeats are found inside
//! it; the insides of its other spans are dead. A later repeat may also hold whole spans, and is
//! then that much shorter.

use std::collections::HashMap;

use prefetch_index::prefetch_index;

/// A span starts at this position.
const STARTS: u8 = 1;
/// The outermost item that starts here is directly inside a span that is not a body.
const DEAD: u8 = 2;
/// A body ends before this position.
const FENCE: u8 = 4;

/// No span.
const NONE: u32 = u32::MAX;

#[derive(Clone, Copy)]
struct Span {
    end: u32,
    /// Its rule, among those of this round.
    rule: u32,
    /// The next span that starts at the same position.
    inner: u32,
}

pub(super) struct Spans<'a> {
    values: &'a [u32],
    /// The value of the first new rule. Those from it on in `values` end the old bodies.
    symbols: u32,
    flags: Vec<u8>,
    /// The outermost span at each position that is flagged [`STARTS`].
    outermost: Vec<u32>,
    spans: Vec<Span>,
    /// Where each new rule's body starts, and its span.
    bodies: Vec<(u32, u32)>,
    /// For each position that is flagged [`FENCE`], the start of the outermost body that ends there.
    fences: HashMap<u32, u32>,
}

impl<'a> Spans<'a> {
    /// No spans over `values`. `memory` may hold anything.
    pub fn new(values: &'a [u32], symbols: u32, mut memory: Vec<u32>) -> Self {
        memory.resize(values.len(), NONE);
        let (flags, spans, bodies, fences) =
            (vec![0; values.len()], Vec::new(), Vec::new(), HashMap::new());
        Self { values, symbols, flags, outermost: memory, spans, bodies, fences }
    }

    pub fn values(&self) -> &'a [u32] {
        self.values
    }

    pub fn rules(&self) -> usize {
        self.bodies.len()
    }

    #[inline]
    pub fn prefetch(&self, start: u32) {
        prefetch_index(&self.flags, start as usize);
    }

    #[inline]
    pub fn prefetch_items(&self, start: u32) {
        self.prefetch(start);
        prefetch_index(self.values, start as usize);
        prefetch_index(&self.outermost, start as usize);
    }

    /// A quick test that `start..end` passes if it can be [read](Self::read), and seldom otherwise.
    #[inline]
    pub fn may_read(&self, start: u32, end: u32) -> bool {
        (self.flags[start as usize] & (DEAD | STARTS) != DEAD)
            & (self.flags[end as usize] & (DEAD | FENCE) != DEAD)
    }

    /// Makes `word` the items that now fill `start..end`. Returns whether they do fill it, side by
    /// side in one body.
    pub fn read(&self, start: u32, end: u32, word: &mut Vec<u32>) -> bool {
        word.clear();
        let (around, mut span) = self.place_of(start, end);
        let is_live = match around {
            NONE => self.flags[start as usize] & DEAD == 0,
            _ => self.bodies[self.spans[around as usize].rule as usize].1 == around,
        };
        if !is_live {
            return false;
        }
        let mut position = start;
        loop {
            let value;
            (value, position) = self.item(position, span);
            word.push(value);
            if position >= end {
                return position == end;
            }
            if self.flags[position as usize] & FENCE != 0 && self.fences[&position] < start {
                return false;
            }
            span = self.span_at(position);
        }
    }

    /// Makes a rule of the `length` positions from each of `starts`, which all read as one word.
    pub fn replace(&mut self, starts: &[u32], length: u32) {
        let rule = self.bodies.len() as u32;
        self.bodies.push((starts[0], self.spans.len() as u32));
        let fence = self.fences.entry(starts[0] + length).or_insert(NONE);
        *fence = starts[0].min(*fence);
        self.flags[(starts[0] + length) as usize] |= FENCE;

        for (count, &start) in starts.iter().enumerate() {
            let (end, span) = (start + length, self.spans.len() as u32);
            let (around, inner) = self.place_of(start, end);
            self.spans.push(Span { end, rule, inner });
            match around {
                NONE => self.outermost[start as usize] = span,
                _ => self.spans[around as usize].inner = span,
            }
            self.flags[start as usize] |= STARTS;
            let mut position = self.item(start, inner).1;
            while count > 0 && position < end {
                self.flags[position as usize] |= DEAD;
                position = self.item(position, self.span_at(position)).1;
            }
        }
    }

    /// The values with the new rules, written into `out`; and the memory that this was given.
    pub fn rewrite(self, mut out: Vec<u32>) -> (Vec<u32>, Vec<u32>) {
        out.clear();
        let added = self.bodies.len() as u32;
        let mut next_end = self.symbols + added;
        let mut copy = |mut position: u32, mut span: u32, end: u32, out: &mut Vec<u32>| {
            while position < end {
                let (value, after) = self.item(position, span);
                let ends_body = span == NONE && value >= self.symbols;
                out.push(if ends_body { next_end } else { value });
                next_end += u32::from(ends_body);
                (position, span) = (after, self.span_at(after));
            }
        };
        // The last value ends a body, and no span reaches it.
        let last = self.values.len() as u32 - 1;
        copy(0, self.span_at(0), last, &mut out);
        let ends = self.values[last as usize] + added..;
        for (&(start, span), end_of_previous) in self.bodies.iter().zip(ends.clone()) {
            out.push(end_of_previous);
            let Span { end, inner, .. } = self.spans[span as usize];
            copy(start, inner, end, &mut out);
        }
        out.push(ends.start + added);
        (out, self.outermost)
    }

    #[inline]
    fn span_at(&self, position: u32) -> u32 {
        match self.flags[position as usize] & STARTS {
            0 => NONE,
            _ => self.outermost[position as usize],
        }
    }

    /// Of the spans at `start`, the shortest that passes `end` and the longest that does not.
    #[inline]
    fn place_of(&self, start: u32, end: u32) -> (u32, u32) {
        let (mut around, mut span) = (NONE, self.span_at(start));
        while span != NONE && self.spans[span as usize].end > end {
            (around, span) = (span, self.spans[span as usize].inner);
        }
        (around, span)
    }

    /// The value and the end of `span`, or of the plain symbol at `position` if there is none.
    #[inline]
    fn item(&self, position: u32, span: u32) -> (u32, u32) {
        match self.spans.get(span as usize) {
            Some(span) => (self.symbols + span.rule, span.end),
            None => (self.values[position as usize], position + 1),
        }
    }
}
