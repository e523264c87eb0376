//! Checking the hits of `find`, by a scan of the genome that uses no index.
//!
//! Of K + 1 pieces of a query, one matches exactly at each hit. So the scan compares a query only
//! where the genome has the start of one of its pieces, which is called a *seed*.

use std::io::BufRead;

use super::reverse_complement;
use crate::protocol::Failure;
use crate::workloads::Answer;

const LONGEST_SEED: usize = 11;

/// The query's number, the start, whether it is on the reverse strand, and the mismatches.
type Hit = (usize, usize, bool, usize);

/// Bases at two bits each, the first in the lowest bits.
struct Packed(Vec<u64>);

impl Packed {
    fn new(bases: &[u8]) -> Self {
        let word = |bases: &[u8]| {
            bases.iter().rfold(0, |word, &base| word << 2 | u64::from(base >> 1 & 3))
        };
        Self(bases.chunks(32).map(word).chain([0]).collect())
    }

    /// Up to 32 bases from `start` on.
    #[inline]
    fn get(&self, start: usize, len: usize) -> u64 {
        let pair = u128::from(self.0[start / 32 + 1]) << 64 | u128::from(self.0[start / 32]);
        (pair >> (2 * (start % 32))) as u64 & u64::MAX >> (64 - 2 * len.min(32))
    }
}

/// Checks that the answer has exactly the hits of `queries`, as BED in any order, and counts them.
pub(super) fn check(
    genome: &[u8],
    queries: &[Vec<u8>],
    most: usize,
    pam: &[u8],
    answer: &Answer,
) -> Result<usize, Failure> {
    let len = queries[0].len() + pam.len();
    let hit = |line: &str| {
        let ["genome", start, end, query, count, strand @ ("+" | "-")] =
            Vec::from_iter(line.split_whitespace())[..]
        else {
            return None;
        };
        let [start, end, query, count] =
            [start, end, query, count].map(|it| it.parse::<usize>().ok());
        (end?.checked_sub(start?)? == len).then_some((query?, start?, strand == "-", count?))
    };
    let mut found = Vec::new();
    for line in answer.open()?.lines() {
        let line = line?;
        found.push(hit(&line).ok_or_else(|| format!("`{line:.100}` is not a hit"))?);
    }
    found.sort_unstable();
    let right = scan(genome, queries, most, pam);
    match (0..found.len().max(right.len())).find(|&at| found.get(at) != right.get(at)) {
        None => Ok(right.len()),
        Some(at) => {
            let (query, start, ..) =
                found.get(at).into_iter().chain(right.get(at)).min().expect("they differ");
            let (found, right) = (found.len(), right.len());
            Err(format!(
                "it has {found} hits for {right}, and is wrong about query {query} at {start}"
            )
            .into())
        }
    }
}

/// All the hits, sorted.
fn scan(genome: &[u8], queries: &[Vec<u8>], most: usize, pam: &[u8]) -> Vec<Hit> {
    let (len, packed) = (queries[0].len(), Packed::new(genome));
    let (piece, pams) = (len / (most + 1), [pam.to_vec(), reverse_complement(pam)]);
    let seed = piece.min(LONGEST_SEED);
    let strands = Vec::from_iter(
        queries.iter().flat_map(|it| [Packed::new(it), Packed::new(&reverse_complement(it))]),
    );
    let mut by_seed = vec![Vec::new(); 1 << (2 * seed)];
    for (number, strand) in strands.iter().enumerate() {
        for offset in (0..=most).map(|number| number * piece) {
            by_seed[strand.get(offset, seed) as usize].push((number, offset, strand.get(0, len)));
        }
    }
    let differences =
        |a: u64, b: u64| (((a ^ b) | (a ^ b) >> 1) & (u64::MAX / 3)).count_ones() as usize;
    let mut hits = Vec::new();
    for at in 0..=genome.len() - seed {
        for &(number, offset, first) in &by_seed[packed.get(at, seed) as usize] {
            let Some(start) = at.checked_sub(offset).filter(|start| start + len <= genome.len())
            else {
                continue;
            };
            if differences(first, packed.get(start, len)) > most {
                continue;
            }
            let in_word = |from| {
                differences(
                    strands[number].get(from, len - from),
                    packed.get(start + from, len - from),
                )
            };
            let (count, is_reverse) = ((0..len).step_by(32).map(in_word).sum(), number % 2 == 1);
            let Some(pam_start) =
                (if is_reverse { start.checked_sub(pam.len()) } else { Some(start + len) })
            else {
                continue;
            };
            let is_pam = |bases: &[u8]| {
                bases
                    .iter()
                    .zip(&pams[number % 2])
                    .all(|(base, code)| base == code || *code == b'N')
            };
            if count <= most && genome.get(pam_start..pam_start + pam.len()).is_some_and(is_pam) {
                hits.push((number / 2, start.min(pam_start), is_reverse, count));
            }
        }
    }
    hits.sort_unstable();
    hits.dedup();
    hits
}
