//! Larsson and Sadakane's prefix doubling ("Faster suffix sorting", 1999).
//!
//! After the pass with offset h, the suffixes that share their first 2h symbols form a *group* of
//! adjacent rows. A suffix's *rank* is the last row of its group. A pass sorts each group by the
//! ranks of the suffixes that start h positions later. A row is *finished* once it is alone in its
//! group, and a stretch of finished rows is skipped in one jump.

use prefetch_index::prefetch_index;
use suffixlab_esa::Text;

use crate::{BuildError, Builder};

/// Marks a row that starts a finished stretch; the other bits are the stretch's length.
const FINISHED: u32 = 1 << 31;

/// The first pass is a bucket sort by as many leading symbols as possible. It uses at most this
/// many buckets, and no more buckets than rows, unless one symbol already needs more.
const MOST_BUCKETS: usize = 1 << 20;

/// How many rows ahead a pass prefetches the ranks that it will read.
const PREFETCH_DISTANCE: usize = 24;

/// Larsson and Sadakane's prefix doubling. It takes O(n log n) time, and accepts any alphabet. Each
/// pass doubles the length of the sorted prefixes, so a text with long repeats needs more passes.
///
/// ```
/// use suffixlab_builders::{Builder, LarssonSadakane};
/// use suffixlab_esa::Text;
///
/// let esa = LarssonSadakane.build(&Text::from_bytes(b"abbbab")?)?;
/// assert_eq!(esa.sa(), [6, 4, 0, 5, 3, 2, 1]);
/// # Ok::<(), Box<dyn std::error::Error>>(())
/// ```
#[derive(Clone, Copy, Debug, Default)]
pub struct LarssonSadakane;

impl Builder for LarssonSadakane {
    fn name(&self) -> &'static str {
        "larsson-sadakane"
    }

    fn sort(&self, text: &Text, sa: &mut Vec<u32>, ranks: &mut Vec<u32>) -> Result<(), BuildError> {
        sa.resize(text.len() + 1, 0);
        ranks.clear();
        text.append_codes_to(ranks);
        let (mut offset, buckets) = pack_symbols(ranks, text.alphabet().len());
        bucket_sort(sa, ranks, buckets);
        let mut keyed = Vec::new();
        while refine_groups(sa, ranks, offset, &mut keyed) {
            offset *= 2;
        }
        for (position, &row) in ranks.iter().enumerate() {
            sa[row as usize] = position as u32;
        }
        Ok(())
    }
}

/// The paper's input transformation. Replaces each code by one number that packs the next few
/// symbols, and appends a number for the sentinel. Returns how many symbols a number packs, and a
/// value above all the numbers.
fn pack_symbols(codes: &mut Vec<u32>, alphabet: usize) -> (usize, usize) {
    let base = alphabet.max(1) + 1;
    let (mut symbols, mut buckets) = (1, base);
    while buckets.saturating_mul(base) <= MOST_BUCKETS.min(codes.len()) {
        symbols += 1;
        buckets *= base;
    }
    codes.iter_mut().for_each(|code| *code += 1);
    codes.push(0);
    let (base, leading) = (base as u32, (buckets / base) as u32);
    let mut window = codes[..symbols - 1].iter().fold(0, |window, code| window * base + code);
    for position in 0..codes.len() {
        window = window * base + codes.get(position + symbols - 1).unwrap_or(&0);
        let leaving = std::mem::replace(&mut codes[position], window);
        window -= leaving * leading;
    }
    (symbols, buckets)
}

/// Sorts the suffixes by their packed numbers, and turns those into ranks.
fn bucket_sort(sa: &mut [u32], ranks: &mut [u32], buckets: usize) {
    let mut next_row = vec![0u32; buckets];
    for &bucket in ranks.iter() {
        next_row[bucket as usize] += 1;
    }
    let mut rows = 0;
    for entry in &mut next_row {
        rows += std::mem::replace(entry, rows);
    }
    for (position, &bucket) in ranks.iter().enumerate() {
        let row = &mut next_row[bucket as usize];
        sa[*row as usize] = position as u32;
        *row += 1;
    }
    for rank in ranks {
        *rank = next_row[*rank as usize] - 1;
    }
}

/// Makes one doubling pass. Returns whether there was any unfinished group.
fn refine_groups(sa: &mut [u32], ranks: &mut [u32], offset: usize, keyed: &mut Vec<u64>) -> bool {
    let (mut row, mut stretch, mut prefetched, mut found_unfinished) = (0, 0, 0, false);
    while row < sa.len() {
        if sa[row] & FINISHED != 0 {
            row += (sa[row] & !FINISHED) as usize;
            sa[stretch] = FINISHED | (row - stretch) as u32;
            continue;
        }
        let horizon = (row + PREFETCH_DISTANCE).min(sa.len());
        for &position in sa[prefetched.max(row)..horizon].iter().filter(|&&p| p & FINISHED == 0) {
            prefetch_index(&*ranks, position as usize);
            prefetch_index(&*ranks, position as usize + offset);
        }
        prefetched = horizon;
        let end = ranks[sa[row] as usize] as usize + 1;
        split_group(&mut sa[row..end], row, ranks, offset, keyed);
        (row, stretch, found_unfinished) = (end, end, true);
    }
    found_unfinished
}

/// Sorts the group that starts at row `first`, and splits it into smaller groups. Their ranks are
/// updated at once, so the rest of the pass already benefits from them.
fn split_group(
    group: &mut [u32],
    first: usize,
    ranks: &mut [u32],
    offset: usize,
    keyed: &mut Vec<u64>,
) {
    if let [only] = group {
        *only = FINISHED | 1;
        return;
    }
    keyed.clear();
    keyed.extend(
        group.iter().map(|&position| {
            u64::from(ranks[position as usize + offset]) << 32 | u64::from(position)
        }),
    );
    keyed.sort_unstable_by_key(|entry| (entry >> 32) as u32);
    let mut end = 0;
    for equal in keyed.chunk_by(|a, b| a >> 32 == b >> 32) {
        let start = end;
        end += equal.len();
        for (row, &entry) in group[start..end].iter_mut().zip(equal) {
            ranks[entry as u32 as usize] = (first + end - 1) as u32;
            *row = if equal.len() == 1 { FINISHED | 1 } else { entry as u32 };
        }
    }
}
