//! The allocator, and its settings. The settings do nothing except with glibc on Linux.

use std::alloc::{GlobalAlloc, Layout, System};
use std::sync::atomic::{AtomicBool, Ordering};

use suffixlab_harness::{ALLOCATOR, allocates_for_speed};
use suffixlab_system::{Size, available_memory};

/// With less free memory, what the allocator keeps for later could be more than a job can spare.
const AMPLE_MEMORY: u64 = 2 << 30;

static REFUSES_WHEN_EXHAUSTED: AtomicBool = AtomicBool::new(false);

/// Makes the allocator sparing if the memory is tight, or a bound was `asked` for. Returns whether
/// the memory is ample, so that a job can spend some on speed.
pub fn suit_to_memory(asked: Option<Size>) -> bool {
    let is_ample = asked.is_none()
        && available_memory()
            .is_none_or(|free| free.without_swap >= AMPLE_MEMORY && !free.counts_address_space);
    if !is_ample {
        return_freed_memory();
    }
    is_ample
}

/// Makes the process end with an error, and not abort, if the system refuses it memory. The commands
/// estimate their needs first, and this covers an estimate that was too low.
pub fn refuse_when_exhausted() {
    REFUSES_WHEN_EXHAUSTED.store(true, Ordering::Relaxed);
}

#[cold]
fn exhausted(size: usize) {
    if REFUSES_WHEN_EXHAUSTED.load(Ordering::Relaxed) {
        crate::output::note(format_args!(
            "error: out of memory: the system refused {size} more bytes"
        ));
        std::process::exit(1);
    }
}

/// Makes the allocator give each large block back to the system when it is freed.
///
/// Left alone, glibc learns to keep blocks of up to 32 MiB for later, in an arena for each thread.
/// The process then holds much more than its heap.
pub fn return_freed_memory() {
    #[cfg(all(target_os = "linux", target_env = "gnu"))]
    #[allow(unsafe_code, reason = "only the C library can set its allocator")]
    // SAFETY: `mallopt` takes two integers, and changes its settings under the allocator's lock.
    unsafe {
        libc::mallopt(libc::M_MMAP_THRESHOLD, 1 << 17);
        libc::mallopt(libc::M_ARENA_MAX, 1);
    }
}

/// Makes the allocator keep what is freed, and take its next 256 MiB in huge pages.
///
/// An update is short, and uses most of its buffers once. With small pages it spends a quarter of
/// its time on page faults and on looking up addresses.
pub fn keep_heap_in_huge_pages() {
    #[cfg(all(target_os = "linux", target_env = "gnu"))]
    #[allow(unsafe_code, reason = "only the C library can set its allocator")]
    // SAFETY: `mallopt` is as above. The block is never read, and is freed once. `madvise` with this
    // advice changes no contents, and refuses a range that is not mapped.
    unsafe {
        const HUGE_PAGE: usize = 2 << 20;
        const LARGEST_KEPT: i32 = 32 << 20;
        const GROWTH: i32 = 256 << 20;
        libc::mallopt(libc::M_MMAP_THRESHOLD, LARGEST_KEPT);
        libc::mallopt(libc::M_TRIM_THRESHOLD, 2 * GROWTH);
        libc::mallopt(libc::M_TOP_PAD, GROWTH);
        libc::mallopt(libc::M_ARENA_MAX, 1);
        // Asking for a large block makes the heap grow, by address space that is not yet memory.
        let block = std::hint::black_box(libc::malloc(LARGEST_KEPT as usize / 2));
        if !block.is_null() {
            let start = block.map_addr(|address| address.next_multiple_of(HUGE_PAGE));
            libc::madvise(start, GROWTH as usize, libc::MADV_HUGEPAGE);
        }
        libc::free(block);
    }
}

/// The smallest block that is put in huge pages.
const LARGE_BLOCK: usize = 8 << 20;

/// The harness's counting allocator. After [`allocate_for_speed`](suffixlab_harness::allocate_for_speed)
/// it is the system's, with large blocks in huge pages.
pub struct Allocator;

fn inner() -> &'static dyn GlobalAlloc {
    if allocates_for_speed() { &System } else { ALLOCATOR }
}

#[allow(unsafe_code, reason = "an allocator cannot be written without it")]
// SAFETY: each call ends in the system's allocator, so either way can free what the other gave.
// `in_huge_pages` changes no contents.
unsafe impl GlobalAlloc for Allocator {
    unsafe fn alloc(&self, layout: Layout) -> *mut u8 {
        unsafe { in_huge_pages(inner().alloc(layout), layout.size()) }
    }

    unsafe fn alloc_zeroed(&self, layout: Layout) -> *mut u8 {
        unsafe { in_huge_pages(inner().alloc_zeroed(layout), layout.size()) }
    }

    unsafe fn realloc(&self, block: *mut u8, layout: Layout, size: usize) -> *mut u8 {
        unsafe { in_huge_pages(inner().realloc(block, layout, size), size) }
    }

    unsafe fn dealloc(&self, block: *mut u8, layout: Layout) {
        unsafe { inner().dealloc(block, layout) }
    }
}

/// Asks the system to put `block` in huge pages if it is large, and returns it. `block` must be
/// null, which means that the memory is exhausted, or have just come from the C library's allocator.
#[allow(unsafe_code, reason = "only the C library can ask for huge pages")]
unsafe fn in_huge_pages(block: *mut u8, size: usize) -> *mut u8 {
    if block.is_null() {
        exhausted(size);
    } else if size >= LARGE_BLOCK && allocates_for_speed() {
        #[cfg(all(target_os = "linux", target_env = "gnu"))]
        // SAFETY: the block is live, and this advice changes no contents. The range is the block's
        // whole mapping, which could not be moved to grow if it were advised in parts.
        unsafe {
            let offset = block.addr() % libc::sysconf(libc::_SC_PAGESIZE) as usize;
            let len = offset + libc::malloc_usable_size(block.cast());
            libc::madvise(block.wrapping_sub(offset).cast(), len, libc::MADV_HUGEPAGE);
        }
    }
    block
}
