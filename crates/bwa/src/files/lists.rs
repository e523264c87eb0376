//! The two text files.
//!
//! `.ann` has a line `bases records seed`. Then each record has a line `0 name comment`, with `(null)`
//! for no comment, and a line `offset length holes`. `.amb` has a line `bases records holes`, and then
//! a line `offset length letter` for each hole. Offsets count through all the records.

use std::fs::File;
use std::io::{self, BufRead, BufReader, Read, Write};

use anyhow::{Context, Result, anyhow, ensure};

use super::Prefix;
use crate::reference::fasta::is_space;
use crate::reference::filling::SEED;
use crate::reference::{Hole, MAX_LEN, MAX_RECORD_LEN, Record, Reference, is_base};

const NO_COMMENT: &[u8] = b"(null)";

/// The most bytes in a line, which is more than any header that our FASTA reader takes.
const LONGEST_LINE: u64 = 1 << 25;

pub(crate) fn write_ann(reference: &Reference, out: &mut dyn Write) -> io::Result<()> {
    writeln!(out, "{} {} {SEED}", reference.len(), reference.records.len())?;
    for Record { name, comment, positions } in &reference.records {
        let comment = if comment.is_empty() { NO_COMMENT } else { comment };
        [b"0 ", &name[..], b" ", comment].into_iter().try_for_each(|part| out.write_all(part))?;
        let holes = reference.holes_in(positions.clone()).count();
        writeln!(out, "\n{} {} {holes}", positions.start, positions.len())?;
    }
    Ok(())
}

pub(crate) fn write_amb(reference: &Reference, out: &mut dyn Write) -> io::Result<()> {
    writeln!(out, "{} {} {}", reference.len(), reference.records.len(), reference.holes.len())?;
    reference.holes.iter().try_for_each(|Hole { positions, letter, .. }| {
        writeln!(out, "{} {} {}", positions.start, positions.len(), char::from(*letter))
    })
}

/// Reads the records and the holes of the index at `prefix`. Returns them as a reference that has no
/// bases yet, and the number of its bases.
pub(crate) fn read(prefix: &Prefix) -> Result<(Reference, usize)> {
    let (records, counts, bases) = prefix.read("ann", |file, _| read_ann(Lines::new(file)))?;
    let holes = prefix.read("amb", |file, _| {
        let ann = prefix.file("ann");
        read_amb(Lines::new(file), &records, &counts, bases, ann.display())
    })?;
    Ok((Reference { records, holes, ..Reference::default() }, bases))
}

/// Returns the records, the number of holes in each, and the number of bases.
fn read_ann(mut lines: Lines) -> Result<(Vec<Record>, Vec<usize>, usize)> {
    let [bases, count, seed] = lines.numbers()?;
    ensure!(seed as u64 == SEED, "its first line has the seed {seed}, and bwa's is {SEED}");
    ensure!(bases as u64 <= MAX_LEN, "it has {bases} bases, and the limit is {MAX_LEN}");
    let (mut records, mut holes, mut end) = (Vec::new(), Vec::new(), 0);
    for _ in 0..count {
        let Some((name, comment)) = name_and_comment(lines.next()?) else {
            return Err(lines.fault("is not a number, a name and a comment"));
        };
        let [start, len, own_holes] = lines.numbers()?;
        if start != end || len > MAX_RECORD_LEN.min(bases - end) {
            return Err(
                lines.fault("does not continue the records before it, or passes their total")
            );
        }
        end += len;
        records.push(Record { name, comment, positions: start..end });
        holes.push(own_holes);
    }
    ensure!(end == bases, "its records have {end} bases, and its first line says {bases}");
    lines.end()?;
    Ok((records, holes, bases))
}

/// The name and the comment on a record's first `line`, if a FASTA file could have them.
fn name_and_comment(line: &[u8]) -> Option<(Vec<u8>, Vec<u8>)> {
    let mut parts = line.strip_suffix(b"\r").unwrap_or(line).splitn(3, |&byte| byte == b' ');
    let (_, name) = (number(parts.next()?)?, parts.next()?);
    let comment = parts.next().filter(|&comment| comment != NO_COMMENT).unwrap_or_default();
    let is_name = !name.is_empty() && !name.iter().any(|&byte| byte == 0 || is_space(byte));
    let is_comment = !comment.iter().any(|&byte| byte == 0 || byte == b'\r');
    (is_name && is_comment).then(|| (name.into(), comment.into()))
}

/// Returns the holes, of which each of `records` must have as many as `counts` says.
fn read_amb(
    mut lines: Lines,
    records: &[Record],
    counts: &[usize],
    bases: usize,
    ann: impl std::fmt::Display,
) -> Result<Vec<Hole>> {
    let holes = counts.iter().fold(0, |sum: usize, &count| sum.saturating_add(count));
    ensure!(
        lines.numbers()? == [bases, records.len(), holes],
        "it does not belong to {ann}, which has {bases} bases, {} records and {holes} holes",
        records.len()
    );
    let (mut holes, mut drawn) = (Vec::new(), 0);
    for (record, &count) in records.iter().zip(counts) {
        let mut free = record.positions.clone();
        for _ in 0..count {
            let hole = match lines.next()? {
                [place @ .., b' ', letter] if !is_base(*letter) => {
                    numbers(place).zip(Some(*letter))
                }
                _ => None,
            };
            let ([start, len], letter) =
                hole.ok_or_else(|| lines.fault("is not an offset, a length and a letter"))?;
            if !free.contains(&start) || !(1..=free.end - start).contains(&len) {
                let name = record.shown();
                return Err(
                    lines.fault(&format!("does not fit `{name}` of {ann}, or the hole before it"))
                );
            }
            holes.push(Hole { positions: start..start + len, letter, drawn });
            (free.start, drawn) = (start + len, drawn + len);
        }
    }
    lines.end()?;
    Ok(holes)
}

fn number(digits: &[u8]) -> Option<usize> {
    str::from_utf8(digits).ok()?.parse().ok()
}

/// The `N` numbers that are all of `line`.
fn numbers<const N: usize>(line: &[u8]) -> Option<[usize; N]> {
    line.split(|&byte| byte == b' ').map(number).collect::<Option<Vec<_>>>()?.try_into().ok()
}

struct Lines {
    source: BufReader<File>,
    line: Vec<u8>,
    /// The number of that line, from 1.
    number: usize,
}

impl Lines {
    fn new(file: File) -> Self {
        Self { source: BufReader::new(file), line: Vec::new(), number: 0 }
    }

    fn next(&mut self) -> Result<&[u8]> {
        self.line.clear();
        self.number += 1;
        self.source.by_ref().take(LONGEST_LINE).read_until(b'\n', &mut self.line)?;
        self.line
            .strip_suffix(b"\n")
            .with_context(|| format!("it is cut short at line {}", self.number))
    }

    fn numbers(&mut self) -> Result<[usize; 3]> {
        numbers(self.next()?).ok_or_else(|| self.fault("is not three numbers"))
    }

    fn end(&mut self) -> Result<()> {
        let is_over = self.source.fill_buf()?.is_empty();
        ensure!(
            is_over,
            "it should end after line {}, by the count in its first line",
            self.number
        );
        Ok(())
    }

    fn fault(&self, fault: &str) -> anyhow::Error {
        anyhow!("line {} {fault}", self.number)
    }
}
