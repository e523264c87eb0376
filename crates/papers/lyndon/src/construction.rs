//! The results and errors of both builders, and their handling of symbols wider than a byte.

use suffixlab_esa::{Codes, Esa, MAX_LEN, Text};

/// Why the arrays could not be built. A [`GrowingEsa`](crate::GrowingEsa) that gives this error is
/// unchanged.
#[derive(Clone, Debug, PartialEq, Eq, thiserror::Error)]
#[non_exhaustive]
pub enum ConstructionError {
    /// The text has too many bytes. Symbols of a large alphabet count as 2 or 4 each.
    #[error("a text of {len} bytes is over the limit of {MAX_LEN}")]
    TooLong {
        /// The text's length in bytes.
        len: usize,
    },
    /// The suffixes could not be sorted, because memory ran out.
    #[error("libsais could not sort the suffixes: {0}")]
    Sort(String),
}

/// A kind of work within a build. A builder reports each phase as it begins, so that a caller can
/// time it. A phase may occur more than once.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Phase {
    /// Cutting the text, and sorting each part's suffixes.
    Sorting,
    /// Finding where the suffixes of one part fall among those of another, and merging the two.
    Merging,
    /// Computing and repairing LCP values.
    Lcp,
}

/// The number and size of a text's Lyndon factors.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
#[non_exhaustive]
pub struct FactorStats {
    /// The number of factors.
    pub count: usize,
    /// The length of the longest factor.
    pub largest: usize,
}

/// The result of a build: the arrays, and figures about the work that was done.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct Construction {
    /// The suffix and LCP arrays.
    pub esa: Esa,
    /// The number of merges, which is one less than the number of parts that were sorted.
    pub merges: usize,
    /// The text's Lyndon factors, if the builder computed them.
    pub factors: Option<FactorStats>,
}

pub(crate) fn check_len(len: usize) -> Result<(), ConstructionError> {
    if len <= MAX_LEN { Ok(()) } else { Err(ConstructionError::TooLong { len }) }
}

/// Calls `build` with the text as bytes, and with the number of bytes in a symbol.
///
/// A wider symbol is written with its high byte first, which preserves the order of the suffixes.
/// The rows of suffixes that start inside a symbol are dropped from the result.
pub(crate) fn build_as_bytes(
    text: &Text,
    build: impl FnOnce(&[u8], usize) -> Result<Construction, ConstructionError>,
) -> Result<Construction, ConstructionError> {
    let width = match text.codes() {
        Codes::U8(bytes) => return build(bytes, 1),
        Codes::U16(_) => 2,
        Codes::U32(_) => 4,
    };
    check_len(text.len().saturating_mul(width))?;
    let (mut codes, mut bytes) = (Vec::new(), Vec::with_capacity(text.len() * width));
    text.append_codes_to(&mut codes);
    codes.into_iter().for_each(|code| bytes.extend(&code.to_be_bytes()[4 - width..]));
    let mut built = build(&bytes, width)?;
    let (mut sa, mut lcp) = built.esa.into_parts();
    retain_rows(&mut sa, &mut lcp, |position| position.is_multiple_of(width));
    sa.iter_mut().chain(&mut lcp).for_each(|value| *value /= width as u32);
    built.esa = Esa::from_parts(sa, lcp);
    Ok(built)
}

/// Keeps only the rows whose position `keeps` accepts. A kept row's LCP value becomes the minimum
/// of its own and those of the rows that were dropped just above it.
pub(crate) fn retain_rows(sa: &mut Vec<u32>, lcp: &mut Vec<u32>, keeps: impl Fn(usize) -> bool) {
    let (mut kept, mut least) = (0, u32::MAX);
    for row in 0..sa.len() {
        least = least.min(lcp[row]);
        (sa[kept], lcp[kept]) = (sa[row], least);
        let is_kept = keeps(sa[row] as usize);
        kept += usize::from(is_kept);
        least |= 0u32.wrapping_sub(is_kept.into());
    }
    sa.truncate(kept);
    lcp.truncate(kept);
}
