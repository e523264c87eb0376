//! Files of one JSON object a line.

use std::fmt;
use std::io::{self, BufRead, Read};

use serde::de::DeserializeOwned;
use suffixlab_decode::Decoder;
use suffixlab_formats::{Header, Layout};

use crate::UnknownKey;
use crate::keys::{KeyCheck, OtherKeys};

/// The most bytes of a line that are read at once.
const PIECE: usize = 1 << 16;

/// The default limit on a line's length in bytes. It allows for a step in the largest text, which
/// can have 2³⁰ positions.
const LONGEST_LINE: u64 = 1 << 34;

/// The most bytes of consecutive blank lines.
const MAX_BLANK_BYTES: usize = 1 << 22;

/// The JSON object on one line of a format, and its conversion to an edit or a step.
pub(crate) trait Line: DeserializeOwned {
    type Value;
    /// An example of a valid line, for error messages.
    const EXAMPLE: &str;
    /// The keys that the format defines.
    const KEYS: &[&str];

    fn take_other_keys(&mut self) -> OtherKeys;
    fn into_value(self) -> Result<Self::Value, String>;
}

/// The edits or steps in a file, each with its line number, read as they are asked for.
///
/// The file may be UTF-8 or UTF-16, and may have a byte-order mark, any line ends and blank lines.
/// A bad line gives an error, after which the next line can still be read. If the source fails or
/// passes a size limit, the iterator gives one error and then ends.
///
/// A line may have keys that its format does not define. It is refused if such a key would change
/// its meaning, by naming a record, giving the expected symbols, or counting positions in another
/// way. Any other such key is ignored, and listed in [`unknown_keys`](Self::unknown_keys).
pub struct Lines<R, T, E> {
    source: Option<Decoder<R>>,
    number: usize,
    longest_line: u64,
    keys: KeyCheck,
    example: &'static str,
    parse: fn(&str, &mut KeyCheck, usize) -> Result<T, String>,
    error: fn(usize, String) -> E,
}

impl<R: BufRead, T, E> Lines<R, T, E> {
    pub(crate) fn new<L: Line<Value = T>>(source: R, error: fn(usize, String) -> E) -> Self {
        Self {
            source: Some(Decoder::new(source)),
            number: 0,
            longest_line: LONGEST_LINE,
            keys: KeyCheck::default(),
            example: L::EXAMPLE,
            parse: parse::<L>,
            error,
        }
    }

    /// Refuses a line of more than `bytes`, in place of the default of 16 GiB.
    #[must_use]
    pub fn with_line_limit(self, bytes: u64) -> Self {
        Self { longest_line: bytes, ..self }
    }

    /// Also refuses any undefined key whose value is the name of a record of `layout`. This has no
    /// effect if the layout has only one record.
    #[must_use]
    pub fn for_records(mut self, layout: &Layout) -> Self {
        if layout.records().nth(1).is_some() {
            let name = |(header, _): (&[u8], _)| Header::from(header).name().into();
            self.keys.record_names = layout.records().map(name).collect();
        }
        self
    }

    /// The distinct keys that have been ignored so far, up to the first 20.
    pub fn unknown_keys(&self) -> &[UnknownKey] {
        &self.keys.unknown
    }

    /// The next line that is not blank.
    fn next_nonblank_line(&mut self) -> io::Result<Option<Vec<u8>>> {
        let Some(source) = &mut self.source else { return Ok(None) };
        let (mut line, mut blank_bytes) = (Vec::new(), 0);
        while blank_bytes <= MAX_BLANK_BYTES {
            self.number += 1;
            line.clear();
            read_line(source, &mut line, self.longest_line, self.example)?;
            if line.is_empty() {
                return Ok(None);
            } else if !str::from_utf8(&line).is_ok_and(|line| trimmed(line).is_empty()) {
                return Ok(Some(line));
            }
            blank_bytes += line.len();
        }
        Err(io::Error::other(format!("the blank lines pass the limit of {MAX_BLANK_BYTES} bytes")))
    }
}

impl<R: BufRead, T, E> Iterator for Lines<R, T, E> {
    type Item = Result<(usize, T), E>;

    fn next(&mut self) -> Option<Self::Item> {
        let line = self.next_nonblank_line().transpose();
        self.source.take_if(|_| !matches!(line, Some(Ok(_))));
        let value = line?.map_err(|error| error.to_string()).and_then(|line| {
            let text = str::from_utf8(&line).map_err(|error| {
                format!("it is not UTF-8, at column {}; save it as UTF-8", error.valid_up_to() + 1)
            })?;
            (self.parse)(trimmed(text), &mut self.keys, self.number)
        });
        let error = |reason| (self.error)(self.number, reason);
        Some(value.map(|value| (self.number, value)).map_err(error))
    }
}

impl<R, T, E> fmt::Debug for Lines<R, T, E> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_struct("Lines").field("number", &self.number).finish_non_exhaustive()
    }
}

fn parse<L: Line>(text: &str, keys: &mut KeyCheck, number: usize) -> Result<L::Value, String> {
    let mut line: L = serde_json::from_str(text).map_err(|error| {
        if text.starts_with('[') {
            return "it is a JSON array, not one object a line; `jq -c '.[]'` converts it".into();
        }
        format!(
            "{}; {}",
            error.to_string().replace(" at line 1 column ", " at column "),
            L::EXAMPLE
        )
    })?;
    keys.check(line.take_other_keys(), L::KEYS, number)?;
    line.into_value()
}

/// Strips blank space and byte-order marks. In concatenated files, each part may start with a mark.
fn trimmed(line: &str) -> &str {
    line.trim_start_matches('\u{feff}').trim()
}

/// Reads one line of at most `limit` bytes. A valid line may be as long as a chromosome. But a long
/// line that does not start as JSON, such as a sequence file given by mistake, is refused after its
/// first piece, before it fills the memory.
fn read_line(
    source: &mut impl BufRead,
    line: &mut Vec<u8>,
    limit: u64,
    example: &str,
) -> io::Result<()> {
    while source.take(PIECE as u64).read_until(b'\n', line)? > 0 {
        if line.len() as u64 > limit {
            return Err(io::Error::other(format!("it has more than the limit of {limit} bytes")));
        } else if line.ends_with(b"\n") {
            break;
        } else if line.len() == PIECE
            && trimmed(&String::from_utf8_lossy(line)).starts_with(|first| !"{[".contains(first))
        {
            return Err(io::Error::other(format!("it is not JSON; {example}")));
        }
        line.try_reserve(PIECE)?;
    }
    Ok(())
}
