//! Reading a compressed file as a series of *members*, each of which is a complete compressed
//! stream. Concatenating two gzip files gives a file of two members, for example.
//!
//! The decompression crates have their own readers for several members. Those are not used, because
//! they refuse the padding that `gzip` accepts, and do not report whether a BGZF file has its final
//! block.

use std::io::{self, Read};

use bzip2::bufread::BzDecoder;
use flate2::bufread::GzDecoder;
use lzma_rust2::XzReader;
use zstd::stream::read::Decoder as ZstdDecoder;

use crate::error::too_large;
use crate::lookahead::Lookahead;
use crate::packing::SIGNATURE_LEN;
use crate::{Malformed, Packing};

/// The largest decompression window that a member may ask for. It is four times the window of `xz
/// -9`, and twice that of `zstd --ultra -22` and `zstd --long`.
const MAX_WINDOW: u32 = 1 << 28;

/// The words by which zstd refuses a window. Its errors have no code.
const ZSTD_WINDOW: &str = "too much memory";

/// A reader of the decompressed contents of all members, one after the other.
pub(crate) struct Members<R: Read> {
    /// The current member. It is `None` after the last member, and after a fault.
    member: Option<Member<R>>,
    fault: Option<Malformed>,
    /// The format of the member that is being read, or was read last.
    pub packing: Option<Packing>,
    /// The number of members that have been started.
    pub count: u64,
    /// Whether the current member has produced any bytes. A complete BGZF file ends in an empty
    /// member.
    has_data: bool,
    pub needs_bgzf_end: bool,
}

enum Member<R: Read> {
    Plain(Lookahead<R>),
    /// No member is open: the source is at the start of the next member, or at the end of the file.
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

    /// Reads from `member`, and stores in `self.member` what must be read next. A result of 0 bytes
    /// may only mean that a member has ended or begun.
    fn read_member(&mut self, mut member: Member<R>, buffer: &mut [u8]) -> io::Result<usize> {
        let read = match member {
            Member::Between(source) => return self.open_next(source).map(|()| 0),
            Member::Plain(ref mut source) => source.read(buffer),
            Member::Gzip(ref mut decoder) => decoder.read(buffer),
            Member::Bzip2(ref mut decoder) => decoder.read(buffer),
            Member::Xz(ref mut decoder) => decoder.read(buffer),
            Member::Zstd(ref mut decoder) => decoder.read(buffer),
        };
        match read {
            Err(error) => return Err(self.classify_error(error, &member.into_source())),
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
                return Err(self.cut_short_error());
            }
            if self.needs_bgzf_end && self.lacks_bgzf_end() {
                return Err(self.malformed("it is cut short: it lacks the block that ends BGZF"));
            }
            return Ok(());
        }
        let packing = Packing::of_start(start).filter(|packing| packing.family() == family);
        if packing.is_none() && !family.is_cut_signature(start) {
            return Err(self.malformed(format!("other data follows member {}", self.count)));
        }
        self.count += 1;
        (self.packing, self.has_data) =
            (Some(packing.ok_or_else(|| self.cut_short_error())?), false);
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

    /// Skips the padding that may lie between members, and returns the buffered bytes that follow
    /// it.
    fn skip_padding<'a>(&self, source: &'a mut Lookahead<R>) -> io::Result<&'a [u8]> {
        loop {
            let len = match *source.peek(SIGNATURE_LEN)? {
                // Tapes and some transfers fill a file's last block with zeros.
                [0, ..] => source.buffered().iter().take_while(|&&byte| byte == 0).count() as u64,
                // This is a skippable zstd frame, in which `pzstd` and seekable files keep their
                // tables.
                [0x50..0x60, 0x2a, 0x4d, 0x18, ref rest @ ..] if self.family() == Packing::Zstd => {
                    8 + u64::from(u32::from_le_bytes(
                        *rest.first_chunk().ok_or_else(|| self.cut_short_error())?,
                    ))
                }
                _ => return Ok(source.buffered()),
            };
            if io::copy(&mut source.take(len), &mut io::sink())? < len {
                return Err(self.cut_short_error());
            }
        }
    }

    /// Decides whether a decompressor's `error` means a failed read, a file that is cut short, or
    /// damage. Each decompressor reports those differently, so the state of the source decides.
    fn classify_error(&self, error: io::Error, source: &Lookahead<R>) -> io::Error {
        if source.has_failed {
            error
        } else if source.was_read_past_end {
            self.cut_short_error()
        } else if error.kind() == io::ErrorKind::OutOfMemory
            || error.to_string().contains(ZSTD_WINDOW)
        {
            let (format, limit) = (self.family(), MAX_WINDOW >> 20);
            too_large(format!(
                "its {format} window, the memory for unpacking it, is over the limit of {limit} MiB; \
                 unpack it first, or pack it with a smaller window"
            ))
        } else {
            self.damage_error(error)
        }
    }

    fn family(&self) -> Packing {
        self.packing.expect("a plain file has no members").family()
    }

    fn cut_short_error(&self) -> io::Error {
        self.malformed(format!("it is cut short, in member {}", self.count.max(1)))
    }

    fn damage_error(&self, cause: impl std::fmt::Display) -> io::Error {
        self.malformed(format!("member {} is damaged: {cause}", self.count))
    }

    fn malformed(&self, reason: impl Into<String>) -> io::Error {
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
            match self.read_member(member, buffer) {
                Ok(0) => {}
                Ok(len) => return Ok(len),
                Err(error) => {
                    let unfinished =
                        || Malformed { format: "fully readable", reason: error.to_string() };
                    self.fault = Some(Malformed::of(&error).cloned().unwrap_or_else(unfinished));
                    return Err(error);
                }
            }
        }
        // Every later read repeats the fault, so that a caller cannot mistake it for the end of the
        // file.
        self.fault.clone().map_or(Ok(0), |fault| Err(Malformed::error(fault.format, fault.reason)))
    }
}
