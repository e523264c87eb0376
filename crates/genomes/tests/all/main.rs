//! The crate's tests, as one program, so that it is linked only once.

mod changes;
mod oracle;
mod patches;
mod patterns;

use std::path::PathBuf;
use std::sync::{Arc, Mutex};

use suffixlab_genomes::{Event, Files, GenomeIndex, Options};

/// A folder for one test, and the notes and warnings of the indexes that it makes.
struct Folder(tempfile::TempDir, Arc<Mutex<String>>);

impl Folder {
    fn new() -> Self {
        Self(tempfile::tempdir().unwrap(), Arc::default())
    }

    fn path(&self, name: &str) -> PathBuf {
        self.0.path().join(name)
    }

    fn write(&self, name: &str, bytes: impl AsRef<[u8]>) -> PathBuf {
        std::fs::write(self.path(name), bytes).unwrap();
        self.path(name)
    }

    fn read(&self, name: &str) -> String {
        std::fs::read_to_string(self.path(name)).unwrap()
    }

    /// Builds the index `index`.
    fn build(&self, files: impl Into<Files>, threads: usize) -> GenomeIndex {
        let notes = self.1.clone();
        let options = Options::default().threads(threads).on_event(move |event| {
            if let Event::Note(line) | Event::Warning(line) = event {
                notes.lock().unwrap().push_str(line);
            }
        });
        GenomeIndex::build_with(files, self.path("index"), options).unwrap()
    }

    /// The notes and warnings since the last call.
    fn notes(&self) -> String {
        std::mem::take(&mut self.1.lock().unwrap())
    }
}
