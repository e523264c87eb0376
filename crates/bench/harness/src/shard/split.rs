//! Which shard measures which cell.

use std::cmp::Reverse;
use std::collections::BTreeMap;
use std::num::NonZeroU32;

use suffixlab_records::CellKey;

use super::Shard;
use crate::Experiment;
use crate::plan::Plan;

/// Cells that stay in one shard, because the report may divide one's time by another's.
///
/// It never divides across experiments or inputs, so all the cells of one of each are safe together.
#[derive(Clone, Debug, PartialEq, Eq, PartialOrd, Ord)]
struct Bundle {
    experiment: String,
    input: String,
    length: Option<u64>,
}

impl Bundle {
    fn of(cell: &CellKey) -> Self {
        let length = splits_by_length(&cell.experiment).then_some(cell.symbols);
        Self { experiment: cell.experiment.clone(), input: cell.input.clone(), length }
    }

    fn has_input_of(&self, other: &Self) -> bool {
        (&self.experiment, &self.input) == (&other.experiment, &other.input)
    }
}

fn splits_by_length(experiment: &str) -> bool {
    Experiment::by_name(experiment).is_some_and(|experiment| experiment.splits_by_length)
}

/// A run's cells, dealt to its shards. It depends on the cells' names and weights alone, and not
/// on their order or on the machine.
pub(crate) struct Split {
    owners: BTreeMap<Bundle, Shard>,
    /// The weight of each shard that has cells. Those come first.
    loads: Vec<u64>,
}

impl Split {
    pub fn new(plans: &[Plan], count: NonZeroU32) -> Self {
        let jobs = plans.iter().flat_map(|plan| {
            let jobs = plan.jobs.iter();
            jobs.map(|planned| (planned.cells[0].heading.key(), plan.rounds * planned.weight()))
        });
        Self::deal(jobs, count)
    }

    /// Gives the heaviest remaining bundles to the lightest shard, again and again. The heaviest
    /// shard then has at most 4/3 of the least possible load (Graham's bound).
    fn deal(cells: impl Iterator<Item = (CellKey, u64)>, count: NonZeroU32) -> Self {
        let mut weights = BTreeMap::<Bundle, u64>::new();
        for (cell, weight) in cells {
            *weights.entry(Bundle::of(&cell)).or_default() += weight;
        }
        // A lot is one bundle, or the shortest and the longest of an input.
        let (bundles, mut lots) = (Vec::from_iter(weights.keys()), Vec::new());
        for lengths in bundles.chunk_by(|a, b| a.has_input_of(b)) {
            if let [shortest, between @ .., longest] = lengths {
                lots.push(vec![*shortest, *longest]);
                lots.extend(between.chunks(1).map(Vec::from));
            } else {
                lots.push(lengths.into());
            }
        }
        let weight = |lot: &[&Bundle]| lot.iter().map(|&bundle| weights[bundle]).sum::<u64>();
        lots.sort_by_key(|lot| Reverse(weight(lot)));

        let mut loads = vec![0; lots.len().min(count.get() as usize)];
        let mut owners = BTreeMap::new();
        for lot in lots {
            let lightest = (1..).zip(&mut loads).min_by_key(|(_, load)| **load);
            let (number, load) = lightest.expect("there is a shard, as there is a lot");
            *load += weight(&lot);
            owners.extend(lot.into_iter().map(|bundle| (bundle.clone(), Shard { number, count })));
        }
        Self { owners, loads }
    }

    /// The shard of a cell of this run.
    pub fn owner(&self, cell: &CellKey) -> Shard {
        self.owners[&Bundle::of(cell)]
    }

    /// The share of the work in each shard that has cells.
    pub fn shares(&self) -> Vec<f64> {
        let total: u64 = self.loads.iter().sum();
        self.loads.iter().map(|&load| load as f64 / total as f64).collect()
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::Profile;
    use crate::experiments::Scope;
    use crate::runner::Runner;

    /// Every experiment's jobs for three large inputs, each with its weight.
    fn paper_run() -> Vec<(CellKey, u64)> {
        let (mut cells, runners) = (Vec::new(), Runner::all(&[]).unwrap());
        for experiment in Experiment::all() {
            for (input, symbols) in [("a", 4_600_000), ("b", 4_000_000), ("c", 2_500_000)] {
                for job in (experiment.jobs)(&Scope::new(symbols, Profile::Paper)) {
                    let mut key = CellKey::default();
                    (key.experiment, key.input) = (experiment.name().into(), input.into());
                    key.symbols = job.symbols as u64;
                    let chosen = runners.iter().filter(|&&runner| job.goes_to(runner, &[]));
                    cells.push((key, chosen.map(|&runner| job.weight(runner)).sum()));
                }
            }
        }
        cells
    }

    fn deal(cells: &[(CellKey, u64)], count: u32) -> Split {
        Split::deal(cells.iter().cloned(), count.try_into().unwrap())
    }

    #[test]
    fn the_paper_profile_is_split_evenly_in_any_order() {
        let mut cells = paper_run();
        // No split can divide the rebuilds for every rule of the largest input's grammars.
        let largest_lot = deal(&cells, u32::MAX).shares()[0];
        for count in [1, 2, 7, 32] {
            let split = deal(&cells, count);
            assert_eq!(split.shares().len(), count as usize);
            let fair = (1.05 / f64::from(count)).max(largest_lot);
            assert!(split.shares().iter().all(|&share| share <= fair));
            cells.reverse();
            assert_eq!(deal(&cells, count).owners, split.owners);
        }
    }

    #[test]
    fn a_cell_is_with_the_others_of_its_length_and_the_shortest_with_the_longest() {
        let cells = paper_run();
        let split = deal(&cells, u32::MAX);
        let mut inputs = BTreeMap::<_, BTreeMap<u64, Shard>>::new();
        for (cell, _) in &cells {
            let lengths = inputs.entry((cell.experiment.as_str(), &cell.input)).or_default();
            assert_eq!(
                *lengths.entry(cell.symbols).or_insert(split.owner(cell)),
                split.owner(cell)
            );
        }
        for ((experiment, _), lengths) in inputs {
            let shards = Vec::from_iter(lengths.into_values());
            assert_eq!(shards.first(), shards.last());
            let is_whole = shards.iter().all(|&shard| shard == shards[0]);
            assert!(is_whole || splits_by_length(experiment), "{experiment}");
        }
    }
}
