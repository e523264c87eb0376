//! Each kind of edit against a rebuild, and the size of the index.

use suffixlab_corpus::Group;

use super::{Experiment, Scope};
use crate::job::Job;
use crate::workloads::bwt_edits::{EditBwt, Kind};

pub(super) const EXPERIMENT: Experiment = Experiment {
    name: "bwt-speedup",
    description: "editing the FM-index of a 1 MB text against rebuilding its BWT; the index's size",
    subject: "salson",
    takes: |entry, _| {
        ["E.coli", "bible.txt", "dblp.xml.1MiB", "proteins.1MiB"].contains(&entry.name())
    },
    jobs,
    ..Experiment::USUAL
};

fn jobs(scope: &Scope) -> Vec<Job> {
    let edits = [
        EditBwt::new(Kind::Insert, 1, 1000),
        EditBwt::new(Kind::Delete, 1, 1000),
        EditBwt::new(Kind::Substitute, 1, 1000),
        EditBwt::new(Kind::Insert, 500, 60),
        EditBwt::new(Kind::Delete, 500, 60),
    ];
    // The two large files show how the kinds of edit compare.
    let is_wanted = |edits: &EditBwt| edits.kind == Kind::Insert || !scope.thins(Group::PizzaChili);
    let job = |edits| Job::new(scope.profile.megabyte(scope.symbols), edits);
    edits.into_iter().filter(is_wanted).map(job).collect()
}
