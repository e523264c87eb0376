//! An array of small numbers, called codes, stored as bit planes.
//!
//! *Plane* p holds bit p of every code, and the *width* is the number of planes. A few operations
//! on one word of each plane compare 64 codes with a given code at once.

use std::hint::select_unpredictable;

use prefetch_index::prefetch_index;

use crate::tight_vec;

/// The number of codes in a *group*, which has one word in each plane.
const GROUP: usize = 64;

/// The lowest bit of each byte.
const LOW_BITS: u64 = 0x0101_0101_0101_0101;

/// The number of words that an insertion or removal shifts at once.
const CHUNK: usize = 4;

/// The codes of one tier of a leaf. Each group of 64 codes is `width` consecutive words, of which
/// word p has bit p of each code. The width is that of the largest code, so a rare symbol costs
/// space only in the leaves that hold it.
///
/// There is always a group for index `len`, and the bits from there on are zero.
#[derive(Clone, Debug)]
pub(crate) struct Planes {
    /// The groups, and then a few words of zeros to grow into.
    words: Box<[u64]>,
    len: u32,
    width: u32,
}

/// The number of a code's occurrences on one side of an offset, usually the shorter side.
#[derive(Clone, Copy)]
pub(crate) struct SideCount {
    pub count: usize,
    /// Whether the count is of the occurrences from the offset on, and not of those before it.
    pub is_tail: bool,
}

impl SideCount {
    /// The rank at the offset, given the ranks at the leaf's start and end.
    #[inline(always)]
    pub fn rank(self, [start, end]: [usize; 2]) -> usize {
        select_unpredictable(self.is_tail, end.wrapping_sub(self.count), start + self.count)
    }
}

/// The number of planes that `code` needs.
pub(crate) fn width_of(code: u8) -> u32 {
    u8::BITS - code.leading_zeros()
}

/// Calls the version of a method whose loops are unrolled for the leaf's width. At width 0, where
/// every code is 0, it gives `$if_zero`.
macro_rules! by_width {
    ($self:ident.$method:ident($($argument:expr),*), $if_zero:expr) => {
        match $self.width {
            0 => $if_zero,
            1 => $self.$method::<1>($($argument),*),
            2 => $self.$method::<2>($($argument),*),
            3 => $self.$method::<3>($($argument),*),
            4 => $self.$method::<4>($($argument),*),
            5 => $self.$method::<5>($($argument),*),
            6 => $self.$method::<6>($($argument),*),
            7 => $self.$method::<7>($($argument),*),
            _ => $self.$method::<8>($($argument),*),
        }
    };
}

impl Planes {
    pub fn new(codes: &[u8]) -> Self {
        let width = width_of(codes.iter().fold(0, |all, code| all | code));
        let mut words = vec![0; (codes.len() / GROUP + 1) * width as usize];
        for (group, codes) in words.chunks_mut(width.max(1) as usize).zip(codes.chunks(GROUP)) {
            let mut padded = [0; GROUP];
            padded[..codes.len()].copy_from_slice(codes);
            for (plane, word) in group.iter_mut().enumerate() {
                *word = gather_bits(&padded, plane);
            }
        }
        Self { words: words.into(), len: codes.len() as u32, width }
    }

    /// Appends the codes to `out`.
    pub fn unpack(&self, out: &mut Vec<u8>) {
        let start = out.len();
        out.resize(start + self.len(), 0);
        let groups = self.words.chunks(self.width.max(1) as usize);
        for (codes, group) in out[start..].chunks_mut(GROUP).zip(groups) {
            codes.copy_from_slice(&spread_bits(group)[..codes.len()]);
        }
    }

    pub fn to_vec(&self) -> Vec<u8> {
        let mut codes = Vec::new();
        self.unpack(&mut codes);
        codes
    }

    #[inline(always)]
    pub fn len(&self) -> usize {
        self.len as usize
    }

    pub fn heap_bytes(&self) -> usize {
        size_of_val(&*self.words)
    }

    pub fn width(&self) -> u32 {
        self.width
    }

    /// The bits that the codes take.
    pub fn bits(&self) -> usize {
        self.len() * self.width as usize
    }

    /// Whether every plane is needed, and all the bits after the last code are zero.
    pub fn is_tight(&self) -> bool {
        let fresh = Self::new(&self.to_vec());
        let spare = self.words.strip_prefix(&*fresh.words);
        fresh.width == self.width && spare.is_some_and(|spare| spare.iter().all(|&word| word == 0))
    }

    /// The number of groups in use.
    #[inline(always)]
    fn group_count(&self) -> usize {
        self.len() / GROUP + 1
    }

    #[inline(always)]
    fn groups<const W: usize>(&self) -> &[[u64; W]] {
        self.words[..self.group_count() * W].as_chunks().0
    }

    /// Resizes the allocation to `used` words, and a few to spare.
    #[cold]
    fn reallocate(&mut self, used: usize) {
        let (mut words, len) =
            (std::mem::take(&mut self.words).into_vec(), used + tight_vec::spare(used));
        words.reserve_exact(len.saturating_sub(words.len()));
        words.resize(len, 0);
        self.words = words.into();
    }

    #[inline(always)]
    pub fn get(&self, offset: usize) -> u8 {
        by_width!(self.get_at(offset), 0)
    }

    #[inline(always)]
    fn get_at<const W: usize>(&self, offset: usize) -> u8 {
        let group = &self.words.as_chunks::<W>().0[offset / GROUP];
        let mut code = 0;
        for (plane, word) in group.iter().enumerate() {
            code |= (word >> (offset % GROUP) & 1) << plane;
        }
        code as u8
    }

    /// Counts `code` between `offset` and the nearer end. The tree knows the leaf's total.
    #[inline(always)]
    pub fn count_side(&self, code: u8, offset: usize) -> SideCount {
        if width_of(code) > self.width {
            return SideCount { count: 0, is_tail: false };
        }
        by_width!(self.count_side_at(code, offset), SideCount { count: offset, is_tail: false })
    }

    #[inline(always)]
    fn count_side_at<const W: usize>(&self, code: u8, offset: usize) -> SideCount {
        let groups = self.groups::<W>();
        let (at, is_tail) = (offset / GROUP, 2 * offset > self.len());
        // The processor cannot predict which side is shorter, so the choice is made without a
        // branch.
        let pick = |tail: usize, head: usize| select_unpredictable(is_tail, tail, head);
        let side = below(offset) ^ 0u64.wrapping_sub(is_tail.into());
        let mut count = (matches(&groups[at], code) & side).count_ones() as usize;
        // Stepping away from the offset keeps this loop from being vectorised. The vectorised loop
        // has several exits, which the processor mispredicts.
        let step = pick(1, usize::MAX);
        let mut next = at.wrapping_add(step);
        while let Some(group) = groups.get(next) {
            count += matches(group, code).count_ones() as usize;
            next = next.wrapping_add(step);
        }
        let padding = usize::from(code == 0) * (GROUP - self.len() % GROUP);
        SideCount { count: count - pick(padding, 0), is_tail }
    }

    /// Counts `code` at the offsets from `start` up to `end`.
    #[inline(always)]
    pub fn count_between(&self, code: u8, start: usize, end: usize) -> usize {
        if width_of(code) > self.width {
            return 0;
        }
        by_width!(self.count_between_at(code, start, end), end - start)
    }

    #[inline(always)]
    fn count_between_at<const W: usize>(&self, code: u8, start: usize, end: usize) -> usize {
        let groups = self.words.as_chunks::<W>().0;
        let (mut count, mut found) = (0, matches(&groups[start / GROUP], code) & !below(start));
        for group in &groups[start / GROUP + 1..=end / GROUP] {
            (count, found) = (count + found.count_ones(), matches(group, code));
        }
        (count + (found & below(end)).count_ones()) as usize
    }

    /// The offset of the occurrence of `code` that has `rank` others before it, among `count` in
    /// all. It scans from the end that has fewer of them.
    #[inline(always)]
    pub fn select(&self, code: u8, rank: usize, count: usize) -> usize {
        by_width!(self.select_at(code, rank as u32, count as u32), rank)
    }

    #[inline(always)]
    fn select_at<const W: usize>(&self, code: u8, rank: u32, count: u32) -> usize {
        let groups = self.groups::<W>();
        let is_tail = 2 * rank > count;
        let pick = |tail: usize, head: usize| select_unpredictable(is_tail, tail, head);
        let padding = usize::from(code == 0) * (GROUP - self.len() % GROUP);
        let mut passing = pick((count - 1 - rank) as usize + padding, rank as usize) as u32;
        let (mut at, step) = (pick(groups.len() - 1, 0), pick(usize::MAX, 1));
        loop {
            let found = matches(&groups[at], code);
            let Some(rest) = passing.checked_sub(found.count_ones()) else {
                let rank = pick((found.count_ones() - 1 - passing) as usize, passing as usize);
                return at * GROUP + select_in_word(found, rank as u32);
            };
            (at, passing) = (at.wrapping_add(step), rest);
        }
    }

    #[inline(always)]
    pub fn insert(&mut self, offset: usize, code: u8) {
        if width_of(code) > self.width {
            self.set_width(width_of(code));
        }
        self.len += 1;
        by_width!(self.insert_at(offset, code), ())
    }

    #[inline(always)]
    fn insert_at<const W: usize>(&mut self, offset: usize, code: u8) {
        let used = self.group_count() * W;
        if used > self.words.len() {
            self.reallocate(used);
        }
        shift_in::<W>(&mut self.words[offset / GROUP * W..used], offset, code);
    }

    #[inline(always)]
    pub fn remove(&mut self, offset: usize) {
        by_width!(self.remove_at(offset), ());
        self.len -= 1;
    }

    #[inline(always)]
    fn remove_at<const W: usize>(&mut self, offset: usize) {
        let used = self.group_count() * W;
        shift_out::<W>(&mut self.words[offset / GROUP * W..used], offset);
        if self.len().is_multiple_of(GROUP) && self.words.len() > used + 2 * tight_vec::spare(used)
        {
            self.reallocate(used - W);
        }
    }

    /// Moves `code` from one offset to another, and touches only the groups between them.
    #[inline(always)]
    pub fn relocate(&mut self, from: usize, to: usize, code: u8) {
        by_width!(self.relocate_at(from, to, code), ())
    }

    #[inline(always)]
    fn relocate_at<const W: usize>(&mut self, from: usize, to: usize, code: u8) {
        let end = (from.max(to) / GROUP + 1) * W;
        shift_out::<W>(&mut self.words[from / GROUP * W..end], from);
        shift_in::<W>(&mut self.words[to / GROUP * W..end], to, code);
    }

    /// Prefetches the words that a change at `offset` will shift.
    #[inline(always)]
    pub fn prefetch(&self, offset: usize) {
        let first = offset / GROUP * self.width as usize;
        for line in 0..6 {
            prefetch_index(&self.words, first + 8 * line);
        }
    }

    /// Prefetches the words between `offset` and the nearer end, which a count there will read.
    #[inline(always)]
    pub fn prefetch_side(&self, offset: usize) {
        let at = offset / GROUP * self.width as usize;
        let (first, last) =
            select_unpredictable(2 * offset > self.len(), (at, self.words.len()), (0, at));
        for line in 0..6 {
            prefetch_index(&self.words, last.min(first + 8 * line));
        }
    }

    /// Drops the top planes that no code uses any more.
    pub fn narrow(&mut self) {
        let is_used = |plane: &u32| {
            self.words.chunks_exact(self.width as usize).any(|group| group[*plane as usize] != 0)
        };
        let width = (0..self.width).rfind(is_used).map_or(0, |plane| plane + 1);
        if width < self.width {
            self.set_width(width);
        }
    }

    #[cold]
    fn set_width(&mut self, width: u32) {
        let (old, new) = (self.width as usize, width as usize);
        let mut words = vec![0; (self.len() / GROUP + 1) * new];
        for (to, from) in words.chunks_mut(new.max(1)).zip(self.words.chunks_exact(old.max(1))) {
            to[..old.min(new)].copy_from_slice(&from[..old.min(new)]);
        }
        (self.words, self.width) = (words.into(), width);
    }
}

/// Bit `plane` of each of 64 codes.
#[inline(always)]
pub fn gather_bits(codes: &[u8; GROUP], plane: usize) -> u64 {
    // The product gathers one bit of each of eight bytes in its top byte.
    let gather = |bytes| {
        let bits = (u64::from_le_bytes(bytes) >> plane) & LOW_BITS;
        (bits.wrapping_mul(0x0102_0408_1020_4080) >> 56) as u8
    };
    let eights = codes.as_chunks::<8>().0;
    u64::from_le_bytes(std::array::from_fn(|k| gather(eights[k])))
}

/// The 64 codes whose bits are in `planes`, from the lowest bit up.
#[inline(always)]
pub fn spread_bits(planes: &[u64]) -> [u8; GROUP] {
    static SPREAD: [u64; 256] = {
        let (mut spread, mut byte) = ([0; 256], 1);
        while byte < 256 {
            spread[byte] = spread[byte / 2] << 8 | byte as u64 & 1;
            byte += 1;
        }
        spread
    };
    let mut eights = [0u64; 8];
    for (plane, word) in planes.iter().enumerate() {
        for (eight, byte) in eights.iter_mut().zip(word.to_le_bytes()) {
            *eight |= SPREAD[usize::from(byte)] << plane;
        }
    }
    *eights.map(u64::to_le_bytes).as_flattened().first_chunk().expect("64 bytes")
}

/// Inserts `code` at `offset`, which is in the first group of `words`. The last code of `words` is
/// shifted out and lost.
#[inline(always)]
fn shift_in<const W: usize>(words: &mut [u64], offset: usize, code: u8) {
    // From the top down, each word takes the top bit of the same plane's word before it.
    let carry = |word: u64, before: u64| word << 1 | before >> 63;
    let mut end = words.len();
    while end >= W + CHUNK {
        let window = &mut words[end - CHUNK - W..end];
        let shifted: [u64; CHUNK] = std::array::from_fn(|k| carry(window[W + k], window[k]));
        window[W..].copy_from_slice(&shifted);
        end -= CHUNK;
    }
    for k in (W..end).rev() {
        words[k] = carry(words[k], words[k - W]);
    }
    let kept = below(offset);
    for (plane, word) in words[..W].iter_mut().enumerate() {
        let bit = u64::from(code >> plane & 1) << (offset % GROUP);
        *word = *word & kept | (*word & !kept) << 1 | bit;
    }
}

/// Removes the code at `offset`, which is in the first group of `words`. A zero is shifted in at
/// the end.
#[inline(always)]
fn shift_out<const W: usize>(words: &mut [u64], offset: usize) {
    let first: [u64; W] = std::array::from_fn(|plane| words[plane]);
    // From the bottom up, each word takes the low bit of the same plane's word after it.
    let carry = |word: u64, after: u64| word >> 1 | after << 63;
    let (mut start, last) = (0, words.len() - W);
    while start + CHUNK <= last {
        let window = &mut words[start..start + CHUNK + W];
        let shifted: [u64; CHUNK] = std::array::from_fn(|k| carry(window[k], window[k + W]));
        window[..CHUNK].copy_from_slice(&shifted);
        start += CHUNK;
    }
    for k in start..last {
        words[k] = carry(words[k], words[k + W]);
    }
    for word in &mut words[last..][..W] {
        *word >>= 1;
    }
    let kept = below(offset);
    for (word, first) in words.iter_mut().zip(first) {
        *word = first & kept | *word & !kept;
    }
}

/// The bits of `offset`'s group that come before it.
#[inline(always)]
fn below(offset: usize) -> u64 {
    (1 << (offset % GROUP)) - 1
}

/// A bit for each element of `group` that is `code`.
#[inline(always)]
fn matches<const W: usize>(group: &[u64; W], code: u8) -> u64 {
    let mut differs = 0;
    for (plane, word) in group.iter().enumerate() {
        differs |= word ^ 0u64.wrapping_sub(u64::from(code >> plane & 1));
    }
    !differs
}

/// The index of the set bit of `word` that has `rank` set bits below it.
#[inline(always)]
fn select_in_word(word: u64, mut rank: u32) -> usize {
    let mut at = 0;
    for half in [32, 16, 8, 4, 2, 1] {
        let low = (word >> at & ((1 << half) - 1)).count_ones();
        let is_higher = u32::from(rank >= low);
        (at, rank) = (at + is_higher * half, rank - is_higher * low);
    }
    at as usize
}

#[cfg(test)]
mod tests {
    use suffixlab_testkit::texts::random;

    use super::*;

    /// These calls bypass `with_best_instructions`, so they test the code for processors without
    /// AVX2.
    fn assert_holds(planes: &Planes, codes: &[u8], code: u8) {
        assert!(planes.is_tight());
        assert_eq!(planes.to_vec(), codes);
        let count = |codes: &[u8]| codes.iter().filter(|&&other| other == code).count();
        for offset in 0..=codes.len() {
            let (side, (head, tail)) = (planes.count_side(code, offset), codes.split_at(offset));
            assert_eq!(side.count, count(if side.is_tail { tail } else { head }));
            assert_eq!(planes.count_between(code, offset / 2, offset), count(&head[offset / 2..]));
            if tail.first() == Some(&code) {
                assert_eq!(
                    (planes.get(offset), planes.select(code, count(head), count(codes))),
                    (code, offset)
                );
            }
        }
    }

    #[test]
    fn every_width_agrees_with_a_vector() {
        for width in 0..=8 {
            let (mut planes, mut codes) = (Planes::new(&[]), Vec::new());
            let places = random(420, 256, 9).into_iter().map(usize::from);
            for (code, place) in random(420, 1 << width, 1).into_iter().zip(places.clone()) {
                let offset = place * (codes.len() + 1) / 256;
                planes.insert(offset, code);
                codes.insert(offset, code);
                assert_holds(&planes, &codes, code);
            }
            for place in places {
                let offset = place * codes.len() / 256;
                planes.remove(offset);
                planes.narrow();
                let code = codes.remove(offset);
                assert_holds(&planes, &codes, code);
            }
        }
    }
}
