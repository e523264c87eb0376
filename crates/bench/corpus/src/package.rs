//! Data that ships inside cargo packages, for machines that reach a registry and nothing else.

use std::error::Error;
use std::io::{Cursor, Read};
use std::path::{self, Path, PathBuf};
use std::process::{Command, Stdio};
use std::{env, fs};

use flate2::read::GzDecoder;

use crate::joined::Joined;
use crate::sha256;

/// Why a package gave nothing. It only ever becomes a note.
type Failure = Box<dyn Error>;

#[derive(Clone, Copy, Debug)]
pub(crate) struct Package {
    pub name: &'static str,
    pub version: &'static str,
    pub sha256: &'static str,
}

/// Where in a package a text is.
#[derive(Clone, Copy, Debug)]
pub(crate) enum Contents {
    /// Under its own name in a folder of a zip file.
    Zipped { zip: &'static str, folder: &'static str },
    /// The sequence of a FASTA file.
    Bases(&'static str),
    /// These files, one after the other.
    Joined(&'static [&'static str]),
}

/// The cargo program, and the folder in which it keeps what it downloads.
#[derive(Clone, Debug)]
pub(crate) struct Cargo {
    pub program: PathBuf,
    pub home: PathBuf,
}

impl Cargo {
    pub fn from_env() -> Option<Self> {
        let home = env::var_os("CARGO_HOME").filter(|home| !home.is_empty()).map(PathBuf::from);
        let home = home.or_else(|| Some(env::home_dir()?.join(".cargo")))?;
        let mut program = PathBuf::from(env::var_os("CARGO").unwrap_or("cargo".into()));
        // Cargo runs in another folder, where a relative path would mean something else.
        if program.components().count() > 1 {
            program = path::absolute(program).ok()?;
        }
        Some(Self { program, home: path::absolute(home).ok()? })
    }

    /// The package's checked archive. Nothing in it is built or run.
    pub fn fetch(&self, package: Package) -> Result<Vec<u8>, Failure> {
        if let Some(archive) = self.downloaded(package) {
            return Ok(archive);
        }
        // `cargo info` writes a lock file for the workspace that it runs in, so it gets its own.
        let workspace = tempfile::tempdir()?;
        fs::write(workspace.path().join("Cargo.toml"), "[workspace]\n")?;
        let output = Command::new(&self.program)
            .args(["info", "--quiet", &format!("{}@{}", package.name, package.version)])
            // Where a mirror replaces crates.io, cargo refuses to choose between the two.
            .args(["--registry", "crates-io"])
            .args(self.local_configs().iter().flat_map(|path| [Path::new("--config"), path]))
            .current_dir(workspace.path())
            .env("CARGO_HOME", &self.home)
            .stdin(Stdio::null())
            .output()
            .map_err(|error| format!("cannot run cargo: {error}"))?;
        if !output.status.success() {
            let stderr = String::from_utf8_lossy(&output.stderr);
            let error = stderr.lines().find(|line| line.starts_with("error"));
            return Err(format!("cargo failed: {}", error.unwrap_or("no reason given")).into());
        }
        Ok(self.downloaded(package).ok_or("cargo's cache has no copy with the right checksum")?)
    }

    /// The configuration files that cargo would find from the current folder, the nearest last.
    fn local_configs(&self) -> Vec<PathBuf> {
        let current = env::current_dir().unwrap_or_default();
        let folders = current.ancestors().map(|folder| folder.join(".cargo"));
        let configs = folders.filter(|folder| *folder != self.home).filter_map(|folder| {
            ["config", "config.toml"]
                .map(|name| folder.join(name))
                .into_iter()
                .find(|p| p.is_file())
        });
        Vec::from_iter(configs).into_iter().rev().collect()
    }

    fn downloaded(&self, package: Package) -> Option<Vec<u8>> {
        let name = format!("{}-{}.crate", package.name, package.version);
        let registries = fs::read_dir(self.home.join("registry/cache")).ok()?.flatten();
        let mut copies =
            registries.filter_map(|registry| fs::read(registry.path().join(&name)).ok());
        copies.find(|archive| sha256(archive) == package.sha256)
    }
}

impl Contents {
    /// The text called `name`, from a package's archive.
    pub fn extract(self, archive: &[u8], name: &str) -> Result<Vec<u8>, Failure> {
        match self {
            Self::Zipped { zip, folder } => {
                let mut zip = zip::ZipArchive::new(Cursor::new(member(archive, zip)?))?;
                read_all(zip.by_name(&format!("{folder}/{name}"))?)
            }
            Self::Bases(path) => read_all(Joined::new(&member(archive, path)?[..])),
            Self::Joined(paths) => Ok(paths
                .iter()
                .map(|path| member(archive, path))
                .collect::<Result<Vec<_>, _>>()?
                .concat()),
        }
    }
}

/// The file at `path` below the archive's top folder.
fn member(archive: &[u8], path: &str) -> Result<Vec<u8>, Failure> {
    for entry in tar::Archive::new(GzDecoder::new(archive)).entries()? {
        let entry = entry?;
        if entry.path()?.components().skip(1).eq(Path::new(path).components()) {
            return read_all(entry);
        }
    }
    Err(format!("it has no file {path}").into())
}

fn read_all(mut source: impl Read) -> Result<Vec<u8>, Failure> {
    let mut bytes = Vec::new();
    source.read_to_end(&mut bytes)?;
    Ok(bytes)
}
