//! Saving and loading a whole index as a stream.

use std::io::{self, Read, Write};
use std::num::{NonZeroU32, NonZeroUsize};

use super::base;
use super::chain::{Chain, Link};
use super::chunks::ChunkReader;
use super::front::{Front, ReadNote};
use super::header::{FIRST_LINK, Header, Stamp};
use super::input::{InMemory, Input};
use crate::error::damaged;
use crate::layout::packed::Packed;
use crate::layout::patched::{Patch, Patched};
use crate::{Bounds, Error, FileError, Index, Spacing};

impl Index {
    /// Writes a file of format 2. `write_note` appends the bytes that are kept with the text of a number.
    ///
    /// The base of a stored index is copied, and its patch stays one. Any other patch is folded first.
    pub fn save(
        &self,
        write_note: &dyn Fn(usize, &mut Vec<u8>),
        threads: NonZeroUsize,
        out: &mut dyn Write,
    ) -> io::Result<Stamp> {
        let packed = match self {
            Self::Stored(stored) => return stored.copy(write_note, out),
            Self::Packed(packed) => packed,
            Self::Patched(base, patch) => {
                &Patched { base, patch }.folded(threads).map_err(io::Error::other)?
            }
            Self::Dynamic(dynamic) => &Packed::new(dynamic.to_plain()),
        };
        base::write(packed, write_note, threads, out)
    }

    /// Reads all of a file of format 2, and folds its patch. `read_note` takes the note of each text, and
    /// says whether it makes sense.
    ///
    /// It tests the checksums, but does not walk along the texts, as
    /// [`check_invariants`](Self::check_invariants) does.
    pub fn load(
        stream: &mut dyn Read,
        read_note: &mut dyn FnMut(&[u8]) -> bool,
        threads: NonZeroUsize,
    ) -> Result<Self, FileError> {
        let mut input = Input::of_stream(stream);
        let (header, _) = Header::read(&mut input)?;
        let (first, front) = read_front(&mut input, header, read_note)?;
        let mut rest = InMemory { start: input.offset + front.base_bytes(), bytes: Vec::new() };
        let base = front.read_base(&mut input, &rest, threads)?;
        stream.read_to_end(&mut rest.bytes)?;
        let chain = Chain::read(&rest, first, header.last_link, rest.start)?;
        let patch = read_patch(&chain, &front, header, read_note)?;
        folded(base, &patch, threads).map(Self::Packed).map_err(|error| match error {
            Error::Damaged(fault) => damaged(fault),
            error => damaged(error),
        })
    }

    /// Reads the rows of a file of format 1, whose caller has read the texts' lengths.
    pub fn load_chunks(
        source: &mut ChunkReader<impl Read>,
        bounds: Bounds,
        rate: NonZeroU32,
        threads: NonZeroUsize,
    ) -> Result<Self, FileError> {
        Packed::read(source, bounds, Spacing::new(rate), threads, usize::MAX).map(Self::Packed)
    }
}

fn misfit() -> FileError {
    damaged("its list of records does not fit its header")
}

/// The first link, and what it says. Its notes are read only if no later link has newer ones.
pub(super) fn read_front(
    input: &mut Input,
    header: Header,
    read_note: ReadNote,
) -> Result<(Link, Front), FileError> {
    let first = Link::read(input)?;
    let mut read_if_last = |note: &[u8]| header.last_link != FIRST_LINK || read_note(note);
    let front = Front::parse(&first.contents(&[])?, &mut read_if_last).ok_or_else(misfit)?;
    Ok((first, front))
}

pub(super) fn read_patch(
    chain: &Chain,
    front: &Front,
    header: Header,
    read_note: ReadNote,
) -> Result<Patch, FileError> {
    let patch = match chain.last_appended() {
        None => Patch::empty(&front.alphabet, &front.bounds),
        Some(_) => Patch::parse(&chain.contents()?, front, read_note)
            .ok_or_else(|| damaged("its patch is malformed"))?,
    };
    (patch.letters() == header.letters).then_some(patch).ok_or_else(misfit)
}

/// The index that `patch` makes of a `base` which has just been read.
pub(super) fn folded(base: Packed, patch: &Patch, threads: NonZeroUsize) -> Result<Packed, Error> {
    match patch.changes_nothing(&base) {
        true => Ok(base.with_anchors()),
        false => Patched { base: &base, patch }.folded(threads),
    }
}
