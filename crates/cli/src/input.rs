//! Opening edits, traces and grammars.

use std::io::{self, ErrorKind};
use std::path::Path;

use anyhow::{Context, Result, anyhow};
use suffixlab_changes::UnknownKey;
use suffixlab_formats::{Kind, Unpacked};
use suffixlab_system::{available_memory, input_name, is_stream, open_input};

use crate::output::warn;

/// The most bytes that a compressed file of edits, trace or grammar may unpack to.
const MAX_UNPACKED: u64 = 1 << 30;

/// The most memory that a byte of JSON takes once it is parsed: `0,` becomes a number of 8 bytes.
const MEMORY_PER_JSON_BYTE: u64 = 5;

/// As [`open_input`], for edits, a trace or a grammar, which are limited if they are compressed.
///
/// A compressed file is first unpacked once, and the bytes are discarded. So one that is too large,
/// cut or damaged is refused before it has taken any memory, and before any of it is used.
pub fn open_json(path: &Path, wanted: Kind) -> Result<Unpacked> {
    let file = open_input(path, wanted)?;
    if file.packing().is_none() {
        return Ok(file);
    }
    let fitting = available_memory().map_or(u64::MAX, |memory| memory.bytes / MEMORY_PER_JSON_BYTE);
    let limit = MAX_UNPACKED.min(fitting);
    let mut file = file.with_limit(limit);
    if is_stream(path) {
        return Ok(file);
    }
    let explain = |error: io::Error| match error.kind() {
        ErrorKind::FileTooLarge => anyhow!("{error}; a file that you unpack first may be larger"),
        _ => error.into(),
    };
    io::copy(&mut file, &mut io::sink()).map_err(explain).with_context(|| cannot_read(path))?;
    Ok(open_input(path, wanted)?.with_limit(limit))
}

/// Warns once of each key that was passed over in the edits or the trace at `path`.
pub fn warn_of_keys(path: &Path, keys: &[UnknownKey]) {
    for UnknownKey { name, line, .. } in keys {
        let name = name.escape_debug();
        warn(path, format_args!("the unknown key `{name}`, first on line {line}, is ignored"));
    }
}

fn cannot_read(path: &Path) -> String {
    format!("cannot read {}", input_name(path))
}
