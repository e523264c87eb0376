//! Each strategy run to the end, choosing included.

use suffixlab_corpus::Group;
use suffixlab_recode::Strategy;

use super::{Experiment, Scope};
use crate::Profile;
use crate::job::Job;
use crate::profile::Sample;
use crate::workloads::esa::BuildEsa;
use crate::workloads::grammar::InferGrammar;

pub(super) const EXPERIMENT: Experiment = Experiment {
    name: "grammar-inference",
    description: "inferring a grammar with each strategy, against rebuilding for each rule",
    subject: "galle",
    takes: |entry, profile| match profile {
        Profile::Quick => entry.group() == Group::Canterbury && entry.size() <= 40_000,
        Profile::Standard => KINDS.contains(&entry.name()),
        Profile::Paper => {
            !matches!(entry.group(), Group::Random | Group::FullSize | Group::Strains)
        }
    },
    jobs,
    ..Experiment::USUAL
};

/// A file of each kind: C, a program, short and long English, DNA, and a repetitive text.
const KINDS: [&str; 6] = ["fields.c", "sum", "alice29.txt", "bible.txt", "E.coli", "fibonacci"];

pub(super) const SAMPLE: Sample = Sample { symbols: 4_000_000, least: 0 };

fn jobs(scope: &Scope) -> Vec<Job> {
    // The smaller files show how the strategies and the baseline compare, at far less cost.
    let is_thinned = scope.thins(Group::Large);
    let is_wanted = |&&strategy: &&Strategy| !is_thinned || strategy == Strategy::MaxCompression;
    let job = |&strategy| {
        Job::new(scope.symbols, InferGrammar { strategy, sample: scope.profile.sample(SAMPLE) })
            .without(["rebuild-and-scan"], is_thinned)
    };
    let inferences = Strategy::ALL.iter().filter(is_wanted).map(job);
    [Job::new(scope.symbols, BuildEsa)].into_iter().chain(inferences).collect()
}
