//! How many searches between two edits make a rebuilt static index the faster choice?

use super::{Experiment, Scope};
use crate::Profile;
use crate::job::Job;
use crate::workloads::lock_step::{LockStep, Place};

pub(super) const EXPERIMENT: Experiment = Experiment {
    name: "lock-step",
    description: "edits and searches in turn: update against rebuild, by searches for each edit",
    subject: "salson",
    takes: |entry, _| ["E.coli", "bible.txt"].contains(&entry.name()),
    jobs,
    ..Experiment::USUAL
};

/// A job has as many turns as give this many searches, within the bounds below.
const SEARCHES_IN_ALL: usize = 600_000;

/// Each bound is a multiple of three, so that every kind of edit comes equally often.
const FEWEST_TURNS: usize = 3;
const MOST_TURNS: usize = 12;

fn jobs(scope: &Scope) -> Vec<Job> {
    // No rebuild can be left out in lock step, so a catalogue file is cut as in the `bwt-*`
    // experiments.
    let symbols = match scope.profile {
        Profile::Standard if scope.default.is_some() => scope.profile.megabyte(scope.symbols),
        _ => scope.whole_unless_quick(),
    };
    let (most_searches, most_turns) = match scope.profile {
        Profile::Quick => (1_000, FEWEST_TURNS),
        _ => (1_000_000, MOST_TURNS),
    };
    let anywhere = (0..=6).map(|power| (Place::Anywhere, 10usize.pow(power)));
    // Some dynamic indexes can only grow at the front, and these jobs let them take part.
    let at_front = [1, 100, 10_000].map(|searches| (Place::Front, searches));
    let job = |(place, searches)| {
        let turns = usize::clamp(SEARCHES_IN_ALL / searches, FEWEST_TURNS, most_turns);
        Job::new(symbols, LockStep { place, searches, turns })
    };
    anywhere.chain(at_front).filter(|&(_, searches)| searches <= most_searches).map(job).collect()
}
