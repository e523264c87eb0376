//! Gzip files of any number of members.
//!
//! `flate2` has a reader for those, but it refuses the padding that `gzip` passes over, and does not
//! tell whether a BGZF file has its last block.

use std::io::{self, BufRead, ErrorKind, Read};

use flate2::bufread::GzDecoder;

use crate::error::Malformed;

pub(crate) const MAGIC: &[u8] = b"\x1f\x8b";

/// What has been seen of a file's members.
#[derive(Clone, Copy, Debug, Default)]
pub(crate) struct Members {
    pub count: u64,
    /// Whether the last one is a BGZF block.
    pub is_bgzf: bool,
    /// Whether the last one has any contents. A whole BGZF file ends in an empty block.
    pub last_has_data: bool,
}

/// Reads as the contents of all the members, one after the other.
pub(crate) struct Gzip<R> {
    /// `None` after the last one.
    member: Option<GzDecoder<R>>,
    members: Members,
}

impl<R: BufRead> Gzip<R> {
    pub fn new(source: R) -> Self {
        let members = Members { count: 1, ..Members::default() };
        Self { member: Some(GzDecoder::new(source)), members }
    }

    pub fn members(&self) -> Members {
        self.members
    }
}

/// Whether another member follows the one that has ended, which is number `count`.
fn has_member(source: &mut impl BufRead, count: u64) -> io::Result<bool> {
    // Tapes and some transfers fill a file's last block with zeros.
    while let zeros @ 1.. = source.fill_buf()?.iter().take_while(|&&byte| byte == 0).count() {
        source.consume(zeros);
    }
    match source.fill_buf()?.first() {
        None => Ok(false),
        Some(&byte) if byte == MAGIC[0] => Ok(true),
        Some(_) => Err(Malformed::error("gzip", format!("other data follows member {count}"))),
    }
}

impl<R: BufRead> Read for Gzip<R> {
    fn read(&mut self, buffer: &mut [u8]) -> io::Result<usize> {
        while let Some(member) = self.member.as_mut().filter(|_| !buffer.is_empty()) {
            let len = member.read(buffer).map_err(|error| explain(error, self.members.count))?;
            if len > 0 {
                self.members.last_has_data = true;
                return Ok(len);
            }
            let extra = member.header().and_then(|header| header.extra());
            self.members.is_bgzf = extra.is_some_and(|extra| extra.starts_with(b"BC"));
            let goes_on = has_member(member.get_mut(), self.members.count)?;
            let ended = self.member.take().filter(|_| goes_on);
            self.member = ended.map(|ended| GzDecoder::new(ended.into_inner()));
            if goes_on {
                self.members = Members { count: self.members.count + 1, ..Members::default() };
            }
        }
        Ok(0)
    }
}

fn explain(error: io::Error, member: u64) -> io::Error {
    let reason = match error.kind() {
        ErrorKind::UnexpectedEof => format!("it is cut short, in member {member}"),
        ErrorKind::InvalidInput | ErrorKind::InvalidData => {
            format!("member {member} is damaged: {error}")
        }
        _ => return error,
    };
    Malformed::error("gzip", reason)
}
