//! Gallé, Peterlongo and Coste, sections 4 and 5.

use super::{Claim, Paper, Test, Trial};
use crate::figure::{ABSENT, Figure};
use crate::methods::{LINKED_LITERAL, REBUILD_DC3};
use crate::paper;
use crate::records::Group;

const REACHES_FIG_6: &str = "On each ordinary file, the speedup of `linked-literal` over libsais is as \
                             high as the speedup that the paper reports over SA-IS.";

pub(super) const PAPER: Paper = Paper {
    name: "Gallé, Peterlongo and Coste, 2009: recoding a suffix array in place",
    caveat: "`linked-literal` is the paper's algorithm as it is printed, with its walk to the last \
             row at each step. The *ordinary* files are those from which the \
             paper draws conclusions: the Canterbury and large files, except `ptt5` and the three \
             that it calls too small.",
    if_not_held: None,
    claims: &[
        Claim {
            says: "On ordinary text, updating is faster than rebuilding.",
            theirs: "1.5 to 26.59 times as fast as SA-IS",
            rule: "`linked-literal` is faster than a libsais rebuild, on each ordinary file and strategy.",
            unit: "times as fast",
            experiment: "recode-speedup",
            trials: |input| speedups(input, is_ordinary(input), Test::Above(1.0)),
        },
        Claim {
            says: "Updating is up to 70 times as fast as rebuilding.",
            theirs: "69.14 times as fast as K&S, on E.coli",
            rule: "On `E.coli` with random repeats, `linked-literal` is 70 times as fast as a rebuild \
                   by `dc3`, our version of the builder of Kärkkäinen and Sanders.",
            unit: "times as fast",
            experiment: "recode-speedup",
            trials: up_to_70,
        },
        Claim {
            says: "With random repeats, updating has the speedups of Fig. 6.",
            theirs: "3.9 to 26.59",
            rule: REACHES_FIG_6,
            unit: "times the paper's speedup",
            experiment: "recode-speedup",
            trials: |input| against_fig_6(input, "random"),
        },
        Claim {
            says: "With the longest repeats, updating has the speedups of Fig. 6.",
            theirs: "4 to 21.96",
            rule: REACHES_FIG_6,
            unit: "times the paper's speedup",
            experiment: "recode-speedup",
            trials: |input| against_fig_6(input, "longest"),
        },
        Claim {
            says: "With max-compression, updating has the speedups of Fig. 6.",
            theirs: "1.5 to 5.8",
            rule: REACHES_FIG_6,
            unit: "times the paper's speedup",
            experiment: "recode-speedup",
            trials: |input| against_fig_6(input, "max-compression"),
        },
        Claim {
            says: "Updating gains least under max-compression.",
            theirs: "3.4, against 26.59 and 21.8 on E.coli",
            rule: "On each ordinary file, `linked-literal` has its lowest speedup with that strategy.",
            unit: "times the next lowest speedup",
            experiment: "recode-speedup",
            trials: gains_least,
        },
        Claim {
            says: "On a file joined to itself, rebuilding is faster.",
            theirs: "0.25 to 0.5 times as fast",
            rule: "`linked-literal` is slower than a libsais rebuild on `doubled.fasta`, with each \
                   strategy. That file stands in for the paper's.",
            unit: "times as fast",
            experiment: "recode-speedup",
            trials: |input| speedups(input, input.is_doubled(), Test::Below(1.0)),
        },
        Claim {
            says: "On ptt5 with max-compression, rebuilding is faster.",
            theirs: "0.28 times as fast",
            rule: "`linked-literal` is slower than a libsais rebuild on that file and strategy.",
            unit: "times as fast",
            experiment: "recode-speedup",
            trials: |input| {
                let speedup = speedup(input, "max-compression");
                let trial = Trial::new(input, "", speedup, Test::Below(1.0));
                Vec::from_iter((input.published_name() == Some("ptt5")).then_some(trial))
            },
        },
        Claim {
            says: "The update's time is not directly tied to the text's length.",
            theirs: "Fig. 3, a plot",
            rule: "When the text grows k times as long, with k at least 4, the time of `linked-literal` \
                   grows less than k / 2 times.",
            unit: "times the time",
            experiment: "recode-scaling",
            trials: |input| {
                Trial::growth(
                    input,
                    |at| at.seconds(LINKED_LITERAL),
                    |longer| Test::Below(longer / 2.0),
                )
            },
        },
        Claim {
            says: "Replacing AA in AAAA...AT takes quadratic time.",
            theirs: "O(n²), with no experiment",
            rule: "When the text grows k times as long, the time of `linked-literal` grows by more than k \
                   to the power 1.5.",
            unit: "times the time",
            experiment: "recode-worst-case",
            trials: |input| {
                Trial::growth(
                    input,
                    |at| at.seconds(LINKED_LITERAL),
                    |longer| Test::Above(longer.powf(1.5)),
                )
            },
        },
        Claim {
            says: "The update takes at most 44 bytes a symbol.",
            theirs: "44, on E.coli",
            rule: "The peak memory of `linked-literal` is at most 44 bytes a symbol, on texts of a million \
                   symbols or more. On shorter texts, the size of the program itself would distort \
                   the figure. The paper's process also chose the repeats, and ours replays them.",
            unit: "bytes a symbol",
            experiment: "recode-memory",
            trials: memory,
        },
        Claim {
            says: "The files have the sizes, mean LCP values and alphabets of Fig. 4.",
            theirs: "a mean LCP of 5.35 to 2353.31",
            rule: "All three equal the paper's to the digits that it prints, on each of its files.",
            unit: "(mean LCP)",
            experiment: "corpus-stats",
            trials: against_fig_4,
        },
    ],
};

fn is_ordinary(input: &Group) -> bool {
    input.published_name().is_some_and(paper::is_ordinary)
}

fn speedup(input: &Group, strategy: &str) -> Figure {
    input
        .only(|record| record.strategy == strategy)
        .map_or(ABSENT, |cells| cells.speedup(LINKED_LITERAL))
}

/// A case for each strategy, if the claim `applies` to this input.
fn speedups(input: &Group, applies: bool, test: Test) -> Vec<Trial> {
    let trial = |cells: &Group| {
        Trial::new(input, &cells.first().strategy, cells.speedup(LINKED_LITERAL), test)
    };
    input.by_edit().iter().filter(|_| applies).map(trial).collect()
}

fn against_fig_6(input: &Group, strategy: &str) -> Vec<Trial> {
    let theirs = paper::fig_6(input.published_name(), strategy)[3].filter(|_| is_ordinary(input));
    let trial = |theirs: f64| {
        Trial::new(input, "", speedup(input, strategy).times(1.0 / theirs), Test::Reaches(1.0))
    };
    Vec::from_iter(theirs.map(trial))
}

fn up_to_70(input: &Group) -> Vec<Trial> {
    let trial = |cells: Group| {
        let speedup = cells.seconds(REBUILD_DC3).over(&cells.seconds(LINKED_LITERAL));
        Trial::new(input, "", speedup, Test::Reaches(70.0))
    };
    let is_papers = input.published_name() == Some("E.coli");
    Vec::from_iter(input.only(|record| is_papers && record.strategy == "random").map(trial))
}

fn gains_least(input: &Group) -> Vec<Trial> {
    let speedups =
        ["max-compression", "random", "longest"].map(|strategy| speedup(input, strategy));
    let ratio = Figure::combine(&speedups.each_ref(), |each| each[0] / each[1].min(each[2]));
    Vec::from_iter(is_ordinary(input).then(|| Trial::new(input, "", ratio, Test::Below(1.0))))
}

fn memory(input: &Group) -> Vec<Trial> {
    let trial = |whole: Group| {
        let bound = Test::AtMost(paper::UPDATE_BYTES.into());
        Trial::new(input, "", whole.per_symbol(whole.peak_bytes(LINKED_LITERAL)), bound)
    };
    Vec::from_iter(input.longest().only(|record| record.symbols >= 1_000_000).map(trial))
}

fn against_fig_4(input: &Group) -> Vec<Trial> {
    let trial = |(symbols, mean, alphabet): (u64, &str, u64)| {
        let (ours, our_mean) = input.iter().find_map(|record| Some((record, record.mean_lcp?)))?;
        let digits = mean.split_once('.').map_or(0, |(_, decimals)| decimals.len());
        let is_equal = (ours.symbols, ours.alphabet) == (symbols, Some(alphabet))
            && format!("{our_mean:.digits$}") == mean;
        Some(Trial::new(input, "", Figure::exact(our_mean), Test::Equals(is_equal)))
    };
    Vec::from_iter(input.published_name().and_then(paper::fig_4).and_then(trial))
}
