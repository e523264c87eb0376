//! What a build or an update did.

use crate::Policy;
use crate::reference::Reference;

/// The figures of a new index, and of the changes that made it.
#[derive(Clone, Copy, Debug, PartialEq)]
#[non_exhaustive]
pub struct Summary {
    /// The number of records.
    pub records: usize,
    /// The number of bases on one strand.
    pub bases: u64,
    /// The number of runs of one letter other than `A`, `C`, `G` and `T`.
    pub holes: usize,
    /// [`Policy::Merge`] if the old BWT was changed, and [`Policy::Rebuild`] if all suffixes were sorted.
    pub method: Policy,
    /// The variants that were applied.
    pub applied: usize,
    /// The variants that were skipped.
    pub skipped: usize,
    /// The bases in the regions that were masked.
    pub masked: u64,
    /// The CPU time of the whole job, over all threads.
    pub cpu_seconds: f64,
}

impl Summary {
    /// The figures of a build of `reference`, without its time.
    pub(crate) fn of(reference: &Reference) -> Self {
        let (applied, skipped, masked, cpu_seconds) = Default::default();
        let (records, holes) = (reference.records.len(), reference.holes.len());
        let (bases, method) = (reference.len() as u64, Policy::Rebuild);
        Self { records, bases, holes, method, applied, skipped, masked, cpu_seconds }
    }
}
