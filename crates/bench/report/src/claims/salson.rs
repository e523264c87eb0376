//! Salson, Lecroq, Léonard and Mouchard, section 4.

use super::{Claim, Paper, Test, Trial};
use crate::crossing::{Crossing, Side};
use crate::methods::{PURE, REBUILD};
use crate::pages::{bwt_crossover, bwt_rows, bwt_scaling};
use crate::records::{Group, by_input};

pub(super) const PAPER: Paper = Paper {
    name: "Salson, Lecroq, Léonard and Mouchard, 2009: updating a BWT",
    caveat: "`pure` is the paper's algorithm, on our own dynamic sequence. The static builder is libsais.",
    if_not_held: None,
    claims: &[
        Claim {
            says: "The rows that an edit moves grow far more slowly than the text.",
            theirs: "0.77 to 1.67 times the rows, for 10 times the length",
            rule: "When the text grows k times as long, with k at least 4, the number of rows \
                   moved grows by less than the square root of k.",
            unit: "times the rows",
            experiment: "bwt-rows",
            trials: |input| {
                Trial::growth(
                    input,
                    |at| bwt_rows::moved(at, PURE).noisy(),
                    |longer| Test::Below(longer.sqrt()),
                )
            },
        },
        Claim {
            says: "Inserting 500 symbols is faster than a static rebuild.",
            theirs: "Fig. 5, a plot",
            rule: "`pure` inserts them as a block faster than libsais builds the BWT, at each length.",
            unit: "times as fast",
            experiment: "bwt-scaling",
            trials: |input| block_beats(input, REBUILD),
        },
        Claim {
            says: "A block is faster to insert than its symbols one at a time.",
            theirs: "Fig. 5, a plot",
            rule: "`pure` inserts a block of 500 symbols in less than 500 times the time of one \
                   symbol, at each text length.",
            unit: "times as fast",
            experiment: "bwt-scaling",
            trials: |input| block_beats(input, &format!("{PURE}{}", bwt_scaling::LETTERS)),
        },
        Claim {
            says: "Updating wins until the inserted block is 6% of the text.",
            theirs: "6% of 1 MB of DNA",
            rule: "`pure` stays faster than a rebuild until the block is that share of the text.",
            unit: "per cent of the text",
            experiment: "bwt-crossover",
            trials: crossing,
        },
    ],
};

/// Compares the time to insert the paper's block with another curve of Fig. 5.
fn block_beats(input: &Group, rival: &str) -> Vec<Trial> {
    let curves = bwt_scaling::curves(&Vec::from_iter(input.iter().cloned()));
    let block = format!("{PURE}{}", bwt_scaling::BLOCK);
    let ratio = |prefix: &Group| prefix.seconds_each(rival).over(&prefix.seconds_each(&block));
    let trials = |input| Trial::at_each_length(input, ratio, Test::Above(1.0));
    by_input(&curves).iter().flat_map(trials).collect()
}

fn crossing(input: &Group) -> Vec<Trial> {
    const PAPERS_SHARE: f64 = 6.0;
    let Some(Crossing { size, side }) = bwt_crossover::crossing(input, PURE) else {
        return Vec::new();
    };
    let share = input.per_symbol(size).times(100.0);
    let remark = match side {
        Side::Below => "loses from the smallest size that was measured",
        Side::Within => "",
        // If updating always won, but no block was as large as the paper's, there is no verdict.
        Side::Above if share.value() < Some(PAPERS_SHARE) => return Vec::new(),
        Side::Above => "wins at every size that was measured",
    };
    vec![Trial::new(input, remark, share, Test::Reaches(PAPERS_SHARE))]
}
