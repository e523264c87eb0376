//! Gallé et al., section 4.1: the step that they give as quadratic.

use super::{Experiment, Scope};
use crate::Profile;
use crate::job::Job;
use crate::shape::Shape;
use crate::workloads::recode::{Recode, Steps};

pub(super) const EXPERIMENT: Experiment = Experiment {
    name: "recode-worst-case",
    description: "time to replace AA in AAAA...AT, by text length (Gallé et al., section 4.1)",
    subject: "galle",
    takes: |entry, _| entry.name() == "run-then-t",
    jobs,
    ..Experiment::USUAL
};

fn jobs(scope: &Scope) -> Vec<Job> {
    let longest = scope.symbols.min(if scope.profile == Profile::Paper { 100_000 } else { 16_000 });
    let job = |share| {
        Job::new(longest / share, Recode { steps: Steps::Pairs, sample: None })
            .shaped(Shape::RunThenT)
            .with(["linked-literal", "blocked"])
    };
    [16, 8, 4, 2, 1].map(job).into()
}
