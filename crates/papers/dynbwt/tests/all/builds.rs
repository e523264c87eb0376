//! Builds in blocks and on several threads, against one that sorts everything at once.

use proptest::collection::vec;
use proptest::prelude::*;
use suffixlab_dynbwt::{
    Census, Collection, CollectionBuilder, CollectionError, FmIndex, IndexError, Options, Policy,
    Record,
};
use suffixlab_testkit::{naive, seeded, texts};

fn at_rate(rate: u32) -> Options {
    Options::default().with_sample_rate(rate.try_into().unwrap())
}

fn records(texts: &[Vec<u8>]) -> Vec<Record> {
    texts
        .iter()
        .enumerate()
        .map(|(name, text)| Record::raw(name.to_string(), text.clone()))
        .collect()
}

fn least_memory(texts: &[Vec<u8>], options: Options) -> usize {
    let mut census = Census::default();
    for (name, text) in texts.iter().enumerate() {
        census.add_record(name.to_string().len());
        text.chunks(700).for_each(|piece| census.add_letters(piece));
    }
    census.least_memory(options)
}

fn streamed(texts: &[Vec<u8>], options: Options) -> Result<Collection, CollectionError> {
    let mut builder = CollectionBuilder::new(options);
    for (name, text) in texts.iter().enumerate() {
        builder.start_raw(name.to_string())?;
        text.chunks(700).try_for_each(|piece| builder.push(piece))?;
    }
    builder.finish()
}

fn saved(index: &Collection) -> Vec<u8> {
    let mut file = Vec::new();
    index.save(&mut file).unwrap();
    file
}

/// Near copies of a genome that has a run of N, a tandem repeat and a long duplication.
fn strains(len: usize) -> Vec<Vec<u8>> {
    let mut genome = texts::random(len, 4, 1);
    genome.extend_from_within(len / 3..len / 2);
    genome.splice(len / 4..len / 4, [b'N'].repeat(len / 20));
    genome.splice(len / 2..len / 2, [0, 1, 1].repeat(len / 30));
    let mut other = genome.clone();
    other.iter_mut().step_by(97).for_each(|letter| *letter = (*letter + 1) % 4);
    vec![genome.clone(), b"\x01".into(), other, genome]
}

#[test]
fn awkward_texts_in_the_smallest_blocks() {
    for ((name, text), rate) in texts::awkward().into_iter().zip([1, 7, 32, u32::MAX].repeat(99)) {
        let index = FmIndex::with_options(&text, at_rate(rate).with_memory(0)).unwrap();
        assert_eq!((index.bwt(), index.primary().0), naive::bwt(&text), "{name}");
        assert_eq!(index.check_invariants(), Ok(()), "{name}");
    }
}

#[test]
fn any_memory_from_the_least_on_gives_the_same_file_and_less_is_refused() {
    let (texts, options) = (strains(20_000), at_rate(32));
    let (expected, least) =
        (saved(&streamed(&texts, options).unwrap()), least_memory(&texts, options));
    for memory in [least, 2 * least, 4 * least] {
        assert!(saved(&streamed(&texts, options.with_memory(memory)).unwrap()) == expected);
    }
    let refusal = IndexError::Memory { needed: least, allowed: least - 1 };
    assert_eq!(streamed(&texts, options.with_memory(least - 1)).unwrap_err(), refusal.into());
}

#[test]
fn threads_give_the_same_file() {
    let all = strains(30_000);
    let periodic = [[0, 1, 2].repeat(20_000)];
    for texts in [&all[..], &all[..1], &all[..3], &periodic, &[texts::random(50_000, 4, 2)]] {
        let expected = saved(&Collection::new(records(texts)).unwrap());
        for threads in [2, 3, 5] {
            let options = Options::default().with_threads(threads.try_into().unwrap());
            assert!(saved(&Collection::with_options(records(texts), options).unwrap()) == expected);
        }
    }
    let options = Options::default().with_threads(3.try_into().unwrap()).with_policy(Policy::Merge);
    let (mut later, mut index) =
        (records(&all), Collection::with_options(records(&all[..3]), options).unwrap());
    index.add(later.split_off(3)).unwrap();
    assert!(saved(&index) == saved(&Collection::new(records(&all)).unwrap()));
}

#[test]
fn a_builder_that_has_failed_goes_on_failing() {
    let mut builder = CollectionBuilder::new(Options::default().with_memory(1000));
    let error = builder.push(&[0; 100_000]).unwrap_err();
    assert_eq!(builder.start_sequence("next"), Err(error.clone()));
    assert_eq!(builder.finish().unwrap_err(), error);
}

proptest! {
    #![proptest_config(seeded(40))]

    #[test]
    fn any_texts_in_blocks(texts in vec(texts::arbitrary(900), 0..6), rate in 1..40u32, at_first in 0..3usize) {
        let (at_first, options) = (at_first.min(texts.len()), at_rate(rate).with_policy(Policy::Merge));
        let mut index = streamed(&texts[..at_first], options).unwrap();
        index.set_memory(0);
        index.add(records(&texts).split_off(at_first)).unwrap();
        prop_assert_eq!(index.check_invariants(), Ok(()));
        prop_assert_eq!(index.last_column(), naive::collection_bwt(&texts));
    }
}
