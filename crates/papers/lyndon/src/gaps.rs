//! Finding how the suffixes of two adjacent parts of a text interleave in sorted order.
//!
//! The suffixes of one part are searched for among the sorted suffixes of the other, and counted in
//! a *gap array*: how many fall before each row. The result is a bit for each row of the merged
//! array, which is set if that row comes from the right-hand part.

use multiversion::multiversion;
use suffixlab_parallel as parallel;

use crate::bits::{Bits, Writer};
use crate::gap_counts::{Gaps, STRETCH};
use crate::search::{Search, Searcher, SortedPart, start_searches};

/// The most threads that search. Each needs a gap array of its own, of up to a byte a row.
const MOST_THREADS: usize = 4;

/// Interleaves the suffixes that start between `start` and `tail` with those of `tail`, by
/// searching for them in `tail`. `tail` must reach the end of the text.
pub(crate) fn interleave_head(
    text: &[u8],
    start: usize,
    tail: &SortedPart,
    threads: usize,
) -> Bits {
    let (head, rows, threads) = (start..tail.range.start, tail.sa.len(), threads.min(MOST_THREADS));
    let searcher = Searcher::new(text, tail, threads);
    let searches = start_searches(text, tail.sa, head.clone(), searcher.first_row(), threads);
    let shares = searches.chunks(searches.len().div_ceil(threads));
    let suffixes = |share: &[Search]| share.iter().map(Search::suffixes).sum();
    let mut gaps = Vec::from_iter(shares.clone().map(|share| Gaps::new(rows, suffixes(share))));
    parallel::for_each(threads, shares.zip(&mut gaps), |(searches, gaps)| {
        // What follows the tail is the empty suffix, which is below every other.
        searcher.search(text, searches.into(), gaps, |_| true, |_, _| ());
    });
    drop(searcher);
    into_bits(gaps, rows, rows + head.len(), threads)
}

/// Interleaves the suffixes of `block` with all later ones, by searching for the later ones in
/// `block`. The block must end before the text does.
///
/// `above_next` says for each later position whether its suffix is larger than the one that starts
/// right after the block. `visit` is called with each later position, and with whether its suffix
/// is larger than the one at the block's start.
pub(crate) fn interleave_tail(
    text: &[u8],
    block: &SortedPart,
    above_next: &Bits,
    visit: impl FnMut(usize, bool),
) -> Bits {
    let (tail, rows) = (block.range.end..text.len(), block.sa.len());
    let mut gaps = Gaps::new(rows, tail.len());
    let searches = start_searches(text, block.sa, tail.clone(), 0, 1);
    Searcher::new(text, block, 1).search(text, searches, &mut gaps, |at| above_next.get(at), visit);
    into_bits(vec![gaps], rows, rows + tail.len(), 1).inverted()
}

/// Turns a gap array into a bit for each of the `merged` rows, set for the rows of the part that
/// was searched in. The gap array is the sum of `shares`, which has one entry for each thread.
fn into_bits(mut shares: Vec<Gaps>, rows: usize, merged: usize, threads: usize) -> Bits {
    shares.iter_mut().for_each(Gaps::finish);
    let mut parts = vec![Writer::default(); rows.div_ceil(STRETCH)];
    parallel::for_each(threads, parts.iter_mut().enumerate(), |(stretch, part)| {
        // The gap after the last row needs no bits set, but it may be counted here.
        let len = (rows - stretch * STRETCH).min(STRETCH);
        let mut gaps = vec![0; (len + 1).min(STRETCH)];
        shares.iter().for_each(|share| share.add_stretch_to(stretch, &mut gaps));
        *part = unary(&gaps[..len]);
    });
    drop(shares);
    let mut all = Writer::with_capacity(merged);
    parts.into_iter().for_each(|part| all.append(&part));
    all.into_bits(merged)
}

/// Writes each gap in unary: as that many zeros, followed by a one.
#[multiversion(targets("x86_64+avx2+bmi1+bmi2"))]
fn unary(gaps: &[u32]) -> Writer {
    let mut bits = Writer::with_capacity(gaps.len() + gaps.iter().sum::<u32>() as usize);
    let (blocks, rest) = gaps.as_chunks::<64>();
    for block in blocks {
        if block.iter().fold(0, |any, gap| any | gap) == 0 {
            bits.push(u64::MAX, 64);
            continue;
        }
        for eight in block.as_chunks::<8>().0 {
            // Most gaps are short, so eight are tried in one word.
            let (mut word, mut len) = (0, 0);
            for &gap in eight {
                word |= 1u64.wrapping_shl(len + gap);
                len += gap + 1;
            }
            if len <= 64 {
                bits.push(word, len as usize);
            } else {
                eight.iter().for_each(|&gap| bits.push_one_after(gap as usize));
            }
        }
    }
    rest.iter().for_each(|&gap| bits.push_one_after(gap as usize));
    bits
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn both_forms_of_gaps_give_the_rows_of_the_merge() {
        for rows in [2 * STRETCH - 1, 2 * STRETCH, 2 * STRETCH + 70] {
            let scattered = |count: usize| (0..count).map(move |at| at * at % (rows + 1));
            let crowded = [0, STRETCH - 1, STRETCH, rows].repeat(300);
            let ranks =
                [rows, 900].map(|count| Vec::from_iter(scattered(count).chain(crowded.clone())));
            let shares = ranks.each_ref().map(|ranks| {
                let mut gaps = Gaps::new(rows, ranks.len());
                ranks.iter().for_each(|&rank| gaps.add(rank));
                gaps
            });
            assert!(matches!(shares, [Gaps::Counters(_), Gaps::Lists(_)]));

            let mut ranks = ranks.concat();
            ranks.sort_unstable();
            let merged = rows + ranks.len();
            let mut searched = Bits::zeros(merged);
            (0..).zip(ranks).for_each(|(before, rank)| searched.set_if(rank + before, true));
            let bits = into_bits(shares.into(), rows, merged, 2);
            assert!((0..merged).all(|row| bits.get(row) != searched.get(row)));
        }
    }
}
