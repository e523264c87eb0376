//! Long series of patches and folds.

use proptest::collection::vec;
use proptest::prelude::*;
use suffixlab_testkit::{seeded, texts};

use super::series::{Model, Operation, operation};
use super::{assert_is_index_of, indexed, patch, settings, some_texts};
use crate::update::plan::Windows;
use crate::{Batch, Edit, Index, Layout, Policy, edited};

proptest! {
    #![proptest_config(seeded(150))]

    #[test]
    fn any_series_of_patches_gives_the_index_of_its_result(
        texts in some_texts(),
        rate in prop_oneof![1..6u32, 6..40u32],
        series in vec(operation(), 1..30),
    ) {
        let (mut index, mut model) = (indexed(&texts, settings(rate, 1), Layout::Packed), Model::new(texts));
        for operation in series.into_iter().chain([Operation::Fold]) {
            model.make(operation, &mut index);
            assert_is_index_of(&index, &model.texts);
        }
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
    assert!(matches!(index, Index::Patched(..)));
    assert_is_index_of(&index, &[text]);
}

#[test]
fn a_window_among_near_copies_ends_where_they_differ() {
    let mut texts = vec![texts::random(100_001, 4, 1); 2];
    texts[1][96_000] ^= 1;
    let mut index = indexed(&texts, settings(32, 1), Layout::Packed);
    let edits = [
        Edit { text: 0, start: 30_000, end: 30_001, factor: &[9] },
        Edit { text: 0, start: 99_000, end: 99_000, factor: &[9] },
    ];
    let windows = Windows::measure_within(index.make_packed().unwrap(), &edits[1..], 50_000);
    assert!((3_000..3_100).contains(&windows.size().0), "{:?}", windows.size());
    assert_eq!(patch(&mut index, Batch::Edit(&edits[1..])), Policy::Patch);
    // This one reaches the start of the text, which is more than a patch holds.
    assert_eq!(patch(&mut index, Batch::Edit(&edits[..1])), Policy::Merge);
    texts[0] = edited(&texts[0], &edits);
    assert_eq!(index.extract([(0, 0..100_002)].into_iter()), texts[0]);
}
