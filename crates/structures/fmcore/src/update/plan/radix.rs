//! Sorting the new suffixes by their ranks alone. A *rank* is the number of old suffixes that are
//! smaller.

use std::num::NonZeroUsize;

use suffixlab_parallel as parallel;

use crate::Width;
use crate::update::delta::Entry;

/// The first pass sorts by at most this many high bits of the rank, so that each bucket fits in the
/// cache.
const BUCKET_BITS: u32 = 10;

/// A bucket with fewer entries is sorted by comparisons.
const FEW_ENTRIES: usize = 64;

/// Sorts the suffixes by their `ranks`, none of which is above `rows`. One pass makes buckets by
/// the high bits, and two more sort each bucket by the other bits.
///
/// `then` is called on each sorted bucket while that is still in the cache. Its results are
/// returned, each with the index at which the bucket starts.
pub(super) fn sort_by_rank<W: Width, R: Send>(
    ranks: &[W],
    rows: usize,
    threads: NonZeroUsize,
    then: impl Fn(&mut [Entry<W>]) -> R + Sync,
) -> (Vec<Entry<W>>, Vec<(usize, R)>) {
    let bits = BUCKET_BITS.min((ranks.len() / FEW_ENTRIES).max(2).ilog2());
    let shift = (usize::BITS - rows.leading_zeros()).saturating_sub(bits);
    let share = parallel::share(ranks.len(), threads);
    let counts = parallel::map(threads, ranks.chunks(share), |ranks| {
        let mut counts = vec![0; 1 << bits];
        ranks.iter().for_each(|&rank| counts[rank.get() >> shift] += 1);
        counts
    });

    // Each thread has its own part of each bucket, so the threads write without locks.
    let mut entries = Entry::zeroed(ranks.len());
    let (mut rest, mut parts) =
        (entries.as_mut_slice(), Vec::from_iter(counts.iter().map(|_| Vec::new())));
    for bucket in 0..1 << bits {
        for (parts, counts) in parts.iter_mut().zip(&counts) {
            parts.push(rest.split_off_mut(..counts[bucket]).expect("they were counted").iter_mut());
        }
    }
    let shares = ranks.chunks(share).zip((0..).step_by(share));
    parallel::map(threads, shares.zip(parts), |((ranks, first), mut parts)| {
        for (&rank, suffix) in ranks.iter().zip(first..) {
            let slot = parts[rank.get() >> shift].next().expect("they were counted");
            *slot = Entry::new(rank.get(), suffix);
        }
    });

    let mut rest = entries.as_mut_slice();
    let buckets = (0..1 << bits).map(|bucket| {
        let len = counts.iter().map(|counts| counts[bucket]).sum();
        (ranks.len() - rest.len(), rest.split_off_mut(..len).expect("they were counted"))
    });
    let results = parallel::map(threads, buckets, |(start, bucket)| {
        sort_bucket(bucket, shift);
        (start, then(bucket))
    });
    (entries, results)
}

/// Sorts entries whose ranks differ only in that many low `bits`.
fn sort_bucket(bucket: &mut [Entry<impl Width>], bits: u32) {
    if bucket.len() < FEW_ENTRIES.max(1 << (bits / 2) >> 2) {
        bucket.sort_unstable();
    } else if !bucket.is_sorted() {
        let mut spare = Entry::zeroed(bucket.len());
        distribute(bucket, &mut spare, 0, bits / 2);
        distribute(&spare, bucket, bits / 2, bits - bits / 2);
    }
}

/// Copies `from` to `to` in the order of `bits` bits of the rank, from bit `shift` on.
fn distribute<W: Width>(from: &[Entry<W>], to: &mut [Entry<W>], shift: u32, bits: u32) {
    let digit = |entry: Entry<W>| entry.rank() >> shift & ((1 << bits) - 1);
    let mut slots = vec![0u32; 1 << bits];
    from.iter().for_each(|&entry| slots[digit(entry)] += 1);
    slots.iter_mut().fold(0, |start, slot| start + std::mem::replace(slot, start));
    for &entry in from {
        let slot = &mut slots[digit(entry)];
        to[*slot as usize] = entry;
        *slot += 1;
    }
}
