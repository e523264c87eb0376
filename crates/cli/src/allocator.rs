//! Settings of the C library's allocator. They do nothing except with glibc on Linux.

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
pub fn prefer_huge_pages() {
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
