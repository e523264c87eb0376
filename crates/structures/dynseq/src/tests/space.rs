//! Space follows the alphabet, the local frequencies and the length.

use crate::{BitVector, Sequence};
use suffixlab_testkit::texts;

const LEN: usize = 200_000;

fn bits_each(sequence: &Sequence) -> f64 {
    let fixed = Sequence::new().heap_bytes();
    8.0 * (sequence.heap_bytes() - fixed) as f64 / sequence.len() as f64
}

#[test]
fn a_loaded_sequence_is_as_small_as_the_front_page_says() {
    for alphabet in [1u32, 2, 4, 20, 64, 256] {
        let sequence = Sequence::from_bytes(&texts::random(1_000_000, alphabet, 1)).unwrap();
        let most = f64::from(alphabet).log2().ceil() + f64::from(alphabet) / 60.0 + 0.3;
        assert!(bits_each(&sequence) <= most, "{alphabet}: {}", bits_each(&sequence));
    }
    let bits = BitVector::from_bits(&[true; LEN]).unwrap();
    assert!(8.0 * bits.heap_bytes() as f64 <= 1.3 * LEN as f64);
}

/// As in the BWT of a text: each stretch has three frequent symbols of 64, and a tenth of any kind.
fn locally_skewed() -> Vec<u8> {
    let (frequent, any) = (texts::random(LEN, 3, 1), texts::random(LEN, 64, 2));
    let is_rare = texts::random(LEN, 10, 3);
    let symbol = |at: usize| match is_rare[at] {
        0 => any[at],
        _ => (frequent[at] + (at / 10_000 * 3) as u8) % 64,
    };
    (0..LEN).map(symbol).collect()
}

#[test]
fn symbols_that_are_frequent_in_a_stretch_are_short_there() {
    // The entropy of a stretch is 2.4 bits, and counts take 1.3 more. Six planes would make 7.5.
    let bytes = locally_skewed();
    let loaded = Sequence::from_bytes(&bytes).unwrap();
    assert!(bits_each(&loaded) < 4.5, "{}", bits_each(&loaded));

    let mut grown = Sequence::new();
    for (index, &symbol) in bytes.iter().enumerate() {
        grown.insert(index, symbol).unwrap();
    }
    assert_eq!((grown.check_invariants(), grown.to_vec()), (Ok(()), bytes));
    // Its leaves and nodes are half full, so their counts weigh more.
    assert!(bits_each(&grown) < 6.2, "{}", bits_each(&grown));
}

#[test]
fn space_comes_back_when_symbols_and_then_elements_go() {
    let mut sequence = Sequence::from_bytes(&texts::random(LEN, 4, 1)).unwrap();
    let strangers = (0..LEN).step_by(500).zip((4..=255).cycle());
    strangers.clone().for_each(|(index, symbol)| drop(sequence.insert(index, symbol)));
    assert!(bits_each(&sequence) > 6.0, "{}", bits_each(&sequence));
    for (index, _) in Vec::from_iter(strangers).into_iter().rev() {
        assert!(sequence.remove(index).unwrap().symbol >= 4);
    }
    assert!(bits_each(&sequence) < 2.5, "{}", bits_each(&sequence));

    while !sequence.is_empty() {
        sequence.remove(sequence.len() * 7919 % 1009 * sequence.len() / 1009).unwrap();
        assert!(sequence.len() != LEN / 10 || bits_each(&sequence) < 3.2);
    }
    assert!(sequence.heap_bytes() < Sequence::new().heap_bytes() + 1000);
}

#[test]
fn symbols_that_become_frequent_get_short_codes() {
    let mut sequence = Sequence::from_bytes(&Vec::from_iter(0..=255)).unwrap();
    for symbol in texts::random(LEN, 4, 1) {
        sequence.insert(sequence.len(), 252 + symbol).unwrap();
    }
    (0..256).for_each(|_| drop(sequence.remove(0)));
    assert_eq!(sequence.to_vec(), Vec::from_iter(texts::random(LEN, 4, 1).iter().map(|s| s + 252)));
    assert!(bits_each(&sequence) < 2.8, "{}", bits_each(&sequence));
}
