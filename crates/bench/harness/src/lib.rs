//! Runs experiments, checks every answer, and writes the results as CSV files.
//!
//! | Word | Is |
//! | --- | --- |
//! | Workload | A kind of job: what is given, what is timed, and how the answer is checked |
//! | Runner | A program that does such jobs: one of our methods, or a [`RunnerFile`] |
//! | Cell | One runner on one job |
//! | Round | One fresh process of each runner of a job, in shuffled order |
//! | [`Experiment`] | Inputs, the jobs on them, and their runners |
//!
//! This crate serves the `suffixlab` binary. A program that calls [`Run::execute`] gives it a
//! command that calls [`serve_cell`]. Several machines can each measure a [`Shard`] of a run, which
//! [`merge`] joins.
//!
//! ```
//! let names: Vec<_> = suffixlab_harness::Experiment::all().iter().map(|e| e.name()).collect();
//! assert!(names.contains(&"recode-speedup"));
//! ```

pub mod floors;

mod allowance;
mod draws;
mod dump;
mod error;
mod event;
mod experiments;
mod genomes;
mod heap;
mod inputs;
mod job;
mod lock;
mod machine;
mod methods;
mod panel;
mod phases;
mod plan;
mod process;
mod profile;
mod protocol;
mod referee;
mod released;
mod rounds;
mod run;
mod runner;
mod runner_file;
mod shape;
mod shard;
mod source;
mod spelling;
mod vcf;
mod workloads;
mod workspace;

pub use dump::{write_dump, write_row};
pub use error::HarnessError;
pub use event::Event;
pub use experiments::Experiment;
pub use heap::{ALLOCATOR, Allocator, allocate_for_speed, allocated_bytes, allocates_for_speed};
pub use inputs::Inputs;
pub use lock::FolderLock;
pub use phases::PhaseTimes;
pub use process::serve_cell;
pub use profile::Profile;
#[allow(deprecated, reason = "released names stay")]
pub use released::{AvailableMemory, Room, Stopwatch, available_memory, memory_room};
pub use run::Run;
pub use runner_file::RunnerFile;
pub use shard::{Merged, Shard, ShardError, merge, merge_partial};
pub use suffixlab_changes::{
    EditsError, TraceError, edit_text, read_edits, read_trace, write_step,
};
