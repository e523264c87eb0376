//! Telling a sheet of patterns from a plain list, and finding its columns.

use std::borrow::Cow;

use anyhow::{Result, bail};
use suffixlab_formats::Bases;

use super::clean::{Alphabet, cleaned, is_nucleotides};

const SEPARATORS: [u8; 4] = *b"\t,; ";

/// Cells this long are no names or pools that happen to be spelled like sequences.
const SURELY_A_SEQUENCE: usize = 12;

/// Shorter words between spaces are not taken for a column of sequences.
const SHORTEST_AFTER_SPACE: usize = 6;

/// The words of a heading that marks a column of sequences. Some are spelled like sequences.
const HEADINGS: [&str; 8] = ["seq", "primer", "oligo", "guide", "probe", "peptide", "dna", "rna"];

/// The columns of a sheet.
#[derive(Debug)]
pub(super) struct Sheet {
    separator: u8,
    /// The number of lines before the first pattern.
    pub headings: usize,
    pub sequences: Vec<usize>,
    pub name: Option<usize>,
}

/// A cell of a sheet, as it is written or as a sequence.
pub(super) type Cell<'a> = Cow<'a, [u8]>;

fn cells(line: &[u8], separator: u8) -> Vec<Cell<'_>> {
    if !line.contains(&b'"') || separator == b' ' {
        let cells = line.split(|&byte| byte == separator).map(|cell| cell.trim_ascii().into());
        return cells.filter(|cell: &Cell| separator != b' ' || !cell.is_empty()).collect();
    }
    let mut reader = csv::ReaderBuilder::new();
    let reader = reader
        .delimiter(separator)
        .has_headers(false)
        .buffer_capacity(line.len())
        .from_reader(line);
    let record = reader.into_byte_records().next().and_then(Result::ok).unwrap_or_default();
    record.iter().map(|cell| cell.trim_ascii().to_vec().into()).collect()
}

fn is_heading(cell: &[u8]) -> bool {
    let cell = String::from_utf8_lossy(cell).to_ascii_lowercase();
    let is_word = |word: &str| {
        HEADINGS
            .iter()
            .any(|it| word == *it || (word.starts_with(it) && !is_nucleotides(word.as_bytes())))
    };
    cell.split(|sign: char| !sign.is_alphabetic()).any(is_word)
}

/// The length of the sequence in `cell`, if it has one. A word counts as a protein only in capitals.
fn sequence_len(cell: &[u8], alphabet: &Alphabet) -> Option<usize> {
    let is_protein =
        |letters: &[u8]| alphabet.has_proteins && letters.iter().all(u8::is_ascii_uppercase);
    let letters = cleaned(cell)
        .filter(|it| (alphabet.has_nucleotides && is_nucleotides(it)) || is_protein(it));
    match letters.map(|letters| letters.len()) {
        Some(len) if len < SURELY_A_SEQUENCE && is_heading(cell) => None,
        None if is_nearly_a_sequence(cell) => Some(cell.len()),
        len => len,
    }
}

/// Whether `cell` is a sequence with a slip in it. It must not pass for a heading or a name.
fn is_nearly_a_sequence(cell: &[u8]) -> bool {
    let bases = cell.iter().filter(|&&it| Bases::of(it).is_some_and(|bases| !bases.is_ambiguous()));
    cell.len() >= 8
        && 5 * bases.count() >= 4 * cell.len()
        && !cell.iter().any(|byte| b"\t,;".contains(byte))
}

impl Sheet {
    /// The sheet whose first lines are `lines`, or `None` if they are a plain list. A sheet is
    /// refused if it is not clear which column has the sequences.
    pub fn of(lines: &[&[u8]], alphabet: &Alphabet) -> Result<Option<Self>> {
        let is_listed = |line: &[u8]| alphabet.pattern(alphabet.trimmed(line)).is_some();
        let lens = |line: &[u8], separator| {
            let cells = if is_listed(line) { Vec::new() } else { cells(line, separator) };
            let lens = Vec::from_iter(cells.iter().map(|cell| sequence_len(cell, alphabet)));
            (lens.len() > 1 && lens.iter().any(Option::is_some)).then_some(lens)
        };
        let rows = |separator| {
            Vec::from_iter(
                (0..).zip(lines).filter_map(|(at, line)| Some((at, lens(line, separator)?))),
            )
        };
        let letters = |rows: &[(usize, Vec<Option<usize>>)]| -> usize {
            rows.iter().flat_map(|(_, lens)| lens.iter().flatten().max()).sum()
        };
        // A space separates columns only where nothing else does.
        let by_separator =
            SEPARATORS.into_iter().rev().map(|separator| (separator, rows(separator)));
        let (separator, rows) =
            by_separator.max_by_key(|(_, rows)| letters(rows)).expect("there are separators");
        let listed = lines.iter().filter(|line| !line.trim_ascii().is_empty() && is_listed(line));
        let is_prose = separator == b' ' && letters(&rows) < SHORTEST_AFTER_SPACE * rows.len();
        if rows.is_empty() || is_prose || rows.len() < listed.count() {
            return Ok(None);
        }

        // The mean length of the sequences in each column, or 0 if most of its cells are something else.
        let mean = |column: usize| {
            let lens = Vec::from_iter(rows.iter().filter_map(|(_, lens)| *lens.get(column)?));
            let mean = lens.iter().sum::<usize>().checked_div(lens.len()).unwrap_or(0);
            if 2 * lens.len() >= rows.len() || mean >= SURELY_A_SEQUENCE { mean } else { 0 }
        };
        let means = Vec::from_iter(
            (0..rows.iter().map(|(_, lens)| lens.len()).max().unwrap_or(0)).map(mean),
        );
        let longest = means.iter().copied().max().unwrap_or(0);
        let least = if longest >= SURELY_A_SEQUENCE { SURELY_A_SEQUENCE } else { longest / 2 + 1 };
        let mut sequences =
            Vec::from_iter((0..means.len()).filter(|&column| means[column] >= least));
        let has_sequence = |line: &[u8], columns: &[usize]| match &cells(line, separator)[..] {
            [alone] => is_nearly_a_sequence(alone),
            cells => columns
                .iter()
                .filter_map(|&it| cells.get(it))
                .any(|it| sequence_len(it, alphabet).is_some()),
        };
        let Some(headings) = lines.iter().position(|line| has_sequence(line, &sequences)) else {
            return Ok(None);
        };
        if sequences.len() > 1 && longest < SURELY_A_SEQUENCE {
            let heading =
                lines[..headings].last().map(|line| cells(line, separator)).unwrap_or_default();
            let is_headed =
                |&column: &usize| heading.get(column).is_some_and(|cell| is_heading(cell));
            match Vec::from_iter(sequences.iter().copied().filter(is_headed)) {
                headed if !headed.is_empty() => sequences = headed,
                _ => bail!(
                    "line {}: columns {} and {} could both be sequences; put the heading `sequence` above those to find",
                    headings + 1,
                    sequences[0] + 1,
                    sequences[1] + 1
                ),
            }
        }
        let is_filled = |column: usize| {
            rows.iter().any(|&(at, _)| {
                cells(lines[at], separator).get(column).is_some_and(|it| !it.is_empty())
            })
        };
        let name =
            (0..means.len()).find(|column| !sequences.contains(column) && is_filled(*column));
        Ok(Some(Self { separator, headings, sequences, name }))
    }

    /// Calls `take` with the name and each sequence of a `line`, as they are written. Returns whether
    /// it has a sequence.
    pub fn read(&self, line: &[u8], mut take: impl FnMut(&[u8], &[u8])) -> bool {
        let cells = cells(line, self.separator);
        let name = self.name.and_then(|column| cells.get(column)).map_or(&[][..], |cell| cell);
        let sequences = self.sequences.iter().filter_map(|&column| cells.get(column));
        sequences.filter(|cell| !cell.is_empty()).fold(false, |_, cell| {
            take(name, cell);
            true
        })
    }
}
