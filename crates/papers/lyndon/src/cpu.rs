//! Choosing between the AVX2 version of an inner loop and the portable one.

/// Inside a `multiversion` function, expands to the first expression in the function's AVX2
/// version, and to the second in its other versions.
#[cfg(not(target_feature = "avx2"))]
macro_rules! avx2_or {
    ($avx2:expr, $portable:expr $(,)?) => {
        multiversion::target::match_target! {
            "x86_64+avx2" => $avx2,
            _ => $portable,
        }
    };
}

/// When the whole build targets AVX2, `multiversion` also treats a function's default version as an
/// AVX2 one. That version lacks `#[target_feature]`, so it cannot safely call the AVX2 code. Such a
/// build therefore always uses the portable expression.
#[cfg(target_feature = "avx2")]
macro_rules! avx2_or {
    ($avx2:expr, $portable:expr $(,)?) => {
        $portable
    };
}

pub(crate) use avx2_or;
