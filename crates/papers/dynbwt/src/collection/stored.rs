//! A collection that stays in its file. These functions are for `suffixlab-genomes`, which pins this
//! crate's version.
//!
//! Such a collection's queries read the file, and cannot say that this has failed. So their caller must
//! [check](suffixlab_fmcore::Index::check) the core before it trusts an answer.

use std::io;
use std::num::NonZeroUsize;
use std::sync::Arc;

use suffixlab_fmcore::{Disk, Index, Source, Stamp, Stored};

use super::file::read_note;
use super::{Collection, CollectionError};
use crate::LoadError;

#[doc(hidden)]
impl Collection {
    /// Opens a file of format 2, whose pages may take that many bytes of `memory` when they are read.
    pub fn open(
        source: Arc<dyn Source>,
        threads: NonZeroUsize,
        memory: usize,
    ) -> Result<(Self, Stamp), LoadError> {
        let mut labels = Vec::new();
        let stored =
            Stored::open(source, &mut |note| read_note(note, &mut labels), threads, memory)?;
        let stamp = stored.stamp();
        Ok((Self::of_file(Index::Stored(stored), labels, threads)?, stamp))
    }

    /// Makes `source` the file of this collection, if it is still as saving it with this `stamp` left it.
    /// Returns whether it is.
    pub fn move_to(&mut self, source: Arc<dyn Source>, stamp: Stamp, memory: usize) -> bool {
        let opened = Stored::open(source, &mut |_| true, self.options.threads, memory);
        opened
            .ok()
            .filter(|it| it.stamp() == stamp)
            .map(|stored| self.index.move_to(stored))
            .is_some()
    }

    /// Whether its changes since it was opened are all in a patch, so that they can be appended.
    pub fn is_stored(&self) -> bool {
        matches!(self.index, Index::Stored(_))
    }

    /// Appends those changes to its file, as [`Stored::append`] does.
    pub fn append(
        &mut self,
        disk: &dyn Disk,
        last_step: &mut dyn FnMut() -> io::Result<()>,
    ) -> io::Result<Stamp> {
        self.learn_makeups();
        let Index::Stored(stored) = &mut self.index else {
            return Err(io::Error::other("it has no patch"));
        };
        stored.append(disk, &|text, note| self.labels.write_note(text, note), last_step)?;
        Ok(stored.stamp())
    }

    /// Merges any patch into the index, which is then all in memory.
    pub fn compact(&mut self) -> Result<(), CollectionError> {
        Ok(self.index.compact()?)
    }
}
