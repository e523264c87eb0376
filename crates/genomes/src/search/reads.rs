//! Long queries, such as reads, genes and contigs, and the reports on their matches.

use std::io::Write;
use std::path::{Path, PathBuf};
use std::sync::Arc;

use anyhow::{Result, bail};
use suffixlab_system::{OutputFile, WrongUsage, check_stdin};

use super::hit::Name;
use super::matches::{Matcher, Stretch};
use super::ordered::Closed;
use super::pipeline::{Answers, iterate, write_all};
use super::{Match, Place, Totals};
use crate::GenomeIndex;
use crate::error::public;
use crate::genomes::Genomes;
use crate::names::as_column;
use crate::patterns::{Batch, Batches};

/// The places of this many matches are located together.
const MATCHES_AT_ONCE: usize = 256;

/// Long queries, such as reads, genes or contigs, and what to find of them.
///
/// A *match* is a stretch of a query, made of A, C, G and T or U alone, that occurs on either strand
/// of a record of nucleotides. Only those that lie in no longer match are given.
///
/// ```
/// use suffixlab_genomes::Reads;
///
/// let reads = Reads::new(["reads.fq.gz"]).min_length(31).positions(2);
/// ```
#[derive(Clone, Debug)]
#[must_use]
pub struct Reads {
    given: Vec<(String, Vec<u8>)>,
    files: Vec<PathBuf>,
    min_length: usize,
    positions: usize,
    is_by_genome: bool,
}

impl Reads {
    /// The least length of a match, unless another is set.
    pub const MIN_LENGTH: usize = 19;

    /// The records of these FASTA or FASTQ files, plain or compressed.
    pub fn new(files: impl IntoIterator<Item: AsRef<Path>>) -> Self {
        let files = files.into_iter().map(|path| path.as_ref().into()).collect();
        Self {
            given: Vec::new(),
            files,
            min_length: Self::MIN_LENGTH,
            positions: 0,
            is_by_genome: false,
        }
    }

    /// These sequences, each after its name.
    pub fn of<N: Into<String>, L: Into<Vec<u8>>>(
        sequences: impl IntoIterator<Item = (N, L)>,
    ) -> Self {
        let given =
            sequences.into_iter().map(|(name, letters)| (name.into(), letters.into())).collect();
        Self { given, ..Self::new([""; 0]) }
    }

    /// Leaves out the matches that are shorter than this, which must be above 0.
    pub fn min_length(self, min_length: usize) -> Self {
        Self { min_length, ..self }
    }

    /// Gives up to this many places of each match.
    pub fn positions(self, positions: usize) -> Self {
        Self { positions, ..self }
    }

    /// Makes [`write_matches`](GenomeIndex::write_matches) write a table of
    /// [shares](GenomeIndex::shares), in place of the matches.
    pub fn by_genome(self, is_by_genome: bool) -> Self {
        Self { is_by_genome, ..self }
    }
}

impl GenomeIndex {
    /// The matches of `reads`, by query and then by start. They are found on this thread as they are
    /// asked for.
    ///
    /// If the index also has other records, or has both T and U, this first makes a copy of it.
    pub fn matches<'a>(
        &'a self,
        reads: &Reads,
    ) -> crate::Result<impl Iterator<Item = crate::Result<Match<'a>>> + use<'a>> {
        let ((matcher, batches), most) = (public(|| self.start_matching(reads))?, reads.positions);
        Ok(iterate(self, batches, move |batch: Arc<Batch>| {
            let stretches = matcher.stretches(&batch);
            let places = matcher.places(&stretches, most);
            let held = places.iter().map(|places| places.len() as u64).sum();
            let found = stretches.into_iter().zip(places).map(move |(stretch, places)| {
                let (query, count) = (Name(batch.clone(), stretch.query), stretch.count());
                Match {
                    query,
                    start: stretch.positions.start,
                    end: stretch.positions.end,
                    count,
                    places,
                }
            });
            Ok((held, found))
        }))
    }

    /// The name of each query, and a number for each of [the genomes](Self::genomes): the share of
    /// the query that lies in some stretch of the least length that occurs in that genome.
    pub fn shares<'a>(
        &'a self,
        reads: &Reads,
    ) -> crate::Result<impl Iterator<Item = crate::Result<(Vec<u8>, Vec<f64>)>> + use<'a>> {
        let ((matcher, batches), genomes) =
            (public(|| self.start_matching(reads))?, Genomes::of(&self.collection));
        Ok(iterate(self, batches, move |batch: Arc<Batch>| {
            let stretches = matcher.stretches(&batch);
            let row = |(query, own)| {
                (batch.name(query).into(), matcher.shares(batch.letters(query), own, &genomes))
            };
            let rows = Vec::from_iter(by_query(&stretches, batch.len()).enumerate().map(row));
            Ok(((rows.len() * genomes.list.len()) as u64, rows.into_iter()))
        }))
    }

    /// Writes a line `query<TAB>start<TAB>end<TAB>count` for each match of `reads` to `path`, with a
    /// column `record:strand:start` for each of its places. It uses all the index's threads, and the
    /// output is the same for any number of them.
    pub fn write_matches(&self, reads: &Reads, path: impl AsRef<Path>) -> crate::Result<Totals> {
        public(|| self.match_all(reads, Some(self.output(path.as_ref(), &reads.files)?)))
    }

    /// What [`write_matches`](Self::write_matches) would return, without writing.
    pub fn match_totals(&self, reads: &Reads) -> crate::Result<Totals> {
        public(|| self.match_all(reads, None))
    }

    fn start_matching(&self, reads: &Reads) -> Result<(Matcher<'_>, Batches)> {
        if reads.min_length == 0 {
            bail!(WrongUsage("--min-length must be 1 or more".into()));
        }
        check_stdin(reads.files.iter().chain([&self.path]))?;
        let batches = Batches::of_reads(&reads.given, &reads.files, &self.options.events)?;
        self.prepare_for(reads.given.iter().map(|(_, letters)| letters.len()).sum(), &reads.files);
        let matcher = Matcher::new(self.readable()?, reads.min_length, &self.options.events);
        Ok((self.check_read().and(matcher)?, batches))
    }

    fn match_all(&self, reads: &Reads, mut output: Option<OutputFile>) -> Result<Totals> {
        let (matcher, batches) = self.start_matching(reads)?;
        let (is_written, genomes) =
            (output.is_some(), reads.is_by_genome.then(|| Genomes::of(&self.collection)));
        if let Some((output, genomes)) = output.as_mut().zip(genomes.as_ref()) {
            output.write(|out| out.write_all(&genomes.heading("query")))?;
        }
        let answer = |batch: &Batch, answers: &mut Answers| {
            let stretches = answers.watch.time_this_thread(|| matcher.stretches(batch));
            answers.totals.count(by_query(&stretches, batch.len()).map(|own| own.len() as u64));
            match &genomes {
                _ if !is_written => {}
                Some(genomes) => write_shares(&matcher, batch, &stretches, genomes, answers)?,
                None => write_stretches(&matcher, batch, &stretches, reads.positions, answers)?,
            }
            Ok(stretches.len() as u64)
        };
        write_all(batches, |_| Ok(()), output, self, answer)
    }
}

/// The `stretches` of each of that many `queries`.
fn by_query(mut stretches: &[Stretch], queries: usize) -> impl Iterator<Item = &[Stretch]> {
    (0..queries).map(move |query| {
        let own = stretches.iter().take_while(|stretch| stretch.query == query).count();
        stretches.split_off(..own).expect("they were counted")
    })
}

fn write_stretches(
    matcher: &Matcher,
    batch: &Batch,
    stretches: &[Stretch],
    most: usize,
    answers: &mut Answers,
) -> Result<(), Closed> {
    for part in stretches.chunks(MATCHES_AT_ONCE) {
        let locate = || answers.watch.time_this_thread(|| matcher.places(part, most));
        let mut places = (most > 0).then(locate).into_iter().flatten();
        for stretch in part {
            answers.lines.extend_from_slice(batch.name(stretch.query));
            for number in
                [stretch.positions.start as u64, stretch.positions.end as u64, stretch.count()]
            {
                answers.push_number(number);
            }
            for Place { record, start, strand } in places.next().into_iter().flatten() {
                answers.lines.push(b'\t');
                answers.lines.extend_from_slice(&as_column(record.as_bytes()));
                write!(answers.lines, ":{strand}:{start}").expect("a vector takes any bytes");
            }
            answers.end_line()?;
        }
    }
    Ok(())
}

fn write_shares(
    matcher: &Matcher,
    batch: &Batch,
    stretches: &[Stretch],
    genomes: &Genomes,
    answers: &mut Answers,
) -> Result<(), Closed> {
    for (query, own) in by_query(stretches, batch.len()).enumerate() {
        answers.lines.extend_from_slice(batch.name(query));
        for share in
            answers.watch.time_this_thread(|| matcher.shares(batch.letters(query), own, genomes))
        {
            write!(answers.lines, "\t{share:.3}").expect("a vector takes any bytes");
        }
        answers.end_line()?;
    }
    Ok(())
}
