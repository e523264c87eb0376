//! Traces: one step a line, as `{"length":2,"positions":[0,3]}`.

use std::io::{self, BufRead, Write};

use serde::{Deserialize, Serialize};
use suffixlab_esa::{Position, Step};

use crate::keys::OtherKeys;
use crate::lines::{Line, Lines};
use crate::whole::WholeNumber;

/// A line of a trace that could not be read as a step.
#[derive(Debug, thiserror::Error)]
#[error("line {line}: {reason}")]
pub struct TraceError {
    line: usize,
    reason: String,
}

#[derive(Serialize, Deserialize)]
#[serde(expecting = "a step")]
struct StepLine {
    length: WholeNumber<u32>,
    positions: Vec<WholeNumber<u32>>,
    #[serde(flatten)]
    others: OtherKeys,
}

/// Writes `step` as one line.
pub fn write_step(mut out: impl Write, step: &Step) -> io::Result<()> {
    let positions = step.positions().iter().map(|position| WholeNumber(position.0)).collect();
    let line = StepLine { length: WholeNumber(step.length()), positions, others: OtherKeys::new() };
    serde_json::to_writer(&mut out, &line)?;
    out.write_all(b"\n")
}

/// The steps of a trace, each with its line number, read as they are asked for.
pub fn read_trace<R: BufRead>(source: R) -> Lines<R, Step, TraceError> {
    Lines::new::<StepLine>(source, |line, reason| TraceError { line, reason })
}

impl Line for StepLine {
    type Value = Step;
    const EXAMPLE: &str = r#"a step looks like {"length":2,"positions":[0,3]}"#;
    const KEYS: &[&str] = &["length", "positions"];

    fn take_other_keys(&mut self) -> OtherKeys {
        std::mem::take(&mut self.others)
    }

    fn into_value(self) -> Result<Step, String> {
        let positions = self.positions.into_iter().map(|position| Position(position.0));
        Step::new(self.length.0, positions).map_err(|error| error.to_string())
    }
}
