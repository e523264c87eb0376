//! References that are awkward for the format, or for sorting.

use proptest::collection::vec;
use proptest::prelude::*;
use suffixlab_testkit::texts;

use crate::Record;

pub fn bases(len: usize, seed: u64) -> Vec<u8> {
    as_bases(texts::random(len, 4, seed))
}

fn as_bases(text: Vec<u8>) -> Vec<u8> {
    text.into_iter().map(|byte| b"ACGT"[usize::from(byte % 4)]).collect()
}

fn reverse_complement(bases: &[u8]) -> Vec<u8> {
    bases
        .iter()
        .rev()
        .map(|base| b"TGCA"[b"ACGT".iter().position(|it| it == base).unwrap()])
        .collect()
}

fn named(sequences: impl IntoIterator<Item = Vec<u8>>) -> Vec<Record> {
    let comment = |number: usize| ["", " a comment", "\tafter a tab", "  two spaces "][number % 4];
    sequences
        .into_iter()
        .enumerate()
        .map(|(number, it)| (format!("r{number}{}", comment(number)), it))
        .collect()
}

pub fn awkward() -> Vec<Vec<Record>> {
    let lens =
        (1..=70).chain([128, 192, 256, 384, 1024, 2048].into_iter().flat_map(|it| it - 2..=it + 2));
    let mut cases = Vec::from_iter(lens.map(|len| vec![bases(len, len as u64)]));
    let texts = texts::awkward().into_iter().filter(|(_, text)| !text.is_empty());
    cases.extend(texts.map(|(_, text)| vec![as_bases(text)]));
    let (unit, symbols) = (
        bases(150, 1),
        (0..=255).filter(|&it| suffixlab_formats::is_symbol(it) && it != b'+' && it != b'/'),
    );
    let typed = |records: &str| records.split(' ').map(Vec::from).collect();
    cases.extend([
        vec![[unit.clone(), reverse_complement(&unit)].concat()],
        vec![unit.clone(), reverse_complement(&unit), unit.clone()],
        vec![unit.clone(); 32],
        vec![b"AT".repeat(200), b"ACGT".repeat(64)],
        vec![symbols.collect()],
        vec![vec![b'N'; 3_000], unit, vec![b'n'; 33]],
        typed(" acgt  NNnnNNRYuU-*.ACNN NNac N N "),
        typed("N"),
    ]);
    cases.into_iter().map(named).collect()
}

/// Letters with holes, lower case and repeats.
pub fn letters() -> impl Strategy<Value = Vec<u8>> {
    let piece = prop_oneof![
        3 => (0..200usize, any::<u64>()).prop_map(|(len, seed)| bases(len, seed)),
        2 => (0..200usize, any::<bool>()).prop_map(|(len, is_reverse)| match is_reverse {
            true => reverse_complement(&bases(len, 1)),
            false => bases(len, 1),
        }),
        1 => texts::arbitrary(100).prop_map(|text| as_bases(text).to_ascii_lowercase()),
        2 => (proptest::sample::select(&b"NNNnRY"[..]), 1..70usize).prop_map(|(letter, len)| vec![letter; len]),
    ];
    vec(piece, 0..6).prop_map(|pieces| pieces.concat())
}

/// Records, of which the first is not empty.
pub fn records() -> impl Strategy<Value = Vec<Record>> {
    vec(letters(), 1..5).prop_map(|mut records| {
        records[0].push(b'G');
        named(records)
    })
}
