//! Reading a user's file as a text.

use std::fs::File;
use std::io::{self, Read};
use std::path::Path;

use flate2::read::MultiGzDecoder;
use suffixlab_esa::MAX_LEN;

use crate::{CorpusError, fasta};

const GZIP_MAGIC: &[u8] = b"\x1f\x8b";

/// How a file's bytes become a text.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
#[non_exhaustive]
pub enum Format {
    /// By the name, in any letter case: `.gz` is unpacked; `.fa`, `.fasta`, `.fna` and `.faa`,
    /// with or without `.gz`, are FASTA; all else is raw.
    #[default]
    Auto,
    /// The bytes as they are.
    Raw,
    /// The sequences in upper case, joined by one newline, without headers. Gzip is unpacked.
    Fasta,
}

/// Reads the text in the file at `path`; `-` is standard input.
pub fn read_text(path: &Path, format: Format) -> Result<Vec<u8>, CorpusError> {
    let malformed = |format, reason| CorpusError::Malformed { path: path.into(), format, reason };
    let too_large = || CorpusError::TooLarge { path: path.into(), limit: MAX_LEN };

    let name = path.file_name().unwrap_or_default().to_string_lossy().to_ascii_lowercase();
    let unpacked_name = name.strip_suffix(".gz");
    let is_named_fasta = [".fa", ".fasta", ".fna", ".faa"]
        .iter()
        .any(|end| unpacked_name.unwrap_or(&name).ends_with(end));
    let is_fasta = format == Format::Fasta || (format == Format::Auto && is_named_fasta);

    let read = read_file(path).map_err(|cause| CorpusError::Read { path: path.into(), cause })?;
    let mut bytes = read.ok_or_else(too_large)?;
    if (format == Format::Auto && unpacked_name.is_some())
        || (is_fasta && bytes.starts_with(GZIP_MAGIC))
    {
        let unpacked = read_at_most(MultiGzDecoder::new(&bytes[..]), MAX_LEN, 0);
        bytes = unpacked
            .map_err(|error| malformed("gzip", error.to_string()))?
            .ok_or_else(too_large)?;
    }
    if is_fasta {
        bytes = fasta::sequences(&bytes).map_err(|reason| malformed("FASTA", reason))?;
    }
    Ok(bytes)
}

fn read_file(path: &Path) -> io::Result<Option<Vec<u8>>> {
    if path == Path::new("-") {
        return read_at_most(io::stdin().lock(), MAX_LEN, 0);
    }
    let file = File::open(path)?;
    let size = file.metadata()?.len();
    read_at_most(file, MAX_LEN, size)
}

/// All of `source`, or `None` if it has, or is `expected` to have, more than `limit` bytes.
pub(crate) fn read_at_most(
    source: impl Read,
    limit: usize,
    expected: u64,
) -> io::Result<Option<Vec<u8>>> {
    if expected > limit as u64 {
        return Ok(None);
    }
    let mut bytes = Vec::with_capacity(expected as usize);
    source.take(limit as u64 + 1).read_to_end(&mut bytes)?;
    Ok(Some(bytes).filter(|bytes| bytes.len() <= limit))
}
