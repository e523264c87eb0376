//! Runs experiments: plans their cells, measures each in a child process, verifies its result,
//! and writes the records as CSV files.
//!
//! This crate serves the `suffixlab` binary. A program that calls [`Run::execute`] gives it a
//! command that calls [`serve_cell`]. Several machines can each measure a [`Shard`] of a run, which
//! [`merge`] joins.
//!
//! ```
//! let names: Vec<_> = suffixlab_harness::Experiment::all().iter().map(|e| e.name()).collect();
//! assert!(names.contains(&"recode-speedup"));
//! ```

mod cell;
mod child;
mod clock;
mod edits;
mod error;
mod experiments;
mod heap;
mod inputs;
mod limits;
mod lines;
mod lock;
mod machine;
mod measure;
mod measurer;
mod memory;
mod phases;
mod plan;
mod profile;
mod run;
mod shape;
mod shard;
mod trace;
mod workload;
mod workspace;

pub use child::serve_cell;
pub use clock::Stopwatch;
pub use edits::{EditsError, read_edits};
pub use error::HarnessError;
pub use experiments::Experiment;
pub use heap::{ALLOCATOR, Allocator, allocated_bytes};
pub use inputs::Inputs;
pub use lock::FolderLock;
pub use memory::{Room, memory_room};
pub use phases::PhaseTimes;
pub use profile::Profile;
pub use run::{Event, Run};
pub use shard::{Shard, ShardError, merge};
pub use trace::{TraceError, read_trace, write_step};
