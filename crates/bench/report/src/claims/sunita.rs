//! Sunita and Garg, section 5.

use suffixlab_records::Record;

use super::{Claim, Paper, Test, Trial};
use crate::figure::Figure;
use crate::methods::{BWT_DISK, BWT_DISK_BY_FACTOR, LYNDON_BY_FACTOR};
use crate::pages::lyndon_factors::pieces;
use crate::records::Group;

/// The least length at which the paper has its method ahead.
const LARGE: u64 = 100_000_000;

pub(super) const PAPER: Paper = Paper {
    name: "Sunita and Garg, 2018: building by Lyndon factors",
    caveat: "`lyndon-by-factor` is the paper's algorithm, with one merge for each factor. `bwt-disk` is \
             our in-memory version of the paper's baseline, with 8 blocks. Both sort their parts with \
             libsais. Each of our merges passes over all the later suffixes, where the paper leaves out \
             those that are already in their final rows. The claims on file sizes are judged on real texts only.",
    if_not_held: Some(
        "Our merges do more work than the paper's, and our bwt-disk works in memory.",
    ),
    claims: &[
        Claim {
            says: "At 100 and 200 MB, building by factors is faster than by blocks.",
            theirs: "Figs. 2 and 3, plots",
            rule: "`lyndon-by-factor` takes less CPU time than `bwt-disk`, on each text of 100 MB or more.",
            unit: "times as fast",
            experiment: "lyndon-sizes",
            trials: |input| is_faster(input, LYNDON_BY_FACTOR, BWT_DISK, |len| len >= LARGE),
        },
        Claim {
            says: "At 50 MB, building by blocks is faster.",
            theirs: "Fig. 4, a plot, at 50 MB",
            rule: "`bwt-disk` takes less CPU time than `lyndon-by-factor`, on each text of 25 MB to 50 MiB.",
            unit: "times as fast",
            experiment: "lyndon-sizes",
            trials: |input| {
                is_faster(input, BWT_DISK, LYNDON_BY_FACTOR, |len| {
                    (25_000_000..=50 << 20).contains(&len)
                })
            },
        },
        Claim {
            says: "At 100 and 200 MB, building by factors spends less time merging.",
            theirs: "Fig. 2, a plot",
            rule: "The merges of `lyndon-by-factor` take less CPU time than those of `bwt-disk`, on each text of 100 MB \
                   or more.",
            unit: "times the merging time",
            experiment: "lyndon-sizes",
            trials: less_merging,
        },
        Claim {
            says: "With more factors, its merging time grows more slowly than that of blocks.",
            theirs: "no figure",
            rule: "As the text goes from 2 Lyndon factors to the most that both builders were \
                   given, the merging time of `lyndon-by-factor` grows more slowly than that of \
                   `bwt-disk` with one block for each factor.",
            unit: "times the growth",
            experiment: "lyndon-factors",
            trials: slower_growth,
        },
    ],
};

fn is_real(record: &Record) -> bool {
    record.origin != "generated"
}

fn is_faster(input: &Group, method: &str, rival: &str, takes: fn(u64) -> bool) -> Vec<Trial> {
    let ratio = |cells: &Group| cells.seconds(rival).over(&cells.seconds(method));
    let taken = input.only(|record| is_real(record) && takes(record.symbols));
    taken.iter().flat_map(|input| Trial::at_each_length(input, ratio, Test::Above(1.0))).collect()
}

/// The merging time of `lyndon-by-factor` over that of `rival`.
fn merging(cells: &Group, rival: &str) -> Figure {
    let time = |method| cells.time(method, |record| record.merge_seconds);
    time(LYNDON_BY_FACTOR).over(&time(rival))
}

fn less_merging(input: &Group) -> Vec<Trial> {
    let trials =
        |large| Trial::at_each_length(large, |cells| merging(cells, BWT_DISK), Test::Below(1.0));
    input
        .only(|record| is_real(record) && record.symbols >= LARGE)
        .iter()
        .flat_map(trials)
        .collect()
}

fn slower_growth(input: &Group) -> Vec<Trial> {
    let ratio = |cells: &Group| (pieces(cells.first()), merging(cells, BWT_DISK_BY_FACTOR));
    let mut ratios = Vec::from_iter(input.by_edit().iter().map(ratio));
    ratios.retain(|(pieces, ratio)| *pieces >= 2 && ratio.value().is_some());
    ratios.sort_by_key(|&(pieces, _)| pieces);
    let [(fewest, first), .., (most, last)] = &ratios[..] else { return Vec::new() };
    let detail = format!("{fewest} to {most} factors");
    vec![Trial::new(input, &detail, last.over(first), Test::Below(1.0))]
}
