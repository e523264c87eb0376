//! The machine that a run is on.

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
