//! Sunita and Garg's construction: sort groups of Lyndon factors separately, and merge them from
//! right to left. The *tail* is the part of the text that has been merged so far.

use std::cmp::Reverse;
use std::num::NonZeroUsize;
use std::ops::Range;

use suffixlab_esa::{Esa, Text};
use suffixlab_parallel as parallel;

use crate::block_sort::sort_alone;
use crate::construction::{Construction, ConstructionError, FactorStats, Phase, build_as_bytes};
use crate::factors::byte_factors;
use crate::gaps::interleave_head;
use crate::lcp::{self, UNKNOWN};
use crate::merge::{merge, merge_lcp};
use crate::ranks::frequencies;
use crate::search::SortedPart;

/// Adjacent factors form one group as long as their total length is at most the text's length
/// divided by this.
const GROUP_DIVISOR: usize = 8;

/// The rows that a thread takes at a time.
const ROWS_PER_JOB: usize = 1 << 16;

/// Which factors [`Lyndon`] sorts together. Every choice gives the same arrays.
///
/// ```
/// use suffixlab_lyndon::{Grouping, Lyndon, Text};
///
/// let text = Text::from_bytes(&[b'a'; 80])?; // 80 factors
/// let merges = |grouping| Lyndon::new().with_grouping(grouping).construct(&text).unwrap().merges;
/// assert_eq!([Grouping::Never, Grouping::Adjacent, Grouping::All].map(merges), [79, 7, 0]);
/// # Ok::<(), Box<dyn std::error::Error>>(())
/// ```
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
#[non_exhaustive]
pub enum Grouping {
    /// Adjacent factors are sorted together while they total at most an eighth of the text. This
    /// takes O(n) time.
    #[default]
    Adjacent,
    /// Each factor is sorted and merged by itself, as in the paper. This takes O(k n) time for k
    /// factors.
    Never,
    /// libsais sorts the whole text at once, and this crate only computes the LCP array. Comparing
    /// with this shows how much time the use of factors gains or loses.
    All,
}

/// Builds the suffix and LCP arrays by sorting groups of Lyndon [`factors`](crate::factors())
/// separately, and merging them.
///
/// A group is one factor, or adjacent factors that total at most an eighth of the text. So there
/// are at most 16 groups, and the time is O(n) however many factors there are. The build takes 9 to
/// 12 bytes a symbol, with the text and both arrays.
///
/// If one factor is nearly the whole text, libsais does nearly all the work.
/// [`Construction::factors`] shows whether that was so.
///
/// ```
/// use suffixlab_lyndon::{Lyndon, Text};
///
/// let built = Lyndon::new().construct(&Text::from_bytes(b"aababaab")?)?;
/// let factors = built.factors.unwrap(); // `aabab` and `aab`
/// assert_eq!((factors.count, factors.largest, built.merges), (2, 5, 1));
/// assert_eq!(built.esa.sa(), [8, 5, 0, 6, 3, 1, 7, 4, 2]);
/// assert_eq!(built.esa.lcp(), [0, 0, 3, 1, 2, 3, 0, 1, 2]);
/// # Ok::<(), Box<dyn std::error::Error>>(())
/// ```
#[derive(Clone, Copy, Debug)]
pub struct Lyndon {
    threads: NonZeroUsize,
    grouping: Grouping,
}

impl Default for Lyndon {
    fn default() -> Self {
        Self::new()
    }
}

impl Lyndon {
    /// The builder on one thread.
    pub const fn new() -> Self {
        Self { threads: NonZeroUsize::MIN, grouping: Grouping::Adjacent }
    }

    /// Uses up to this many threads. Each group is sorted on one thread, so the largest factor
    /// limits the gain. The second, third and fourth thread each need up to one more byte a symbol.
    #[must_use]
    pub const fn with_threads(self, threads: NonZeroUsize) -> Self {
        Self { threads, ..self }
    }

    /// Groups the factors in another way, for an experiment.
    #[must_use]
    pub const fn with_grouping(self, grouping: Grouping) -> Self {
        Self { grouping, ..self }
    }

    /// Builds the suffix and LCP arrays of `text`, in O(n) time with the default grouping.
    ///
    /// If the alphabet has more than 256 symbols, each symbol is written as 2 or 4 bytes, and the
    /// factors are those of that string of bytes.
    pub fn construct(&self, text: &Text) -> Result<Construction, ConstructionError> {
        self.construct_observed(text, &mut |_| ())
    }

    /// Works as [`construct`](Self::construct) does, and calls `starts` whenever a [`Phase`]
    /// begins.
    pub fn construct_observed(
        &self,
        text: &Text,
        starts: &mut dyn FnMut(Phase),
    ) -> Result<Construction, ConstructionError> {
        build_as_bytes(text, |bytes, _| self.construct_bytes(bytes, starts))
    }

    pub(crate) fn construct_bytes(
        &self,
        text: &[u8],
        starts: &mut dyn FnMut(Phase),
    ) -> Result<Construction, ConstructionError> {
        let (n, threads) = (text.len(), self.threads.get());
        starts(Phase::Sorting);
        let (groups, stats) = group_factors(text, self.grouping);
        // A group's rows start out at the same indexes as its symbols, so merges can be in place.
        let (mut sa, mut lcp) = (vec![0; n + 1], vec![0; n + 1]);
        sa[0] = n as u32;
        sort_groups(text, &groups, &mut sa[1..], threads)?;

        starts(Phase::Lcp);
        let mut bwt = vec![0; n];
        for group in &groups {
            let (sa, lcp) = (&mut sa[1..][group.clone()], &mut lcp[1..][group.clone()]);
            // No search runs in the leftmost group, so it needs no BWT.
            let bwt = if group.start == 0 { &mut [] } else { &mut bwt[group.clone()] };
            finish_group(text, group.clone(), sa, lcp, bwt, threads);
        }

        starts(Phase::Merging);
        let mut in_tail = [0; 256];
        for pair in groups.windows(2).rev() {
            let (group, next) = (&pair[0], &pair[1]);
            let in_next = frequencies(&text[next.clone()]);
            in_tail.iter_mut().zip(in_next).for_each(|(count, more)| *count += more);
            let (sa, lcp) = (&mut sa[1..], &mut lcp[1..]);
            let tail = SortedPart {
                range: group.end..n,
                sa: &sa[group.end..],
                bwt: &bwt[group.end..],
                frequencies: in_tail,
            };
            let from_tail = interleave_head(text, group.start, &tail, threads);
            if group.start == 0 {
                bwt = Vec::new();
            }
            let merge_rows = || {
                merge(&mut sa[group.start..], group.len(), &from_tail);
                if group.start > 0 {
                    merge(&mut bwt[group.start..], group.len(), &from_tail);
                }
            };
            let merge_values = || merge_lcp(&mut lcp[group.start..], group.len(), &from_tail);
            parallel::join(threads, merge_rows, merge_values);
        }

        starts(Phase::Lcp);
        let merges = groups.len().saturating_sub(1);
        if merges > 0 {
            lcp::repair(text, &sa, &mut lcp, threads);
        } else if n > 0 {
            lcp[1] = 0;
        }
        Ok(Construction { esa: Esa::from_parts(sa, lcp), merges, factors: stats })
    }
}

fn group_factors(text: &[u8], grouping: Grouping) -> (Vec<Range<usize>>, Option<FactorStats>) {
    let longest_group = match grouping {
        Grouping::Adjacent => text.len() / GROUP_DIVISOR,
        Grouping::Never => 0,
        Grouping::All => {
            return (Vec::from_iter((!text.is_empty()).then_some(0..text.len())), None);
        }
    };
    let (mut groups, mut stats) = (Vec::<Range<usize>>::new(), FactorStats::default());
    for factor in byte_factors(text) {
        stats = FactorStats { count: stats.count + 1, largest: stats.largest.max(factor.len()) };
        match groups.last_mut() {
            Some(group) if factor.end - group.start <= longest_group => group.end = factor.end,
            _ => groups.push(factor),
        }
    }
    (groups, Some(stats))
}

/// Sorts each group alone into its own range of `sa`. Positions count from the group's start.
fn sort_groups(
    text: &[u8],
    groups: &[Range<usize>],
    mut sa: &mut [u32],
    threads: usize,
) -> Result<(), ConstructionError> {
    let job = |group: &Range<usize>| {
        (&text[group.clone()], sa.split_off_mut(..group.len()).expect("the groups cover the text"))
    };
    let mut jobs: Vec<_> = groups.iter().map(job).collect();
    // The largest groups go first, so that the threads finish at about the same time.
    jobs.sort_by_key(|(text, _)| Reverse(text.len()));
    parallel::try_for_each(threads, jobs.into_iter(), |(text, sa)| sort_alone(text, sa))
}

/// Computes a group's own LCP values and BWT, and turns its positions into those of the text.
///
/// The order of a group's suffixes holds in the whole text, but a common prefix that reaches the
/// group's end may continue past it. The paper keeps such a value, which is wrong. Here it is
/// marked unknown, and computed again after the last merge.
fn finish_group(
    text: &[u8],
    group: Range<usize>,
    sa: &mut [u32],
    lcp: &mut [u32],
    bwt: &mut [u8],
    threads: usize,
) {
    lcp::compute(&text[group.clone()], sa, lcp, bwt, threads);
    if group.start > 0 {
        // `lcp::compute` skips the first row, and cannot see the symbol before the group.
        for row in [Some(0), sa.iter().position(|&position| position == 0)].into_iter().flatten() {
            bwt[row] = text[group.start + sa[row] as usize - 1];
        }
    }
    // The last group ends with the text, so all its values hold. Its `end` matches nothing.
    let (start, end) =
        (group.start as u32, if group.end < text.len() { group.end as u32 } else { UNKNOWN });
    // Only the upper of two adjacent suffixes can end within their common prefix. So each position
    // is paired with the LCP value of the row below it.
    let (last, sa) = sa.split_last_mut().expect("no group is empty");
    *last += start;
    let stretches = sa.chunks_mut(ROWS_PER_JOB).zip(lcp[1..].chunks_mut(ROWS_PER_JOB));
    parallel::for_each(threads, stretches, |(sa, lcp)| {
        for (above, value) in sa.iter_mut().zip(lcp) {
            *above += start;
            *value = if *above + *value == end { UNKNOWN } else { *value };
        }
    });
}
