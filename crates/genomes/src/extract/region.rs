//! Regions, as samtools writes them and as lines of BED.

use std::io::BufRead;
use std::path::Path;

use anyhow::{Context, Error, Result, bail, ensure};
use suffixlab_decode::Decoder;
use suffixlab_dynbwt::{Position, RecordId, Region};
use suffixlab_formats::Kind;
use suffixlab_system::{input_name, open_input};

use crate::events::Events;
use crate::names::as_text;

/// A region that was asked for.
pub struct Wanted {
    /// Its header in a FASTA file.
    pub header: String,
    /// Where it lies.
    pub region: Region,
    /// Whether its reverse complement is wanted.
    pub is_reverse: bool,
}

/// The records that regions may name, and the reading of those regions.
pub trait Scope {
    /// Where warnings go.
    fn events(&self) -> &Events;

    /// The record with this `name`.
    fn named(&self, name: &str) -> Option<RecordId>;

    /// The error for a `name` that stands for no record.
    fn unknown(&self, name: &str) -> Error;

    /// The name of `record`, and its length.
    fn name_and_len(&self, record: RecordId) -> (&str, usize);

    /// All of `record`.
    fn whole(&self, record: RecordId) -> Wanted;

    /// Calls `each` on the regions in the file at `path`. An error of `each` is put down to the line.
    fn read_regions(&self, path: &Path, mut each: impl FnMut(Wanted) -> Result<()>) -> Result<()> {
        let mut is_empty = true;
        for (number, line) in (1..).zip(Decoder::new(open_input(path, Kind::Raw)?).split(b'\n')) {
            let read = || {
                let region = self.region_on_line(&as_text(&line?))?;
                is_empty &= region.is_none();
                region.map_or(Ok(()), &mut each)
            };
            read().with_context(|| format!("cannot read {}: line {number}", input_name(path)))?;
        }
        if is_empty {
            self.events().warn_of(path, "it has no regions");
        }
        Ok(())
    }

    /// The region that `text` names: `name`, `name:101-200`, `name:101` or `{name}:101-200`. A name
    /// may have colons, so all of `text` is tried as one first.
    fn region(&self, text: &str) -> Result<Wanted> {
        let named = |name: &str| {
            self.named(name).or_else(|| self.named(name.strip_prefix('{')?.strip_suffix('}')?))
        };
        if let Some(record) = named(text) {
            return Ok(self.whole(record));
        }
        let (name, range) = text.rsplit_once(':').ok_or_else(|| self.unknown(text))?;
        let range = bounds(range);
        let record =
            named(name).ok_or_else(|| self.unknown(if range.is_some() { name } else { text }))?;
        let (first, last) = range
            .with_context(|| format!("`{text}` is not a region; write one as `{name}:101-200`"))?;
        ensure!(first > 0, "`{text}` starts at 0, and regions count from 1");
        ensure!(last.is_none_or(|last| first <= last), "`{text}` ends before it starts");
        self.part(record, first - 1, last, text.into())
    }

    /// The region on a `line` of a file, which is BED or as for [`region`](Self::region). A blank
    /// line, a comment and a heading have none.
    fn region_on_line(&self, line: &str) -> Result<Option<Wanted>> {
        let (line, has_tabs) = (line.trim(), line.contains('\t'));
        let columns =
            line.split(|it: char| if has_tabs { it == '\t' } else { it == ' ' }).map(str::trim);
        let columns = Vec::from_iter(columns.filter(|column| has_tabs || !column.is_empty()));
        let is_heading = |first: &str| {
            let word = first.split(' ').next().unwrap_or_default();
            (word.starts_with('#') || ["track", "browser"].contains(&word))
                && self.named(first).is_none()
        };
        let (name, start, end) = match columns[..] {
            _ if line.is_empty() || is_heading(columns[0]) => return Ok(None),
            [name, start, end, ..] if has_tabs || self.named(name).is_some() => (name, start, end),
            _ => return self.region(line).map(Some),
        };
        let record = self.named(name).ok_or_else(|| self.unknown(name))?;
        let (Ok(start), Ok(end)) = (start.parse::<usize>(), end.parse::<usize>()) else {
            bail!("its start and end, `{start}` and `{end}`, are not both numbers");
        };
        ensure!(start <= end, "it ends before it starts");
        let is_reverse = columns.get(5) == Some(&"-");
        let header = format!(
            "{name}:{}-{end}{}",
            start.saturating_add(1),
            if is_reverse { "/rc" } else { "" }
        );
        Ok(Some(Wanted { is_reverse, ..self.part(record, start, Some(end), header)? }))
    }

    /// The letters of `record` from `start`, counted from 0, up to `end` or its own end.
    fn part(
        &self,
        record: RecordId,
        start: usize,
        end: Option<usize>,
        header: String,
    ) -> Result<Wanted> {
        let (name, len) = self.name_and_len(record);
        let is_inside = start < len || (start == len && end.unwrap_or(0) == len);
        ensure!(is_inside, "`{header}` starts past the end of `{name}`, which has {len} symbols");
        if end.is_some_and(|end| end > len) {
            self.events()
                .warn(format_args!("`{header}` is cut short, as `{name}` has {len} symbols"));
        }
        let region = Region {
            record,
            at: Position(start as u32),
            length: end.unwrap_or(len).min(len) - start,
        };
        Ok(Wanted { header, region, is_reverse: false })
    }
}

/// The first and last position of a `range`. Either may be left out.
fn bounds(range: &str) -> Option<(usize, Option<usize>)> {
    Some(match range.split_once('-').unwrap_or((range, "")) {
        ("", "") => (1, None),
        (first, "") => (number(first)?, None),
        ("", last) => (1, Some(number(last)?)),
        (first, last) => (number(first)?, Some(number(last)?)),
    })
}

/// A position as samtools reads it: `1,500`, `1.5k`, `2M`, `1G` or `15e2`.
fn number(text: &str) -> Option<usize> {
    let text = text.replace(',', "").to_ascii_lowercase();
    let suffixed = [('k', 3), ('m', 6), ('g', 9)]
        .into_iter()
        .find_map(|(it, zeros)| Some((text.strip_suffix(it)?, zeros)));
    let (digits, zeros) = match (suffixed, text.split_once('e')) {
        (Some(suffixed), _) => suffixed,
        (None, Some((digits, exponent))) => (digits, exponent.parse::<u8>().ok()?.into()),
        (None, None) => (&text[..], 0),
    };
    let (whole, fraction) = digits.split_once('.').unwrap_or((digits, ""));
    let is_digits = !whole.is_empty() && digits.bytes().all(|it| it.is_ascii_digit() || it == b'.');
    let zeros = "0".repeat(usize::checked_sub(zeros, fraction.len())?);
    format!("{whole}{fraction}{zeros}").parse().ok().filter(|_| is_digits)
}
