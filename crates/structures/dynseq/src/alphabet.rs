//! The bytes that a sequence holds, their counts and their codes.
//!
//! A *code* is the small number that stands for a symbol in the tree and in its leaves.

use std::cmp::Reverse;

use crate::planes::width_of;
use crate::sums::RunningTotals;

/// Byte values are counted in 16 groups of 16.
const GROUP: usize = 16;

/// The count and the code of each symbol. Frequent symbols get low codes, because each element of a
/// leaf takes as many bits as the leaf's largest code.
#[derive(Clone, Debug)]
pub(crate) struct Alphabet {
    /// The number of elements in each group of byte values.
    groups: RunningTotals,
    /// For each group, the count of each of its byte values.
    within: [RunningTotals; GROUP],
    codes: [Option<u8>; 256],
    symbols: [u8; 256],
}

impl Alphabet {
    pub fn new(counts: &[u32; 256]) -> Self {
        let group =
            |group: usize| RunningTotals::of(counts[group * GROUP..][..GROUP].iter().copied());
        let within: [RunningTotals; GROUP] = std::array::from_fn(group);
        let groups = RunningTotals::of(within.iter().map(|sums| sums.total() as u32));
        let mut alphabet = Self { groups, within, codes: [None; 256], symbols: [0; 256] };
        alphabet.assign(&alphabet.by_frequency());
        alphabet
    }

    #[inline(always)]
    pub fn code(&self, symbol: u8) -> Option<u8> {
        self.codes[usize::from(symbol)]
    }

    #[inline(always)]
    pub fn symbol(&self, code: u8) -> u8 {
        self.symbols[usize::from(code)]
    }

    #[inline(always)]
    pub fn count(&self, symbol: u8) -> usize {
        self.within[usize::from(symbol) / GROUP].count(usize::from(symbol) % GROUP)
    }

    #[inline(always)]
    pub fn count_below(&self, symbol: u8) -> usize {
        let (group, slot) = (usize::from(symbol) / GROUP, usize::from(symbol) % GROUP);
        self.groups.before(group) + self.within[group].before(slot)
    }

    /// The symbol that would be at index `place` if the sequence were sorted. `place` must be below
    /// the sequence's length.
    #[inline(always)]
    pub fn sorted(&self, place: usize) -> u8 {
        let group = self.groups.slot_of(place);
        (group * GROUP + self.within[group].slot_of(place - self.groups.before(group))) as u8
    }

    /// Counts one more `symbol`, and returns its code: the lowest free one if it is new.
    #[inline(always)]
    pub fn add(&mut self, symbol: u8) -> u8 {
        self.change(symbol, 1);
        self.code(symbol).unwrap_or_else(|| self.assign_free_code(symbol))
    }

    #[inline(always)]
    pub fn subtract(&mut self, symbol: u8) {
        if self.count(symbol) == 1 {
            self.codes[usize::from(symbol)] = None;
        }
        self.change(symbol, -1);
    }

    #[inline(always)]
    fn change(&mut self, symbol: u8, change: i32) {
        let (group, slot) = (usize::from(symbol) / GROUP, usize::from(symbol) % GROUP);
        self.groups.add(group, change);
        self.within[group].add(slot, change);
    }

    /// Gives a new symbol the lowest code that is free.
    #[cold]
    fn assign_free_code(&mut self, symbol: u8) -> u8 {
        let is_free = |&code: &u8| self.code(self.symbol(code)) != Some(code);
        let code = (0..=u8::MAX).find(is_free).expect("there is a code for each byte");
        (self.codes[usize::from(symbol)], self.symbols[usize::from(code)]) = (Some(code), symbol);
        code
    }

    /// Assigns the codes again by frequency, if that saves an eighth of a bit an element. In that
    /// case it returns a table from the old codes to the new ones.
    pub fn review(&mut self) -> Option<[u8; 256]> {
        let order = self.by_frequency();
        let (mut new, mut saving) = ([0; 256], 0);
        for (&symbol, code) in order.iter().zip(0..=u8::MAX) {
            let old = self.code(symbol)?;
            new[usize::from(old)] = code;
            saving +=
                self.count(symbol) as i64 * (i64::from(width_of(old)) - i64::from(width_of(code)));
        }
        (8 * saving > self.groups.total() as i64).then(|| {
            self.assign(&order);
            new
        })
    }

    fn by_frequency(&self) -> Vec<u8> {
        let mut order: Vec<u8> = (0..=u8::MAX).filter(|&symbol| self.count(symbol) > 0).collect();
        order.sort_by_key(|&symbol| Reverse(self.count(symbol)));
        order
    }

    fn assign(&mut self, order: &[u8]) {
        for (&symbol, code) in order.iter().zip(0..=u8::MAX) {
            self.codes[usize::from(symbol)] = Some(code);
            self.symbols[usize::from(code)] = symbol;
        }
    }
}
