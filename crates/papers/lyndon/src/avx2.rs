//! Inner loops written with AVX2 instructions. Each has a portable counterpart beside its caller,
//! and the caller picks one of the two at run time.

use std::arch::x86_64::*;

use bytemuck::cast;

/// A shuffle for each pattern of 8 merge bits. It gives the source of each of the 8 merged values:
/// 0 to 7 are the values of the left input, and 8 to 15 those of the right.
static SOURCES: [[u8; 8]; 256] = {
    let (mut sources, mut at) = ([[0; 8]; 256], 0);
    while at < 256 * 8 {
        let (bits, lane) = (at / 8, at % 8);
        let rights = (bits & ((1usize << lane) - 1)).count_ones() as u8;
        sources[bits][lane] = if bits >> lane & 1 == 1 { 8 + rights } else { lane as u8 - rights };
        at += 1;
    }
    sources
};

/// For each byte, its 8 bits widened to 8 bytes of all zeros or all ones. If the mask were computed
/// by a comparison instead, the compiler would emit a masked store, which is several times as slow
/// on AMD's processors.
static MASKS: [[i8; 8]; 256] = {
    let (mut masks, mut at) = ([[0; 8]; 256], 0);
    while at < 256 * 8 {
        masks[at / 8][at % 8] = -(((at / 8) >> (at % 8) & 1) as i8);
        at += 1;
    }
    masks
};

/// The first 8 values of a merge. Value k is from `right` if bit k is set.
#[inline]
#[target_feature(enable = "avx2")]
pub(crate) fn merge_numbers(left: [u32; 8], right: [u32; 8], bits: u8) -> [u32; 8] {
    let sources = _mm256_cvtepu8_epi32(cast([SOURCES[usize::from(bits)], [0; 8]]));
    let left = _mm256_permutevar8x32_ps(cast(left), sources);
    let right = _mm256_permutevar8x32_ps(cast(right), sources);
    cast(_mm256_blendv_ps(left, right, cast(_mm256_slli_epi32::<28>(sources))))
}

/// [`merge_numbers`] for bytes.
#[inline]
#[target_feature(enable = "avx2")]
pub(crate) fn merge_bytes(left: [u8; 8], right: [u8; 8], bits: u8) -> [u8; 8] {
    let merged = _mm_shuffle_epi8(cast([left, right]), cast([SOURCES[usize::from(bits)], [0; 8]]));
    _mm_cvtsi128_si64(merged).to_le_bytes()
}

/// Sets the values at the set bits of `rows` to all ones, which is the mark of an unknown LCP
/// value.
#[inline]
#[target_feature(enable = "avx2")]
pub(crate) fn mark_unknown(lcp: &mut [u32; 64], rows: u64) {
    for (values, rows) in lcp.as_chunks_mut::<8>().0.iter_mut().zip(rows.to_le_bytes()) {
        let mask = _mm256_cvtepi8_epi32(cast([MASKS[usize::from(rows)], [0; 8]]));
        *values = cast(_mm256_or_si256(cast(*values), mask));
    }
}

/// The number of indexes at which `symbols` has `symbol` and `selected` has 255.
#[inline]
#[target_feature(enable = "avx2,popcnt")]
pub(crate) fn count<const HALF: usize>(
    symbols: &[u8; HALF],
    selected: &[u8; HALF],
    symbol: u8,
) -> usize {
    let mut count = 0;
    for (&symbols, &selected) in
        symbols.as_chunks::<32>().0.iter().zip(selected.as_chunks::<32>().0)
    {
        let hits = _mm256_cmpeq_epi8(cast(symbols), _mm256_set1_epi8(symbol as i8));
        count += _mm256_movemask_epi8(_mm256_and_si256(hits, cast(selected))).count_ones();
    }
    count as usize
}
