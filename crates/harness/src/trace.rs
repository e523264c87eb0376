//! Traces: one step a line, as `{"length":2,"positions":[0,3]}`.

use std::io::{self, BufRead, Write};

use serde::{Deserialize, Serialize};
use suffixlab_esa::{Position, Step};

use crate::lines::{Whole, read_lines};

/// A line of a trace that could not be read as a step.
#[derive(Debug, thiserror::Error)]
#[error("line {line}: {reason}")]
pub struct TraceError {
    line: usize,
    reason: String,
}

#[derive(Serialize, Deserialize)]
struct Line {
    length: Whole<u32>,
    positions: Vec<Whole<u32>>,
}

/// Writes `step` as one line.
pub fn write_step(mut out: impl Write, step: &Step) -> io::Result<()> {
    let positions = step.positions().iter().map(|position| Whole(position.0)).collect();
    serde_json::to_writer(&mut out, &Line { length: Whole(step.length()), positions })?;
    out.write_all(b"\n")
}

/// The steps of a trace, each with its line number, read as they are asked for.
///
/// The file may be UTF-8 or UTF-16, with a byte-order mark, any line ends and blank lines.
pub fn read_trace(source: impl BufRead) -> impl Iterator<Item = Result<(usize, Step), TraceError>> {
    let shape = r#"a step looks like {"length":2,"positions":[0,3]}"#;
    read_lines(source, shape, |Line { length, positions }| {
        let positions = positions.into_iter().map(|position| Position(position.0));
        Step::new(length.0, positions).map_err(|error| error.to_string())
    })
    .map(|read| read.map_err(|(line, reason)| TraceError { line, reason }))
}
