//! Replacing stretches of the text of a two-bit index.
//!
//! A *round* is one merge, of as many replacements as the memory holds. The rounds go from the end of
//! the text to its start, so that the positions of those still to come stay as they were. An edit's
//! *window* is the suffixes before it that a merge has to sort again.
//!
//! The constants of type `f64` are times, in units of about a nanosecond. They were measured on a
//! human chromosome.

use std::num::NonZeroUsize;
use std::ops::Range;

use super::{FIXED_BYTES, FOLDED_ROW_BYTES, MOST_SUFFIXES, SORTED_ROW_BYTES};
use crate::layout::two_bit::unpack;
use crate::point::in_width;
use crate::update::fold::fold;
use crate::update::plan::{self, Windows};
use crate::{Edit, Error, Expected, Policy, Settings, TwoBit, TwoBitText, Walkable, Width};

/// The time that a build takes for each row.
const BUILT_ROW: f64 = 40.0;
/// The time to measure an edit's window.
const MEASURED_EDIT: f64 = 1000.0;
/// The time to read an old row twice, and to take it out.
const REMOVED_ROW: f64 = 20.0;
/// The time to rank a new suffix twice, and to sort and insert it.
const INSERTED_ROW: f64 = 50.0;
/// The time that a round takes to copy a row.
const COPIED_ROW: f64 = 0.6;

/// The rows that a window is expected to have before it is measured.
const USUAL_WINDOW: usize = 32;

/// The bytes that an edit takes during a round: itself, its window, its run, its shift and its walk.
const EDIT_BYTES: usize = 320;

/// The letters at the positions `old` give way to those at the positions `new` of the new text.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Replacement {
    /// The positions in the old text.
    pub old: Range<usize>,
    /// The positions in the new text.
    pub new: Range<usize>,
}

/// The size of a merge.
#[derive(Clone, Copy, Default)]
struct Work {
    edits: usize,
    removed: usize,
    inserted: usize,
}

impl Work {
    /// The work that `replacements` are expected to be.
    fn expected(replacements: &[Replacement]) -> Self {
        let mut work = Self { edits: replacements.len(), ..Self::default() };
        let mut end = 0;
        for Replacement { old, new } in replacements {
            let window = USUAL_WINDOW.min(old.start - end) + 1;
            (work.removed, work.inserted) =
                (work.removed + old.len() + window, work.inserted + new.len() + window);
            end = old.end;
        }
        work
    }

    /// Its bytes, beside the old index and the sets of rows.
    fn bytes(self) -> usize {
        EDIT_BYTES * self.edits + 2 * self.removed + SORTED_ROW_BYTES * self.inserted
    }

    /// Its time in an index of that many `rows`, if a round may take `room` bytes.
    fn time(self, rows: usize, room: usize) -> f64 {
        MEASURED_EDIT * self.edits as f64
            + REMOVED_ROW * self.removed as f64
            + INSERTED_ROW * self.inserted as f64
            + COPIED_ROW * rows as f64 * self.bytes().div_ceil(room.max(1)) as f64
    }
}

impl TwoBit {
    /// The index of `text`, which `replacements` make of this index's text. They are in rising order,
    /// and no two touch. This index should be [sampled](Self::sampled) at both ends of each.
    /// `progress` is told how many more of them are made.
    ///
    /// It is `None` if merging does not fit in the memory of `settings`, or if their policy is `Auto`
    /// and a build is expected to be faster.
    pub fn replaced(
        mut self,
        text: &impl TwoBitText,
        replacements: &[Replacement],
        settings: Settings,
        progress: &dyn Fn(usize),
    ) -> Result<Option<Self>, Error> {
        // The rounds only add to the index or take from it what the replacements do, in their order.
        let sizes = replacements.iter().rev().scan(self.bounds().rows(), |rows, it| {
            *rows = *rows + it.new.len() - it.old.len();
            Some(*rows)
        });
        let rows = sizes.fold(self.bounds().rows(), usize::max);
        let index = self.heap_bytes() + Self::bytes_for(rows - self.bounds().rows());
        let settings = settings.for_work_of(FIXED_BYTES + 2 * index + rows / 4);
        let list = size_of_val(replacements);
        let free =
            settings.memory.unwrap_or(usize::MAX).saturating_sub(FIXED_BYTES + list + rows / 8);
        let to_fold = free.saturating_sub(2 * index) / FOLDED_ROW_BYTES;
        let room = free.saturating_sub(index).min(SORTED_ROW_BYTES * to_fold.min(MOST_SUFFIXES));

        let (mut left, mut planned) = (replacements.to_vec(), room / 4 * 3);
        // What the measured rounds took, and what they were expected to take.
        let (mut measured, mut expected) = (1.0, 1.0);
        while !left.is_empty() {
            let rest = Work::expected(&left).time(rows, room);
            let is_slow = |rest: f64| {
                settings.policy == Policy::Auto && rest > BUILT_ROW * text.letters() as f64
            };
            if is_slow(rest * measured / expected) || planned < room / 1000 + 2 * least_bytes() {
                return Ok(None);
            }
            let (stay, round, remainder) = next_round(&left, planned);
            let guess = Work::expected(&round);
            let goes_on = |work: Work| {
                let beyond = work.time(rows, room) - guess.time(rows, room);
                work.bytes() <= room && !is_slow(rest + beyond)
            };
            let (merged, work) =
                in_width!(rows, W => self.merged::<W>(text, &round, settings.threads, goes_on))?;
            measured += work.time(rows, room);
            expected += guess.time(rows, room);
            let Some(merged) = merged else {
                let has_long_window =
                    round.len() == 1 && work.bytes() - guess.bytes().min(work.bytes()) > room / 2;
                if work.bytes() <= room || has_long_window {
                    return Ok(None);
                }
                let share = (room as f64 / work.bytes() as f64).max(0.25);
                planned = (guess.bytes().min(planned) as f64 * share * 0.75) as usize;
                continue;
            };
            self = merged;
            progress(left.len() - stay - remainder.iter().len());
            left.truncate(stay);
            left.extend(remainder);
            planned = (guess.bytes() as f64 / work.bytes() as f64 * 0.75 * room as f64) as usize;
        }
        Ok(Some(self))
    }

    /// The index after one `round`, unless the work that its windows turn out to be is not to go on.
    fn merged<W: Width>(
        &self,
        text: &impl TwoBitText,
        round: &[Replacement],
        threads: NonZeroUsize,
        goes_on: impl Fn(Work) -> bool,
    ) -> Result<(Option<Self>, Work), Error> {
        let mut letters = Vec::with_capacity(round.iter().map(|it| it.new.len()).sum());
        round.iter().for_each(|it| unpack(text, it.new.clone(), &mut letters));
        let mut rest = letters.as_slice();
        let edits = Vec::from_iter(round.iter().map(|Replacement { old, new }| {
            let factor = rest.split_off(..new.len()).expect("each was unpacked");
            Edit { text: 0, start: old.start, end: old.end, factor }
        }));
        let (windows, mut work) = (Windows::measure(self, &edits, threads), Work::default());
        let planned =
            plan::edits::<W>(windows, &mut Expected::default(), |(removed, inserted)| {
                work = Work { edits: edits.len(), removed, inserted };
                goes_on(work)
            })?;
        Ok((planned.done().map(|delta| fold(self, delta, threads)).transpose()?, work))
    }
}

/// The bytes of an edit that has no letters, with the usual window.
fn least_bytes() -> usize {
    Work { edits: 1, removed: USUAL_WINDOW + 1, inserted: USUAL_WINDOW + 1 }.bytes()
}

/// The last of the `left` replacements, as far as they are expected to take `bytes`. Returns how many
/// are before them, the round, and what stays of its first replacement if that had to be divided.
fn next_round(
    left: &[Replacement],
    mut bytes: usize,
) -> (usize, Vec<Replacement>, Option<Replacement>) {
    let cost =
        |it: &Replacement| least_bytes() + 2 * it.old.len() + SORTED_ROW_BYTES * it.new.len();
    let mut stay = left.len();
    while let Some(rest) = left[..stay].last().and_then(|it| bytes.checked_sub(cost(it))) {
        (stay, bytes) = (stay - 1, rest);
    }
    let mut round = left[stay..].to_vec();
    let Some(whole) = left[..stay].last().filter(|_| bytes >= 2 * least_bytes()) else {
        return (stay, round, None);
    };
    let share = (bytes - least_bytes()) as f64 / (cost(whole) - least_bytes()) as f64;
    let cut = |range: &Range<usize>| range.end - (range.len() as f64 * share) as usize;
    let (old, new) = (cut(&whole.old), cut(&whole.new));
    round.insert(0, Replacement { old: old..whole.old.end, new: new..whole.new.end });
    (stay - 1, round, Some(Replacement { old: whole.old.start..old, new: whole.new.start..new }))
}
