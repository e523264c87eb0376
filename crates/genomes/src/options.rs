//! How an index does its work.

use std::num::NonZeroUsize;
use std::sync::Arc;

use suffixlab_system::Size;

use crate::events::Events;
use crate::{Event, Policy};

/// How an index does its work. No option changes an answer.
///
/// ```
/// use suffixlab_genomes::{Event, Options};
///
/// let options = Options::default().memory(500 << 20).threads(2).on_event(|event| {
///     if let Event::Warning(warning) = event {
///         eprintln!("warning: {warning}");
///     }
/// });
/// ```
#[derive(Clone, Debug)]
#[must_use]
pub struct Options {
    pub(crate) memory: Option<Size>,
    pub(crate) threads: NonZeroUsize,
    pub(crate) policy: Policy,
    pub(crate) events: Events,
}

impl Default for Options {
    /// One thread, the free memory, the policy `Auto`, and no callback.
    fn default() -> Self {
        let (memory, policy, events) = Default::default();
        Self { memory, threads: NonZeroUsize::MIN, policy, events }
    }
}

impl Options {
    /// Bounds the memory of a build or a change, of which 10 MiB are set aside for the program.
    /// Work that cannot stay within the bound is refused, with the size that it needs.
    pub fn memory(self, bytes: u64) -> Self {
        Self { memory: Some(Size(bytes)), ..self }
    }

    /// Shares the work among this many threads. 0 counts as 1.
    pub fn threads(self, threads: usize) -> Self {
        Self { threads: NonZeroUsize::new(threads).unwrap_or(NonZeroUsize::MIN), ..self }
    }

    /// Chooses the algorithm that makes a change.
    pub fn policy(self, policy: Policy) -> Self {
        Self { policy, ..self }
    }

    /// Sends notes, warnings and progress to `callback`.
    pub fn on_event(self, callback: impl Fn(Event<'_>) + Send + Sync + 'static) -> Self {
        Self { events: Events(Some(Arc::new(callback))), ..self }
    }
}

/// What [`Options`] hold.
#[derive(Clone, Copy)]
#[allow(missing_docs, reason = "the methods of `Options` say what each is")]
pub struct Choices<'a> {
    pub memory: Option<Size>,
    pub threads: NonZeroUsize,
    pub policy: Policy,
    pub events: &'a Events,
}

impl<'a> Choices<'a> {
    /// The choices in `options`.
    pub fn of(&Options { memory, threads, policy, ref events }: &'a Options) -> Self {
        Self { memory, threads, policy, events }
    }
}
