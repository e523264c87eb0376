//! The VCF files that a run applies to its inputs.

use std::collections::HashSet;
use std::io::Read;
use std::path::{Path, PathBuf};

use suffixlab_corpus::sha256;
use suffixlab_formats::Unpacked;
use suffixlab_variants::{Selection, Variants};

use crate::genomes::Genomes;
use crate::protocol::Failure;
use crate::{HarnessError, available_memory};

/// The bytes of memory that each unpacked byte of the file needs: the run holds the file, and a
/// runner holds it again, parsed.
const MEMORY_PER_VCF_BYTE: u64 = 4;

/// A VCF file that is known to parse.
#[derive(Debug)]
pub(crate) struct Vcf {
    path: PathBuf,
    /// Its name in the tables.
    pub name: String,
    /// Its unpacked bytes.
    pub bytes: Vec<u8>,
    pub sha256: String,
    /// Its lines, without the header's.
    pub lines: usize,
    chroms: Vec<String>,
}

impl Vcf {
    /// Reads a file that may be compressed; `-` is standard input.
    pub fn read(path: &Path) -> Result<Self, HarnessError> {
        let read = || -> Result<Self, Failure> {
            let limit =
                available_memory().map_or(u64::MAX, |memory| memory.bytes / MEMORY_PER_VCF_BYTE);
            let mut bytes = Vec::new();
            Unpacked::open(path)?.with_limit(limit).read_to_end(&mut bytes)?;
            let variants = parse(&bytes)?;
            if variants.is_empty() {
                return Err("it has no variants, so there is nothing to time".into());
            }
            let name = path.file_name().filter(|&name| name != "-").unwrap_or("stdin".as_ref());
            let (name, sha256) = (name.to_string_lossy().into(), sha256(&bytes));
            let (lines, chroms) = (variants.len(), variants.chroms().into());
            Ok(Self { path: path.into(), name, bytes, sha256, lines, chroms })
        };
        read().map_err(|reason| HarnessError::Variants {
            path: path.into(),
            reason: reason.to_string(),
        })
    }

    /// The first of its `CHROM` values that names no record of `genomes`.
    pub fn unknown_chrom(&self, genomes: &Genomes) -> Option<&str> {
        let names = HashSet::<_>::from_iter(genomes.records().iter().map(|record| &record.name));
        self.chroms.iter().find(|chrom| !names.contains(chrom)).map(String::as_str)
    }

    pub fn refusal(&self, reason: String) -> HarnessError {
        HarnessError::Variants { path: self.path.clone(), reason }
    }
}

/// The first `ALT` of each line, as `index apply` takes by default.
pub(crate) fn parse(vcf: &[u8]) -> Result<Variants, Failure> {
    Ok(Variants::read(vcf, &Selection::default(), usize::MAX)?)
}
