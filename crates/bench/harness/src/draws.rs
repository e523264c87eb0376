//! Random choices, the same for every method and on every machine.

use rand_pcg::Pcg32;
use rand_pcg::rand_core::RngCore;

pub(crate) struct Draws(Pcg32);

impl Draws {
    /// Random choices that depend on both the `seed` and the `purpose`, so that two uses of one
    /// seed are unrelated.
    pub fn new(seed: u64, purpose: &str) -> Self {
        let hash = |hash: u64, byte| hash.wrapping_mul(257).wrapping_add(u64::from(byte));
        // Neighbouring seeds would start with related numbers.
        let spread = seed.wrapping_mul(0x9e37_79b9_7f4a_7c15);
        Self(Pcg32::new(spread, purpose.bytes().fold(0, hash)))
    }

    pub fn below(&mut self, bound: usize) -> usize {
        ((u64::from(self.0.next_u32()) * bound as u64) >> 32) as usize
    }

    /// A stretch of `text` at a random position. It is `length` symbols, which the text must have.
    pub fn piece<'a>(&mut self, text: &'a [u8], length: usize) -> &'a [u8] {
        &text[self.below(text.len() - length + 1)..][..length]
    }

    /// The symbol at a random position of the text, other than `unlike`.
    pub fn letter(&mut self, text: &[u8], unlike: Option<u8>) -> u8 {
        let tries = if text.is_empty() { 0 } else { 64 };
        let drawn = (0..tries).map(|_| text[self.below(text.len())]).find(|&c| Some(c) != unlike);
        drawn.unwrap_or(unlike.map_or(b'A', |letter| letter.wrapping_add(1)))
    }

    pub fn shuffle<T>(&mut self, items: &mut [T]) {
        (1..items.len()).rev().for_each(|last| items.swap(last, self.below(last + 1)));
    }
}
