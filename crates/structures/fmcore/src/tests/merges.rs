//! Builds, plans, folds and files.

use std::num::NonZeroUsize;

use proptest::collection::vec;
use proptest::prelude::*;
use proptest::sample::Index as Place;
use suffixlab_testkit::{seeded, texts};

use super::{assert_is_index_of, indexed, settings, some_texts};
use crate::update::fold::fold;
use crate::update::plan::{self, Windows};
use crate::{
    Batch, ChunkReader, ChunkWriter, Edit, Error, Expected, Index, Layout, Policy, Settings, edited,
};

const ONE: NonZeroUsize = NonZeroUsize::MIN;

/// Edits to the first text, which do not overlap: each has a place, a length and new letters.
fn edits_of<'a>(text: &[u8], drawn: &'a [(Place, usize, Vec<u8>)]) -> Vec<Edit<'a>> {
    let mut edits = Vec::from_iter(drawn.iter().map(|(place, len, factor)| {
        let start = place.index(text.len() + 1);
        Edit { text: 0, start, end: text.len().min(start + len), factor }
    }));
    edits.sort_by_key(|edit| edit.start);
    edits.dedup_by(|later, earlier| later.start <= earlier.end);
    edits.retain(|edit| edit.size() > 0);
    edits
}

fn drawn_edits() -> impl Strategy<Value = Vec<(Place, usize, Vec<u8>)>> {
    vec((any::<Place>(), 0..9usize, vec(0..6u8, 0..9)), 1..4)
}

/// `index` after it has been in a file of chunks, and then in one of pages.
fn saved_and_loaded(index: &mut Index, threads: NonZeroUsize) -> Index {
    let mut file = Vec::new();
    index.make_packed().unwrap().write(&mut ChunkWriter::new(&mut file)).unwrap();
    let mut source = ChunkReader::new(&file[..]);
    let loaded =
        Index::load_chunks(&mut source, index.bounds().clone(), index.sample_rate(), threads);
    source.finish().unwrap();
    let mut file = Vec::new();
    loaded.unwrap().save(&|_, _| {}, threads, &mut file).unwrap();
    Index::load(&mut &file[..], &mut <[u8]>::is_empty, threads).unwrap()
}

proptest! {
    #![proptest_config(seeded(150))]

    #[test]
    fn merges_and_files_cross_every_boundary(
        mut texts in some_texts(),
        added in texts::arbitrary(400),
        drawn in drawn_edits(),
        (rate, threads) in (1..20u32, 1..4usize),
    ) {
        let settings = Settings { policy: Policy::Merge, ..settings(rate, threads) };
        let mut index = indexed(&texts, settings, Layout::Packed);
        let mut merge = |batch: Batch, texts: &[Vec<u8>]| {
            index.update(batch, Expected::default(), settings, Layout::Packed).unwrap().unwrap();
            index = saved_and_loaded(&mut index, settings.threads);
            assert_is_index_of(&index, texts);
        };
        texts.push(added.clone());
        merge(Batch::Add(&[&added]), &texts);
        let edits = edits_of(&texts[0], &drawn);
        texts[0] = edited(&texts[0], &edits);
        merge(Batch::Edit(&edits), &texts);
        texts.remove(0);
        merge(Batch::Remove(&[0]), &texts);
    }

    #[test]
    fn a_delta_that_was_planned_on_one_layout_folds_into_another(
        mut texts in some_texts(),
        drawn in drawn_edits(),
        rate in 1..20u32,
    ) {
        let mut index = indexed(&texts, settings(rate, 1), Layout::Dynamic);
        let edits = edits_of(&texts[0], &drawn);
        let windows = Windows::measure(&*index.make_dynamic().unwrap(), &edits, ONE);
        let delta = plan::edits::<u32>(windows, &mut Expected::default(), |_| true).unwrap().done().unwrap();
        let mut folded = fold(index.make_packed().unwrap(), delta, ONE).unwrap().with_anchors();
        folded.respace_samples(&edits);
        texts[0] = edited(&texts[0], &edits);
        assert_is_index_of(&Index::Packed(folded), &texts);
    }
}

#[test]
fn a_change_takes_a_method_that_fits_or_is_refused() {
    // In two equal texts, the window of an edit at the end of one reaches its start.
    let texts = vec![texts::random(40_000, 4, 1); 2];
    let index = indexed(&texts, settings(32, 1), Layout::Packed);
    let edits = [Edit { text: 0, start: 39_999, end: 40_000, factor: &[9] }];
    let update = |policy, bytes| {
        let settings = Settings { policy, memory: bytes, memory_limit: bytes, ..settings(32, 1) };
        let mut index = index.clone();
        let outcome =
            index.update(Batch::Edit(&edits), Expected::default(), settings, Layout::Packed);
        let last = if outcome.is_ok() { 9 } else { texts[0][39_999] };
        assert_eq!(index.extract([(0, 39_999..40_000)].into_iter()), [last]);
        outcome.map(|outcome| outcome.unwrap().method)
    };
    assert_eq!(update(Policy::Merge, None), Ok(Policy::Merge));
    assert_eq!(update(Policy::Auto, Some(800_000)), Ok(Policy::Rebuild));
    assert!(matches!(update(Policy::Merge, Some(800_000)), Err(Error::Memory { .. })));
    for policy in [Policy::Auto, Policy::Rebuild, Policy::Pure] {
        assert!(matches!(update(policy, Some(100_000)), Err(Error::Memory { .. })));
    }
}
