//! The records of a FASTA or FASTQ file, as one text.

use std::io::{self, BufRead, Read};

use suffixlab_formats::{Layout, Records, SEPARATOR};

/// What a [`Layout`] takes for a record, beside its header.
const BYTES_PER_RECORD: usize = 3 * size_of::<usize>();

/// Reads as the sequences in upper case, joined by one newline.
pub(crate) struct Joined<R> {
    pub records: Records<R>,
    pub count: usize,
    /// `None` once it would take more than `room` bytes.
    pub layout: Option<Layout>,
    layout_bytes: usize,
    room: usize,
    limit: usize,
    /// The symbols so far of the record that is being read.
    len: Option<usize>,
    piece: Vec<u8>,
    given: usize,
}

impl<R: BufRead> Joined<R> {
    pub fn new(source: R) -> Self {
        Self::with_layout(source, 0, usize::MAX)
    }

    /// Keeps the layout if it fits in `room` bytes, and fails if it needs more than `limit`.
    pub fn with_layout(source: R, room: usize, limit: usize) -> Self {
        let (records, layout, piece) = (Records::new(source), Some(Layout::default()), Vec::new());
        Self { records, count: 0, layout, layout_bytes: 0, room, limit, len: None, piece, given: 0 }
    }

    /// Puts the next symbols, if any, in `piece`. Returns whether the file goes on.
    fn advance(&mut self) -> io::Result<bool> {
        self.piece.clear();
        self.given = 0;
        if let Some(piece) = self.records.next_piece()? {
            self.piece.extend_from_slice(piece);
            self.len = self.len.map(|len| len + piece.len());
            return Ok(true);
        }
        if let Some(len) = self.len.take() {
            self.note_record(len)?;
        }
        if self.records.next_header()?.is_none() {
            return Ok(false);
        }
        self.piece.extend((self.count > 0).then_some(SEPARATOR));
        (self.count, self.len) = (self.count + 1, Some(0));
        Ok(true)
    }

    fn note_record(&mut self, len: usize) -> io::Result<()> {
        let header = self.records.header().as_bytes();
        self.layout_bytes += header.len() + BYTES_PER_RECORD;
        if self.layout_bytes > self.limit {
            let reason = format!("its headers take more than the limit of {} bytes", self.limit);
            return Err(io::Error::new(io::ErrorKind::FileTooLarge, reason));
        }
        self.layout.take_if(|_| self.layout_bytes > self.room);
        self.layout.iter_mut().for_each(|layout| layout.push(header, len));
        Ok(())
    }
}

impl<R: BufRead> Read for Joined<R> {
    fn read(&mut self, buffer: &mut [u8]) -> io::Result<usize> {
        while self.given == self.piece.len() && self.advance()? {}
        let len = (&self.piece[self.given..]).read(buffer)?;
        self.given += len;
        Ok(len)
    }
}
