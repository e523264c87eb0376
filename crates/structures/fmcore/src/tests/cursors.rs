//! The cursor, on every layout.

use proptest::prelude::*;
use suffixlab_testkit::{naive, seeded};

use super::{indexed_in, settings, some_texts};
use crate::index::View;
use crate::{Cursor, Index, Searchable};

/// Compares `cursor` with a scan for `string`, and then the cursors of up to `depth` more letters.
fn check(
    cursor: Cursor<impl Searchable>,
    index: &Index,
    texts: &[Vec<u8>],
    string: &[u8],
    depth: u8,
) {
    let mut extended = Vec::new();
    cursor.extend_each(|letter, longer| extended.push((letter, longer)));
    extended.sort_by_key(|&(letter, _)| letter);
    let each = Vec::from_iter(extended.iter().map(|&(letter, longer)| (letter, longer.rows())));
    let one_by_one = (0..=u8::MAX).map(|letter| (letter, cursor.extend(letter).rows()));
    assert_eq!(each, Vec::from_iter(one_by_one.filter(|(_, rows)| !rows.is_empty())));

    for (letter, longer) in extended.into_iter().rev().take(5) {
        let string = [&[letter], string].concat();
        let scanned = texts.iter().enumerate().flat_map(|(number, text)| {
            naive::occurrences(text, &string).into_iter().map(move |at| (number, at as usize))
        });
        let mut found =
            Vec::from_iter(longer.locate().into_iter().map(|it| index.bounds().place(it)));
        found.sort_unstable();
        assert_eq!((longer.count(), found.clone()), (found.len(), Vec::from_iter(scanned)));
        if depth > 1 {
            check(longer, index, texts, &string, depth - 1);
        }
    }
}

proptest! {
    #![proptest_config(seeded(40))]

    #[test]
    fn a_cursor_has_the_occurrences_of_its_string(texts in some_texts(), rate in 1..40u32) {
        for way in 0..4 {
            let index = indexed_in(way, &texts, settings(rate, 1));
            match index.view(|| 0) {
                View::Dynamic(dynamic) => check(Cursor::new(dynamic), &index, &texts, &[], 3),
                View::Packed(packed) => check(Cursor::new(packed), &index, &texts, &[], 3),
                View::Patched(patched) => check(Cursor::new(&patched), &index, &texts, &[], 3),
                View::Paged(paged) => check(Cursor::new(&paged), &index, &texts, &[], 3),
            }
        }
    }
}
