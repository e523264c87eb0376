//! Adding and removing a genome, against the size of the collection.

use super::{Experiment, Scope};
use crate::Profile;
use crate::job::Job;
use crate::shape::Shape;
use crate::source::Panel;
use crate::workloads::genome::{ADD, ChangeGenome, INDEX, REMOVE};
use crate::workloads::genome_queries::QueryGenomes;
use crate::workloads::queries::{COUNT, LOCATE, Queries};

pub(super) const EXPERIMENT: Experiment = Experiment {
    name: "genome-scaling",
    description: "time to add, remove and search genomes, by the size of the collection",
    subject: "genomes",
    panels: |profile| if profile == Profile::Paper { &[Panel::Sixteen] } else { &[Panel::Five] },
    jobs,
    ..Experiment::USUAL
};

/// The number of genomes in each collection, including the one that is added or removed. The whole
/// input is measured too.
const SIZES: [usize; 4] = [2, 3, 5, 9];

fn jobs(scope: &Scope) -> Vec<Job> {
    let (all, is_thinned) = (scope.genomes.count(), scope.thins_panel());
    let count = match scope.profile {
        Profile::Quick => 2_000,
        Profile::Standard => 30_000,
        Profile::Paper => 200_000,
    };
    let mut jobs = Vec::new();
    for size in SIZES.into_iter().filter(|&size| size < all).chain([all]) {
        let genomes = scope.genomes.first(size);
        let symbols = genomes.symbols();
        jobs.extend([ADD, INDEX, REMOVE].map(|name| {
            Job::new(symbols, ChangeGenome { name, genomes: genomes.clone() })
                .without(["pure"], is_thinned && (size > 2 || name == REMOVE))
                .without(["merge", "rebuild"], is_thinned && size < all)
        }));
        if size == all || !is_thinned {
            jobs.extend([COUNT, LOCATE].map(|name| {
                let queries = Queries { name, length: 20, count };
                Job::new(symbols, QueryGenomes { queries, genomes: genomes.clone() })
            }));
        }
    }
    jobs.into_iter().map(|job| job.shaped(Shape::UpperCase)).collect()
}
