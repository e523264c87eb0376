//! Picking a kernel for the processor.

/// In a `multiversion` function, the first expression in its AVX2 version, and else the second.
#[cfg(not(target_feature = "avx2"))]
macro_rules! avx2_or {
    ($avx2:expr, $portable:expr $(,)?) => {
        multiversion::target::match_target! {
            "x86_64+avx2" => $avx2,
            _ => $portable,
        }
    };
}

/// If the whole build is for AVX2, `multiversion` takes its default version for an AVX2 one too.
/// But that has no `#[target_feature]`, and so cannot call a kernel safely.
#[cfg(target_feature = "avx2")]
macro_rules! avx2_or {
    ($avx2:expr, $portable:expr $(,)?) => {
        $portable
    };
}

pub(crate) use avx2_or;
