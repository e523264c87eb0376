//! Merging two adjacent ranges of an array in place. A bit for each value of the result says which
//! range it comes from.

use multiversion::multiversion;

use crate::bits::Bits;
use crate::cpu::avx2_or;
use crate::lcp::UNKNOWN;

/// An element of an array that can be merged: a position or LCP value, or a symbol of the BWT.
pub(crate) trait Value: Copy {
    /// Merges the start of `values` with the rest of it. `left` is a copy of that start.
    fn merge_from(left: &[Self], values: &mut [Self], bits: &[u64]);
}

impl Value for u32 {
    fn merge_from(left: &[u32], values: &mut [u32], bits: &[u64]) {
        merge_numbers(left, values, bits);
    }
}

impl Value for u8 {
    fn merge_from(left: &[u8], values: &mut [u8], bits: &[u64]) {
        merge_bytes(left, values, bits);
    }
}

#[multiversion(targets("x86_64+avx2+popcnt"))]
fn merge_numbers(left: &[u32], values: &mut [u32], bits: &[u64]) {
    avx2_or!(
        by_eights(left, values, bits, |a, b, bits| crate::avx2::merge_numbers(a, b, bits)),
        by_words(left, values, bits)
    )
}

#[multiversion(targets("x86_64+avx2+popcnt"))]
fn merge_bytes(left: &[u8], values: &mut [u8], bits: &[u64]) {
    avx2_or!(
        by_eights(left, values, bits, |a, b, bits| crate::avx2::merge_bytes(a, b, bits)),
        by_words(left, values, bits)
    )
}

/// Merges the first `left` values with the rest. Value k of the result comes from the rest if bit k
/// is set. The merge needs a buffer of a sixth of the array's size.
pub(crate) fn merge<T: Value>(values: &mut [T], left: usize, from_right: &Bits) {
    let buffer_len = (values.len() / 6).max(64);
    merge_within(
        values,
        left,
        &from_right.0,
        &mut Vec::with_capacity(buffer_len.min(left)),
        buffer_len,
    );
}

fn merge_within<T: Value>(
    values: &mut [T],
    left: usize,
    bits: &[u64],
    buffer: &mut Vec<T>,
    buffer_len: usize,
) {
    if left == 0 || left == values.len() {
        return;
    }
    if left <= buffer_len {
        buffer.clear();
        buffer.extend_from_slice(&values[..left]);
        return T::merge_from(buffer, values, bits);
    }
    // The left range does not fit in the buffer. A rotation moves the values of the result's first
    // half to the front, and each half is then merged by itself.
    let (first, second) = bits.split_at(bits.len() / 2);
    let half = 64 * first.len();
    let first_right: usize = first.iter().map(|word| word.count_ones() as usize).sum();
    let first_left = half - first_right;
    values[first_left..left + first_right].rotate_right(first_right);
    let (first_values, second_values) = values.split_at_mut(half);
    merge_within(first_values, first_left, first, buffer, buffer_len);
    merge_within(second_values, left - first_left, second, buffer, buffer_len);
}

/// Implements [`Value::merge_from`] with a `kernel` that returns the first 8 values of a merge.
#[cfg(all(target_arch = "x86_64", not(target_feature = "avx2")))]
#[inline(always)]
fn by_eights<T: Copy>(
    mut left: &[T],
    mut values: &mut [T],
    mut bits: &[u64],
    kernel: impl Fn([T; 8], [T; 8], u8) -> [T; 8],
) {
    // The kernel reads more values than it uses, so both sides must have 64 left. Then the 64
    // values that are written also cannot overwrite unread values of the right side.
    while let Some(lefts) = left.first_chunk::<64>()
        && let (merged, rest) = values.split_at_mut(left.len())
        && let Some(rights) = rest.first_chunk::<64>()
    {
        let word = *bits.split_off_first().expect("a bit for each value");
        for (merged, at) in merged[..64].as_chunks_mut().0.iter_mut().zip((0..64).step_by(8)) {
            let taken = (word & ((1 << at) - 1)).count_ones() as usize;
            let eight = |side: &[T; 64], from: usize| {
                *side[from.min(56)..].first_chunk().expect("8 values are left")
            };
            *merged = kernel(eight(lefts, at - taken), eight(rights, taken), (word >> at) as u8);
        }
        left = &left[word.count_zeros() as usize..];
        values = &mut values[64..];
    }
    by_words(left, values, bits);
}

/// [`Value::merge_from`] for any processor.
fn by_words<T: Copy>(mut left: &[T], values: &mut [T], bits: &[u64]) {
    for (start, &word) in (0..).step_by(64).zip(bits) {
        if left.is_empty() {
            // The remaining values of the right side are already where they belong.
            return;
        }
        let len = (values.len() - start).min(64);
        let word = word & u64::MAX >> (64 - len);
        let (rights, next_right) = (word.count_ones() as usize, start + left.len());
        let lefts = left.split_off(..len - rights).expect("a bit for each value");
        if rights == 0 {
            values[start..][..len].copy_from_slice(lefts);
        } else if rights == len {
            values.copy_within(next_right..next_right + len, start);
        } else {
            let mut merged = [lefts[0]; 64];
            spread(&values[next_right..][..rights], word, &mut merged);
            spread(lefts, !word, &mut merged);
            values[start..][..len].copy_from_slice(&merged[..len]);
        }
    }
}

/// Puts `values` at the set bits of `places`.
#[inline(always)]
fn spread<T: Copy>(values: &[T], mut places: u64, merged: &mut [T; 64]) {
    for &value in values {
        merged[places.trailing_zeros() as usize % 64] = value;
        places &= places.wrapping_sub(1);
    }
}

/// Merges LCP values as [`merge`] does. A row keeps its value if the row above it comes from the
/// same side, because the two were then adjacent before. Other values become [`UNKNOWN`].
pub(crate) fn merge_lcp(lcp: &mut [u32], left: usize, from_right: &Bits) {
    merge(lcp, left, from_right);
    mark_unknown_at_side_changes(lcp, &from_right.0);
}

#[multiversion(targets("x86_64+avx2"))]
fn mark_unknown_at_side_changes(lcp: &mut [u32], sides: &[u64]) {
    let mut above = 0;
    for (lcp, &word) in lcp.chunks_mut(64).zip(sides) {
        let changes = (word ^ (word << 1 | above)) & (u64::MAX >> (64 - lcp.len()));
        above = word >> 63;
        match lcp.first_chunk_mut::<64>() {
            Some(whole) if changes != 0 => {
                avx2_or!(crate::avx2::mark_unknown(whole, changes), mark_unknown(whole, changes))
            }
            _ => mark_unknown(lcp, changes),
        }
    }
}

/// Makes the values at the set bits of `rows` unknown.
#[inline(always)]
fn mark_unknown(lcp: &mut [u32], mut rows: u64) {
    while rows != 0 {
        lcp[rows.trailing_zeros() as usize] = UNKNOWN;
        rows &= rows - 1;
    }
}

#[cfg(test)]
mod tests {
    use suffixlab_testkit::texts::random;

    use super::*;

    #[test]
    fn every_kernel_agrees_with_taking_values_in_turn() {
        for (len, rights_in_100) in [(64, 50), (129, 50), (5_000, 1), (5_001, 50), (4_999, 99)] {
            let sides = Vec::from_iter(random(len, 100, 1).iter().map(|&at| at < rights_in_100));
            let (mut bits, left) = (Bits::zeros(len), sides.iter().filter(|&&side| !side).count());
            sides.iter().enumerate().for_each(|(row, &side)| bits.set_if(row, side));
            let mut sources = [0..left as u32, left as u32..len as u32];
            let next = |&side: &bool| sources[usize::from(side)].next().unwrap();
            let mut expected = Vec::from_iter(sides.iter().map(next));
            let numbers = Vec::from_iter(0..len as u32);

            let (mut fastest, mut portable) = (numbers.clone(), numbers.clone());
            merge(&mut fastest, left, &bits);
            by_words(&numbers[..left], &mut portable, &bits.0);
            assert_eq!((&fastest, &portable), (&expected, &expected));

            let bytes = |values: &[u32]| Vec::from_iter(values.iter().map(|&value| value as u8));
            let mut symbols = bytes(&numbers);
            merge(&mut symbols, left, &bits);
            assert_eq!(symbols, bytes(&expected));

            let mut lcp = numbers;
            merge_lcp(&mut lcp, left, &bits);
            for row in (0..len).filter(|&row| sides[row] != (row > 0 && sides[row - 1])) {
                expected[row] = UNKNOWN;
            }
            assert_eq!(lcp, expected);
        }
    }
}
