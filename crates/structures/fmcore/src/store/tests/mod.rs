//! Files of pages: series of changes, what those cost, crashes, and damage.

mod crashes;
mod damage;

use proptest::collection::vec;
use proptest::prelude::*;
use suffixlab_testkit::{seeded, texts};

use crate::index::View;
use crate::tests::disk::File;
use crate::tests::series::{Model, operation};
use crate::tests::{assert_is_index_of, indexed, patch, settings, some_texts};
use crate::{Batch, Edit, Error, Expected, Index, Layout, Policy, Settings};

fn file_of(texts: &[Vec<u8>], rate: u32) -> File {
    File::of(&indexed(texts, settings(rate, 1), Layout::Packed))
}

fn texts_of(index: &Index) -> Vec<Vec<u8>> {
    let text = |(text, len)| index.extract_within([(text, 0..len)].into_iter(), 0);
    index.bounds().lens().enumerate().map(text).collect()
}

/// Inserts the letter 2 at `start` of the first text, as a patch.
fn insert(index: &mut Index, start: usize) -> Policy {
    patch(index, Batch::Edit(&[Edit { text: 0, start, end: start, factor: &[2] }]))
}

proptest! {
    #![proptest_config(seeded(100))]

    #[test]
    fn any_series_of_appended_patches_gives_the_index_of_its_result(
        texts in some_texts(),
        rate in prop_oneof![1..6u32, 6..40u32, Just(300)],
        series in vec((operation(), 0..6u8), 1..30),
    ) {
        let (mut file, mut model) = (file_of(&texts, rate), Model::new(texts));
        let mut index = file.opened().unwrap();
        for (operation, then) in series {
            model.make(operation, &mut index);
            match then {
                // Two changes are saved as one.
                0 => continue,
                1 => file = File::of(&index),
                _ => file.save(&mut index).unwrap(),
            }
            if then <= 3 {
                index = file.opened().unwrap();
            }
            let opened = file.opened().unwrap();
            let View::Paged(paged) = opened.view(|| 0) else { unreachable!() };
            prop_assert_eq!(paged.check_invariants(), Ok(()));
            assert_is_index_of(&opened, &model.texts);
            assert_is_index_of(&file.loaded().unwrap(), &model.texts);
        }
    }
}

#[test]
fn a_small_change_reads_and_appends_little_however_large_the_patch() {
    let mut file = file_of(&[texts::random(250_000, 4, 1)], 32);
    let (mut index, fresh, len) = (file.opened().unwrap(), file.bytes(), file.bytes().len());
    assert_eq!(insert(&mut index, 6_000), Policy::Patch);
    assert!(file.state().bytes_read < len / 6, "{} of {len}", file.state().bytes_read);
    (2..22).for_each(|at| assert_eq!(insert(&mut index, 10_000 * at), Policy::Patch));
    file.save(&mut index).unwrap();
    let bytes_read = |file: &File| {
        let mut index = file.opened().unwrap();
        file.state().bytes_read = 0;
        insert(&mut index, 5_000);
        file.state().bytes_read
    };
    assert!(bytes_read(&file) < bytes_read(&File::new(fresh)) * 5 / 4);
    let first = file.bytes().len() - len;
    insert(&mut index, 5_000);
    file.save(&mut index).unwrap();
    assert!(
        file.bytes().len() - len - first < first / 3,
        "{first} of {}",
        file.bytes().len() - len
    );
}

#[test]
fn auto_patches_only_a_small_change_to_a_file_and_a_worn_file_is_written_anew() {
    let texts = [texts::random(100_000, 4, 1)];
    let method = |index: &mut Index, policy, factor: &[u8]| {
        let (edits, settings) = (
            [Edit { text: 0, start: 50, end: 51, factor }],
            Settings { policy, ..settings(32, 1) },
        );
        index
            .update(Batch::Edit(&edits), Expected::default(), settings, Layout::Packed)
            .unwrap()
            .unwrap()
            .method
    };
    let mut file = file_of(&texts, 32);
    assert_eq!(method(&mut file.loaded().unwrap(), Policy::Auto, &[1]), Policy::Merge);
    assert_eq!(method(&mut file.opened().unwrap(), Policy::Merge, &[1]), Policy::Merge);
    assert_eq!(method(&mut file.opened().unwrap(), Policy::Auto, &texts[0][..900]), Policy::Merge);
    let (mut index, len) = (file.opened().unwrap(), file.bytes().len());
    let patches = (0..5_000).take_while(|round| {
        let is_patch = method(&mut index, Policy::Auto, &[(round % 4) as u8]) == Policy::Patch;
        file.save(&mut index).unwrap();
        assert!(file.bytes().len() < len + len / 4 + 70_000);
        is_patch
    });
    assert!((100..5_000).contains(&patches.count()));
}

#[test]
fn many_queries_unpack_the_whole_index_unless_it_does_not_fit() {
    let text = texts::random(60_000, 4, 1);
    let file = file_of(std::slice::from_ref(&text), 32);
    let index = Index::Stored(file.stored().unwrap());
    let is_unpacked = |index: &Index| matches!(index.view(|| 0), View::Packed(_));
    assert_eq!((index.rows(&text[..20]).len(), is_unpacked(&index)), (1, false));
    assert!(text.chunks(20).all(|pattern| index.rows(pattern).len() == 1) && is_unpacked(&index));

    let tight = crate::Stored::open(
        std::sync::Arc::new(file),
        &mut |_| true,
        1.try_into().unwrap(),
        20_000,
    );
    let index = Index::Stored(tight.unwrap());
    index.unpack();
    assert_eq!((index.rows(&text[..20]).len(), index.check()), (1, Ok(())));
    texts_of(&index);
    assert!(matches!(index.check(), Err(Error::Memory { .. })));
}
