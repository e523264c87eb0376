//! Standard output, standard error, and files that are written whole or not at all.

use std::fmt::Display;
use std::fs::File;
use std::io::{self, BufWriter, Write};
use std::path::{Path, PathBuf};

use anyhow::{Context, Result, ensure};
use atomic_write_file::AtomicWriteFile;
use serde_json::Value;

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
    Whole(AtomicWriteFile),
    /// Standard output, a pipe or a device, which cannot be replaced.
    Stream(Box<dyn Write>),
}

impl Write for Target {
    fn write(&mut self, bytes: &[u8]) -> io::Result<usize> {
        match self {
            Self::Whole(file) => file.write(bytes),
            Self::Stream(stream) => stream.write(bytes),
        }
    }

    fn flush(&mut self) -> io::Result<()> {
        match self {
            Self::Whole(file) => file.flush(),
            Self::Stream(stream) => stream.flush(),
        }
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
                // Through a link, replace the file that it points to.
                Target::Whole(AtomicWriteFile::open(path.canonicalize().unwrap_or(path.into()))?)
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
            let is_same = |earlier: &&Option<PathBuf>| earlier.as_ref() == Some(path);
            let is_shared = paths[..index].iter().any(is_same) && path != Path::new("/dev/null");
            ensure!(!is_shared, "two outputs cannot both go to {}", path.display());
            files[index] = Some(Self::create(path)?);
        }
        Ok(files)
    }

    /// Finishes all of `files`, or none if the disk has no room for one.
    pub fn finish_all<const N: usize>(mut files: [Option<Self>; N]) -> Result<()> {
        files.iter_mut().flatten().try_for_each(|file| file.write(|out| out.flush()))?;
        files.into_iter().flatten().try_for_each(Self::finish)
    }

    pub fn write(&mut self, write: impl FnOnce(&mut dyn Write) -> io::Result<()>) -> Result<()> {
        write(&mut self.writer).with_context(|| cannot_write(&self.path))
    }

    pub fn finish(mut self) -> Result<()> {
        self.write(|out| out.flush())?;
        match self.writer.into_parts().0 {
            Target::Whole(file) => file.commit().with_context(|| cannot_write(&self.path)),
            Target::Stream(_) => Ok(()),
        }
    }
}

fn cannot_write(path: &Path) -> String {
    format!("cannot write {}", path.display())
}

/// Writes one line of an ESA dump.
pub fn write_row(out: &mut dyn Write, position: u32, lcp: u32) -> io::Result<()> {
    writeln!(out, "{position}\t{lcp}")
}
