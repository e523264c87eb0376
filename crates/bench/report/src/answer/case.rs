//! One update against its rebuild, and the choice that several such cases support.

use crate::figure::{ABSENT, Figure};

/// How many times faster one way must be to win, if its speedup has no interval.
pub(crate) const MARGIN: f64 = 1.5;

#[derive(Clone, Copy, Debug, PartialEq)]
pub(crate) enum Choice {
    Update,
    Rebuild,
    Either,
    Depends,
    NotMeasured,
}

impl Choice {
    pub fn word(self) -> &'static str {
        match self {
            Self::Update => "Update",
            Self::Rebuild => "Rebuild",
            Self::Either => "Either",
            Self::Depends => "Depends",
            Self::NotMeasured => "Not measured",
        }
    }

    /// The choice for all of `cases` together: updating or rebuilding, if it wins some and is behind
    /// in none. So the word never stands beside a figure that says otherwise.
    pub fn of<'a>(cases: impl Iterator<Item = &'a Case> + Clone) -> Self {
        let measured = cases.filter(|case| case.choice != Self::NotMeasured);
        let any = |test: fn(&Case) -> bool| measured.clone().any(test);
        match (any(Case::is_loss), any(|case| !case.is_loss())) {
            (false, false) => Self::NotMeasured,
            _ if !any(|case| case.choice != Self::Either) => Self::Either,
            (true, true) => Self::Depends,
            (true, false) => Self::Rebuild,
            (false, true) => Self::Update,
        }
    }
}

/// One update, timed against its rebuild.
pub(crate) struct Case {
    pub name: String,
    pub speedup: Figure,
    /// The speedup with the work counted in that its kind of change leaves out.
    pub whole_job: Figure,
    pub choice: Choice,
    /// Whether the two ways tied because `auto` itself chose to rebuild.
    pub fell_back: bool,
}

impl Case {
    pub fn new(name: String, speedup: Figure) -> Self {
        let choice = speedup.value().map_or(Choice::NotMeasured, |value| {
            match speedup.interval().unwrap_or([value / MARGIN, value * MARGIN]) {
                [low, _] if low > 1.0 => Choice::Update,
                [_, high] if high < 1.0 => Choice::Rebuild,
                _ => Choice::Either,
            }
        });
        Self { name, speedup, whole_job: ABSENT, choice, fell_back: false }
    }

    /// Whether the rebuild was ahead, by however little, or `auto` chose it.
    pub fn is_loss(&self) -> bool {
        self.fell_back || self.speedup.value().is_some_and(|speedup| speedup < 1.0)
    }
}
