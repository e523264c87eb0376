//! Which state of which index a selector last saw.

use std::sync::atomic::{AtomicU64, Ordering};

use suffixlab_esa::{Position, Step};

/// The word of a step, by its first occurrence.
#[derive(Clone, Copy, PartialEq)]
pub(crate) struct Word {
    pub start: Position,
    pub length: u32,
}

impl Word {
    pub fn of(step: &Step) -> Self {
        Self { start: step.positions()[0], length: step.length() }
    }
}

/// Names one state of one index, so that a selector can tell what has happened since it looked.
/// Only clones share a version, and only until either takes a step.
#[derive(Clone, Copy, PartialEq)]
pub(crate) struct Version {
    number: u64,
    made_from: Option<(u64, Word)>,
}

impl Version {
    pub fn first() -> Self {
        Self::new(None)
    }

    pub fn after(self, replaced: Word) -> Self {
        Self::new(Some((self.number, replaced)))
    }

    fn new(made_from: Option<(u64, Word)>) -> Self {
        static NEXT: AtomicU64 = AtomicU64::new(0);
        Self { number: NEXT.fetch_add(1, Ordering::Relaxed), made_from }
    }

    /// Whether replacing `word` in `earlier` gave this.
    pub fn follows(self, earlier: Self, word: Word) -> bool {
        self.made_from == Some((earlier.number, word))
    }
}
