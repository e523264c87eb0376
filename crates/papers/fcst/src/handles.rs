//! The list of the handles of a collection's texts.

use crate::{TextId, TreeError};

/// The handles of the texts that are present. A text's *order* is its index in this list.
#[derive(Clone, Debug, Default)]
pub(crate) struct Handles {
    /// The handles in the order of insertion, which is also the order of the terminators' rows.
    texts: Vec<TextId>,
    next: u64,
}

impl Handles {
    /// The handles of a new collection of `count` texts.
    pub fn first(count: usize) -> Self {
        Self { texts: (0..count as u64).map(TextId).collect(), next: count as u64 }
    }

    /// Takes the handles from a saved file. Returns `None` unless they ascend, are all below
    /// `next`, and leave enough unused numbers that `next` cannot overflow.
    pub fn restore(texts: Vec<TextId>, next: u64) -> Option<Self> {
        let rises = texts.iter().chain([&TextId(next)]).is_sorted_by(|a, b| a < b);
        (rises && next <= u64::MAX / 2).then_some(Self { texts, next })
    }

    /// The number of the next handle.
    pub fn next(&self) -> u64 {
        self.next
    }

    pub fn in_order(&self) -> &[TextId] {
        &self.texts
    }

    /// Adds a handle for a new text at the end of the list, and returns it.
    pub fn issue(&mut self) -> TextId {
        let id = TextId(self.next);
        self.next += 1;
        self.texts.push(id);
        id
    }

    /// The number of texts that come before `text`.
    pub fn order_of(&self, text: TextId) -> Result<usize, TreeError> {
        self.texts.binary_search(&text).map_err(|_| TreeError::UnknownText(text))
    }

    /// The orders of `texts`, ascending. A text that is named twice is reported as unknown, as it
    /// would be if the texts were removed one by one.
    pub fn orders_of(&self, texts: &[TextId]) -> Result<Vec<usize>, TreeError> {
        let mut orders =
            texts.iter().map(|&text| self.order_of(text)).collect::<Result<Vec<_>, _>>()?;
        orders.sort_unstable();
        match orders.windows(2).find(|pair| pair[0] == pair[1]) {
            Some(pair) => Err(TreeError::UnknownText(self.texts[pair[0]])),
            None => Ok(orders),
        }
    }

    /// Removes the handles at `orders`, which must ascend.
    pub fn remove(&mut self, orders: &[usize]) {
        let (mut orders, mut places) = (orders.iter().copied().peekable(), 0..);
        self.texts.retain(|_| places.next().and_then(|place| orders.next_if_eq(&place)).is_none());
        if self.texts.len() <= self.texts.capacity() / 4 {
            self.texts.shrink_to_fit();
        }
    }

    pub fn heap_bytes(&self) -> usize {
        self.texts.capacity() * size_of::<TextId>()
    }
}
