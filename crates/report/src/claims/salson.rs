//! Salson, Lecroq, Léonard and Mouchard, section 4.

use super::{Claim, Paper, Trial};
use crate::figure::Figure;
use crate::pages::bwt_crossover::{crossover, speedups};
use crate::pages::{bwt_rows, bwt_scaling};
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
            trials: |input| Trial::growth(input, bwt_rows::moved, f64::sqrt),
        },
        Claim {
            says: "Inserting 500 letters is faster than a static rebuild.",
            theirs: "Fig. 5, a plot",
            rule: "`pure` inserts them as a block faster than libsais builds the BWT, at each length.",
            unit: "times as fast",
            experiment: "bwt-scaling",
            trials: |input| is_faster(input, "pure: block", "rebuild-libsais"),
        },
        Claim {
            says: "A block is faster to insert than its letters one at a time.",
            theirs: "Fig. 5, a plot",
            rule: "A block of 500 takes `pure` less than 500 times one letter, at each length.",
            unit: "times as fast",
            experiment: "bwt-scaling",
            trials: |input| is_faster(input, "pure: block", "pure: letter x 500"),
        },
        Claim {
            says: "Updating wins until the inserted block is 6% of the text.",
            theirs: "6% of 1 MB of DNA",
            rule: "The speedup of `pure` stays above 1 up to at least that share.",
            unit: "per cent of the text",
            experiment: "bwt-crossover",
            trials: crossing,
        },
    ],
};

/// Sets two of Fig. 5's curves against each other.
fn is_faster(input: &Group, curve: &str, rival: &str) -> Vec<Trial> {
    let curves = bwt_scaling::curves(&Vec::from_iter(input.iter().cloned()));
    let ratio = |prefix: &Group| prefix.seconds_each(rival).over(prefix.seconds_each(curve));
    by_input(&curves).iter().flat_map(|input| Trial::at_each_length(input, ratio)).collect()
}

fn crossing(input: &Group) -> Vec<Trial> {
    const PAPERS_SHARE: f64 = 6.0;
    let speedups = speedups(input, "pure");
    let Some(&(largest, _)) = speedups.last() else { return Vec::new() };
    let share = |size| input.per_symbol(Figure::exact(100.0 * size));
    let (detail, share) = match crossover(&speedups) {
        Ok(size) => ("", share(size)),
        Err(why) if speedups[0].1 < 1.0 => (why, share(0.0)),
        Err(why) if share(largest).value() >= Some(PAPERS_SHARE) => (why, share(largest)),
        // It won every time, but was not tried as far as the paper goes.
        Err(_) => return Vec::new(),
    };
    vec![Trial::new(input, detail, share, |share| share >= PAPERS_SHARE)]
}
