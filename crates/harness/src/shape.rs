//! Texts with a chosen Lyndon factorisation, made from an input.

use serde::{Deserialize, Serialize};
use suffixlab_lyndon::factors;

#[derive(Clone, Copy, Debug, PartialEq, Serialize, Deserialize)]
pub(crate) enum Shape {
    /// The input as it is.
    Plain,
    /// Its first letter, over and over: a factor for each letter.
    Run,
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
    /// The name in the `strategy` column.
    pub fn name(self) -> &'static str {
        match self {
            Self::Plain => "",
            Self::Run => "run",
            Self::Descending => "descending",
            Self::Fibonacci => "fibonacci",
            Self::Repeated => "repeated-factor",
            Self::Pieces(_) => "pieces",
        }
    }

    /// A text of the same length.
    pub fn apply(self, mut text: Vec<u8>) -> Vec<u8> {
        let len = text.len();
        match self {
            _ if text.is_empty() => {}
            Self::Plain => {}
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
        assert_eq!(shaped(Shape::Descending), "ddccccbbbaaa");
        assert_eq!(shaped(Shape::Fibonacci), "abaababaabaa");
        assert_eq!(shaped(Shape::Repeated), "abcabcabcabc");
        assert_eq!(shaped(Shape::Pieces(4)), "adcbaccbabdc");
    }
}
