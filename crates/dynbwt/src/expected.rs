//! Letters that the texts must have for a batch to be made, such as the `REF`s of variants.
//!
//! An update reads most of them back anyway, so they are compared as they come by.

use crate::batch::Splice;
use crate::layout::Walkable;
use crate::walk::{Stretch, letters};

#[derive(Default)]
pub(crate) struct Expected<'a> {
    /// By text and position. Each one's factor should be the letters that it would replace.
    unchecked: Vec<Splice<'a>>,
    has_failed: bool,
}

impl<'a> Expected<'a> {
    pub fn new(mut expected: Vec<Splice<'a>>) -> Self {
        expected.sort_by_key(|it| (it.text, it.start));
        Self { unchecked: expected, has_failed: false }
    }

    /// Lets `compare` say, of each in order, whether the letters are there, if it knows.
    pub fn check_known(&mut self, mut compare: impl FnMut(&Splice) -> Option<bool>) {
        self.unchecked.retain(|expected| {
            let is_there = compare(expected);
            self.has_failed |= is_there == Some(false);
            is_there.is_none()
        });
    }

    /// Reads the letters that have not come by from `index`, and says whether all were there.
    pub fn holds_in(&mut self, index: &impl Walkable) -> bool {
        let stretch = |it: &Splice| Stretch::of_letters(index.bounds(), it.text, it.start..it.end);
        let found = letters(index, &Vec::from_iter(self.unchecked.iter().map(stretch)));
        let mut rest = found.as_slice();
        self.check_known(|it| Some(rest.split_off(..it.factor.len()) == Some(it.factor)));
        !self.has_failed
    }
}
