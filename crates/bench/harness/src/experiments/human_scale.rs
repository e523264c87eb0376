//! Building and changing the index of a human-sized genome, as whole commands.

use suffixlab_corpus::{HumanLike, Origin};

use super::{Experiment, Scope};
use crate::Profile;
use crate::genomes::Genomes;
use crate::job::Job;
use crate::source::{DefaultInput, Source};
use crate::workloads::whole_commands::{SEED, WholeCommands};

pub(super) const EXPERIMENT: Experiment = Experiment {
    name: "human-scale",
    description: "up to 4.4 billion bases in bounded memory, one variant, one search (paper profile)",
    subject: "genomes",
    takes_human_like: true,
    jobs,
    // A round takes many minutes.
    rounds: |_| 1,
    ..Experiment::USUAL
};

/// The sizes of the genomes. The last has more than 2³² bases.
const SIZES: [u64; 4] =
    [40_000_000, HumanLike::FULL_SIZE / 10, HumanLike::FULL_SIZE, 4_400_000_000];

/// In a smaller genome, some records are shorter than the places that are asked about.
const FEWEST_BASES: u64 = 30_000;

/// The genome of this size has a first record of 120 million bases, on which libsais is timed.
const YARDSTICK_GENOME: u64 = 1_500_000_000;

/// What all sizes are divided by, if `profile` has this experiment.
pub(super) fn shrinkage(profile: Profile) -> Option<u64> {
    match profile {
        Profile::Quick => Some(10_000),
        Profile::Standard => None,
        Profile::Paper => Some(1),
    }
}

/// The input, whose text is the record for libsais. The genomes are too large to be held as texts,
/// so each job generates its own.
pub(crate) fn human_like_input(profile: Profile) -> Option<(Source, Vec<u8>)> {
    let text = HumanLike::new(YARDSTICK_GENOME / shrinkage(profile)?, SEED).letters(0, 0..u64::MAX);
    let genomes = Genomes::unnamed([text.len()]);
    let source = Source::new("generated-human".into(), Origin::Generated, &text, genomes);
    Some((Source { default: Some(DefaultInput::HumanLike), ..source }, text))
}

fn jobs(scope: &Scope) -> Vec<Job> {
    let Some(shrinkage) = shrinkage(scope.profile).filter(|_| scope.is_human_like) else {
        return Vec::new();
    };
    let job =
        |bases: u64| Job::new(scope.symbols, WholeCommands { bases }).without_outside_runners();
    let sizes = SIZES.into_iter().map(|bases| bases / shrinkage);
    sizes.filter(|&bases| bases >= FEWEST_BASES).map(job).collect()
}
