//! Counting the ranks that the searches find, in the smaller of two forms.

/// The rows whose gaps are read at a time.
pub(crate) const STRETCH: usize = 1 << 15;

/// The ranks on a page of a [`Lists`].
const PAGE: usize = 128;

/// How many suffixes fall before each row of a [`Sorted`](crate::search::Sorted), and after the last.
pub(crate) enum Gaps {
    Counters(Counters),
    Lists(Lists),
}

impl Gaps {
    /// Room for the ranks of this many suffixes.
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

    /// Comes after the last [`add`](Self::add), and before the gaps are read.
    pub fn finish(&mut self) {
        if let Self::Counters(counters) = self {
            counters.wraps.sort_unstable();
        }
    }

    /// Adds the gaps of a stretch to `gaps`, which has an entry for each.
    pub fn add_stretch_to(&self, stretch: usize, gaps: &mut [u32]) {
        match self {
            Self::Counters(counters) => counters.add_stretch_to(stretch, gaps),
            Self::Lists(lists) => lists.add_stretch_to(stretch, gaps),
        }
    }
}

/// A byte for each row.
pub(crate) struct Counters {
    /// Each gap modulo 256.
    counts: Vec<u8>,
    /// A row for every 256 in its gap.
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

/// Two bytes for each suffix, on a list for its stretch. The lists' ends stay in the cache, which
/// counters for all rows do not.
pub(crate) struct Lists {
    /// Pages of ranks, each from the start of its stretch. The first is not used.
    offsets: Vec<u16>,
    /// Where each list ends in `offsets`, or 0 if it is empty.
    ends: Vec<u32>,
    /// For each page in use, where its list ended before it.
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
