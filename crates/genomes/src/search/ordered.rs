//! Writing in a fixed order what several threads make.

use std::collections::BTreeMap;
use std::mem;
use std::sync::{Condvar, Mutex, MutexGuard, PoisonError};

use anyhow::{Error, Result};
use suffixlab_system::OutputFile;

/// The most bytes of finished parts that wait for an earlier part, while their threads go on.
const HELD_BYTES: usize = 1 << 24;

/// An output that is made of parts, which are numbered from 0 and may be finished in any order.
pub(super) struct OrderedOutput {
    state: Mutex<State>,
    turn_changed: Condvar,
}

struct State {
    output: OutputFile,
    /// The part that is written next.
    turn: usize,
    held: BTreeMap<usize, Vec<u8>>,
    held_bytes: usize,
    is_closed: bool,
    failure: Option<Error>,
}

/// The output takes no more. [`OrderedOutput::finish`] gives the reason.
pub(super) struct Closed;

impl OrderedOutput {
    pub fn new(output: OutputFile) -> Self {
        let held = BTreeMap::new();
        let state = State { output, turn: 0, held, held_bytes: 0, is_closed: false, failure: None };
        Self { state: Mutex::new(state), turn_changed: Condvar::new() }
    }

    /// Waits until all parts before `part` are written, then moves `bytes` to the output.
    pub fn write(&self, part: usize, bytes: &mut Vec<u8>) -> Result<(), Closed> {
        let written = self.wait(|state| state.turn == part)?.write(bytes);
        bytes.clear();
        written.inspect_err(|_| self.turn_changed.notify_all())
    }

    /// Takes the last `bytes` of `part`. It waits only if too much is held already.
    pub fn end_part(&self, part: usize, bytes: &mut Vec<u8>) -> Result<(), Closed> {
        let size = bytes.capacity();
        let mut state =
            self.wait(|state| state.turn == part || state.held_bytes + size <= HELD_BYTES)?;
        if state.turn != part {
            state.held_bytes += size;
            state.held.insert(part, mem::take(bytes));
            return Ok(());
        }
        let written = state.write(bytes).and_then(|()| state.pass_turn());
        bytes.clear();
        self.turn_changed.notify_all();
        written
    }

    /// Ends all waiting, because a part will never come.
    pub fn close(&self) {
        self.lock().is_closed = true;
        self.turn_changed.notify_all();
    }

    /// Completes the file, unless a write has failed.
    pub fn finish(self) -> Result<()> {
        let state = self.state.into_inner().unwrap_or_else(PoisonError::into_inner);
        state.failure.map_or(Ok(()), Err)?;
        state.output.finish()
    }

    fn lock(&self) -> MutexGuard<'_, State> {
        self.state.lock().unwrap_or_else(PoisonError::into_inner)
    }

    fn wait(&self, is_ready: impl Fn(&State) -> bool) -> Result<MutexGuard<'_, State>, Closed> {
        let state = self.turn_changed.wait_while(self.lock(), |s| !s.is_closed && !is_ready(s));
        state.ok().filter(|state| !state.is_closed).ok_or(Closed)
    }
}

impl State {
    fn write(&mut self, bytes: &[u8]) -> Result<(), Closed> {
        self.output.write(|out| out.write_all(bytes)).map_err(|error| {
            (self.is_closed, self.failure) = (true, Some(error));
            Closed
        })
    }

    /// Moves to the next part that is not finished, and writes those before it.
    fn pass_turn(&mut self) -> Result<(), Closed> {
        loop {
            self.turn += 1;
            let Some(bytes) = self.held.remove(&self.turn) else { return Ok(()) };
            self.held_bytes -= bytes.capacity();
            self.write(&bytes)?;
        }
    }
}
