//! A compressed file as a row of members, each of which is a whole compressed stream.
//!
//! The decompressors have their own readers for several members. But those refuse the padding
//! that `gzip` passes over, and do not tell whether a BGZF file has its last block.

use std::io::{self, Read};

use bzip2::bufread::BzDecoder;
use flate2::bufread::GzDecoder;
use lzma_rust2::XzReader;
use zstd::stream::read::Decoder as ZstdDecoder;

use crate::lookahead::Lookahead;
use crate::packing::SIGNATURE_LEN;
use crate::{Malformed, Packing};

/// The largest window that a member may ask for. It is four times the largest of `xz -9`, and
/// twice that of `zstd --ultra -22` and `zstd --long`.
const MAX_WINDOW: u32 = 1 << 28;

/// Reads as the contents of all the members, one after the other.
pub(crate) struct Members<R: Read> {
    /// `None` after the last member, and after a fault.
    member: Option<Member<R>>,
    fault: Option<Malformed>,
    /// The format of the member that is being read, or was read last.
    pub packing: Option<Packing>,
    pub count: u64,
    /// Whether that member has given any bytes. A whole BGZF file ends in an empty one.
    has_data: bool,
    pub needs_bgzf_end: bool,
}

enum Member<R: Read> {
    Plain(Lookahead<R>),
    /// The source stands before a member, or at its end.
    Between(Lookahead<R>),
    Gzip(Box<GzDecoder<Lookahead<R>>>),
    Bzip2(BzDecoder<Lookahead<R>>),
    Xz(Box<XzReader<Lookahead<R>>>),
    Zstd(ZstdDecoder<'static, Lookahead<R>>),
}

impl<R: Read> Members<R> {
    pub fn new(mut source: Lookahead<R>) -> io::Result<Self> {
        let packing = Packing::of_start(source.peek(SIGNATURE_LEN)?);
        let member = if packing.is_some() { Member::Between } else { Member::Plain }(source);
        Ok(Self {
            member: Some(member),
            fault: None,
            packing,
            count: 0,
            has_data: false,
            needs_bgzf_end: true,
        })
    }

    pub fn lacks_bgzf_end(&self) -> bool {
        self.member.is_none() && self.packing == Some(Packing::Bgzf) && self.has_data
    }

    /// Reads from `member`, and keeps what is to be read next. No bytes need not mean the end.
    fn step(&mut self, mut member: Member<R>, buffer: &mut [u8]) -> io::Result<usize> {
        let read = match member {
            Member::Between(source) => return self.open_next(source).map(|()| 0),
            Member::Plain(ref mut source) => source.read(buffer),
            Member::Gzip(ref mut decoder) => decoder.read(buffer),
            Member::Bzip2(ref mut decoder) => decoder.read(buffer),
            Member::Xz(ref mut decoder) => decoder.read(buffer),
            Member::Zstd(ref mut decoder) => decoder.read(buffer),
        };
        match read {
            Err(error) => return Err(self.explain(error, &member.into_source())),
            Ok(0) if self.packing.is_none() => {}
            Ok(0) => self.member = Some(Member::Between(member.into_source())),
            Ok(_) => (self.member, self.has_data) = (Some(member), true),
        }
        read
    }

    fn open_next(&mut self, mut source: Lookahead<R>) -> io::Result<()> {
        let family = self.family();
        let start = self.skip_padding(&mut source)?;
        if start.is_empty() {
            if self.count == 0 {
                return Err(self.cut());
            }
            if self.needs_bgzf_end && self.lacks_bgzf_end() {
                return Err(self.refusal("it is cut short: it lacks the block that ends BGZF"));
            }
            return Ok(());
        }
        let packing = Packing::of_start(start).filter(|packing| packing.family() == family);
        if packing.is_none() && !family.is_cut_signature(start) {
            return Err(self.refusal(format!("other data follows member {}", self.count)));
        }
        self.count += 1;
        (self.packing, self.has_data) = (Some(packing.ok_or_else(|| self.cut())?), false);
        self.member = Some(match family {
            Packing::Gzip | Packing::Bgzf => Member::Gzip(Box::new(GzDecoder::new(source))),
            Packing::Bzip2 => Member::Bzip2(BzDecoder::new(source)),
            Packing::Xz => {
                // The limit is in KiB, and includes the decompressor's own tables.
                let limit = MAX_WINDOW / 1024 + 1024;
                Member::Xz(Box::new(XzReader::new_mem_limit(source, false, limit)))
            }
            Packing::Zstd => {
                let mut decoder = ZstdDecoder::with_buffer(source)?.single_frame();
                decoder.window_log_max(MAX_WINDOW.ilog2())?;
                Member::Zstd(decoder)
            }
        });
        Ok(())
    }

    /// Passes over what may lie between members, and returns the bytes after it.
    fn skip_padding<'a>(&self, source: &'a mut Lookahead<R>) -> io::Result<&'a [u8]> {
        loop {
            let len = match *source.peek(SIGNATURE_LEN)? {
                // Tapes and some transfers fill a file's last block with zeros.
                [0, ..] => source.buffered().iter().take_while(|&&byte| byte == 0).count() as u64,
                // A skippable frame, in which `pzstd` and seekable files keep their tables.
                [0x50..0x60, 0x2a, 0x4d, 0x18, ref rest @ ..] if self.family() == Packing::Zstd => {
                    8 + u64::from(u32::from_le_bytes(
                        *rest.first_chunk().ok_or_else(|| self.cut())?,
                    ))
                }
                _ => return Ok(source.buffered()),
            };
            if io::copy(&mut source.take(len), &mut io::sink())? < len {
                return Err(self.cut());
            }
        }
    }

    /// The decompressors name a cut file in many ways, so the source is asked what happened.
    fn explain(&self, error: io::Error, source: &Lookahead<R>) -> io::Error {
        if source.has_failed {
            error
        } else if source.was_read_past_end {
            self.cut()
        } else {
            self.damage(error)
        }
    }

    fn family(&self) -> Packing {
        self.packing.expect("a plain file has no members").family()
    }

    fn cut(&self) -> io::Error {
        self.refusal(format!("it is cut short, in member {}", self.count.max(1)))
    }

    fn damage(&self, cause: impl std::fmt::Display) -> io::Error {
        self.refusal(format!("member {} is damaged: {cause}", self.count))
    }

    fn refusal(&self, reason: impl Into<String>) -> io::Error {
        Malformed::error(self.family().name(), reason)
    }
}

impl<R: Read> Member<R> {
    fn into_source(self) -> Lookahead<R> {
        match self {
            Self::Plain(source) | Self::Between(source) => source,
            Self::Gzip(decoder) => decoder.into_inner(),
            Self::Bzip2(decoder) => decoder.into_inner(),
            Self::Xz(decoder) => decoder.into_inner(),
            Self::Zstd(decoder) => decoder.finish(),
        }
    }
}

impl<R: Read> Read for Members<R> {
    fn read(&mut self, buffer: &mut [u8]) -> io::Result<usize> {
        while let Some(member) = self.member.take_if(|_| !buffer.is_empty()) {
            match self.step(member, buffer) {
                Ok(0) => {}
                Ok(len) => return Ok(len),
                Err(error) => {
                    let unfinished = || Malformed { format: "whole", reason: error.to_string() };
                    self.fault = Some(Malformed::of(&error).cloned().unwrap_or_else(unfinished));
                    return Err(error);
                }
            }
        }
        // A fault is given again, so that a caller who reads on cannot take it for the end.
        self.fault.clone().map_or(Ok(0), |fault| Err(Malformed::error(fault.format, fault.reason)))
    }
}
