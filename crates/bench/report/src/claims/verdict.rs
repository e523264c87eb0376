//! From a figure and its interval to a verdict, by one threshold for all claims.

use super::Trial;
use crate::figure::Figure;

/// A figure within this factor of a published one agrees with it. The papers' machines and builders
/// are not ours, so no closer agreement can be asked for.
pub(crate) const THRESHOLD: f64 = 1.5;

/// The verdicts, ordered from the worst to the best. `NotTestable` comes last.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub(crate) enum Verdict {
    NotHeld,
    Inconclusive,
    Held,
    Exceeded,
    NotTestable,
}

impl Verdict {
    pub const ALL: [Self; 5] =
        [Self::Exceeded, Self::Held, Self::Inconclusive, Self::NotHeld, Self::NotTestable];

    /// The verdict of a claim: that of its worst case.
    pub fn of(trials: &[Trial]) -> Self {
        trials.iter().map(|trial| trial.verdict).min().unwrap_or(Self::NotTestable)
    }

    pub fn word(self) -> &'static str {
        match self {
            Self::Exceeded => "Exceeded",
            Self::Held => "Held",
            Self::Inconclusive => "Inconclusive",
            Self::NotHeld => "Not held",
            Self::NotTestable => "Not testable here",
        }
    }

    /// How many of `trials` have each verdict, as in `3 held, 1 not held`.
    pub fn tally(trials: &[Trial]) -> String {
        let count = |verdict: Self| {
            let count = trials.iter().filter(|trial| trial.verdict == verdict).count();
            (count > 0).then(|| format!("{count} {}", verdict.word().to_lowercase()))
        };
        Vec::from_iter(Self::ALL.into_iter().filter_map(count)).join(", ")
    }
}

/// What a claim asks of a figure.
#[derive(Clone, Copy)]
pub(super) enum Test {
    /// The paper gives a direction and no figure, so it cannot be exceeded.
    Above(f64),
    Below(f64),
    /// The paper gives this figure, and more is better.
    Reaches(f64),
    /// The paper gives this bound.
    AtMost(f64),
    /// The figure is exact, and this says whether it is the paper's.
    Equals(bool),
}

impl Test {
    pub fn judge(self, figure: &Figure) -> Verdict {
        let Some([low, high]) = figure.bounds() else {
            return if figure.value().is_some() {
                Verdict::Inconclusive
            } else {
                Verdict::NotTestable
            };
        };
        let (exceeds, holds, fails) = match self {
            Self::Above(line) => (false, low > line, high <= line),
            Self::Below(line) => (false, high < line, low >= line),
            Self::Reaches(theirs) => {
                (low > theirs * THRESHOLD, low >= theirs / THRESHOLD, high < theirs / THRESHOLD)
            }
            Self::AtMost(bound) => (high * THRESHOLD < bound, high <= bound, low > bound),
            Self::Equals(is_equal) => (false, is_equal, !is_equal),
        };
        match (exceeds, holds, fails) {
            (true, ..) => Verdict::Exceeded,
            (_, true, _) => Verdict::Held,
            (.., true) => Verdict::NotHeld,
            _ => Verdict::Inconclusive,
        }
    }
}
