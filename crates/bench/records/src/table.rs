//! From the text of a CSV file to its results, whatever a spreadsheet has made of the layout.

use csv::StringRecord;
use serde::Deserialize;
use serde::de::value::MapDeserializer;

use crate::cell::Cell;
use crate::escape::{self, unescape};
use crate::number::Mark;
use crate::{FORMAT, Record};

/// The rows in which the header is looked for. A title, or Excel's `sep=;`, may come before it.
const HEADER_WITHIN: usize = 20;

/// Columns in which a space at either end can be meant.
const FREE_TEXT: [&str; 2] = ["input", "reason"];

/// The words of the `origin` column.
const ORIGINS: [&str; 4] = ["published", "stand-in", "generated", "user"];

/// The last column that every row has a value in.
const LAST_FILLED: &str = "machine";

/// The results in `text`, or what is wrong and on which line.
pub(crate) fn parse(text: &str) -> Result<Vec<Record>, String> {
    if text.trim().is_empty() {
        return Ok(Vec::new());
    }
    let (header, rows) = b",;\t|"
        .iter()
        .find_map(|&delimiter| split(text, delimiter))
        .ok_or("there is no `format` column, so it is not a result file")?;
    let columns =
        Vec::from_iter(header.iter().map(|name| name.trim().to_lowercase().replace(' ', "_")));
    let figures = rows.iter().flat_map(|row| columns.iter().zip(row));
    let mark = figures
        .filter(|(column, _)| column.ends_with("_seconds") || *column == "mean_lcp")
        .find_map(|(_, cell)| Mark::shown_by(cell.trim()));
    let table = Table { columns, mark };

    let record = |(index, row): (usize, &StringRecord)| {
        let may_be_cut = index + 1 == rows.len() && !text.ends_with(['\n', '\r']);
        let record = table.check_width(row, may_be_cut).and_then(|()| table.record(row));
        record.map_err(|reason| format!("line {}: {reason}", line_of(row, text)))
    };
    rows.iter().enumerate().map(record).collect()
}

/// The header and the rows that hold something, if `delimiter` gives a header.
fn split(text: &str, delimiter: u8) -> Option<(StringRecord, Vec<StringRecord>)> {
    let mut builder = csv::ReaderBuilder::new();
    builder.delimiter(delimiter).has_headers(false).flexible(true);
    // Text in memory, in rows of any width, cannot fail to be read.
    let rows = builder.from_reader(text.as_bytes()).into_records().flatten();
    let mut rows = rows.filter(|row| row.iter().any(|cell| !cell.trim().is_empty()));
    let header = rows.by_ref().take(HEADER_WITHIN).find(is_header)?;
    // Files that were joined repeat it.
    let rows = rows.filter(|row| *row != header).collect();
    Some((header, rows))
}

fn is_header(row: &StringRecord) -> bool {
    row.len() > 1 && row.iter().any(|cell| cell.trim().eq_ignore_ascii_case("format"))
}

/// The `csv` crate does not count a lone CR as a line's end, and starts a row at the blank lines
/// before it.
fn line_of(row: &StringRecord, text: &str) -> usize {
    let from = row.position().map_or(0, |position| position.byte() as usize);
    line_after(&text[..text.len() - text[from..].trim_start_matches(['\r', '\n']).len()])
}

/// The number of the line that goes on from `before`.
pub(crate) fn line_after(before: &str) -> usize {
    1 + before.matches(['\r', '\n']).count() - before.matches("\r\n").count()
}

struct Table {
    columns: Vec<String>,
    mark: Option<Mark>,
}

impl Table {
    fn cell<'a>(&self, row: &'a StringRecord, column: &str) -> &'a str {
        let index = self.columns.iter().position(|name| name == column);
        index.and_then(|index| row.get(index)).unwrap_or_default()
    }

    /// A spreadsheet may drop the empty cells at a row's end, or add some. A row that has lost or
    /// gained one elsewhere must not pass for that.
    fn check_width(&self, row: &StringRecord, may_be_cut: bool) -> Result<(), String> {
        let (cells, columns) = (row.len(), self.columns.len());
        let is_aligned = self.cell(row, LAST_FILLED).contains(char::is_alphabetic)
            && row.iter().skip(columns).all(|cell| cell.trim().is_empty());
        if cells < columns && may_be_cut {
            Err(format!("the file is cut short, after {cells} of the row's {columns} cells"))
        } else if cells != columns && !is_aligned {
            Err(format!("the row has {cells} cells, and the header has {columns}"))
        } else {
            Ok(())
        }
    }

    fn record(&self, row: &StringRecord) -> Result<Record, String> {
        let is_escaped = |column: &str| {
            self.cell(row, escape::COLUMN).split_whitespace().any(|name| name == column)
        };
        let is_padded = ["format", "status"].iter().any(|column| {
            let cell = self.cell(row, column);
            cell.trim() != cell
        });
        let cell = |column, text| {
            let (text, was_escaped): (&str, _) = (text, is_escaped(column));
            let is_exact = !is_padded && (was_escaped || FREE_TEXT.contains(&column));
            let text = if is_exact { text } else { text.trim() };
            let text = if was_escaped { unescape(text).into() } else { text.into() };
            Cell { column, text, was_escaped, mark: self.mark }
        };

        // Another format may give the other columns other meanings.
        let format = cell("format", self.cell(row, "format"));
        if format.count() != Ok(FORMAT.into()) {
            let format = format.text;
            return Err(format!(
                "the format is `{format}`, and this release reads format {FORMAT}"
            ));
        }
        let texts = row.iter().chain(std::iter::repeat(""));
        let cells = self.columns.iter().zip(texts).map(|(name, text)| (&**name, cell(name, text)));
        let mut record = Record::deserialize(MapDeserializer::new(cells))
            .map_err(|error| error.to_string().replacen(" field `", " column `", 1))?;
        // A spreadsheet capitalises a typed word, and the paper's figures hang on this one.
        let typed = record.origin.trim_end_matches('.');
        if let Some(origin) = ORIGINS.into_iter().find(|word| word.eq_ignore_ascii_case(typed)) {
            record.origin = origin.into();
        }
        Ok(record)
    }
}
