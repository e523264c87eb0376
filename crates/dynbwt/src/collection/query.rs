//! Counting, locating and extracting.

use std::borrow::Cow;
use std::ops::Range;

use super::{Collection, CollectionError, Hit, RecordId, Region};
use crate::Position;

/// The IUPAC letters for nucleotides, and their complements.
const NUCLEOTIDES: &[u8; 16] = b"ACGTURYSWKMBDHVN";
const COMPLEMENTS: &[u8; 16] = b"TGCAAYRSWMKVHDBN";

/// Raw bytes in lower case count as nucleotides only if they are these, as words are made of others.
const LOWER_CASE_NUCLEOTIDES: &[u8] = b"acgtn";

/// The complement of each byte in its own case, or 0 if it is no nucleotide.
const COMPLEMENT: [u8; 256] = {
    let (mut table, mut at) = ([0; 256], 0);
    while at < NUCLEOTIDES.len() {
        table[NUCLEOTIDES[at] as usize] = COMPLEMENTS[at];
        table[NUCLEOTIDES[at].to_ascii_lowercase() as usize] = COMPLEMENTS[at].to_ascii_lowercase();
        at += 1;
    }
    table
};

impl Collection {
    /// The occurrences of `pattern`, overlapping ones included, in time linear in its length.
    /// Letter case matters only in raw records.
    pub fn count(&self, pattern: &[u8]) -> usize {
        match self.as_indexed(pattern) {
            Some(pattern) => self.index.rows(&pattern).len(),
            None => self.locate(pattern).len(),
        }
    }

    /// The [`count`](Self::count) of each pattern. The searches take turns, which is several times
    /// as fast once there are a few dozen.
    pub fn count_many(&self, patterns: &[impl AsRef<[u8]>]) -> Vec<usize> {
        match self.rows_of_many(patterns) {
            Some(rows) => rows.iter().map(Range::len).collect(),
            None => patterns.iter().map(|pattern| self.count(pattern.as_ref())).collect(),
        }
    }

    /// Where `pattern` occurs, by record and then by position. Each hit takes half as many steps as
    /// the sample rate, on average.
    pub fn locate(&self, pattern: &[u8]) -> Vec<Hit> {
        let locate = |pattern: &[u8]| self.hits(&[self.index.rows(pattern)]).remove(0);
        if let Some(pattern) = self.as_indexed(pattern) {
            return locate(&pattern);
        }
        let is_raw = |hit: &Hit| self.labels.list()[hit.record.0].is_raw;
        let in_sequences =
            locate(&pattern.to_ascii_uppercase()).into_iter().filter(|it| !is_raw(it));
        let mut hits =
            Vec::from_iter(locate(pattern).into_iter().filter(is_raw).chain(in_sequences));
        hits.sort_unstable();
        hits
    }

    /// What [`locate`](Self::locate) gives for each pattern. The searches take turns, which is
    /// several times as fast once there are a few dozen.
    pub fn locate_many(&self, patterns: &[impl AsRef<[u8]>]) -> Vec<Vec<Hit>> {
        match self.rows_of_many(patterns) {
            Some(rows) => self.hits(&rows),
            None => patterns.iter().map(|pattern| self.locate(pattern.as_ref())).collect(),
        }
    }

    /// The letters of `region`, in time linear in its length and the sample rate.
    pub fn extract(&self, region: Region) -> Result<Vec<u8>, CollectionError> {
        Ok(self.index.extract([self.check_region(region)?].into_iter()))
    }

    /// The letters of each region. The walks take turns, and regions that follow one another
    /// closely share one.
    pub fn extract_many(&self, regions: &[Region]) -> Result<Vec<Vec<u8>>, CollectionError> {
        let near = self.index.sample_rate().get() as usize;
        let (mut joined, mut parts) = (Vec::<(usize, Range<usize>)>::new(), Vec::new());
        let mut total = 0;
        for &region in regions {
            let (text, range) = self.check_region(region)?;
            let is_near = |(other, last): &(usize, Range<usize>)| {
                *other == text
                    && (last.start..=last.end.saturating_add(near)).contains(&range.start)
            };
            if !joined.last().is_some_and(is_near) {
                joined.push((text, range.start..range.start));
            }
            let last = &mut joined.last_mut().expect("there is one now").1;
            total += range.end.saturating_sub(last.end);
            last.end = last.end.max(range.end);
            parts.push(total - (last.end - range.start)..total - (last.end - range.end));
        }
        let letters = self.index.extract(joined.into_iter());
        Ok(parts.into_iter().map(|part| letters[part].into()).collect())
    }

    /// Whether every letter of every record is an IUPAC letter for nucleotides.
    pub fn is_nucleotides(&self) -> bool {
        let letters = NUCLEOTIDES.iter().chain(LOWER_CASE_NUCLEOTIDES);
        letters.map(|&letter| self.index.count_letter(letter)).sum::<usize>() == self.len()
    }

    /// What `pattern` reads as on the other strand. `None` unless it and all the records are
    /// nucleotides. In records with U and without T, the complement of A is U.
    pub fn reverse_complement(&self, pattern: &[u8]) -> Option<Vec<u8>> {
        let complement = |&letter: &u8| COMPLEMENT[usize::from(letter)];
        let mut other = Vec::from_iter(pattern.iter().rev().map(complement));
        if self.index.count_letter(b'T') == 0 && self.index.count_letter(b'U') > 0 {
            other
                .iter_mut()
                .filter(|it| it.eq_ignore_ascii_case(&b'T'))
                .for_each(|t| *t += b'U' - b'T');
        }
        (!other.contains(&0) && self.is_nucleotides()).then_some(other)
    }

    /// The one spelling of `pattern` to search for, unless raw records and sequences each need theirs.
    #[inline]
    fn as_indexed<'a>(&self, pattern: &'a [u8]) -> Option<Cow<'a, [u8]>> {
        match self.labels.raw() {
            0 => Some(in_upper_case(pattern)),
            raw if raw == self.labels.list().len() || !has_lower_case(pattern) => {
                Some(pattern.into())
            }
            _ => None,
        }
    }

    fn rows_of_many(&self, patterns: &[impl AsRef<[u8]>]) -> Option<Vec<Range<usize>>> {
        let patterns = patterns.iter().map(|pattern| self.as_indexed(pattern.as_ref()));
        Some(self.index.rows_of_many(&patterns.collect::<Option<Vec<_>>>()?))
    }

    fn hits(&self, rows: &[Range<usize>]) -> Vec<Vec<Hit>> {
        let hit = |&point: &u32| {
            let (text, position) = self.index.bounds().place(point as usize);
            Hit { record: RecordId(text), position: Position(position as u32) }
        };
        self.index.locate(rows, |points| points.iter().map(hit).collect())
    }
}

#[inline]
fn has_lower_case(letters: &[u8]) -> bool {
    letters.iter().fold(false, |found, letter| found | letter.is_ascii_lowercase())
}

#[inline]
pub(super) fn in_upper_case(letters: &[u8]) -> Cow<'_, [u8]> {
    if has_lower_case(letters) { letters.to_ascii_uppercase().into() } else { letters.into() }
}
