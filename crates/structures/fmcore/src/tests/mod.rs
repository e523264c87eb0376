//! The core against naive oracles, with the tiny pages, slabs and blocks of [`crate::sizes`].

mod cursors;
mod merges;
mod searches;

use proptest::collection::vec;
use proptest::prelude::*;
use suffixlab_testkit::{naive, texts};

use crate::{Index, Layout, Settings, build};

fn settings(rate: u32, threads: usize) -> Settings {
    Settings { threads: threads.try_into().unwrap(), ..Settings::new(rate.try_into().unwrap()) }
}

fn indexed(texts: &[Vec<u8>], settings: Settings, layout: Layout) -> Index {
    build(texts.iter().map(Into::into), settings, layout).unwrap()
}

/// One to three texts, each of them arbitrary or one of the awkward ones.
fn some_texts() -> impl Strategy<Value = Vec<Vec<u8>>> {
    let awkward = Vec::from_iter(texts::awkward().into_iter().map(|(_, text)| text));
    vec(prop_oneof![texts::arbitrary(400), proptest::sample::select(awkward)], 1..4)
}

fn assert_is_index_of(index: &Index, texts: &[Vec<u8>]) {
    assert_eq!(index.to_plain().last_column(), naive::collection_bwt(texts));
    assert_eq!(index.check_invariants(), Ok(()));
    let whole = texts.iter().map(|text| 0..text.len()).enumerate();
    assert_eq!(index.extract_within(whole, 0), texts.concat());
}
