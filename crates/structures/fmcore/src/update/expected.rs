//! Letters that the texts must have for a batch to be made, such as the `REF`s of variants.
//!
//! An update reads most of those letters from the index anyway, so it compares them as it goes, and
//! only the rest have to be read separately.

use crate::layout::Walkable;
use crate::query::walk::{Stretch, letters};
use crate::update::batch::Edit;

/// Letters that the texts must have. By default there are none.
#[derive(Debug, Default)]
pub struct Expected<'a> {
    /// The stretches that are not yet compared, sorted by text and position. The `factor` of each
    /// holds the letters that the text should have from `start` to `end`.
    unchecked: Vec<Edit<'a>>,
    has_failed: bool,
}

impl<'a> Expected<'a> {
    /// Expects the `factor` of each of these between its `start` and its `end`.
    pub fn new(mut expected: Vec<Edit<'a>>) -> Self {
        expected.sort_by_key(|it| (it.text, it.start));
        Self { unchecked: expected, has_failed: false }
    }

    /// Calls `compare` on each unchecked stretch, in order. It returns whether the text has those
    /// letters, or `None` if it cannot tell, in which case the stretch stays unchecked.
    pub(crate) fn check_known(&mut self, mut compare: impl FnMut(&Edit) -> Option<bool>) {
        self.unchecked.retain(|expected| {
            let is_there = compare(expected);
            self.has_failed |= is_there == Some(false);
            is_there.is_none()
        });
    }

    /// Reads the unchecked stretches from `index`, and returns whether every expected letter
    /// matched.
    pub(crate) fn holds_in(&mut self, index: &impl Walkable) -> bool {
        let stretch = |it: &Edit| Stretch::of_letters(index.bounds(), it.text, it.start..it.end);
        let found = letters(index, &Vec::from_iter(self.unchecked.iter().map(stretch)));
        let mut rest = found.as_slice();
        self.check_known(|it| Some(rest.split_off(..it.factor.len()) == Some(it.factor)));
        !self.has_failed
    }
}
