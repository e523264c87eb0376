//! The suffixes that a batch of edits can put in another order.
//!
//! Take a suffix, and the letters from its start up to the next edit. If that string occurs nowhere
//! else in the old texts or in the new ones, it decides every comparison with the suffix, and no
//! edit changes it. So all such suffixes keep their order. The other suffixes lie just before an
//! edit, and form its *window*. In a single genome, a window is about a dozen letters long. A
//! window that is wider than necessary costs time, but is never wrong.

use std::num::NonZeroUsize;
use std::ops::Range;

use suffixlab_parallel as parallel;

use crate::query::walk::{Stretch, interleave};
use crate::{Cursor, Edit, Point, Sample, Searchable};

/// If the edits are fewer than this many letters apart on average, their windows are not measured,
/// and each reaches back to the edit before it.
const CLOSE_EDITS: usize = 40;

/// For a merge, measuring stops once a window is longer than this, and than a quarter of the way to the edit
/// before it. The window then reaches that edit. Measuring a window is one slow walk, whereas
/// reading it back is shared among many interleaved walks.
const LONG_WINDOW: usize = 48;

/// The suffixes from point `first` up to an edit.
#[derive(Clone, Copy)]
pub(super) struct Window {
    /// The furthest that the window can reach: the end of the edit before, or else the start of the
    /// text.
    pub limit: Point,
    pub first: Point,
    /// The row of the suffix at point `first - 1`. It has no meaning once `first` is at the limit.
    pub row_before: usize,
    /// The row of the suffix just after the edit, if the measuring walk passed it.
    end_row: Option<usize>,
}

pub(crate) struct Windows<'a, L> {
    pub(super) old: &'a L,
    pub(super) edits: &'a [Edit<'a>],
    /// One for each edit.
    pub(super) windows: Vec<Window>,
    pub(super) threads: NonZeroUsize,
}

impl<'a, L: Searchable> Windows<'a, L> {
    /// Finds for each edit a window so wide that the string from just before it up to the edit
    /// occurs only once in the old texts.
    pub fn measure(old: &'a L, edits: &'a [Edit<'a>], threads: NonZeroUsize) -> Self {
        Self::measured(old, edits, threads, None)
    }

    /// Does the same for a patch, whose windows may have `most` rows together. However long a window
    /// is, it ends where it must. If they pass `most`, those that are left reach their limits.
    pub fn measure_within(old: &'a L, edits: &'a [Edit<'a>], most: usize) -> Self {
        Self::measured(old, edits, NonZeroUsize::MIN, Some(most))
    }

    fn measured(
        old: &'a L,
        edits: &'a [Edit<'a>],
        threads: NonZeroUsize,
        room: Option<usize>,
    ) -> Self {
        let widest = |(number, edit): (usize, &Edit)| {
            let previous = edits[..number].last().filter(|previous| previous.text == edit.text);
            let limit = old.bounds().start(edit.text) + previous.map_or(0, |it| it.end);
            Window { limit, first: limit, row_before: 0, end_row: None }
        };
        let windows = edits.iter().enumerate().map(widest).collect();
        let mut all = Self { old, edits, windows, threads };
        let most = all.size().0;
        if most > CLOSE_EDITS * edits.len() {
            let share = parallel::share(edits.len(), threads);
            let parts = all.windows.chunks_mut(share).zip(edits.chunks(share));
            parallel::for_each(threads, parts, |(windows, edits)| {
                Self::narrow(old, windows, edits, room)
            });
        }
        // Measured windows may be read and ranked twice, and windows that reach their limits only
        // once. So the measured ones pay only if they have at most half as many rows.
        if 2 * all.size().0 > most {
            all.windows.iter_mut().for_each(|window| window.first = window.limit);
        }
        all
    }

    /// These windows, whose further work is shared among that many `threads`.
    pub fn on(self, threads: NonZeroUsize) -> Self {
        Self { threads, ..self }
    }

    /// The points of the suffix at the start of an edit, and of the one at its end.
    #[inline(always)]
    pub(super) fn points(old: &L, edit: &Edit) -> Range<Point> {
        old.bounds().start(edit.text) + edit.start..old.bounds().start(edit.text) + edit.end
    }

    /// Reads each window from right to left, and searches for its letters until they occur once.
    fn narrow(old: &L, windows: &mut [Window], edits: &[Edit], room: Option<usize>) {
        let mut rows_left = room.unwrap_or(usize::MAX);
        let searches = windows.iter_mut().zip(edits).map(|(window, edit)| {
            let edited = Self::points(old, edit);
            let from = if edit.end - edit.start <= LONG_WINDOW { edited.end } else { edited.start };
            let at = old.sample_from(edit.text, from);
            let to_limit = edited.start - window.limit;
            let give_up_at =
                edited.start - to_limit.min(room.unwrap_or(LONG_WINDOW.max(to_limit / 4)));
            (window, edited, give_up_at, at, Cursor::new(old))
        });
        interleave(
            searches,
            #[inline(always)]
            |(window, edited, give_up_at, at, cursor)| {
                let point = at.point;
                if point == edited.end {
                    window.end_row = Some(at.row);
                }
                let Some((letter, row)) = old.lf(at.row).filter(|_| point > *give_up_at) else {
                    return false;
                };
                old.prefetch(row);
                *at = Sample::new(point - 1, row);
                if point > edited.start {
                    return true;
                }
                *cursor = cursor.extend(letter);
                if cursor.count() <= 1 {
                    (window.first, window.row_before) = (point, row);
                }
                cursor.prefetch();
                rows_left = rows_left.saturating_sub(1);
                cursor.count() > 1 && rows_left > 0
            },
        );
    }

    /// The groups of edits whose windows join up, each with its old suffixes.
    pub(super) fn groups(&self) -> impl Iterator<Item = (&'a [Edit<'a>], Stretch)> {
        let mut first = 0;
        std::iter::from_fn(move || {
            let text = self.edits.get(first)?.text;
            let joins = |&next: &usize| {
                self.edits[next].text == text
                    && self.windows[next].first == self.windows[next].limit
            };
            let last = first + (first + 1..self.edits.len()).take_while(joins).count();
            let stretch = Stretch {
                text,
                first: self.windows[first].first,
                last: Self::points(self.old, &self.edits[last]).end,
                last_row: self.windows[last].end_row,
            };
            Some((&self.edits[std::mem::replace(&mut first, last + 1)..=last], stretch))
        })
    }

    /// The number of old rows that the merge removes, and the number of new suffixes that it
    /// inserts.
    pub fn size(&self) -> (usize, usize) {
        let old: usize = self.groups().map(|(_, stretch)| stretch.len()).sum();
        (old, self.edits.iter().fold(old, |len, edit| edit.new_len(len)))
    }

    /// The points of the old rows that the merge removes, in rising order.
    pub(super) fn points_to_remove(&self) -> Vec<Range<Point>> {
        self.groups().map(|(_, stretch)| stretch.points()).collect()
    }
}
