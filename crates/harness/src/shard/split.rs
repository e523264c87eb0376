//! Which shard measures which cell.

use std::cmp::Reverse;
use std::collections::BTreeMap;
use std::num::NonZeroU32;

use suffixlab_records::Record;

use super::Shard;
use crate::plan::Plan;

/// Cells that stay in one shard, because a table may divide one's time by another's.
#[derive(Clone, Debug, PartialEq, Eq, PartialOrd, Ord)]
struct Bundle {
    experiment: String,
    input: String,
    part: Part,
}

#[derive(Clone, Debug, PartialEq, Eq, PartialOrd, Ord)]
enum Part {
    Whole,
    Strategy(String),
    Length(u64),
}

impl Bundle {
    /// No table divides across experiments or inputs, so all the cells of one of each are safe
    /// together. The long experiments are cut finer, where their tables have no ratio across the cut.
    fn of(cell: &Record) -> Self {
        let part = match cell.experiment.as_str() {
            "recode-speedup" => Part::Strategy(cell.strategy.clone()),
            "recode-scaling" | "recode-memory" | "lyndon-sizes" => Part::Length(cell.symbols),
            _ => Part::Whole,
        };
        Self { experiment: cell.experiment.clone(), input: cell.input.clone(), part }
    }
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
        let cells = plans.iter().flat_map(|plan| &plan.cells);
        Self::deal(cells.map(|(_, cell, blank)| (blank, cell.weight())), count)
    }

    /// Gives the heaviest bundle left to the lightest shard: within 4/3 of the best split (Graham).
    fn deal<'a>(cells: impl Iterator<Item = (&'a Record, u64)>, count: NonZeroU32) -> Self {
        let mut weights = BTreeMap::<Bundle, u64>::new();
        for (cell, weight) in cells {
            *weights.entry(Bundle::of(cell)).or_default() += weight;
        }
        let mut bundles = Vec::from_iter(weights);
        bundles.sort_by_key(|&(_, weight)| Reverse(weight));

        let mut loads = vec![0; bundles.len().min(count.get() as usize)];
        let mut owners = BTreeMap::new();
        for (bundle, weight) in bundles {
            let lightest = (1..).zip(&mut loads).min_by_key(|(_, load)| **load);
            let (number, load) = lightest.expect("there is a shard, as there is a bundle");
            *load += weight;
            owners.insert(bundle, Shard { number, count });
        }
        Self { owners, loads }
    }

    /// The shard of a cell of this run.
    pub fn owner(&self, cell: &Record) -> Shard {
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
    use crate::{Experiment, Profile};

    /// Every experiment's cells for three large inputs, each with its weight.
    fn paper_run() -> Vec<(Record, u64)> {
        let mut cells = Vec::new();
        for experiment in Experiment::all() {
            for (input, symbols) in [("a", 4_600_000), ("b", 4_000_000), ("c", 2_500_000)] {
                for cell in (experiment.cells)(symbols, Profile::Paper) {
                    let mut blank = Record::default();
                    cell.name(&mut blank);
                    (blank.experiment, blank.input) = (experiment.name().into(), input.into());
                    cells.push((blank, cell.weight()));
                }
            }
        }
        cells
    }

    fn deal(cells: &[(Record, u64)], count: u32) -> Split {
        Split::deal(cells.iter().map(|(cell, weight)| (cell, *weight)), count.try_into().unwrap())
    }

    #[test]
    fn the_paper_profile_is_split_evenly_in_any_order() {
        let mut cells = paper_run();
        for count in [1, 2, 7, 32] {
            let split = deal(&cells, count);
            assert_eq!(split.shares().len(), count as usize);
            assert!(split.shares().iter().all(|share| share * f64::from(count) < 1.05));
            cells.reverse();
            assert_eq!(deal(&cells, count).owners, split.owners);
        }
    }

    #[test]
    fn every_part_of_an_input_has_all_the_methods_of_its_experiment() {
        let cells = paper_run();
        let split = deal(&cells, u32::MAX);
        let mut in_shard = BTreeMap::<_, std::collections::BTreeSet<_>>::new();
        let mut in_experiment = BTreeMap::<_, std::collections::BTreeSet<_>>::new();
        for (cell, _) in &cells {
            in_shard.entry((&cell.experiment, split.owner(cell))).or_default().insert(&cell.method);
            in_experiment.entry(&cell.experiment).or_default().insert(&cell.method);
        }
        for ((experiment, shard), methods) in in_shard {
            assert_eq!(methods, in_experiment[experiment], "{experiment} in {shard}");
        }
    }
}
