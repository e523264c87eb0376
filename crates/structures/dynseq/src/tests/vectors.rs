//! The public types at their real leaf and node sizes, against plain vectors.

use crate::{BitVector, Link, LinkedSequence, MAX_LEN, Ranked, Sequence, SequenceError};
use proptest::collection::vec;
use proptest::prelude::*;
use suffixlab_testkit::{seeded, texts};

fn assert_holds(sequence: &Sequence, bits: &BitVector, plain: &[u8]) {
    assert_eq!((sequence.check_invariants(), bits.check_invariants()), (Ok(()), Ok(())));
    assert_eq!(sequence.to_vec(), plain);
    assert_eq!(bits.to_vec(), Vec::from_iter(plain.iter().map(|byte| byte % 2 == 1)));
    let (mut ranks, mut bit_ranks) = ([0; 256], [0; 2]);
    for (index, &symbol) in plain.iter().enumerate() {
        let (rank, bit_rank) = (ranks[usize::from(symbol)], bit_ranks[usize::from(symbol % 2)]);
        let bit = symbol % 2 == 1;
        if index % 7 == 0 {
            assert_eq!(sequence.get_ranked(index), Some(Ranked { symbol, rank }));
            assert_eq!(sequence.select(symbol, rank), Some(index));
            assert_eq!(sequence.rank(plain[0], index), Some(ranks[usize::from(plain[0])]));
            assert_eq!((bits.get(index), bits.rank(bit, index)), (Some(bit), Some(bit_rank)));
            assert_eq!(bits.select(bit, bit_rank), Some(index));
        }
        ranks[usize::from(symbol)] += 1;
        bit_ranks[usize::from(symbol % 2)] += 1;
    }
    assert_eq!([false, true].map(|bit| bits.count(bit)), bit_ranks);
    assert_eq!(bits.select(false, bit_ranks[0]), None);
}

fn load(plain: &[u8]) -> (Sequence, BitVector) {
    let bits = Vec::from_iter(plain.iter().map(|byte| byte % 2 == 1));
    (Sequence::from_bytes(plain).unwrap(), BitVector::from_bits(&bits).unwrap())
}

#[test]
fn awkward_texts_load() {
    for (_, text) in texts::awkward() {
        for plain in [text.repeat(40), text] {
            let (sequence, bits) = load(&plain);
            assert_holds(&sequence, &bits, &plain);
        }
    }
}

#[test]
fn prepared_ranks_are_right_and_do_not_outlive_a_change() {
    let assert_ranks = |sequence: &Sequence, plain: &[u8]| {
        for symbol in [0, 3, 9, plain.first().map_or(1, |&first| first)] {
            let mut ranks = vec![0];
            plain
                .iter()
                .for_each(|&it| ranks.push(ranks[ranks.len() - 1] + usize::from(it == symbol)));
            for start in 0..=plain.len() {
                let end = plain.len().min(start + start % 7 * (start % 700));
                assert_eq!(sequence.ranks(symbol, start..end), Some(ranks[start]..ranks[end]));
            }
        }
    };
    let random = [1023, 1024, 5120, 9001].map(|len| texts::random(len, 4, 1));
    for mut plain in texts::awkward().into_iter().map(|(_, text)| text).chain(random) {
        let mut sequence = Sequence::from_bytes(&plain).unwrap();
        for change in 0..4 {
            sequence.prepare_ranks();
            assert_ranks(&sequence, &plain);
            match change {
                0 => {
                    plain.insert(0, 9);
                    sequence.insert(0, 9).unwrap();
                }
                1 => {
                    plain.rotate_left(1);
                    sequence.relocate(0, plain.len() - 1).unwrap();
                }
                _ => {
                    for symbol in plain.drain(..plain.len().div_ceil(6)) {
                        assert_eq!(sequence.remove(0).unwrap().symbol, symbol);
                    }
                }
            }
            assert_ranks(&sequence, &plain);
        }
    }
}

#[test]
fn a_refused_change_names_the_cause_and_changes_nothing() {
    let (mut sequence, mut bits) = load(b"abc");
    let outside = |index| SequenceError::OutOfBounds { index, len: 3 };
    assert_eq!((sequence.insert(4, 0), bits.insert(4, true)), (Err(outside(4)), Err(outside(4))));
    assert_eq!((sequence.remove(3), bits.remove(3)), (Err(outside(3)), Err(outside(3))));
    assert_eq!(sequence.relocate(0, usize::MAX), Err(outside(usize::MAX)));
    assert_eq!((sequence.get(3), sequence.rank(b'a', 4), bits.rank(true, 4)), (None, None, None));
    assert_eq!((sequence.select(b'a', usize::MAX), sequence.select_sorted(3)), (None, None));
    assert_holds(&sequence, &bits, b"abc");

    let link = Link { index: 0, point: 1 };
    assert!(LinkedSequence::from_parts(b"abc", 5, &[link, link]).is_err());
    let mut linked = LinkedSequence::from_parts(b"abc", 5, &[link]).unwrap();
    let off = |point| Err(SequenceError::OffTheLine { point, points: 5 });
    assert_eq!((linked.insert_points(6, 1), linked.remove_points(2..6)), (off(6), off(6)));
    assert_eq!(linked.link(Link { index: 1, point: 5 }), off(5));
    assert_eq!(linked.insert_points(0, MAX_LEN), Err(SequenceError::TooLong { len: MAX_LEN + 5 }));
    assert_eq!((linked.index_of(usize::MAX), linked.point_of(usize::MAX)), (None, None));
    assert_eq!((linked.links(), linked.points()), (vec![link], 5));
}

#[test]
fn every_element_and_point_of_full_leaves_can_have_a_link() {
    const LEN: usize = 9000;
    let mut linked = LinkedSequence::new();
    for index in 0..LEN {
        linked.insert(index, 0).unwrap();
        linked.insert_points(0, 1).unwrap();
        linked.link(Link { index, point: 0 }).unwrap();
    }
    for left in (0..LEN).rev().step_by(500) {
        let reversed = |point| Link { index: left - point, point };
        assert_eq!(linked.links(), Vec::from_iter((0..=left).map(reversed)));
        linked.remove_points(0..500).unwrap();
        assert_eq!(linked.check_invariants(), Ok(()));
    }
}

proptest! {
    #![proptest_config(seeded(12))]

    /// Each burst inserts or removes thousands of elements, in one stretch or all over.
    #[test]
    fn bursts_of_changes(
        len in prop_oneof![0..5000usize, 70_000..90_000usize],
        bursts in vec((any::<bool>(), 0..9000usize, any::<usize>(), 0..3usize, 1..=256u32), 1..10),
    ) {
        let mut plain = texts::random(len, 5, 1);
        let (mut sequence, mut bits) = load(&plain);
        for (inserts, count, start, stride, alphabet) in bursts {
            for (step, symbol) in texts::random(count, alphabet, start as u64).into_iter().enumerate() {
                let index = start.wrapping_add(step * [0, 1, 7919][stride]) % (plain.len() + 1);
                if inserts {
                    let rank = sequence.rank(symbol, index);
                    assert_eq!(sequence.insert(index, symbol).ok(), rank);
                    let rank = bits.rank(symbol % 2 == 1, index);
                    assert_eq!(bits.insert(index, symbol % 2 == 1).ok(), rank);
                    plain.insert(index, symbol);
                } else if index < plain.len() {
                    let (ranked, bit) = (sequence.get_ranked(index), plain.remove(index) % 2 == 1);
                    assert_eq!(sequence.remove(index).ok(), ranked);
                    let rank = bits.rank(bit, index).unwrap();
                    assert_eq!(bits.remove(index), Ok((bit, rank)));
                }
            }
            assert_holds(&sequence, &bits, &plain);
        }
    }
}
