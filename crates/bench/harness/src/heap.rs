//! Measuring the size of a value by counting what the allocator frees.

use std::alloc::System;
use std::sync::atomic::{AtomicBool, Ordering};

use stats_alloc::{INSTRUMENTED_SYSTEM, StatsAlloc};

/// The system's allocator, counting. A program installs it with `#[global_allocator]` to get sizes.
pub type Allocator = &'static StatsAlloc<System>;

/// The one [`Allocator`].
pub static ALLOCATOR: Allocator = &INSTRUMENTED_SYSTEM;

static IS_FOR_SPEED: AtomicBool = AtomicBool::new(false);

/// Asks the `suffixlab` binary's allocator to stop counting, and to put large blocks in huge pages.
///
/// Threads that count wait for each other. And a build in blocks, which writes a new copy of its
/// index for each block and reads it at random, loses much of its time to small pages.
#[doc(hidden)]
pub fn allocate_for_speed() {
    IS_FOR_SPEED.store(true, Ordering::Relaxed);
}

/// Whether [`allocate_for_speed`] has been called.
#[doc(hidden)]
#[inline]
pub fn allocates_for_speed() -> bool {
    IS_FOR_SPEED.load(Ordering::Relaxed)
}

/// The size of `value`: its own bytes, and those that the allocator gets back when it is dropped.
///
/// It is `None` unless [`ALLOCATOR`] is the global allocator. No other thread may free meanwhile.
pub fn allocated_bytes<T>(value: T) -> Option<usize> {
    let before = ALLOCATOR.stats();
    drop(value);
    let freed = ALLOCATOR.stats().bytes_deallocated - before.bytes_deallocated;
    (before.allocations > 0).then_some(size_of::<T>() + freed)
}
