//! A file in memory, which notes what is done to it and can be made to fail.

use std::io::{self, Read};
use std::num::NonZeroUsize;
use std::sync::{Arc, Mutex, MutexGuard};

use crate::{Disk, FileError, Index, Source, Stored};

#[derive(Clone, Debug)]
pub(crate) enum Call {
    Write(usize, Vec<u8>),
    Truncate(usize),
    Sync,
}

impl Call {
    pub fn make(&self, file: &mut Vec<u8>) {
        match self {
            Self::Write(offset, bytes) => {
                file.resize(file.len().max(offset + bytes.len()), 0);
                file[*offset..][..bytes.len()].copy_from_slice(bytes);
            }
            Self::Truncate(len) => file.resize(*len, 0),
            Self::Sync => {}
        }
    }
}

#[derive(Debug, Default)]
pub(crate) struct State {
    pub bytes: Vec<u8>,
    pub calls: Vec<Call>,
    /// The number of the call that fails. If that is a write, half of its bytes are written.
    pub failing: Option<usize>,
    pub bytes_read: usize,
}

#[derive(Clone, Debug)]
pub(crate) struct File(Arc<Mutex<State>>);

impl File {
    pub fn new(bytes: Vec<u8>) -> Self {
        Self(Arc::new(State { bytes, ..State::default() }.into()))
    }

    pub fn of(index: &Index) -> Self {
        let mut bytes = Vec::new();
        index.save(&|_, _| {}, NonZeroUsize::MIN, &mut bytes).unwrap();
        Self::new(bytes)
    }

    pub fn state(&self) -> MutexGuard<'_, State> {
        self.0.lock().unwrap()
    }

    pub fn bytes(&self) -> Vec<u8> {
        self.state().bytes.clone()
    }

    /// The index in this file, as any caller would open it.
    pub fn stored(&self) -> Result<Stored, FileError> {
        Stored::open(Arc::new(self.clone()), &mut <[u8]>::is_empty, NonZeroUsize::MIN, usize::MAX)
    }

    /// The same, whose searches all go page by page.
    pub fn opened(&self) -> Result<Index, FileError> {
        let mut stored = self.stored()?;
        stored.steps_in_pages = usize::MAX;
        Ok(Index::Stored(stored))
    }

    pub fn loaded(&self) -> Result<Index, FileError> {
        Index::load(&mut &self.bytes()[..], &mut <[u8]>::is_empty, NonZeroUsize::MIN)
    }

    /// Saves the changes to `index`, which is in this file: by appending if it can, and else in a new file.
    pub fn save(&mut self, index: &mut Index) -> io::Result<()> {
        match index {
            Index::Stored(stored) => return stored.append(self, &|_, _| {}, &mut || Ok(())),
            _ => *self = Self::of(index),
        }
        *index = self.opened().unwrap();
        Ok(())
    }

    fn call(&self, mut call: Call) -> io::Result<()> {
        let mut state = self.state();
        let fails = state.failing == Some(state.calls.len());
        match &mut call {
            Call::Write(_, bytes) if fails => bytes.truncate(bytes.len() / 2),
            _ if fails => call = Call::Sync,
            _ => {}
        }
        call.make(&mut state.bytes);
        state.calls.push(call);
        if fails { Err(io::ErrorKind::StorageFull.into()) } else { Ok(()) }
    }
}

impl Source for File {
    fn read_at(&self, offset: u64, bytes: &mut [u8]) -> io::Result<usize> {
        let mut state = self.state();
        let read = state.bytes.get(offset as usize..).unwrap_or_default().read(bytes)?;
        state.bytes_read += read;
        Ok(read)
    }

    fn size(&self) -> io::Result<u64> {
        Ok(self.state().bytes.len() as u64)
    }
}

impl Disk for File {
    fn write_at(&self, offset: u64, bytes: &[u8]) -> io::Result<()> {
        self.call(Call::Write(offset as usize, bytes.into()))
    }

    fn truncate(&self, len: u64) -> io::Result<()> {
        self.call(Call::Truncate(len as usize))
    }

    fn sync(&self) -> io::Result<()> {
        self.call(Call::Sync)
    }
}
