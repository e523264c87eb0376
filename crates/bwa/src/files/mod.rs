//! The five files of an index.
//!
//! The *text* is all the records joined, and then the reverse complement of that. Numbers in the
//! binary files are little-endian.
//!
//! | File | Holds | Module |
//! | --- | --- | --- |
//! | `.ann` | The records' names and lengths | [`lists`] |
//! | `.amb` | The holes | [`lists`] |
//! | `.pac` | The bases of the forward strand | [`pac`] |
//! | `.bwt` | The BWT of the text | [`bwt`] |
//! | `.sa` | The positions of some rows | [`sa`] |

pub(crate) mod bwt;
pub(crate) mod lists;
pub(crate) mod output;
pub(crate) mod pac;
pub(crate) mod sa;

use std::fs::File;
use std::io;
use std::path::{Path, PathBuf};

use anyhow::{Context, Result, ensure};

use crate::reference::Reference;

/// The endings of the five files.
pub(crate) const ENDINGS: [&str; 5] = ["ann", "amb", "pac", "bwt", "sa"];

/// The five files that bwa reads when it is given `prefix`. They need not be there.
///
/// ```
/// let [ann, ..] = suffixlab_bwa::files("ref.fa");
/// assert_eq!(ann.to_str(), Some("ref.fa.ann"));
/// ```
pub fn files(prefix: impl AsRef<Path>) -> [PathBuf; 5] {
    Prefix::found(prefix.as_ref()).files()
}

/// What the names of an index's files begin with.
#[derive(Clone, Debug)]
pub(crate) struct Prefix(pub PathBuf);

impl Prefix {
    /// The prefix under which bwa finds the index that it is told is at `path`.
    pub fn found(path: &Path) -> Self {
        let (plain, wide) = (Self(path.into()), Self(path.into()).wide());
        if wide.file("bwt").exists() { wide } else { plain }
    }

    /// The prefix that `bwa index -6` writes, and that bwa looks for first.
    pub fn wide(&self) -> Self {
        Self(self.file("64"))
    }

    pub fn files(&self) -> [PathBuf; 5] {
        ENDINGS.map(|ending| self.file(ending))
    }

    pub fn file(&self, ending: &str) -> PathBuf {
        let mut path = self.0.clone().into_os_string();
        path.extend([".".as_ref(), ending.as_ref()] as [&std::ffi::OsStr; 2]);
        path.into()
    }

    /// Lets `read` read the file with this `ending`, whose length it is given, and names the file in
    /// its error.
    pub fn read<T>(&self, ending: &str, read: impl FnOnce(File, u64) -> Result<T>) -> Result<T> {
        let path = self.file(ending);
        let open = || {
            let found = path.metadata()?;
            ensure!(found.is_file(), "it is not a regular file");
            read(File::open(&path)?, found.len())
        };
        open().with_context(|| format!("cannot read {}", path.display()))
    }

    /// Refuses a file of `found` bytes, if that is not what the `bases` of the records need.
    pub fn check_len(&self, found: u64, expected: usize, bases: usize) -> Result<()> {
        let fault = if found < expected as u64 { "cut short" } else { "too long" };
        ensure!(
            found == expected as u64,
            "it is {fault}, or belongs to another index: it has {found} bytes, and the {bases} bases of {} need {expected}",
            self.file("ann").display()
        );
        Ok(())
    }

    /// Reads the bases of `reference`, which has only its records and holes so far.
    pub fn read_bases(&self, mut reference: Reference, bases: usize) -> Result<Reference> {
        reference.bases = self.read("pac", |file, len| pac::read(self, file, len, bases))?;
        pac::check_filling(self, &mut reference)?;
        Ok(reference)
    }
}

/// Reads numbers of 64 bits into all of `numbers`.
fn read_numbers(source: &mut impl io::Read, numbers: &mut [u64]) -> io::Result<()> {
    source.read_exact(bytemuck::cast_slice_mut(numbers))?;
    numbers.iter_mut().for_each(|number| *number = u64::from_le(*number));
    Ok(())
}

fn write_numbers(out: &mut dyn io::Write, numbers: &[u64]) -> io::Result<()> {
    if cfg!(target_endian = "little") {
        return out.write_all(bytemuck::cast_slice(numbers));
    }
    numbers.iter().try_for_each(|number| out.write_all(&number.to_le_bytes()))
}
