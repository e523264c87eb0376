//! Answering batch after batch: on several threads into a file, or on demand for an iterator.

use std::sync::{Arc, Mutex};

use anyhow::Result;
use suffixlab_parallel as parallel;
use suffixlab_system::{OutputFile, Stopwatch};

use super::ordered::{Closed, OrderedOutput};
use crate::patterns::{Batch, Batches};
use crate::{Error, GenomeIndex};

/// The bytes of lines at which a thread waits for its turn to write them.
const HELD_LINE_BYTES: usize = 1 << 21;

/// The most patterns in a batch.
const BATCH_PATTERNS: usize = 1 << 12;
/// The hits that a batch should have at most, so that its lines seldom reach [`HELD_LINE_BYTES`].
const BATCH_HITS: u64 = 1 << 15;

/// What a search came to.
#[derive(Clone, Copy, Debug, Default)]
#[non_exhaustive]
pub struct Totals {
    /// The number of patterns, or of long queries.
    pub patterns: u64,
    /// How many of them have no hit.
    pub without_hits: u64,
    /// The number of hits, or of matches.
    pub hits: u64,
    /// The time from patterns to hits in all threads, without reading or writing.
    pub cpu_seconds: f64,
}

impl Totals {
    /// Counts patterns that have these numbers of `hits`.
    pub(super) fn count(&mut self, hits: impl IntoIterator<Item = u64>) {
        for hits in hits {
            self.patterns += 1;
            self.without_hits += u64::from(hits == 0);
            self.hits += hits;
        }
    }
}

/// Where one thread puts its answers to a batch.
pub(super) struct Answers<'a> {
    index: &'a GenomeIndex,
    output: Option<&'a OrderedOutput>,
    /// The number of the batch in hand.
    number: usize,
    pub lines: Vec<u8>,
    pub totals: Totals,
    pub watch: Stopwatch,
}

impl Answers<'_> {
    /// Appends a tab and `number` to the line.
    pub fn push_number(&mut self, number: u64) {
        self.lines.push(b'\t');
        self.lines.extend_from_slice(itoa::Buffer::new().format(number).as_bytes());
    }

    /// Ends the output if the lines may be wrong, because the index could not be read.
    fn check_read(&self) -> Result<(), Closed> {
        self.index.check_read().map_err(|_| {
            self.output.inspect(|output| output.close());
            Closed
        })
    }

    pub fn end_line(&mut self) -> Result<(), Closed> {
        self.lines.push(b'\n');
        match self.output {
            Some(output) if self.lines.len() >= HELD_LINE_BYTES => {
                self.check_read()?;
                output.write(self.number, &mut self.lines)
            }
            _ => Ok(()),
        }
    }
}

impl Drop for Answers<'_> {
    fn drop(&mut self) {
        // The other threads would wait for this one's batch for ever.
        self.output.filter(|_| std::thread::panicking()).inspect(|output| output.close());
    }
}

/// The size of the batch after one of `len` patterns that had to hold this many `hits`.
fn next_len(len: usize, hits: u64) -> usize {
    let fitting = (BATCH_HITS * len as u64).checked_div(hits).unwrap_or(u64::MAX);
    fitting.clamp(1, BATCH_PATTERNS.min(4 * len) as u64) as usize
}

/// Gives each batch to `check`, in order, and then to `answer`, which returns how many hits it had
/// to hold. Each thread reads a batch, answers it and formats its lines, so all three overlap.
pub(super) fn write_all(
    batches: Batches,
    check: impl FnMut(&Batch) -> Result<()> + Send,
    output: Option<OutputFile>,
    index: &GenomeIndex,
    answer: impl Fn(&Batch, &mut Answers) -> Result<u64, Closed> + Sync,
) -> Result<Totals> {
    let options = &index.options;
    let (output, stage) =
        (output.map(OrderedOutput::new), options.events.counting("searching", "patterns"));
    // The batches, and the number of the next one unless one has failed.
    let source = Mutex::new((batches, check, Some(0)));
    let deal = |most| -> Result<Option<(usize, Batch)>> {
        let (batches, check, next) = &mut *source.lock().expect("no reader panics");
        let Some(number) = next.take() else { return Ok(None) };
        let Some(batch) = batches.deal(most)? else { return Ok(None) };
        check(&batch)?;
        *next = Some(number + 1);
        Ok(Some((number, batch)))
    };
    let work = |_| -> Result<Totals> {
        let (lines, totals, watch) = Default::default();
        let (mut answers, mut most) =
            (Answers { index, output: output.as_ref(), number: 0, lines, totals, watch }, 1);
        while let Some((number, batch)) = deal(most)? {
            answers.number = number;
            let Ok(held) = answer(&batch, &mut answers) else { break };
            if answers.check_read().is_err()
                || output
                    .as_ref()
                    .is_some_and(|output| output.end_part(number, &mut answers.lines).is_err())
            {
                break;
            }
            stage.advance(batch.len());
            most = next_len(batch.len(), held);
        }
        Ok(Totals { cpu_seconds: answers.watch.cpu_seconds(), ..answers.totals })
    };
    let mut all = Totals::default();
    for totals in parallel::map(options.threads, 0..options.threads.get(), work) {
        let Totals { patterns, without_hits, hits, cpu_seconds } = totals?;
        all.patterns += patterns;
        all.without_hits += without_hits;
        all.hits += hits;
        all.cpu_seconds += cpu_seconds;
    }
    index.check_read()?;
    output.map_or(Ok(()), OrderedOutput::finish)?;
    Ok(all)
}

/// The items that `answer` gives for each batch, when they are asked for. It also returns how many
/// hits it has to hold. There are no more items after an error.
pub(super) fn iterate<I: Iterator>(
    index: &GenomeIndex,
    mut batches: Batches,
    mut answer: impl FnMut(Arc<Batch>) -> Result<(u64, I)>,
) -> impl Iterator<Item = crate::Result<I::Item>> {
    let (mut items, mut most) = (None::<I>, Some(1));
    std::iter::from_fn(move || {
        loop {
            let item = items.as_mut().and_then(Iterator::next);
            if let Some(Err(error)) = items.as_ref().map(|_| index.check_read()) {
                (items, most) = (None, None);
                return Some(Err(Error::new(error)));
            } else if let Some(item) = item {
                return Some(Ok(item));
            }
            items = None;
            let batch = batches.deal(most.take()?).transpose()?;
            match batch.and_then(|batch| Ok((batch.len(), answer(batch.into())?))) {
                Ok((len, (held, next))) => (items, most) = (Some(next), Some(next_len(len, held))),
                Err(error) => return Some(Err(Error::new(error))),
            }
        }
    })
}
