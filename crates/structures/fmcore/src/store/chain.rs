//! The links of a file, which hold all that is not in its pages.
//!
//! A *link* is a Zstandard frame, compressed against the contents of an earlier link. So it holds a whole
//! patch, and takes about the bytes in which that differs from the earlier one. The *chain* leads from
//! the last link back to the first.
//!
//! | Bytes | Field |
//! | --- | --- |
//! | 4 | The CRC-32 of the rest of the link |
//! | 8 | The offset of the earlier link, or 0 |
//! | 8 | The length of the contents |
//! | 8 | The length of the frame |
//! | | The frame |

use std::io;

use zstd::zstd_safe::{CCtx, CParameter, DCtx, compress_bound, get_error_name};

use super::header::FIRST_LINK;
use super::input::{Input, Source, number_at};
use crate::FileError;
use crate::error::damaged;
use crate::sizes::{MOST_LINKS, REPLACED_BYTES};

const HEAD: usize = 28;

/// Once a chain has half of the most links, a new link replaces this many times the usual bytes.
const MORE_REPLACED: usize = 20;

/// In longer contents, the quick search for matches would miss most of the earlier ones.
const LONG_CONTENTS: usize = 1 << 14;

#[derive(Clone, Debug)]
pub(super) struct Link {
    pub offset: u64,
    /// The link as it is in the file.
    pub bytes: Vec<u8>,
}

impl Link {
    /// The link at `offset` with these `contents`, after the link at `earlier` which has `before`.
    pub fn new(offset: u64, contents: &[u8], earlier: u64, before: &[u8]) -> io::Result<Self> {
        let failed = |code| io::Error::other(get_error_name(code));
        let mut context = CCtx::try_create().ok_or(io::ErrorKind::OutOfMemory)?;
        context.set_parameter(CParameter::CompressionLevel(1)).map_err(failed)?;
        if before.len() > LONG_CONTENTS {
            let window = (before.len() + contents.len()).ilog2() + 1;
            context.set_parameter(CParameter::WindowLog(window.min(30))).map_err(failed)?;
            context.set_parameter(CParameter::EnableLongDistanceMatching(true)).map_err(failed)?;
        }
        context.ref_prefix(before).map_err(failed)?;
        let mut bytes = Vec::with_capacity(HEAD + compress_bound(contents.len()));
        context.compress2(&mut bytes, contents).map_err(failed)?;
        let numbers = [earlier, contents.len() as u64, bytes.len() as u64].map(u64::to_le_bytes);
        bytes.splice(..0, [&[0; 4], numbers.as_flattened()].concat());
        bytes.shrink_to_fit();
        let checksum = crc32fast::hash(&bytes[4..]);
        bytes[..4].copy_from_slice(&checksum.to_le_bytes());
        Ok(Self { offset, bytes })
    }

    pub fn read(input: &mut Input) -> Result<Self, FileError> {
        let (offset, mut bytes) = (input.offset, input.take(HEAD as u64)?);
        bytes.extend(input.take(number_at::<8>(&bytes, 20))?);
        let link = Self { offset, bytes };
        match crc32fast::hash(&link.bytes[4..]) == link.checksum() {
            true => Ok(link),
            false => Err(damaged(format!("the checksum at byte {offset} does not match"))),
        }
    }

    pub fn checksum_at(source: &dyn Source, offset: u64) -> Result<u32, FileError> {
        Ok(number_at::<4>(&Input::at(source, offset).take(4)?, 0) as u32)
    }

    pub fn checksum(&self) -> u32 {
        number_at::<4>(&self.bytes, 0) as u32
    }

    pub fn end(&self) -> u64 {
        self.offset + self.bytes.len() as u64
    }

    /// Its contents, given those of the link `before` it.
    pub fn contents(&self, before: &[u8]) -> Result<Vec<u8>, FileError> {
        // Memory that is never written costs nothing, so the length may be false.
        let (mut contents, len) = (Vec::new(), number_at::<8>(&self.bytes, 12));
        let unpacked = usize::try_from(len).ok().and_then(|len| {
            contents.try_reserve_exact(len).ok()?;
            let mut context = DCtx::try_create()?;
            context.ref_prefix(before).ok()?;
            context
                .decompress(&mut contents, &self.bytes[HEAD..])
                .ok()
                .filter(|&found| found == len)
        });
        unpacked.map(|_| contents).ok_or_else(|| damaged("a compressed part has the wrong length"))
    }
}

/// The links that are in force, from the first to the last.
#[derive(Clone, Debug)]
pub(super) struct Chain(Vec<Link>);

impl Chain {
    /// Follows the links of `source` from the `last` one back to the `first`, which has been read.
    pub fn read(
        source: &dyn Source,
        first: Link,
        mut last: u64,
        base_end: u64,
    ) -> Result<Self, FileError> {
        let mut links = Vec::new();
        while last != FIRST_LINK {
            let is_in_order = links.last().is_none_or(|later: &Link| last < later.offset);
            if last < base_end || !is_in_order || links.len() == MOST_LINKS {
                return Err(damaged("its patch is not where the file says"));
            }
            let link = Link::read(&mut Input::at(source, last))?;
            last = number_at::<8>(&link.bytes, 4);
            links.push(link);
        }
        links.push(first);
        links.reverse();
        Ok(Self(links))
    }

    pub fn first(&self) -> &Link {
        &self.0[0]
    }

    /// The last link, unless it is the first.
    pub fn last_appended(&self) -> Option<&Link> {
        self.0[1..].last()
    }

    /// The contents of the last link.
    pub fn contents(&self) -> Result<Vec<u8>, FileError> {
        self.0.iter().try_fold(Vec::new(), |before, link| link.contents(&before))
    }

    /// The chain that ends in a new link at `offset`, with these `contents`. That link takes the place of
    /// short ones before it, so that the chain stays short.
    pub fn then(&self, offset: u64, contents: &[u8]) -> Result<Self, FileError> {
        let replaced = match self.0.len() {
            len if len < MOST_LINKS / 2 => REPLACED_BYTES,
            len if len < MOST_LINKS => MORE_REPLACED * REPLACED_BYTES,
            _ => usize::MAX,
        };
        self.replacing(replaced, offset, contents)
    }

    /// The same, where the new link takes the place of the last ones that have `most` bytes together.
    pub fn replacing(
        &self,
        mut most: usize,
        offset: u64,
        contents: &[u8],
    ) -> Result<Self, FileError> {
        let mut kept = self.0.len();
        while let Some(rest) =
            self.0[1..kept].last().and_then(|link| most.checked_sub(link.bytes.len()))
        {
            (kept, most) = (kept - 1, rest);
        }
        let mut chain = Self(self.0[..kept].to_vec());
        chain.0.push(Link::new(offset, contents, self.0[kept - 1].offset, &chain.contents()?)?);
        Ok(chain)
    }

    pub fn heap_bytes(&self) -> usize {
        self.0.iter().map(|link| link.bytes.len()).sum()
    }
}
