//! The streaming reader.

use std::io::{self, BufRead, Read};

use crate::signature::{self, Encoding, SIGNATURE_LEN};

/// A reader that turns a text file into UTF-8 with LF line ends. It drops a byte-order mark, and
/// replaces CRLF and CR by LF.
///
/// It holds one buffer of its source at a time. A file that is not UTF-16 passes through without a
/// check for valid UTF-8, so that a parser can ignore a stray byte in a comment. Broken UTF-16,
/// UTF-32 and a compressed file give errors of the kind
/// [`InvalidData`](io::ErrorKind::InvalidData), which name the cause.
#[derive(Debug)]
pub struct Decoder<R> {
    source: R,
    /// The file's encoding, which is detected at the first read.
    encoding: Option<Encoding>,
    /// Bytes that were read from the source, and have not been decoded yet.
    undecoded: Vec<u8>,
    decoded: Vec<u8>,
    /// The number of bytes of `decoded` that the caller has consumed.
    consumed: usize,
    keeps_line_ends: bool,
    is_after_cr: bool,
}

impl<R: BufRead> Decoder<R> {
    /// A decoder of `source`. Nothing is read yet.
    pub fn new(source: R) -> Self {
        Self {
            source,
            encoding: None,
            undecoded: Vec::new(),
            decoded: Vec::new(),
            consumed: 0,
            keeps_line_ends: false,
            is_after_cr: false,
        }
    }

    /// Leaves CR as it is, for a format such as CSV in which it can be part of a value.
    #[must_use]
    pub fn keeping_line_ends(self) -> Self {
        Self { keeps_line_ends: true, ..self }
    }

    /// Whether what has been read so far was UTF-16.
    pub fn is_utf16(&self) -> bool {
        matches!(self.encoding, Some(Encoding::Utf16(_)))
    }

    fn encoding(&mut self) -> io::Result<Encoding> {
        if let Some(encoding) = self.encoding {
            return Ok(encoding);
        }
        let missing = SIGNATURE_LEN - self.undecoded.len();
        self.source.by_ref().take(missing as u64).read_to_end(&mut self.undecoded)?;
        let (encoding, mark) = signature::encoding(&self.undecoded).map_err(invalid)?;
        self.undecoded.drain(..mark);
        Ok(*self.encoding.insert(encoding))
    }

    /// Decodes one more buffer of the source, which may produce no bytes. Returns whether the
    /// source has ended.
    fn decode_more(&mut self) -> io::Result<bool> {
        let encoding = self.encoding()?;
        let buffer = self.source.fill_buf()?;
        let len = buffer.len();
        self.undecoded.extend_from_slice(buffer);
        self.source.consume(len);

        self.decoded.clear();
        self.consumed = 0;
        match encoding {
            Encoding::Bytes => std::mem::swap(&mut self.undecoded, &mut self.decoded),
            Encoding::Utf16(unit) => self.decode_utf16(unit, len == 0)?,
        }
        if !self.keeps_line_ends && (self.is_after_cr || self.decoded.contains(&b'\r')) {
            self.decoded.retain_mut(|byte| {
                let ends_crlf = self.is_after_cr && *byte == b'\n';
                self.is_after_cr = *byte == b'\r';
                *byte = if self.is_after_cr { b'\n' } else { *byte };
                !ends_crlf
            });
        }
        Ok(len == 0)
    }

    /// Decodes up to the first fault. The fault is reported only by a later call, once the caller
    /// has received all the text before it.
    fn decode_utf16(&mut self, unit: fn([u8; 2]) -> u16, is_last: bool) -> io::Result<()> {
        let units = self.undecoded.as_chunks().0.iter().copied().map(unit);
        let mut used = 0;
        for character in char::decode_utf16(units).map_while(Result::ok) {
            self.decoded.extend_from_slice(character.encode_utf8(&mut [0; 4]).as_bytes());
            used += 2 * character.len_utf16();
        }
        self.undecoded.drain(..used);
        match self.undecoded.len() {
            4.. if used == 0 => Err(invalid("its UTF-16 has half of a surrogate pair")),
            1.. if used == 0 && is_last => Err(invalid("its UTF-16 ends inside a character")),
            _ => Ok(()),
        }
    }
}

fn invalid(reason: impl Into<String>) -> io::Error {
    io::Error::new(io::ErrorKind::InvalidData, reason.into())
}

impl<R: BufRead> BufRead for Decoder<R> {
    fn fill_buf(&mut self) -> io::Result<&[u8]> {
        // Bytes that are still undecoded at the source's end are a fault, which one more call
        // reports.
        while self.consumed == self.decoded.len()
            && !(self.decode_more()? && self.undecoded.is_empty())
        {}
        Ok(&self.decoded[self.consumed..])
    }

    fn consume(&mut self, amount: usize) {
        self.consumed = self.decoded.len().min(self.consumed + amount);
    }
}

impl<R: BufRead> Read for Decoder<R> {
    fn read(&mut self, buffer: &mut [u8]) -> io::Result<usize> {
        let len = self.fill_buf()?.read(buffer)?;
        self.consume(len);
        Ok(len)
    }
}
