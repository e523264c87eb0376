//! The clock and the free memory, under the names that programs know. `suffixlab-system` does the
//! work, and its own types may change in any release.

/// Adds up the time of the work that it is given.
#[derive(Clone, Copy, Debug, Default)]
pub struct Stopwatch(suffixlab_system::Stopwatch);

impl Stopwatch {
    /// Runs `work`, and adds its time, over all threads of the process.
    pub fn time<T>(&mut self, work: impl FnOnce() -> T) -> T {
        self.0.time(work)
    }

    /// As [`time`](Self::time), but leaves out what other threads do meanwhile.
    pub fn time_this_thread<T>(&mut self, work: impl FnOnce() -> T) -> T {
        self.0.time_this_thread(work)
    }

    /// User plus system time.
    pub fn cpu_seconds(&self) -> f64 {
        self.0.cpu_seconds()
    }

    /// Elapsed time.
    pub fn wall_seconds(&self) -> f64 {
        self.0.wall_seconds()
    }
}

/// The memory that this process can still take, and what limits it.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct AvailableMemory {
    /// The number of bytes.
    pub bytes: u64,
    /// What sets the limit, worded to follow a size: "2 GiB *is available on this machine*".
    pub cause: &'static str,
}

/// The memory that this process can still take, free swap included. It is `None` if no limit is
/// known, or if `SUFFIXLAB_NO_MEMORY_CHECK` is set.
pub fn available_memory() -> Option<AvailableMemory> {
    let available = suffixlab_system::available_memory()?;
    Some(AvailableMemory { bytes: available.bytes, cause: available.cause })
}

/// The earlier name of [`AvailableMemory`].
#[deprecated(note = "use `AvailableMemory`")]
pub type Room = AvailableMemory;

/// The earlier name of [`available_memory`].
#[deprecated(note = "use `available_memory`")]
pub fn memory_room() -> Option<AvailableMemory> {
    available_memory()
}
