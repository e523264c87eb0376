//! The index of the aligner bwa.

use std::path::PathBuf;

use pyo3::prelude::*;
use suffixlab_bwa::{Changes, Summary};

use crate::arguments::Several;
use crate::errors::{of_index, refused};
use crate::keywords::{Given, Keywords, with};
use crate::{job, rows};

/// Write the five files that `bwa index` would write for `fasta`, and return a `BwaSummary`.
///
/// Their names begin with `prefix`, or else with the path of `fasta`. `memory` is a number of
/// bytes, or a size such as "5G".
#[pyfunction]
#[pyo3(
    signature = (fasta, prefix=None, **keywords),
    text_signature = "(fasta, prefix=None, *, memory=None, threads=1)"
)]
pub fn bwa_index<'py>(
    py: Python<'py>,
    fasta: PathBuf,
    prefix: Option<PathBuf>,
    keywords: Option<Given<'_, 'py>>,
) -> PyResult<Bound<'py, PyAny>> {
    let options = Keywords::parse(keywords, |it| it.threads().and_then(|n| it.options(n)))?;
    run(py, move || suffixlab_bwa::index(&fasta, prefix.as_ref().unwrap_or(&fasta), &options))
}

/// Change the index of bwa at `prefix`, without building it again, and return a `BwaSummary`.
///
/// The old index is only read. The new records go to the FASTA file `output`, whose path is also
/// the prefix of the new index.
///
/// `add` names FASTA files, `remove` records, and `mask` a BED file of regions that become N.
/// `variants` is a VCF file, whose lines and alleles are chosen as in `GenomeIndex.apply`. Positions
/// refer to the old records. `chain` is where to write a UCSC chain file. `policy` is "auto",
/// "merge" or "rebuild".
#[pyfunction]
#[pyo3(
    signature = (prefix, output, **keywords),
    text_signature = "(prefix, output, *, add=(), remove=(), mask=None, variants=None, sample=None, \
        haplotype=None, ignore_unknown=False, pass_only=False, skip_unsupported=False, chain=None, \
        policy='auto', memory=None, threads=1)"
)]
pub fn bwa_update<'py>(
    py: Python<'py>,
    prefix: PathBuf,
    output: PathBuf,
    keywords: Option<Given<'_, 'py>>,
) -> PyResult<Bound<'py, PyAny>> {
    let (options, changes) = Keywords::parse(keywords, |keywords| {
        let threads = keywords.threads()?;
        Ok((keywords.options(threads)?.policy(keywords.policy()?), changes(keywords)?))
    })?;
    run(py, move || suffixlab_bwa::update(prefix, &changes, output, &options))
}

/// Takes all the `keywords` that are left.
fn changes(keywords: &mut Keywords) -> PyResult<Changes> {
    let Several::<PathBuf>(added) = keywords.take("add")?.unwrap_or_default();
    let Several::<String>(removed) = keywords.take("remove")?.unwrap_or_default();
    let mut changes = added.into_iter().fold(Changes::default(), Changes::add);
    changes = removed.into_iter().fold(changes, Changes::remove);
    changes = with(changes, keywords.take::<PathBuf>("mask")?, Changes::mask);
    changes = with(changes, keywords.take::<PathBuf>("chain")?, Changes::chain);
    if let Some(path) = keywords.take("variants")? {
        return Ok(changes.variants(keywords.vcf(path)?));
    }
    let had_any_set = keywords.has_any_set();
    let _ = keywords.vcf(PathBuf::new())?;
    match had_any_set && !keywords.has_any_set() {
        true => Err(refused("the keywords that choose lines and alleles need `variants`")),
        false => Ok(changes),
    }
}

fn run(
    py: Python<'_>,
    work: impl FnOnce() -> suffixlab_bwa::Result<Summary> + Send + 'static,
) -> PyResult<Bound<'_, PyAny>> {
    let Summary { records, bases, holes, method, applied, skipped, masked, cpu_seconds, .. } =
        job::long(py, || work().map_err(of_index))?;
    let fields = (records, bases, holes, method.name(), applied, skipped, masked, cpu_seconds);
    rows::BWA_SUMMARY.of(py, fields)
}
