//! Keeping a spreadsheet from taking a name for a formula, a number or a date.
//!
//! A backslash goes before the character that would start one, and a column of its own lists the
//! cells of each row that were treated so. A cell that it does not list is taken as it is, as every
//! cell of an earlier release's file must be. The usual apostrophe would not do: some spreadsheets
//! drop it when they save and others keep it, so no reader could tell what the name was.

/// The column that names a row's escaped cells. A file that has none of those lacks it.
pub(crate) const COLUMN: &str = "escaped";

/// Columns of text that can look like a number.
const NAMES: [&str; 3] = ["input", "commit", "input_sha256"];

/// The escaped form of `cell`, if it needs one.
pub(crate) fn escape(column: &str, cell: &str) -> Option<String> {
    let guards_start = cell.starts_with(['\'', '#'])
        || cell.trim() != cell
        || (NAMES.contains(&column) && would_be_converted(cell));
    let (mut escaped, mut is_needed, mut may_start_cell) = (String::new(), false, true);
    for (at, character) in cell.char_indices() {
        let is_guarded =
            (at == 0 && guards_start) || (may_start_cell && "=+-@＝＋－＠".contains(character));
        if is_guarded || character == '\\' {
            escaped.push('\\');
        }
        escaped.push(character);
        is_needed |= is_guarded;
        // A spreadsheet that splits at semicolons or tabs does not see the quotes around this cell.
        may_start_cell = ";\t\r\n".contains(character)
            || (may_start_cell && (character.is_whitespace() || character == '"'));
    }
    is_needed.then_some(escaped)
}

/// Whether a spreadsheet would save `cell` in another form, as a number, a date or a truth value.
fn would_be_converted(cell: &str) -> bool {
    // Longer ones are shown, and saved, in scientific notation.
    let is_plain_number = cell
        .parse()
        .is_ok_and(|number: u64| number < 100_000_000_000 && number.to_string() == cell);
    let is_numeric = cell.contains(|character: char| character.is_ascii_digit())
        && cell.chars().all(|character| !character.is_alphabetic() || "eE".contains(character));
    (is_numeric && !is_plain_number)
        || ["true", "false"].iter().any(|word| cell.eq_ignore_ascii_case(word))
}

pub(crate) fn unescape(cell: &str) -> String {
    let (mut characters, mut plain) = (cell.chars(), String::new());
    while let Some(character) = characters.next() {
        plain.extend(if character == '\\' { characters.next() } else { Some(character) });
    }
    plain
}

/// Refuses a cell that was not escaped, if a spreadsheet has plainly put something else in it.
pub(crate) fn check_intact(column: &str, cell: &str) -> Result<(), &'static str> {
    let is_rounded = cell.split_once("E+").is_some_and(|(mantissa, exponent)| {
        mantissa.replace(',', ".").parse::<f64>().is_ok() && exponent.parse::<u32>().is_ok()
    });
    if ["#NAME?", "#VALUE!", "#REF!", "#NUM!", "#DIV/0!", "#N/A"].contains(&cell) {
        Err("a spreadsheet took the cell for a formula, and its value is lost")
    } else if is_rounded && matches!(column, "commit" | "input_sha256") {
        Err(
            "a spreadsheet took it for a number, and its digits are lost; import the column as text",
        )
    } else {
        Ok(())
    }
}
