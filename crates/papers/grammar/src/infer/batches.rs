//! Loops that read a few entries before they write any.
//!
//! A processor may hold back every load until the addresses of all earlier stores are known; many
//! virtual machines make it do so. A loop that loads an index and then stores at it thus runs one
//! entry at a time. Loading several indexes first lets their waits overlap.

use std::array::from_fn;

const BATCH: usize = 8;

/// Passes `read(index)` to `write`, for each index below `len` in order.
#[inline(always)]
pub(super) fn for_each<T>(len: usize, mut read: impl FnMut(usize) -> T, mut write: impl FnMut(T)) {
    let whole = len - len % BATCH;
    for first in (0..whole).step_by(BATCH) {
        from_fn::<T, BATCH, _>(|index| read(first + index)).into_iter().for_each(&mut write);
    }
    (whole..len).for_each(|index| write(read(index)));
}

/// The second half of a counting sort. Puts each `item(index)` in the next free row of the bucket
/// `bucket(index)`, which `next_rows` gives.
#[inline(always)]
pub(super) fn distribute(
    rows: &mut [u32],
    next_rows: &mut [u32],
    bucket: impl Fn(usize) -> u32,
    item: impl Fn(usize) -> u32,
) {
    let mut take_row = |bucket: u32| {
        let next_row = &mut next_rows[bucket as usize];
        std::mem::replace(next_row, *next_row + 1) as usize
    };
    let whole = rows.len() - rows.len() % BATCH;
    for first in (0..whole).step_by(BATCH) {
        let buckets: [u32; BATCH] = from_fn(|index| bucket(first + index));
        let taken: [usize; BATCH] = from_fn(|index| take_row(buckets[index]));
        (0..BATCH).for_each(|index| rows[taken[index]] = item(first + index));
    }
    for index in whole..rows.len() {
        rows[take_row(bucket(index))] = item(index);
    }
}
