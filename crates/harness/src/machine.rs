//! The machine that a run is on.

use std::fs;

use sysinfo::{CpuRefreshKind, MemoryRefreshKind, RefreshKind, System};

/// The processor's model, and a line on the rest of the machine.
pub(crate) fn describe() -> (String, String) {
    let wanted = RefreshKind::nothing()
        .with_cpu(CpuRefreshKind::nothing())
        .with_memory(MemoryRefreshKind::nothing().with_ram());
    let system = System::new_with_specifics(wanted);
    let cpu = system.cpus().first().map_or("unknown", |cpu| cpu.brand().trim());
    let (os, arch) = (std::env::consts::OS, std::env::consts::ARCH);
    let gib = system.total_memory() as f64 / f64::from(1 << 30);
    (cpu.into(), format!("{os} {arch}, {} cores, {gib:.0} GiB", system.cpus().len()))
}

/// This process's peak resident size in bytes, where the system keeps one.
///
/// `ru_maxrss` would not do: it inherits the parent's peak across `exec`.
pub(crate) fn peak_bytes() -> Option<u64> {
    let status = fs::read_to_string("/proc/self/status").ok()?;
    let kib = status.lines().find_map(|line| line.strip_prefix("VmHWM:"))?;
    Some(kib.trim().strip_suffix("kB")?.trim().parse::<u64>().ok()? * 1024)
}

/// This process's resident size now: the nearest thing to a peak that other systems give.
pub(crate) fn resident_bytes() -> Option<u64> {
    let pid = sysinfo::get_current_pid().ok()?;
    let mut system = System::new();
    system.refresh_processes(sysinfo::ProcessesToUpdate::Some(&[pid]), false);
    Some(system.process(pid)?.memory())
}
