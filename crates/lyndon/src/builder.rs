//! The paper's construction.

use std::cmp::Reverse;
use std::num::NonZeroUsize;
use std::ops::Range;

use suffixlab_esa::{Esa, Text};

use crate::block_sort::sort_alone;
use crate::construction::{Construction, ConstructionError, FactorStats, Phase, through_bytes};
use crate::factors::byte_factors;
use crate::gaps::interleave_head;
use crate::lcp::{self, UNKNOWN};
use crate::merge::{merge, merge_lcp};
use crate::parallel;
use crate::ranks::frequencies;
use crate::search::Sorted;

/// Adjacent factors form a group while they total at most the text's length over this.
const GROUP_SHARE: usize = 8;

/// The rows that a thread takes at a time.
const STRETCH: usize = 1 << 16;

/// Which factors [`Lyndon`] sorts together. All ways give the same arrays.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
#[non_exhaustive]
pub enum Grouping {
    /// Adjacent factors that total at most an eighth of the text. This takes O(n) time.
    #[default]
    Adjacent,
    /// None, so there is one merge for each factor, as in the paper. This takes O(k n) time for k
    /// factors.
    Never,
    /// All, so libsais sorts the whole text, and only the LCP pass is this crate's. Its time shows
    /// what the factors themselves gain or lose.
    All,
}

/// Builds an ESA by sorting groups of Lyndon factors on their own, and merging them.
///
/// A group is one factor, or adjacent factors that total at most an eighth of the text. So there
/// are at most 16, and the time is O(n) however many factors there are. A text that is nearly one
/// factor is sorted whole by libsais, and has little to merge: see [`Construction::factors`].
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

    /// Works on up to this many threads. A group is sorted on one, so the largest factor sets a
    /// limit. The second to the fourth take up to a byte a symbol more each.
    #[must_use]
    pub const fn with_threads(self, threads: NonZeroUsize) -> Self {
        Self { threads, ..self }
    }

    /// Groups the factors in another way, for an experiment.
    #[must_use]
    pub const fn with_grouping(self, grouping: Grouping) -> Self {
        Self { grouping, ..self }
    }

    /// Builds the ESA of `text`. One of more than 256 symbols is built, and factorised, as the
    /// bytes that spell its symbols.
    pub fn construct(&self, text: &Text) -> Result<Construction, ConstructionError> {
        self.construct_observed(text, &mut |_| ())
    }

    /// [`construct`](Self::construct), which tells `starts` when it turns to each kind of work.
    pub fn construct_observed(
        &self,
        text: &Text,
        starts: &mut dyn FnMut(Phase),
    ) -> Result<Construction, ConstructionError> {
        through_bytes(text, |bytes, _| self.construct_bytes(bytes, starts))
    }

    pub(crate) fn construct_bytes(
        &self,
        text: &[u8],
        starts: &mut dyn FnMut(Phase),
    ) -> Result<Construction, ConstructionError> {
        let (n, threads) = (text.len(), self.threads.get());
        starts(Phase::Sorting);
        let (groups, stats) = group_factors(text, self.grouping);
        // A group's rows lie where its text does, so the merges are in place.
        let (mut sa, mut lcp) = (vec![0; n + 1], vec![0; n + 1]);
        sa[0] = n as u32;
        sort_groups(text, &groups, &mut sa[1..], threads)?;

        starts(Phase::Lcp);
        let mut letters = vec![0; n];
        for group in &groups {
            let (sa, lcp) = (&mut sa[1..][group.clone()], &mut lcp[1..][group.clone()]);
            // Nothing is searched in the leftmost group, so it needs no letters.
            let letters = if group.start == 0 { &mut [] } else { &mut letters[group.clone()] };
            finish_group(text, group.clone(), sa, lcp, letters, threads);
        }

        starts(Phase::Merging);
        let mut in_tail = [0; 256];
        for pair in groups.windows(2).rev() {
            let (group, next) = (&pair[0], &pair[1]);
            let in_next = frequencies(&text[next.clone()]);
            in_tail.iter_mut().zip(in_next).for_each(|(count, more)| *count += more);
            let (sa, lcp) = (&mut sa[1..], &mut lcp[1..]);
            let tail = Sorted {
                range: group.end..n,
                sa: &sa[group.end..],
                letters: &letters[group.end..],
                frequencies: in_tail,
            };
            let from_tail = interleave_head(text, group.start, &tail, threads);
            if group.start == 0 {
                letters = Vec::new();
            }
            let merge_rows = || {
                merge(&mut sa[group.start..], group.len(), &from_tail);
                if group.start > 0 {
                    merge(&mut letters[group.start..], group.len(), &from_tail);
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
        Grouping::Adjacent => text.len() / GROUP_SHARE,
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

/// Gives each group's rows its own suffix array, with positions from the group's start.
fn sort_groups(
    text: &[u8],
    groups: &[Range<usize>],
    mut sa: &mut [u32],
    threads: usize,
) -> Result<(), ConstructionError> {
    let job = |group: &Range<usize>| {
        (&text[group.clone()], sa.split_off_mut(..group.len()).expect("a part"))
    };
    let mut jobs: Vec<_> = groups.iter().map(job).collect();
    // The largest first, so that the threads end together.
    jobs.sort_by_key(|(text, _)| Reverse(text.len()));
    parallel::try_for_each(threads, jobs.into_iter(), |(text, sa)| sort_alone(text, sa))
}

/// Computes a group's own LCP values and BWT, and turns its positions into those of the text.
///
/// A group's order holds in the whole text, but a common prefix that runs to the group's end may go
/// on after it. The paper keeps such a value, and is wrong. Here it is computed anew at the end.
fn finish_group(
    text: &[u8],
    group: Range<usize>,
    sa: &mut [u32],
    lcp: &mut [u32],
    letters: &mut [u8],
    threads: usize,
) {
    lcp::compute(&text[group.clone()], sa, lcp, letters, threads);
    if group.start > 0 {
        // The two rows that the pass above has no letter for.
        for row in [Some(0), sa.iter().position(|&position| position == 0)].into_iter().flatten() {
            letters[row] = text[group.start + sa[row] as usize - 1];
        }
    }
    // No common prefix runs past the end of the text.
    let (start, end) =
        (group.start as u32, if group.end < text.len() { group.end as u32 } else { UNKNOWN });
    // A row's position goes with the value of the row below.
    let (last, sa) = sa.split_last_mut().expect("no group is empty");
    *last += start;
    let stretches = sa.chunks_mut(STRETCH).zip(lcp[1..].chunks_mut(STRETCH));
    parallel::for_each(threads, stretches, |(sa, lcp)| {
        for (above, value) in sa.iter_mut().zip(lcp) {
            *above += start;
            *value = if *above + *value == end { UNKNOWN } else { *value };
        }
    });
}
