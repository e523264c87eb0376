//! The arguments of a genome index's methods, as the values that the library takes.

use std::path::PathBuf;

use pyo3::exceptions::PyTypeError;
use pyo3::prelude::*;
use pyo3::types::PyMapping;
use suffixlab_genomes::{Files, Format, Query, Reads};

use crate::arguments::{Letters, Several, Strings};
use crate::errors::refused;
use crate::job::LONG;
use crate::keywords::{Keywords, with};

const FORMATS: [(&str, Format); 4] = [
    ("auto", Format::Auto),
    ("raw", Format::Raw),
    ("fasta", Format::Sequences),
    ("fastq", Format::Sequences),
];

/// What to search for, and about how many symbols the search reads. A file counts as long.
pub struct Request<T> {
    pub wanted: T,
    pub symbols: usize,
}

/// Takes the keywords that say how the files at `paths` become records.
pub fn files(Several(paths): Several<PathBuf>, keywords: &mut Keywords) -> PyResult<Files> {
    let list = keywords.take::<PathBuf>("files_from")?;
    if paths.is_empty() && list.is_none() {
        return Err(refused("there is no file to index; name one, or a list with `files_from`"));
    }
    let files = with(Files::new(paths), list, Files::files_from);
    let files = with(files, keywords.take::<String>("genome")?, Files::genome);
    let files = with(files, keywords.choice("format", FORMATS)?, Files::format);
    Ok(files.by_file(keywords.flag("by_file")?))
}

/// Takes the keywords that say how the `typed` patterns match.
pub fn matching(typed: &Strings, keywords: &mut Keywords) -> PyResult<Request<Query>> {
    let most = Query::MOST_MISMATCHES.into();
    let mismatches = keywords.number("mismatches", 0..=most)?.unwrap_or(0);
    let mut query = Query::all(typed.iter()).mismatches(mismatches);
    query = with(query, keywords.take::<Letters>("pam")?.as_deref(), Query::pam);
    query = with(query, keywords.take::<Letters>("pam_before")?.as_deref(), Query::pam_before);
    query = query.iupac(keywords.flag("iupac")?).forward_only(keywords.flag("forward_only")?);
    // Each mismatch makes a search at least four times as long.
    Ok(Request { wanted: query, symbols: typed.symbols().saturating_mul(1 << (2 * mismatches)) })
}

/// Takes what [`matching`] takes, and the file of `patterns`.
pub fn query(typed: Option<Strings>, keywords: &mut Keywords) -> PyResult<Request<Query>> {
    let file = keywords.take::<PathBuf>("patterns")?;
    if typed.is_none() && file.is_none() {
        return Err(PyTypeError::new_err("give a pattern, or a file of them with `patterns`"));
    }
    let request = matching(&typed.unwrap_or_default(), keywords)?;
    Ok(with(request, file, |request, file| Request {
        wanted: request.wanted.patterns(file),
        symbols: LONG,
    }))
}

/// Takes what [`query`] takes, and `max_hits`.
pub fn limited(typed: Option<Strings>, keywords: &mut Keywords) -> PyResult<Request<Query>> {
    let Request { wanted, symbols } = query(typed, keywords)?;
    let wanted = with(wanted, keywords.number("max_hits", 1..=u64::MAX)?, Query::max_hits);
    Ok(Request { wanted, symbols })
}

/// Takes the keywords of a search for long `queries`, which are files or named sequences. Also
/// returns whether the answer is by genome.
pub fn reads(
    queries: &Bound<'_, PyAny>,
    keywords: &mut Keywords,
) -> PyResult<(Request<Reads>, bool)> {
    let (reads, symbols) = match queries.cast::<PyMapping>() {
        Ok(named) => {
            let named: Vec<(String, Letters)> = named.items()?.extract()?;
            let symbols = named.iter().map(|(_, letters)| letters.len()).sum();
            (Reads::of(named.into_iter().map(|(name, letters)| (name, letters.to_vec()))), symbols)
        }
        Err(_) => (Reads::new(queries.extract::<Several<PathBuf>>()?.0), LONG),
    };
    let positions = keywords.number("positions", 0..=u32::MAX.into())?.unwrap_or(0);
    let is_by_genome = keywords.flag("by_genome")?;
    if is_by_genome && positions > 0 {
        return Err(refused("`positions` cannot go with `by_genome`"));
    }
    let reads = with(reads, keywords.number("min_length", 1..=u32::MAX.into())?, Reads::min_length);
    let wanted = reads.positions(positions).by_genome(is_by_genome);
    Ok((Request { wanted, symbols }, is_by_genome))
}
