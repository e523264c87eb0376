//! The crate's tests, as one program, so that it is linked only once.

mod bench;
#[cfg(target_os = "linux")]
mod bwa;
mod bwt;
mod common;
#[cfg(target_os = "linux")]
mod downloads;
mod genomes;
mod index;
#[cfg(unix)]
mod index_files;
mod index_scale;
#[cfg(target_os = "linux")]
mod inputs;
mod report;
#[cfg(unix)]
mod runners;
#[cfg(target_os = "linux")]
mod saving;
mod sbatch;
mod sequences;
#[cfg(target_os = "linux")]
mod shards;
mod texts;
mod tree;
#[cfg(unix)]
mod tutorial;
