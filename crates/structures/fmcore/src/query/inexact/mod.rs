//! Searching with mismatches, and with letters that match several of the text's.
//!
//! [`scheme`] cuts a pattern into pieces, and [`backtrack`] finds the prefixes that end with one.
//! An occurrence of such a prefix is a *candidate*, whose other letters are read from the text.

mod backtrack;
mod matching;
mod scheme;

use std::collections::HashMap;
use std::ops::Range;

use self::backtrack::{Task, backtrack};
pub use self::matching::{Letters, Matching, Probe};
use self::scheme::{Model, Scheme};
use super::search::{points_of, rows_of_many};
use super::walk::{Stretch, letters};
use crate::{Point, Searchable};

/// The probes whose pieces are searched together, and whose candidates are held together.
const PROBES_AT_ONCE: usize = 128;

/// A probe is searched again without pieces if checking its candidates would take this many times
/// the steps of that in a random text. Only repeats give so many, and they slow both ways.
const MOST_CHECKING: f64 = 1.0;

/// Where a probe occurs.
#[derive(Clone, Debug, PartialEq, Eq)]
pub enum Places {
    /// At the starts of the suffixes in these rows.
    Rows(Range<usize>),
    /// At this point.
    At(Point),
}

type Found<'a> = &'a mut dyn FnMut(usize, u8, Places);

/// The rows of a prefix of a probe, which has exactly as many mismatches as its last piece's number.
struct Prefix {
    number: usize,
    mismatches: u8,
    len: usize,
    rows: Range<usize>,
}

pub(crate) fn search(index: &impl Searchable, matching: &Matching, probes: &[Probe], found: Found) {
    let mut whole = Vec::new();
    if matching.mismatches == 0 {
        whole = search_literals(index, matching, probes, found);
    } else {
        let mut search = InPieces::new(index, matching, probes);
        for first in (0..probes.len()).step_by(PROBES_AT_ONCE) {
            suffixlab_parallel::checkpoint();
            search.run(first..probes.len().min(first + PROBES_AT_ONCE), &mut whole, found);
        }
    }
    let scheme = Scheme::whole(matching);
    let task = |number| Task { number, probe: &probes[number], scheme, piece: scheme.last };
    backtrack(
        index,
        matching,
        &Vec::from_iter(whole.into_iter().map(task)),
        &mut |task, mismatches, rows| found(task.number, mismatches, Places::Rows(rows)),
    );
}

/// Searches exactly for the probes whose bytes match one letter each. Returns the others' numbers.
fn search_literals(
    index: &impl Searchable,
    matching: &Matching,
    probes: &[Probe],
    found: Found,
) -> Vec<usize> {
    let (mut letters, mut literals, mut others) = (Vec::new(), Vec::new(), Vec::new());
    for (number, probe) in probes.iter().enumerate() {
        let (start, mut is_literal) = (letters.len(), true);
        letters.extend((0..probe.bytes.len()).map(|position| {
            let only = matching.at(probe, position).0.only();
            is_literal &= only.is_some();
            only.unwrap_or(0)
        }));
        if is_literal { literals.push((number, start..letters.len())) } else { others.push(number) }
    }
    let patterns = Vec::from_iter(literals.iter().map(|(_, span)| &letters[span.clone()]));
    for (rows, (number, _)) in rows_of_many(index, &patterns).into_iter().zip(&literals) {
        if !rows.is_empty() {
            found(*number, 0, Places::Rows(rows));
        }
    }
    others
}

struct InPieces<'a, L> {
    index: &'a L,
    matching: &'a Matching,
    probes: &'a [Probe<'a>],
    model: Model,
    /// What the model chose for each length and free part.
    chosen: HashMap<(usize, Range<usize>), (Scheme, f64)>,
}

impl<'a, L: Searchable> InPieces<'a, L> {
    fn new(index: &'a L, matching: &'a Matching, probes: &'a [Probe<'a>]) -> Self {
        let model = Model {
            rows: index.bounds().rows() as f64,
            chance_of_match: index.chance_of_match(),
            chance_length: index.chance_length(),
            sample_rate: index.spacing().step(),
        };
        Self { index, matching, probes, model, chosen: HashMap::new() }
    }

    /// Searches for the probes with these `numbers`, apart from those for which pieces do not pay.
    /// It adds those to `whole`.
    fn run(&mut self, numbers: Range<usize>, whole: &mut Vec<usize>, found: Found) {
        let Self { index, matching, probes, model, chosen } = self;
        // For each probe, the steps that its candidates may still take.
        let (mut tasks, mut steps_left) = (Vec::new(), Vec::new());
        for number in numbers.clone() {
            let (probe, choose) = (&probes[number], || model.choose(matching, &probes[number]));
            let (scheme, steps) =
                *chosen.entry((probe.bytes.len(), probe.free.clone())).or_insert_with(choose);
            if scheme.is_whole() {
                steps_left.push(-1.0);
            } else {
                // There is always room for one candidate.
                steps_left.push(MOST_CHECKING * steps + model.steps_to_check(probe.bytes.len()));
                tasks.extend(scheme.searches().map(|piece| Task { number, probe, scheme, piece }));
            }
        }

        // The searches that give candidates go first, since they may rule the last one out.
        let (last, earlier): (Vec<_>, Vec<_>) =
            tasks.into_iter().partition(|it| it.piece == it.scheme.last);
        let mut prefixes = Vec::new();
        backtrack(*index, matching, &earlier, &mut |task, mismatches, rows| {
            let (left, len) = (&mut steps_left[task.number - numbers.start], task.len());
            if mismatches == task.piece {
                *left -= rows.len() as f64 * model.steps_to_check(task.probe.bytes.len() - len);
                prefixes.extend((*left >= 0.0).then_some(Prefix {
                    number: task.number,
                    mismatches,
                    len,
                    rows,
                }));
            }
        });
        let has_pieces = |number: usize| steps_left[number - numbers.start] >= 0.0;
        whole.extend(numbers.clone().filter(|&number| !has_pieces(number)));
        let last = Vec::from_iter(last.into_iter().filter(|task| has_pieces(task.number)));
        backtrack(*index, matching, &last, &mut |task, mismatches, rows| {
            if mismatches == task.piece {
                found(task.number, mismatches, Places::Rows(rows));
            }
        });
        prefixes.retain(|prefix| has_pieces(prefix.number));
        self.check(&prefixes, found);
    }

    /// Compares the text after each occurrence of `prefixes` with the rest of its probe.
    fn check(&self, prefixes: &[Prefix], found: Found) {
        let (bounds, rows) = (self.index.bounds(), prefixes.iter().map(|it| it.rows.clone()));
        let points = points_of::<usize>(self.index, &Vec::from_iter(rows));
        let owners = prefixes.iter().flat_map(|prefix| prefix.rows.clone().map(move |_| prefix));
        let (mut candidates, mut stretches) = (Vec::new(), Vec::new());
        for (point, prefix) in points.into_iter().zip(owners) {
            let ((text, start), len) =
                (bounds.place(point), self.probes[prefix.number].bytes.len());
            if start + len <= bounds.len(text) {
                candidates.push((point, prefix));
                stretches.push(Stretch::of_letters(bounds, text, start + prefix.len..start + len));
            }
        }
        let letters = letters(self.index, &stretches);
        let mut letters = letters.as_slice();
        for ((point, prefix), stretch) in candidates.into_iter().zip(stretches) {
            let rest = letters.split_off(..stretch.len()).expect("each stretch was read");
            let more = self.matching.compare(&self.probes[prefix.number], prefix.len, rest);
            let mismatches = more.map(|more| more + usize::from(prefix.mismatches));
            if let Some(mismatches) = mismatches.filter(|&it| it <= self.matching.mismatches.into())
            {
                found(prefix.number, mismatches as u8, Places::At(point));
            }
        }
    }
}
