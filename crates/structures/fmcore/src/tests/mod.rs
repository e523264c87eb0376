//! The core against naive oracles, with the tiny pages, slabs and blocks of [`crate::sizes`].

mod cursors;
pub(crate) mod disk;
mod merges;
mod patches;
mod searches;
pub(crate) mod series;

use proptest::collection::vec;
use proptest::prelude::*;
use suffixlab_testkit::{naive, texts};

use crate::{Batch, Edit, Expected, Index, Layout, Policy, Settings, build};

pub(crate) fn settings(rate: u32, threads: usize) -> Settings {
    Settings { threads: threads.try_into().unwrap(), ..Settings::new(rate.try_into().unwrap()) }
}

pub(crate) fn indexed(texts: &[Vec<u8>], settings: Settings, layout: Layout) -> Index {
    build(texts.iter().map(Into::into), settings, layout).unwrap()
}

/// Makes `batch` under the policy `Patch`, and returns the method that made it.
pub(crate) fn patch(index: &mut Index, batch: Batch) -> Policy {
    let settings = Settings { policy: Policy::Patch, ..Settings::new(index.sample_rate()) };
    index.update(batch, Expected::default(), settings, Layout::Packed).unwrap().unwrap().method
}

/// The index of `texts` in the dynamic layout, in the packed one, by patches in memory, or by patches of
/// a file, for a `way` of 0 to 3.
fn indexed_in(way: usize, texts: &[Vec<u8>], settings: Settings) -> Index {
    if let Some(&layout) = [Layout::Dynamic, Layout::Packed].get(way) {
        return indexed(texts, settings, layout);
    }
    let (start, mut old) = (texts[0].len() / 3, [texts, &[vec![1, 9, 1]]].concat());
    let factor = Vec::from_iter(old[0].splice(start..texts[0].len().min(start + 5), [0, 7]));
    let mut index = indexed(&old, settings, Layout::Packed);
    if way == 3 {
        index = disk::File::of(&index).opened().unwrap();
    }
    patch(&mut index, Batch::Edit(&[Edit { text: 0, start, end: start + 2, factor: &factor }]));
    assert_eq!(patch(&mut index, Batch::Remove(&[texts.len()])), Policy::Patch);
    index
}

/// One to three texts, each of them arbitrary or one of the awkward ones.
pub(crate) fn some_texts() -> impl Strategy<Value = Vec<Vec<u8>>> {
    let awkward = Vec::from_iter(texts::awkward().into_iter().map(|(_, text)| text));
    vec(prop_oneof![texts::arbitrary(400), proptest::sample::select(awkward)], 1..4)
}

pub(crate) fn assert_is_index_of(index: &Index, texts: &[Vec<u8>]) {
    assert_eq!(index.last_column(), naive::collection_bwt(texts));
    assert_eq!(index.check_invariants(), Ok(()));
    let whole = texts.iter().map(|text| 0..text.len()).enumerate();
    assert_eq!(index.extract_within(whole, 0), texts.concat());
}
