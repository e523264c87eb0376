//! Inexact searches and maximal matches, against scans.

use proptest::collection::vec;
use proptest::prelude::*;
use proptest::sample::Index as Place;
use suffixlab_testkit::{seeded, texts};

use super::{indexed_in, settings, some_texts};
use crate::{Letters, Matching, Places, Probe};

/// A place, a length, and some places in it with their new letters.
type Piece = (Place, usize, Vec<(Place, u8)>);

/// A piece of `text` of up to `len` letters, with some of them changed.
fn changed_piece(text: &[u8], (place, len, changes): &Piece) -> Vec<u8> {
    let mut piece =
        Vec::from_iter(text.iter().skip(place.index(text.len() + 1)).take(*len).copied());
    piece.push(0);
    changes.iter().for_each(|(place, letter)| *place.get_mut(&mut piece) = *letter);
    piece
}

fn pieces(most: usize) -> impl Strategy<Value = Vec<Piece>> {
    vec((any::<Place>(), 0..most, vec((any::<Place>(), 0..5u8), 0..5)), 1..6)
}

/// Arbitrary texts after a long one, with a repeat, in which pieces pay.
fn texts_with_a_long_one() -> impl Strategy<Value = Vec<Vec<u8>>> {
    (some_texts(), any::<u64>(), any::<bool>()).prop_map(|(mut texts, seed, has_long)| {
        if has_long {
            let long = texts::random(6_000, 4, seed);
            texts.insert(0, [&long[..], &long[..2_000], &long[100..170].repeat(20)].concat());
        }
        texts
    })
}

proptest! {
    #![proptest_config(seeded(120))]

    #[test]
    fn an_inexact_search_finds_each_place_once(
        texts in texts_with_a_long_one(),
        pieces in pieces(70),
        (mismatches, fixed_before, fixed_after) in (0..5u8, 0..3usize, 0..3usize),
        (rate, way) in (1..9u32, 0..4usize),
    ) {
        let index = indexed_in(way, &texts, settings(rate, 1));
        // The byte 4 stands for 0 or 1, and where it is fixed also for 2.
        let table = |most: u8| std::array::from_fn(|byte| match byte {
            4 => Letters::from_iter(0..=most),
            _ => Letters::from_iter([byte as u8]),
        });
        let matching = Matching { free: table(1), fixed: table(2), mismatches };
        let patterns = Vec::from_iter(pieces.iter().map(|piece| changed_piece(&texts[0], piece)));
        let probes = Vec::from_iter(patterns.iter().map(|bytes| {
            let start = fixed_before.min(bytes.len());
            Probe { bytes, free: start..bytes.len().saturating_sub(fixed_after).max(start) }
        }));

        let (mut found, mut scanned) = (Vec::new(), Vec::new());
        index.search(&matching, &probes, &mut |number, count, places| {
            let points = match places {
                Places::Rows(rows) => index.points_of(&[rows]),
                Places::At(point) => vec![point],
            };
            found.extend(points.into_iter().map(|it| (number, index.bounds().place(it), count)));
        });
        for (number, Probe { bytes, free }) in probes.iter().enumerate() {
            for (text, letters) in texts.iter().enumerate() {
                for (start, window) in letters.windows(bytes.len()).enumerate() {
                    let cost = |at: usize| {
                        let (table, cost) = if free.contains(&at) { (&matching.free, 1) } else { (&matching.fixed, 99) };
                        if table[usize::from(bytes[at])].contains(window[at]) { 0 } else { cost }
                    };
                    let count: usize = (0..bytes.len()).map(cost).sum();
                    scanned.extend((count <= mismatches.into()).then_some((number, (text, start), count as u8)));
                }
            }
        }
        found.sort_unstable();
        prop_assert_eq!(found, scanned);
    }

    #[test]
    fn maximal_matches_are_those_of_a_scan(
        texts in texts_with_a_long_one(),
        pieces in pieces(60),
        (least, way) in (1..30usize, 1..4usize),
    ) {
        let index = indexed_in(way, &texts, settings(4, 1));
        let query = Vec::from_iter(pieces.iter().flat_map(|piece| changed_piece(&texts[0], piece)));
        let common = |a: &[u8], b: &[u8]| a.iter().zip(b).take_while(|(a, b)| a == b).count();
        let (mut scanned, mut reached) = (Vec::new(), 0);
        for start in 0..query.len() {
            let suffixes = texts.iter().flat_map(|text| (0..text.len()).map(move |at| &text[at..]));
            let lens = Vec::from_iter(suffixes.map(|suffix| common(suffix, &query[start..])));
            let longest = lens.iter().copied().max().unwrap_or(0);
            if start + longest > reached && longest >= least {
                scanned.push((start..start + longest, lens.iter().filter(|&&len| len == longest).count()));
            }
            reached = reached.max(start + longest);
        }
        let mut found = Vec::new();
        index.maximal_matches(&[&query, &[]], least, &mut |_, stretch, rows| found.push((stretch, rows.len())));
        found.reverse();
        prop_assert_eq!(found, scanned);
    }
}
