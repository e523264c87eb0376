//! The suffixes that a batch of edits can put in another order.
//!
//! Take a suffix, and the letters from its start up to the next edit. If that string occurs nowhere
//! else in the old texts or in the new ones, it decides every comparison with the suffix, and no
//! edit changes it. So all such suffixes keep their order. The other suffixes lie just before an
//! edit, and form its *window*. In a single genome, a window is about a dozen letters long. A
//! window that is wider than necessary costs time, but is never wrong.

use std::num::NonZeroUsize;
use std::ops::Range;
use std::sync::Mutex;

use suffixlab_parallel as parallel;

use super::ranks;
use crate::query::walk::{Stretch, in_parts, interleave, walk};
use crate::update::delta::{Cell, Marker, NewSuffixes, RowSet};
use crate::{Cursor, Edit, Expected, Point, Sample, Searchable, Width};

/// If the edits are fewer than this many letters apart on average, their windows are not measured,
/// and each reaches back to the edit before it.
const CLOSE_EDITS: usize = 40;

/// Measuring stops once a window is longer than this, and than a quarter of the way to the edit
/// before it. The window then reaches that edit. Measuring a window is one slow walk, whereas
/// reading it back is shared among many interleaved walks.
const LONG_WINDOW: usize = 48;

/// The suffixes from point `first` up to an edit.
#[derive(Clone, Copy)]
struct Window {
    /// The furthest that the window can reach: the end of the edit before, or else the start of the
    /// text.
    limit: Point,
    first: Point,
    /// The row of the suffix at point `first - 1`. It has no meaning once `first` is at the limit.
    row_before: usize,
    /// The row of the suffix just after the edit, if the measuring walk passed it.
    end_row: Option<usize>,
}

pub(crate) struct Windows<'a, L> {
    pub(super) old: &'a L,
    pub(super) edits: &'a [Edit<'a>],
    /// One for each edit.
    windows: Vec<Window>,
    is_widened: bool,
    pub(super) threads: NonZeroUsize,
}

impl<'a, L: Searchable> Windows<'a, L> {
    /// Finds for each edit a window so wide that the string from just before it up to the edit
    /// occurs only once in the old texts.
    pub fn measure(old: &'a L, edits: &'a [Edit<'a>], threads: NonZeroUsize) -> Self {
        let widest = |(number, edit): (usize, &Edit)| {
            let previous = edits[..number].last().filter(|previous| previous.text == edit.text);
            let limit = old.bounds().start(edit.text) + previous.map_or(0, |it| it.end);
            Window { limit, first: limit, row_before: 0, end_row: None }
        };
        let windows = edits.iter().enumerate().map(widest).collect();
        let mut all = Self { old, edits, windows, is_widened: false, threads };
        let most = all.size().0;
        if most > CLOSE_EDITS * edits.len() {
            let share = parallel::share(edits.len(), threads);
            let parts = all.windows.chunks_mut(share).zip(edits.chunks(share));
            parallel::for_each(threads, parts, |(windows, edits)| {
                Self::narrow(old, windows, edits)
            });
        }
        // Measured windows are read and ranked twice, and windows that reach their limits only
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
    fn points(old: &L, edit: &Edit) -> Range<Point> {
        old.bounds().start(edit.text) + edit.start..old.bounds().start(edit.text) + edit.end
    }

    /// Reads each window from right to left, and searches for its letters until they occur once.
    fn narrow(old: &L, windows: &mut [Window], edits: &[Edit]) {
        let searches = windows.iter_mut().zip(edits).map(|(window, edit)| {
            let edited = Self::points(old, edit);
            let from = if edit.end - edit.start <= LONG_WINDOW { edited.end } else { edited.start };
            let at = old.sample_from(edit.text, from);
            let to_limit = edited.start - window.limit;
            let give_up_at = edited.start - to_limit.min(LONG_WINDOW.max(to_limit / 4));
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
                cursor.count() > 1
            },
        );
    }

    /// Widens the windows until the string from just before each up to its edit is unique in the
    /// new texts too.
    ///
    /// A new suffix that starts with such a string sorts next to the one old row that starts with
    /// it. So a window grows while any new suffix sorts next to the row before the window. The
    /// suffixes that it gains start with strings that are unique in the old texts, and so make no
    /// other window grow.
    pub fn widen<W: Width>(&mut self) {
        if std::mem::replace(&mut self.is_widened, true)
            || self.windows.iter().all(|window| window.first == window.limit)
        {
            return;
        }
        let (old, mut new) = (self.old, self.new_suffixes(None, &mut Expected::default()));
        let places = Mutex::new(RowSet::with_room(new.len(), old.bounds().rows()));
        let ranks = ranks::find::<W>(old, &mut new, self.threads);
        let mut marker = Marker::new(&places);
        let moved = ranks.into_iter().zip(new.cells).filter(|(_, cell)| !cell.has(Cell::OLD_END));
        moved.for_each(move |(rank, _)| marker.mark(rank.get()));
        let places = RowSet::sealed(places);
        interleave(
            self.windows.iter_mut().filter(|window| window.first > window.limit),
            #[inline(always)]
            |window| {
                let row = window.row_before;
                if !places.contains(row) && !places.contains(row + 1) {
                    return false;
                }
                window.first = window.first - 1;
                window.row_before = old.lf(row).map_or(0, |(_, row)| row);
                window.first > window.limit
            },
        );
    }

    /// The groups of edits whose windows join up, each with its old suffixes.
    fn groups(&self) -> impl Iterator<Item = (&'a [Edit<'a>], Stretch)> {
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

    /// Reads the windows back and makes the edits in them. Their old rows are put in `removed`.
    /// Without that set, the suffixes will only be ranked, and do not keep their samples.
    pub(super) fn new_suffixes(
        &self,
        removed: Option<&Mutex<RowSet>>,
        expected: &mut Expected,
    ) -> NewSuffixes {
        let (old, (old_len, new_len)) = (self.old, self.size());
        let mut cells = vec![Cell::default(); old_len];
        let mut stretches = Vec::from_iter(self.groups().map(|(_, stretch)| stretch));
        find_last_rows(old, &mut stretches);
        let share = parallel::share(old_len, self.threads);
        let parts = cells.chunks_mut(share).zip(in_parts(&stretches, share));
        parallel::for_each(self.threads, parts, |(cells, stretches)| {
            let mut marker = removed.map(Marker::new);
            walk(
                old,
                stretches,
                #[inline(always)]
                |number, row, step| {
                    let symbol = step.map(|(letter, _)| letter);
                    cells[number] = Cell::after(symbol);
                    if let Some(marker) = &mut marker {
                        cells[number] = cells[number].with(Cell::SAMPLED, old.is_sampled(row));
                        marker.mark(row);
                    }
                },
            );
        });

        compare(old, &stretches, &cells, expected);

        let mut new = NewSuffixes { cells: Vec::with_capacity(new_len), runs: Vec::new() };
        let (mut rest, mut shift) = (cells.as_slice(), 0usize);
        for ((edits, _), stretch) in self.groups().zip(&stretches) {
            let cells = rest.split_off(..stretch.len()).expect("each stretch was read");
            let mut copied = 0;
            for edit in edits {
                // A letter is in the cell of the suffix after it.
                let edited = Self::points(old, edit);
                let replaced = edited.start + 1 - stretch.first..edited.end + 1 - stretch.first;
                new.cells.extend_from_slice(&cells[copied..replaced.start]);
                copied = replaced.end;
                push_factor(&mut new.cells, edit.factor, &cells[replaced], old.spacing().step());
                shift = shift.wrapping_add(edit.factor.len()).wrapping_sub(edit.end - edit.start);
            }
            let last_rank = stretch.last_row.unwrap_or(0);
            new.end_run(Cell::OLD_END, stretch.last + shift, last_rank);
        }
        new
    }
}

/// Checks the expected letters that are in the `cells` of `stretches`.
fn compare(
    old: &impl Searchable,
    mut stretches: &[Stretch],
    mut cells: &[Cell],
    expected: &mut Expected,
) {
    expected.check_known(|it| {
        let wanted = Stretch::of_letters(old.bounds(), it.text, it.start..it.end);
        while stretches.first()?.last < wanted.first {
            cells = &cells[stretches.split_off_first()?.len()..];
        }
        let found = cells[..stretches[0].len()]
            .get(wanted.first.get().checked_sub(stretches[0].first.get())?..)?;
        Some(
            found
                .get(..wanted.len())?
                .iter()
                .map(|cell| cell.letter())
                .eq(it.factor.iter().copied()),
        )
    });
}

/// Finds the row of each stretch's last suffix, where that is not yet known.
fn find_last_rows(old: &impl Searchable, stretches: &mut [Stretch]) {
    let mut unknown = Vec::from_iter(stretches.iter_mut().filter(|it| it.last_row.is_none()));
    let ends = Vec::from_iter(unknown.iter().map(|it| Stretch::new(it.text, it.last, it.last)));
    walk(old, ends, |number, row, _| unknown[number].last_row = Some(row));
}

/// Appends a cell for each letter of `factor`. If the factor is as long as the letters that it
/// replaces, it takes over their samples. Otherwise every `rate`-th letter is sampled.
fn push_factor(cells: &mut Vec<Cell>, factor: &[u8], replaced: &[Cell], rate: usize) {
    let start = cells.len();
    cells.extend(factor.iter().map(|&letter| Cell::after(Some(letter))));
    let new = &mut cells[start..];
    if new.len() == replaced.len() {
        for (new, old) in new.iter_mut().zip(replaced) {
            *new = new.with(Cell::SAMPLED, old.has(Cell::SAMPLED));
        }
    } else {
        for new in new.iter_mut().rev().step_by(rate).skip(1) {
            *new = new.with(Cell::SAMPLED, true);
        }
    }
}
