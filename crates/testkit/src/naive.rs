//! Slow and obviously right.

use std::collections::{BTreeMap, BTreeSet};

/// The suffix array, of n + 1 rows, by sorting the suffixes as slices.
pub fn suffix_array<T: Ord>(text: &[T]) -> Vec<u32> {
    let mut sa: Vec<u32> = (0..=text.len() as u32).collect();
    sa.sort_by_key(|&start| &text[start as usize..]);
    sa
}

/// The suffix and LCP arrays, of n + 1 rows each.
pub fn esa<T: Ord>(text: &[T]) -> (Vec<u32>, Vec<u32>) {
    let sa = suffix_array(text);
    let mut lcp = vec![0];
    for pair in sa.windows(2) {
        let (a, b) = (&text[pair[0] as usize..], &text[pair[1] as usize..]);
        lcp.push(a.iter().zip(b).take_while(|(x, y)| x == y).count() as u32);
    }
    (sa, lcp)
}

/// Every start of `word` in `text`, overlapping ones included.
pub fn occurrences<T: Eq>(text: &[T], word: &[T]) -> Vec<u32> {
    (0..=text.len() as u32).filter(|&start| text[start as usize..].starts_with(word)).collect()
}

/// Takes `starts` from left to right, skipping any that overlaps the last one taken.
pub fn without_overlaps(starts: &[u32], length: u32) -> Vec<u32> {
    let mut taken: Vec<u32> = Vec::new();
    for &start in starts {
        if taken.last().is_none_or(|last| last + length <= start) {
            taken.push(start);
        }
    }
    taken
}

/// `text` with `symbol` in place of the `length` symbols at each of the ascending `starts`.
pub fn replace<T: Copy>(text: &[T], length: u32, starts: &[u32], symbol: T) -> Vec<T> {
    let mut text = text.to_vec();
    for &start in starts.iter().rev() {
        text.splice(start as usize..(start + length) as usize, [symbol]);
    }
    text
}

/// Every maximal repeat of length 2 or more that has two occurrences without overlap, as its
/// length and those occurrences.
pub fn candidates<T: Ord>(text: &[T]) -> Vec<(u32, Vec<u32>)> {
    let mut found = Vec::new();
    for length in 2..=text.len() / 2 {
        let mut words: BTreeMap<&[T], Vec<u32>> = BTreeMap::new();
        for (start, word) in text.windows(length).enumerate() {
            words.entry(word).or_default().push(start as u32);
        }
        words.retain(|_, starts| starts.len() > 1);
        if words.is_empty() {
            break;
        }
        for starts in words.values() {
            let before = |&start: &u32| text[..start as usize].last();
            let after = |&start: &u32| text.get(start as usize + length);
            let maximal = starts.iter().map(before).collect::<BTreeSet<_>>().len() > 1
                && starts.iter().map(after).collect::<BTreeSet<_>>().len() > 1;
            let taken = without_overlaps(starts, length as u32);
            if maximal && taken.len() > 1 {
                found.push((length as u32, taken));
            }
        }
    }
    found
}

/// The last column without the sentinel, and the sentinel's row.
pub fn bwt(text: &[u8]) -> (Vec<u8>, u32) {
    let sa = suffix_array(text);
    let letters = sa.iter().filter(|&&start| start > 0).map(|&start| text[start as usize - 1]);
    (letters.collect(), sa.iter().take_while(|&&start| start > 0).count() as u32)
}

/// The paths of the inner nodes of the suffix tree of `texts`, in preorder, each with the number of
/// its leaves. Each text ends in a symbol of its own.
pub fn inner_nodes<T: Ord + Clone>(texts: &[Vec<T>]) -> Vec<(Vec<T>, usize)> {
    let suffixes = texts.iter().flat_map(|text| (0..text.len()).map(move |start| &text[start..]));
    let mut suffixes = Vec::from_iter(suffixes);
    suffixes.sort();
    let mut paths = BTreeSet::from([&[][..]]);
    for pair in suffixes.windows(2) {
        paths.insert(&pair[0][..pair[0].iter().zip(pair[1]).take_while(|(a, b)| a == b).count()]);
    }
    let leaves = |path: &[T]| suffixes.iter().filter(|suffix| suffix.starts_with(path)).count();
    paths.into_iter().map(|path| (path.into(), leaves(path))).collect()
}

/// The letter before each suffix of `texts` in sorted order, or `None` before a whole text. Equal
/// suffixes are in the order of their texts.
pub fn collection_bwt(texts: &[Vec<u8>]) -> Vec<Option<u8>> {
    let splits = texts.iter().flat_map(|text| (0..=text.len()).map(|start| text.split_at(start)));
    let mut splits = Vec::from_iter(splits);
    splits.sort_by_key(|&(_, suffix)| suffix);
    splits.into_iter().map(|(before, _)| before.last().copied()).collect()
}
