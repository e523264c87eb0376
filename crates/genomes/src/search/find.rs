//! Finding and counting patterns.

use std::path::Path;
use std::sync::Arc;
use std::sync::atomic::{AtomicU64, Ordering};

use anyhow::Result;
use suffixlab_dynbwt::RecordId;
use suffixlab_system::{OutputFile, WrongUsage, check_stdin};

use super::contents::Contents;
use super::engine::{Engine, Placed};
use super::hit::Name;
use super::ordered::Closed;
use super::pipeline::{Answers, iterate, write_all};
use super::remarks::Remarks;
use super::{Count, Hit, Place, Query, Report, Totals};
use crate::GenomeIndex;
use crate::error::public;
use crate::events::Events;
use crate::genomes::Genomes;
use crate::names::{as_column, counted};
use crate::patterns::{Alphabet, Batch, Batches};

/// The longest name that BED allows.
const BED_NAME_BYTES: usize = 254;

impl GenomeIndex {
    /// The hits of `query`, by pattern, then record, and then start. They are found on this thread
    /// as they are asked for, a batch of patterns at a time.
    pub fn find<'a>(
        &'a self,
        query: &Query,
    ) -> crate::Result<impl Iterator<Item = crate::Result<Hit<'a>>> + use<'a>> {
        let (search, batches, mut remarks) = public(|| self.start(query))?;
        let search = Arc::new(search);
        Ok(iterate(self, batches, move |batch| {
            remarks.look_at(&batch)?;
            let (mut found, searching, search) =
                (search.engine.find(&batch), search.clone(), search.clone());
            let held = found.counts.iter().sum();
            let parts = std::iter::from_fn(move || {
                let located = searching.engine.locate(&mut found, searching.most);
                located.or_else(|| {
                    searching.count_cut(&std::mem::take(&mut found.counts));
                    None
                })
            });
            Ok((held, parts.flatten().map(move |placed| search.hit(&batch, placed))))
        }))
    }

    /// The number of hits of each pattern of `query`. If all the records are of one kind, no hit is
    /// located.
    pub fn count<'a>(
        &'a self,
        query: &Query,
    ) -> crate::Result<impl Iterator<Item = crate::Result<Count>> + use<'a>> {
        self.counts(query, false)
    }

    /// The number of hits of each pattern of `query` in each of [the genomes](Self::genomes).
    pub fn count_by_genome<'a>(
        &'a self,
        query: &Query,
    ) -> crate::Result<impl Iterator<Item = crate::Result<Count>> + use<'a>> {
        self.counts(query, true)
    }

    /// Writes the `report` on `query` to `path`. It uses all the index's threads, and the output is
    /// the same for any number of them.
    pub fn write(
        &self,
        query: &Query,
        report: Report,
        path: impl AsRef<Path>,
    ) -> crate::Result<Totals> {
        public(|| {
            let mut output = self.output(path.as_ref(), &query.file)?;
            output.prefer_bgzf();
            self.answer_all(query, report, Some(output))
        })
    }

    /// What [`write`](Self::write) would return for this `report`, without writing it.
    pub fn totals(&self, query: &Query, report: Report) -> crate::Result<Totals> {
        public(|| self.answer_all(query, report, None))
    }

    fn start(&self, query: &Query) -> Result<(Search<'_>, Batches, Remarks)> {
        query.check()?;
        check_stdin(query.file.iter().chain([&self.path]))?;
        let (contents, events) = (Contents::of(self.readable()?), &self.options.events);
        self.check_read()?;
        let remarks = Remarks::new(&contents, query, events);
        let batches = Batches::of_patterns(
            &query.typed,
            query.file.clone(),
            Alphabet::of(&contents),
            events,
        )?;
        remarks.check_lengths(batches.typed()).map_err(|error| WrongUsage(error.to_string()))?;
        let typed = batches.typed();
        self.prepare_for((0..typed.len()).map(|it| typed.letters(it).len()).sum(), &query.file);
        let (engine, most) = (Engine::new(contents, query), query.max_hits.unwrap_or(u64::MAX));
        Ok((Search { engine, most, cut: AtomicU64::new(0), events }, batches, remarks))
    }

    fn counts<'a>(
        &'a self,
        query: &Query,
        is_by_genome: bool,
    ) -> crate::Result<impl Iterator<Item = crate::Result<Count>> + use<'a>> {
        let (search, batches, mut remarks) = public(|| self.start(query))?;
        let genomes = is_by_genome.then(|| Genomes::of(&self.collection));
        Ok(iterate(self, batches, move |batch| {
            remarks.look_at(&batch)?;
            let count = |pattern, hits, by_genome| Count {
                pattern: Name(batch.clone(), pattern),
                hits,
                by_genome,
            };
            let (mut counts, mut held) = (Vec::new(), 0);
            match &genomes {
                None => counts.extend(
                    (0..)
                        .zip(search.engine.count(&batch))
                        .map(|(it, hits)| count(it, hits, Vec::new())),
                ),
                Some(genomes) => {
                    let Ok(all) = search.count_by_genome(&batch, genomes, |pattern, row| {
                        counts.push(count(pattern, row.iter().sum(), row.into()));
                        Ok::<_, std::convert::Infallible>(())
                    });
                    held = all + (genomes.list.len() * batch.len()) as u64;
                }
            }
            Ok((held, counts.into_iter()))
        }))
    }

    fn answer_all(
        &self,
        query: &Query,
        report: Report,
        mut output: Option<OutputFile>,
    ) -> Result<Totals> {
        let (search, batches, mut remarks) = self.start(query)?;
        let (is_written, genomes) =
            (output.is_some(), (report == Report::ByGenome).then(|| Genomes::of(&self.collection)));
        if let Some((output, genomes)) = output.as_mut().zip(genomes.as_ref()) {
            output.write(|out| out.write_all(&genomes.heading("pattern")))?;
        }
        let answer = |batch: &Batch, answers: &mut Answers| match (&genomes, report) {
            (_, Report::Hits) if is_written => search.write_hits(batch, answers),
            (Some(genomes), _) if is_written => search.write_by_genome(batch, genomes, answers),
            _ => search.write_counts(batch, answers, report, is_written),
        };
        write_all(batches, |batch| remarks.look_at(batch), output, self, answer)
    }
}

/// What the threads of a search share.
struct Search<'a> {
    engine: Engine<'a>,
    /// The most hits to give of a pattern, and the number of patterns that had more.
    most: u64,
    cut: AtomicU64,
    events: &'a Events,
}

impl Drop for Search<'_> {
    fn drop(&mut self) {
        if let cut @ 1.. = *self.cut.get_mut() {
            let (patterns, most) = (counted(cut as usize, "pattern"), self.most);
            self.events
                .note(format_args!("{patterns} had more hits than --max-hits {most} allows"));
        }
    }
}

impl<'a> Search<'a> {
    fn count_cut(&self, counts: &[u64]) {
        self.cut.fetch_add(
            counts.iter().filter(|&&count| count > self.most).count() as u64,
            Ordering::Relaxed,
        );
    }

    fn place(&self, placed: Placed) -> (usize, usize) {
        self.engine.contents.collection.core().bounds().place(placed.point)
    }

    fn record_name(&self, record: usize) -> &'a str {
        self.engine.contents.collection.record(RecordId(record)).map_or("", |record| record.name())
    }

    fn hit(&self, batch: &Arc<Batch>, placed: Placed) -> Hit<'a> {
        let ((record, start), Placed { pattern, strand, mismatches, .. }) =
            (self.place(placed), placed);
        let place = Place { record: self.record_name(record), start: start as u64, strand };
        let len = self.engine.hit_len(batch.letters(pattern));
        Hit { pattern: Name(batch.clone(), pattern), place, len, mismatches }
    }

    fn write_hits(&self, batch: &Batch, answers: &mut Answers) -> Result<u64, Closed> {
        let mut found = answers.watch.time_this_thread(|| self.engine.find(batch));
        let (held, mut named) = (found.counts.iter().sum(), (usize::MAX, Default::default()));
        while let Some(located) =
            answers.watch.time_this_thread(|| self.engine.locate(&mut found, self.most))
        {
            for placed in located {
                let ((record, start), pattern) = (self.place(placed), placed.pattern);
                if named.0 != record {
                    named = (record, as_column(self.record_name(record).as_bytes()));
                }
                answers.lines.extend_from_slice(&named.1);
                answers.push_number(start as u64);
                answers.push_number((start + self.engine.hit_len(batch.letters(pattern))) as u64);
                answers.lines.push(b'\t');
                answers.lines.extend_from_slice(bed_name(batch.name(pattern)));
                answers.lines.extend_from_slice(&[
                    b'\t',
                    b'0' + placed.mismatches,
                    b'\t',
                    placed.strand.sign(),
                ]);
                answers.end_line()?;
            }
        }
        self.count_cut(&found.counts);
        answers.totals.count(found.counts.iter().map(|&count| count.min(self.most)));
        Ok(held)
    }

    /// Counts the hits for a `report`, and gives each pattern a line if it `is_written`.
    fn write_counts(
        &self,
        batch: &Batch,
        answers: &mut Answers,
        report: Report,
        is_written: bool,
    ) -> Result<u64, Closed> {
        let mut counts = answers.watch.time_this_thread(|| self.engine.count(batch));
        let held = if self.engine.contents.is_mixed() { counts.iter().sum() } else { 0 };
        if report == Report::Hits {
            self.count_cut(&counts);
            counts.iter_mut().for_each(|count| *count = self.most.min(*count));
        }
        for (pattern, &count) in counts.iter().enumerate().filter(|_| is_written) {
            answers.lines.extend_from_slice(batch.name(pattern));
            answers.push_number(count);
            answers.end_line()?;
        }
        answers.totals.count(counts);
        Ok(held)
    }

    fn write_by_genome(
        &self,
        batch: &Batch,
        genomes: &Genomes,
        answers: &mut Answers,
    ) -> Result<u64, Closed> {
        let mut watch = answers.watch;
        let held = watch.time_this_thread(|| {
            self.count_by_genome(batch, genomes, |pattern, row| {
                answers.totals.count([row.iter().sum()]);
                answers.lines.extend_from_slice(batch.name(pattern));
                row.iter().for_each(|&count| answers.push_number(count));
                answers.end_line()
            })
        });
        answers.watch = watch;
        held
    }

    /// Calls `take` with each pattern of `batch`, and its number of hits in each genome. Returns how
    /// many hits it had to hold.
    fn count_by_genome<E>(
        &self,
        batch: &Batch,
        genomes: &Genomes,
        mut take: impl FnMut(usize, &[u64]) -> Result<(), E>,
    ) -> Result<u64, E> {
        let (mut found, mut row) = (self.engine.find(batch), vec![0; genomes.list.len()]);
        let held = found.counts.iter().sum();
        let mut hits =
            std::iter::from_fn(|| self.engine.locate(&mut found, u64::MAX)).flatten().peekable();
        for pattern in 0..batch.len() {
            row.fill(0);
            while let Some(placed) = hits.next_if(|placed| placed.pattern == pattern) {
                row[genomes.of_record[self.place(placed).0]] += 1;
            }
            take(pattern, &row)?;
        }
        Ok(held)
    }
}

/// As much of `name` as BED allows, without cutting a character of UTF-8 in two.
fn bed_name(name: &[u8]) -> &[u8] {
    let is_inside_character = |at: usize| name.get(at).is_some_and(|byte| byte & 0xc0 == 0x80);
    let end = (BED_NAME_BYTES - 3..=BED_NAME_BYTES).rfind(|&end| !is_inside_character(end));
    &name[..name.len().min(end.unwrap_or(BED_NAME_BYTES))]
}
