//! A file or a stream, and whether it can be read twice.

use std::fs::File;
use std::io::{self, BufRead, BufReader, Read, Seek};
use std::path::Path;

/// The first bytes of a stream that are kept for a second reading. A gzip file of this size can
/// unpack to several times the largest text.
const KEPT: usize = 1 << 23;

/// The first bytes that are enough to tell a format by.
const START: usize = 1 << 10;

pub(crate) struct Source {
    start: Vec<u8>,
    rest: Rest,
    /// Its bytes, if the system knows them.
    pub size: Option<u64>,
}

enum Rest {
    Nothing,
    File(File),
    Stream(Box<dyn Read>),
}

impl Source {
    /// `-` is standard input. Little more than `limit` bytes are read from a stream.
    pub fn open(path: &Path, limit: usize) -> io::Result<Self> {
        if path == Path::new("-") {
            return Self::of_stream(Box::new(io::stdin()), left_in_stdin(), limit);
        }
        let file = File::open(path)?;
        let metadata = file.metadata()?;
        // The files of `/proc` give their size as 0, and change from one reading to the next.
        if !metadata.is_file() || metadata.len() == 0 {
            return Self::of_stream(Box::new(file), None, limit);
        }
        Ok(Self { start: first(&file, START)?, rest: Rest::File(file), size: Some(metadata.len()) })
    }

    fn of_stream(mut stream: Box<dyn Read>, size: Option<u64>, limit: usize) -> io::Result<Self> {
        let most = limit.clamp(START, KEPT);
        let start = first(&mut stream, most)?;
        let rest = if start.len() < most { Rest::Nothing } else { Rest::Stream(stream) };
        Ok(Self { start, rest, size })
    }

    /// Its first [`START`] bytes or more, or all that it has.
    pub fn start(&self) -> &[u8] {
        &self.start
    }

    pub fn can_repeat(&self) -> bool {
        !matches!(self.rest, Rest::Stream(_))
    }

    /// All of its bytes. Only a source that [can repeat](Self::can_repeat) gives them twice.
    pub fn reader(&mut self) -> io::Result<Box<dyn BufRead + '_>> {
        let start = &self.start[..];
        let bytes: Box<dyn Read> = match &mut self.rest {
            Rest::Nothing => Box::new(start),
            Rest::Stream(stream) => Box::new(start.chain(stream)),
            Rest::File(file) => {
                file.rewind()?;
                Box::new(file)
            }
        };
        Ok(Box::new(BufReader::with_capacity(1 << 16, bytes)))
    }
}

/// The first `most` bytes of `source`, or all that it has.
pub(crate) fn first(source: impl Read, most: usize) -> io::Result<Vec<u8>> {
    let mut bytes = Vec::new();
    source.take(most as u64).read_to_end(&mut bytes)?;
    Ok(bytes)
}

/// What is left of a file that the shell has made standard input.
#[cfg(unix)]
fn left_in_stdin() -> Option<u64> {
    use std::os::fd::AsFd;

    let mut file = File::from(io::stdin().as_fd().try_clone_to_owned().ok()?);
    let size = file.metadata().ok().filter(|metadata| metadata.is_file())?.len();
    size.checked_sub(file.stream_position().ok()?)
}

#[cfg(not(unix))]
fn left_in_stdin() -> Option<u64> {
    None
}
