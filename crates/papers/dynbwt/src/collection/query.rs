//! Counting, locating and extracting.

use std::borrow::Cow;
use std::ops::Range;

use suffixlab_fmcore::Point;

use super::{Collection, CollectionError, Hit, RecordId, Region};
use crate::Position;

/// The IUPAC letters for nucleotides, and their complements.
pub(super) const NUCLEOTIDES: &[u8; 16] = b"ACGTURYSWKMBDHVN";
const COMPLEMENTS: &[u8; 16] = b"TGCAAYRSWMKVHDBN";

/// The only lower-case bytes of a raw record that count as nucleotides. The other IUPAC letters
/// would let ordinary words pass as DNA.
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
    /// The number of occurrences of `pattern`, overlapping ones included. Upper and lower case
    /// differ only in raw records.
    ///
    /// It takes time linear in the pattern's length. If the collection mixes raw records with
    /// sequences, a pattern with lower-case letters costs as much as [`locate`](Self::locate).
    ///
    /// ```
    /// use suffixlab_dynbwt::{Collection, Record};
    ///
    /// let records = vec![Record::sequence("one", "GATTACA"), Record::sequence("two", "TTAC")];
    /// let genomes = Collection::new(records)?;
    /// assert_eq!(genomes.count(b"ttac"), 2);
    /// assert_eq!(genomes.count(b"CATT"), 0); // No match crosses into the next record.
    /// # Ok::<(), Box<dyn std::error::Error>>(())
    /// ```
    pub fn count(&self, pattern: &[u8]) -> usize {
        match self.as_indexed(pattern) {
            Some(pattern) => self.index.rows(&pattern).len(),
            None => self.locate(pattern).len(),
        }
    }

    /// The [`count`](Self::count) of each pattern. The searches are interleaved, so that their
    /// waits for memory overlap. With a few dozen patterns or more, that is several times as fast.
    pub fn count_many(&self, patterns: &[impl AsRef<[u8]>]) -> Vec<usize> {
        match self.rows_of_many(patterns) {
            Some(rows) => rows.iter().map(Range::len).collect(),
            None => patterns.iter().map(|pattern| self.count(pattern.as_ref())).collect(),
        }
    }

    /// The occurrences of `pattern`, sorted by record and then by position. Beyond the search, each
    /// occurrence takes about s / 2 steps of LF, for a sample rate of s.
    ///
    /// ```
    /// use suffixlab_dynbwt::{Collection, Hit, Position, Record, RecordId};
    ///
    /// let genomes = Collection::new(vec![Record::sequence("one", "GATTACA")])?;
    /// assert_eq!(genomes.locate(b"TAC"), [Hit { record: RecordId(0), position: Position(3) }]);
    /// # Ok::<(), Box<dyn std::error::Error>>(())
    /// ```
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

    /// What [`locate`](Self::locate) gives for each pattern. The searches are interleaved, as in
    /// [`count_many`](Self::count_many).
    pub fn locate_many(&self, patterns: &[impl AsRef<[u8]>]) -> Vec<Vec<Hit>> {
        match self.rows_of_many(patterns) {
            Some(rows) => self.hits(&rows),
            None => patterns.iter().map(|pattern| self.locate(pattern.as_ref())).collect(),
        }
    }

    /// The letters of `region`, in time linear in its length and the sample rate.
    ///
    /// ```
    /// use suffixlab_dynbwt::{Collection, Position, Record, RecordId, Region};
    ///
    /// let genomes = Collection::new(vec![Record::sequence("one", "GATTACA")])?;
    /// let region = Region { record: RecordId(0), at: Position(2), length: 3 };
    /// assert_eq!(genomes.extract(region)?, b"TTA");
    /// # Ok::<(), Box<dyn std::error::Error>>(())
    /// ```
    pub fn extract(&self, region: Region) -> Result<Vec<u8>, CollectionError> {
        self.letters([self.check_region(region)?])
    }

    /// The letters of each region. The regions are read in an interleaved way, and regions that
    /// follow one another closely are read as one, so this is faster than an
    /// [`extract`](Self::extract) for each.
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
            let last = &mut joined.last_mut().expect("a range was just pushed").1;
            total += range.end.saturating_sub(last.end);
            last.end = last.end.max(range.end);
            parts.push(total - (last.end - range.start)..total - (last.end - range.end));
        }
        let letters = self.letters(joined)?;
        Ok(parts.into_iter().map(|part| letters[part].into()).collect())
    }

    /// Whether every letter of every record is an IUPAC letter for nucleotides.
    pub fn is_nucleotides(&self) -> bool {
        let letters = NUCLEOTIDES.iter().chain(LOWER_CASE_NUCLEOTIDES);
        letters.map(|&letter| self.index.count_letter(letter)).sum::<usize>() == self.len()
    }

    /// The pattern as it reads on the other strand, or `None` unless it and all the records consist
    /// of nucleotides. If the records have U and no T, the complement of A is U.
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

    /// The pattern in the case in which the records store it. It is `None` if raw records need the
    /// pattern as given and sequences need it in upper case, so that two searches are necessary.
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

    /// The letters at these positions of these texts, end to end.
    pub(super) fn letters(
        &self,
        ranges: impl IntoIterator<Item = (usize, Range<usize>)>,
    ) -> Result<Vec<u8>, CollectionError> {
        let letters = self.index.extract(ranges.into_iter());
        Ok(self.index.check().map(|()| letters)?)
    }

    fn rows_of_many(&self, patterns: &[impl AsRef<[u8]>]) -> Option<Vec<Range<usize>>> {
        let patterns = patterns.iter().map(|pattern| self.as_indexed(pattern.as_ref()));
        Some(self.index.rows_of_many(&patterns.collect::<Option<Vec<_>>>()?))
    }

    fn hits(&self, rows: &[Range<usize>]) -> Vec<Vec<Hit>> {
        let hit = |point: Point| {
            let (text, position) = self.index.bounds().place(point);
            Hit { record: RecordId(text), position: Position(position as u32) }
        };
        self.index.locate(rows, hit)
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
