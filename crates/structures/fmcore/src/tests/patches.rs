//! Long series of patches and folds.

use proptest::collection::vec;
use proptest::prelude::*;
use proptest::sample::Index as Place;
use suffixlab_testkit::{seeded, texts};

use super::{assert_is_index_of, indexed, patch, settings, some_texts};
use crate::{Batch, Edit, Index, Layout, Policy, edited};

#[derive(Clone, Debug)]
enum Operation {
    Add(Vec<u8>),
    Remove(Place),
    /// Edits to one text. Each has a distance from the one before, a length, and new letters. The first
    /// is at a new place, or where the last operation made its own.
    Edit(Option<(Place, Place)>, Vec<(usize, usize, Vec<u8>)>),
    Fold,
}

fn operation() -> impl Strategy<Value = Operation> {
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

proptest! {
    #![proptest_config(seeded(150))]

    #[test]
    fn any_series_of_patches_gives_the_index_of_its_result(
        mut texts in some_texts(),
        rate in prop_oneof![1..6u32, 6..40u32],
        series in vec(operation(), 1..30),
    ) {
        let (mut index, mut place) = (indexed(&texts, settings(rate, 1), Layout::Packed), (0, 0));
        for operation in series {
            match operation {
                Operation::Add(text) => {
                    patch(&mut index, Batch::Add(&[&text]));
                    place = (texts.len(), text.len() / 2);
                    texts.push(text);
                }
                Operation::Remove(text) if !texts.is_empty() => {
                    let text = text.index(texts.len());
                    patch(&mut index, Batch::Remove(&[text]));
                    texts.remove(text);
                }
                Operation::Edit(at, drawn) if !texts.is_empty() => {
                    place = at.map_or(place, |(text, at)| (text.index(texts.len()), at.index(400)));
                    let (text, len) = (place.0 % texts.len(), texts[place.0 % texts.len()].len());
                    let edits = drawn.iter().scan(place.1, |end, (distance, count, factor)| {
                        let start = len.min(*end + distance);
                        *end = len.min(start + count);
                        Some(Edit { text, start, end: *end, factor })
                    });
                    let edits = Vec::from_iter(edits.filter(|edit| edit.size() > 0));
                    patch(&mut index, Batch::Edit(&edits));
                    texts[text] = edited(&texts[text], &edits);
                }
                _ => drop(index.make_packed().unwrap()),
            }
            assert_is_index_of(&index, &texts);
        }
        index.make_packed().unwrap();
        assert_is_index_of(&index, &texts);
    }
}

#[test]
fn many_insertions_and_deletions_at_one_place_stay_a_patch() {
    let mut text = texts::random(3_000, 4, 1);
    let mut index = indexed(std::slice::from_ref(&text), settings(8, 1), Layout::Packed);
    for round in 0..200 {
        let (letter, is_insertion) = (texts::random(1, 4, round), round % 100 < 50);
        let (end, factor) = if is_insertion { (1_500, &letter[..]) } else { (1_501, &[][..]) };
        let edits = [Edit { text: 0, start: 1_500, end, factor }];
        assert_eq!(patch(&mut index, Batch::Edit(&edits)), Policy::Patch);
        text = edited(&text, &edits);
        assert_eq!(index.check_invariants(), Ok(()));
    }
    assert!(matches!(index, Index::Patched(_)));
    assert_is_index_of(&index, &[text]);
}
