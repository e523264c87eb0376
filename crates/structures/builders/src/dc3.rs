//! Kärkkäinen and Sanders's difference cover algorithm ("Simple linear work suffix array
//! construction", 2003).
//!
//! The *sample* is the set of positions that are not multiples of 3. The three symbols at each such
//! position, its *triple*, get a *name*: their rank among all distinct triples. The names form the
//! *reduced text*, two thirds as long, whose suffixes are sorted by recursion. That gives the order
//! of the sample's suffixes. The other suffixes are sorted from that order, and the two lists are
//! merged.

use prefetch_index::prefetch_index;
use suffixlab_esa::Text;

use crate::builder::rows_after_sentinel;
use crate::{BuildError, Builder};

/// The number of zeros after a text, so that a triple can be read at any position.
const PADDING: usize = 3;

/// Triples are named through a table, without sorting, when there are at most this many.
const LARGEST_TABLE: usize = 1 << 22;

/// How many entries ahead a loop prefetches the memory that it will access at random.
const PREFETCH_DISTANCE: usize = 16;

/// Kärkkäinen and Sanders's DC3, also called the skew algorithm. It takes O(n) time, and accepts
/// any alphabet.
///
/// ```
/// use suffixlab_builders::{Builder, Dc3};
/// use suffixlab_esa::Text;
///
/// let text = Text::from_symbols(&[900, 5, 900, 5])?;
/// assert_eq!(Dc3.build(&text)?.sa(), [4, 3, 1, 2, 0]);
/// # Ok::<(), Box<dyn std::error::Error>>(())
/// ```
#[derive(Clone, Copy, Debug, Default)]
pub struct Dc3;

impl Builder for Dc3 {
    fn name(&self) -> &'static str {
        "dc3"
    }

    fn sort(
        &self,
        text: &Text,
        sa: &mut Vec<u32>,
        scratch: &mut Vec<u32>,
    ) -> Result<(), BuildError> {
        let n = text.len();
        scratch.clear();
        text.append_codes_to(scratch);
        scratch.iter_mut().for_each(|code| *code += 1);
        scratch.resize(n + PADDING + working_space(n), 0);
        let (padded, space) = scratch.split_at_mut(n + PADDING);
        sort_suffixes(padded, text.alphabet().len() + 1, rows_after_sentinel(sa, n), space);
        Ok(())
    }
}

/// The layout of the reduced text. It has the names of the positions that are 1 modulo 3, followed
/// by the names of those that are 2 modulo 3.
#[derive(Clone, Copy)]
struct Sample {
    /// The number of positions that are 1 modulo 3. Position n counts too if it is one of them.
    /// That makes the first half end in a unique name, and gives it an entry for each multiple of
    /// 3.
    ones: usize,
    len: usize,
}

impl Sample {
    fn of(n: usize) -> Self {
        Self { ones: n.div_ceil(3), len: n.div_ceil(3) + n / 3 }
    }

    fn position(self, index: usize) -> usize {
        if index < self.ones { 3 * index + 1 } else { 3 * (index - self.ones) + 2 }
    }
}

/// The length of the `space` that [`sort_suffixes`] needs for `n` symbols, over all levels of the
/// recursion.
fn working_space(n: usize) -> usize {
    if n < 3 {
        return 0;
    }
    let sample = Sample::of(n);
    2 * sample.len + PADDING + sample.ones.max(working_space(sample.len))
}

/// Sorts a padded text whose symbols lie in `1..alphabet`.
fn sort_suffixes(text: &[u32], alphabet: usize, sa: &mut [u32], space: &mut [u32]) {
    let n = sa.len();
    if n < 3 {
        sa.copy_from_slice(&[0, 1][..n]);
        sa.sort_unstable_by_key(|&position| &text[position as usize..n]);
        return;
    }
    let sample = Sample::of(n);
    let (ranks, space) = space.split_at_mut(sample.len + PADDING);
    let (sorted, space) = space.split_at_mut(sample.len);
    ranks[sample.len..].fill(0);

    let names = match alphabet.checked_pow(3) {
        Some(triples) if triples <= LARGEST_TABLE.min(4 * n) => {
            name_by_table(text, alphabet, sample, ranks)
        }
        _ => name_by_sorting(text, alphabet, sample, ranks, sorted),
    };
    if names < sample.len {
        sort_suffixes(ranks, names + 1, sorted, space);
        for (rank, &index) in (1..).zip(sorted.iter()) {
            ranks[index as usize] = rank;
        }
    } else {
        for (index, &rank) in (0..).zip(&ranks[..sample.len]) {
            sorted[rank as usize - 1] = index;
        }
    }

    // The suffix at a multiple of 3 is one symbol followed by a suffix of the sample. The sample is
    // sorted, so one stable pass by that symbol sorts these suffixes.
    let in_order = sorted.iter().filter(|&&index| (index as usize) < sample.ones);
    let multiples = &mut space[..sample.ones];
    let symbols = text[..n].iter().step_by(3).copied();
    let mut starts = bucket_starts(symbols, alphabet);
    scatter(in_order.copied(), |third| text[3 * third], &mut starts, multiples);

    // If position n is in the sample, it only marks the end of the first half. It sorts first, and
    // is dropped here.
    let sorted = &sorted[usize::from(n % 3 == 1)..];
    merge(text, sample, ranks, sorted, multiples, sa);
}

/// Names each triple by its rank among the distinct ones, from 1, and returns how many there are.
fn name_by_table(text: &[u32], alphabet: usize, sample: Sample, names: &mut [u32]) -> usize {
    let mut table = vec![0u32; alphabet.pow(3)];
    for (index, name) in names[..sample.len].iter_mut().enumerate() {
        let triple = &text[sample.position(index)..][..3];
        *name = triple.iter().fold(0, |packed, symbol| packed * alphabet as u32 + symbol);
        table[*name as usize] = 1;
    }
    let mut distinct = 0;
    for entry in &mut table {
        distinct += *entry;
        *entry = distinct;
    }
    for name in &mut names[..sample.len] {
        *name = table[*name as usize];
    }
    distinct as usize
}

/// Names the triples as [`name_by_table`] does, but by three passes of radix sort.
fn name_by_sorting(
    text: &[u32],
    alphabet: usize,
    sample: Sample,
    names: &mut [u32],
    sorted: &mut [u32],
) -> usize {
    let names = &mut names[..sample.len];
    let symbol = |offset: usize| move |index: usize| text[sample.position(index) + offset];
    let starts = |offset| bucket_starts((0..sample.len).map(symbol(offset)), alphabet);
    scatter(0..sample.len as u32, symbol(2), &mut starts(2), sorted);
    scatter(sorted.iter().copied(), symbol(1), &mut starts(1), names);
    scatter(names.iter().copied(), symbol(0), &mut starts(0), sorted);

    let (mut distinct, mut last) = (0, [u32::MAX; 3]);
    for (row, &index) in sorted.iter().enumerate() {
        if let Some(&ahead) = sorted.get(row + PREFETCH_DISTANCE) {
            prefetch_index(text, sample.position(ahead as usize));
        }
        let triple = [0, 1, 2].map(|offset| symbol(offset)(index as usize));
        distinct += u32::from(triple != last);
        names[index as usize] = distinct;
        last = triple;
    }
    distinct as usize
}

fn bucket_starts(keys: impl Iterator<Item = u32>, alphabet: usize) -> Vec<u32> {
    let mut starts = vec![0; alphabet];
    keys.for_each(|key| starts[key as usize] += 1);
    let mut total = 0;
    for start in &mut starts {
        total += std::mem::replace(start, total);
    }
    starts
}

/// The last pass of a counting sort: moves each item to the next free entry of its key's bucket.
/// Items with equal keys keep their order.
fn scatter(
    items: impl Iterator<Item = u32>,
    key: impl Fn(usize) -> u32,
    starts: &mut [u32],
    out: &mut [u32],
) {
    for item in items {
        let start = &mut starts[key(item as usize) as usize];
        out[*start as usize] = item;
        *start += 1;
    }
}

/// Merges the sorted sample with the sorted multiples of 3. `sorted` holds indexes into the reduced
/// text, and `multiples` holds positions divided by 3.
fn merge(
    text: &[u32],
    sample: Sample,
    ranks: &[u32],
    sorted: &[u32],
    multiples: &[u32],
    sa: &mut [u32],
) {
    let ones = sample.ones;
    // A rank past the end of the text is meaningless, but the padding decides such a comparison
    // first.
    let rank_of_one = |third: usize| ranks[third];
    let rank_of_two = |third: usize| ranks[ones + third];
    let (mut s, mut m) = (0, 0);
    while s < sorted.len() && m < multiples.len() {
        let (index, third) = (sorted[s] as usize, multiples[m] as usize);
        let (i, j) = (sample.position(index), 3 * third);
        let sample_first = if index < ones {
            (text[i], rank_of_two(index)) < (text[j], rank_of_one(third))
        } else {
            (text[i], text[i + 1], rank_of_one(index - ones + 1))
                < (text[j], text[j + 1], rank_of_two(third))
        };
        if sample_first {
            sa[s + m] = i as u32;
            s += 1;
            if let Some(&ahead) = sorted.get(s + PREFETCH_DISTANCE) {
                let ahead = ahead as usize;
                prefetch_index(text, sample.position(ahead));
                prefetch_index(ranks, if ahead < ones { ahead + ones } else { ahead - ones + 1 });
            }
        } else {
            sa[s + m] = j as u32;
            m += 1;
            if let Some(&ahead) = multiples.get(m + PREFETCH_DISTANCE) {
                prefetch_index(text, 3 * ahead as usize);
                prefetch_index(ranks, ahead as usize);
                prefetch_index(ranks, ahead as usize + ones);
            }
        }
    }
    let rest_of_sample = sorted[s..].iter().map(|&index| sample.position(index as usize) as u32);
    let rest = rest_of_sample.chain(multiples[m..].iter().map(|third| 3 * third));
    sa[s + m..].iter_mut().zip(rest).for_each(|(row, position)| *row = position);
}
