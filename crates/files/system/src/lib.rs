//! What every command needs from the operating system: clocks, the free memory, locks, and files
//! that are written whole or not at all.
//!
//! This crate serves the other suffixlab crates, which pin its exact version. It may change in any
//! release.

mod clock;
mod files;
mod memory;
#[cfg(feature = "commands")]
mod usage;

pub use clock::{CPU_TICK, Stopwatch, WINDOWS_TICK, set_aside};
pub use cpu_time::ProcessTime;
pub use files::whole::WholeFile;
pub use memory::available::{AvailableMemory, available_memory, memory_limit};
#[cfg(feature = "commands")]
pub use {
    files::input::{open_input, refuse_own_file},
    files::output::OutputFile,
    files::paths::{
        check_stdin, input_name, is_dash, is_stderr, is_stdout, is_stream, refuse_overwriting,
    },
    files::set::Stored,
    files::version::Version,
    memory::budget::{Budget, Size},
    memory::limit::Limit,
    usage::WrongUsage,
};
