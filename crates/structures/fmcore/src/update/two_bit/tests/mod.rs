//! The two-bit layout against a naive suffix array.

mod wide;

use std::num::NonZeroUsize;

use proptest::collection::vec;
use proptest::prelude::*;
use proptest::sample::Index as Place;
use suffixlab_testkit::{naive, seeded, texts};

use super::FIXED_BYTES;
use crate::{Cursor, Mismatch, Policy, Replacement, Settings, TwoBit, TwoBitText};

const ONE: NonZeroUsize = NonZeroUsize::MIN;

impl TwoBitText for Vec<u8> {
    fn letters(&self) -> usize {
        self.len()
    }

    fn word(&self, start: usize) -> u64 {
        (start..start + 32).fold(0, |word, at| word << 2 | u64::from(*self.get(at).unwrap_or(&3)))
    }
}

fn settings(memory: Option<usize>, threads: usize) -> Settings {
    let (policy, threads) = (Policy::Merge, threads.try_into().unwrap());
    Settings { memory, policy, threads, ..Settings::new(TwoBit::SAMPLE_RATE) }
}

fn built(text: &Vec<u8>) -> TwoBit {
    TwoBit::build(text, settings(None, 1), &|_| {}).unwrap()
}

fn some_text() -> impl Strategy<Value = Vec<u8>> {
    let awkward = texts::awkward().into_iter().map(|(_, text)| text);
    let copies = (1..40usize).prop_map(|count| texts::random(50, 4, 1).repeat(count));
    prop_oneof![texts::arbitrary(1500), proptest::sample::select(Vec::from_iter(awkward)), copies]
        .prop_map(|text| text.into_iter().map(|letter| letter % 4).collect())
}

fn assert_is_index_of(index: &TwoBit, text: &Vec<u8>, threads: NonZeroUsize) {
    let letter = |at: usize| index.column_word(at / 64).map(|plane| (plane >> (at % 64)) as u8 & 1);
    let column = (0..text.len()).map(letter).map(|[low, high]| low | high << 1);
    assert_eq!((column.collect(), index.primary() as u32), naive::bwt(text));
    let sa = Vec::from_iter(naive::suffix_array(text).into_iter().map(u64::from));
    assert_eq!(index.read_back::<1>(text, threads, &|_| {}), Ok(sa));
}

/// The index of `text` with the samples that a file would have, of every eighth row.
fn as_from_file(text: &Vec<u8>, wanted: impl Iterator<Item = usize>) -> TwoBit {
    let index = built(text);
    let known = index.read_back::<8>(text, ONE, &|_| {}).unwrap();
    let column = (0..).map(|number| index.column_word(number));
    TwoBit::of_column(text.len(), index.primary(), column).sampled(&known[1..], 8, wanted).unwrap()
}

/// `text` with replacements that do not touch: each has a place, a length and new letters.
fn replaced(text: &[u8], drawn: &[(Place, usize, Vec<u8>)]) -> (Vec<u8>, Vec<Replacement>) {
    let mut drawn =
        Vec::from_iter(drawn.iter().map(|(at, len, new)| (at.index(text.len() + 1), len, new)));
    drawn.sort();
    let (mut new, mut replacements, mut copied) = (Vec::new(), Vec::new(), 0);
    for (start, len, letters) in drawn {
        if start > copied || replacements.is_empty() {
            new.extend(&text[copied..start]);
            copied = text.len().min(start + len);
            replacements.push(Replacement {
                old: start..copied,
                new: new.len()..new.len() + letters.len(),
            });
            new.extend(letters);
        }
    }
    new.extend(&text[copied..]);
    (new, replacements)
}

proptest! {
    #![proptest_config(seeded(200))]

    #[test]
    fn a_build_is_the_same_in_any_memory_and_on_any_threads(
        text in some_text(),
        memory in proptest::option::of(0..2 * FIXED_BYTES),
        threads in 1..4usize,
    ) {
        let settings = settings(memory, threads);
        let index = TwoBit::build(&text, settings, &|_| {}).unwrap();
        assert_is_index_of(&index, &text, settings.threads);
        let pattern = &text[text.len() / 2..][..text.len().min(5) / 2];
        let found = pattern.iter().rfold(Cursor::new(&index), |cursor, &letter| cursor.extend(letter));
        let mut points = Vec::from_iter(found.locate().into_iter().map(|point| point.get() as u32));
        points.sort_unstable();
        prop_assert!(pattern.is_empty() || points == naive::occurrences(&text, pattern));
    }

    #[test]
    fn replacements_are_merged_in_any_number_of_rounds(
        text in some_text(),
        drawn in vec((any::<Place>(), prop_oneof![0..5usize, 0..900usize], prop_oneof![vec(0..4u8, 0..5), some_text()]), 0..6),
        spare in proptest::option::of(30_000..90_000usize),
        threads in 1..4usize,
    ) {
        let (new, replacements) = replaced(&text, &drawn);
        let old = as_from_file(&text, replacements.iter().map(|it| it.old.end));
        let settings = settings(spare.map(|spare| FIXED_BYTES + spare), threads);
        match old.replaced(&new, &replacements, settings, &|_| {}).unwrap() {
            Some(index) => assert_is_index_of(&index, &new, settings.threads),
            None => prop_assert!(spare.is_some()),
        }
    }

    #[test]
    fn any_other_letter_is_found(text in some_text(), place: Place, change in 1..4u8) {
        let (index, mut other) = (built(&text), text.clone());
        match other.len() {
            0 => other.push(change),
            len => other[place.index(len)] ^= change,
        }
        prop_assert_eq!(index.read_back::<32>(&other, ONE, &|_| {}), Err(Mismatch::Letters));
    }
}

#[test]
fn a_long_insertion_takes_several_rounds_in_little_memory() {
    let (text, added) = (texts::random(2_000, 4, 1), texts::random(6_000, 4, 2));
    let new = [&text[..700], &added, &text[700..]].concat();
    let (replacements, rounds) =
        ([Replacement { old: 700..700, new: 700..6_700 }], std::cell::Cell::new(0));
    let settings = settings(Some(FIXED_BYTES + 80_000), 1);
    let index =
        built(&text).replaced(&new, &replacements, settings, &|_| rounds.set(rounds.get() + 1));
    assert_is_index_of(&index.unwrap().unwrap(), &new, ONE);
    assert!(rounds.get() > 3, "{rounds:?}");
}

#[test]
fn auto_declines_what_a_build_does_faster() {
    let text = texts::random(20_000, 4, 1).repeat(2);
    let is_merged = |at: usize| {
        let (mut new, replacement) =
            (text.clone(), Replacement { old: at..at + 1, new: at..at + 1 });
        new[at] ^= 1;
        let settings = Settings { policy: Policy::Auto, ..settings(None, 1) };
        built(&text).replaced(&new, &[replacement], settings, &|_| {}).unwrap().is_some()
    };
    // The window of an edit at the end of the second copy reaches the text's start.
    assert_eq!([20_050, 39_999].map(is_merged), [true, false]);
}

#[test]
fn a_wrong_sample_and_a_column_of_no_text_are_found() {
    let text = texts::random(3_000, 4, 1);
    let index = built(&text);
    let known = index.read_back::<8>(&text, ONE, &|_| {}).unwrap().split_off(1);
    let checked = |primary: usize, known: &[u64]| {
        let column = TwoBit::of_column(text.len(), primary, (0..).map(|it| index.column_word(it)));
        column
            .sampled(known, 8, 0..text.len())
            .map(|it| it.read_back::<8>(&text, ONE, &|_| {}).err())
    };
    assert_eq!(checked(index.primary(), &known), Ok(None));
    assert_eq!(checked(index.primary() / 2, &known), Ok(Some(Mismatch::Walks)));
    let mut swapped = known.clone();
    swapped.swap(10, 20);
    assert_eq!(checked(index.primary(), &swapped), Ok(Some(Mismatch::Walks)));
    for wrong in [known[0], 3_000, u64::MAX] {
        assert!(checked(index.primary(), &[&known[..known.len() - 1], &[wrong]].concat()).is_err());
    }
}
