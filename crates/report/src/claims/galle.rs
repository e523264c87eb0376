//! Gallé, Peterlongo and Coste, sections 4 and 5.

use super::{Claim, Paper, Trial};
use crate::figure::{ABSENT, Figure};
use crate::paper;
use crate::records::Group;

pub(super) const PAPER: Paper = Paper {
    name: "Gallé, Peterlongo and Coste, 2009: recoding a suffix array in place",
    caveat: "`linked` is the paper's algorithm. A case is *very repetitive* if `auto`, which counts \
             work and reads no clock, rebuilt at more than half of its steps; else it is *ordinary*.",
    claims: &[
        Claim {
            says: "On ordinary text, updating is faster than rebuilding.",
            theirs: "up to 26.59 times as fast as SA-IS",
            rule: "`linked` is faster than a libsais rebuild, in each ordinary case.",
            unit: "times as fast",
            experiment: "recode-speedup",
            trials: |input| speedups(input, false, |speedup| speedup > 1.0),
        },
        Claim {
            says: "On very repetitive text, rebuilding is faster.",
            theirs: "0.25 to 0.5 times as fast, on a file joined to itself",
            rule: "`linked` is slower than a libsais rebuild, in each very repetitive case.",
            unit: "times as fast",
            experiment: "recode-speedup",
            trials: |input| speedups(input, true, |speedup| speedup < 1.0),
        },
        Claim {
            says: "Updating reaches the speedups over SA-IS of Fig. 6.",
            theirs: "0.28 to 26.59, on the Canterbury and large files",
            rule: "The speedup of `linked` is at least the paper's, on each of its files and strategies.",
            unit: "times the paper's speedup",
            experiment: "recode-speedup",
            trials: against_fig_6,
        },
        Claim {
            says: "Updating gains least under max-compression.",
            theirs: "3.4, against 26.59 and 21.8 on E.coli",
            rule: "On each file with three ordinary cases, `linked` has its lowest speedup there.",
            unit: "times the next lowest speedup",
            experiment: "recode-speedup",
            trials: max_compression,
        },
        Claim {
            says: "The update's time is not directly tied to the text's length.",
            theirs: "Fig. 3, a plot",
            rule: "Over prefixes at least 4 times apart, the time of `linked` grows by less than half \
                   the factor by which the length does.",
            unit: "times the time",
            experiment: "recode-scaling",
            trials: |input| Trial::growth(input, |at| at.seconds("linked"), |longer| longer / 2.0),
        },
        Claim {
            says: "The update takes at most 44 bytes a symbol.",
            theirs: "44, on E.coli",
            rule: "The peak of `linked` is within that, on a text of a million symbols or more: on \
                   less, the program's own size would count.",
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

fn speedups(input: &Group, repetitive: bool, passes: fn(f64) -> bool) -> Vec<Trial> {
    let trial =
        |cells: Group| Trial::new(input, &cells.first().strategy, cells.speedup("linked"), passes);
    let cases = input.by_edit().into_iter();
    cases.filter(|cells| cells.is_mostly_rebuilt() == Some(repetitive)).map(trial).collect()
}

fn against_fig_6(input: &Group) -> Vec<Trial> {
    let trial = |cells: &Group| {
        let strategy = &cells.first().strategy;
        let theirs = Figure::exact(paper::fig_6(input.published_name(), strategy)[3]?);
        Some(Trial::new(input, strategy, cells.speedup("linked").over(theirs), |ours| ours >= 1.0))
    };
    input.by_edit().iter().filter_map(trial).collect()
}

fn max_compression(input: &Group) -> Vec<Trial> {
    let [random, longest, most] = ["random", "longest", "max-compression"].map(|strategy| {
        let cells = input.only(|record| record.strategy == strategy);
        let ordinary = cells.filter(|cells| cells.is_mostly_rebuilt() == Some(false));
        ordinary.map_or(ABSENT, |cells| cells.speedup("linked"))
    });
    // A missing figure sorts first, and so leaves the case without one.
    let next = if random.value() < longest.value() { random } else { longest };
    vec![Trial::new(input, "", most.over(next), |ratio| ratio < 1.0)]
}

fn memory(input: &Group) -> Vec<Trial> {
    let trial = |whole: Group| {
        let limit = f64::from(paper::bytes_per_symbol("linked")?);
        let ours = whole.per_symbol(whole.peak_bytes("linked"));
        Some(Trial::new(input, "", ours, |bytes| bytes <= limit))
    };
    Vec::from_iter(input.longest().only(|record| record.symbols >= 1_000_000).and_then(trial))
}

fn against_fig_4(input: &Group) -> Vec<Trial> {
    let ours = input.first();
    let trial = |(symbols, mean, alphabet): (u64, &str, u64)| {
        let digits = mean.split_once('.').map_or(0, |(_, decimals)| decimals.len());
        Trial::new(input, "", ours.mean_lcp.map_or(ABSENT, Figure::exact), |ours_mean| {
            (ours.symbols, ours.alphabet) == (symbols, Some(alphabet))
                && format!("{ours_mean:.digits$}") == mean
        })
    };
    Vec::from_iter(input.published_name().and_then(paper::fig_4).map(trial))
}
