//! The `auto` engine: at each step, update the blocks or rebuild, whichever costs less.
//!
//! It decides from counts and never from a clock, so the same input takes the same path. Costs
//! are in units of the time that a rebuild spends on one symbol.

use suffixlab_esa::{Position, Step, StepError, Symbol};

use crate::blocked::{Abandoned, Blocked};
use crate::flat::Flat;
use crate::index::{Index, Sequence};
use crate::work::Work;

// These costs were fitted to timings of single steps on DNA and English text.

/// The cost of removing a row.
const REMOVAL: usize = 1;
/// The cost of moving a row.
const MOVE: usize = 2;
/// The cost of checking and sorting an occurrence.
const OCCURRENCE: usize = 4;

/// The rows that an estimate looks at.
const PROBES: usize = 128;

/// A text this repetitive, or this short, starts as plain arrays: its first steps tend to be
/// rebuilds, and leaving the blocks would cost more than such a step.
const REPETITIVE_MEAN_LCP: u64 = 64;
const SHORT_TEXT: usize = 512;

/// The layout that the last step left. Rebuilds in a row never pay for the blocks.
#[derive(Clone)]
#[allow(clippy::large_enum_variant, reason = "there is one for each index")]
pub(crate) enum Layout {
    Flat(Flat),
    Blocked(Blocked),
}

#[derive(Clone)]
pub(crate) struct Auto {
    pub layout: Layout,
    /// A bound on every LCP value. Recoding never lengthens the longest repeat.
    longest_repeat: u32,
    /// Work lost in abandoned updates that later steps have not made up for.
    debt: usize,
}

impl Auto {
    pub fn new(flat: Flat) -> Self {
        // Stopping early spares a repetitive text a pass that would push it out of the cache.
        let (len, mut sum) = (flat.text.len(), 0);
        let stays_flat = len < SHORT_TEXT
            || flat.esa.lcp().iter().any(|&lcp| {
                sum += u64::from(lcp);
                sum >= REPETITIVE_MEAN_LCP * len as u64
            });
        let mut auto = Self { layout: Layout::Flat(flat), longest_repeat: u32::MAX, debt: 0 };
        if !stays_flat {
            auto.blocks();
        }
        auto
    }

    /// Returns the new symbol, and whether the step ended in a rebuild.
    pub fn replace(&mut self, step: &Step, work: &mut Work) -> Result<(Symbol, bool), StepError> {
        let len = match &self.layout {
            Layout::Flat(flat) => flat.text.len(),
            Layout::Blocked(blocked) => blocked.text().len(),
        };
        step.check_range(len)?;
        let rebuild = len - step.symbols_removed();
        // In debt, an update may risk only a tenth of a rebuild, so a series of wrong estimates
        // costs little. What an update saves pays the debt, and a chosen rebuild forgives a
        // twentieth of its own cost.
        let budget = if self.debt == 0 { rebuild } else { rebuild / 10 };
        let certain = REMOVAL * step.symbols_removed() + OCCURRENCE * step.positions().len();
        let moves_allowed = budget.saturating_sub(certain) / MOVE;

        if !self.is_likely_within(step, moves_allowed) {
            let symbol = self.rebuild(step)?;
            self.debt = self.debt.saturating_sub(rebuild / 20);
            return Ok((symbol, true));
        }
        if let Layout::Flat(flat) = &self.layout {
            // A refused step must not even change the layout.
            flat.text.check(step)?;
        }
        let blocked = self.blocks();
        let starts = blocked.text().check(step)?;
        match blocked.update(step, starts, moves_allowed) {
            Ok((symbol, moves)) => {
                work.rows_moved += moves as u64;
                self.debt = self.debt.saturating_sub(rebuild - (certain + MOVE * moves));
                Ok((symbol, false))
            }
            Err(Abandoned { symbol }) => {
                let mut flat = std::mem::take(blocked).into_stale_flat();
                flat.rebuild();
                self.layout = Layout::Flat(flat);
                self.debt += budget;
                Ok((symbol, true))
            }
        }
    }

    /// Whether the step will move well under `allowed` rows. The margin covers the estimate's
    /// error, and from plain arrays also the change of layout.
    fn is_likely_within(&self, step: &Step, allowed: usize) -> bool {
        match &self.layout {
            Layout::Flat(flat) => moves_at_most(flat, step, self.longest_repeat, allowed / 2),
            Layout::Blocked(blocked) => {
                moves_at_most(blocked, step, self.longest_repeat, allowed * 3 / 4)
            }
        }
    }

    fn rebuild(&mut self, step: &Step) -> Result<Symbol, StepError> {
        let blocked = match &mut self.layout {
            Layout::Flat(flat) => return flat.replace(step),
            Layout::Blocked(blocked) => blocked,
        };
        blocked.text().check(step)?;
        self.layout = Layout::Flat(std::mem::take(blocked).into_stale_flat());
        self.rebuild(step)
    }

    /// Changes to the blocks, unless it has them.
    fn blocks(&mut self) -> &mut Blocked {
        if let Layout::Flat(flat) = &mut self.layout {
            self.longest_repeat = flat.esa.lcp().iter().copied().max().unwrap_or(0);
            self.layout = Layout::Blocked(Blocked::new(std::mem::take(flat)));
        }
        match &mut self.layout {
            Layout::Blocked(blocked) => blocked,
            Layout::Flat(_) => unreachable!("the layout was just changed"),
        }
    }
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
    let probes = PROBES.min(span / 16 + 1);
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
        auto.blocks();
        auto.longest_repeat = 0;
        let step = Step::new(2, [1_990, 3_990].map(Position)).unwrap();
        assert_eq!(auto.replace(&step, &mut Work::default()), Ok((Symbol(256), true)));
        assert_eq!(auto.debt, 3_998);

        let Layout::Flat(flat) = &auto.layout else { panic!("a rebuild leaves plain arrays") };
        let symbols: Vec<u32> = bytes.into_iter().map(u32::from).collect();
        let expected = naive::replace(&symbols, 2, &[1_990, 3_990], 256);
        assert_eq!(flat.esa.clone().into_parts(), naive::esa(&expected));

        let step = Step::new(2, [1_900, 3_899].map(Position)).unwrap();
        assert_eq!(auto.replace(&step, &mut Work::default()), Ok((Symbol(257), true)));
        assert_eq!(auto.debt, 3_998 + 399);
    }
}
