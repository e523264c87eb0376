//! A buffered reader that can look several bytes ahead, even if its source returns one at a time.

use std::io::{self, BufRead, ErrorKind, Read};

const CAPACITY: usize = 1 << 16;

pub(crate) struct Lookahead<R> {
    pub source: R,
    buffer: Box<[u8]>,
    start: usize,
    end: usize,
    /// Whether the source has reported its end. A terminal does so only once and would then wait
    /// for more input, so the source is not read again.
    source_has_ended: bool,
    /// Whether the source has returned an error.
    pub has_failed: bool,
    /// Whether the latest read asked for bytes after the end of the source.
    pub was_read_past_end: bool,
}

impl<R: Read> Lookahead<R> {
    pub fn new(source: R) -> Self {
        Self {
            source,
            buffer: vec![0; CAPACITY].into(),
            start: 0,
            end: 0,
            source_has_ended: false,
            has_failed: false,
            was_read_past_end: false,
        }
    }

    /// Returns at least the next `len` bytes, or all that are left, without consuming them. `len`
    /// must be at most 64 KiB.
    #[inline]
    pub fn peek(&mut self, len: usize) -> io::Result<&[u8]> {
        if self.end - self.start < len {
            self.refill(len)?;
        }
        Ok(self.buffered())
    }

    /// The bytes that have been read ahead.
    #[inline]
    pub fn buffered(&self) -> &[u8] {
        &self.buffer[self.start..self.end]
    }

    #[cold]
    fn refill(&mut self, len: usize) -> io::Result<()> {
        self.buffer.copy_within(self.start..self.end, 0);
        (self.start, self.end) = (0, self.end - self.start);
        while self.end < len && !self.source_has_ended {
            match self.source.read(&mut self.buffer[self.end..]) {
                Ok(0) => self.source_has_ended = true,
                Ok(read) => self.end += read,
                Err(error) if error.kind() == ErrorKind::Interrupted => {}
                Err(error) => {
                    self.has_failed = true;
                    return Err(error);
                }
            }
        }
        Ok(())
    }
}

impl<R: Read> BufRead for Lookahead<R> {
    #[inline]
    fn fill_buf(&mut self) -> io::Result<&[u8]> {
        self.was_read_past_end = self.peek(1)?.is_empty();
        Ok(self.buffered())
    }

    #[inline]
    fn consume(&mut self, amount: usize) {
        self.start = self.end.min(self.start + amount);
    }
}

impl<R: Read> Read for Lookahead<R> {
    fn read(&mut self, buffer: &mut [u8]) -> io::Result<usize> {
        let len = self.fill_buf()?.read(buffer)?;
        self.consume(len);
        Ok(len)
    }
}
