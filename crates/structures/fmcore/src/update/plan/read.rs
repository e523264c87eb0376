//! Reading the windows back, and making the edits in them.

use std::sync::Mutex;

use suffixlab_parallel as parallel;

use super::{Ranked, Windows, ranks};
use crate::query::walk::{Stretch, in_parts, walk};
use crate::update::delta::{Cell, Marker, NewSuffixes, RowSet};
use crate::{Expected, Searchable, Width};

impl<L: Searchable> Windows<'_, L> {
    /// The windows' new suffixes, with their ranks. Only if it `is_kept` does the result have their
    /// samples and their old rows.
    pub(super) fn ranked<W: Width>(&self, is_kept: bool, expected: &mut Expected) -> Ranked<W> {
        let room = if is_kept { self.size().0 } else { 0 };
        let removed = Mutex::new(RowSet::with_room(room, self.old.bounds().rows()));
        let mut new = self.new_suffixes(is_kept.then_some(&removed), expected);
        Ranked { ranks: ranks::find(self.old, &mut new, self.threads), removed, new }
    }

    /// The windows' new suffixes. Their old rows are put in `removed`.
    fn new_suffixes(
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
