//! The `auto` engine: at each step, update the rows or rebuild, whichever costs less.
//!
//! It decides from counts and never from a clock, so the same input takes the same path. Costs
//! are in units of the time that a rebuild spends on one symbol.

use suffixlab_esa::{Position, Step, StepError, Symbol};

use crate::blocked::Blocked;
use crate::flat::Flat;
use crate::index::{Index, Sequence};
use crate::linked::{Linked, ToLastRow};
use crate::work::{Abandoned, Work};

// These costs were fitted to timings of single steps on DNA and English text.

/// The rows that can be removed for one unit.
const REMOVALS_PER_UNIT: usize = 2;
/// The cost of checking and sorting an occurrence. Moving a row costs one unit.
const OCCURRENCE: usize = 2;
/// The rows that the linked list can walk past for one unit.
const READS_PER_UNIT: u64 = 16;
/// The rows that the linked list may walk past for each that it moves, and still beat the blocks.
const READS_PER_MOVE: u64 = 24;

/// An update has at most one occurrence for this many symbols, which bounds its working memory.
/// The bound does not apply to a number that needs only a few megabytes.
const SYMBOLS_PER_OCCURRENCE: usize = 16;
const FEW_OCCURRENCES: usize = 1 << 17;

/// The rows that an estimate looks at: at most so many, and one for so many symbols.
const PROBES: usize = 128;
const SYMBOLS_PER_PROBE: usize = 256;
const FEWEST_PROBES: usize = 8;

/// A text this repetitive, or this short, starts as plain arrays: its first steps tend to be
/// rebuilds, and changing the layout would cost more than such a step.
const REPETITIVE_MEAN_LCP: u64 = 64;
const SHORT_TEXT: usize = 512;

/// Up to this length the linked list fits in the cache, and its walks are short.
const LONGEST_LINKED: usize = 1 << 14;

/// How the rows are stored.
#[derive(Clone)]
#[allow(clippy::large_enum_variant, reason = "there is one for each index")]
pub(crate) enum Layout {
    Flat(Flat),
    Linked(Linked),
    Blocked(Blocked),
}

impl Layout {
    fn check(&self, step: &Step) -> Result<(), StepError> {
        match self {
            Self::Flat(flat) => flat.text.check(step),
            Self::Linked(linked) => linked.text().check(step).map(drop),
            Self::Blocked(blocked) => blocked.text().check(step).map(drop),
        }
    }

    /// Changes to plain arrays. Unless it had them, they are right only after their next rebuild.
    fn flatten(&mut self) -> &mut Flat {
        match self {
            Self::Flat(flat) => return flat,
            Self::Linked(linked) => *self = Self::Flat(std::mem::take(linked).into_stale_flat()),
            Self::Blocked(blocked) => *self = Self::Flat(std::mem::take(blocked).into_stale_flat()),
        }
        self.flatten()
    }
}

#[derive(Clone)]
pub(crate) struct Auto {
    /// The layout that the last step left, so that rebuilds in a row never pay for another.
    pub layout: Layout,
    /// A bound on every LCP value. Recoding never lengthens the longest repeat.
    longest_repeat: u32,
    /// Whether the mean LCP value was high when the text last had plain arrays before an update.
    is_repetitive: bool,
    /// Work lost in abandoned updates that later steps have not made up for.
    debt: usize,
    /// How many more rows the linked list may walk past before it has lost as much to the blocks
    /// as changing to them costs. `None` once it has, and for a long text.
    spare_reads: Option<u64>,
}

impl Auto {
    pub fn new(flat: Flat) -> Self {
        let (len, is_repetitive) = (flat.text.len(), is_repetitive(&flat));
        let spare_reads = (len <= LONGEST_LINKED).then_some(2 * READS_PER_UNIT * len as u64);
        let mut auto = Self {
            layout: Layout::Flat(flat),
            longest_repeat: u32::MAX,
            is_repetitive,
            debt: 0,
            spare_reads,
        };
        if !is_repetitive && len >= SHORT_TEXT {
            auto.leave_plain_arrays();
        }
        auto
    }

    /// Returns the new symbol, and whether the step ended in a rebuild.
    pub fn replace(&mut self, step: &Step, work: &mut Work) -> Result<(Symbol, bool), StepError> {
        let len = match &self.layout {
            Layout::Flat(flat) => flat.text.len(),
            Layout::Linked(linked) => linked.text().len(),
            Layout::Blocked(blocked) => blocked.text().len(),
        };
        step.check_range(len)?;
        // Long LCP values are kept outside the blocks, which doubles the cost of an update.
        let rebuild = (len - step.symbols_removed()) >> u32::from(self.is_repetitive);
        // In debt, an update may risk only a tenth of a rebuild, so a series of wrong estimates
        // costs little. What an update saves pays the debt, and a chosen rebuild forgives a
        // twentieth of its own cost.
        let budget = if self.debt == 0 { rebuild } else { rebuild / 10 };
        let occurrences = step.positions().len();
        let certain = step.symbols_removed() / REMOVALS_PER_UNIT + OCCURRENCE * occurrences;
        let moves_allowed = budget.saturating_sub(certain);

        // A refused step must not even change the layout, so each change follows a check.
        if occurrences > FEW_OCCURRENCES.max(len / SYMBOLS_PER_OCCURRENCE)
            || !self.is_likely_within(step, moves_allowed)
        {
            if !matches!(self.layout, Layout::Flat(_)) {
                self.layout.check(step)?;
            }
            let symbol = self.layout.flatten().text.replace(step)?;
            self.rebuild();
            self.debt = self.debt.saturating_sub(rebuild / 20);
            return Ok((symbol, true));
        }
        if let Layout::Flat(flat) = &self.layout {
            flat.text.check(step)?;
            self.leave_plain_arrays();
        }
        match self.update(step, moves_allowed, work)? {
            Ok((symbol, cost)) => {
                self.debt = self.debt.saturating_sub(rebuild.saturating_sub(certain + cost));
                Ok((symbol, false))
            }
            Err(Abandoned { symbol }) => {
                self.rebuild();
                self.debt += budget;
                Ok((symbol, true))
            }
        }
    }

    fn rebuild(&mut self) {
        let flat = self.layout.flatten();
        if self.is_repetitive { flat.rebuild() } else { flat.rebuild_for_short_repeats() }
    }

    /// Updates the rows within `budget`, and returns the new symbol and the cost of the moves.
    fn update(
        &mut self,
        step: &Step,
        budget: usize,
        work: &mut Work,
    ) -> Result<Result<(Symbol, usize), Abandoned>, StepError> {
        match &mut self.layout {
            Layout::Flat(_) => unreachable!("the caller has left the plain arrays"),
            Layout::Blocked(blocked) => {
                let outcome = blocked.update(step, blocked.text().check(step)?, budget);
                Ok(outcome.inspect(|&(_, moves)| work.rows_moved += moves as u64))
            }
            Layout::Linked(linked) => {
                let (starts, moved_before) = (linked.text().check(step)?, work.rows_moved);
                let outcome = linked.update(step, starts, READS_PER_UNIT * budget as u64, work);
                let moves = work.rows_moved - moved_before;
                let reads = outcome.as_ref().map_or(u64::MAX, |&(_, reads)| reads);
                let earned = READS_PER_MOVE * moves;
                self.spare_reads =
                    self.spare_reads.and_then(|spare| (spare + earned).checked_sub(reads));
                if self.spare_reads.is_none() && outcome.is_ok() {
                    let mut flat =
                        Flat { text: linked.text().to_text(), esa: linked.esa(), isa: Vec::new() };
                    flat.esa.inverse_into(&mut flat.isa);
                    self.layout = Layout::Blocked(Blocked::new(flat));
                }
                Ok(outcome.map(|(symbol, _)| (symbol, (moves + reads / READS_PER_UNIT) as usize)))
            }
        }
    }

    /// Whether the step will move well under `allowed` rows. The margin covers the estimate's
    /// error, and from plain arrays also the change of layout.
    fn is_likely_within(&self, step: &Step, allowed: usize) -> bool {
        let longest = self.longest_repeat;
        match &self.layout {
            Layout::Flat(flat) => moves_at_most(flat, step, longest, allowed / 2),
            Layout::Linked(linked) => moves_at_most(linked, step, longest, allowed * 3 / 4),
            Layout::Blocked(blocked) => moves_at_most(blocked, step, longest, allowed * 3 / 4),
        }
    }

    /// Changes from plain arrays to a layout that can be updated.
    fn leave_plain_arrays(&mut self) {
        let Layout::Flat(flat) = &mut self.layout else { return };
        self.longest_repeat = flat.esa.lcp().iter().copied().max().unwrap_or(0);
        self.is_repetitive = is_repetitive(flat);
        self.layout = match self.spare_reads {
            Some(_) => Layout::Linked(Linked::new(std::mem::take(flat), ToLastRow::Jump)),
            None => Layout::Blocked(Blocked::new(std::mem::take(flat))),
        };
    }
}

fn is_repetitive(flat: &Flat) -> bool {
    // Stopping early spares a repetitive text a pass that would push it out of the cache.
    let mut sum = 0;
    flat.esa.lcp().iter().any(|&lcp| {
        sum += u64::from(lcp);
        sum >= REPETITIVE_MEAN_LCP * flat.text.len() as u64
    })
}

/// Estimates whether `step` moves at most `allowed` rows.
///
/// The row of a position moves when it shares with a neighbour all the symbols up to the next
/// occurrence. Probing positions rather than occurrences keeps the error a small share of the
/// text, even if one occurrence in a thousand has nearly all the work.
fn moves_at_most(index: &impl Index, step: &Step, longest_repeat: u32, allowed: usize) -> bool {
    let starts = step.positions();
    // Each occurrence moves its own row, and looks at one that stays.
    let Some(allowed) = allowed.checked_sub(2 * starts.len()) else { return false };
    let span = starts[starts.len() - 1].0 as usize;
    if span.min(starts.len().saturating_mul(longest_repeat as usize)) <= allowed {
        return true;
    }
    let probes = (span / SYMBOLS_PER_PROBE).clamp(FEWEST_PROBES, PROBES);
    let most_hits = allowed * probes / span;
    let is_moved = |&position: &u32| {
        let next = starts.partition_point(|start| start.0 <= position);
        let distance = starts[next].0 - position;
        if distance > longest_repeat || (next > 0 && position < starts[next - 1].0 + step.length())
        {
            return false;
        }
        let row = index.row_of(index.text().id_at(Position(position)));
        [Some(row), index.next(row)]
            .into_iter()
            .flatten()
            .any(|row| index.entry(row).lcp >= distance)
    };
    // Multiples of the golden ratio spread evenly, and fall in with no period of the text.
    let probe = |k: u32| ((u64::from(k.wrapping_mul(0x9E37_79B9)) * span as u64) >> 32) as u32;
    (1..=probes as u32).map(probe).filter(is_moved).nth(most_hits).is_none()
}

#[cfg(test)]
mod tests {
    use suffixlab_esa::Text;
    use suffixlab_testkit::{naive, texts};

    use super::*;

    #[test]
    fn a_wrong_estimate_ends_in_a_rebuild_and_makes_the_next_steps_careful() {
        let bytes = texts::random(2_000, 4, 1).repeat(2);
        let mut auto = Auto::new(Flat::new(Text::from_bytes(&bytes).unwrap()));
        // A false bound makes the estimate see no work where every row has to change.
        auto.spare_reads = None;
        auto.leave_plain_arrays();
        auto.longest_repeat = 0;
        let step = Step::new(2, [1_990, 3_990].map(Position)).unwrap();
        assert_eq!(auto.replace(&step, &mut Work::default()), Ok((Symbol(256), true)));
        assert_eq!(auto.debt, 1_999);

        let Layout::Flat(flat) = &auto.layout else { panic!("a rebuild leaves plain arrays") };
        let symbols: Vec<u32> = bytes.into_iter().map(u32::from).collect();
        let expected = naive::replace(&symbols, 2, &[1_990, 3_990], 256);
        assert_eq!(flat.esa.clone().into_parts(), naive::esa(&expected));

        let step = Step::new(2, [1_900, 3_899].map(Position)).unwrap();
        assert_eq!(auto.replace(&step, &mut Work::default()), Ok((Symbol(257), true)));
        assert_eq!(auto.debt, 1_999 + 199);
    }

    #[test]
    fn a_short_text_leaves_the_linked_list_when_its_walks_are_long() {
        // On two letters, each step walks a large share of the rows.
        let mut text = Text::from_bytes(&texts::random(12_000, 2, 1)).unwrap();
        let mut auto = Auto::new(Flat::new(text.clone()));
        assert!(matches!(auto.layout, Layout::Linked(_)));
        for start in (0..600).rev() {
            let step = Step::new(2, [Position(19 * start)]).unwrap();
            let symbol = text.replace(&step).unwrap();
            assert_eq!(auto.replace(&step, &mut Work::default()), Ok((symbol, false)));
        }
        let Layout::Blocked(blocked) = &auto.layout else { panic!("it still walks") };
        assert_eq!(blocked.esa().verify(&text), Ok(()));
    }

    #[test]
    fn a_quadratic_walk_in_the_linked_list_ends_in_a_rebuild() {
        let bytes = [vec![b'A'; 4_000], vec![b'T']].concat();
        let mut auto = Auto::new(Flat::new(Text::from_bytes(&bytes).unwrap()));
        auto.leave_plain_arrays();
        auto.longest_repeat = 0;
        let step = Step::new(2, [Position(2_000)]).unwrap();
        assert_eq!(auto.replace(&step, &mut Work::default()), Ok((Symbol(256), true)));
        assert_eq!(auto.spare_reads, None);
        let Layout::Flat(flat) = &auto.layout else { panic!("a rebuild leaves plain arrays") };
        assert_eq!((flat.text.len(), flat.esa.verify(&flat.text)), (4_000, Ok(())));
    }
}
