//! Picking the instruction set at run time.

/// Runs `work` compiled for AVX2 and `popcnt` if the processor has them.
///
/// Only code that is inlined into `work` is compiled twice. That is why the closures passed here,
/// and the functions on their paths, are `#[inline(always)]`.
#[multiversion::multiversion(targets("x86_64+avx2+bmi1+bmi2+lzcnt+popcnt"))]
pub fn with_best_instructions<R>(work: impl FnOnce() -> R) -> R {
    work()
}
