//! Standard output, standard error, and files that are written whole or not at all.

use std::fmt::Display;
use std::fs::File;
use std::io::{self, BufWriter, Write};
use std::path::{Path, PathBuf};

use anyhow::{Context, Result, bail};
use atomic_write_file::AtomicWriteFile;
use serde_json::Value;
use suffixlab_harness::allocated_bytes;

use crate::args::WrongUsage;

/// Prints a line of results.
pub fn print(line: impl Display) -> Result<()> {
    writeln!(io::stdout(), "{line}").context("cannot write to standard output")
}

/// Prints a line to standard error, if it is still open.
pub fn note(line: impl Display) {
    writeln!(io::stderr(), "{line}").ok();
}

/// Whether `path` stands for standard input or output.
pub fn is_dash(path: &Path) -> bool {
    path == Path::new("-")
}

/// What a message calls the input at `path`.
pub fn input_name(path: &Path) -> String {
    if is_dash(path) { "standard input".into() } else { path.display().to_string() }
}

/// The figures for the size of an `index` of `symbols`, which is measured by dropping it.
pub fn size_fields<T>(index: T, symbols: usize) -> Result<[(&'static str, Value); 2]> {
    let bytes = allocated_bytes(index).context("the allocator does not count")?;
    let bits_per_symbol = if symbols == 0 { 0.0 } else { 8.0 * bytes as f64 / symbols as f64 };
    Ok([("index_bytes", bytes.into()), ("bits_per_symbol", bits_per_symbol.into())])
}

/// Prints a command's figures, as one JSON object or as a line each. They go to standard error if
/// one of the command's `files` has taken standard output.
pub fn summary(fields: &[(&str, Value)], json: bool, files: &[&Option<PathBuf>]) -> Result<()> {
    let line = |(name, value): &(&str, Value)| match (value.as_str(), value.as_f64()) {
        (Some(text), _) => format!("{name:<20}{text}"),
        (_, Some(number)) if value.is_f64() => format!("{name:<20}{number:.6}"),
        _ => format!("{name:<20}{value}"),
    };
    let text = if json {
        Value::from_iter(fields.iter().cloned()).to_string()
    } else {
        fields.iter().map(line).collect::<Vec<_>>().join("\n")
    };
    if files.iter().any(|file| file.as_deref().is_some_and(is_dash)) {
        note(text);
        return Ok(());
    }
    print(text)
}

enum Target {
    /// A file that can be written, and has not been yet. Where a file cannot be without a name, as
    /// on NFS, Ctrl-C would leave an open one behind; so it is not open during the work.
    Unopened(PathBuf),
    Whole(AtomicWriteFile),
    /// Standard output, a pipe or a device, which cannot be replaced.
    Stream(Box<dyn Write>),
}

impl Target {
    fn opened(&mut self) -> io::Result<&mut dyn Write> {
        match self {
            Self::Unopened(path) => {
                *self = Self::Whole(AtomicWriteFile::open(path)?);
                self.opened()
            }
            Self::Whole(file) => Ok(file),
            Self::Stream(stream) => Ok(stream),
        }
    }
}

impl Write for Target {
    fn write(&mut self, bytes: &[u8]) -> io::Result<usize> {
        self.opened()?.write(bytes)
    }

    fn flush(&mut self) -> io::Result<()> {
        self.opened()?.flush()
    }
}

/// A file that takes its name only when it is finished; `-` is standard output.
///
/// Commands open theirs first, so that a bad path fails before the work.
pub struct OutputFile {
    path: PathBuf,
    writer: BufWriter<Target>,
}

impl OutputFile {
    pub fn create(path: &Path) -> Result<Self> {
        let open = || -> io::Result<Target> {
            Ok(if is_dash(path) {
                Target::Stream(Box::new(io::stdout()))
            } else if path.starts_with("/dev/fd")
                || path == Path::new("/dev/stdout")
                || path.metadata().is_ok_and(|found| !found.is_file())
            {
                Target::Stream(Box::new(File::options().append(true).open(path)?))
            } else {
                let path = resolved(path);
                AtomicWriteFile::open(&path)?.discard()?;
                Target::Unopened(path)
            })
        };
        let target = open().with_context(|| cannot_write(path))?;
        Ok(Self { path: path.into(), writer: BufWriter::with_capacity(1 << 16, target) })
    }

    /// The files that a command was asked for, which must differ.
    pub fn create_all<const N: usize>(paths: [&Option<PathBuf>; N]) -> Result<[Option<Self>; N]> {
        let mut files = [const { None }; N];
        for (index, path) in paths.iter().enumerate() {
            let Some(path) = path else { continue };
            let mut earlier = paths[..index].iter().copied().flatten();
            // Two streams of different names may lead to one terminal, and lose nothing by it.
            let is_replaced = !path.metadata().is_ok_and(|found| !found.is_file());
            let is_same = |other: &PathBuf| {
                other == path || (is_replaced && resolved(other) == resolved(path))
            };
            if earlier.any(is_same) && path != Path::new("/dev/null") {
                bail!(WrongUsage(format!("two outputs cannot both go to {}", path.display())));
            }
            files[index] = Some(Self::create(path)?);
        }
        Ok(files)
    }

    /// Finishes all of `files`, or none if the disk has no room for one.
    pub fn finish_all<const N: usize>(mut files: [Option<Self>; N]) -> Result<()> {
        files.iter_mut().flatten().try_for_each(Self::store)?;
        files.into_iter().flatten().try_for_each(Self::commit)
    }

    pub fn write(&mut self, write: impl FnOnce(&mut dyn Write) -> io::Result<()>) -> Result<()> {
        write(&mut self.writer).with_context(|| cannot_write(&self.path))
    }

    pub fn finish(self) -> Result<()> {
        Self::finish_all([Some(self)])
    }

    /// Gets every byte to the disk. A network file system reports a full one only then.
    fn store(&mut self) -> Result<()> {
        let stored = self.writer.flush().and_then(|()| match self.writer.get_ref() {
            Target::Whole(file) => file.sync_all(),
            _ => Ok(()),
        });
        stored.with_context(|| cannot_write(&self.path))
    }

    fn commit(self) -> Result<()> {
        match self.writer.into_parts().0 {
            Target::Whole(file) => file.commit().with_context(|| cannot_write(&self.path)),
            _ => Ok(()),
        }
    }
}

/// The file that writing to `path` replaces: through a link, the one that it points to.
fn resolved(path: &Path) -> PathBuf {
    // A link to a file that is not there yet has no canonical name. Linux follows 40 links.
    let target = |link: &PathBuf| Some(link.parent()?.join(link.read_link().ok()?));
    let links = std::iter::successors(Some(path.to_owned()), target);
    let path = &*links.take(if is_dash(path) { 1 } else { 40 }).last().unwrap_or_default();
    let in_folder = || {
        let path = Some(path).filter(|path| !is_dash(path))?;
        Some(Path::new(".").join(path.parent()?).canonicalize().ok()?.join(path.file_name()?))
    };
    path.canonicalize().ok().or_else(in_folder).unwrap_or(path.into())
}

fn cannot_write(path: &Path) -> String {
    format!("cannot write {}", path.display())
}
