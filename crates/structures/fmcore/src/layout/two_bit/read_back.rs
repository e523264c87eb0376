//! Reading the whole text back from a two-bit index, which checks the index, and finds the point of
//! every row on the way.
//!
//! A *walk* goes from each sample to the one before. In a *round*, every walk takes one step, in the
//! order of their rows. LF keeps that order among the rows of one letter, so dealing the walks out by
//! their letters sorts them for the next round. Each round therefore passes through the index from its
//! start to its end, which takes half the time of the same steps in a random order.
//!
//! If each walk ends at the row of its goal, the index is that of some text. Whether it is the right
//! text shows in a checksum: the sum of all letters, each with a weight for its walk and one for its
//! round. So a walk need not carry the letters that it has read.

use std::cmp::Reverse;
use std::num::NonZeroUsize;
use std::sync::atomic::{AtomicU64, Ordering};

use prefetch_index::prefetch_index;
use suffixlab_dynseq::internal::with_best_instructions;
use suffixlab_parallel as parallel;

use super::{Lines, TwoBit, TwoBitText};
use crate::{Point, Sample, Width};

/// The low bits of a walk, which hold its number.
const NUMBER_BITS: u32 = <usize as Width>::SPARE_BITS;

/// The memory of a walk is prefetched this many walks ahead.
const LOOK_AHEAD: usize = 32;

/// The letters in a word of the text.
const WORD: usize = 32;

/// Why an index is not that of a text.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub enum Mismatch {
    /// The last column and the samples are not those of any text.
    Walks,
    /// They are those of another text.
    Letters,
}

/// A walk's row, and below that its number.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
struct Walk(u64);

impl Walk {
    #[inline(always)]
    fn new(row: usize, number: usize) -> Self {
        Self((row as u64) << NUMBER_BITS | number as u64)
    }

    #[inline(always)]
    fn row(self) -> usize {
        (self.0 >> NUMBER_BITS) as usize
    }

    #[inline(always)]
    fn number(self) -> usize {
        (self.0 % (1 << NUMBER_BITS)) as usize
    }
}

/// A weight that looks random, and is never 0.
#[inline(always)]
fn weight(number: usize) -> u64 {
    let mixed = (number as u32).wrapping_mul(0x9e37_79b9);
    u64::from(mixed ^ mixed >> 15) + 1
}

/// The part of the checksum for the `letters` of a word, which `walks` of this total weight read
/// from `round` on.
#[inline(always)]
fn weighted(letters: u64, walks: u64, round: usize) -> u128 {
    (u128::from(letters) * u128::from(walks)).wrapping_mul(weight(round / WORD + 1).into())
}

impl TwoBit {
    /// Walks along the whole text, and checks that it is `text`. Returns the points of the rows 0,
    /// `INTERVAL`, `2 * INTERVAL` and so on. `progress` is told how many more letters have been read.
    pub fn read_back<const INTERVAL: usize>(
        &self,
        text: &impl TwoBitText,
        threads: NonZeroUsize,
        progress: &(dyn Fn(usize) + Sync),
    ) -> Result<Vec<u64>, Mismatch> {
        let (len, samples) = (self.bounds.len(0), self.samples.by_point());
        if len != text.letters() {
            return Err(Mismatch::Letters);
        }
        let (first, last) =
            (Sample::new(Point::new(0), self.primary), Sample::new(Point::new(len), 0));
        let stops = [&[first], samples, &[last]].concat();
        let points = Vec::from_iter(vec![0; len / INTERVAL + 1].into_iter().map(AtomicU64::new));
        let share = parallel::share(stops.len() - 1, threads).min((1 << NUMBER_BITS) - 1);
        let mismatches = parallel::map(threads, (0..stops.len() - 1).step_by(share), |first| {
            let stops = &stops[first..stops.len().min(first + share + 1)];
            match (Rounds::<INTERVAL> { lines: self.lines(), stops, points: &points }).run(progress)
            {
                Some(sum) => (sum != checksum(text, stops)).then_some(Mismatch::Letters),
                None => Some(Mismatch::Walks),
            }
        });
        match mismatches.into_iter().flatten().min() {
            Some(mismatch) => Err(mismatch),
            None => Ok(points.into_iter().map(AtomicU64::into_inner).collect()),
        }
    }
}

/// The checksum of the letters of `text` between `stops`.
fn checksum(text: &impl TwoBitText, stops: &[Sample]) -> u128 {
    let words = stops.windows(2).zip(1..).flat_map(|(pair, number)| {
        let (goal, start) = (pair[0].point.get(), pair[1].point.get());
        (0..start - goal).step_by(WORD).map(move |round| {
            let count = WORD.min(start - goal - round);
            weighted(
                text.word(start - round - count) >> (2 * (WORD - count)),
                weight(number),
                round,
            )
        })
    });
    words.fold(0, u128::wrapping_add)
}

/// The walks of one thread. Walk number k goes from stop k to stop k - 1.
struct Rounds<'a, const INTERVAL: usize> {
    lines: Lines<'a>,
    stops: &'a [Sample],
    points: &'a [AtomicU64],
}

impl<const INTERVAL: usize> Rounds<'_, INTERVAL> {
    /// Returns the checksum of the letters, unless some walk misses its goal.
    fn run(&self, progress: &dyn Fn(usize)) -> Option<u128> {
        let (stops, numbers) = (self.stops, 1..self.stops.len());
        let mut walks = Vec::from_iter(numbers.clone().map(|it| Walk::new(stops[it].row, it)));
        walks.sort_unstable();
        // The round in which each walk should end, and where it should be then.
        let end =
            |it: usize| (stops[it].point - stops[it - 1].point, Walk::new(stops[it - 1].row, it));
        let mut ends = Vec::from_iter(numbers.map(end));
        ends.sort_unstable_by_key(|&end| Reverse(end));

        let (mut dealt, mut wanted) = ([const { Vec::new() }; 4], Vec::new());
        let (mut sum, mut round) = (0u128, 0);
        while !walks.is_empty() {
            let mut rest = walks.as_slice();
            while let Some((_, end)) = ends.pop_if(|end| end.0 == round) {
                let count = rest.binary_search(&end).ok()?;
                self.step(rest, count, &mut dealt, &mut wanted)?;
                rest = &rest[count + 1..];
            }
            self.step(rest, rest.len(), &mut dealt, &mut wanted)?;
            self.store(&wanted, round);
            wanted.clear();
            walks.clear();
            for (letter, dealt) in (0..).zip(&mut dealt) {
                let weights = with_best_instructions(
                    #[inline(always)]
                    || dealt.iter().map(|walk| weight(walk.number())).sum(),
                );
                sum = sum.wrapping_add(weighted(letter << (2 * (round % WORD)), weights, round));
                walks.append(dealt);
            }
            progress(walks.len());
            round += 1;
        }
        Some(sum)
    }

    /// Lets the first `count` of `walks` take a step, and deals them out by their letters. Those that
    /// leave a row whose point is wanted are also put in `wanted`, as they were. It is `None` if one is
    /// at the start of the text.
    fn step(
        &self,
        walks: &[Walk],
        count: usize,
        dealt: &mut [Vec<Walk>; 4],
        wanted: &mut Vec<Walk>,
    ) -> Option<()> {
        let (lines, above) =
            (self.lines, walks[..count].partition_point(|it| it.row() < self.lines.primary));
        if above < count && walks[above].row() == lines.primary {
            return None;
        }
        Self::deal(lines, walks, above, dealt, wanted);
        let correct = dealt[0].len();
        Self::deal(lines, &walks[above..], count - above, dealt, wanted);
        // Below the terminator, it was counted as a letter 0.
        dealt[0][correct..].iter_mut().for_each(|walk| walk.0 -= Walk::new(1, 0).0);
        Some(())
    }

    #[inline(always)]
    fn deal(
        lines: Lines,
        walks: &[Walk],
        count: usize,
        dealt: &mut [Vec<Walk>; 4],
        wanted: &mut Vec<Walk>,
    ) {
        with_best_instructions(
            #[inline(always)]
            move || {
                let later = walks.get(LOOK_AHEAD..).unwrap_or_default();
                let (early, last) = walks[..count].split_at(count.min(later.len()));
                for (&walk, later) in early.iter().zip(later) {
                    lines.prefetch_line(later.row());
                    Self::deal_one(lines, walk, dealt, wanted);
                }
                for &walk in last {
                    Self::deal_one(lines, walk, dealt, wanted);
                }
            },
        );
    }

    #[inline(always)]
    fn deal_one(lines: Lines, walk: Walk, dealt: &mut [Vec<Walk>; 4], wanted: &mut Vec<Walk>) {
        if walk.row().is_multiple_of(INTERVAL) {
            wanted.push(walk);
        }
        let letter = lines.letter(walk.row());
        dealt[letter % 4].push(Walk::new(lines.stored_step(letter, walk.row()), walk.number()));
    }

    /// Stores the points of the rows at which `walks` are after that many `rounds`.
    fn store(&self, walks: &[Walk], rounds: usize) {
        for (place, &walk) in walks.iter().enumerate() {
            if let Some(later) = walks.get(place + LOOK_AHEAD) {
                prefetch_index(self.points, later.row() / INTERVAL);
                prefetch_index(self.stops, later.number());
            }
            let point = self.stops[walk.number()].point.get() - rounds;
            self.points[walk.row() / INTERVAL].store(point as u64, Ordering::Relaxed);
        }
    }
}
