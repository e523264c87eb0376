//! The set of ids that are still in the text, with rank and select.

use crate::index::Id;

/// Each level of counts sums 2^4 entries of the level below.
const FAN_BITS: usize = 4;
const FAN: usize = 1 << FAN_BITS;

/// A bit vector that only loses bits, under a tree of counts.
#[derive(Clone, Default)]
pub(crate) struct LiveSet {
    words: Vec<u64>,
    /// `counts[level][i]` is the number of ones in 16^level words, from word i x 16^level on.
    counts: Vec<Vec<u32>>,
}

impl LiveSet {
    /// The set `0..len`.
    pub fn full(len: usize) -> Self {
        let mut words = vec![u64::MAX; len / 64 + 1];
        words[len / 64] = (1 << (len % 64)) - 1;
        let mut counts = vec![words.iter().map(|word| word.count_ones()).collect::<Vec<_>>()];
        while let Some(top) = counts.last().filter(|top| top.len() > FAN) {
            counts.push(top.chunks(FAN).map(|group| group.iter().sum()).collect());
        }
        Self { words, counts }
    }

    #[inline]
    pub fn remove(&mut self, id: Id) {
        let mut index = id as usize / 64;
        self.words[index] &= !(1 << (id % 64));
        for level in &mut self.counts {
            level[index] -= 1;
            index >>= FAN_BITS;
        }
    }

    #[inline]
    pub fn contains(&self, id: Id) -> bool {
        self.words[id as usize / 64] >> (id % 64) & 1 == 1
    }

    /// The number of members from `from` up to `to`, in time logarithmic in their distance.
    pub fn count(&self, from: Id, to: Id) -> u32 {
        Sweep { set: self, word: from as usize / 64, before: 0 }.rank(to) - self.rank_in_word(from)
    }

    /// The members in ascending order.
    pub fn for_each(&self, visit: impl FnMut(Id)) {
        for_each_one(&self.words, visit);
    }

    /// A rank function that answers in constant time, after linear work.
    pub fn rank_table(&self) -> impl Fn(Id) -> u32 + '_ {
        let mut before = self.counts[0].clone();
        let mut total = 0;
        for count in &mut before {
            total += std::mem::replace(count, total);
        }
        move |id| before[id as usize / 64] + self.rank_in_word(id)
    }

    fn rank_in_word(&self, id: Id) -> u32 {
        (self.words[id as usize / 64] & ((1 << (id % 64)) - 1)).count_ones()
    }

    /// Starts a series of queries with ascending arguments.
    pub fn sweep(&self) -> Sweep<'_> {
        Sweep { set: self, word: 0, before: 0 }
    }
}

/// Answers ascending queries, each in time logarithmic in its distance from the last.
pub(crate) struct Sweep<'a> {
    set: &'a LiveSet,
    word: usize,
    /// The ones in the words before `word`.
    before: u32,
}

impl Sweep<'_> {
    /// The number of members below `id`.
    pub fn rank(&mut self, id: Id) -> u32 {
        self.advance(|word, _| word <= id as usize / 64);
        self.before + self.set.rank_in_word(id)
    }

    /// The member that has `rank` members below it.
    pub fn select(&mut self, rank: u32) -> Id {
        self.advance(|_, before| before <= rank);
        self.word as u32 * 64 + select_in_word(self.set.words[self.word], rank - self.before)
    }

    /// Moves to the last word for which `reachable(word, ones before it)` holds, by the longest
    /// aligned strides.
    #[inline]
    fn advance(&mut self, reachable: impl Fn(usize, u32) -> bool) {
        let counts = &self.set.counts;
        let mut stride = |level: usize| {
            let shift = FAN_BITS * level;
            let (word, before) =
                (self.word + (1 << shift), self.before + counts[level][self.word >> shift]);
            reachable(word, before).then(|| {
                (self.word, self.before) = (word, before);
                word
            })
        };
        let mut level = 0;
        while let Some(word) = stride(level) {
            if level + 1 < counts.len() && word.trailing_zeros() as usize >= FAN_BITS * (level + 1)
            {
                level += 1;
            }
        }
        for level in (0..level).rev() {
            while stride(level).is_some() {}
        }
    }
}

/// Visits the indexes of the set bits in ascending order.
pub(crate) fn for_each_one(words: &[u64], mut visit: impl FnMut(Id)) {
    for (index, mut word) in words.iter().copied().enumerate() {
        while word != 0 {
            visit(index as u32 * 64 + word.trailing_zeros());
            word &= word - 1;
        }
    }
}

fn select_in_word(word: u64, mut rank: u32) -> u32 {
    let mut offset = 0;
    for width in [32, 16, 8, 4, 2, 1] {
        let low = (word >> offset & ((1 << width) - 1)).count_ones();
        let skip = u32::from(rank >= low);
        (offset, rank) = (offset + skip * width, rank - skip * low);
    }
    offset
}

#[cfg(test)]
mod tests {
    use suffixlab_testkit::texts;

    use super::*;

    #[test]
    fn rank_and_select_match_a_plain_list() {
        for len in [1, 63, 64, 65, 1024, 16_384, 300_000] {
            let mut set = LiveSet::full(len);
            let coins = texts::random(len, 3, 1);
            let dies =
                |&id: &Id| id > 0 && (coins[id as usize] == 0 || (2_000..40_000).contains(&id));
            let (dead, members): (Vec<Id>, Vec<Id>) = (0..len as Id).partition(dies);
            dead.into_iter().for_each(|id| set.remove(id));

            let mut listed = Vec::new();
            set.for_each(|id| listed.push(id));
            assert_eq!(listed, members);
            let table = set.rank_table();
            for (from, to) in [(0, len), (len / 3, len / 2 + 1), (len / 2, len / 2 + 1)] {
                let (from, to) = (from as Id, to as Id - 1);
                let expected = members.iter().filter(|id| (from..to).contains(id)).count();
                assert_eq!(set.count(from, to) as usize, expected);
            }
            for stride in [1, 97, 20_011] {
                let (mut ranks, mut selects) = (set.sweep(), set.sweep());
                for (rank, &id) in (0..).zip(&members).step_by(stride) {
                    assert_eq!((ranks.rank(id), table(id), selects.select(rank)), (rank, rank, id));
                }
            }
        }
    }
}
