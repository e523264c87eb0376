//! Backward search for the suffixes of one part of a text among the sorted suffixes of another.
//!
//! A suffix's *rank* is the number of the sorted part's rows that are smaller than it. From the
//! rank of one suffix, a single query on the part's BWT gives the rank of the suffix that starts
//! one position earlier. The paper stores the results in a rank array. Here they are only counted.

use std::ops::Range;

use multiversion::multiversion;
use prefetch_index::prefetch_index;

use crate::cpu::avx2_or;
use crate::gap_counts::Gaps;
use crate::lcp::common_prefix;
use crate::ranks::{Count, Ranks, frequencies};

/// The number of searches that a thread interleaves, so that their waits for memory overlap.
const SEARCHES_PER_THREAD: usize = 32;

/// The fewest suffixes for which a separate search is worth starting.
const SHORTEST_SEARCH: usize = 64;

/// The budget of the binary searches that find the starting ranks, in compared bytes for each
/// suffix that is to be ranked.
const COMPARED_BYTES_PER_SUFFIX: usize = 64;

/// The suffixes that start in `range`, sorted as suffixes of the whole text.
pub(crate) struct SortedPart<'a> {
    pub range: Range<usize>,
    pub sa: &'a [u32],
    /// The BWT: the symbol before each row's suffix. Its value does not matter for the suffix that
    /// starts at `range.start`.
    pub bwt: &'a [u8],
    /// How often each symbol occurs in `range`.
    pub frequencies: [u32; 256],
}

impl<'a> SortedPart<'a> {
    pub fn new(text: &[u8], range: Range<usize>, sa: &'a [u32], bwt: &'a [u8]) -> Self {
        Self { frequencies: frequencies(&text[range.clone()]), range, sa, bwt }
    }
}

/// The BWT for `sa`: the symbol before each of its suffixes.
pub(crate) fn bwt_of(text: &[u8], sa: &[u32]) -> Vec<u8> {
    let symbol = |(row, &position): (usize, &u32)| {
        prefetch_index(text, sa.get(row + 32).map_or(0, |&later| later as usize));
        text[(position as usize).saturating_sub(1)]
    };
    sa.iter().enumerate().map(symbol).collect()
}

/// One backward search. It knows the rank of the suffix at `position`, and moves left until it
/// reaches `stop`.
#[derive(Clone, Copy)]
pub(crate) struct Search {
    position: usize,
    stop: usize,
    rank: usize,
}

impl Search {
    /// The number of suffixes that this search has yet to rank.
    pub fn suffixes(&self) -> usize {
        self.position - self.stop
    }
}

/// Backward search in a [`SortedPart`]: the paper's Lemma 3.
pub(crate) struct Searcher<'a> {
    ranks: Ranks<'a>,
    /// For each symbol, the number of rows that start with a smaller one. The paper calls this C.
    smaller: [u32; 256],
    /// The row of the suffix at the part's start, and its BWT symbol. That symbol lies outside the
    /// part, so searches must not count it.
    first: (usize, u8),
    /// The part's last symbol. The BWT lacks it, because the suffix after it lies outside the part,
    /// so searches must count it separately.
    last_symbol: u8,
}

impl<'a> Searcher<'a> {
    pub fn new(text: &[u8], sorted: &SortedPart<'a>, threads: usize) -> Self {
        let mut smaller = sorted.frequencies;
        let ranks = Ranks::new(sorted.bwt, &smaller, threads);
        smaller.iter_mut().fold(0, |sum, count| sum + std::mem::replace(count, sum));
        let first = sorted.sa.iter().position(|&position| position as usize == sorted.range.start);
        let first = first.expect("each position has a row");
        Self {
            ranks,
            smaller,
            first: (first, sorted.bwt[first]),
            last_symbol: text[sorted.range.end - 1],
        }
    }

    /// The rank of the part's first suffix.
    pub fn first_row(&self) -> usize {
        self.first.0
    }

    /// The rank of the suffix that is `symbol` followed by a suffix of rank `rank`. `is_above_next`
    /// says whether that shorter suffix is larger than the one that starts right after the part.
    #[inline(always)]
    fn step<const HALF: usize>(
        &self,
        symbol: u8,
        rank: usize,
        is_above_next: bool,
        count: impl Count<HALF>,
    ) -> usize {
        self.smaller[usize::from(symbol)] as usize
            + self.ranks.rank(symbol, rank, count)
            + usize::from((symbol == self.last_symbol) & is_above_next)
            - usize::from((symbol == self.first.1) & (rank > self.first.0))
    }

    /// Runs each of `searches` to its stop, and counts every rank that it finds in `gaps`. `visit`
    /// gets each position, and whether its suffix is larger than the one at the part's start.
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
        // A rank is counted one turn after it is found, so that its counter can be prefetched.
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
                // The prefetches have a loop of their own, so that their page-table misses overlap.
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
    let count = |bwt: &[u8; HALF], selected: &[u8; HALF], symbol| {
        avx2_or!(
            crate::avx2::count(bwt, selected, symbol),
            crate::ranks::count(bwt, selected, symbol)
        )
    };
    searcher.search_by(text, searches, gaps, is_above_next, visit, count);
}

/// Divides `range` among several searches. The rightmost search starts from `rank`, the rank of
/// the suffix at `range.end`. The others find their starting ranks by binary search. That is slow
/// on a repetitive text, so fewer searches are made if the budget runs out.
pub(crate) fn start_searches(
    text: &[u8],
    sa: &[u32],
    range: Range<usize>,
    rank: usize,
    threads: usize,
) -> Vec<Search> {
    let stride = range.len().div_ceil(SEARCHES_PER_THREAD * threads).max(SHORTEST_SEARCH);
    let mut searches = vec![Search { position: range.end, stop: range.start, rank }];
    let mut budget = COMPARED_BYTES_PER_SUFFIX.saturating_mul(range.len());
    for position in range.clone().step_by(stride).skip(1).rev() {
        let Some(rank) = binary_search(text, sa, position, &mut budget) else { break };
        searches.last_mut().expect("there is always a first search").stop = position;
        searches.push(Search { position, stop: range.start, rank });
    }
    searches
}

/// The rank in `sa` of the suffix at `position`, or `None` if finding it would compare more than
/// `budget` bytes.
fn binary_search(text: &[u8], sa: &[u32], position: usize, budget: &mut usize) -> Option<usize> {
    // Each bound is a row, and the length that the suffix shares with the row just outside the
    // range.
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
