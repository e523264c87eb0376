//! Each operation at random indexes, for a few alphabets and lengths.
#![allow(missing_docs)]

use criterion::{Criterion, criterion_group, criterion_main};
use suffixlab_dynseq::{BitVector, Sequence};
use suffixlab_testkit::texts;

const LENGTHS: [usize; 2] = [1_000_000, 30_000_000];

/// Endless numbers below `bound`, too many for a cache or the branch predictor to learn.
fn indexes(bound: usize) -> impl FnMut() -> usize {
    let mut state = 1u64;
    move || {
        state = state.wrapping_mul(6364136223846793005).wrapping_add(1);
        (((state >> 32) * bound as u64) >> 32) as usize
    }
}

fn sequences(criterion: &mut Criterion) {
    for (len, alphabet) in LENGTHS.into_iter().flat_map(|len| [(len, 4), (len, 64), (len, 256)]) {
        let bytes = texts::random(len, alphabet, 1);
        let mut sequence = Sequence::from_bytes(&bytes).unwrap();
        let (mut index, mut rank) = (indexes(len), indexes(sequence.count(1)));
        let mut group = criterion.benchmark_group(format!("sequence/{len} of {alphabet} letters"));
        group.sample_size(20);
        group.bench_function("load", |b| b.iter(|| Sequence::from_bytes(&bytes)));
        group.bench_function("get", |b| b.iter(|| sequence.get(index())));
        group.bench_function("rank", |b| b.iter(|| sequence.rank(1, index())));
        group.bench_function("get with rank", |b| b.iter(|| sequence.get_ranked(index())));
        group.bench_function("select", |b| b.iter(|| sequence.select(1, rank())));
        group.bench_function("remove, then insert", |b| {
            b.iter(|| sequence.remove(index()).and_then(|old| sequence.insert(index(), old.symbol)))
        });
        group.finish();
        assert_eq!((sequence.len(), sequence.check_invariants()), (len, Ok(())));
    }
}

fn bit_vectors(criterion: &mut Criterion) {
    for len in LENGTHS {
        let plain = Vec::from_iter(texts::random(len, 2, 1).into_iter().map(|bit| bit == 1));
        let mut bits = BitVector::from_bits(&plain).unwrap();
        let (mut index, mut rank) = (indexes(len), indexes(bits.count(true)));
        let mut group = criterion.benchmark_group(format!("bits/{len}"));
        group.sample_size(20);
        group.bench_function("rank", |b| b.iter(|| bits.rank(true, index())));
        group.bench_function("select", |b| b.iter(|| bits.select(true, rank())));
        group.bench_function("remove, then insert", |b| {
            b.iter(|| bits.remove(index()).and_then(|(bit, _)| bits.insert(index(), bit)))
        });
        group.finish();
        assert_eq!((bits.len(), bits.check_invariants()), (len, Ok(())));
    }
}

criterion_group!(benches, sequences, bit_vectors);
criterion_main!(benches);
