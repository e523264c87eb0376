//! What a caller chooses about an index.

use std::num::{NonZeroU32, NonZeroUsize};

use suffixlab_fmcore as fmcore;

/// How an index follows a change to its text. Every policy gives the same answers.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
#[non_exhaustive]
pub enum Policy {
    /// The method that is expected to be fastest. This is decided from counts and not from timings,
    /// so the same changes take the same method on every machine. A single edit starts as under
    /// `Pure`, and ends in a rebuild if it would cost more than one.
    #[default]
    Auto,
    /// The four-stage algorithm of Salson et al., whatever it costs: an edit may reorder up to n
    /// rows.
    Pure,
    /// The suffixes that are new or may change their order are ranked and sorted on their own, and
    /// merged with the others in one pass over the index.
    Merge,
    /// The text is read back from the index, changed, and indexed from scratch.
    Rebuild,
    /// A batch is worked out as under `Merge`, but is kept in a *patch* beside a
    /// [`Collection`](crate::Collection)'s index, so its cost does not depend on the index's length.
    /// Queries are slower while there is a patch. The patch is merged into the index once it has passed
    /// a quarter of a bit for each letter or 16 MiB, or by a batch under another policy. An
    /// [`FmIndex`](crate::FmIndex) and a single edit take this policy for `Merge`.
    Patch,
}

impl Policy {
    /// Every policy.
    pub const ALL: &'static [Self] =
        &[Self::Auto, Self::Pure, Self::Merge, Self::Rebuild, Self::Patch];

    /// The name on the command line and in the results.
    pub fn name(self) -> &'static str {
        match self {
            Self::Auto => "auto",
            Self::Pure => "pure",
            Self::Merge => "merge",
            Self::Rebuild => "rebuild",
            Self::Patch => "patch",
        }
    }

    /// The method by which a change ended.
    pub(crate) fn of(outcome: fmcore::Outcome) -> Self {
        let is_used = |&policy: &Self| outcome.method == policy.into();
        Self::ALL.iter().copied().find(is_used).expect("every method has a policy")
    }
}

#[doc(hidden)]
impl From<Policy> for fmcore::Policy {
    fn from(policy: Policy) -> Self {
        match policy {
            Policy::Auto => Self::Auto,
            Policy::Pure => Self::Pure,
            Policy::Merge => Self::Merge,
            Policy::Rebuild => Self::Rebuild,
            Policy::Patch => Self::Patch,
        }
    }
}

/// How to build an index.
///
/// ```
/// use suffixlab_dynbwt::{FmIndex, Options, Policy};
///
/// let options = Options::default().with_sample_rate(8.try_into()?).with_policy(Policy::Pure);
/// assert_eq!(FmIndex::with_options(b"banana", options)?.options().sample_rate.get(), 8);
/// # Ok::<(), Box<dyn std::error::Error>>(())
/// ```
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct Options {
    /// The index stores the row of one position in this many; 32 by default. A lower rate makes
    /// locating and extracting faster, and the index larger. Whatever the edits, neighbouring
    /// samples stay from 3/4 to 3/2 of the rate apart. A sample takes 80 bits in the layout for
    /// single edits, and 48 in the packed one.
    pub sample_rate: NonZeroU32,
    /// How the index follows a change.
    pub policy: Policy,
    /// The most bytes that the index and the work of building it or adding to it may take from the
    /// allocator. What does not fit at once is indexed in blocks. By default there is no bound.
    ///
    /// [`Census::least_memory`](crate::Census::least_memory) gives the smallest bound that is
    /// enough for an input.
    pub memory: Option<usize>,
    /// A build or a batch of changes that would need more bytes than this is refused. Between
    /// [`memory`](Self::memory) and this limit, the work goes on in the leanest way. Without a
    /// limit, a build is refused if it needs more than `memory`, and a change is never refused.
    pub memory_limit: Option<usize>,
    /// The threads that builds, merges and saving a collection may use; one by default. The result
    /// does not depend on their number.
    pub threads: NonZeroUsize,
}

impl Default for Options {
    fn default() -> Self {
        Self {
            sample_rate: const { NonZeroU32::new(32).unwrap() },
            policy: Policy::default(),
            memory: None,
            memory_limit: None,
            threads: NonZeroUsize::MIN,
        }
    }
}

impl Options {
    /// These options with another sample rate.
    #[must_use]
    pub fn with_sample_rate(self, sample_rate: NonZeroU32) -> Self {
        Self { sample_rate, ..self }
    }

    /// These options with a bound on memory, in bytes.
    #[must_use]
    pub fn with_memory(self, bytes: usize) -> Self {
        Self { memory: Some(bytes), ..self }
    }

    /// These options with a [limit on memory](Self::memory_limit), in bytes.
    #[must_use]
    pub fn with_memory_limit(self, bytes: usize) -> Self {
        Self { memory_limit: Some(bytes), ..self }
    }

    /// These options with another number of threads.
    #[must_use]
    pub fn with_threads(self, threads: NonZeroUsize) -> Self {
        Self { threads, ..self }
    }

    /// These options with another policy.
    #[must_use]
    pub fn with_policy(self, policy: Policy) -> Self {
        Self { policy, ..self }
    }

    pub(crate) fn settings(self) -> fmcore::Settings {
        let Self { sample_rate, policy, memory, memory_limit, threads } = self;
        let memory = memory.into_iter().chain(memory_limit).min();
        fmcore::Settings { sample_rate, policy: policy.into(), memory, memory_limit, threads }
    }
}
