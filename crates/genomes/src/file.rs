//! Opening the file of an index, claiming it for a change, and saving that change.

use std::io;
use std::path::Path;
use std::sync::Arc;

use anyhow::{Context, Result, bail};
use suffixlab_dynbwt::Collection;
use suffixlab_fmcore::{Header, Stamp};
use suffixlab_formats::{Kind, Unpacked};
use suffixlab_system::{
    Budget, Limit, OutputFile, Version, WrongUsage, input_name, is_stream, open_input,
};

use crate::disk::{Locked, Opened};
use crate::{GenomeIndex, Options, floors};

/// The file that an index was loaded from, or last saved to.
pub(crate) struct Saved {
    file: Arc<Opened>,
    /// Its state then, if it is of a kind that changes are appended to.
    stamp: Option<Stamp>,
}

impl Saved {
    /// Whether `path` still has this file, in that state.
    fn is_current(&self, path: &Path) -> bool {
        !self.file.0.is_replaced(path) && Stamp::of(&*self.file) == self.stamp
    }
}

/// Whether `file` is an index that can be read page by page. A compressed one cannot.
fn has_pages(file: &Opened) -> bool {
    let mut start = [0; Header::NAME_LEN];
    file.0.read_at(0, &mut start).is_ok()
        && start[..] == [Header::MAGIC, &Header::FORMAT.to_le_bytes()[..]].concat()
}

impl GenomeIndex {
    /// Opens the index at `path`. Unless it has pages, it is loaded whole, if it fits in memory.
    pub(crate) fn load(path: &Path, options: Options) -> Result<Self> {
        // If the file is replaced before it is opened again below, the next change only loads it again.
        let (name, file) = (input_name(path), Version::at(path).map(Opened).map(Arc::new));
        let cannot_load = || format!("cannot load {name}");
        let (collection, stamp) = match file.clone().filter(|file| has_pages(file)) {
            Some(file) => {
                let opened =
                    Collection::open(file, options.threads, Budget::of_free_memory().heap());
                opened
                    .map(|(collection, stamp)| (collection, Some(stamp)))
                    .with_context(cannot_load)?
            }
            None => {
                let mut stream = open_index_file(path)?;
                if let Ok(len) = Collection::saved_len(stream.start()?) {
                    Limit::new("a loaded index", Collection::MAX_LEN, floors::LOADED)
                        .check(path, len)?;
                }
                let load = || Collection::load_with_threads(stream, options.threads);
                (
                    options
                        .events
                        .during(format!("loading {name}"), load)
                        .with_context(cannot_load)?,
                    None,
                )
            }
        };
        let saved = file.map(|file| Saved { file, stamp });
        Ok(Self {
            path: path.into(),
            saved,
            is_unsaved: false,
            ..Self::unsaved(collection, options)
        })
    }

    /// Claims the file that the next change goes to, and catches up with what others saved there.
    pub(crate) fn begin_change(&mut self) -> Result<OutputFile> {
        if let Some(claimed) = self.claimed.get_mut().ok().and_then(Option::take) {
            return Ok(claimed);
        } else if is_stream(&self.path) {
            let name = input_name(&self.path);
            bail!(WrongUsage(format!("{name} cannot be replaced; name the new index with -o")));
        }
        let claimed = claim(&self.path, &self.options)?;
        if self.readable().is_err()
            || self.saved.as_ref().is_none_or(|it| !it.is_current(&self.path))
        {
            *self = Self::load(&self.path, self.options.clone())?;
        }
        Ok(claimed)
    }

    /// Keeps `output` for the next change after a refused one, if it is not the index's own file.
    pub(crate) fn abandon_change(&mut self, output: OutputFile) {
        self.claimed = Some(output).filter(|output| output.path() != self.path).into();
    }

    /// Saves the index to `output`, after `beside`. If that fails, the index goes back to what its
    /// file holds.
    pub(crate) fn save(&mut self, output: OutputFile, beside: Option<OutputFile>) -> Result<()> {
        let (path, events) = (output.path().to_owned(), self.options.events.clone());
        let own =
            self.saved.as_ref().filter(|_| self.collection.is_stored()).map(|it| it.file.clone());
        let saved = events.during(format!("saving {}", path.display()), || {
            match own.as_ref().and_then(|own| Some((own, output.in_place(&own.0)?))) {
                Some((own, file)) => {
                    let stamp = Some(self.append(file, &output, beside)?);
                    Ok(Some(Saved { file: own.clone(), stamp }))
                }
                None => self.replace(output, beside),
            }
        });
        let saved = saved.or_else(|error| self.check_read().and(Err(error)));
        (self.saved, self.path) = (saved.inspect_err(|_| self.go_back())?, path);
        self.is_unsaved = false;
        Ok(())
    }

    /// Appends the change to the index's own `file`, which `output` has claimed.
    fn append(
        &mut self,
        file: &Version,
        output: &OutputFile,
        beside: Option<OutputFile>,
    ) -> Result<Stamp> {
        let (mut beside, mut refusal) = (beside, None);
        let appended = self.collection.append(&Locked(file), &mut || {
            // This is the commit point even without a file beside the index.
            refusal =
                output.check_claim().and_then(|()| OutputFile::finish_all([beside.take()])).err();
            if refusal.is_some() { Err(io::ErrorKind::Other.into()) } else { Ok(()) }
        });
        refusal.map_or_else(
            || appended.with_context(|| format!("cannot write {}", output.path().display())),
            Err,
        )
    }

    /// Writes a whole new file, and opens it, so that the next change can be appended to it.
    fn replace(
        &mut self,
        mut output: OutputFile,
        beside: Option<OutputFile>,
    ) -> Result<Option<Saved>> {
        let (path, stamp) =
            (output.path().to_owned(), output.write(|out| self.collection.save_stamped(out))?);
        let written = output.finish_after(beside)?;
        let Some(file) = Version::at(&path).filter(|now| written.as_ref() == Some(now)) else {
            return Ok(None);
        };
        let file = Arc::new(Opened(file));
        if !has_pages(&file) {
            return Ok(Some(Saved { file, stamp: None }));
        }
        let budget = Budget::of_free_memory().holding(self.collection.core().held_bytes());
        let has_moved = self.collection.move_to(file.clone(), stamp, budget.heap());
        Ok(has_moved.then_some(Saved { file, stamp: Some(stamp) }))
    }

    /// Undoes a change that was not saved, by loading the index again if it came from a file.
    pub(crate) fn go_back(&mut self) {
        self.is_unsaved = true;
        if self.path.is_file()
            && !is_stream(&self.path)
            && let Ok(as_saved) = Self::load(&self.path, self.options.clone())
        {
            *self = as_saved;
        }
    }
}

/// Waits for any command that is changing the file at `path`, and keeps others from it.
pub(crate) fn claim(path: &Path, options: &Options) -> Result<OutputFile> {
    let mut output = OutputFile::create(path)?;
    output.claim(|line| options.events.info(line))?;
    Ok(output)
}

/// Opens the file at `path`, unless it is plainly something other than an index.
pub(crate) fn open_index_file(path: &Path) -> Result<Unpacked> {
    let mut file = open_input(path, Kind::CollectionIndex)?;
    match Kind::of_start(file.start()?) {
        // Loading names whatever is wrong with the header.
        Kind::CollectionIndex | Kind::Raw => Ok(file),
        kind => bail!(
            "{} is {}, not an index; the index comes first, and `suffixlab index build FILE -o \
             INDEX` makes one",
            input_name(path),
            kind.name(),
        ),
    }
}
