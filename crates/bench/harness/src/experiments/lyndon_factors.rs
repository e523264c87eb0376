//! Time against the number of factors, which Sunita and Garg describe and do not plot.

use super::{Experiment, Scope};
use crate::Profile;
use crate::job::Job;
use crate::shape::Shape;
use crate::workloads::esa::BuildEsa;

pub(super) const EXPERIMENT: Experiment = Experiment {
    name: "lyndon-factors",
    description: "build time by the number of Lyndon factors, at one text length",
    subject: "sunita",
    takes: |entry, _| entry.name() == "bible.txt",
    jobs,
    ..Experiment::USUAL
};

fn jobs(scope: &Scope) -> Vec<Job> {
    let symbols = scope.symbols.min(match scope.profile {
        Profile::Quick => 1 << 16,
        Profile::Standard => 1 << 19,
        Profile::Paper => 1 << 21,
    });
    let job = |pieces| {
        Job::new(symbols, BuildEsa)
            .shaped(Shape::Pieces(symbols.div_ceil(pieces).max(1)))
            .with([
                "lyndon",
                "lyndon-2-threads",
                "lyndon-by-factor",
                "bwt-disk",
                "bwt-disk-by-factor",
            ])
            .without(["lyndon-2-threads"], scope.profile != Profile::Paper)
    };
    [1, 2, 4, 8, 16, 256, 65_536].map(job).into()
}
