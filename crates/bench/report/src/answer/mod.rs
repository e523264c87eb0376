//! Update or rebuild? The answer for each kind of change, its range, and where it turns.

mod case;
mod changes;

pub(crate) use self::case::{Case, Choice, MARGIN};
use self::changes::{CHANGES, Change};
use crate::figure::{ABSENT, span};
use crate::records::{Group, by_input};
use crate::results::Results;
use crate::text::{counted, escape};

/// A row names at most this many of the inputs on which updating gains nothing.
const MOST_NAMED: usize = 3;

/// The cases of one kind of change to one input.
pub(crate) struct InputCases {
    pub input: String,
    /// The longest text that was measured.
    pub symbols: u64,
    pub cases: Vec<Case>,
    /// The break-even point, in words, if the cases are a series that has one.
    turn: Option<String>,
}

/// All that was measured of one kind of change.
pub(crate) struct Answer {
    pub change: &'static Change,
    /// The user's own inputs come first.
    pub inputs: Vec<InputCases>,
}

impl Answer {
    fn cases(&self) -> impl Iterator<Item = &Case> + Clone {
        self.inputs.iter().flat_map(|input| &input.cases)
    }

    pub fn choice(&self) -> Choice {
        Choice::of(self.cases())
    }

    /// The least and the greatest speedup.
    pub fn range(&self) -> Option<String> {
        span(self.cases().map(|case| &case.speedup))
    }

    /// What the range leaves out, and the range with that counted in.
    pub fn range_of_whole_job(&self) -> Option<String> {
        let left_out = self.change.leaves_out?;
        Some(match span(self.cases().map(|case| &case.whole_job)) {
            Some(span) => format!("{span}× with {left_out}"),
            None => format!("without {left_out}"),
        })
    }

    /// Where updating stops being faster, in one or more sentences.
    pub fn turn(&self) -> String {
        let of_input = |input: &InputCases| {
            let losses = names(input.cases.iter().filter(|case| case.is_loss()));
            let losses =
                (!losses.is_empty()).then(|| format!("updating gains nothing for {losses}"));
            Some(format!("On {}, {}.", input.input, input.turn.clone().or(losses)?))
        };
        let mut sentences = Vec::from_iter(self.inputs.iter().filter_map(of_input));
        if sentences.len() > MOST_NAMED + 1 {
            let more = sentences.split_off(MOST_NAMED).len();
            sentences.push(format!("The tables have {}.", counted(more, "more input")));
        }
        match self.cases().filter(|case| case.speedup.value().is_some()).count() {
            0 => "No case has a speedup.".into(),
            _ if !sentences.is_empty() => sentences.join(" "),
            count => format!("It does not turn in the {} measured.", counted(count, "case")),
        }
    }
}

/// The distinct names of `cases`: two experiments may time the same one.
fn names<'a>(cases: impl Iterator<Item = &'a Case>) -> String {
    let mut names = Vec::new();
    for case in cases {
        if !names.contains(&&*case.name) {
            names.push(&*case.name);
        }
    }
    names.join("; ")
}

/// An answer for each kind of change that was measured.
pub(crate) fn answers(results: &Results) -> Vec<Answer> {
    let mut inputs = by_input(results.records());
    inputs.sort_by_key(|input| input.first().origin != "user");
    let of_input = |change: &Change, input: &Group| {
        let (first, mut found) = (input.first(), Vec::new());
        for &(experiment, cases) in change.sources {
            let all = results.of(experiment).iter();
            let own =
                all.filter(|r| r.input == first.input && r.input_sha256 == first.input_sha256);
            found.extend(by_input(own).into_iter().map(|own| (cases(&own), own)));
        }
        found.iter_mut().for_each(|(cases, _)| cases.retain(|case| case.speedup != ABSENT));
        found.retain(|(cases, _)| !cases.is_empty());
        // Two runs into one folder may have measured different files of one name.
        let is_shared = inputs.iter().filter(|other| other.label() == input.label()).count() > 1;
        let checksum = if is_shared { format!(" ({:.8})", first.input_sha256) } else { "".into() };
        Some(InputCases {
            input: input.label() + &checksum,
            symbols: found.iter().map(|(_, own)| own.longest().first().symbols).max()?,
            turn: found.iter().find_map(|(_, own)| (change.turn)(own)),
            cases: found.into_iter().flat_map(|(cases, _)| cases).collect(),
        })
    };
    let answer = |change: &'static Change| Answer {
        change,
        inputs: inputs.iter().filter_map(|input| of_input(change, input)).collect(),
    };
    CHANGES.iter().map(answer).filter(|answer| !answer.inputs.is_empty()).collect()
}

/// The answers as a Markdown table; nothing if there are none.
pub(crate) fn summary(results: &Results) -> String {
    let row = |answer: &Answer| {
        let range = answer.range().map(|range| range + "×");
        let ranges = Vec::from_iter(range.into_iter().chain(answer.range_of_whole_job()));
        let (name, word) = (answer.change.name, answer.choice().word());
        format!("| {name} | {word} | {} | {} |\n", ranges.join("; "), escape(&answer.turn()))
    };
    match String::from_iter(answers(results).iter().map(row)) {
        rows if rows.is_empty() => rows,
        rows => format!(
            "| The change | The answer | Speedup of updating | Where it turns |\n\
             | --- | --- | --- | --- |\n{rows}"
        ),
    }
}
