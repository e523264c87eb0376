//! The memory and CPUs that a run was given, and the cells that lacked them.

use std::{env, thread};

use suffixlab_records::{Record, Status};

use crate::protocol::Unmeasured;
use suffixlab_system::memory_limit;

/// The memory and CPUs that a run may use. They depend on what the user asked for, and not on the
/// machine's load.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Allowance {
    megabytes: u64,
    cpus: u64,
}

impl Allowance {
    /// The allowance of this process. Slurm's own figures count too, since not every site enforces
    /// them by cgroups and affinity.
    pub fn current() -> Self {
        let slurm = |name| env::var(name).ok()?.parse::<u64>().ok().filter(|&number| number > 0);
        let job_cpus = slurm("SLURM_CPUS_ON_NODE");
        let job_mebibytes = slurm("SLURM_MEM_PER_NODE")
            .or_else(|| Some(slurm("SLURM_MEM_PER_CPU")?.saturating_mul(job_cpus?)));
        let job_bytes = job_mebibytes.map_or(u64::MAX, |size| size.saturating_mul(1 << 20));
        let cpus = thread::available_parallelism().map_or(u64::MAX, |count| count.get() as u64);
        Self {
            megabytes: memory_limit().min(job_bytes) / 1_000_000,
            cpus: cpus.min(job_cpus.unwrap_or(u64::MAX)),
        }
    }

    /// Refuses a runner that has more `threads` than there are CPUs. Its threads would take turns,
    /// so its wall time would mislead.
    pub fn refusal(self, threads: u64) -> Option<Unmeasured> {
        let reason = || format!("{}, and the run has {}", needs_cpus(threads), self.cpus);
        (threads > self.cpus).then(|| Unmeasured::not_applicable(reason()))
    }

    /// Adds this allowance to the reason in `why`, if the cell ran out of memory.
    pub fn explain(self, mut why: Unmeasured) -> Unmeasured {
        if why.status == Status::OutOfMemory {
            why.reason.insert_str(0, &self.in_memory());
        }
        why
    }

    /// Whether the cell of `record` lacked memory or CPUs, and may have them now.
    pub fn may_succeed_now(self, record: &Record) -> bool {
        match (record.status, record.threads) {
            (Status::OutOfMemory, _) => !record.reason.starts_with(&self.in_memory()),
            (Status::NotApplicable, Some(threads)) => {
                threads <= self.cpus && record.reason.starts_with(&needs_cpus(threads))
            }
            _ => false,
        }
    }

    fn in_memory(self) -> String {
        format!("in a run with {} MB: ", self.megabytes)
    }
}

fn needs_cpus(threads: u64) -> String {
    format!("it needs {threads} CPUs")
}
