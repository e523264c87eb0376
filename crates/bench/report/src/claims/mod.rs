//! What the papers claim, and whether the results bear it out. Each paper is one file.

mod galle;
mod russo;
mod salson;
mod sunita;
mod verdict;

use self::verdict::Test;
pub(crate) use self::verdict::{THRESHOLD, Verdict};
use crate::figure::{ABSENT, Figure, span};
use crate::records::Group;
use crate::results::Results;
use crate::text::{counted, escape};

pub(crate) const PAPERS: &[Paper] = &[galle::PAPER, salson::PAPER, sunita::PAPER, russo::PAPER];

pub(crate) struct Paper {
    /// Its authors, the year, and after a colon its subject.
    pub name: &'static str,
    /// How our test differs from the paper's, as Markdown.
    pub caveat: &'static str,
    /// Why a claim that did not hold may be right all the same. It stands beside each such verdict.
    pub if_not_held: Option<&'static str>,
    pub claims: &'static [Claim],
}

pub(crate) struct Claim {
    /// What the paper says, in our words.
    pub says: &'static str,
    /// The paper's own figure.
    pub theirs: &'static str,
    /// When a case holds, as Markdown.
    pub rule: &'static str,
    /// What the figure of each case is.
    pub unit: &'static str,
    pub experiment: &'static str,
    /// Finds the cases in one input's results of the experiment.
    trials: fn(&Group) -> Vec<Trial>,
}

impl Claim {
    /// The cases that were run. If the run has none, they are those of the first run in a subfolder
    /// of its `results` that has any, because some claims need texts too large for every run.
    pub fn evidence<'a>(&self, results: &'a Results) -> Evidence<'a> {
        let in_run = |(run, results): (Option<&'a str>, &Results)| {
            let inputs = results.inputs(self.experiment);
            let trials = inputs.iter().flat_map(self.trials).filter(|trial| trial.figure != ABSENT);
            Evidence { trials: trials.collect(), run }
        };
        let inner = results.inner_runs().map(|(name, run)| (Some(name), run));
        let mut runs = [(None, results)].into_iter().chain(inner).map(in_run);
        runs.find(|evidence| !evidence.trials.is_empty()).unwrap_or_default()
    }
}

/// The cases of one claim.
#[derive(Default)]
pub(crate) struct Evidence<'a> {
    pub trials: Vec<Trial>,
    /// The subfolder of `results` whose run they are from, if they are not this run's.
    pub run: Option<&'a str>,
}

impl Paper {
    /// What must be said beside `verdict`.
    pub fn remark(&self, verdict: Verdict) -> Option<&'static str> {
        self.if_not_held.filter(|_| verdict == Verdict::NotHeld)
    }
}

/// One case to which a claim's rule applies.
pub(crate) struct Trial {
    pub name: String,
    pub figure: Figure,
    pub verdict: Verdict,
}

impl Trial {
    fn new(cells: &Group, detail: &str, figure: Figure, test: Test) -> Self {
        let name = if detail.is_empty() { cells.label() } else { cells.label() + ", " + detail };
        Self { name, verdict: test.judge(&figure), figure }
    }

    /// A case for each length of `input`.
    fn at_each_length(input: &Group, figure: impl Fn(&Group) -> Figure, test: Test) -> Vec<Self> {
        let trial = |cells: &Group| {
            Self::new(
                cells,
                &counted(cells.first().symbols as usize, "symbol"),
                figure(cells),
                test,
            )
        };
        input.by_length().iter().map(trial).collect()
    }

    /// A case that says how much `figure` grows from the shortest text to the longest. `test` turns
    /// the growth of the length into the test that this must pass. Lengths less than four times
    /// apart show no trend.
    fn growth(input: &Group, figure: fn(&Group) -> Figure, test: fn(f64) -> Test) -> Vec<Self> {
        let (shortest, longest) = (&input.by_length()[0], &input.longest());
        let longer = longest.first().symbols as f64 / shortest.first().symbols.max(1) as f64;
        let detail = format!("{longer:.1} times the length");
        let trial =
            Self::new(input, &detail, figure(longest).over(&figure(shortest)), test(longer));
        Vec::from_iter((longer >= 4.0).then_some(trial))
    }
}

/// Every claim with its verdict, as a Markdown table.
pub(crate) fn summary(results: &Results) -> String {
    let mut table = String::from(
        "| Paper | Claim | Verdict | Cases | Here |\n| --- | --- | --- | --- | --- |\n",
    );
    for paper in PAPERS {
        let author = paper.name.split([',', ' ']).next().unwrap_or_default();
        for claim in paper.claims {
            let Evidence { trials, run } = claim.evidence(results);
            let (verdict, cases) = (Verdict::of(&trials), Verdict::tally(&trials));
            let remark = paper.remark(verdict).map(|remark| format!(". {remark}"));
            let here =
                span(trials.iter().map(|trial| &trial.figure)).map(|span| span + " " + claim.unit);
            let run = run.map(|run| format!(", in the run {}", escape(run)));
            let [remark, here, run] = [remark, here, run].map(Option::unwrap_or_default);
            let (says, verdict) = (claim.says, verdict.word());
            table +=
                &format!("| {author} | {says} | {verdict}{remark} | {cases} | {here}{run} |\n");
        }
    }
    table
}
