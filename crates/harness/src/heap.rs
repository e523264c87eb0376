//! Sizes by the allocator's count.

use std::alloc::System;

use stats_alloc::{INSTRUMENTED_SYSTEM, StatsAlloc};

/// The system's allocator, counting. A program installs it with `#[global_allocator]` to get sizes.
pub type Allocator = &'static StatsAlloc<System>;

/// The one [`Allocator`].
pub static ALLOCATOR: Allocator = &INSTRUMENTED_SYSTEM;

/// The size of `value`: its own bytes, and those that the allocator gets back when it is dropped.
///
/// It is `None` unless [`ALLOCATOR`] is the global allocator. No other thread may free meanwhile.
pub fn allocated_bytes<T>(value: T) -> Option<usize> {
    let before = ALLOCATOR.stats();
    drop(value);
    let freed = ALLOCATOR.stats().bytes_deallocated - before.bytes_deallocated;
    (before.allocations > 0).then_some(size_of::<T>() + freed)
}
