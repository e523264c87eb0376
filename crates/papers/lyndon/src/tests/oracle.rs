//! The factorisation, both builders and the growing index, against naive oracles.

use std::num::NonZeroUsize;

use crate::{BlockWise, ConstructionError, Esa, Grouping, GrowingEsa, Lyndon, Text, factors};
use proptest::collection::vec;
use proptest::prelude::*;
use suffixlab_testkit::{naive, seeded, texts};

fn count(number: usize) -> NonZeroUsize {
    number.try_into().unwrap()
}

/// A factor starts wherever a suffix is below all the longer ones.
fn naive_starts(text: &[u8]) -> Vec<usize> {
    (0..text.len()).filter(|&at| (0..at).all(|before| text[at..] < text[before..])).collect()
}

fn assert_builds(bytes: &[u8], block: usize) {
    let (text, expected) = (Text::from_bytes(bytes).unwrap(), naive::esa(bytes));
    let found = Vec::from_iter(factors(bytes));
    assert_eq!(Vec::from_iter(found.iter().map(|factor| factor.start)), naive_starts(bytes));
    assert_eq!(found.iter().map(|factor| factor.len()).sum::<usize>(), bytes.len());

    let built = Lyndon::new().with_threads(count(1 + block % 3)).construct(&text).unwrap();
    let stats = built.factors.unwrap();
    assert_eq!(stats.count, found.len());
    assert_eq!(stats.largest, found.iter().map(|factor| factor.len()).max().unwrap_or(0));
    assert!(built.merges < 16);
    assert_eq!(built.esa.into_parts(), expected);

    // A merge for each factor is quadratic in their number.
    let ungrouped = (found.len() <= 300).then_some((Grouping::Never, found.len().max(1) - 1));
    for (grouping, merges) in ungrouped.into_iter().chain([(Grouping::All, 0)]) {
        let built = Lyndon::new().with_grouping(grouping).construct(&text).unwrap();
        assert_eq!((built.merges, built.esa.into_parts()), (merges, expected.clone()));
    }

    let built = BlockWise::new().with_block_size(count(block)).construct(&text).unwrap();
    assert_eq!(built.merges + 1, bytes.len().div_ceil(block).max(1));
    assert_eq!(built.esa.into_parts(), expected);
}

/// Indexes the middle of `bytes`, and adds the two ends.
fn assert_grows(bytes: &[u8], start: usize, end: usize) {
    let mut index = GrowingEsa::new(bytes[start..end].into()).unwrap();
    let sorted = index.append(&bytes[end..]).unwrap().sorted;
    assert_eq!(index.esa().clone().into_parts(), naive::esa(&bytes[start..]));
    let unchanged =
        factors(&bytes[start..]).map(|factor| factor.end).filter(|&at| at <= end - start);
    assert!(sorted <= bytes.len() - start - unchanged.last().unwrap_or(0));

    assert_eq!(index.prepend(&bytes[..start]).unwrap().sorted, start);
    let (text, esa) = index.into_parts();
    assert_eq!((text.as_slice(), esa.into_parts()), (bytes, naive::esa(bytes)));
}

#[test]
fn a_common_prefix_goes_on_past_its_factor() {
    let text = b"aababaab";
    assert_eq!(Vec::from_iter(factors(text)), [0..5, 5..8]);
    let (sa, lcp) =
        Lyndon::new().construct(&Text::from_bytes(text).unwrap()).unwrap().esa.into_parts();
    // `ab` and `abab` share 2 within the factor.
    assert_eq!((&sa[4..6], lcp[5]), (&[3, 1][..], 3));
}

#[test]
fn awkward_texts() {
    for (_, bytes) in texts::awkward() {
        let len = bytes.len();
        for block in [1, 7, len / 2 + 1, len + 1] {
            assert_builds(&bytes, block);
        }
        for (start, end) in [(0, 0), (len, len), (len / 3, len / 2), (len / 20, len - len / 20)] {
            assert_grows(&bytes, start, end);
        }
    }
}

#[test]
fn every_short_binary_text_at_every_cut() {
    for word in 1..1u32 << 9 {
        let bytes = Vec::from_iter((0..word.ilog2()).map(|bit| (word >> bit & 1) as u8));
        for cut in 0..=bytes.len() {
            assert_builds(&bytes, cut + 1);
            assert_grows(&bytes, cut, bytes.len());
            assert_grows(&bytes, 0, cut);
        }
    }
}

/// Long enough for several searches, batches and superblocks, and for gaps above 255.
#[test]
fn long_texts_verify() {
    const LEN: usize = 150_000;
    let factor =
        [vec![0; 30], texts::random(LEN / 5, 3, 1).iter().map(|c| c + 1).collect()].concat();
    let mut descending = texts::random(LEN, 256, 2);
    descending.sort_by(|a, b| b.cmp(a));
    let lopsided =
        [vec![9; 2000], texts::random(2000, 9, 3), vec![0; 40], texts::random(LEN, 256, 4)];
    for bytes in [
        vec![7; LEN],
        texts::fibonacci(LEN),
        texts::random(LEN / 2, 4, 5).repeat(2),
        texts::random(LEN, 90, 6),
        factor.repeat(5),
        descending,
        lopsided.concat(),
        // Common prefixes that are long, but too few to need bounds.
        [texts::random(LEN, 4, 7), texts::random(500, 4, 7)].concat(),
    ] {
        let text = Text::from_bytes(&bytes).unwrap();
        let built = Lyndon::new().with_threads(count(2)).construct(&text).unwrap();
        assert_eq!(built.esa.verify(&text), Ok(()));
        assert!(built.merges < 16);
        for threads in [1, 5] {
            let other = Lyndon::new().with_threads(count(threads)).construct(&text).unwrap();
            assert!(other.esa == built.esa);
        }
        assert!(BlockWise::new().construct(&text).unwrap().esa == built.esa);
        let mut index = GrowingEsa::new(bytes[300..LEN / 2].into()).unwrap();
        index.append(&bytes[LEN / 2..]).unwrap();
        index.prepend(&bytes[..300]).unwrap();
        assert!(*index.esa() == built.esa);
    }
}

#[test]
fn symbols_of_every_width() {
    for alphabet in [300, 70_000] {
        let half = Vec::from_iter((0..alphabet).map(|k: u32| k.wrapping_mul(2_654_435_761)));
        let text = Text::from_symbols(&half.repeat(2)).unwrap();
        assert_eq!(Lyndon::new().construct(&text).unwrap().esa.verify(&text), Ok(()));
        assert_eq!(BlockWise::new().construct(&text).unwrap().esa.verify(&text), Ok(()));
    }
}

#[test]
fn too_much_text_is_refused_and_changes_nothing() {
    // Zeroed pages that are never touched take no memory.
    let (mut index, huge) =
        (GrowingEsa::new(b"ba".into()).unwrap(), vec![0; suffixlab_esa::MAX_LEN]);
    let refusal = Err(ConstructionError::TooLong { len: huge.len() + 2 });
    assert_eq!((index.prepend(&huge), index.append(&huge)), (refusal.clone(), refusal));
    assert_eq!(index.into_parts(), (b"ba".into(), Esa::from_parts(vec![2, 1, 0], vec![0; 3])));
}

proptest! {
    #![proptest_config(seeded(200))]

    #[test]
    fn arbitrary_texts(bytes in texts::arbitrary(600), block in prop_oneof![2..20usize, 20..400usize]) {
        assert_builds(&bytes, block);
    }

    #[test]
    fn any_series_of_additions(pieces in vec((any::<bool>(), texts::arbitrary(150)), 0..8)) {
        let (mut index, mut text) = (GrowingEsa::new(Vec::new()).unwrap(), Vec::new());
        for (is_front, piece) in pieces {
            if is_front { index.prepend(&piece) } else { index.append(&piece) }.unwrap();
            text = if is_front { [piece, text] } else { [text, piece] }.concat();
            prop_assert_eq!((index.text(), index.esa().clone().into_parts()), (&text[..], naive::esa(&text)));
        }
    }
}
