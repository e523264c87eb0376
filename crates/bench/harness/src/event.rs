//! The progress that a run reports.

/// What a run tells its caller as it goes.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub enum Event {
    /// Something that the user should know: a download, a stand-in, a resumed run.
    Note(String),
    /// A round of a cell starts.
    #[non_exhaustive]
    Started {
        /// Which cell.
        cell: String,
        /// The share of the run's work that is done, from 0 to 1.
        done: f64,
    },
    /// An experiment has ended, and its CSV files are written. A shard sends none.
    #[non_exhaustive]
    Finished {
        /// Its name.
        experiment: &'static str,
    },
}
