//! The kinds of change to a text, and the experiments that time each against a rebuild.

use suffixlab_records::Record;

use super::{Case, Choice};
use crate::figure::{Figure, grouped};
use crate::methods::{AUTO, AUTO_WITH_SELECTION, LIBSAIS, LINKED, LINKED_LITERAL, PURE};
use crate::pages::{bwt_crossover, lock_step, tree_delta, variant_speedup};
use crate::records::Group;

/// Finds the cases in one input's results of an experiment.
type Cases = fn(&Group) -> Vec<Case>;

/// A kind of change to a text.
pub(crate) struct Change {
    pub name: &'static str,
    /// What is timed against what, as Markdown.
    pub meaning: &'static str,
    /// The work that the speedups leave out, if a user must do it all the same.
    pub leaves_out: Option<&'static str>,
    pub sources: &'static [(&'static str, Cases)],
    /// The break-even point in one input's results, if its cases are a series of growing sizes.
    pub turn: fn(&Group) -> Option<String>,
}

const USUAL: Change =
    Change { name: "", meaning: "", leaves_out: None, sources: &[], turn: |_| None };

const BUILD_AND_CHOICE: Option<&str> = Some("the first build and choosing the repeats");

pub(super) const CHANGES: &[Change] = &[
    Change {
        name: "Replace repeats, one after another",
        meaning: "recoding with each strategy by the engine `auto`, against a libsais rebuild \
                  after each step. If `auto` was not run, `linked` or `linked-literal` is shown. A \
                  tie counts for rebuilding if `auto` itself rebuilt at more than half of its steps.",
        leaves_out: BUILD_AND_CHOICE,
        sources: &[
            ("recode-speedup", |input| if input.is_doubled() { vec![] } else { recodings(input) }),
            ("recode-scaling", |input| recodings(&input.longest())),
        ],
        ..USUAL
    },
    Change {
        name: "Replace repeats in a file joined to itself",
        meaning: "the same on `doubled.fasta`, which is the hard case of Gallé et al.",
        leaves_out: BUILD_AND_CHOICE,
        sources: &[(
            "recode-speedup",
            |input| {
                if input.is_doubled() { recodings(input) } else { vec![] }
            },
        )],
        ..USUAL
    },
    Change {
        name: "Make a small edit to an FM-index",
        meaning: "the mean time of an edit of up to 500 symbols, against rebuilding the BWT with \
                  libsais. Most experiments use only the file's first megabyte.",
        sources: &[("bwt-speedup", edits), ("bwt-scaling", longest_insertion)],
        ..USUAL
    },
    Change {
        name: "Insert one long block",
        meaning: "the same for one insertion, of growing length.",
        sources: &[("bwt-crossover", edits)],
        turn: |input| {
            Some(format!("updating {}", bwt_crossover::outcome(input, default_or(PURE, input))?))
        },
        ..USUAL
    },
    Change {
        name: "Edit a very repetitive text",
        meaning: "the same for the edits of `bwt-worst-case`, which can move nearly every row.",
        sources: &[("bwt-worst-case", edits)],
        ..USUAL
    },
    Change {
        name: "Edit and search in turn",
        meaning: "an edit of one symbol and the searches after it, against rebuilding a static \
                  index and searching that. The baseline is the fastest static index of each case.",
        sources: &[("lock-step", edits_and_searches)],
        turn: lock_step::earliest_turn,
        ..USUAL
    },
    Change {
        name: "Apply variants to a genome",
        meaning: "applying a whole file of variants with the policy `auto`, against building the \
                  BWT of the changed text once with libsais. The number of random variants ranges \
                  from a single one to one for every ten bases. They differ from the other strains \
                  more often than real variants do.",
        sources: &[("variant-speedup", variants)],
        turn: |input| Some(format!("updating {}", variant_speedup::outcome(input, AUTO)?)),
        ..USUAL
    },
    Change {
        name: "Add a genome",
        meaning: "adding the last genome of a collection with the policy `auto`, against building \
                  the BWT of the changed text once with libsais.",
        sources: &[("genome-scaling", |input| genomes(input, "add"))],
        ..USUAL
    },
    Change {
        name: "Remove a genome",
        meaning: "the same for removing it.",
        sources: &[("genome-scaling", |input| genomes(input, "remove"))],
        ..USUAL
    },
    Change {
        name: "Add text at an end of a suffix array",
        meaning: "adding up to a tenth of the text before or after the rest, against a rebuild by \
                  libsais.",
        sources: &[("lyndon-growth", additions)],
        ..USUAL
    },
    Change {
        name: "Change a suffix tree",
        meaning: "inserting or removing a text of up to 1 kB, new or already in the tree, against \
                  a build of the suffix and LCP arrays by libsais.",
        sources: &[("tree-delta", tree_updates)],
        ..USUAL
    },
];

/// The default method, or `other` where the default did not run.
fn default_or<'a>(other: &'a str, cells: &Group) -> &'a str {
    if cells.methods().contains(&AUTO) { AUTO } else { other }
}

fn recodings(input: &Group) -> Vec<Case> {
    let case = |cells: &Group| {
        let linked = if cells.methods().contains(&LINKED) { LINKED } else { LINKED_LITERAL };
        let speedup = cells.speedup(default_or(linked, cells));
        let mut case = Case::new(cells.first().strategy.clone(), speedup);
        case.whole_job = cells.speedup(AUTO_WITH_SELECTION);
        if cells.is_mostly_rebuilt() == Some(true) && case.choice == Choice::Either {
            (case.choice, case.fell_back) = (Choice::Rebuild, true);
        }
        case
    };
    input.by_edit().iter().map(case).collect()
}

fn edits(input: &Group) -> Vec<Case> {
    let case =
        |cells: &Group| Case::new(cells.edit_label(), cells.speedup(default_or(PURE, cells)));
    input.by_edit().iter().map(case).collect()
}

fn longest_insertion(input: &Group) -> Vec<Case> {
    // Only the insertion of a block was timed against a rebuild.
    input.longest().only(|record| record.block > Some(1)).iter().flat_map(edits).collect()
}

fn edits_and_searches(input: &Group) -> Vec<Case> {
    let case = |cells: &Group| Case::new(lock_step::label(cells), lock_step::speedup(cells));
    lock_step::series(input).iter().map(case).collect()
}

fn variants(input: &Group) -> Vec<Case> {
    let case = |cells: &Group| Case::new(variant_speedup::label(cells), cells.speedup(AUTO));
    variant_speedup::changes(input).iter().map(case).collect()
}

fn genomes(input: &Group, change: &str) -> Vec<Case> {
    let case = |cells: Group| {
        let name = format!("the last of {} genomes", cells.first().block.unwrap_or(0));
        Case::new(name, cells.speedup(AUTO))
    };
    input
        .only(|record| record.strategy == change)
        .iter()
        .flat_map(Group::by_edit)
        .map(case)
        .collect()
}

fn additions(input: &Group) -> Vec<Case> {
    let mut cases = Vec::new();
    for cells in input.by_edit() {
        let Record { block, symbols, .. } = *cells.first();
        if let Some(added) = block.filter(|&added| added <= symbols.div_ceil(10)) {
            let ends = ["prepend", "append"].into_iter();
            cases.extend(ends.map(|end| {
                let speedup = input.seconds(LIBSAIS).over(&cells.seconds(end));
                Case::new(format!("{end} {}", grouped(added)), speedup)
            }));
        }
    }
    cases
}

fn tree_updates(input: &Group) -> Vec<Case> {
    let case = |(update, seconds): (&str, Figure)| {
        Case::new(update.into(), input.seconds(LIBSAIS).over(&seconds))
    };
    tree_delta::default_tree(input).iter().flat_map(tree_delta::updates).map(case).collect()
}
