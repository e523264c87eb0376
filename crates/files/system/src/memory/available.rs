//! The memory that this process can still take.

use std::fs;
use std::path::{Path, PathBuf};
use std::sync::LazyLock;

use sysinfo::{MemoryRefreshKind, RefreshKind, System};

const CGROUPS: &str = "/sys/fs/cgroup";

/// The limits that are set on this process.
struct Set {
    cgroups: Vec<Cgroup>,
    address_space: Option<u64>,
    data: Option<u64>,
}

/// They are read once, since that takes as long as a small change to an index.
static SET: LazyLock<Set> = LazyLock::new(|| {
    let limits = of_process("limits");
    Set {
        cgroups: cgroups(&of_process("cgroup"), Path::new(CGROUPS)),
        address_space: number_after(&limits, "Max address space"),
        data: number_after(&limits, "Max data size"),
    }
});

/// The memory that this process can still take, and what limits it.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct AvailableMemory {
    /// The number of bytes.
    pub bytes: u64,
    /// What sets the limit, worded to follow a size: "2 GiB *is available on this machine*".
    pub cause: &'static str,
    /// The number of bytes without the free swap.
    pub without_swap: u64,
    /// Whether a limit counts address space that is only reserved, as `ulimit -v` does.
    pub counts_address_space: bool,
}

/// The memory that this process can still take, under the tightest of the system's limits. It is
/// `None` if no limit is known, or if `SUFFIXLAB_NO_MEMORY_CHECK` is set. Free swap counts, because
/// a job that uses it is slow but still ends.
pub fn available_memory() -> Option<AvailableMemory> {
    let switch = std::env::var_os("SUFFIXLAB_NO_MEMORY_CHECK");
    if switch.is_some_and(|value| !value.is_empty() && value != "0") {
        return None;
    }
    let (system, Set { cgroups, address_space, data }) = (system(), &*SET);
    let (available, swap) = (system.available_memory(), system.free_swap());
    let counts_address_space = address_space.or(*data).is_some();
    let status = if counts_address_space { of_process("status") } else { String::new() };
    let left = |limit: &Option<u64>, used| {
        Some((*limit)?.saturating_sub(1024 * number_after(&status, used)?))
    };
    let limits = |swap: u64| {
        [
            ((available > 0).then_some(available + swap), "is available on this machine"),
            (least_with_swap(cgroups, swap), "is the limit of this job or container (its cgroup)"),
            (left(address_space, "VmSize:"), "is left under `ulimit -v`"),
            (left(data, "VmData:"), "is left under `ulimit -d`"),
        ]
    };
    let least =
        |swap| limits(swap).into_iter().filter_map(|(bytes, cause)| Some((bytes?, cause))).min();
    let ((bytes, cause), (without_swap, _)) = (least(swap)?, least(0)?);
    Some(AvailableMemory { bytes, cause, without_swap, counts_address_space })
}

/// The least of the machine's memory and the limits on this process, whatever is in use.
pub fn memory_limit() -> u64 {
    let set = [least_with_swap(&SET.cgroups, 0), SET.address_space, SET.data];
    set.into_iter().flatten().fold(system().total_memory(), u64::min)
}

fn system() -> System {
    System::new_with_specifics(RefreshKind::nothing().with_memory(MemoryRefreshKind::everything()))
}

/// Reads the file `table` in Linux's `/proc/self`. The text is empty on other systems.
fn of_process(table: &str) -> String {
    fs::read_to_string(Path::new("/proc/self").join(table)).unwrap_or_default()
}

fn number_after(table: &str, name: &str) -> Option<u64> {
    table.lines().find_map(|line| line.strip_prefix(name))?.split_whitespace().next()?.parse().ok()
}

/// A cgroup's limit on memory, and that on swap if it has one.
type Cgroup = (u64, Option<u64>);

/// The limits of the process's cgroup and those above it.
///
/// `sysinfo` reads only the root's, and Slurm limits a job further down. What the group uses is
/// not subtracted: most of that is cached files, which the system frees on demand.
fn cgroups(memberships: &str, mount: &Path) -> Vec<Cgroup> {
    let limit = |folder: PathBuf| {
        let read = |name| fs::read_to_string(folder.join(name)).ok()?.trim().parse::<u64>().ok();
        let memory = read("memory.max").or_else(|| read("memory.limit_in_bytes"))?;
        let swap = read("memory.swap.max")
            .or_else(|| Some(read("memory.memsw.limit_in_bytes")?.saturating_sub(memory)));
        Some((memory, swap))
    };
    let folders = memberships.lines().filter_map(|line| {
        let (controllers, group) = line.split_once(':')?.1.split_once(":/")?;
        // Version 2 names no controller, and version 1 mounts each in a folder of its own.
        let has_memory = controllers.is_empty() || controllers.split(',').any(|c| c == "memory");
        let root = has_memory.then(|| mount.join(controllers))?;
        Some(Path::new(group).ancestors().map(move |group| root.join(group)))
    });
    folders.flatten().filter_map(limit).collect()
}

/// The least limit of `cgroups`, with as much of the `free_swap` as they allow.
fn least_with_swap(cgroups: &[Cgroup], free_swap: u64) -> Option<u64> {
    let with_swap = |&(memory, swap): &Cgroup| {
        memory.saturating_add(swap.map_or(free_swap, |it| it.min(free_swap)))
    };
    cgroups.iter().map(with_swap).min()
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn the_least_limit_above_a_job_holds_in_either_version() {
        let mount = tempfile::tempdir().unwrap();
        for (path, value) in [
            ("slurm/memory.max", "900\n"),
            ("slurm/job/memory.max", "500\n"),
            ("slurm/job/memory.swap.max", "20\n"),
            ("slurm/job/step/memory.max", "max\n"),
            ("memory/memory.limit_in_bytes", "9223372036854771712\n"),
            ("memory/job/memory.limit_in_bytes", "300\n"),
            ("memory/job/memory.memsw.limit_in_bytes", "310\n"),
        ] {
            let path = mount.path().join(path);
            fs::create_dir_all(path.parent().unwrap()).unwrap();
            fs::write(path, value).unwrap();
        }
        let limit = |memberships, swap| least_with_swap(&cgroups(memberships, mount.path()), swap);
        assert_eq!(limit("0::/slurm/job/step\n", 0), Some(500));
        assert_eq!(limit("0::/slurm/job/step\n", 100), Some(520));
        assert_eq!(limit("5:cpu:/slurm\n4:memory:/job\n0::/\n", 100), Some(310));
        assert_eq!(limit("0::/other\n", 0), None);
    }
}
