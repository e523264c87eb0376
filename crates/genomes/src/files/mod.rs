//! The files whose records are to be indexed, and the genomes that those records join.

mod read;

use std::collections::HashMap;
use std::io::BufRead;
use std::path::{Path, PathBuf};

use anyhow::{Context, Result, bail, ensure};
use suffixlab_decode::Decoder;
use suffixlab_formats::{Kind, Packing};
use suffixlab_system::{WrongUsage, check_stdin, input_name, is_dash, open_input};

pub(crate) use self::read::Sink;
use crate::names::{check_genome, check_prefix};

/// The files whose records are to be indexed. A list of paths converts to this.
///
/// ```
/// use suffixlab_genomes::Files;
///
/// let isolates = Files::new(["monday.fa.gz", "tuesday.fa.gz"]).by_file(true);
/// ```
#[derive(Clone, Debug, Default)]
#[must_use]
pub struct Files {
    paths: Vec<PathBuf>,
    list: Option<PathBuf>,
    format: Format,
    prefix: Option<String>,
    is_by_file: bool,
    genome: Option<String>,
    pub(crate) replaces: bool,
}

/// How a file's bytes become records.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
#[non_exhaustive]
pub enum Format {
    /// As FASTA or FASTQ if its contents or its name show that, and otherwise as one raw record. A
    /// compressed file is unpacked.
    #[default]
    Auto,
    /// As one raw record, without unpacking it.
    Raw,
    /// As FASTA or FASTQ, plain or compressed.
    Sequences,
}

impl Files {
    /// The files at `paths`, in the format `Auto`. Their records are in no genome.
    pub fn new(paths: impl IntoIterator<Item: AsRef<Path>>) -> Self {
        Self {
            paths: paths.into_iter().map(|path| path.as_ref().into()).collect(),
            ..Self::default()
        }
    }

    /// Also takes the files that `list` names, each as a genome. It has a path on each line, and
    /// after a tab, if there is one, the genome's name.
    pub fn files_from(self, list: impl AsRef<Path>) -> Self {
        Self { list: Some(list.as_ref().into()), ..self }
    }

    /// Reads the files in this format.
    pub fn format(self, format: Format) -> Self {
        Self { format, ..self }
    }

    /// Puts `prefix` before the name of each record.
    pub fn prefix(self, prefix: impl Into<String>) -> Self {
        Self { prefix: Some(prefix.into()), ..self }
    }

    /// Makes each file a genome. It is named as the file is, without its folder and its extensions
    /// for format and compression.
    pub fn by_file(self, is_by_file: bool) -> Self {
        Self { is_by_file, ..self }
    }

    /// Puts all the files in one genome.
    pub fn genome(self, name: impl Into<String>) -> Self {
        Self { genome: Some(name.into()), ..self }
    }

    /// In an addition, removes the genomes whose names the new ones have, in place of refusing those.
    pub fn replace(self, replaces: bool) -> Self {
        Self { replaces, ..self }
    }

    /// Reads the list, if there is one, and gives each file its genome.
    pub(crate) fn sources(&self) -> Result<Sources> {
        let is_by_file = self.is_by_file || self.list.is_some();
        if is_by_file && self.genome.is_some() {
            bail!(WrongUsage("--genome cannot go with --by-file or --files-from".into()));
        }
        check_prefix(self.prefix.as_deref())?;
        let mut files =
            Vec::from_iter(self.paths.iter().map(|path| (path.clone(), self.genome.clone())));
        if let Some(list) = &self.list {
            files.extend(
                read_list(list).with_context(|| format!("cannot read {}", input_name(list)))?,
            );
        }
        // Only a name that was given may stand for several files.
        let mut named = HashMap::new();
        for (path, genome) in files.iter_mut().filter(|_| is_by_file) {
            let is_given = genome.is_some();
            let name = genome.get_or_insert_with(|| genome_name(path)).clone();
            if let Some((other, was_given)) = named.insert(name.clone(), (path.clone(), is_given)) {
                let (other, path) = (input_name(&other), input_name(path));
                ensure!(
                    is_given && was_given,
                    "{other} and {path} would both be the genome `{name}`; name them with --files-from"
                );
            }
        }
        files.iter().filter_map(|(_, genome)| genome.as_deref()).try_for_each(check_genome)?;
        let inputs = Vec::from_iter(files.iter().map(|(path, _)| path).chain(&self.list).cloned());
        check_stdin(&inputs)?;
        Ok(Sources { files, inputs, format: self.format, prefix: self.prefix.clone() })
    }
}

impl<I: IntoIterator<Item: AsRef<Path>>> From<I> for Files {
    fn from(paths: I) -> Self {
        Self::new(paths)
    }
}

/// [`Files`] that are ready to be read.
pub(crate) struct Sources {
    /// Each file, and its genome.
    files: Vec<(PathBuf, Option<String>)>,
    /// Those files, and their list.
    pub inputs: Vec<PathBuf>,
    format: Format,
    prefix: Option<String>,
}

fn read_list(list: &Path) -> Result<Vec<(PathBuf, Option<String>)>> {
    let mut file = open_input(list, Kind::Raw)?;
    let kind = Kind::of_start(file.start()?);
    ensure!(kind == Kind::Raw, "it is {}, not a list of files", kind.name());
    let mut files = Vec::new();
    for (number, line) in (1..).zip(Decoder::new(file).lines()) {
        let line = line.with_context(|| format!("line {number}"))?;
        let mut columns = line.split('\t').map(|column| column.trim().trim_matches('"'));
        let (path, genome) =
            (columns.next().unwrap_or_default(), columns.next().filter(|it| !it.is_empty()));
        if line.trim().is_empty() || (path.starts_with('#') && !Path::new(path).exists()) {
            continue;
        }
        // A missing file is found now, and not after hours of indexing those before it.
        if path != "-" {
            Path::new(path).metadata().with_context(|| format!("line {number} names `{path}`"))?;
        }
        files.push((path.into(), genome.map(String::from)));
    }
    ensure!(!files.is_empty(), "it names no file");
    Ok(files)
}

/// The name of a file without its folder, and without its extensions for format and compression.
fn genome_name(path: &Path) -> String {
    let mut name =
        Path::new(path.file_name().filter(|_| !is_dash(path)).unwrap_or("stdin".as_ref()));
    if Packing::of_name(name).is_some() {
        name = name.file_stem().map_or(name, Path::new);
    }
    if Kind::of_name(name).has_records() {
        name = name.file_stem().map_or(name, Path::new);
    }
    name.to_string_lossy().into()
}
