//! An index that stays in its file, and reads only the pages that it needs.

use std::io::{self, Write};
use std::num::NonZeroUsize;
use std::sync::atomic::{AtomicUsize, Ordering};
use std::sync::{Arc, OnceLock};

use super::chain::Chain;
use super::commit::{Disk, commit};
use super::front::WriteNote;
use super::header::{FIRST_LINK, Header, Stamp};
use super::input::{Input, Source, unpacking};
use super::whole::{folded, read_front, read_patch};
use crate::layout::packed::Packed;
use crate::layout::paged::Paged;
use crate::layout::patched::{Patch, Patched};
use crate::{Error, FileError, Index};

/// The whole index is unpacked once the queries have taken one step for this many pages. They would soon
/// have read most pages, and a step is several times as fast in the packed layout.
const PAGES_PER_STEP: usize = 2;

/// A file is written anew once its links take one part in this many of its base, and that many bytes more.
const PART_FOR_LINKS: u64 = 4;
const SPARED_LINK_BYTES: u64 = 1 << 16;

/// An index in a file of format 2.
#[derive(Clone, Debug)]
pub struct Stored {
    base: Arc<Paged>,
    patch: Patch,
    /// What the file holds, and whether the patch has changes that it does not.
    chain: Chain,
    stamp: Stamp,
    is_changed: bool,
    /// The base with the patch folded in, once it has been needed.
    whole: OnceLock<Packed>,
    /// The steps that queries may take page by page, and those that they have taken since the last change.
    pub(crate) steps_in_pages: usize,
    steps_taken: Arc<AtomicUsize>,
    threads: NonZeroUsize,
}

impl Stored {
    /// Opens a file without reading any page. `read_note` is as for [`Index::load`]. Unpacking may take
    /// that many `threads`, and that many bytes of `memory`.
    pub fn open(
        source: Arc<dyn Source>,
        read_note: &mut dyn FnMut(&[u8]) -> bool,
        threads: NonZeroUsize,
        memory: usize,
    ) -> Result<Self, FileError> {
        let (header, _) = Header::of(&*source)?;
        let (first, front) = read_front(&mut Input::at(&*source, FIRST_LINK), header, read_note)?;
        let (found, expected) = (source.size()?, first.end() + front.base_bytes());
        if found < expected {
            return Err(FileError::Cut { found, expected });
        }
        let stamp = Stamp { header, base: first.checksum() };
        let chain = Chain::read(&*source, first, header.last_link, expected)?;
        let patch = read_patch(&chain, &front, header, read_note)?;
        let (steps_in_pages, steps_taken) = (front.row_pages() / PAGES_PER_STEP, Arc::default());
        let base = Arc::new(Paged::new(source, front, chain.first().end(), memory));
        Ok(Self {
            base,
            patch,
            chain,
            stamp,
            is_changed: false,
            whole: OnceLock::new(),
            steps_in_pages,
            steps_taken,
            threads,
        })
    }

    /// The state of the file when it was opened, or last appended to.
    pub fn stamp(&self) -> Stamp {
        self.stamp
    }

    pub(crate) fn paged(&self) -> Patched<'_, Paged> {
        Patched { base: &self.base, patch: &self.patch }
    }

    #[inline]
    pub(crate) fn check(&self) -> Result<(), Error> {
        self.base.fault.get().cloned().map_or(Ok(()), Err)
    }

    /// The whole index, if it is unpacked already, or if that pays for that many more `steps` and fits.
    #[inline]
    pub(crate) fn whole_for(&self, steps: usize) -> Option<&Packed> {
        self.whole.get().or_else(|| {
            let taken = self.steps_taken.fetch_add(steps, Ordering::Relaxed);
            (steps > 0 && taken.saturating_add(steps) > self.steps_in_pages).then_some(())?;
            self.unpacked().ok()
        })
    }

    pub(crate) fn unpacking_pays(&self, steps: usize) -> bool {
        steps > self.steps_in_pages && self.whole.get().is_none()
    }

    /// Does `work`, during which the pages may take at most this many bytes of `memory`.
    pub(crate) fn within<T>(&self, memory: usize, work: impl FnOnce() -> T) -> T {
        let usual = self.base.memory.fetch_min(memory, Ordering::Relaxed);
        let result = work();
        self.base.memory.store(usual, Ordering::Relaxed);
        result
    }

    pub(crate) fn unpacked(&self) -> Result<&Packed, Error> {
        if self.whole.get().is_none() {
            // Other threads wait here, and do not unpack a copy each.
            let _alone = self.base.unpacking_all.lock();
            if self.whole.get().is_none() {
                let whole = unpacking(&*self.base.source, || self.folded_with(&self.patch))?;
                return Ok(self.whole.get_or_init(|| whole));
            }
        }
        Ok(self.whole.get().expect("it was just found"))
    }

    pub(crate) fn take_unpacked(&mut self) -> Result<Packed, Error> {
        self.forget_pages();
        self.whole.take().map_or_else(|| self.folded_with(&self.patch), Ok)
    }

    /// Frees the pages that have been read, unless a copy of this index shares them.
    pub(crate) fn forget_pages(&mut self) {
        Arc::get_mut(&mut self.base).into_iter().for_each(Paged::forget_pages);
    }

    /// Reads every page, and folds `patch` in.
    pub(crate) fn folded_with(&self, patch: &Patch) -> Result<Packed, Error> {
        self.check()?;
        let Paged { source, front, start, memory, .. } = &*self.base;
        let needed =
            front.heap_bytes.saturating_mul(if patch.changes_nothing(&*self.base) { 1 } else { 2 });
        let allowed = memory.load(Ordering::Relaxed);
        if needed > allowed {
            return Err(Error::Memory { needed, allowed });
        }
        let read = || front.read_base(&mut Input::at(&**source, *start), &**source, self.threads);
        let whole = unpacking(&**source, read)
            .map_err(Error::from)
            .and_then(|base| folded(base, patch, self.threads));
        whole.map_err(|fault| self.base.fault.get_or_init(|| fault).clone())
    }

    /// This index with another `patch`, which its file does not have yet.
    pub(crate) fn with_patch(self, patch: Patch) -> Self {
        Self {
            patch,
            is_changed: true,
            whole: OnceLock::new(),
            steps_taken: Arc::default(),
            ..self
        }
    }

    pub(crate) fn unpacked_bytes(&self) -> usize {
        let is_patched = self.is_changed || self.chain.last_appended().is_some();
        self.base.front.heap_bytes + if is_patched { self.patch.bytes() } else { 0 }
    }

    pub(crate) fn held_bytes(&self) -> usize {
        let whole = self.whole.get().map_or(0, Packed::heap_bytes);
        whole + self.base.heap_bytes() + self.patch.bytes() + self.chain.heap_bytes()
    }

    fn base_end(&self) -> u64 {
        self.base.start + self.base.front.base_bytes()
    }

    /// Where the next link goes.
    fn end(&self) -> u64 {
        self.chain.last_appended().map_or(self.base_end(), |link| link.end())
    }

    /// Whether the file has grown so much that the next change should write a new one.
    pub(crate) fn is_worn(&self) -> bool {
        self.end() - self.base_end() > self.base_end() / PART_FOR_LINKS + SPARED_LINK_BYTES
    }

    /// Saves the changes since it was opened by appending to its file, which `disk` writes. `write_note`
    /// is as for [`Index::save`]. `last_step` is called just before the change is committed, and may still
    /// refuse it. The file has the change if, and only if, this succeeds.
    pub fn append(
        &mut self,
        disk: &dyn Disk,
        write_note: &dyn Fn(usize, &mut Vec<u8>),
        last_step: &mut dyn FnMut() -> io::Result<()>,
    ) -> io::Result<()> {
        self.check().map_err(io::Error::other)?;
        let source = &*self.base.source;
        if Stamp::of(source) != Some(self.stamp) {
            return Err(io::Error::other("another program has changed it, so nothing was saved"));
        } else if !self.is_changed {
            return last_step();
        }
        let header = Header { letters: self.patch.letters(), last_link: self.end() };
        let contents = self.patch.to_bytes(&self.base.front, write_note);
        let chain = self.chain.then(header.last_link, &contents).map_err(io::Error::other)?;
        commit(
            (disk, source),
            chain.last_appended().expect("it has the new link"),
            header,
            last_step,
        )?;
        (self.chain, self.stamp.header, self.is_changed) = (chain, header, false);
        Ok(())
    }

    /// Writes a new file with the same base, and with the patch in one link.
    pub(super) fn copy(&self, write_note: WriteNote, out: &mut dyn Write) -> io::Result<Stamp> {
        self.check().map_err(io::Error::other)?;
        let Paged { source, front, start, fault, .. } = &*self.base;
        let is_patched = self.is_changed || self.chain.last_appended().is_some();
        let last_link = if is_patched { self.base_end() } else { FIRST_LINK };
        let header = Header { letters: self.patch.letters(), last_link };
        out.write_all(&[&header.both_copies()[..], &self.chain.first().bytes].concat())?;
        front.copy_base(&mut Input::at(&**source, *start), out).map_err(|error| match error {
            FileError::Io(error) => error,
            error => io::Error::other(fault.get_or_init(|| error.into()).clone()),
        })?;
        if is_patched {
            let chain = self.chain.replacing(
                usize::MAX,
                last_link,
                &self.patch.to_bytes(front, write_note),
            );
            out.write_all(
                &chain
                    .map_err(io::Error::other)?
                    .last_appended()
                    .expect("it has the new link")
                    .bytes,
            )?;
        }
        Ok(Stamp { header, ..self.stamp })
    }
}

impl Index {
    /// Becomes `stored`, which is the file that this index has just been saved to. What it has in memory
    /// still serves its queries.
    pub fn move_to(&mut self, stored: Stored) {
        let whole = match std::mem::replace(self, Self::Stored(stored)) {
            Self::Packed(packed) => Some(packed),
            Self::Stored(old) => old.whole.into_inner(),
            _ => None,
        };
        if let (Self::Stored(stored), Some(whole)) = (self, whole) {
            stored.whole = whole.into();
        }
    }
}
