//! The handles of a collection's texts.

use std::fmt;

use crate::TreeError;

/// A text's handle. It stays the same while other texts come and go, and is never given out again.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub struct TextId(pub(crate) u64);

impl fmt::Display for TextId {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        self.0.fmt(f)
    }
}

#[derive(Clone, Debug, Default)]
pub(crate) struct Handles {
    /// In the order in which the texts came, which is that of their terminators' rows.
    texts: Vec<TextId>,
    next: u64,
}

impl Handles {
    /// Those of the first `count` texts.
    pub fn first(count: usize) -> Self {
        Self { texts: (0..count as u64).map(TextId).collect(), next: count as u64 }
    }

    /// Saved handles, if they rise and leave `next` room to count on.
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

    /// The handle of a new last text.
    pub fn issue(&mut self) -> TextId {
        let id = TextId(self.next);
        self.next += 1;
        self.texts.push(id);
        id
    }

    /// The number of texts before this one.
    pub fn order_of(&self, text: TextId) -> Result<usize, TreeError> {
        self.texts.binary_search(&text).map_err(|_| TreeError::UnknownText(text))
    }

    /// The places of `texts` in the order, rising. A text that is named twice is gone the second time.
    pub fn orders_of(&self, texts: &[TextId]) -> Result<Vec<usize>, TreeError> {
        let mut orders =
            texts.iter().map(|&text| self.order_of(text)).collect::<Result<Vec<_>, _>>()?;
        orders.sort_unstable();
        match orders.windows(2).find(|pair| pair[0] == pair[1]) {
            Some(pair) => Err(TreeError::UnknownText(self.texts[pair[0]])),
            None => Ok(orders),
        }
    }

    /// Drops the handles at these places, which rise.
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
