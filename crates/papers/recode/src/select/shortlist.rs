//! The highest few of a stream of bounds.

use std::cmp::Reverse;

/// Holds every item offered whose key is at or above its floor, and raises the floor to stay short.
pub(super) struct Shortlist<K, T> {
    items: Vec<(K, T)>,
    floor: K,
    wanted: usize,
    capacity: usize,
}

impl<K: Copy + Ord, T> Shortlist<K, T> {
    /// A list that keeps at least the `wanted` highest keys from `floor` up, and those tied with them.
    pub fn new(wanted: usize, floor: K) -> Self {
        Self { items: Vec::new(), floor, wanted, capacity: 2 * wanted }
    }

    #[inline]
    pub fn floor(&self) -> K {
        self.floor
    }

    #[inline]
    pub fn offer(&mut self, key: K, item: T) {
        if key >= self.floor {
            self.items.push((key, item));
            if self.items.len() == self.capacity {
                self.prune();
            }
        }
    }

    #[cold]
    fn prune(&mut self) {
        self.floor = self.items.select_nth_unstable_by_key(self.wanted, |item| Reverse(item.0)).1.0;
        self.items.retain(|item| item.0 >= self.floor);
        self.capacity = 2 * self.items.len();
    }

    pub fn into_items(self) -> Vec<(K, T)> {
        self.items
    }

    /// The items, highest first.
    pub fn into_sorted(mut self) -> Vec<(K, T)> {
        self.items.sort_unstable_by_key(|item| Reverse(item.0));
        self.items
    }
}
