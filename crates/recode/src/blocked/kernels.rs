//! Vector scans of one block. Every value is below 2^31, so signed comparisons serve.

use wide::i32x4;

/// Bit i is set when `block[i] == value`.
#[inline]
pub(super) fn equal_to<const B: usize>(block: &[u32; B], value: u32) -> u64 {
    mask(block, |lanes| lanes.simd_eq(i32x4::splat(value as i32)), |lane| lane == value)
}

/// Bit i is set when `block[i] < value`.
#[inline]
pub(super) fn less_than<const B: usize>(block: &[u32; B], value: u32) -> u64 {
    mask(block, |lanes| lanes.simd_lt(i32x4::splat(value as i32)), |lane| lane < value)
}

#[inline(always)]
fn mask<const B: usize>(
    block: &[u32; B],
    vector: impl Fn(i32x4) -> i32x4,
    scalar: impl Fn(u32) -> bool,
) -> u64 {
    if !B.is_multiple_of(4) {
        return scalar_mask(block, scalar);
    }
    block.as_chunks::<4>().0.iter().enumerate().fold(0, |mask, (i, lanes)| {
        let hits = vector(i32x4::from_array(lanes.map(|lane| lane as i32)));
        mask | u64::from(hits.to_bitmask()) << (4 * i)
    })
}

fn scalar_mask(block: &[u32], test: impl Fn(u32) -> bool) -> u64 {
    block.iter().rev().fold(0, |mask, &lane| mask << 1 | u64::from(test(lane)))
}

#[cfg(test)]
mod tests {
    use proptest::array::uniform32;
    use proptest::prelude::*;

    use super::*;

    fn value() -> impl Strategy<Value = u32> {
        prop_oneof![0..4u32, Just(i32::MAX as u32), 0..=i32::MAX as u32]
    }

    proptest! {
        #![proptest_config(suffixlab_testkit::seeded(500))]

        #[test]
        fn vector_scans_equal_their_scalar_twin(block in uniform32(value()), value in value()) {
            prop_assert_eq!(equal_to(&block, value), scalar_mask(&block, |lane| lane == value));
            prop_assert_eq!(less_than(&block, value), scalar_mask(&block, |lane| lane < value));
        }
    }
}
