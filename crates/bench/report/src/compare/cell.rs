//! One cell of two runs.

use std::collections::BTreeSet;

use serde::Serialize;
use suffixlab_records::{Median, Record, Samples};

use super::pairing::Pair;
use super::{Spread, Verdict, verdict};
use crate::figure::Figure;

/// How a comparison shows a cell's [key](suffixlab_records::CellKey), with its operation and all
/// the seeds that were compared. A field that does not apply is empty.
#[derive(Clone, Debug, PartialEq, Eq, Hash, Serialize)]
#[non_exhaustive]
pub struct CellName {
    /// The experiment.
    pub experiment: String,
    /// The input.
    pub input: String,
    /// The length of the text.
    pub symbols: u64,
    /// The strategy, or the kind of edit.
    pub strategy: String,
    /// The letters of each edit, piece or addition, or a fixed δ.
    pub block: Option<u64>,
    /// The engine, policy or builder.
    pub method: String,
    /// What was timed, in a cell that times several things.
    pub operation: String,
    /// The seeds.
    pub seeds: Vec<u64>,
}

impl CellName {
    pub(super) fn new(record: &Record) -> Self {
        Self {
            experiment: record.experiment.clone(),
            input: record.input.clone(),
            symbols: record.symbols,
            strategy: record.strategy.clone(),
            block: record.block,
            method: record.method.clone(),
            operation: record.operation.clone(),
            seeds: Vec::from_iter(record.seed),
        }
    }
}

/// A cell that two runs have, over the seeds that they share.
#[derive(Clone, Debug, PartialEq, Serialize)]
#[non_exhaustive]
pub struct CellRatio {
    /// Which cell, with A's name for the input.
    #[serde(flatten)]
    pub name: CellName,
    /// A's CPU time: the median of its rounds, or the mean of its rows if it has one for each seed.
    pub a_seconds: Option<f64>,
    /// B's CPU time.
    pub b_seconds: Option<f64>,
    /// Whether the times are of one step, because the runs took different numbers of them.
    pub per_step: bool,
    /// Whether A's time comes from a sample of the steps.
    pub a_estimated: bool,
    /// Whether B's does.
    pub b_estimated: bool,
    /// Whether the input has the same checksum in both runs.
    pub same_input: bool,
    /// B's time over A's: below 1, B is faster. Where both have rounds, it is the median of the
    /// ratios of the rounds with one number and seed.
    pub ratio: Option<f64>,
    /// How far the ratio moved.
    pub spread: Option<Spread>,
    /// Why there is no ratio, or no spread.
    pub reason: Option<String>,
    /// B's peak memory over A's.
    pub peak_ratio: Option<f64>,
    /// The rounds that were set against each other.
    pub rounds: usize,
    /// The 95% interval of the ratio, from six rounds up.
    pub interval: Option<[f64; 2]>,
    /// Whether B is faster or slower.
    pub verdict: Verdict,
}

impl CellRatio {
    /// `pairs` has one for each seed, and is not empty. The verdict needs all the cells, so it is
    /// left unclear.
    pub(super) fn new(pairs: &[Pair], samples: [&Samples; 2]) -> Self {
        let per_step = pairs.iter().any(|[a, b]| a.steps != b.steps)
            && pairs.iter().flatten().all(|record| record.steps > Some(0));
        let scale = |record: &Record| match record.steps {
            Some(steps) if per_step => 1.0 / steps as f64,
            _ => 1.0,
        };
        let means = |column: &dyn Fn(&Record) -> Option<f64>| {
            [0, 1].map(|run| Figure::of(pairs.iter().map(|pair| pair[run]), column))
        };
        let [a, b] = means(&|record| Some(record.cpu_seconds? * scale(record)));
        let [peak_a, peak_b] = means(&|record| Some(record.peak_bytes? as f64));
        let rounds = Vec::from_iter(pairs.iter().flat_map(|&[a, b]| {
            let [a, b] = [samples[0].of(a), samples[1].of(b)];
            a.iter().zip(b).filter(|(a, b)| (a.round, a.seed) == (b.round, b.seed))
        }));
        let ratios = rounds
            .iter()
            .filter_map(|(a, b)| Some(b.cpu_seconds? * scale(b) / (a.cpu_seconds? * scale(a))));
        let ratios = Vec::from_iter(ratios.filter(|ratio| ratio.is_normal()));
        let ratio =
            Median::of(ratios.iter().copied()).map(|median| median.value).or(b.over(&a).value());
        let spread = match (&a, &b) {
            _ if ratio.is_some() => Spread::of(pairs, scale),
            (Figure::Missing(a), Figure::Missing(b)) => Err(format!("A: {a}, B: {b}")),
            (Figure::Missing(a), _) => Err(format!("A: {a}")),
            (_, Figure::Missing(b)) => Err(format!("B: {b}")),
            _ => Err("too fast for the clock".into()),
        };
        let compared = pairs.iter().map(|[a, _]| a).chain(rounds.iter().map(|(a, _)| a));
        let seeds = Vec::from_iter(BTreeSet::from_iter(compared.filter_map(|a| a.seed)));
        Self {
            name: CellName { seeds, ..CellName::new(pairs[0][0]) },
            a_seconds: a.value(),
            b_seconds: b.value(),
            per_step,
            a_estimated: pairs.iter().any(|[a, _]| a.estimated),
            b_estimated: pairs.iter().any(|[_, b]| b.estimated),
            same_input: pairs.iter().all(|[a, b]| a.input_sha256 == b.input_sha256),
            ratio,
            spread: spread.as_ref().ok().copied(),
            reason: spread.err(),
            peak_ratio: peak_b.over(&peak_a).value(),
            rounds: ratios.len(),
            interval: verdict::interval(&ratios),
            verdict: Verdict::Unclear,
        }
    }
}
