//! Salson et al., Table 1.

use super::{Experiment, Scope};
use crate::Profile;
use crate::job::Job;
use crate::shape::Shape;
use crate::workloads::bwt_edits::{EditBwt, Kind};

pub(super) const EXPERIMENT: Experiment = Experiment {
    name: "bwt-rows",
    description: "how many rows one substitution moves (Salson et al., Table 1)",
    subject: "salson",
    takes: |entry, _| INPUTS.contains(&entry.name()),
    jobs,
    // Each round is one of the paper's ten windows.
    rounds: |profile| if profile == Profile::Quick { 2 } else { 10 },
    ..Experiment::USUAL
};

const INPUTS: [&str; 5] = ["dna.1MiB", "bible.txt", "proteins.1MiB", "dblp.xml.1MiB", "random100"];

fn jobs(scope: &Scope) -> Vec<Job> {
    let job = |len: usize| {
        // That is the paper's 100 substitutions, and the undoing of all but the last.
        let edits = EditBwt::new(Kind::SubstituteAndUndo, 1, 199);
        Job::new(scope.profile.megabyte(scope.symbols).min(len), edits)
            .shaped(Shape::Window)
            .without(["auto", "rebuild-libsais"], true)
    };
    [100_000, 250_000, 500_000, 1_000_000].map(job).into()
}
