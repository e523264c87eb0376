//! Texts of very many factors, or of equal ones, at two lengths.

use super::{Experiment, Scope};
use crate::Profile;
use crate::job::Job;
use crate::shape::Shape;
use crate::workloads::esa::BuildEsa;

pub(super) const EXPERIMENT: Experiment = Experiment {
    name: "lyndon-worst-case",
    description: "the builder lyndon on texts with very many Lyndon factors, or equal ones",
    subject: "sunita",
    takes: |entry, profile| {
        entry.name() == "ptt5" || (entry.name(), profile) == ("bible.txt", Profile::Paper)
    },
    jobs,
    ..Experiment::USUAL
};

fn jobs(scope: &Scope) -> Vec<Job> {
    let symbols = scope.whole_unless_quick();
    let jobs = |shape| {
        [symbols / 10, symbols].map(|len| Job::new(len, BuildEsa).shaped(shape).with(["lyndon"]))
    };
    let shapes = [Shape::Plain, Shape::Run, Shape::Descending, Shape::Fibonacci, Shape::Repeated];
    shapes.into_iter().flat_map(jobs).collect()
}
