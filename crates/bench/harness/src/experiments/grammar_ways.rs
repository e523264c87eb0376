//! The size of a whole grammar against its time, for each way to make one.

use suffixlab_corpus::Group;
use suffixlab_recode::Strategy;

use super::{Experiment, Scope, grammar_inference};
use crate::Profile;
use crate::job::Job;
use crate::workloads::grammar::InferGrammar;

pub(super) const EXPERIMENT: Experiment = Experiment {
    name: "grammar-ways",
    description: "a whole grammar's size and time: in rounds, optimized, by updates, by rebuilds",
    subject: "galle",
    takes: |entry, profile| match profile {
        Profile::Quick => entry.name() == "grammar.lsp",
        Profile::Standard => ["fields.c", "alice29.txt", "E.coli"].contains(&entry.name()),
        Profile::Paper => matches!(entry.group(), Group::Canterbury | Group::Large),
    },
    jobs,
    ..Experiment::USUAL
};

/// The paper's engine walks past more rows in a longer text, and would take most of the run's time.
const LONGEST_FOR_LINKED: usize = 500_000;

fn jobs(scope: &Scope) -> Vec<Job> {
    let sample = scope.profile.sample(grammar_inference::SAMPLE);
    let workload = InferGrammar { strategy: Strategy::MaxCompression, sample };
    let job = Job::new(scope.symbols, workload)
        .with(["grammar-optimized", "recode-auto", "recode-linked"])
        .without(["recode-linked"], scope.symbols > LONGEST_FOR_LINKED);
    vec![job]
}
