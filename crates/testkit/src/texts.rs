//! Texts that break string algorithms.

use proptest::collection::vec;
use proptest::prelude::*;

/// The first `len` symbols of the Fibonacci word.
pub fn fibonacci(len: usize) -> Vec<u8> {
    let (mut shorter, mut word) = (b"a".to_vec(), b"ab".to_vec());
    while word.len() < len {
        let longer = [word.as_slice(), &shorter].concat();
        shorter = std::mem::replace(&mut word, longer);
    }
    word.truncate(len);
    word
}

/// `len` symbols from the first `alphabet` byte values, the same for the same `seed`.
pub fn random(len: usize, alphabet: u32, seed: u64) -> Vec<u8> {
    let mut state = seed;
    let mut draw = || {
        state = state.wrapping_mul(6364136223846793005).wrapping_add(1);
        (((state >> 32) * u64::from(alphabet)) >> 32) as u8
    };
    (0..len).map(|_| draw()).collect()
}

/// The fixed texts that every algorithm must pass, by name.
pub fn awkward() -> Vec<(&'static str, Vec<u8>)> {
    let all_bytes: Vec<u8> = (0..=255).collect();
    let runs = (1..20).flat_map(|len| [vec![0; len], vec![1]].concat());
    vec![
        ("empty", vec![]),
        ("one symbol", b"a".to_vec()),
        ("one zero", vec![0]),
        ("two symbols", b"ba".to_vec()),
        ("the paper's example", b"GAAGAAGC".to_vec()),
        ("the paper's special case", b"CTATTTACCTATTTAGCTATTA".to_vec()),
        ("run", vec![b'a'; 150]),
        ("run of 255", vec![255; 67]),
        ("run, then a larger symbol", [vec![b'A'; 131], vec![b'T']].concat()),
        ("many runs", runs.collect()),
        ("period 2", b"ab".repeat(70)),
        ("period 5", b"abaac".repeat(41)),
        ("Fibonacci", fibonacci(233)),
        ("Fibonacci prefix", fibonacci(200)),
        ("all bytes", all_bytes.clone()),
        ("all bytes, descending", (0..=255).rev().collect()),
        ("all bytes, twice", all_bytes.repeat(2)),
        ("doubled", random(120, 4, 1).repeat(2)),
        ("random", random(400, 3, 2)),
    ]
}

/// Texts of at most `max_len` bytes: random over small and large alphabets, or made of
/// repeated pieces.
pub fn arbitrary(max_len: usize) -> impl Strategy<Value = Vec<u8>> {
    let pieces = (vec(vec(0..3u8, 1..8), 4), vec((0..4usize, 1..6usize), 0..max_len / 6));
    prop_oneof![
        (1..5u8).prop_flat_map(move |alphabet| vec(0..alphabet, 0..=max_len)),
        vec(any::<u8>(), 0..=max_len),
        vec(0..3u8, 0..=max_len / 3).prop_map(|third| third.repeat(3)),
        pieces.prop_map(move |(pieces, picks)| {
            let repeated = |(piece, times): (usize, usize)| pieces[piece].repeat(times);
            picks.into_iter().flat_map(repeated).take(max_len).collect()
        }),
    ]
}
