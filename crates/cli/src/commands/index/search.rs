//! Searching for a batch of patterns on both strands, and writing what is found.

use std::borrow::Cow;
use std::io::{self, Write};
use std::ops::Range;

use anyhow::Result;
use suffixlab_dynbwt::{Collection, Hit};
use suffixlab_harness::Stopwatch;

use super::names::as_column;
use super::patterns::Batch;
use crate::output::OutputFile;

/// The most hits that are held at once, unless one pattern has more.
const HELD_HITS: usize = 1 << 19;

/// What all the batches came to.
#[derive(Default)]
pub struct Totals {
    pub patterns: usize,
    pub empty_patterns: usize,
    pub hits: u64,
    /// The time from patterns to hits, without reading or writing.
    pub watch: Stopwatch,
}

/// One of the two searches for a pattern.
struct Query<'a> {
    /// The pattern's place in its batch.
    pattern: usize,
    is_reverse: bool,
    letters: Cow<'a, [u8]>,
}

impl AsRef<[u8]> for Query<'_> {
    fn as_ref(&self) -> &[u8] {
        &self.letters
    }
}

pub struct Search<'a> {
    collection: &'a Collection,
    has_both_strands: bool,
    /// The records' names, fit to be columns.
    names: Vec<Cow<'a, [u8]>>,
    output: Option<OutputFile>,
    totals: Totals,
}

impl<'a> Search<'a> {
    /// A search that writes to `output`, or else only adds up.
    pub fn new(collection: &'a Collection, both_strands: bool, output: Option<OutputFile>) -> Self {
        let names =
            collection.records().map(|record| as_column(record.name().as_bytes())).collect();
        let has_both_strands = both_strands && collection.is_nucleotides();
        Self { collection, has_both_strands, names, output, totals: Totals::default() }
    }

    /// Writes a line `name<TAB>count` for each pattern.
    pub fn count(&mut self, batch: &Batch) -> Result<()> {
        let (_, counts) = self.count_queries(batch);
        let Some(output) = &mut self.output else { return Ok(()) };
        output.write(|out| {
            let mut digits = itoa::Buffer::new();
            counts.iter().enumerate().try_for_each(|(pattern, &count)| {
                let parts = [batch.name(pattern), b"\t", digits.format(count).as_bytes(), b"\n"];
                parts.into_iter().try_for_each(|part| out.write_all(part))
            })
        })
    }

    /// Writes a BED line for each hit.
    ///
    /// Counting comes first, so that a batch of short or repetitive patterns is located in parts.
    pub fn locate(&mut self, batch: &Batch) -> Result<()> {
        let (queries, counts) = self.count_queries(batch);
        for part in parts(&counts) {
            let [start, end] = [part.start, part.end]
                .map(|pattern| queries.partition_point(|query| query.pattern < pattern));
            let queries = &queries[start..end];
            let found = self.totals.watch.time(|| self.collection.locate_many(queries));
            if let Some(output) = &mut self.output {
                output.write(|out| write_bed(out, &self.names, batch, queries, &found))?;
            }
        }
        Ok(())
    }

    pub fn finish(self) -> Result<Totals> {
        self.output.map_or(Ok(()), OutputFile::finish)?;
        Ok(self.totals)
    }

    /// The queries of `batch` that have hits, and the number of each pattern's hits.
    fn count_queries<'b>(&mut self, batch: &'b Batch) -> (Vec<Query<'b>>, Vec<usize>) {
        let Totals { patterns, empty_patterns, hits, watch } = &mut self.totals;
        *patterns += batch.len();
        watch.time(|| {
            let mut queries = Vec::with_capacity(2 * batch.len());
            for pattern in 0..batch.len() {
                let letters = batch.letters(pattern);
                if letters.is_empty() {
                    *empty_patterns += 1;
                    continue;
                }
                queries.push(Query { pattern, is_reverse: false, letters: letters.into() });
                if self.has_both_strands
                    && let Some(reverse) = self.collection.reverse_complement(letters)
                {
                    queries.push(Query { pattern, is_reverse: true, letters: reverse.into() });
                }
            }
            let mut counts = vec![0; batch.len()];
            let mut found = self.collection.count_many(&queries).into_iter();
            queries.retain(|query| {
                let count = found.next().expect("each query has a count");
                counts[query.pattern] += count;
                *hits += count as u64;
                count > 0
            });
            (queries, counts)
        })
    }
}

/// Splits the patterns that have these `counts` into runs of at most [`HELD_HITS`], or of one pattern.
fn parts(counts: &[usize]) -> impl Iterator<Item = Range<usize>> {
    let mut end = 0;
    std::iter::from_fn(move || {
        let (start, mut hits) = (end, 0);
        let fits = |count: &&usize| {
            hits += **count;
            hits <= HELD_HITS
        };
        end += counts.get(start..)?.iter().take_while(fits).count().max(1);
        (start < counts.len()).then_some(start..end)
    })
}

/// Writes the hits that were `found` for `queries`: by pattern, then record, start and strand.
fn write_bed(
    out: &mut dyn Write,
    names: &[Cow<[u8]>],
    batch: &Batch,
    queries: &[Query],
    found: &[Vec<Hit>],
) -> io::Result<()> {
    let (mut line, mut digits, mut found) = (Vec::new(), itoa::Buffer::new(), found.iter());
    for strands in queries.chunk_by(|a, b| a.pattern == b.pattern) {
        let mut hits: [&[Hit]; 2] = [&[], &[]];
        for (query, found) in strands.iter().zip(&mut found) {
            hits[usize::from(query.is_reverse)] = found;
        }
        let (name, len) = (batch.name(strands[0].pattern), strands[0].letters.len());
        while let Some((hit, strand)) = take_first(&mut hits) {
            line.clear();
            line.extend_from_slice(&names[hit.record.0]);
            for position in [hit.position.0 as usize, hit.position.0 as usize + len] {
                line.push(b'\t');
                line.extend_from_slice(digits.format(position).as_bytes());
            }
            line.push(b'\t');
            line.extend_from_slice(name);
            line.extend_from_slice(&[b'\t', b'0', b'\t', strand, b'\n']);
            out.write_all(&line)?;
        }
    }
    Ok(())
}

/// Takes the first of the sorted hits on the forward and the reverse strand, with its strand's sign.
fn take_first<'a>([forward, reverse]: &mut [&'a [Hit]; 2]) -> Option<(&'a Hit, u8)> {
    if reverse.first().is_some_and(|hit| forward.first().is_none_or(|other| hit < other)) {
        Some((reverse.split_off_first()?, b'-'))
    } else {
        Some((forward.split_off_first()?, b'+'))
    }
}
