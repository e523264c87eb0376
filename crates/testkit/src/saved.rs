//! Files as people save them, and as they get damaged.

use proptest::collection::vec;
use proptest::prelude::*;
use proptest::sample::{Index, select};
use proptest::test_runner::TestRunner;

/// Pieces that mean something to most parsers.
const TOKENS: &[&[u8]] = &[
    b"\n",
    b"\r",
    b" ",
    b"\0",
    b"\"",
    b"-",
    b"0",
    b"\xef\xbb\xbf",
    b"\xff\xfe",
    b"\xff\xff\xff\xff",
    b"2147483648",
    b"4294967295",
    b"18446744073709551615",
    b"e999",
];

/// `text`, whose lines end in LF, in each encoding with each line end; by name.
pub fn every_way(text: &str) -> Vec<(String, Vec<u8>)> {
    let mut files = Vec::new();
    for (mark, line_end) in ["", "\u{feff}"]
        .into_iter()
        .flat_map(|mark| ["\n", "\r\n", "\r"].map(|line_end| (mark, line_end)))
    {
        let text = format!("{mark}{}", text.replace('\n', line_end));
        let utf16 = |bytes: fn(u16) -> [u8; 2]| text.encode_utf16().flat_map(bytes).collect();
        for (encoding, file) in [
            ("UTF-8", text.clone().into_bytes()),
            ("UTF-16LE", utf16(u16::to_le_bytes)),
            ("UTF-16BE", utf16(u16::to_be_bytes)),
        ] {
            files.push((format!("{encoding} {mark:?} {line_end:?}"), file));
        }
    }
    files
}

#[derive(Clone, Debug)]
enum Mutation {
    FlipBit(u8),
    Overwrite(Vec<u8>),
    Insert(Vec<u8>),
    Delete(usize),
    /// Inserts this many bytes from another place.
    Copy(Index, usize),
    Cut,
}

impl Mutation {
    fn apply(self, file: &mut Vec<u8>, at: Index) {
        let len = file.len();
        let (at, span) = (at.index(len + 1), |at: usize, most: usize| at..len.min(at + most));
        match self {
            Self::FlipBit(bit) => file[span(at, 1)].iter_mut().for_each(|byte| *byte ^= 1 << bit),
            Self::Overwrite(bytes) => drop(file.splice(span(at, bytes.len()), bytes)),
            Self::Insert(bytes) => drop(file.splice(at..at, bytes)),
            Self::Delete(most) => drop(file.drain(span(at, most))),
            Self::Copy(from, most) => {
                let bytes = file[span(from.index(len + 1), most)].to_vec();
                file.splice(at..at, bytes);
            }
            Self::Cut => file.truncate(at),
        }
    }
}

/// Calls `check` on `cases` copies of `samples`, each with a few random changes, some of which put
/// in the format's own `tokens`. If it panics, so does this, with the simplest such file.
///
/// The cases are [`seeded`](crate::seeded), so the same variables make the search longer.
pub fn fuzz(
    cases: u32,
    samples: impl IntoIterator<Item = Vec<u8>>,
    tokens: &[&[u8]],
    check: impl Fn(&[u8]),
) {
    let tokens = Vec::from_iter(tokens.iter().chain(TOKENS).map(|token| token.to_vec()));
    let piece = prop_oneof![3 => select(tokens), 1 => vec(any::<u8>(), 1..4)];
    let mutation = prop_oneof![
        3 => (0..8u8).prop_map(Mutation::FlipBit),
        3 => piece.clone().prop_map(Mutation::Overwrite),
        4 => piece.prop_map(Mutation::Insert),
        2 => (1..9usize).prop_map(Mutation::Delete),
        2 => (any::<Index>(), 1..80usize).prop_map(|(from, len)| Mutation::Copy(from, len)),
        1 => Just(Mutation::Cut),
    ];
    let files = (select(Vec::from_iter(samples)), vec((mutation, any::<Index>()), 1..4)).prop_map(
        |(mut file, mutations)| {
            mutations.into_iter().for_each(|(mutation, at)| mutation.apply(&mut file, at));
            file
        },
    );
    let result = TestRunner::new(crate::seeded(cases)).run(&files, |file| {
        check(&file);
        Ok(())
    });
    match result {
        Err(proptest::test_runner::TestError::Fail(reason, file)) => {
            panic!("{reason}\non b\"{}\"", file.escape_ascii())
        }
        other => other.expect("no case is rejected"),
    }
}
