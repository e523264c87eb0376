//! Which result of one run goes with which of the other.

use std::collections::{BTreeMap, BTreeSet, HashMap, VecDeque};

use suffixlab_records::{CellKey, Record};

/// A result of run A, and the same of run B.
pub(super) type Pair<'a> = [&'a Record; 2];

pub(super) struct Pairing<'a> {
    /// For each cell, a pair for each seed that both runs have.
    pub cells: Vec<Vec<Pair<'a>>>,
    pub only_in_a: Vec<&'a Record>,
    pub only_in_b: Vec<&'a Record>,
    /// A's name for each input that B has under another.
    pub renamed: BTreeMap<&'a str, &'a str>,
}

impl<'a> Pairing<'a> {
    pub fn new(a: &'a [Record], b: &'a [Record]) -> Self {
        let renamed = renamed(a, b);
        let mut waiting: HashMap<_, VecDeque<usize>> = HashMap::new();
        for (index, record) in b.iter().enumerate() {
            let mut key = key_in_any_run(record);
            if let Some(&input) = renamed.get(&*record.input) {
                key.input = input.into();
            }
            waiting.entry((key, &record.operation)).or_default().push_back(index);
        }

        let (mut cells, mut only_in_a) = (Vec::new(), Vec::new());
        let mut places: HashMap<_, usize> = HashMap::new();
        for record in a {
            let name = (key_in_any_run(record), &record.operation);
            let Some(other) = waiting.get_mut(&name).and_then(VecDeque::pop_front) else {
                only_in_a.push(record);
                continue;
            };
            let place = *places.entry((name.0.without_seed(), name.1)).or_insert_with(|| {
                cells.push(Vec::new());
                cells.len() - 1
            });
            cells[place].push([record, &b[other]]);
        }
        let left: BTreeSet<usize> = waiting.into_values().flatten().collect();
        let only_in_b = left.into_iter().map(|index| &b[index]).collect();
        Self { cells, only_in_a, only_in_b, renamed }
    }
}

/// The key without the input's checksum: a file that was edited between two runs is still compared.
fn key_in_any_run(record: &Record) -> CellKey {
    let mut key = record.key();
    key.input_sha256.clear();
    key
}

/// The name and checksum of each input.
pub(super) fn inputs(records: &[Record]) -> BTreeSet<(&str, &str)> {
    records.iter().map(|record| (&*record.input, &*record.input_sha256)).collect()
}

/// Inputs go by their names, and by their checksums where a name is in one run alone.
fn renamed<'a>(a: &'a [Record], b: &'a [Record]) -> BTreeMap<&'a str, &'a str> {
    let (a, b) = (inputs(a), inputs(b));
    let lacks = |run: &BTreeSet<(&str, &str)>, name| run.iter().all(|&(other, _)| other != name);
    let mut free = Vec::from_iter(a.iter().filter(|&&(name, _)| lacks(&b, name)));
    let mut renamed = BTreeMap::new();
    for &(name, sha256) in b.iter().filter(|&&(name, sha256)| lacks(&a, name) && !sha256.is_empty())
    {
        if let Some(index) = free.iter().position(|&&(_, other)| other == sha256) {
            renamed.insert(name, free.remove(index).0);
        }
    }
    renamed
}
