//! The header, which is the only part of a file that is ever written twice.
//!
//! | Bytes | Field |
//! | --- | --- |
//! | 8 | `SLGENIDX` |
//! | 4 | The format |
//! | 8 | The number of letters in the index |
//! | 8 | The offset of the last link |
//! | 4 | The CRC-32 of those fields |
//!
//! There are two copies. Of those whose checksums match, the one
//! with the later link is in force.

use std::io::Read;

use super::chain::Link;
use super::input::{Input, Source, number_at};
use crate::FileError;
use crate::error::damaged;

const LEN: usize = 32;

/// The offsets of the two copies, and of the first link.
pub(super) const COPIES: [u64; 2] = [0, LEN as u64];
pub(super) const FIRST_LINK: u64 = 2 * LEN as u64;

/// A reader that finds both copies torn may have read each while it was being written.
const TRIES: usize = 3;

/// What a file's header says.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Header {
    pub(super) letters: u64,
    pub(super) last_link: u64,
}

impl Header {
    /// The first bytes of a collection's file, of any format.
    pub const MAGIC: &[u8; 8] = b"SLGENIDX";

    /// The format that has this header.
    pub const FORMAT: u32 = 2;

    /// The bytes that name the format, which a change does not write again.
    pub const NAME_LEN: usize = 12;

    pub(super) fn bytes(self) -> Vec<u8> {
        let numbers = [self.letters, self.last_link].map(u64::to_le_bytes);
        let mut bytes =
            [Self::MAGIC, &Self::FORMAT.to_le_bytes()[..], numbers.as_flattened()].concat();
        bytes.extend(crc32fast::hash(&bytes).to_le_bytes());
        bytes
    }

    /// The start of a new file.
    pub(super) fn both_copies(self) -> Vec<u8> {
        self.bytes().repeat(2)
    }

    fn of_copy(bytes: &[u8]) -> Option<Self> {
        let header =
            Self { letters: number_at::<8>(bytes, 12), last_link: number_at::<8>(bytes, 20) };
        (header.bytes() == bytes[..LEN]).then_some(header)
    }

    /// The header that is in force, and the number of a copy that can be spared.
    pub(super) fn read(input: &mut Input) -> Result<(Self, usize), FileError> {
        let bytes = input.take(FIRST_LINK)?;
        match COPIES.map(|offset| Self::of_copy(&bytes[offset as usize..])) {
            [Some(first), Some(second)] if first.last_link > second.last_link => Ok((first, 1)),
            [_, Some(second)] => Ok((second, 0)),
            [Some(first), None] => Ok((first, 1)),
            [None, None] => Err(damaged("the checksum of its header does not match")),
        }
    }

    /// Does the same for a file that another process may be changing.
    pub(super) fn of(source: &dyn Source) -> Result<(Self, usize), FileError> {
        let read = || Self::read(&mut Input::at(source, 0));
        (1..TRIES).fold(read(), |header, _| header.or_else(|_| read()))
    }

    /// The number of letters in the file that `stream` starts. It needs only the first 32 bytes, unless
    /// those are damaged.
    pub fn letters_in(mut stream: impl Read) -> Result<u64, FileError> {
        let first = Input::of_stream(&mut stream).take(LEN as u64)?;
        Ok(match Self::of_copy(&first) {
            Some(header) => header.letters,
            None => Self::read(&mut Input::of_stream(&mut first.chain(stream)))?.0.letters,
        })
    }
}

/// What tells one state of a file from another.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Stamp {
    pub(super) header: Header,
    /// The checksum of the first link, which covers the whole base.
    pub(super) base: u32,
}

impl Stamp {
    /// The stamp that `source` has now, if it is a file of format 2.
    pub fn of(source: &dyn Source) -> Option<Self> {
        let (header, _) = Header::of(source).ok()?;
        Some(Self { header, base: Link::checksum_at(source, FIRST_LINK).ok()? })
    }
}
