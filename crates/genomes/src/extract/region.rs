//! Regions, as samtools writes them and as lines of BED.

use std::collections::HashMap;

use anyhow::{Context, Error, Result, bail, ensure};
use suffixlab_dynbwt::{Collection, Position, RecordId, RecordInfo, Region};

use crate::events::Events;
use crate::names::{unknown, unknown_among};

/// A region to extract, and its FASTA header.
pub(super) struct Wanted {
    pub header: String,
    pub region: Region,
    /// Whether its reverse complement is wanted.
    pub is_reverse: bool,
}

/// The records that regions may name.
pub(super) struct Scope<'a> {
    collection: &'a Collection,
    events: &'a Events,
    /// The records of one genome, if the regions name those, without `GENOME#`.
    genome: Option<(Vec<RecordId>, HashMap<&'a str, RecordId>)>,
}

impl<'a> Scope<'a> {
    pub fn new(
        collection: &'a Collection,
        events: &'a Events,
        genome: Option<Vec<RecordId>>,
    ) -> Self {
        let scope = Self { collection, events, genome: None };
        let by_name = |records: &[RecordId]| {
            records.iter().map(|&it| (scope.info(it).own_name(), it)).collect()
        };
        let genome = genome.map(|records| (records.clone(), by_name(&records)));
        Self { genome, ..scope }
    }

    /// All the records, under their own headers.
    pub fn all(&self) -> Vec<Wanted> {
        match &self.genome {
            Some((records, _)) => records.iter().map(|&record| self.whole(record)).collect(),
            None => {
                (0..self.collection.records().len()).map(|it| self.whole(RecordId(it))).collect()
            }
        }
    }

    /// The region that `text` names: `name`, `name:101-200`, `name:101` or `{name}:101-200`. A name
    /// may have colons, so all of `text` is tried as one first.
    pub fn region(&self, text: &str) -> Result<Wanted> {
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
    pub fn region_on_line(&self, line: &str) -> Result<Option<Wanted>> {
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
        let (name, len) = (self.info(record).name(), self.info(record).len());
        let is_inside = start < len || (start == len && end.unwrap_or(0) == len);
        ensure!(is_inside, "`{header}` starts past the end of `{name}`, which has {len} symbols");
        if end.is_some_and(|end| end > len) {
            self.events
                .warn(format_args!("`{header}` is cut short, as `{name}` has {len} symbols"));
        }
        let region = Region {
            record,
            at: Position(start as u32),
            length: end.unwrap_or(len).min(len) - start,
        };
        Ok(Wanted { header, region, is_reverse: false })
    }

    fn whole(&self, record: RecordId) -> Wanted {
        let info = self.info(record);
        let header = if self.genome.is_some() { info.own_header() } else { info.header() }.into();
        Wanted {
            header,
            region: Region { record, at: Position(0), length: info.len() },
            is_reverse: false,
        }
    }

    fn info(&self, record: RecordId) -> RecordInfo<'a> {
        self.collection.record(record).expect("the record is one of the collection's")
    }

    fn named(&self, name: &str) -> Option<RecordId> {
        match &self.genome {
            Some((_, by_name)) => by_name.get(name).copied(),
            None => self.collection.record_named(name),
        }
    }

    fn unknown(&self, name: &str) -> Error {
        match &self.genome {
            Some((records, _)) => {
                unknown_among("record", records.iter().map(|&it| self.info(it).own_name()), name)
            }
            None => unknown(self.collection, name),
        }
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
