//! Searching for batches of patterns on both strands, and writing what is found.

use std::borrow::Cow;
use std::io;
use std::num::NonZeroUsize;
use std::ops::Range;
use std::sync::Mutex;
use std::thread;

use suffixlab_dynbwt::{Collection, Hit};
use suffixlab_harness::Stopwatch;

use super::activity::Activity;
use super::names::as_column;
use super::ordered::{Closed, OrderedOutput};
use super::patterns::{Batch, Batches};

/// The most hits that a thread holds at once, unless one pattern has more.
const HELD_HITS: usize = 1 << 19;
/// The bytes of lines at which a thread waits for its turn to write them.
const HELD_LINE_BYTES: usize = 1 << 23;

/// The most patterns in a batch.
const BATCH_PATTERNS: usize = 1 << 12;
/// The hits that a batch should have at most, so that its lines seldom reach [`HELD_LINE_BYTES`].
const BATCH_HITS: usize = 1 << 15;

/// What is written for each pattern.
#[derive(Clone, Copy, PartialEq)]
pub enum Answer {
    /// A line `name<TAB>count`.
    Count,
    /// A BED line for each hit.
    Hits,
}

/// What all the batches came to.
#[derive(Default)]
pub struct Totals {
    pub patterns: usize,
    pub empty_patterns: usize,
    pub hits: u64,
    /// The time from patterns to hits in all threads, without reading or writing.
    pub cpu_seconds: f64,
}

impl Totals {
    fn plus(self, other: Self) -> Self {
        Self {
            patterns: self.patterns + other.patterns,
            empty_patterns: self.empty_patterns + other.empty_patterns,
            hits: self.hits + other.hits,
            cpu_seconds: self.cpu_seconds + other.cpu_seconds,
        }
    }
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

/// What the threads of a search share.
pub struct Search<'a> {
    collection: &'a Collection,
    answer: Answer,
    has_both_strands: bool,
    /// The records' names, fit to be columns.
    names: Vec<Cow<'a, [u8]>>,
    output: Option<&'a OrderedOutput>,
}

impl<'a> Search<'a> {
    /// A search that writes to `output`, or else only adds up.
    pub fn new(
        collection: &'a Collection,
        answer: Answer,
        both_strands: bool,
        output: Option<&'a OrderedOutput>,
    ) -> Self {
        let names =
            collection.records().map(|record| as_column(record.name().as_bytes())).collect();
        let has_both_strands = both_strands && collection.is_nucleotides();
        Self { collection, answer, has_both_strands, names, output }
    }

    /// Answers all `batches`, or stops where they cannot be read or the output is closed.
    ///
    /// Each thread reads a batch, searches for it and formats its lines, so all three overlap.
    pub fn run(
        &self,
        batches: Batches,
        threads: NonZeroUsize,
        activity: &Activity,
    ) -> io::Result<Totals> {
        let batches = Mutex::new(batches);
        let work = || Worker::new(self).run(&batches, activity);
        thread::scope(|scope| {
            // If the system has no room for another thread, the others do its share.
            let spawn = |_| thread::Builder::new().spawn_scoped(scope, work).ok();
            let others = Vec::from_iter((1..threads.get()).map_while(spawn));
            let own = work()?;
            others.into_iter().try_fold(own, |totals, other| {
                Ok(totals.plus(other.join().expect("no search panics")?))
            })
        })
    }
}

/// One thread of a search.
struct Worker<'a> {
    search: &'a Search<'a>,
    /// The number of the batch in hand, and its lines that are not yet written.
    number: usize,
    lines: Vec<u8>,
    totals: Totals,
    watch: Stopwatch,
}

impl Drop for Worker<'_> {
    fn drop(&mut self) {
        // The other threads would wait for this one's batch for ever.
        self.search.output.filter(|_| thread::panicking()).inspect(|output| output.close());
    }
}

impl<'a> Worker<'a> {
    fn new(search: &'a Search<'a>) -> Self {
        let (totals, watch) = Default::default();
        Self { search, number: 0, lines: Vec::new(), totals, watch }
    }

    fn run(mut self, batches: &Mutex<Batches>, activity: &Activity) -> io::Result<Totals> {
        let (mut batch, mut most) = (Batch::default(), 1);
        loop {
            let dealt = batches.lock().expect("no reader panics").deal(&mut batch, most)?;
            let Some(number) = dealt else { break };
            self.number = number;
            let Ok(located) = self.answer(&batch) else { break };
            activity.advance(batch.len());
            let fitting = (BATCH_HITS * batch.len()).checked_div(located).unwrap_or(usize::MAX);
            most = fitting.clamp(1, BATCH_PATTERNS.min(4 * most));
        }
        Ok(Totals { cpu_seconds: self.watch.cpu_seconds(), ..self.totals })
    }

    /// Writes the lines of `batch`, and returns how many hits it had to locate.
    fn answer(&mut self, batch: &Batch) -> Result<usize, Closed> {
        let (queries, counts) = self.count_queries(batch);
        let mut located = 0;
        match self.search.answer {
            Answer::Count => self.write_counts(batch, &counts),
            Answer::Hits => {
                self.locate(batch, &queries, &counts)?;
                located = counts.iter().sum();
            }
        }
        if let Some(output) = self.search.output {
            output.end_part(self.number, &mut self.lines)?;
        }
        Ok(located)
    }

    fn write_counts(&mut self, batch: &Batch, counts: &[usize]) {
        if self.search.output.is_none() {
            return;
        }
        let mut digits = itoa::Buffer::new();
        for (pattern, &count) in counts.iter().enumerate() {
            for part in [batch.name(pattern), b"\t", digits.format(count).as_bytes(), b"\n"] {
                self.lines.extend_from_slice(part);
            }
        }
    }

    /// Locates `queries` in parts, since short or repetitive patterns may have too many hits to hold.
    fn locate(&mut self, batch: &Batch, queries: &[Query], counts: &[usize]) -> Result<(), Closed> {
        for part in parts(counts) {
            let [start, end] = [part.start, part.end]
                .map(|pattern| queries.partition_point(|query| query.pattern < pattern));
            let queries = &queries[start..end];
            let found = self.watch.time_this_thread(|| self.search.collection.locate_many(queries));
            self.write_bed(batch, queries, &found)?;
        }
        Ok(())
    }

    /// Writes the hits that were `found` for `queries`: by pattern, then record, start and strand.
    fn write_bed(
        &mut self,
        batch: &Batch,
        queries: &[Query],
        found: &[Vec<Hit>],
    ) -> Result<(), Closed> {
        let Search { names, output: Some(output), .. } = self.search else { return Ok(()) };
        let (lines, mut digits, mut found) = (&mut self.lines, itoa::Buffer::new(), found.iter());
        for strands in queries.chunk_by(|a, b| a.pattern == b.pattern) {
            let mut hits: [&[Hit]; 2] = [&[], &[]];
            for (query, found) in strands.iter().zip(&mut found) {
                hits[usize::from(query.is_reverse)] = found;
            }
            let (name, len) = (batch.name(strands[0].pattern), strands[0].letters.len());
            while let Some((hit, strand)) = take_first(&mut hits) {
                lines.extend_from_slice(&names[hit.record.0]);
                for position in [hit.position.0 as usize, hit.position.0 as usize + len] {
                    lines.push(b'\t');
                    lines.extend_from_slice(digits.format(position).as_bytes());
                }
                lines.push(b'\t');
                lines.extend_from_slice(name);
                lines.extend_from_slice(&[b'\t', b'0', b'\t', strand, b'\n']);
                if lines.len() >= HELD_LINE_BYTES {
                    output.write(self.number, lines)?;
                }
            }
        }
        Ok(())
    }

    /// The queries of `batch` that have hits, and the number of each pattern's hits.
    fn count_queries<'b>(&mut self, batch: &'b Batch) -> (Vec<Query<'b>>, Vec<usize>) {
        let Totals { patterns, empty_patterns, hits, .. } = &mut self.totals;
        let Search { collection, has_both_strands, .. } = *self.search;
        *patterns += batch.len();
        self.watch.time_this_thread(|| {
            let mut queries = Vec::with_capacity(2 * batch.len());
            for pattern in 0..batch.len() {
                let letters = batch.letters(pattern);
                if letters.is_empty() {
                    *empty_patterns += 1;
                    continue;
                }
                queries.push(Query { pattern, is_reverse: false, letters: letters.into() });
                if has_both_strands && let Some(reverse) = collection.reverse_complement(letters) {
                    queries.push(Query { pattern, is_reverse: true, letters: reverse.into() });
                }
            }
            let mut counts = vec![0; batch.len()];
            let mut found = collection.count_many(&queries).into_iter();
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

/// Takes the first of the sorted hits on the forward and the reverse strand, with its strand's sign.
fn take_first<'a>([forward, reverse]: &mut [&'a [Hit]; 2]) -> Option<(&'a Hit, u8)> {
    if reverse.first().is_some_and(|hit| forward.first().is_none_or(|other| hit < other)) {
        Some((reverse.split_off_first()?, b'-'))
    } else {
        Some((forward.split_off_first()?, b'+'))
    }
}
