//! The set of ids that are still in the text, with rank and select.

use wide::i32x4;

use crate::index::Id;

/// Each node of the tree has 2^4 children.
const FAN_BITS: usize = 4;
const FAN: usize = 1 << FAN_BITS;

/// For each child of a node, the number of ones under the children before it.
type Node = [i32; FAN];

/// A bit vector that only loses bits, under a tree of counts. Rank and select take logarithmic
/// time, and have no branch that depends on the data.
#[derive(Clone, Default)]
pub(crate) struct LiveSet {
    words: Vec<u64>,
    /// The children of the nodes of level 0 are words. The last level is one node.
    levels: Vec<Vec<Node>>,
}

impl LiveSet {
    /// The set `0..len`.
    pub fn full(len: usize) -> Self {
        let mut words = vec![u64::MAX; len / 64 + 1];
        words[len / 64] = (1 << (len % 64)) - 1;
        let (mut levels, mut children, mut child_bits) = (Vec::new(), words.len(), 64u64);
        while children > 1 {
            children = children.div_ceil(FAN);
            let node = |index: u64| {
                let ones = len as u64 - index * FAN as u64 * child_bits;
                std::array::from_fn(|child| ones.min(child as u64 * child_bits) as i32)
            };
            levels.push((0..children as u64).map(node).collect());
            child_bits *= FAN as u64;
        }
        Self { words, levels }
    }

    /// Removes the `count` members whose bits in word number `word` are set in `bits`.
    #[inline]
    fn remove_from_word(&mut self, word: usize, bits: u64, count: i32) {
        static ZEROS_THEN_ONES: [Node; 2] = [[0; FAN], [-1; FAN]];
        self.words[word] &= !bits;
        let mut child = word;
        for level in &mut self.levels {
            let is_later = &ZEROS_THEN_ONES.as_flattened()[FAN - 1 - child % FAN..][..FAN];
            let is_later: [i32x4; 4] = bytemuck::pod_read_unaligned(bytemuck::cast_slice(is_later));
            let node = &mut level[child / FAN];
            let before: [i32x4; 4] = bytemuck::cast(*node);
            let after = [0, 1, 2, 3].map(|k| before[k] - (is_later[k] & i32x4::splat(count)));
            *node = bytemuck::cast(after);
            child /= FAN;
        }
    }

    /// Removes members that come in ascending order. Those in one word are counted together.
    #[inline]
    pub fn remove(&mut self, ascending: &[Id]) {
        for neighbours in ascending.chunk_by(|a, b| a / 64 == b / 64) {
            let bits = neighbours.iter().fold(0, |bits, id| bits | 1 << (id % 64));
            self.remove_from_word(neighbours[0] as usize / 64, bits, neighbours.len() as i32);
        }
    }

    #[inline]
    pub fn contains(&self, id: Id) -> bool {
        self.words[id as usize / 64] >> (id % 64) & 1 == 1
    }

    /// The members in ascending order.
    pub fn for_each(&self, visit: impl FnMut(Id)) {
        for_each_one(&self.words, visit);
    }

    /// The number of members below `id`.
    #[inline]
    pub fn rank(&self, id: Id) -> u32 {
        let (mut child, mut rank) = (id as usize / 64, self.rank_in_word(id));
        for level in &self.levels {
            rank += level[child / FAN][child % FAN] as u32;
            child /= FAN;
        }
        rank
    }

    /// A rank function that answers in constant time, after linear work.
    pub fn rank_table(&self) -> impl Fn(Id) -> u32 + '_ {
        let before = Vec::from_iter((0..self.words.len() as Id).map(|word| self.rank(64 * word)));
        move |id| before[id as usize / 64] + self.rank_in_word(id)
    }

    #[inline]
    fn rank_in_word(&self, id: Id) -> u32 {
        (self.words[id as usize / 64] & ((1 << (id % 64)) - 1)).count_ones()
    }

    /// The member that has `rank` members below it.
    #[inline]
    pub fn select(&self, rank: u32) -> Id {
        let mut search = [rank];
        self.select_each(&mut search);
        search[0]
    }

    /// Turns each of `ranks` into the member that has so many below it. The searches go down the
    /// tree side by side, so that none waits for its own last result.
    #[inline]
    pub fn select_each<const N: usize>(&self, ranks: &mut [u32; N]) {
        let mut nodes = [0; N];
        for level in self.levels.iter().rev() {
            for (index, rank) in nodes.iter_mut().zip(&mut *ranks) {
                let node = &level[*index];
                let [a, b, c, d] = bytemuck::cast::<_, [i32x4; 4]>(*node)
                    .map(|before| before.simd_gt(i32x4::splat(*rank as i32)));
                let child = (FAN as i32 - 1 + (a + b + c + d).reduce_add()) as usize % FAN;
                (*index, *rank) = (*index * FAN + child, *rank - node[child] as u32);
            }
        }
        for (word, rank) in nodes.into_iter().zip(ranks) {
            *rank = word as u32 * 64 + select_in_word(self.words[word], *rank);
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

/// The index of the set bit that has `rank` set bits below it.
#[inline(always)]
fn select_in_word(word: u64, rank: u32) -> u32 {
    const BYTES: u64 = u64::MAX / 255;
    static IN_BYTE: [[u8; 8]; 256] = {
        let (mut table, mut entry) = ([[0; 8]; 256], 0);
        while entry < 256 * 8 {
            let (byte, bit) = (entry / 8, entry % 8);
            // A later bit of the same rank overwrites this one, unless this one is set.
            table[byte][(byte as u32 & ((1 << bit) - 1)).count_ones() as usize] = bit as u8;
            entry += 1;
        }
        table
    };
    let pairs = word - (word >> 1 & (0x55 * BYTES));
    let nibbles = (pairs & (0x33 * BYTES)) + (pairs >> 2 & (0x33 * BYTES));
    let up_to_byte = ((nibbles + (nibbles >> 4)) & (0x0F * BYTES)).wrapping_mul(BYTES);
    let is_beyond = (up_to_byte + u64::from(127 - rank) * BYTES) & (0x80 * BYTES);
    let shift = is_beyond.trailing_zeros() & 56;
    let rank = rank as usize - usize::from((up_to_byte << 8 >> shift) as u8);
    shift + u32::from(IN_BYTE[usize::from((word >> shift) as u8)][rank % 8])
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
            set.remove(&dead);

            let mut listed = Vec::new();
            set.for_each(|id| listed.push(id));
            assert_eq!(listed, members);
            let table = set.rank_table();
            for (rank, &id) in (0..).zip(&members) {
                assert_eq!((set.rank(id), table(id), set.select(rank)), (rank, rank, id));
            }
        }
    }
}
