//! Texts that are made from an input.

use std::fs::File;
use std::io::{self, Read, Seek, SeekFrom};
use std::path::Path;

use suffixlab_lyndon::factors;
use suffixlab_records::Record;

use crate::draws::Draws;

#[derive(Clone, Copy, Debug, PartialEq)]
pub(crate) enum Shape {
    /// The input as it is.
    Plain,
    /// In upper case, as a collection keeps its sequences.
    UpperCase,
    /// A stretch of it, at a place that the seed chooses.
    Window,
    /// Its first letter, over and over: a Lyndon factor for each letter.
    Run,
    /// `AAAA...AT`, of its length.
    RunThenT,
    /// Its letters from the highest to the lowest: a factor for each, too.
    Descending,
    /// The Fibonacci word of its length.
    Fibonacci,
    /// Its first quarter made a Lyndon word, four times.
    Repeated,
    /// Its pieces of this length, each made a Lyndon word, from the highest to the lowest.
    Pieces(usize),
}

impl Shape {
    /// Fills in the `strategy` and `block` columns.
    pub fn describe(self, record: &mut Record) {
        let (name, block) = match self {
            Self::Plain | Self::UpperCase | Self::Window => ("", None),
            Self::Run => ("run", None),
            Self::RunThenT => ("run-then-t", None),
            Self::Descending => ("descending", None),
            Self::Fibonacci => ("fibonacci", None),
            Self::Repeated => ("repeated-factor", None),
            Self::Pieces(length) => ("pieces", Some(length as u64)),
        };
        (record.strategy, record.block) = (name.into(), block);
    }

    /// The text of this shape that `symbols` symbols of the file `input` make.
    pub fn read(self, input: &Path, symbols: usize, seed: u64) -> io::Result<Vec<u8>> {
        let (mut file, mut text) = (File::open(input)?, vec![0; symbols]);
        if self == Self::Window {
            let starts = file.metadata()?.len() as usize - symbols + 1;
            file.seek(SeekFrom::Start(Draws::new(seed, "window").below(starts) as u64))?;
        }
        file.read_exact(&mut text)?;
        Ok(self.apply(text))
    }

    /// A text of the same length.
    fn apply(self, mut text: Vec<u8>) -> Vec<u8> {
        let len = text.len();
        match self {
            _ if text.is_empty() => {}
            Self::Plain | Self::Window => {}
            Self::UpperCase => text.make_ascii_uppercase(),
            Self::RunThenT => text = [vec![b'A'; len - 1], vec![b'T']].concat(),
            Self::Run => text = vec![text[0]; len],
            Self::Descending => text.sort_unstable_by(|a, b| b.cmp(a)),
            Self::Fibonacci => {
                // Each word is the last one, and then the one before it: its own prefix.
                let mut shorter = 1;
                text = b"ab".into();
                while text.len() < len {
                    let longer = text.len();
                    text.extend_from_within(..std::mem::replace(&mut shorter, longer));
                }
            }
            Self::Repeated => text = least_rotation(&text[..len.div_ceil(4)]).repeat(4),
            Self::Pieces(length) => {
                let mut pieces = Vec::from_iter(text.chunks(length).map(least_rotation));
                pieces.sort_unstable_by(|a, b| b.cmp(a));
                text = pieces.concat();
            }
        }
        text.truncate(len);
        text
    }
}

/// A Lyndon word, unless `word` is a power of a shorter one.
fn least_rotation(word: &[u8]) -> Vec<u8> {
    let twice = word.repeat(2);
    let start =
        factors(&twice).find(|factor| factor.end >= word.len()).map_or(0, |factor| factor.start);
    twice[start..][..word.len()].into()
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn each_shape_has_the_factors_that_it_is_for() {
        let shaped = |shape: Shape| String::from_utf8(shape.apply(b"cabdbadcaccb".into())).unwrap();
        assert_eq!(shaped(Shape::Run), "cccccccccccc");
        assert_eq!(shaped(Shape::RunThenT), "AAAAAAAAAAAT");
        assert_eq!(shaped(Shape::Descending), "ddccccbbbaaa");
        assert_eq!(shaped(Shape::Fibonacci), "abaababaabaa");
        assert_eq!(shaped(Shape::Repeated), "abcabcabcabc");
        assert_eq!(shaped(Shape::Pieces(4)), "adcbaccbabdc");
    }
}
