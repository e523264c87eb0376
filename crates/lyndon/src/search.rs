//! The rank array: backward search of one part of a text among the sorted suffixes of another.

use std::ops::Range;

use multiversion::multiversion;
use prefetch_index::prefetch_index;

use crate::cpu::avx2_or;
use crate::gap_counts::Gaps;
use crate::lcp::common_prefix;
use crate::ranks::{Count, Ranks, frequencies};

/// Backward searches that take turns. Each step of one waits for memory.
const SEARCHES: usize = 32;

/// A search is worth starting for this many suffixes.
const SHORTEST_SEARCH: usize = 64;

/// The bytes that may be compared to start the searches, for each suffix to be ranked.
const COMPARISONS: usize = 64;

/// The suffixes that start in `range`, sorted as suffixes of the whole text.
pub(crate) struct Sorted<'a> {
    pub range: Range<usize>,
    pub sa: &'a [u32],
    /// The letter before each row's suffix: the BWT. Any will do for the first of `range`.
    pub letters: &'a [u8],
    /// How often each letter occurs in `range`.
    pub frequencies: [u32; 256],
}

impl<'a> Sorted<'a> {
    pub fn new(text: &[u8], range: Range<usize>, sa: &'a [u32], letters: &'a [u8]) -> Self {
        Self { frequencies: frequencies(&text[range.clone()]), range, sa, letters }
    }
}

/// The letter before each suffix of `sa`.
pub(crate) fn letters_before(text: &[u8], sa: &[u32]) -> Vec<u8> {
    let letter = |(row, &position): (usize, &u32)| {
        prefetch_index(text, sa.get(row + 32).map_or(0, |&later| later as usize));
        text[(position as usize).saturating_sub(1)]
    };
    sa.iter().enumerate().map(letter).collect()
}

/// One backward search. It has the rank of the suffix at `position`, and goes on to `stop`.
#[derive(Clone, Copy)]
pub(crate) struct Search {
    position: usize,
    stop: usize,
    rank: usize,
}

impl Search {
    /// The suffixes that it has yet to rank.
    pub fn suffixes(&self) -> usize {
        self.position - self.stop
    }
}

/// Backward search in a [`Sorted`]: the paper's Lemma 3.
pub(crate) struct Searcher<'a> {
    ranks: Ranks<'a>,
    /// The paper's C: the rows that start with a smaller letter.
    smaller: [u32; 256],
    /// The row of the part's first suffix, and its letter, which is not of the part.
    first: (usize, u8),
    /// The part's last letter. No row has it, since the suffix after it is not of the part.
    last_letter: u8,
}

impl<'a> Searcher<'a> {
    pub fn new(text: &[u8], sorted: &Sorted<'a>, threads: usize) -> Self {
        let mut smaller = sorted.frequencies;
        let ranks = Ranks::new(sorted.letters, &smaller, threads);
        smaller.iter_mut().fold(0, |sum, count| sum + std::mem::replace(count, sum));
        let first = sorted.sa.iter().position(|&position| position as usize == sorted.range.start);
        let first = first.expect("each position has a row");
        Self {
            ranks,
            smaller,
            first: (first, sorted.letters[first]),
            last_letter: text[sorted.range.end - 1],
        }
    }

    /// The rank of the part's first suffix.
    pub fn first_row(&self) -> usize {
        self.first.0
    }

    /// The rank of `letter` and then a suffix, from that suffix's rank and whether it is above the
    /// one that follows the part.
    #[inline(always)]
    fn step<const HALF: usize>(
        &self,
        letter: u8,
        rank: usize,
        is_above_next: bool,
        count: impl Count<HALF>,
    ) -> usize {
        self.smaller[usize::from(letter)] as usize
            + self.ranks.rank(letter, rank, count)
            + usize::from((letter == self.last_letter) & is_above_next)
            - usize::from((letter == self.first.1) & (rank > self.first.0))
    }

    /// Takes `searches` to their stops, and counts each rank that they find in `gaps`.
    pub fn search(
        &self,
        text: &[u8],
        searches: Vec<Search>,
        gaps: &mut Gaps,
        is_above_next: impl Fn(usize) -> bool,
        visit: impl FnMut(usize, bool),
    ) {
        let search = match self.ranks.half() {
            32 => search_fastest::<32>,
            64 => search_fastest::<64>,
            128 => search_fastest::<128>,
            256 => search_fastest::<256>,
            _ => search_fastest::<512>,
        };
        search(self, text, searches, gaps, is_above_next, visit);
    }

    #[inline(always)]
    fn search_by<const HALF: usize>(
        &self,
        text: &[u8],
        mut searches: Vec<Search>,
        gaps: &mut Gaps,
        is_above_next: impl Fn(usize) -> bool,
        mut visit: impl FnMut(usize, bool),
        count: impl Count<HALF>,
    ) {
        // A rank is recorded one turn after it is found, when its counter has arrived.
        for search in &mut searches {
            let after = search.position;
            search.position -= 1;
            search.rank =
                self.step::<HALF>(text[after - 1], search.rank, is_above_next(after), count);
        }
        while let Some(turns) = searches.iter().map(Search::suffixes).min() {
            for _ in 0..turns {
                for search in &mut searches {
                    let Search { position, rank, .. } = *search;
                    gaps.add(rank);
                    visit(position, rank > self.first.0);
                    let rank =
                        self.step::<HALF>(text[position - 1], rank, is_above_next(position), count);
                    (search.position, search.rank) = (position - 1, rank);
                }
                // In a loop of their own, the requests wait for their page tables together.
                for search in &searches {
                    self.ranks
                        .prefetch::<HALF>(text[search.position.saturating_sub(1)], search.rank);
                    gaps.prefetch(search.rank);
                }
            }
            for search in searches.extract_if(.., |search| search.position == search.stop) {
                gaps.add(search.rank);
                visit(search.position, search.rank > self.first.0);
            }
        }
    }
}

/// [`Searcher::search_by`], with the best instructions that the processor has.
#[multiversion(targets("x86_64+avx2+bmi1+bmi2+popcnt"))]
fn search_fastest<const HALF: usize>(
    searcher: &Searcher,
    text: &[u8],
    searches: Vec<Search>,
    gaps: &mut Gaps,
    is_above_next: impl Fn(usize) -> bool,
    visit: impl FnMut(usize, bool),
) {
    let count = |letters: &[u8; HALF], selected: &[u8; HALF], letter| {
        avx2_or!(
            crate::avx2::count(letters, selected, letter),
            crate::ranks::count(letters, selected, letter)
        )
    };
    searcher.search_by(text, searches, gaps, is_above_next, visit, count);
}

/// Cuts `range` into searches. The suffix at its end has `rank`; the other searches find theirs by
/// binary search. On a repetitive text that is slow, so there may be fewer.
pub(crate) fn start_searches(
    text: &[u8],
    sa: &[u32],
    range: Range<usize>,
    rank: usize,
    threads: usize,
) -> Vec<Search> {
    let stride = range.len().div_ceil(SEARCHES * threads).max(SHORTEST_SEARCH);
    let mut searches = vec![Search { position: range.end, stop: range.start, rank }];
    let mut budget = COMPARISONS.saturating_mul(range.len());
    for position in range.clone().step_by(stride).skip(1).rev() {
        let Some(rank) = binary_search(text, sa, position, &mut budget) else { break };
        searches.last_mut().expect("the first").stop = position;
        searches.push(Search { position, stop: range.start, rank });
    }
    searches
}

fn binary_search(text: &[u8], sa: &[u32], position: usize, budget: &mut usize) -> Option<usize> {
    // Each bound, and the prefix that the row just outside it shares with the suffix.
    let (mut low, mut high) = ((0, 0), (sa.len(), 0));
    while low.0 < high.0 {
        let (row, known) = (low.0.midpoint(high.0), low.1.min(high.1));
        let other = sa[row] as usize;
        let shared = known + common_prefix(&text[position + known..], &text[other + known..]);
        *budget = budget.checked_sub(shared - known)?;
        if text.get(other + shared) < text.get(position + shared) {
            low = (row + 1, shared);
        } else {
            high = (row, shared);
        }
    }
    Some(low.0)
}
