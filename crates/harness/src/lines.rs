//! Files of one JSON object a line.

use std::io::BufRead;

use serde::de::DeserializeOwned;

/// What `convert` makes of each line, or the reason why there is nothing; either with the line's
/// number. `shape` says what a line should look like.
///
/// Blank lines, CRLF line ends and a byte-order mark are passed over.
pub(crate) fn read_lines<L: DeserializeOwned, T>(
    source: impl BufRead,
    shape: &'static str,
    convert: fn(L) -> Result<T, String>,
) -> impl Iterator<Item = Result<(usize, T), (usize, String)>> {
    let parse = move |text: &str| {
        let text = text.trim_start_matches('\u{feff}').trim();
        if text.is_empty() {
            return Ok(None);
        }
        let line = serde_json::from_str(text).map_err(|error| {
            format!("{}; {shape}", error.to_string().replace(" at line 1 column ", " at column "))
        })?;
        convert(line).map(Some)
    };
    (1..).zip(source.lines()).filter_map(move |(line, text)| {
        let value = text.map_err(|error| error.to_string()).and_then(|text| parse(&text));
        value.map(|value| Some((line, value?))).map_err(|reason| (line, reason)).transpose()
    })
}
