//! What the papers claim, and whether the records bear it out. Each paper is one file.

mod galle;
mod russo;
mod salson;
mod sunita;

use crate::figure::Figure;
use crate::records::Group;
use crate::results::Results;
use crate::text::counted;

pub(crate) const PAPERS: &[Paper] = &[galle::PAPER, salson::PAPER, sunita::PAPER, russo::PAPER];

pub(crate) struct Paper {
    pub name: &'static str,
    /// How our test differs from the paper's, as Markdown.
    pub caveat: &'static str,
    pub claims: &'static [Claim],
}

pub(crate) struct Claim {
    /// What the paper says, in our words.
    pub says: &'static str,
    /// The paper's own figure.
    pub theirs: &'static str,
    /// When a case passes, as Markdown.
    pub rule: &'static str,
    /// What the figure of each case is.
    pub unit: &'static str,
    pub experiment: &'static str,
    /// Finds the cases in one input's records of the experiment.
    trials: fn(&Group) -> Vec<Trial>,
}

/// One case to which a claim's rule applies.
pub(crate) struct Trial {
    pub name: String,
    pub figure: Figure,
    /// Nothing, if the case has no figure.
    pub passed: Option<bool>,
}

impl Trial {
    fn new(cells: &Group, detail: &str, figure: Figure, passes: impl Fn(f64) -> bool) -> Self {
        let name = if detail.is_empty() { cells.label() } else { cells.label() + ", " + detail };
        Self { name, figure, passed: figure.value().map(passes) }
    }

    fn at_length(cells: &Group, figure: Figure, passes: impl Fn(f64) -> bool) -> Self {
        Self::new(cells, &counted(cells.first().symbols as usize, "symbol"), figure, passes)
    }

    /// A case for each length of `input`, which passes if its `speedup` is above 1.
    fn at_each_length(input: &Group, speedup: impl Fn(&Group) -> Figure) -> Vec<Self> {
        let trial = |cells: &Group| Self::at_length(cells, speedup(cells), |speedup| speedup > 1.0);
        input.by_length().iter().map(trial).collect()
    }

    /// The growth of `figure` from the shortest text to the longest, which passes below the `limit`
    /// for the length's own growth. Lengths less than four times apart show no trend.
    fn growth(input: &Group, figure: fn(&Group) -> Figure, limit: fn(f64) -> f64) -> Vec<Self> {
        let (shortest, longest) = (&input.by_length()[0], &input.longest());
        let longer = longest.first().symbols as f64 / shortest.first().symbols.max(1) as f64;
        let trial = Self::new(
            input,
            &format!("{longer:.1} times the length"),
            figure(longest).over(figure(shortest)),
            |growth| growth < limit(longer),
        );
        Vec::from_iter((longer >= 4.0).then_some(trial))
    }
}

#[derive(Clone, Copy, Debug, PartialEq)]
pub(crate) enum Verdict {
    Held,
    Partly,
    Failed,
    NotMeasured,
}

impl Verdict {
    pub const ALL: [Self; 4] = [Self::Held, Self::Partly, Self::Failed, Self::NotMeasured];

    pub fn of(trials: &[Trial]) -> Self {
        match [true, false].map(|passed| trials.iter().any(|trial| trial.passed == Some(passed))) {
            [true, false] => Self::Held,
            [true, true] => Self::Partly,
            [false, true] => Self::Failed,
            [false, false] => Self::NotMeasured,
        }
    }

    pub fn word(self) -> &'static str {
        match self {
            Self::Held => "Held",
            Self::Partly => "Held in part",
            Self::Failed => "Did not hold",
            Self::NotMeasured => "Not measured",
        }
    }
}

impl Claim {
    pub fn trials(&self, results: &Results) -> Vec<Trial> {
        results.inputs(self.experiment).iter().flat_map(self.trials).collect()
    }
}
