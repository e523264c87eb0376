//! Words that overlap themselves.

/// How many stretches [`seems_periodic`] tries, and the part of the text that each is.
const STRETCHES: usize = 3;
const PARTS: usize = 32;

/// A stretch is periodic if it holds its period this often. No Fibonacci text has such a stretch.
const REPETITIONS: usize = 4;

/// The least shift by which `word` matches itself, or else its length. Two occurrences of the word
/// are at least that far apart. Takes linear time, by Knuth, Morris and Pratt's table of `borders`.
pub(super) fn period(word: &[u32], borders: &mut Vec<u32>) -> usize {
    borders.clear();
    borders.push(0);
    let mut border = 0;
    for &item in word.iter().skip(1) {
        while border > 0 && word[border] != item {
            border = borders[border - 1] as usize;
        }
        border += usize::from(word[border] == item);
        borders.push(border as u32);
    }
    word.len() - border
}

/// Whether one of a few long stretches of `values` is a word repeated many times.
pub(super) fn seems_periodic(values: &[u32]) -> bool {
    let (len, mut borders) = (values.len() / PARTS, Vec::new());
    len >= REPETITIONS
        && (1..=STRETCHES).any(|stretch| {
            let start = values.len() / (STRETCHES + 1) * stretch;
            period(&values[start..start + len], &mut borders) <= len / REPETITIONS
        })
}

/// Sorts `starts`, which are below `limit`, and drops each that overlaps the last one kept.
pub(super) fn drop_overlaps(starts: &mut Vec<u32>, length: u32, limit: usize) {
    sort_distinct(starts, limit);
    starts.dedup_by(|start, taken| *start - *taken < length);
}

/// How many of `starts`, which are in order, [`drop_overlaps`] would keep.
pub(super) fn count_without_overlaps(starts: &[u32], length: u32) -> u32 {
    let take = |(count, free), &start| {
        if start >= free { (count + 1, start + length) } else { (count, free) }
    };
    starts.iter().fold((0, 0), take).0
}

/// Sorts values below `limit`, through a bit set when they are dense enough to fill one.
fn sort_distinct(values: &mut Vec<u32>, limit: usize) {
    if limit / 64 > 4 * values.len() {
        return values.sort_unstable();
    }
    let mut bits = vec![0u64; limit / 64 + 1];
    values.drain(..).for_each(|value| bits[value as usize / 64] |= 1 << (value % 64));
    for (first, mut word) in (0..).step_by(64).zip(bits) {
        while word != 0 {
            values.push(first + word.trailing_zeros());
            word &= word - 1;
        }
    }
}
