//! The index of genomes in one file.

mod answers;
mod hits;
mod requests;

use std::num::NonZeroUsize;
use std::path::{Path, PathBuf};
use std::sync::Arc;

use pyo3::prelude::*;
use pyo3::types::PyString;
use suffixlab_genomes::{self as genomes, Files, Regions, Report, Update, Vcf};
use suffixlab_system::{OutputFile, input_name, is_stream};

use self::answers::{Matches, Table, totals};
pub use self::hits::Hits;
use self::requests::Request;
use crate::arguments::{Letters, Offset, Several, Strings, as_str};
use crate::errors::{of_index, refused};
use crate::job::{self, LONG};
use crate::keywords::{Given, Keywords, options, with};
use crate::rows::{self, Rows};
use crate::shared::Shared;

/// A searchable index of named sequences, called records, which is kept in the file at `path`.
///
/// `GenomeIndex.build` makes that file. Each change is saved at once, whole or not at all. Keywords
/// have the names of the flags of `suffixlab index`. Positions count from 0, and leave out the end.
///
/// Threads can share an index, and a search never waits for a change. `threads` is the number that
/// loading, changes, `write_hits` and `write_matches` use.
#[pyclass(module = "suffixlab", frozen)]
pub struct GenomeIndex {
    /// The index as it was last opened or changed. A change opens the file again and then replaces
    /// this, so one that fails or is stopped has touched nothing that a search sees.
    latest: Arc<Shared<Arc<genomes::GenomeIndex>>>,
    /// The absolute path of the index's file.
    #[pyo3(get)]
    path: PathBuf,
    threads: Option<NonZeroUsize>,
}

#[pymethods]
impl GenomeIndex {
    #[new]
    #[pyo3(signature = (path, **keywords), text_signature = "(path, *, threads=1)")]
    fn new(py: Python<'_>, path: PathBuf, keywords: Option<Given>) -> PyResult<Self> {
        let threads = Keywords::parse(keywords, Keywords::threads)?;
        Self::at(py, &path, threads, move |path| {
            genomes::GenomeIndex::open_with(path, options(threads))
        })
    }

    /// Index the records of `files`, save the index at `output`, and return it.
    ///
    /// `files` is one path or several, to FASTA or FASTQ, plain or compressed. Any other file is one
    /// record of raw bytes. `by_file` makes each file a genome, and `genome` puts all in one.
    /// `files_from` is a file with a path on each line. `format` is "auto", "raw", "fasta" or
    /// "fastq". `memory` is a number of bytes, or a size such as "5G".
    #[staticmethod]
    #[pyo3(
        signature = (files, output, **keywords),
        text_signature = "(files, output, *, by_file=False, genome=None, files_from=None, \
            format='auto', memory=None, threads=1)"
    )]
    fn build(
        py: Python<'_>,
        files: Several<PathBuf>,
        output: PathBuf,
        keywords: Option<Given>,
    ) -> PyResult<Self> {
        let (files, threads, options) = Keywords::parse(keywords, |keywords| {
            let threads = keywords.threads()?;
            Ok((requests::files(files, keywords)?, threads, keywords.options(threads)?))
        })?;
        Self::at(py, &output, threads, |path| {
            genomes::GenomeIndex::build_with(files, path, options)
        })
    }

    /// Add the records of `files`, save the index, and return an `Update`.
    ///
    /// The files are read as in `build`. `prefix` goes before the name of each new record. `replace`
    /// removes the genomes whose names the new ones have.
    ///
    /// With `output`, the changed index is written there, and this one stays as it is. `policy` is
    /// "auto", "pure", "merge", "patch" or "rebuild", and changes no answer.
    #[pyo3(
        signature = (files=Several::default(), **keywords),
        text_signature = "($self, files=(), *, by_file=False, genome=None, files_from=None, \
            format='auto', prefix=None, replace=False, output=None, policy='auto', memory=None, \
            threads=None)"
    )]
    fn add<'py>(
        &self,
        py: Python<'py>,
        files: Several<PathBuf>,
        keywords: Option<Given>,
    ) -> PyResult<Bound<'py, PyAny>> {
        self.change(py, keywords, |keywords| {
            let files = requests::files(files, keywords)?.replace(keywords.flag("replace")?);
            let files = with(files, keywords.take::<String>("prefix")?, Files::prefix);
            Ok(|index: &mut genomes::GenomeIndex| index.add(files))
        })
    }

    /// Remove the records with these `names`, save the index, and return an `Update`.
    ///
    /// `genome` names one genome or several, whose records go too. The other keywords are as in `add`.
    #[pyo3(
        signature = (names=Several::default(), **keywords),
        text_signature = "($self, names=(), *, genome=(), output=None, policy='auto', memory=None, \
            threads=None)"
    )]
    fn remove<'py>(
        &self,
        py: Python<'py>,
        names: Several<String>,
        keywords: Option<Given>,
    ) -> PyResult<Bound<'py, PyAny>> {
        self.change(py, keywords, |keywords| {
            let Several::<String>(whole) = keywords.take("genome")?.unwrap_or_default();
            Ok(|index: &mut genomes::GenomeIndex| index.remove_with_genomes(names.0, whole))
        })
    }

    /// Apply the variants of the file `vcf`, save the index, and return an `Update`.
    ///
    /// Each line's first ALT is applied, unless `sample` or `haplotype` (from 1) chooses by genotype.
    /// A line that does not fit refuses the whole file; `ignore_unknown` skips those that name no
    /// record, `skip_unsupported` those such as `<DUP>`, and `pass_only` those that failed a filter.
    ///
    /// `genome` is where each CHROM is looked up. With `as_`, that genome stays, and a changed copy
    /// gets this name. With `prefix`, changed copies of the records are added. `chain` is where to
    /// write a UCSC chain file. The other keywords are as in `add`.
    #[pyo3(
        signature = (vcf, **keywords),
        text_signature = "($self, vcf, *, sample=None, haplotype=None, ignore_unknown=False, \
            pass_only=False, skip_unsupported=False, genome=None, as_=None, prefix=None, chain=None, \
            output=None, policy='auto', memory=None, threads=None)"
    )]
    fn apply<'py>(
        &self,
        py: Python<'py>,
        vcf: PathBuf,
        keywords: Option<Given>,
    ) -> PyResult<Bound<'py, PyAny>> {
        self.change(py, keywords, |keywords| {
            let mut vcf = with(keywords.vcf(vcf)?, keywords.take::<String>("genome")?, Vcf::genome);
            vcf = with(vcf, keywords.take::<String>("as_")?, Vcf::as_genome);
            vcf = with(vcf, keywords.take::<String>("prefix")?, Vcf::prefix);
            vcf = with(vcf, keywords.take::<PathBuf>("chain")?, Vcf::chain);
            Ok(|index: &mut genomes::GenomeIndex| index.apply(vcf))
        })
    }

    /// Merge the small changes so far into the rest of the index, and return an `Update`.
    ///
    /// This writes a new file, which is as small as after a fresh build. The keywords are as in `add`.
    #[pyo3(
        signature = (**keywords),
        text_signature = "($self, *, output=None, memory=None, threads=None)"
    )]
    fn compact<'py>(
        &self,
        py: Python<'py>,
        keywords: Option<Given>,
    ) -> PyResult<Bound<'py, PyAny>> {
        self.change(py, keywords, |_| Ok(genomes::GenomeIndex::compact))
    }

    /// Return the `Hits` of one `pattern` or of several, on both strands.
    ///
    /// `patterns` is a file with more: FASTA, FASTQ, a list or a sheet. Up to 8 `mismatches` may be
    /// allowed. `iupac` lets a code such as R match each of its bases. `pam` and `pam_before` are
    /// letters that must follow or precede the pattern. `max_hits` keeps that many hits of each
    /// pattern, among those with the fewest mismatches.
    #[pyo3(
        signature = (pattern=None, **keywords),
        text_signature = "($self, pattern=None, *, patterns=None, mismatches=0, iupac=False, pam=None, \
            pam_before=None, forward_only=False, max_hits=None)"
    )]
    fn find(
        &self,
        py: Python<'_>,
        pattern: Option<Strings>,
        keywords: Option<Given>,
    ) -> PyResult<Hits> {
        let request = Keywords::parse(keywords, |it| requests::limited(pattern, it))?;
        self.ask(py, request, |index, query| Hits::collect(index.find(query).map_err(of_index)?))
    }

    /// Return the number of hits that `find` has for one `pattern`.
    #[pyo3(
        signature = (pattern, **keywords),
        text_signature = "($self, pattern, *, mismatches=0, iupac=False, pam=None, pam_before=None, \
            forward_only=False)"
    )]
    fn count(&self, py: Python<'_>, pattern: Letters, keywords: Option<Given>) -> PyResult<u64> {
        let mut typed = Strings::default();
        typed.push(&pattern);
        let request = Keywords::parse(keywords, |it| requests::matching(&typed, it))?;
        self.ask(py, request, |index, query| {
            let counts = index.count(query).map_err(of_index)?;
            counts.map(|count| Ok(count.map_err(of_index)?.hits())).sum()
        })
    }

    /// Return an array with the `count` of each pattern. It is much faster than a loop.
    ///
    /// With `by_genome`, the array has a row for each pattern, and a column for each of `genomes()`.
    #[pyo3(
        signature = (pattern=None, **keywords),
        text_signature = "($self, pattern=None, *, patterns=None, mismatches=0, iupac=False, pam=None, \
            pam_before=None, forward_only=False, by_genome=False)"
    )]
    fn count_many<'py>(
        &self,
        py: Python<'py>,
        pattern: Option<Strings>,
        keywords: Option<Given>,
    ) -> PyResult<Bound<'py, PyAny>> {
        self.counts(py, pattern, keywords, false)?.into_array(py)
    }

    /// Return the numbers of `count_many` with their names, as a list of `Count`.
    #[pyo3(
        signature = (pattern=None, **keywords),
        text_signature = "($self, pattern=None, *, patterns=None, mismatches=0, iupac=False, pam=None, \
            pam_before=None, forward_only=False, by_genome=False)"
    )]
    fn count_table<'py>(
        &self,
        py: Python<'py>,
        pattern: Option<Strings>,
        keywords: Option<Given>,
    ) -> PyResult<Rows<'py>> {
        self.counts(py, pattern, keywords, true)?.into_rows(py, &rows::COUNT)
    }

    /// Write what `find` finds to `output` as BED, without holding it, and return the `Totals`.
    ///
    /// With `count` or `by_genome` it writes a table of counts, as `suffixlab index find` does.
    #[pyo3(
        signature = (output, pattern=None, **keywords),
        text_signature = "($self, output, pattern=None, *, patterns=None, mismatches=0, iupac=False, \
            pam=None, pam_before=None, forward_only=False, max_hits=None, count=False, by_genome=False)"
    )]
    fn write_hits<'py>(
        &self,
        py: Python<'py>,
        output: PathBuf,
        pattern: Option<Strings>,
        keywords: Option<Given>,
    ) -> PyResult<Bound<'py, PyAny>> {
        let (query, report) = Keywords::parse(keywords, |keywords| {
            let report = match (keywords.flag("by_genome")?, keywords.flag("count")?) {
                (true, _) => Report::ByGenome,
                (_, true) => Report::Counts,
                _ => Report::Hits,
            };
            Ok((requests::limited(pattern, keywords)?.wanted, report))
        })?;
        totals(py, self.read(py, LONG, move |index| index.write(&query, report, output))?)
    }

    /// Return the longest stretches that reads, genes or contigs share with the index.
    ///
    /// `queries` is one FASTA or FASTQ file or several, or a dict from names to sequences. The result
    /// is a list with a `Match` for each stretch of `min_length` or more that lies in no longer one,
    /// with up to that many `positions`. With `by_genome`, it has a `Share` for each query and genome.
    #[pyo3(
        name = "match",
        signature = (queries, **keywords),
        text_signature = "($self, queries, *, min_length=19, positions=0, by_genome=False)"
    )]
    fn matches<'py>(
        &self,
        queries: &Bound<'py, PyAny>,
        keywords: Option<Given>,
    ) -> PyResult<Rows<'py>> {
        let py = queries.py();
        match Keywords::parse(keywords, |it| requests::reads(queries, it))? {
            (reads, true) => self.ask(py, reads, Table::of_shares)?.into_rows(py, &rows::SHARE),
            (reads, false) => self.ask(py, reads, Matches::of)?.into_rows(py),
        }
    }

    /// Write what `match` finds to `output`, as `suffixlab index match` does. Return the `Totals`.
    #[pyo3(
        signature = (output, queries, **keywords),
        text_signature = "($self, output, queries, *, min_length=19, positions=0, by_genome=False)"
    )]
    fn write_matches<'py>(
        &self,
        output: PathBuf,
        queries: &Bound<'py, PyAny>,
        keywords: Option<Given>,
    ) -> PyResult<Bound<'py, PyAny>> {
        let (py, (reads, _)) =
            (queries.py(), Keywords::parse(keywords, |it| requests::reads(queries, it))?);
        totals(py, self.read(py, LONG, move |index| index.write_matches(&reads.wanted, output))?)
    }

    /// Return the letters of `record` from `start` up to `end`. By default that is all of them.
    ///
    /// The bytes of a raw record are decoded as UTF-8, with the error handler "surrogateescape".
    #[pyo3(
        signature = (record, start=Offset(0), end=None),
        text_signature = "($self, record, start=0, end=None)"
    )]
    fn extract<'py>(
        &self,
        py: Python<'py>,
        record: String,
        start: Offset,
        end: Option<Offset>,
    ) -> PyResult<Bound<'py, PyString>> {
        let len = || self.snapshot().records().find(|it| it.name() == record).map(|it| it.len());
        let (start, end) = (start.0.into(), end.map(|end| end.0.into()).or_else(len).unwrap_or(0));
        let symbols = end.saturating_sub(start) as usize;
        as_str(py, &self.read(py, symbols, move |index| index.extract(&record, start..end))?)
    }

    /// Write records or parts of them to `output` as FASTA. By default that is all the records.
    ///
    /// `region` is one region or several, each a record's name or "name:101-200", counted from 1
    /// with both ends as in samtools. `regions` is a BED file with more. `genome` takes only that
    /// genome, whose records are then named without "GENOME#".
    #[pyo3(
        signature = (output, region=Several::default(), **keywords),
        text_signature = "($self, output, region=(), *, regions=None, genome=None)"
    )]
    fn write_fasta(
        &self,
        py: Python<'_>,
        output: PathBuf,
        region: Several<String>,
        keywords: Option<Given>,
    ) -> PyResult<()> {
        let regions = Keywords::parse(keywords, |keywords| {
            let file = keywords.take::<PathBuf>("regions")?;
            let regions = with(Regions::new(region.0), file, Regions::file);
            Ok(with(regions, keywords.take::<String>("genome")?, Regions::genome))
        })?;
        self.read(py, LONG, move |index| index.write_fasta(&regions, output))
    }

    /// Return a list with a `Record` for each record, in the order in which they came.
    fn records<'py>(&self, py: Python<'py>) -> PyResult<Rows<'py>> {
        rows::RECORD.all(py, self.snapshot().records(), |record| {
            Ok((record.name(), record.len(), record.genome(), record.header(), record.is_raw()))
        })
    }

    /// Return a list with a `Genome` for each genome. A record in no genome counts as one.
    fn genomes<'py>(&self, py: Python<'py>) -> PyResult<Rows<'py>> {
        let index = self.snapshot();
        rows::GENOME.all(py, index.genomes(), |it| Ok((it.name(), it.records(), it.symbols())))
    }

    /// Read the whole index, check its structure, and raise `ValueError` if it is damaged.
    fn verify(&self, py: Python<'_>) -> PyResult<()> {
        self.read(py, LONG, genomes::GenomeIndex::verify)
    }

    /// The number of letters in all the records.
    #[getter]
    fn symbols(&self) -> u64 {
        self.snapshot().symbols()
    }

    /// The bytes of memory that the index takes when all of it is unpacked.
    #[getter]
    fn index_bytes(&self) -> usize {
        self.snapshot().heap_bytes()
    }

    fn __repr__(&self) -> String {
        let (index, path) = (self.snapshot(), self.path.display());
        let (records, symbols) = (index.records().len(), index.symbols());
        format!("<suffixlab.GenomeIndex '{path}': records={records}, symbols={symbols}>")
    }
}

impl GenomeIndex {
    /// The index that `open` gives for `path`. It stays that file if the current folder changes.
    fn at(
        py: Python<'_>,
        path: &Path,
        threads: Option<NonZeroUsize>,
        open: impl FnOnce(&Path) -> genomes::Result<genomes::GenomeIndex> + Send + 'static,
    ) -> PyResult<Self> {
        let absolute = std::path::absolute(path).ok().filter(|_| !is_stream(path));
        let path = absolute.unwrap_or_else(|| path.into());
        job::long(py, move || {
            let latest = Shared::new(Arc::new(open(&path).map_err(of_index)?));
            Ok(Self { latest, path, threads })
        })
    }

    /// The index as it is now. This needs no job, since its lock is held only to swap a pointer.
    fn snapshot(&self) -> Arc<genomes::GenomeIndex> {
        self.latest.read().clone()
    }

    /// Runs a job that reads that many `symbols`.
    fn read<T: Send + 'static>(
        &self,
        py: Python<'_>,
        symbols: usize,
        read: impl FnOnce(&genomes::GenomeIndex) -> genomes::Result<T> + Send + 'static,
    ) -> PyResult<T> {
        let index = self.snapshot();
        job::sized(py, symbols, move || read(&index).map_err(of_index))
    }

    /// Runs a job that gives the `answer` to a request.
    fn ask<W: Send + 'static, T: Send + 'static>(
        &self,
        py: Python<'_>,
        Request { wanted, symbols }: Request<W>,
        answer: impl FnOnce(&genomes::GenomeIndex, &W) -> PyResult<T> + Send + 'static,
    ) -> PyResult<T> {
        let index = self.snapshot();
        job::sized(py, symbols, move || answer(&index, &wanted))
    }

    fn counts(
        &self,
        py: Python<'_>,
        typed: Option<Strings>,
        keywords: Option<Given>,
        is_named: bool,
    ) -> PyResult<Table<i64>> {
        let (request, is_by_genome) = Keywords::parse(keywords, |keywords| {
            Ok((requests::query(typed, keywords)?, keywords.flag("by_genome")?))
        })?;
        self.ask(py, request, move |index, query| {
            Table::of_counts(index, query, is_by_genome, is_named)
        })
    }

    /// Takes the keywords that all changes share, lets `prepare` take the others, and makes the
    /// change that it returns.
    fn change<'py, C>(
        &self,
        py: Python<'py>,
        keywords: Option<Given>,
        prepare: impl FnOnce(&mut Keywords) -> PyResult<C>,
    ) -> PyResult<Bound<'py, PyAny>>
    where
        C: FnOnce(&mut genomes::GenomeIndex) -> genomes::Result<Update> + Send + 'static,
    {
        let (options, output, change) = Keywords::parse(keywords, |keywords| {
            let threads = keywords.threads()?.or(self.threads);
            let options = keywords.options(threads)?.policy(keywords.policy()?);
            Ok((options, keywords.take::<PathBuf>("output")?, prepare(keywords)?))
        })?;
        let (latest, path) = (self.latest.clone(), self.path.clone());
        if is_stream(&path) {
            let name = input_name(&path);
            return Err(refused(format_args!("{name} is not a file, so it cannot be changed")));
        }
        let changed = move |output: &Path, path: &Path| {
            let mut index = genomes::GenomeIndex::open_to_change(path, output, options)?;
            change(&mut index).map(|update| (Arc::new(index), update))
        };
        let Update { method, applied, skipped, cpu_seconds, .. } = job::long(py, move || {
            match output.filter(|output| OutputFile::refuse_same(output, &path).is_ok()) {
                Some(elsewhere) => Ok(changed(&elsewhere, &path).map_err(of_index)?.1),
                None => latest.replace(|| changed(&path, &path).map_err(of_index)),
            }
        })?;
        rows::UPDATE.of(py, (method.name(), applied, skipped, cpu_seconds))
    }
}
