//! The outputs of a command.

use std::fs::File;
use std::io::{self, BufWriter, Write};
use std::path::{Path, PathBuf};

use anyhow::{Context, Result, bail};
use suffixlab_formats::{Kind, Packed, Packing, Unpacked};

use super::lock::{Lock, lock};
use super::paths::{names_stderr, resolved};
use super::set::Stored;
use crate::{Version, WholeFile, WrongUsage, is_stdout, is_stream};

enum Target {
    /// A file that is known to be writable, and is opened at the first write. On NFS an open
    /// temporary file has a name, so Ctrl-C during the work would leave it behind.
    Unopened(PathBuf),
    Whole(WholeFile),
    /// Standard output, a pipe or a device, which cannot be replaced.
    Stream(Box<dyn Write + Send>),
}

impl Target {
    fn opened(&mut self) -> io::Result<&mut dyn Write> {
        match self {
            Self::Unopened(path) => {
                *self = Self::Whole(WholeFile::create(path)?);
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

/// A file that takes its name only when it is finished; `-` is standard output. Under a name such
/// as `x.gz` it is compressed.
///
/// Commands open theirs first, so that a bad path fails before the work.
pub struct OutputFile {
    path: PathBuf,
    packing: Option<Packing>,
    /// The file until its first write, when it moves into `writer`. A compressor that was made
    /// sooner would open it.
    target: Option<Target>,
    writer: Option<BufWriter<Packed<Target>>>,
    /// The file that is to be replaced, if it has been claimed.
    locked: Option<Lock>,
}

impl OutputFile {
    /// Finds out whether `path` can be written, and opens it if it is a stream.
    pub fn create(path: &Path) -> Result<Self> {
        let open = || -> io::Result<Target> {
            Ok(if is_stdout(path) {
                Target::Stream(Box::new(io::stdout()))
            } else if names_stderr(path) {
                Target::Stream(Box::new(io::stderr()))
            } else if is_stream(path) || path.is_dir() {
                Target::Stream(Box::new(File::options().append(true).open(path)?))
            } else {
                let path = resolved(path);
                WholeFile::check(&path)?;
                Target::Unopened(path)
            })
        };
        let target = Some(open().with_context(|| cannot_write(path))?);
        let packing = Packing::of_name(path);
        Ok(Self { path: path.into(), packing, target, writer: None, locked: None })
    }

    /// Claims the file for an index, so that no other command replaces it until this one ends. Call
    /// it before loading that file. If it has to wait for another command, it gives `note` a line.
    ///
    /// A file that holds sequences is refused, since naming it must be a slip.
    pub fn claim(&mut self, note: impl FnOnce(&str)) -> Result<()> {
        let path = &*self.path;
        if is_stream(path) {
            return Ok(());
        }
        let kind = Unpacked::open(path).and_then(|mut file| {
            let start = file.start()?;
            Ok(if start.is_empty() { Kind::Raw } else { Kind::of(path, start) })
        });
        if let Ok(kind @ (Kind::Fasta | Kind::Fastq | Kind::Foreign(_))) = kind {
            let (cannot, kind) = (cannot_write(path), kind.name());
            bail!(WrongUsage(format!(
                "{cannot}: it holds {kind}, which the index would destroy; choose another name"
            )));
        }
        let waits =
            || note(&format!("waiting for another command that is changing {}", path.display()));
        self.locked = lock(path, waits).with_context(|| cannot_write(path))?;
        Ok(())
    }

    /// Refuses to go on if the claimed file is no longer at its path. Not every program takes the lock, and
    /// not every file system has one.
    pub fn check_claim(&self) -> Result<()> {
        if self.locked.as_ref().is_some_and(|locked| locked.file.is_replaced(&self.path)) {
            bail!("another program has replaced {}, so nothing was saved", self.path.display());
        }
        Ok(())
    }

    /// The claimed file, if it is `opened` and may be changed where it is. For that it must be locked, and
    /// have no other name, under which someone may keep it as a backup.
    pub fn in_place(&self, opened: &Version) -> Option<&Version> {
        let Lock { file, is_held } = self.locked.as_ref()?;
        let is_ours = *is_held && file == opened && file.has_one_name() && self.path.exists();
        (is_ours && self.packing.is_none()).then_some(file)
    }

    /// The path that was given.
    pub fn path(&self) -> &Path {
        &self.path
    }

    /// Before the first write, makes a name such as `x.gz` stand for BGZF. samtools and tabix can
    /// index only that kind of gzip.
    pub fn prefer_bgzf(&mut self) {
        if self.packing == Some(Packing::Gzip) {
            self.packing = Some(Packing::Bgzf);
        }
    }

    /// Before the first write, turns off the compression that the name asks for.
    pub fn leave_unpacked(&mut self) {
        self.packing = None;
    }

    /// Refuses two outputs that go to one place.
    pub fn refuse_same(path: &Path, other: &Path) -> Result<(), WrongUsage> {
        // Two streams of different names may lead to one terminal, and lose nothing by it.
        let is_file = !is_stream(path) || path.is_file();
        let is_same = other == path || (is_file && resolved(other) == resolved(path));
        match is_same && path != Path::new("/dev/null") {
            true => Err(WrongUsage(format!("two outputs cannot both go to {}", path.display()))),
            false => Ok(()),
        }
    }

    /// The files that a command was asked for, which must differ.
    pub fn create_all<const N: usize>(paths: [&Option<PathBuf>; N]) -> Result<[Option<Self>; N]> {
        let mut files = [const { None }; N];
        for (index, path) in paths.iter().enumerate() {
            let Some(path) = path else { continue };
            paths[..index]
                .iter()
                .copied()
                .flatten()
                .try_for_each(|other| Self::refuse_same(path, other))?;
            files[index] = Some(Self::create(path)?);
        }
        Ok(files)
    }

    /// Finishes all of `files`, or none if the disk has no room for one. They take their names in
    /// order, so an index that comes last has been replaced if, and only if, this succeeds.
    pub fn finish_all<const N: usize>(files: [Option<Self>; N]) -> Result<()> {
        Self::finish_in_order(files).map(drop)
    }

    /// Finishes `earlier` and then this file, as [`finish_all`](Self::finish_all) does. Returns the
    /// file that was written, unless it is a stream.
    pub fn finish_after(self, earlier: Option<Self>) -> Result<Option<Version>> {
        Self::finish_in_order([earlier, Some(self)])
    }

    fn finish_in_order<const N: usize>(files: [Option<Self>; N]) -> Result<Option<Version>> {
        let mut last = None;
        let stored = files.into_iter().flatten().map(|mut file| {
            let target = file.store().with_context(|| cannot_write(&file.path))?;
            file.check_claim()?;
            Ok((file, target))
        });
        let stored = stored.collect::<Result<Vec<_>>>()?;
        suffixlab_parallel::commit_point();
        for (file, target) in stored {
            last = None;
            if let Target::Whole(whole) = target {
                last = whole.version();
                whole.commit().with_context(|| cannot_write(&file.path))?;
            }
        }
        Ok(last)
    }

    /// Lets `write` write to the file, and names the file in its error.
    pub fn write<T>(&mut self, write: impl FnOnce(&mut dyn Write) -> io::Result<T>) -> Result<T> {
        let written = self.take_writer().and_then(|writer| write(self.writer.insert(writer)));
        written.with_context(|| cannot_write(&self.path))
    }

    /// Completes the file, and gives it its name.
    pub fn finish(self) -> Result<()> {
        Self::finish_all([Some(self)])
    }

    /// Completes the file, and leaves giving it its name to [`Stored::commit_as_one`].
    pub fn into_stored(mut self) -> Result<Stored> {
        match self.store().with_context(|| cannot_write(&self.path))? {
            Target::Whole(file) => Ok(Stored { file: Some(file), path: self.path }),
            _ => Ok(Stored { file: None, path: self.path }),
        }
    }

    fn take_writer(&mut self) -> io::Result<BufWriter<Packed<Target>>> {
        match self.target.take() {
            Some(target) => {
                Ok(BufWriter::with_capacity(1 << 16, Packed::new(target, self.packing)?))
            }
            None => self.writer.take().ok_or_else(|| io::Error::other("an earlier write failed")),
        }
    }

    /// Gets every byte to the disk.
    fn store(&mut self) -> io::Result<Target> {
        let target =
            self.take_writer()?.into_inner().map_err(|error| error.into_error())?.finish()?;
        if let Target::Whole(file) = &target {
            file.sync()?;
        }
        Ok(target)
    }
}

pub(super) fn cannot_write(path: &Path) -> String {
    format!("cannot write {}", path.display())
}

#[cfg(all(test, unix))]
mod tests {
    use super::*;

    #[test]
    fn only_a_locked_file_of_one_name_is_changed_in_place() {
        let folder = tempfile::tempdir().unwrap();
        let [path, other] = ["x", "y"].map(|name| folder.path().join(name));
        [&path, &other].into_iter().for_each(|path| std::fs::write(path, [0]).unwrap());
        let (mut output, opened) =
            (OutputFile::create(&path).unwrap(), Version::at(&path).unwrap());
        assert!(output.in_place(&opened).is_none());
        output.claim(|_| {}).unwrap();
        assert!(output.in_place(&opened).is_some());
        assert!(output.in_place(&Version::at(&other).unwrap()).is_none());

        std::fs::hard_link(&path, folder.path().join("z")).unwrap();
        assert!(output.in_place(&opened).is_none());
        std::fs::remove_file(folder.path().join("z")).unwrap();
        // This is what a file system without locks gives.
        output.locked.as_mut().unwrap().is_held = false;
        assert!(output.in_place(&opened).is_none());
    }
}
