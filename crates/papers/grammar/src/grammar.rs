//! A grammar with one rule for each name, and no cycle.

use crate::Terminal;

/// One symbol of a rule's body.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum Item<T = u8> {
    /// A symbol of the text.
    Terminal(T),
    /// The rule with this number, from 0.
    Rule(usize),
}

/// A straight-line grammar: a start rule, and numbered rules, which together generate one text.
///
/// It takes 4 bytes for each item and 8 for each rule. Its size, and each body, are at hand in
/// constant time.
///
/// ```
/// use suffixlab_grammar::{Inference, Item, Strategy};
///
/// let grammar = Inference::new(&[7u32, 8, 9, 7, 8, 9], Strategy::Longest, 0)?.finish();
/// assert!(grammar.start().eq([Item::Rule(0), Item::Rule(0)]));
/// assert!(grammar.rule(0).unwrap().eq([7, 8, 9].map(Item::Terminal)));
/// assert_eq!(grammar.size(), (2 + 1) + (3 + 1));
/// # Ok::<(), suffixlab_grammar::InferError>(())
/// ```
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Grammar<T = u8> {
    /// A value is an index into these, or their count plus a rule's number.
    pub(crate) terminals: Vec<T>,
    /// The start rule is body 0, and rule k is body k + 1.
    pub(crate) bodies: Bodies,
}

impl<T: Terminal> Grammar<T> {
    /// The number of rules, without the start rule.
    pub fn rules(&self) -> usize {
        self.bodies.len() - 1
    }

    /// The sum of (length + 1) over all rules, the start rule included.
    pub fn size(&self) -> usize {
        self.bodies.values.len() + self.bodies.len()
    }

    /// The body of the start rule.
    pub fn start(&self) -> impl ExactSizeIterator<Item = Item<T>> {
        self.items(0)
    }

    /// The body of the rule with this `number`, if there is one.
    pub fn rule(&self, number: usize) -> Option<impl ExactSizeIterator<Item = Item<T>>> {
        (number < self.rules()).then(|| self.items(number + 1))
    }

    fn items(&self, body: usize) -> impl ExactSizeIterator<Item = Item<T>> {
        self.bodies.get(body).iter().map(|&value| match self.body_of(value) {
            Some(body) => Item::Rule(body - 1),
            None => Item::Terminal(self.terminals[value as usize]),
        })
    }

    /// The body that `value` names, unless it is a terminal.
    #[inline]
    pub(crate) fn body_of(&self, value: u32) -> Option<usize> {
        (value as usize).checked_sub(self.terminals.len()).map(|rule| rule + 1)
    }

    /// All bodies, each after those that it names; or else a body on a cycle.
    pub(crate) fn bottom_up(&self) -> Result<Vec<usize>, usize> {
        #[derive(Clone, Copy, PartialEq)]
        enum Mark {
            New,
            Open,
            Done,
        }
        let mut marks = vec![Mark::New; self.bodies.len()];
        let (mut order, mut path) = (Vec::with_capacity(marks.len()), Vec::new());
        for root in 0..marks.len() {
            let mut entering = Some(root);
            loop {
                match entering.map(|body| (body, marks[body])) {
                    Some((body, Mark::Open)) => return Err(body),
                    Some((body, Mark::New)) => {
                        marks[body] = Mark::Open;
                        path.push((body, self.bodies.get(body).iter()));
                    }
                    _ => {}
                }
                let Some((body, rest)) = path.last_mut() else { break };
                entering = rest.find_map(|&value| self.body_of(value));
                if entering.is_none() {
                    marks[*body] = Mark::Done;
                    order.push(*body);
                    path.pop();
                }
            }
        }
        Ok(order)
    }
}

/// Lists of values, end to end.
#[derive(Clone, Debug, Default, PartialEq, Eq)]
pub(crate) struct Bodies {
    values: Vec<u32>,
    ends: Vec<usize>,
}

impl Bodies {
    pub fn len(&self) -> usize {
        self.ends.len()
    }

    #[inline]
    pub fn range(&self, body: usize) -> std::ops::Range<usize> {
        body.checked_sub(1).map_or(0, |before| self.ends[before])..self.ends[body]
    }

    pub fn get(&self, body: usize) -> &[u32] {
        &self.values[self.range(body)]
    }

    #[inline]
    pub fn value(&self, index: usize) -> u32 {
        self.values[index]
    }

    pub fn push(&mut self, body: impl IntoIterator<Item = u32>) {
        self.values.extend(body);
        self.ends.push(self.values.len());
    }
}
