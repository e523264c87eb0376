//! Counting how many suffixes fall into each gap between the rows of a sorted part.
//!
//! A suffix's *rank* is the number of the part's rows that are smaller than it. The *gap array*
//! says how many suffixes have each rank. It is kept in whichever of two forms is smaller.

/// The gap array is read in *stretches* of this many rows.
pub(crate) const STRETCH: usize = 1 << 15;

/// The number of ranks on one page of [`Lists`].
const PAGE: usize = 128;

/// How many suffixes fall before each row of a [`SortedPart`](crate::search::Sorted), and after the last.
pub(crate) enum Gaps {
    Counters(Counters),
    Lists(Lists),
}

impl Gaps {
    /// An empty gap array over `rows` rows, to which at most `suffixes` ranks will be added.
    pub fn new(rows: usize, suffixes: usize) -> Self {
        let stretches = rows / STRETCH + 1;
        let listed = suffixes + stretches * PAGE;
        if listed < rows / 2 {
            let (offsets, ends) = (vec![0; PAGE + listed], vec![0; stretches]);
            Self::Lists(Lists { offsets, ends, earlier_ends: vec![0] })
        } else {
            Self::Counters(Counters { counts: vec![0; rows + 1], wraps: Vec::new() })
        }
    }

    #[inline(always)]
    pub fn prefetch(&self, rank: usize) {
        if let Self::Counters(counters) = self {
            prefetch_index::prefetch_index(&counters.counts, rank);
        }
    }

    #[inline(always)]
    pub fn add(&mut self, rank: usize) {
        match self {
            Self::Counters(counters) => counters.add(rank),
            Self::Lists(lists) => lists.add(rank),
        }
    }

    /// Must be called after the last [`add`](Self::add), and before the gaps are read.
    pub fn finish(&mut self) {
        if let Self::Counters(counters) = self {
            counters.wraps.sort_unstable();
        }
    }

    /// Adds the counts of stretch number `stretch` to `gaps`, which has an entry for each of its
    /// rows.
    pub fn add_stretch_to(&self, stretch: usize, gaps: &mut [u32]) {
        match self {
            Self::Counters(counters) => counters.add_stretch_to(stretch, gaps),
            Self::Lists(lists) => lists.add_stretch_to(stretch, gaps),
        }
    }
}

/// The form for many suffixes: a counter of one byte for each row.
pub(crate) struct Counters {
    /// Each gap modulo 256.
    counts: Vec<u8>,
    /// A row is listed here once for every time that its counter has wrapped round to 0.
    wraps: Vec<u32>,
}

impl Counters {
    #[inline(always)]
    fn add(&mut self, rank: usize) {
        let count = &mut self.counts[rank];
        *count = count.wrapping_add(1);
        if *count == 0 {
            self.wraps.push(rank as u32);
        }
    }

    fn add_stretch_to(&self, stretch: usize, gaps: &mut [u32]) {
        let first = stretch * STRETCH;
        gaps.iter_mut()
            .zip(&self.counts[first..])
            .for_each(|(gap, &count)| *gap += u32::from(count));
        let before = |row: usize| self.wraps.partition_point(|&rank| (rank as usize) < row);
        for &rank in &self.wraps[before(first)..before(first + STRETCH)] {
            gaps[rank as usize - first] += 256;
        }
    }
}

/// The form for few suffixes: a list of ranks for each stretch, at two bytes a suffix. Adding a
/// rank touches only the end of a list, and those ends stay in the cache, as a counter for every
/// row would not.
pub(crate) struct Lists {
    /// The pages of all lists. A rank is stored as its offset from the start of its stretch. Page 0
    /// is unused, so that an end of 0 can mean an empty list.
    offsets: Vec<u16>,
    /// Where each list ends in `offsets`, or 0 if it is empty.
    ends: Vec<u32>,
    /// For each page in use, the end of the previous page of the same list, or 0 if there is none.
    earlier_ends: Vec<u32>,
}

impl Lists {
    #[inline(always)]
    fn add(&mut self, rank: usize) {
        let end = &mut self.ends[rank / STRETCH];
        if (*end as usize).is_multiple_of(PAGE) {
            let page = self.earlier_ends.len();
            self.earlier_ends.push(std::mem::replace(end, (page * PAGE) as u32));
        }
        self.offsets[*end as usize] = (rank % STRETCH) as u16;
        *end += 1;
    }

    fn add_stretch_to(&self, stretch: usize, gaps: &mut [u32]) {
        let mut end = self.ends[stretch] as usize;
        while end > 0 {
            let page = (end - 1) / PAGE;
            self.offsets[page * PAGE..end].iter().for_each(|&row| gaps[usize::from(row)] += 1);
            end = self.earlier_ends[page] as usize;
        }
    }
}
