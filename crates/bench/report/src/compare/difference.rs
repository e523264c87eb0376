//! What is not the same in two runs, apart from their times.

use std::collections::BTreeSet;

use serde::Serialize;
use suffixlab_records::Record;

use super::pairing::{Pairing, inputs};
use crate::notes::machine;

/// One thing that differs between two runs.
#[derive(Clone, Debug, PartialEq, Eq, Serialize)]
#[non_exhaustive]
pub struct Difference {
    /// `machine`, `profile`, `compiler`, `commit`, `build` (the column `built_with`) or `setting`;
    /// `input` for one name with two checksums;
    /// `input-name` for one checksum with two names; `inputs` for those that one run alone has.
    pub what: &'static str,
    /// What run A has. It is empty if that is nothing.
    pub a: String,
    /// What run B has.
    pub b: String,
}

type Column = fn(&Record) -> String;

const SETTINGS: [(&str, Column); 6] = [
    ("machine", machine),
    ("profile", |record| record.profile.clone()),
    ("compiler", |record| record.compiler.clone()),
    ("commit", |record| record.commit.clone()),
    ("build", |record| record.built_with.clone()),
    ("setting", |record| record.settings.clone()),
];

pub(super) fn find(a: &[Record], b: &[Record], pairing: &Pairing) -> Vec<Difference> {
    let mut found = Vec::new();
    for (what, column) in SETTINGS {
        // Each pair is compared by itself, because two sharded runs may use the same machines for
        // different cells.
        let pairs = pairing.cells.iter().flatten();
        let mut values: BTreeSet<[String; 2]> = pairs.map(|pair| pair.map(column)).collect();
        if values.is_empty() {
            values.insert([a, b].map(|run| listed(run.iter().map(column))));
        }
        found.extend(values.into_iter().map(|[a, b]| Difference { what, a, b }));
    }

    let (a, b) = (inputs(a), inputs(b));
    let names = |run: &BTreeSet<(&str, &str)>| -> BTreeSet<String> {
        run.iter().map(|&(name, _)| name.into()).collect()
    };
    let (mut only_a, mut only_b) = (names(&a), names(&b));
    for name in &only_a & &only_b {
        let [a, b] = [&a, &b].map(|run| {
            let same = run.iter().filter(|&&(other, _)| other == name);
            format!("{name}, SHA-256 {}", listed(same.map(|&(_, sha256)| sha256.into())))
        });
        found.push(Difference { what: "input", a, b });
        only_a.remove(&name);
        only_b.remove(&name);
    }
    for (&b, &a) in &pairing.renamed {
        found.push(Difference { what: "input-name", a: a.into(), b: b.into() });
        only_a.remove(a);
        only_b.remove(b);
    }
    found.push(Difference { what: "inputs", a: listed(only_a), b: listed(only_b) });
    found.retain(|difference| difference.a != difference.b);
    found
}

fn listed(values: impl IntoIterator<Item = String>) -> String {
    Vec::from_iter(BTreeSet::from_iter(values)).join(", ")
}
