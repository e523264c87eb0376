//! Each experiment's tables and plot. Each is one file, which this one lists.

mod builds;
mod bwa_human;
mod bwa_update;
pub(crate) mod bwt_crossover;
pub(crate) mod bwt_rows;
pub(crate) mod bwt_scaling;
mod bwt_speedup;
mod bwt_worst_case;
mod construction;
mod corpus_stats;
mod fig_6;
mod genome_scaling;
mod genome_search;
mod grammar_inference;
mod grammar_ways;
mod human_scale;
pub(crate) mod lock_step;
pub(crate) mod lyndon_factors;
mod lyndon_growth;
mod lyndon_sizes;
mod lyndon_worst_case;
mod query_time;
mod recode_memory;
mod recode_scaling;
mod recode_speedup;
mod recode_worst_case;
pub(crate) mod tree_delta;
pub(crate) mod tree_memory;
mod tree_policy;
pub(crate) mod variant_speedup;
mod yardstick;

use suffixlab_records::Record;

use crate::plot::Svg;

pub(crate) const ALL: &[Page] = &[
    recode_speedup::PAGE,
    recode_memory::PAGE,
    recode_scaling::PAGE,
    recode_worst_case::PAGE,
    grammar_inference::PAGE,
    grammar_ways::PAGE,
    bwt_speedup::PAGE,
    bwt_rows::PAGE,
    bwt_scaling::PAGE,
    bwt_crossover::PAGE,
    bwt_worst_case::PAGE,
    lock_step::PAGE,
    variant_speedup::PAGE,
    genome_scaling::PAGE,
    genome_search::PAGE,
    human_scale::PAGE,
    bwa_update::PAGE,
    bwa_human::PAGE,
    query_time::PAGE,
    lyndon_sizes::PAGE,
    lyndon_factors::PAGE,
    lyndon_worst_case::PAGE,
    lyndon_growth::PAGE,
    tree_delta::PAGE,
    tree_policy::PAGE,
    tree_memory::PAGE,
    construction::PAGE,
    corpus_stats::PAGE,
];

#[derive(Debug)]
pub(crate) struct Page {
    pub experiment: &'static str,
    pub title: &'static str,
    pub tables: fn(&[Record]) -> String,
    /// A table in a paper's own shape, which goes before all the others.
    pub lead: Option<fn(&[Record]) -> String>,
    /// The table that is printed at the end of a run.
    pub headline: Option<fn(&[Record]) -> String>,
    pub plot: Option<fn(&[Record]) -> Svg>,
    /// Whether its tables hold speedups, and so are written as LaTeX too.
    pub has_speedups: bool,
}
