//! Russo, Navarro and Oliveira, who give bounds and no experiment.

use super::{Claim, Paper, Trial};
use crate::pages::tree_delta::{ESA_BITS, seconds, trees};
use crate::records::Group;

pub(super) const PAPER: Paper = Paper {
    name: "Russo, Navarro and Oliveira, 2008: a dynamic compressed suffix tree",
    caveat: "The paper has asymptotic bounds and no experiment. No timing can confirm a bound, so \
             these rules test what follows from them, on texts of 100,000 symbols or more.",
    claims: &[
        Claim {
            says: "The tree takes far less space than a classical index.",
            theirs: "the text's entropy, and o(n log σ) bits more",
            rule: "The default tree is less than half the size of a plain ESA with its text.",
            unit: "bits a symbol",
            experiment: "tree-delta",
            trials: |input| with_default_tree(input, size),
        },
        Claim {
            says: "A text can be inserted or removed without building the tree again.",
            theirs: "polylogarithmic time for each letter",
            rule: "Inserting 1 kB, and removing it, are each faster than the default tree's own build.",
            unit: "times as fast",
            experiment: "tree-delta",
            trials: |input| with_default_tree(input, updates),
        },
    ],
};

fn with_default_tree(input: &Group, trials: fn(&Group) -> Vec<Trial>) -> Vec<Trial> {
    let is_taken = |tree: &&Group| tree.first().block.is_none() && tree.first().symbols >= 100_000;
    trees(input).iter().filter(is_taken).flat_map(trials).collect()
}

fn size(tree: &Group) -> Vec<Trial> {
    vec![Trial::new(tree, "", tree.bits_per_symbol("tree"), |bits| 2.0 * bits < ESA_BITS.into())]
}

fn updates(tree: &Group) -> Vec<Trial> {
    let trial = |update| {
        let speedup = seconds(tree, "build").over(seconds(tree, update));
        Trial::new(tree, update, speedup, |speedup| speedup > 1.0)
    };
    ["insert", "remove"].map(trial).into()
}
