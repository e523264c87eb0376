//! Merging two adjacent stretches of an array in place, by a row of bits.

use multiversion::multiversion;

use crate::bits::Bits;
use crate::cpu::avx2_or;
use crate::lcp::UNKNOWN;

/// What the arrays hold.
pub(crate) trait Value: Copy {
    /// Merges `left`, a copy of the start of `values`, with the rest.
    fn merge_from(left: &[Self], values: &mut [Self], bits: &[u64]);
}

impl Value for u32 {
    fn merge_from(left: &[u32], values: &mut [u32], bits: &[u64]) {
        merge_numbers(left, values, bits);
    }
}

impl Value for u8 {
    fn merge_from(left: &[u8], values: &mut [u8], bits: &[u64]) {
        merge_letters(left, values, bits);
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
fn merge_letters(left: &[u8], values: &mut [u8], bits: &[u64]) {
    avx2_or!(
        by_eights(left, values, bits, |a, b, bits| crate::avx2::merge_letters(a, b, bits)),
        by_words(left, values, bits)
    )
}

/// Merges the first `left` values with the rest. Value k of the result comes from the rest if bit k
/// is set. It takes a sixth of the array's size beside it.
pub(crate) fn merge<T: Value>(values: &mut [T], left: usize, from_right: &Bits) {
    let room = (values.len() / 6).max(64);
    merge_within(values, left, &from_right.0, &mut Vec::with_capacity(room.min(left)), room);
}

fn merge_within<T: Value>(
    values: &mut [T],
    left: usize,
    bits: &[u64],
    buffer: &mut Vec<T>,
    room: usize,
) {
    if left == 0 || left == values.len() {
        return;
    }
    if left <= room {
        buffer.clear();
        buffer.extend_from_slice(&values[..left]);
        return T::merge_from(buffer, values, bits);
    }
    // A rotation brings the values of the result's first half together; then each half is a merge.
    let (first, second) = bits.split_at(bits.len() / 2);
    let half = 64 * first.len();
    let first_right: usize = first.iter().map(|word| word.count_ones() as usize).sum();
    let first_left = half - first_right;
    values[first_left..left + first_right].rotate_right(first_right);
    let (first_values, second_values) = values.split_at_mut(half);
    merge_within(first_values, first_left, first, buffer, room);
    merge_within(second_values, left - first_left, second, buffer, room);
}

/// [`Value::merge_from`] by a kernel that gives the first 8 values of a merge.
#[cfg(all(target_arch = "x86_64", not(target_feature = "avx2")))]
#[inline(always)]
fn by_eights<T: Copy>(
    mut left: &[T],
    mut values: &mut [T],
    mut bits: &[u64],
    kernel: impl Fn([T; 8], [T; 8], u8) -> [T; 8],
) {
    // The kernel reads more than it takes. With a word of the left side to come, what it writes
    // also ends before the right side starts.
    while let Some(lefts) = left.first_chunk::<64>()
        && let (merged, rest) = values.split_at_mut(left.len())
        && let Some(rights) = rest.first_chunk::<64>()
    {
        let word = *bits.split_off_first().expect("a bit for each value");
        for (merged, at) in merged[..64].as_chunks_mut().0.iter_mut().zip((0..64).step_by(8)) {
            let taken = (word & ((1 << at) - 1)).count_ones() as usize;
            let eight =
                |side: &[T; 64], from: usize| *side[from.min(56)..].first_chunk().expect("8");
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
            // The rest of the right side is in its place.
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

/// [`merge`] for LCP values. A row keeps its value if the row above it comes from the same side,
/// and so was above it before.
pub(crate) fn merge_lcp(lcp: &mut [u32], left: usize, from_right: &Bits) {
    merge(lcp, left, from_right);
    forget_at_changes(lcp, &from_right.0);
}

#[multiversion(targets("x86_64+avx2"))]
fn forget_at_changes(lcp: &mut [u32], sides: &[u64]) {
    let mut above = 0;
    for (lcp, &word) in lcp.chunks_mut(64).zip(sides) {
        let changes = (word ^ (word << 1 | above)) & (u64::MAX >> (64 - lcp.len()));
        above = word >> 63;
        match lcp.first_chunk_mut::<64>() {
            Some(whole) if changes != 0 => {
                avx2_or!(crate::avx2::forget(whole, changes), forget(whole, changes))
            }
            _ => forget(lcp, changes),
        }
    }
}

/// Makes the values at the set bits of `rows` unknown.
#[inline(always)]
fn forget(lcp: &mut [u32], mut rows: u64) {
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
            let mut letters = bytes(&numbers);
            merge(&mut letters, left, &bits);
            assert_eq!(letters, bytes(&expected));

            let mut lcp = numbers;
            merge_lcp(&mut lcp, left, &bits);
            for row in (0..len).filter(|&row| sides[row] != (row > 0 && sides[row - 1])) {
                expected[row] = UNKNOWN;
            }
            assert_eq!(lcp, expected);
        }
    }
}
