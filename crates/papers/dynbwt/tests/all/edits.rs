//! Edits and queries against a plain vector and the naive oracles.

use proptest::collection::vec;
use proptest::prelude::*;
use suffixlab_dynbwt::{Edit, EditReport, FmIndex, IndexError, Options, Policy, Position, Row};
use suffixlab_testkit::{naive, seeded, texts};

fn build(text: &[u8], rate: u32, policy: Policy) -> FmIndex {
    let options = Options::default().with_sample_rate(rate.try_into().unwrap());
    FmIndex::with_options(text, options.with_policy(policy)).unwrap()
}

fn with_sentinel(index: &FmIndex) -> String {
    let mut column = index.bwt();
    column.insert(index.primary().0 as usize, b'$');
    String::from_utf8(column).unwrap()
}

/// `pick` chooses which of the single queries to make.
fn assert_indexes(index: &FmIndex, text: &[u8], pick: usize) {
    assert_eq!(index.check_invariants(), Ok(()));
    assert_eq!((index.bwt(), index.primary().0), naive::bwt(text));
    let sa = naive::suffix_array(text);
    assert_eq!((&index.suffix_array(), index.text().as_slice()), (&sa, text));

    let row = pick % sa.len();
    let (row, at) = (Row(row as u32), Position(sa[row]));
    assert_eq!((index.position_of(row), index.row_of(at)), (Some(at), Some(row)));
    let suffix = &text[at.0 as usize..];
    for length in [0, 1, 3, 40, usize::MAX] {
        let found = &suffix[..length.min(suffix.len())];
        assert_eq!(index.extract(at, found.len()).unwrap(), found);
        for pattern in [found, &[found, &[pick as u8 % 4]].concat()] {
            let expected = naive::occurrences(text, pattern);
            assert_eq!(index.count(pattern), expected.len());
            assert_eq!(index.count_many(&[pattern, &[]]), [expected.len(), text.len() + 1]);
            let expected = Vec::from_iter(expected.into_iter().map(Position));
            assert_eq!(index.locate(pattern), expected);
            assert_eq!(index.locate_many(&[pattern]), [expected]);
        }
    }
}

fn replace(
    index: &mut FmIndex,
    text: &mut Vec<u8>,
    (at, length, factor): (usize, usize, &[u8]),
) -> EditReport {
    let position = Position(at as u32);
    let report = match (length, factor.len()) {
        (0, _) => index.insert(position, factor),
        (_, 0) => index.remove(position, length),
        (old, new) if old == new => index.substitute(position, factor),
        _ => index.replace(position, length, factor),
    };
    text.splice(at..at + length, factor.iter().copied());
    report.unwrap()
}

#[test]
fn the_papers_examples() {
    assert_eq!(with_sentinel(&FmIndex::new(b"ATGCG").unwrap()), "G$GCTA");
    let mut index = FmIndex::new(b"CTCTGC").unwrap();
    assert_eq!(with_sentinel(&index), "CG$TTCC");
    assert_eq!(index.suffix_array(), [6, 5, 0, 2, 4, 1, 3]);
    assert_eq!(index.insert(Position(2), b"G").unwrap().reordered, 2);
    assert_eq!(with_sentinel(&index), "CGG$TTCC");
}

#[test]
fn every_edit_of_every_short_binary_text() {
    let words = |most: u32| {
        (1..2u32 << most).map(|w| Vec::from_iter((0..w.ilog2()).map(|bit| (w >> bit & 1) as u8)))
    };
    for (number, text) in words(6).enumerate() {
        let index = build(&text, 1 + number as u32 % 3, Policy::Pure);
        for (at, end) in (0..=text.len()).flat_map(|end| (0..=end).map(move |at| (at, end))) {
            for factor in words(2) {
                let (mut index, mut text) = (index.clone(), text.clone());
                replace(&mut index, &mut text, (at, end - at, &factor));
                assert_eq!((index.bwt(), index.primary().0), naive::bwt(&text));
                assert_eq!(index.check_invariants(), Ok(()));
            }
        }
    }
}

#[test]
fn awkward_texts_at_both_ends_and_down_to_nothing_and_back() {
    for (_, original) in texts::awkward() {
        for (rate, policy) in
            [(1, Policy::Pure), (5, Policy::Auto), (32, Policy::Pure), (u32::MAX, Policy::Auto)]
        {
            let (mut index, mut text) = (build(&original, rate, policy), original.clone());
            assert_indexes(&index, &text, 1);
            let mut edit = |at: usize, length: usize, factor: &[u8]| {
                let at = at.min(text.len());
                let length = length.min(text.len() - at);
                replace(&mut index, &mut text, (at, length, factor));
                assert_indexes(&index, &text, at + 7);
            };
            for at in [0, original.len() / 2, usize::MAX] {
                edit(at, 0, &[255]);
                edit(at, 0, &original[..original.len() / 3]);
                edit(at, 2, &[0, 0]);
                edit(at, 1, &[]);
            }
            edit(1, usize::MAX, &[]);
            edit(0, 1, &[]);
            edit(0, 0, &original);
        }
    }
}

/// The suffixes before a substitution that stage IIb must move: from the edit leftwards, until one
/// is in its place among the others as they then stand.
fn rows_to_reorder(old: &[u8], new: &[u8], at: usize) -> usize {
    let place = |start: usize, is_updated: bool| {
        let suffix = |other: usize| if other > start { &new[other..] } else { &old[other..] };
        let own = if is_updated { &new[start..] } else { &old[start..] };
        (0..=old.len()).filter(|&other| other != start && suffix(other) < own).count()
    };
    (0..at).rev().take_while(|&start| place(start, false) != place(start, true)).count()
}

#[test]
fn an_edit_reports_the_rows_that_it_reordered() {
    let old = texts::random(300, 3, 5);
    let index = build(&old, 8, Policy::Pure);
    for at in 0..old.len() {
        let (mut index, mut new) = (index.clone(), old.clone());
        let report = replace(&mut index, &mut new, (at, 1, &[(old[at] + 1) % 3]));
        assert_eq!(report.reordered, rows_to_reorder(&old, &new, at), "at {at}");
    }
}

#[test]
fn a_run_with_a_larger_letter_appended_reorders_every_row_or_is_rebuilt() {
    for &policy in Policy::ALL {
        let mut text = vec![b'A'; 5000];
        let mut index = build(&text, 32, policy);
        let report = replace(&mut index, &mut text, (5000, 0, b"C"));
        match policy {
            // Their order is reversed, which moves all of them but one.
            Policy::Pure => assert_eq!((report.reordered, report.rebuilt), (4999, false)),
            Policy::Merge | Policy::Patch => assert_eq!(report, EditReport::default()),
            _ => assert!(report.rebuilt && report.reordered < 1000, "{report:?}"),
        }
        assert_indexes(&index, &text, 9);
        assert_eq!(index.options().policy, policy);
    }
}

#[test]
fn costly_edits_end_in_a_rebuild_wherever_they_stand_and_cheap_ones_do_not() {
    let periodic = b"abc".repeat(1200);
    for original in [texts::fibonacci(3600), texts::random(1800, 4, 1).repeat(2), periodic] {
        let index = build(&original, 7, Policy::Auto);
        let mut rebuilds = 0;
        for (at, length, factor) in
            [(3590, 1, &[0][..]), (3600, 0, &[255; 20]), (3000, 30, &[]), (1, 3500, &[])]
        {
            let (mut index, mut text) = (index.clone(), original.clone());
            rebuilds += usize::from(replace(&mut index, &mut text, (at, length, factor)).rebuilt);
            assert_indexes(&index, &text, at);
        }
        assert!(rebuilds >= 2);
        assert!(!index.clone().insert(Position(100), b"z").unwrap().rebuilt);
    }
}

#[test]
fn a_text_of_many_leaves_grows_and_shrinks() {
    for (alphabet, rate) in [(4, 32), (256, 3)] {
        let mut text = texts::random(9000, alphabet, 1);
        let mut index = build(&text, rate, Policy::Pure);
        let draws = texts::random(3 * 1500, 256, 2);
        for (step, &[high, low, size]) in draws.as_chunks().0.iter().enumerate() {
            let at = usize::from(u16::from_be_bytes([high, low])) * (text.len() + 1) / 65536;
            let size = if size % 2 == 0 { 1 } else { usize::from(size) };
            let factor = texts::random(size, alphabet + u32::from(step % 50 == 0), step as u64);
            let (length, factor) = match (step < 600) == (step % 5 > 0) {
                true => (0, &factor[..]),
                false => (size.min(text.len() - at), &factor[..step % 2]),
            };
            replace(&mut index, &mut text, (at, length, factor));
            if step % 150 == 149 {
                assert_indexes(&index, &text, at);
            }
        }
    }
}

#[test]
fn a_refused_edit_or_query_names_the_cause_and_changes_nothing() {
    let mut index = FmIndex::new(b"banana").unwrap();
    let at = Position(7);
    assert_eq!(index.insert(at, b""), Err(IndexError::Position { at, len: 6 }));
    assert_eq!(
        index.substitute(Position(4), b"xyz").unwrap_err().to_string(),
        "3 symbols from position 4 run past the end of a text of 6 symbols"
    );
    assert!(
        index.remove(Position(1), usize::MAX).is_err() && index.extract(Position(6), 1).is_err()
    );
    assert_eq!((index.row_of(at), index.position_of(Row(7))), (None, None));
    // Zeroed pages that are never touched take no memory.
    let huge = vec![0; suffixlab_dynbwt::MAX_LEN + 1];
    assert!(matches!(index.insert(Position(0), &huge[6..]), Err(IndexError::TooLong { .. })));
    assert!(matches!(FmIndex::new(&huge), Err(IndexError::TooLong { .. })));
    assert_indexes(&index, b"banana", 2);
}

/// Makes an edit to `text` from some random numbers, and returns it.
fn edit_text(text: &mut Vec<u8>, (kind, at, size): (u8, usize, usize)) -> Edit {
    let start = at % (text.len() + 1);
    let length = if kind % 3 == 0 { size } else { size.min(text.len() - start) };
    let (at, factor) = (Position(start as u32), texts::random(length, 4, at as u64));
    let (edit, deleted, inserted) = match kind % 3 {
        0 => (Edit::Insert { at, factor: factor.clone() }, 0, factor),
        1 => (Edit::Delete { at, length }, length, Vec::new()),
        _ => (Edit::Substitute { at, factor: factor.clone() }, length, factor),
    };
    text.splice(start..start + deleted, inserted);
    edit
}

#[test]
fn a_series_is_made_one_by_one_only_while_that_is_cheap() {
    let genome = texts::random(30_000, 4, 1);
    for (original, count, merged, rebuilt) in [
        (&genome, 30, false, false),
        (&genome, 300, true, false),
        (&genome, 9000, false, true),
        (&vec![2; 30_000], 30, false, true),
    ] {
        let (mut index, mut text) = (FmIndex::new(original).unwrap(), original.clone());
        let edit = |step: usize| edit_text(&mut text, (step as u8, 29_000 + step * 7919, 2));
        let report = index.apply_all(&Vec::from_iter((0..count).map(edit))).unwrap();
        assert_eq!((report.merged, report.rebuilt), (merged, rebuilt), "{count} edits");
        assert!(report.reordered < original.len() / 2);
        assert_eq!((index.check_invariants(), index.text()), (Ok(()), text));
    }
}

#[test]
fn a_series_with_an_edit_that_does_not_fit_changes_nothing() {
    let mut index = FmIndex::new(b"banana").unwrap();
    let delete = Edit::Delete { at: Position(1), length: 3 };
    let error = index.apply_all(&[delete.clone(), delete]).unwrap_err();
    assert_eq!(
        (error.number, error.cause),
        (1, IndexError::Range { at: Position(1), length: 3, len: 3 })
    );
    assert_indexes(&index, b"banana", 2);
}

proptest! {
    #![proptest_config(seeded(120))]

    #[test]
    fn any_series_at_once(
        mut text in texts::arbitrary(300),
        policy in proptest::sample::select(Policy::ALL),
        draws in vec((any::<u8>(), 0..9999usize, prop_oneof![0..3usize, 0..60usize]), 0..200),
    ) {
        let mut index = build(&text, 4, policy);
        index.apply_all(&Vec::from_iter(draws.iter().map(|&draw| edit_text(&mut text, draw)))).unwrap();
        assert_indexes(&index, &text, draws.len());
    }

    #[test]
    fn any_edits_at_any_rate(
        mut text in texts::arbitrary(300),
        rate in prop_oneof![1..6u32, 6..70u32],
        policy in proptest::sample::select(Policy::ALL),
        edits in vec((any::<usize>(), prop_oneof![0..2usize, 0..60usize], any::<usize>(),
            prop_oneof![vec(0..3u8, 0..2), texts::arbitrary(60)]), 0..60),
    ) {
        let mut index = build(&text, rate, policy);
        for (at, length, pick, factor) in edits {
            let at = at % (text.len() + 1);
            let length = length.min(text.len() - at);
            replace(&mut index, &mut text, (at, length, &factor));
            assert_indexes(&index, &text, pick);
        }
    }
}

#[test]
#[expect(deprecated, reason = "programs that use the released name must keep working")]
fn delete_is_still_a_name_for_remove() {
    let mut index = FmIndex::new(b"banana").unwrap();
    index.delete(Position(1), 2).unwrap();
    assert_eq!(index.text(), b"bana");
}
