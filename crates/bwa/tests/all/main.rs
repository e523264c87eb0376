//! The crate's tests, as one program, so that it is linked only once.

mod cases;
mod damage;
mod model;
mod naive;
mod oracles;
mod refusals;

use std::path::PathBuf;

use suffixlab_bwa::{Changes, Options, Result, Summary};

const ENDINGS: [&str; 5] = ["ann", "amb", "pac", "bwt", "sa"];

/// A record's header, and its letters.
type Record = (String, Vec<u8>);

struct Folder(tempfile::TempDir);

impl Folder {
    fn new() -> Self {
        Self(tempfile::tempdir().unwrap())
    }

    /// A folder with the index `old` of `fasta`, and not that file.
    fn with_index(fasta: impl AsRef<[u8]>) -> Self {
        let folder = Self::new();
        folder.index(fasta, "old").unwrap();
        std::fs::remove_file(folder.path("old")).unwrap();
        folder
    }

    fn path(&self, name: &str) -> PathBuf {
        self.0.path().join(name)
    }

    fn write(&self, name: &str, bytes: impl AsRef<[u8]>) -> PathBuf {
        std::fs::write(self.path(name), bytes).unwrap();
        self.path(name)
    }

    fn read(&self, name: &str) -> Vec<u8> {
        std::fs::read(self.path(name)).unwrap()
    }

    fn files(&self, prefix: &str) -> [Vec<u8>; 5] {
        ENDINGS.map(|ending| self.read(&format!("{prefix}.{ending}")))
    }

    /// How many names in the folder have `part`.
    fn count(&self, part: &str) -> usize {
        let names = self.0.path().read_dir().unwrap().map(|entry| entry.unwrap().file_name());
        names.filter(|name| name.to_string_lossy().contains(part)).count()
    }

    fn index(&self, fasta: impl AsRef<[u8]>, name: &str) -> Result<Summary> {
        suffixlab_bwa::index(self.write(name, fasta), self.path(name), &Options::default())
    }

    fn update(&self, changes: &Changes, options: &Options) -> Result<Summary> {
        suffixlab_bwa::update(self.path("old"), changes, self.path("new"), options)
    }
}

fn fasta(records: &[Record], width: usize) -> Vec<u8> {
    let mut file = Vec::new();
    for (header, letters) in records {
        file.extend(format!(">{header}\n").bytes());
        letters.chunks(width).for_each(|line| file.extend(line.iter().chain(b"\n")));
    }
    file
}

fn assert_same(found: &[Vec<u8>; 5], expected: &[Vec<u8>; 5], fasta: &[u8]) {
    for ((found, expected), ending) in found.iter().zip(expected).zip(ENDINGS) {
        assert!(
            found == expected,
            ".{ending} differs for {:.2000}",
            fasta.escape_ascii().to_string()
        );
    }
}
