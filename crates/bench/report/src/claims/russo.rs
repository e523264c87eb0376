//! Russo, Navarro and Oliveira, who give bounds and no experiment.

use super::{Claim, Paper, THRESHOLD, Test, Trial};
use crate::figure::Figure;
use crate::methods::{TREE, TREE_BY_SUFFIXES};
use crate::pages::tree_delta::{
    ESA_BITS, bits_per_symbol, default_tree, entropy, seconds, updates,
};
use crate::pages::tree_memory::{Build, builds};
use crate::records::Group;

pub(super) const PAPER: Paper = Paper {
    name: "Russo, Navarro and Oliveira, 2008: a dynamic compressed suffix tree",
    caveat: "The paper has asymptotic bounds and no experiment. No timing can confirm a bound, so \
             these rules test what follows from them, on texts of 100,000 symbols or more. Our \
             tree is made of different data structures from the paper's, so its size cannot refute \
             the paper's bound on space.",
    if_not_held: Some(
        "Our tree is made of other structures, so this does not refute the paper's bound.",
    ),
    claims: &[
        Claim {
            says: "The tree takes far less space than a classical index.",
            theirs: "O(n log σ) bits, against O(n log n)",
            rule: "The default tree is less than half the size of a plain ESA with its text.",
            unit: "bits a symbol",
            experiment: "tree-delta",
            trials: |input| {
                let half = Test::Below(f64::from(ESA_BITS) / 2.0);
                with_default_tree(input, |tree| {
                    vec![Trial::new(tree, "", bits_per_symbol(tree), half)]
                })
            },
        },
        Claim {
            says: "The tree takes about the space of the text's entropy.",
            theirs: "the entropy of order k, and o(n log σ) bits more",
            rule: "The default tree is no larger than the sum of the text's entropies of order 3 \
                   and order 0. The entropy of order 0 stands for the bound's lower-order terms.",
            unit: "times that size",
            experiment: "tree-delta",
            trials: |input| with_default_tree(input, near_entropy),
        },
        Claim {
            says: "A text can be inserted or removed without building the tree again.",
            theirs: "polylogarithmic time for each symbol",
            rule: "Inserting 1 kB, and removing it, are each faster than building the default \
                   tree, for new text and for text that the tree already has.",
            unit: "times as fast",
            experiment: "tree-delta",
            trials: |input| with_default_tree(input, beats_a_build),
        },
        Claim {
            says: "The tree can be built within its own compressed space.",
            theirs: "by inserting the text into an empty tree",
            rule: "The paper's build, which inserts the text into an empty tree, needs less than \
                   1.5 times the memory of the finished tree and the text together. We measure its \
                   peak memory, minus that of a process with almost no text, on texts of a million \
                   symbols or more.",
            unit: "times that size",
            experiment: "tree-memory",
            trials: in_its_own_space,
        },
    ],
};

fn with_default_tree(input: &Group, trials: impl Fn(&Group) -> Vec<Trial>) -> Vec<Trial> {
    let tree = default_tree(input).filter(|tree| tree.first().symbols >= 100_000);
    tree.iter().flat_map(trials).collect()
}

fn near_entropy(tree: &Group) -> Vec<Trial> {
    let [order_0, order_3] = entropy(tree);
    let ratio = Figure::combine(&[&bits_per_symbol(tree), &order_0, &order_3], |bits| {
        bits[0] / (bits[1] + bits[2])
    });
    vec![Trial::new(tree, "", ratio, Test::AtMost(1.0))]
}

fn beats_a_build(tree: &Group) -> Vec<Trial> {
    let build = seconds(tree, TREE, "build");
    let trial = |(update, seconds): (&str, Figure)| {
        Trial::new(tree, update, build.over(&seconds), Test::Above(1.0))
    };
    updates(tree).into_iter().map(trial).collect()
}

fn in_its_own_space(input: &Group) -> Vec<Trial> {
    let counts = |build: &&Build| {
        build.method() == TREE_BY_SUFFIXES && build.cell.first().symbols >= 1_000_000
    };
    let trial = |build: &Build| {
        Trial::new(&build.cell, "", build.times_tree_and_text(), Test::Below(THRESHOLD))
    };
    builds(input).iter().filter(counts).map(trial).collect()
}
