//! What a caller chooses about an index.

use std::num::{NonZeroU32, NonZeroUsize};

/// The most memory that each thread after the first takes: its stack, and its share of the rows or
/// of the compressed chunks that wait to be written.
const THREAD_BYTES: usize = 6 << 20;

/// Further threads may take one part in this many of the memory that is to spare.
const PART_FOR_THREADS: usize = 4;

/// How an index follows a change.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Policy {
    /// By the method that is expected to be fastest, among those that fit in memory.
    Auto,
    /// By the four-stage algorithm of Salson et al.
    Pure,
    /// By a plan and a fold.
    Merge,
    /// By sorting all the suffixes again.
    Rebuild,
    /// By a plan whose delta is kept beside the index, until such deltas have grown large.
    Patch,
}

/// How to build and change an index.
#[derive(Clone, Copy, Debug)]
pub struct Settings {
    /// About one point in this many is sampled.
    pub sample_rate: NonZeroU32,
    /// How the index follows a change.
    pub policy: Policy,
    /// The bytes within which the index and the work on it stay, if any method can.
    pub memory: Option<usize>,
    /// A change that would need more bytes than this is refused.
    pub memory_limit: Option<usize>,
    /// The most threads to use.
    pub threads: NonZeroUsize,
}

impl Settings {
    /// The policy `Auto` on one thread, with no bound on memory.
    pub fn new(sample_rate: NonZeroU32) -> Self {
        let threads = NonZeroUsize::MIN;
        Self { sample_rate, policy: Policy::Auto, memory: None, memory_limit: None, threads }
    }

    /// These settings for work that needs `bytes` on one thread. They have as many threads as the
    /// memory can spare, and what those take is subtracted from it.
    #[must_use]
    pub fn for_work_of(self, bytes: usize) -> Self {
        let Some(memory) = self.memory else { return self };
        let affordable = memory.saturating_sub(bytes) / PART_FOR_THREADS / THREAD_BYTES;
        let further = affordable.min(self.threads.get() - 1);
        let threads = NonZeroUsize::MIN.saturating_add(further);
        Self { threads, memory: Some(memory - further * THREAD_BYTES), ..self }
    }
}
