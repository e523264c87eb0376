//! Files of one JSON object a line.

use std::fmt;
use std::io::{self, BufRead, Read};
use std::marker::PhantomData;

use serde::de::{DeserializeOwned, Error, Unexpected, Visitor};
use serde::{Deserialize, Deserializer, Serialize};
use suffixlab_decode::Decoder;

/// The part of a line that is read at once.
const PIECE: usize = 1 << 16;

/// What `convert` makes of each line, or the reason why there is nothing; either with the line's
/// number. `shape` says what a line should look like.
///
/// Blank lines are passed over, and the file may be saved in any way that [`Decoder`] reads. A
/// source that fails gives one error, and nothing after it.
pub(crate) fn read_lines<L: DeserializeOwned, T>(
    source: impl BufRead,
    shape: &'static str,
    convert: fn(L) -> Result<T, String>,
) -> impl Iterator<Item = Result<(usize, T), (usize, String)>> {
    let parse = move |line: Vec<u8>| {
        let text = str::from_utf8(&line).map_err(|error| {
            format!("it is not UTF-8, at column {}; save it as UTF-8", error.valid_up_to() + 1)
        })?;
        let text = trimmed(text);
        if text.is_empty() {
            return Ok(None);
        }
        let line = serde_json::from_str(text).map_err(|error| {
            if text.starts_with('[') {
                return "it is a JSON array, not one object a line; `jq -c '.[]'` converts it"
                    .into();
            }
            format!("{}; {shape}", error.to_string().replace(" at line 1 column ", " at column "))
        })?;
        convert(line).map(Some)
    };
    let mut source = Some(Decoder::new(source));
    let lines = std::iter::from_fn(move || {
        let line = next_line(source.as_mut()?, shape).transpose();
        source.take_if(|_| !matches!(line, Some(Ok(_))));
        line
    });
    (1..).zip(lines).filter_map(move |(number, line)| {
        let value = line.map_err(|error| error.to_string()).and_then(parse);
        value.map(|value| Some((number, value?))).map_err(|reason| (number, reason)).transpose()
    })
}

/// Files that were joined may each have brought a byte-order mark.
fn trimmed(line: &str) -> &str {
    line.trim_start_matches('\u{feff}').trim()
}

/// A line may hold a whole chromosome. But a chromosome that was given in place of this file is
/// refused from its first piece, and does not fill the memory.
fn next_line(source: &mut impl BufRead, shape: &str) -> io::Result<Option<Vec<u8>>> {
    let mut line = Vec::new();
    while source.take(PIECE as u64).read_until(b'\n', &mut line)? > 0 && !line.ends_with(b"\n") {
        if line.len() == PIECE
            && trimmed(&String::from_utf8_lossy(&line)).starts_with(|first| !"{[".contains(first))
        {
            return Err(io::Error::other(format!("it is not JSON; {shape}")));
        }
        line.try_reserve(PIECE)?;
    }
    Ok(Some(line).filter(|line| !line.is_empty()))
}

/// A whole number, which may be written as `3.0`: pandas does that to a column with gaps.
#[derive(Serialize)]
pub(crate) struct Whole<T>(pub T);

impl<'de, T: TryFrom<u64>> Deserialize<'de> for Whole<T> {
    fn deserialize<D: Deserializer<'de>>(deserializer: D) -> Result<Self, D::Error> {
        deserializer.deserialize_u64(WholeVisitor(PhantomData))
    }
}

struct WholeVisitor<T>(PhantomData<T>);

impl<T: TryFrom<u64>> Visitor<'_> for WholeVisitor<T> {
    type Value = Whole<T>;

    fn expecting(&self, f: &mut fmt::Formatter) -> fmt::Result {
        write!(f, "a whole number from 0 to {}", u64::MAX >> (64 - 8 * size_of::<T>()))
    }

    fn visit_u64<E: Error>(self, number: u64) -> Result<Whole<T>, E> {
        let whole = number.try_into().ok().map(Whole);
        whole.ok_or_else(|| E::invalid_value(Unexpected::Unsigned(number), &self))
    }

    fn visit_i64<E: Error>(self, number: i64) -> Result<Whole<T>, E> {
        Err(E::invalid_value(Unexpected::Signed(number), &self))
    }

    fn visit_f64<E: Error>(self, number: f64) -> Result<Whole<T>, E> {
        if number as u64 as f64 != number {
            return Err(E::invalid_value(Unexpected::Float(number), &self));
        }
        self.visit_u64(number as u64)
    }
}
