//! Merging two adjacent stretches of an array in place, by a row of bits.

use crate::bits::Bits;
use crate::lcp::UNKNOWN;

/// Merges the first `left` values with the rest. Value k of the result comes from the rest if bit k
/// is set. It takes a sixth of the array's size beside it.
pub(crate) fn merge<T: Copy>(values: &mut [T], left: usize, from_right: &Bits) {
    let room = (values.len() / 6).max(64);
    merge_within(values, left, &from_right.0, &mut Vec::with_capacity(room.min(left)), room);
}

fn merge_within<T: Copy>(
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
        return merge_from(buffer, values, bits);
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

/// `left` is a copy of the start of `values`.
fn merge_from<T: Copy>(mut left: &[T], values: &mut [T], bits: &[u64]) {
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
    let mut above = 0;
    for (lcp, &word) in lcp.chunks_mut(64).zip(&from_right.0) {
        let mut changes = (word ^ (word << 1 | above)) & (u64::MAX >> (64 - lcp.len()));
        above = word >> 63;
        while changes != 0 {
            lcp[changes.trailing_zeros() as usize] = UNKNOWN;
            changes &= changes - 1;
        }
    }
}
