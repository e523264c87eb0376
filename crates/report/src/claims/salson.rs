//! Salson, Lecroq, Léonard and Mouchard, section 4.

use super::{Claim, Paper, Test, Trial};
use crate::figure::Figure;
use crate::methods::{PURE, REBUILD};
use crate::pages::{bwt_crossover, bwt_rows, bwt_scaling};
use crate::records::{Group, by_input};

pub(super) const PAPER: Paper = Paper {
    name: "Salson, Lecroq, Léonard and Mouchard, 2009: updating a BWT",
    caveat: "`pure` is the paper's algorithm, on our own dynamic sequence. The static builder is libsais.",
    claims: &[
        Claim {
            says: "The rows that an edit moves grow far more slowly than the text.",
            theirs: "0.77 to 1.67 times the rows, for 10 times the length",
            rule: "Over windows at least 4 times apart, the rows grow by less than the square root \
                   of the factor by which the length does.",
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
            says: "Inserting 500 letters is faster than a static rebuild.",
            theirs: "Fig. 5, a plot",
            rule: "`pure` inserts them as a block faster than libsais builds the BWT, at each length.",
            unit: "times as fast",
            experiment: "bwt-scaling",
            trials: |input| block_beats(input, REBUILD),
        },
        Claim {
            says: "A block is faster to insert than its letters one at a time.",
            theirs: "Fig. 5, a plot",
            rule: "A block of 500 takes `pure` less than 500 times one letter, at each length.",
            unit: "times as fast",
            experiment: "bwt-scaling",
            trials: |input| block_beats(input, &format!("{PURE}{}", bwt_scaling::LETTERS)),
        },
        Claim {
            says: "Updating wins until the inserted block is 6% of the text.",
            theirs: "6% of 1 MB of DNA",
            rule: "The share at which the speedup of `pure` falls to 1 reaches that.",
            unit: "per cent of the text",
            experiment: "bwt-crossover",
            trials: crossing,
        },
    ],
};

/// Sets Fig. 5's curve for the paper's block against another.
fn block_beats(input: &Group, rival: &str) -> Vec<Trial> {
    let curves = bwt_scaling::curves(&Vec::from_iter(input.iter().cloned()));
    let block = format!("{PURE}{}", bwt_scaling::BLOCK);
    let ratio = |prefix: &Group| prefix.seconds_each(rival).over(&prefix.seconds_each(&block));
    let trials = |input| Trial::at_each_length(input, ratio, Test::Above(1.0));
    by_input(&curves).iter().flat_map(trials).collect()
}

fn crossing(input: &Group) -> Vec<Trial> {
    const PAPERS_SHARE: f64 = 6.0;
    let (size, remark) = bwt_crossover::crossing(input, PURE);
    let share: Figure = input.per_symbol(size).times(100.0);
    // If it won every time, but was not tried as far as the paper goes, nothing is known.
    let is_untried =
        remark == Some(bwt_crossover::ALWAYS_WINS) && share.value() < Some(PAPERS_SHARE);
    let trial = Trial::new(input, remark.unwrap_or_default(), share, Test::Reaches(PAPERS_SHARE));
    Vec::from_iter((!is_untried).then_some(trial))
}
