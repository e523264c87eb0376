//! Traces: one step a line, as `{"length":2,"positions":[0,3]}`.

use std::io::{self, BufRead, Write};

use serde::{Deserialize, Serialize};
use suffixlab_esa::{Position, Step};

/// A line of a trace that could not be read as a step.
#[derive(Debug, thiserror::Error)]
#[error("line {line}: {reason}")]
pub struct TraceError {
    line: usize,
    reason: String,
}

#[derive(Serialize, Deserialize)]
struct Line {
    length: u32,
    positions: Vec<u32>,
}

/// Writes `step` as one line.
pub fn write_step(mut out: impl Write, step: &Step) -> io::Result<()> {
    let positions = step.positions().iter().map(|position| position.0).collect();
    serde_json::to_writer(&mut out, &Line { length: step.length(), positions })?;
    out.write_all(b"\n")
}

/// The steps of a trace, each with its line number, read as they are asked for.
///
/// Blank lines, CRLF line ends and a byte-order mark are passed over.
pub fn read_trace(source: impl BufRead) -> impl Iterator<Item = Result<(usize, Step), TraceError>> {
    (1..).zip(source.lines()).filter_map(|(line, text)| {
        let step = text.map_err(|error| error.to_string()).and_then(|text| parse(&text));
        step.map(|step| Some((line, step?)))
            .map_err(|reason| TraceError { line, reason })
            .transpose()
    })
}

fn parse(text: &str) -> Result<Option<Step>, String> {
    let text = text.trim_start_matches('\u{feff}').trim();
    if text.is_empty() {
        return Ok(None);
    }
    let line: Line = serde_json::from_str(text).map_err(|error| {
        let reason = error.to_string().replace(" at line 1 column ", " at column ");
        format!(r#"{reason}; a step looks like {{"length":2,"positions":[0,3]}}"#)
    })?;
    let step = Step::new(line.length, line.positions.into_iter().map(Position));
    step.map(Some).map_err(|error| error.to_string())
}
