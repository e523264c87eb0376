//! Obtaining a catalogue entry from the first source that has it.

mod genomes;

use std::collections::HashSet;
use std::io::{self};
use std::panic::RefUnwindSafe;
use std::path::{Path, PathBuf};
use std::sync::Arc;
use std::{env, fs};

use suffixlab_formats::Unpacked;
use suffixlab_system::WholeFile;

use crate::catalogue::{GENOME, Recipe};
use crate::file::File;
use crate::full_size::Installed;
use crate::notes::Notes;
use crate::package::Cargo;
use crate::web::{Observer, Web};
use crate::{CorpusError, Entry, Input, Origin, Transfer, generate};

/// How many folders deep the user's corpus folder is searched.
const SEARCH_DEPTH: usize = 4;

/// A file on this machine that has the name of a catalogue file or its stand-in, with or without
/// `.gz`.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct LocalCopy {
    /// Where it is.
    pub path: PathBuf,
    /// Whether it has the right checksum; for a full-size text, which has none, the right size.
    pub is_intact: bool,
    /// Whether it has the name of the stand-in.
    pub is_stand_in: bool,
}

/// The places that corpus files come from: the cache, a folder of the user's, the web, cargo
/// and system packages, and last a generator.
#[derive(Clone, Debug)]
pub struct Store {
    cache: PathBuf,
    folder: Option<PathBuf>,
    web: Option<Web>,
    cargo: Option<Cargo>,
    /// The folder under which system packages are installed.
    root: Option<PathBuf>,
    failed_packages: HashSet<&'static str>,
    must_keep: bool,
}

impl Store {
    /// A store that has only its cache and the generators.
    pub fn new(cache: impl Into<PathBuf>) -> Self {
        Self {
            cache: cache.into(),
            folder: None,
            web: None,
            cargo: None,
            root: None,
            failed_packages: HashSet::new(),
            must_keep: false,
        }
    }

    /// A store with every source, as `SUFFIXLAB_CACHE`, `SUFFIXLAB_CORPORA`, `SUFFIXLAB_MIRROR`
    /// and `SUFFIXLAB_NO_WEB` set them.
    pub fn from_env() -> Self {
        let variable = |name| env::var_os(name).filter(|value| !value.is_empty());
        let has_web = variable("SUFFIXLAB_NO_WEB").is_none_or(|value| value == "0");
        let mirror = variable("SUFFIXLAB_MIRROR").map(|url| url.to_string_lossy().into_owned());
        Self {
            folder: variable("SUFFIXLAB_CORPORA").map(PathBuf::from),
            web: has_web.then(|| Web::new(mirror)),
            cargo: Cargo::from_env(),
            root: Some("/".into()),
            ..Self::new(variable("SUFFIXLAB_CACHE").unwrap_or("corpora/downloads".into()))
        }
    }

    /// Turns web downloads off. Cargo packages are still fetched.
    #[must_use]
    pub fn without_web(self) -> Self {
        Self { web: None, ..self }
    }

    /// Tells `observer` how far each web download has come, as for a progress bar.
    #[must_use]
    pub fn observing_downloads(
        mut self,
        observer: impl Fn(Transfer) + Send + Sync + RefUnwindSafe + 'static,
    ) -> Self {
        if let Some(web) = &mut self.web {
            web.observer = Some(Observer(Arc::new(observer)));
        }
        self
    }

    /// Makes it an error, and not just a note, when the cache cannot take a file that was fetched.
    #[must_use]
    pub fn requiring_cache(self) -> Self {
        Self { must_keep: true, ..self }
    }

    /// The entry's text, or a stand-in or generated text under a name of its own.
    pub fn obtain(&mut self, entry: &Entry, notes: Notes) -> Result<Input, CorpusError> {
        let generated = |name, bytes| Input { name, origin: Origin::Generated, bytes };
        let (installed, last_resort) = match entry.recipe {
            Recipe::Published { installed, last_resort, .. } => (installed, last_resort),
            Recipe::Generated(generator) => {
                return Ok(generated(entry.name().into(), generator.generate(entry.size())));
            }
            Recipe::Strain(strain) => return Ok(self.genome(strain, notes)?.into_input()),
            Recipe::DoubledFasta => {
                let genome = self
                    .obtain(Entry::by_name(GENOME).expect("it is in the catalogue"), &mut |_| ())?;
                let name = match genome.origin {
                    Origin::Published => entry.name().into(),
                    _ => format!("doubled-{}.fasta", genome.name),
                };
                return Ok(generated(name, generate::doubled_fasta(&genome.bytes)));
            }
        };
        let mut found = None;
        for (file, origin) in entry.files().zip([Origin::Published, Origin::StandIn]) {
            if let Some(bytes) = self.obtain_file(file, notes)? {
                found = Some(Input { name: file.name.into(), origin, bytes });
                break;
            }
        }
        let found = found.or_else(|| self.read_installed(installed?, entry.size(), notes));
        let input = found.unwrap_or_else(|| {
            generated(entry.generated_name(last_resort), last_resort.generate(entry.size()))
        });
        if input.origin != Origin::Published {
            notes(out_of_reach(entry.name(), &input.name));
        }
        Ok(input)
    }

    /// The copies of the entry's file and of its stand-in that are on this machine, each checked.
    pub fn local_copies(&self, entry: &Entry) -> Result<Vec<LocalCopy>, CorpusError> {
        let mut copies = Vec::new();
        for (file, is_stand_in) in entry.files().zip([false, true]) {
            let check = |path: PathBuf| LocalCopy {
                is_intact: read_intact(&path, file).is_some(),
                is_stand_in,
                path,
            };
            copies.extend(self.local_paths(file)?.into_iter().map(check));
        }
        Ok(copies)
    }

    fn read_local(&self, file: &File, notes: Notes) -> Result<Option<Vec<u8>>, CorpusError> {
        for path in self.local_paths(file)? {
            match read_intact(&path, file) {
                Some(bytes) => return Ok(Some(bytes)),
                None => notes(format!(
                    "{} is unreadable or has the wrong checksum, and is not used",
                    path.display()
                )),
            }
        }
        Ok(None)
    }

    fn obtain_file(&mut self, file: &File, notes: Notes) -> Result<Option<Vec<u8>>, CorpusError> {
        if let Some(bytes) = self.read_local(file, notes)? {
            return Ok(Some(bytes));
        }
        let downloaded = self.web.as_mut().and_then(|web| web.download(file, notes));
        let fetched = downloaded.or_else(|| self.unpack(file, notes));
        if let Some(Err(cause)) = fetched.as_ref().map(|bytes| self.keep(file, bytes)) {
            let error = CorpusError::Keep { name: file.name, cache: self.cache.clone(), cause };
            if self.must_keep {
                return Err(error);
            }
            notes(error.to_string());
        }
        Ok(fetched)
    }

    fn local_paths(&self, file: &File) -> Result<Vec<PathBuf>, CorpusError> {
        let mut paths =
            Vec::from_iter(Some(self.cache.join(file.name)).filter(|path| path.is_file()));
        if let Some(folder) = &self.folder {
            search(folder, file.name, SEARCH_DEPTH, &mut paths)
                .map_err(|cause| CorpusError::Folder { path: folder.clone(), cause })?;
        }
        let installed = file.address.zip(self.root.as_ref());
        if let Some(folder) = installed.and_then(|(address, root)| address.installed_folder(root)) {
            // The package need not be there.
            search(&folder, file.name, 0, &mut paths).ok();
        }
        Ok(paths)
    }

    fn read_installed(&self, package: Installed, size: usize, notes: Notes) -> Option<Input> {
        let (name, path) = package.find(self.root.as_ref()?)?;
        let bytes = package.read(&path, size);
        let bytes = bytes.map_err(|error| notes(format!("cannot use {name}: {error}"))).ok()?;
        Some(Input { name, origin: Origin::StandIn, bytes })
    }

    fn unpack(&mut self, file: &File, notes: Notes) -> Option<Vec<u8>> {
        let (package, contents) =
            file.package.filter(|(package, _)| !self.failed_packages.contains(package.name))?;
        let cargo = self.cargo.as_ref()?;
        notes(format!("taking {} from the cargo package {}", file.name, package.name));
        let archive = cargo.fetch(package).inspect_err(|_| {
            self.failed_packages.insert(package.name);
        });
        let reason = match archive.and_then(|archive| contents.extract(&archive, file.name)) {
            Ok(bytes) if file.matches(&bytes) => return Some(bytes),
            Ok(_) => "the file has the wrong checksum".into(),
            Err(error) => error.to_string(),
        };
        notes(format!("cannot use the package {}: {reason}", package.name));
        None
    }

    fn keep(&self, file: &File, bytes: &[u8]) -> io::Result<()> {
        fs::create_dir_all(&self.cache)?;
        WholeFile::write(&self.cache.join(file.name), bytes)
    }
}

fn out_of_reach(wanted: &str, stand_in: &str) -> String {
    format!("{wanted} is out of reach; {stand_in} takes its place")
}

fn read_intact(path: &Path, file: &File) -> Option<Vec<u8>> {
    let bytes = crate::read::read_at_most(Unpacked::open(path).ok()?, file.size).ok()??;
    file.matches(&bytes).then_some(bytes)
}

/// Adds the files called `name` or `name.gz` under `folder`, passing over subfolders that cannot
/// be listed.
fn search(folder: &Path, name: &str, depth: usize, found: &mut Vec<PathBuf>) -> io::Result<()> {
    let mut paths: Vec<PathBuf> =
        fs::read_dir(folder)?.flatten().map(|entry| entry.path()).collect();
    paths.sort();
    for path in paths {
        if (path.ends_with(name) || path.ends_with(format!("{name}.gz"))) && path.is_file() {
            found.push(path);
        } else if depth > 0 && path.is_dir() {
            search(&path, name, depth - 1, found).ok();
        }
    }
    Ok(())
}

#[cfg(test)]
mod tests;
