//! Rows and points past 2³², in an index that takes no memory for them.

use std::ops::Range;

use suffixlab_testkit::texts;

use super::{ONE, assert_is_index_of, built};
use crate::query::{inexact, maximal, search};
use crate::update::delta::{Delta, Entry, RowSet, Shifts, Sorted};
use crate::update::fold::fold;
use crate::update::plan::{self, Insertion, Windows, most_suffixes};
use crate::update::two_bit::build::merged_block;
use crate::{
    Bounds, Edit, Expected, Letters, Matching, Places, Point, Probe, Sample, Searchable, Spacing,
    Step, TwoBit, Walkable, edited,
};

/// The zeros at the start of the real text, and the further ones that are only imagined.
const ZEROS: usize = 128;
const IMAGINED: usize = 5 << 32;

/// The row and the point from which the imagined zeros lie.
const AT: usize = ZEROS / 2;

/// The index of a text that has [`IMAGINED`] more zeros at its start than that of `real`, which has no
/// zeros elsewhere. The suffix at each of those zeros is in the row after its point.
struct Padded {
    real: TwoBit,
    bounds: Bounds,
}

impl Walkable for Padded {
    fn bounds(&self) -> &Bounds {
        &self.bounds
    }

    fn spacing(&self) -> Spacing {
        self.real.spacing()
    }

    fn lf(&self, row: usize) -> Option<(u8, usize)> {
        let (letter, _) = self.real.lf(row.min(AT).max(row.saturating_sub(IMAGINED)))?;
        Some((letter, self.step(letter, row)))
    }

    fn prefetch(&self, _row: usize) {}

    fn sample_from(&self, text: usize, point: Point) -> Sample {
        let Sample { point, row } = self.real.sample_from(text, point - IMAGINED);
        Sample::new(point + IMAGINED, if row == 0 { 0 } else { row + IMAGINED })
    }
}

impl Searchable for Padded {
    fn extend(&self, letter: u8, rows: Range<usize>) -> Range<usize> {
        let [start, end] = [rows.start, rows.end].map(|row| {
            let imagined = row.saturating_sub(AT).min(IMAGINED);
            self.real.step(letter, row - imagined) + if letter == 0 { imagined } else { IMAGINED }
        });
        start..end
    }

    fn step_to_sample(&self, row: usize) -> Step {
        match self.real.step_to_sample(row - IMAGINED) {
            Step::Point(point) => Step::Point(point + IMAGINED),
            Step::Row(row) => Step::Row(row + IMAGINED),
        }
    }

    fn look_up<'a>(&self, _pattern: &'a [u8]) -> Option<(&'a [u8], Range<usize>)> {
        None
    }

    fn count(&self, letter: u8) -> usize {
        self.real.count(letter) + if letter == 0 { IMAGINED } else { 0 }
    }
}

/// Random letters other than zero.
fn letters(len: usize, seed: u64) -> Vec<u8> {
    texts::random(len, 3, seed).iter().map(|it| it % 3 + 1).collect()
}

#[test]
fn every_search_finds_rows_and_points_past_32_bits() {
    let text = [vec![0; ZEROS], letters(3_000, 1)].concat();
    let padded = Padded { real: built(&text), bounds: Bounds::of([text.len() + IMAGINED]) };
    let points = |rows| search::points_of::<usize>(&padded, &[rows]);
    let mut pattern = text[1_000..1_040].to_vec();
    assert_eq!(points(search::rows(&padded, &pattern)), [Point::new(IMAGINED + 1_000)]);

    pattern[5] = pattern[5] % 3 + 1;
    let (table, mut found) =
        (std::array::from_fn(|byte| Letters::from_iter([byte as u8])), Vec::new());
    let probes = [20, 40].map(|len| Probe { bytes: &pattern[..len], free: 0..len });
    inexact::search(
        &padded,
        &Matching { free: table, fixed: table, mismatches: 1 },
        &probes,
        &mut |_, _, places| {
            found.extend(match places {
                Places::Rows(rows) => points(rows),
                Places::At(point) => vec![point],
            })
        },
    );
    maximal::search(&padded, &[&pattern], 30, &mut |_, stretch, rows| {
        found.push(points(rows)[0] - stretch.start)
    });
    assert_eq!(found, [Point::new(IMAGINED + 1_000); 3]);
}

#[test]
fn a_plan_past_32_bits_is_that_of_the_same_letters_at_the_start() {
    let text = [vec![0; ZEROS], letters(3_000, 1)].concat();
    let (long, copy) = (letters(400, 2), text[400..700].to_vec());
    let edits = [(900, 1, &[1, 1][..]), (1_500, 70, &long), (2_000, 0, &copy), (2_700, 9, &[])];
    let edits = |shift: usize| {
        edits.map(|(at, len, factor)| Edit {
            text: 0,
            start: shift + at,
            end: shift + at + len,
            factor,
        })
    };
    let padded = Padded { real: built(&text), bounds: Bounds::of([text.len() + IMAGINED]) };
    let wide_edits = edits(IMAGINED);
    let windows = Windows::measure(&padded, &wide_edits, ONE);
    let wide =
        plan::edits::<usize>(windows, &mut Expected::default(), |_| true).unwrap().done().unwrap();

    // Without the imagined zeros, the delta must fold into the index of the real text.
    let Delta {
        removed: RowSet::Few(rows),
        mut new,
        sorted: Sorted::Entries(entries),
        shifts,
        bounds,
        gone,
    } = wide
    else {
        panic!("a small change lists its rows");
    };
    new.runs.iter_mut().for_each(|run| run.last_point = run.last_point - IMAGINED);
    let entries = entries.iter().map(|it| Entry::<usize>::new(it.rank() - IMAGINED, it.suffix()));
    let shift = |it: Edit| (Point::new(it.end), it.factor.len(), it.end - it.start);
    let delta = Delta {
        removed: RowSet::Few(rows.iter().map(|row| row - IMAGINED).collect()),
        gone,
        new,
        sorted: Sorted::Entries(entries.collect()),
        shifts: Shifts::new(edits(0).map(shift), padded.real.bounds()),
        bounds: Bounds::of([bounds.len(0) - IMAGINED]),
    };
    for point in (0..text.len()).map(Point::new) {
        assert_eq!(shifts.apply(point + IMAGINED), delta.shifts.apply(point) + IMAGINED);
    }
    assert_is_index_of(&fold(&padded.real, delta, ONE).unwrap(), &edited(&text, &edits(0)), ONE);
}

#[test]
fn the_largest_block_is_one_that_a_merge_takes() {
    for rows in [1 << 32, 6_200_000_000, 1 << 36] {
        let head = vec![0; merged_block(rows, TwoBit::bytes_for(rows), usize::MAX)];
        let insertion = Insertion { place: 0, texts: &[], head: &head };
        assert_eq!(insertion.suffixes(), most_suffixes::<usize>());
    }
}
