//! Reading texts back from an index.
//!
//! A *walk* starts at a suffix whose row is known, and takes steps of LF, each of which gives the
//! letter and the row one position to the left. A *stretch* is the suffixes at consecutive points,
//! and a *leg* is the part of a stretch that one walk covers.

use std::ops::Range;

use suffixlab_dynseq::internal::with_best_instructions;

use crate::bounds::Bounds;
use crate::layout::Walkable;
use crate::sizes::LEG;
use crate::{Point, Sample, Spacing, Width};

/// The number of walks that are interleaved. Each step waits for memory, so a single walk along a
/// text would be several times slower than sorting its suffixes again.
const LANES: usize = 32;

/// Work can be stopped each time that the walks have taken this many steps each.
const ROUNDS_PER_CHECKPOINT: usize = 1 << 12;

/// Calls `step` on each of `walks` until it returns false for that walk. Up to [`LANES`] walks take
/// one step each in turn, so that their waits for memory overlap.
#[inline(always)]
pub(crate) fn interleave<W>(
    mut walks: impl Iterator<Item = W>,
    mut step: impl FnMut(&mut W) -> bool,
) {
    with_best_instructions(
        #[inline(always)]
        || {
            let mut running = Vec::from_iter(walks.by_ref().take(LANES));
            let mut rounds = 0usize;
            while !running.is_empty() {
                rounds += 1;
                if rounds.is_multiple_of(ROUNDS_PER_CHECKPOINT) {
                    suffixlab_parallel::checkpoint();
                }
                let mut lane = 0;
                while let Some(walk) = running.get_mut(lane) {
                    if !step(walk) {
                        match walks.next() {
                            Some(next) => *walk = next,
                            None => drop(running.swap_remove(lane)),
                        }
                    }
                    lane += 1;
                }
            }
        },
    )
}

/// The suffixes of one text from point `first` to point `last`, both included.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Stretch {
    pub text: usize,
    pub first: Point,
    pub last: Point,
    /// The row of the suffix at `last`, if that is known.
    pub last_row: Option<usize>,
}

impl Stretch {
    pub fn new(text: usize, first: Point, last: Point) -> Self {
        Self { text, first, last, last_row: None }
    }

    /// The suffixes that come after the letters of `text` at these positions.
    pub fn of_letters(bounds: &Bounds, text: usize, positions: Range<usize>) -> Self {
        Self::new(
            text,
            bounds.start(text) + positions.start + 1,
            bounds.start(text) + positions.end,
        )
    }

    pub fn points(self) -> Range<Point> {
        self.first..self.last + 1
    }

    pub fn len(self) -> usize {
        self.last + 1 - self.first
    }
}

/// Cuts `stretches` into parts of `len` suffixes each. The last part may have fewer.
pub(crate) fn in_parts(stretches: &[Stretch], len: usize) -> Vec<Vec<Stretch>> {
    let (mut parts, mut room) = (Vec::<Vec<Stretch>>::new(), 0);
    for mut rest in stretches.iter().copied() {
        while rest.first <= rest.last {
            if room == 0 {
                parts.push(Vec::new());
                room = len;
            }
            let whole = Some(rest).filter(|rest| rest.len() <= room);
            let taken = whole.unwrap_or(Stretch::new(rest.text, rest.first, rest.first + room - 1));
            parts.last_mut().expect("a part was begun").push(taken);
            (rest.first, room) = (taken.last + 1, room - taken.len());
        }
    }
    parts
}

/// One walk, from the suffix `at` down to point `first`. It reports only the suffixes from point
/// `last` down, since it may have to start from a sample further right.
struct Leg {
    at: Sample,
    first: Point,
    last: Point,
    /// Added to a point, this gives the suffix's number.
    shift: usize,
}

/// Numbers the suffixes of all the stretches from 0, and calls `visit` with each suffix's number,
/// its row, and the result of LF for that row. The calls come in no particular order.
#[inline(always)]
pub(crate) fn walk(
    index: &impl Walkable,
    stretches: impl IntoIterator<Item = Stretch>,
    mut visit: impl FnMut(usize, usize, Option<(u8, usize)>),
) {
    let mut numbered = 0usize;
    let legs = stretches.into_iter().flat_map(|stretch| {
        let shift = numbered.wrapping_sub(stretch.first.get());
        numbered += stretch.len();
        legs(index, stretch, shift)
    });
    interleave(
        legs,
        #[inline(always)]
        |leg| {
            let (Sample { point, row }, step) = (leg.at, index.lf(leg.at.row));
            let next = step.map_or(0, |(_, row)| row);
            index.prefetch(next);
            if point <= leg.last {
                let number = leg.shift.wrapping_add(point.get());
                visit(number, row, step);
            }
            leg.at = Sample::new(point - 1, next);
            point > leg.first
        },
    );
}

fn legs(index: &impl Walkable, stretch: Stretch, shift: usize) -> impl Iterator<Item = Leg> {
    let mut first = stretch.first;
    std::iter::from_fn(move || {
        (first <= stretch.last).then_some(())?;
        let at = match stretch.last_row {
            Some(row) if stretch.last - first <= LEG => Sample::new(stretch.last, row),
            _ => index.sample_from(stretch.text, first + LEG.min(stretch.last - first)),
        };
        index.prefetch(at.row);
        let last = stretch.last.min(at.point);
        let leg = Leg { at, first, last, shift };
        first = last + 1;
        Some(leg)
    })
}

/// The letter before each suffix of the stretches, end to end. A terminator is written as 0.
pub(crate) fn letters(index: &impl Walkable, stretches: &[Stretch]) -> Vec<u8> {
    let mut letters = vec![0; stretches.iter().map(|stretch| stretch.len()).sum()];
    walk(index, stretches.iter().copied(), |number, _, step| {
        letters[number] = step.map_or(0, |(letter, _)| letter)
    });
    letters
}

/// A stretch for each whole text. If all of them are walked, a suffix's number is its point.
pub(crate) fn whole_texts(index: &impl Walkable) -> impl Iterator<Item = Stretch> {
    let bounds = index.bounds();
    (0..bounds.texts()).map(|text| Stretch::new(text, bounds.start(text), bounds.end(text)))
}

/// Calls `visit` with the point and the row of every suffix, and the letter before it. The calls
/// come in no particular order.
#[inline(always)]
pub(crate) fn every_suffix(index: &impl Walkable, mut visit: impl FnMut(Point, usize, Option<u8>)) {
    walk(index, whole_texts(index), |point, row, step| {
        visit(Point::new(point), row, step.map(|(letter, _)| letter))
    });
}

/// Checks that `samples`, by rising point, are of rows that exist, and are evenly spread.
pub(crate) fn check_samples(
    samples: &[Sample<impl Width>],
    bounds: &Bounds,
    spacing: Spacing,
) -> Result<(), String> {
    if samples.iter().any(|sample| sample.row.get() >= bounds.rows()) {
        Err("a row is past the last one".into())
    } else if !spacing.allows(samples, bounds) {
        Err("the samples are not spread at the sample rate".into())
    } else {
        Ok(())
    }
}

/// Checks that `index` is that of some texts, and that `samples`, by rising point, are right and
/// evenly spread. It walks from each sample to the one before, and all those walks must join up.
pub(crate) fn check(index: &impl Walkable, samples: &[Sample<impl Width>]) -> Result<(), String> {
    let bounds = index.bounds();
    check_samples(samples, bounds, index.spacing())?;
    let gaps = samples.iter().enumerate().map(|(number, goal)| {
        let goal: Sample = goal.cast();
        let text = bounds.place(goal.point).0;
        let end = Sample::new(bounds.end(text), text);
        let next = samples.get(number + 1).map(|next| next.cast());
        (
            next.filter(|next| next.point < end.point).unwrap_or(end),
            goal,
            goal.point == bounds.start(text),
        )
    });
    let mut is_whole = true;
    interleave(
        gaps,
        #[inline(always)]
        |(at, goal, is_start)| {
            let step = index.lf(at.row);
            if at.point == goal.point {
                is_whole &= at.row == goal.row && step.is_none() == *is_start;
                return false;
            }
            is_whole &= step.is_some();
            *at = Sample::new(at.point - 1, step.map_or(0, |(_, row)| row));
            index.prefetch(at.row);
            true
        },
    );
    let fault = "the last column and the samples are not those of any text";
    is_whole.then_some(()).ok_or_else(|| fault.into())
}
