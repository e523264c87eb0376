//! Series of changes, which are made to an index and to its plain texts alike.

use proptest::collection::vec;
use proptest::prelude::*;
use proptest::sample::Index as Place;
use suffixlab_testkit::texts;

use super::patch;
use crate::{Batch, Edit, Index, edited};

#[derive(Clone, Debug)]
pub(crate) enum Operation {
    Add(Vec<u8>),
    Remove(Place),
    /// Edits to one text. Each has a distance from the one before, a length, and new letters. The first
    /// is at a new place, or where the last operation made its own.
    Edit(Option<(Place, Place)>, Vec<(usize, usize, Vec<u8>)>),
    Fold,
}

pub(crate) fn operation() -> impl Strategy<Value = Operation> {
    let edit = (
        prop_oneof![0..3usize, 0..90usize],
        prop_oneof![0..3usize, 0..40usize],
        vec(0..6u8, 0..25),
    );
    prop_oneof![
        2 => texts::arbitrary(40).prop_map(Operation::Add),
        1 => any::<Place>().prop_map(Operation::Remove),
        12 => (any::<Option<(Place, Place)>>(), vec(edit, 1..4)).prop_map(|(at, edits)| Operation::Edit(at, edits)),
        1 => Just(Operation::Fold),
    ]
}

/// The texts that an index should have, and the text and position of the last change.
pub(crate) struct Model {
    pub texts: Vec<Vec<u8>>,
    place: (usize, usize),
}

impl Model {
    pub fn new(texts: Vec<Vec<u8>>) -> Self {
        Self { texts, place: (0, 0) }
    }

    pub fn make(&mut self, operation: Operation, index: &mut Index) {
        let Self { texts, place } = self;
        match operation {
            Operation::Add(text) => {
                patch(index, Batch::Add(&[&text]));
                *place = (texts.len(), text.len() / 2);
                texts.push(text);
            }
            Operation::Remove(text) if !texts.is_empty() => {
                let text = text.index(texts.len());
                patch(index, Batch::Remove(&[text]));
                texts.remove(text);
            }
            Operation::Edit(at, drawn) if !texts.is_empty() => {
                *place = at.map_or(*place, |(text, at)| (text.index(texts.len()), at.index(400)));
                let (text, len) = (place.0 % texts.len(), texts[place.0 % texts.len()].len());
                let edits = drawn.iter().scan(place.1, |end, (distance, count, factor)| {
                    let start = len.min(*end + distance);
                    *end = len.min(start + count);
                    Some(Edit { text, start, end: *end, factor })
                });
                let edits = Vec::from_iter(edits.filter(|edit| edit.size() > 0));
                patch(index, Batch::Edit(&edits));
                texts[text] = edited(&texts[text], &edits);
            }
            _ => index.compact().unwrap(),
        }
    }
}
