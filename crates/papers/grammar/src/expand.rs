//! From a grammar to its text, a symbol at a time and without recursion.

use std::ops::Range;

use crate::grammar::Bodies;
use crate::{ExpandError, Grammar, Terminal};

/// The symbols of a grammar's text, from left to right.
#[derive(Clone, Debug)]
pub struct Expansion<T = u8> {
    /// Every rule that is named here has 2 or more items, so that the steps taken are at most
    /// twice the symbols given, whatever chains of empty and one-item rules the original has.
    grammar: Grammar<T>,
    current: Range<usize>,
    outer: Vec<Range<usize>>,
    left: u64,
}

impl<T: Terminal> Grammar<T> {
    /// The text, unless it has more than `limit` symbols.
    ///
    /// Takes time linear in the grammar's size to learn the length, and then amortised constant
    /// time for each symbol. A few dozen rules can spell more than any disk holds.
    ///
    /// ```
    /// use suffixlab_grammar::{Inference, Strategy};
    ///
    /// let grammar = Inference::new(b"abcabc", Strategy::Longest, 0)?.finish();
    /// assert_eq!(Vec::from_iter(grammar.expand(6)?), b"abcabc");
    /// assert!(grammar.expand(5).is_err());
    /// # Ok::<(), Box<dyn std::error::Error>>(())
    /// ```
    pub fn expand(&self, limit: u64) -> Result<Expansion<T>, ExpandError> {
        let mut lengths = vec![0u64; self.bodies.len()];
        let length = |lengths: &[u64], value| self.body_of(value).map_or(1, |body| lengths[body]);
        // What a body with a single item that counts comes down to.
        let mut stand_ins: Vec<Option<u32>> = vec![None; self.bodies.len()];
        let resolve = |stand_ins: &[Option<u32>], value| {
            self.body_of(value).and_then(|body| stand_ins[body]).unwrap_or(value)
        };
        for body in self.bottom_up().expect("a grammar has no cycle") {
            let values = || self.bodies.get(body).iter().copied();
            let mut counting = values().filter(|&value| length(&lengths, value) > 0);
            if let (Some(only), None) = (counting.next(), counting.next()) {
                stand_ins[body] = Some(resolve(&stand_ins, only));
            }
            lengths[body] =
                values().map(|value| length(&lengths, value)).fold(0, u64::saturating_add);
        }
        let len = lengths[0];
        if len > limit || len == u64::MAX {
            return Err(ExpandError::TooLong { len, limit });
        }

        let mut bodies = Bodies::default();
        for body in 0..self.bodies.len() {
            let counting = self.bodies.get(body).iter().filter(|&&v| length(&lengths, v) > 0);
            bodies.push(counting.map(|&value| resolve(&stand_ins, value)));
        }
        let (current, terminals) = (bodies.range(0), self.terminals.clone());
        Ok(Expansion { grammar: Self { terminals, bodies }, current, outer: Vec::new(), left: len })
    }

    /// Whether the grammar expands to just `text`. Takes time linear in both.
    pub fn generates(&self, text: &[T]) -> bool {
        self.expand(text.len() as u64).is_ok_and(|expansion| expansion.eq(text.iter().copied()))
    }
}

impl<T> Expansion<T> {
    /// The number of symbols still to come.
    pub fn remaining(&self) -> u64 {
        self.left
    }
}

impl<T: Terminal> Iterator for Expansion<T> {
    type Item = T;

    #[inline]
    fn next(&mut self) -> Option<T> {
        loop {
            let Some(index) = self.current.next() else {
                self.current = self.outer.pop()?;
                continue;
            };
            let value = self.grammar.bodies.value(index);
            let Some(body) = self.grammar.body_of(value) else {
                self.left -= 1;
                return Some(self.grammar.terminals[value as usize]);
            };
            let rest = std::mem::replace(&mut self.current, self.grammar.bodies.range(body));
            if !rest.is_empty() {
                self.outer.push(rest);
            }
        }
    }

    fn size_hint(&self) -> (usize, Option<usize>) {
        let left = usize::try_from(self.left).ok();
        (left.unwrap_or(usize::MAX), left)
    }
}
