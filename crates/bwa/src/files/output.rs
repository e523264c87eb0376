//! Writing a new index, so that bwa finds all of it or none.

use std::io::{self, Write};
use std::num::NonZeroUsize;
use std::path::{Path, PathBuf};

use anyhow::{Result, bail, ensure};
use suffixlab_fmcore::{Mismatch, TwoBit};
use suffixlab_genomes::internal::Choices;
use suffixlab_parallel::{self as parallel, Background};
use suffixlab_system::{OutputFile, Stored, WrongUsage, is_stream};

use super::{ENDINGS, Prefix, bwt, lists, pac, sa};
use crate::reference::Reference;

/// A file that is on its way to the disk.
type Storing = Background<Result<Stored>>;

/// The files of a new index, and any that go with it. None has its name before the
/// [commit](Self::commit).
pub(crate) struct NewIndex {
    prefix: Prefix,
    threads: NonZeroUsize,
    stored: Vec<Storing>,
    /// The `.bwt` file, by which bwa tells that there is an index.
    key: Option<Storing>,
}

impl NewIndex {
    /// Finds out before any work whether the index and the `others` can be written.
    pub fn new(prefix: Prefix, others: &[PathBuf], threads: NonZeroUsize) -> Result<Self> {
        let (path, shadow) = (prefix.0.display(), prefix.wide().file("bwt"));
        if is_stream(&prefix.0) || prefix.0.as_os_str().is_empty() {
            bail!(WrongUsage(format!("the files of an index cannot be named after `{path}`")));
        }
        ensure!(
            !shadow.exists(),
            "bwa would load {} in place of the new index; remove that index, or choose another name",
            shadow.display()
        );
        let paths = [&prefix.files(), others].concat();
        for (number, path) in paths.iter().enumerate() {
            paths[..number].iter().try_for_each(|other| OutputFile::refuse_same(path, other))?;
            ensure!(
                number >= ENDINGS.len() || !is_stream(path),
                "{} is not a regular file",
                path.display()
            );
            // Opening a pipe only to close it would tell its reader that nothing will come.
            if !is_stream(path) {
                OutputFile::create(path)?;
            }
        }
        Ok(Self { prefix, threads, stored: Vec::new(), key: None })
    }

    pub fn prefix(&self) -> &Prefix {
        &self.prefix
    }

    /// Writes a file that goes with the index.
    pub fn write(
        &mut self,
        path: &Path,
        write: impl FnOnce(&mut dyn Write) -> io::Result<()>,
    ) -> Result<()> {
        self.stored.push(stored(path, self.threads, write)?);
        Ok(())
    }

    /// Writes the three files that hold `reference`.
    pub fn write_reference(&mut self, reference: &Reference) -> Result<()> {
        self.write(&self.prefix.file("ann"), |out| lists::write_ann(reference, out))?;
        self.write(&self.prefix.file("amb"), |out| lists::write_amb(reference, out))?;
        self.write(&self.prefix.file("pac"), |out| pac::write(&reference.bases, out))
    }

    /// Writes the other two files, and checks meanwhile that `index` is that of `reference`.
    pub fn write_index(
        &mut self,
        index: &TwoBit,
        reference: &Reference,
        choices: Choices,
    ) -> Result<Result<(), Mismatch>> {
        let (events, threads, prefix) = (choices.events, choices.threads, &self.prefix);
        let stage = events.counting("checking and writing the new index", "letters");
        let write_samples = || {
            let progress = |letters| stage.advance(letters);
            let positions =
                index.read_back::<{ sa::INTERVAL }>(&reference.bases, threads, &progress);
            positions
                .map(|it| stored(&prefix.file("sa"), threads, |out| sa::write(index, &it, out)))
        };
        let write_key = || stored(&prefix.file("bwt"), threads, |out| bwt::write(index, out));
        let (key, samples) = parallel::both(threads, write_key, write_samples);
        self.key = Some(key?);
        match samples {
            Ok(samples) => self.stored.push(samples?),
            Err(mismatch) => return Ok(Err(mismatch)),
        }
        Ok(Ok(()))
    }

    /// Gives all the files their names, and removes the `leftovers` of an index that they replace.
    pub fn commit(self, leftovers: &[PathBuf]) -> Result<()> {
        let others = self.stored.into_iter().map(Background::wait).collect::<Result<_>>()?;
        let key = self.key.expect("the index was written").wait()?;
        parallel::commit_point();
        key.commit_as_one(others, leftovers)
    }
}

/// Writes a file. With several `threads`, it does not wait until that is on the disk.
fn stored(
    path: &Path,
    threads: NonZeroUsize,
    write: impl FnOnce(&mut dyn Write) -> io::Result<()>,
) -> Result<Storing> {
    let mut file = OutputFile::create(path)?;
    file.prefer_bgzf();
    file.write(|out| write(out).and_then(|()| out.flush()))?;
    Ok(Background::start(threads, || file.into_stored()))
}
