//! A text in as few bits as its alphabet needs, so that one load compares several symbols.

use prefetch_index::prefetch_index;

/// A load of eight bytes has at least this many bits from any bit on.
const WINDOW_BITS: usize = 57;

/// Zeros after the text, so that a read may start two windows past its end.
const PADDING_BYTES: usize = 32;

pub(super) struct Packed {
    /// The last symbol, which occurs nowhere else in the text; then the text; then zeros.
    bytes: Vec<u8>,
    /// The bits in a symbol.
    pub bits: usize,
    /// The symbols in a window.
    pub width: usize,
}

impl Packed {
    /// Packs `values`, of which the last is larger than all others.
    pub fn new(values: &[u32]) -> Self {
        let last = values[values.len() - 1] as usize;
        let mut codes = vec![0u32; last + 1];
        values.iter().for_each(|&value| codes[value as usize] = 1);
        let mut used = 0;
        codes.iter_mut().for_each(|code| (*code, used) = (used, used + *code));
        let bits = codes[last].max(1).ilog2() as usize + 1;

        let mut bytes = vec![0; (values.len() + 1) * bits / 8 + PADDING_BYTES];
        let (mut pending, mut filled, mut at) = (u64::from(codes[last]), bits, 0);
        for &value in values {
            pending |= u64::from(codes[value as usize]) << filled;
            filled += bits;
            bytes[at..at + 8].copy_from_slice(&pending.to_le_bytes());
            (pending, at, filled) = (pending >> (filled & !7), at + filled / 8, filled % 8);
        }
        Self { bytes, bits, width: WINDOW_BITS / bits }
    }

    /// What keeps the first so many `symbols` of a window.
    #[inline]
    pub fn mask(&self, symbols: usize) -> u64 {
        (1 << (symbols * self.bits)) - 1
    }

    /// The symbols from `offset` after `start` on, the first in the lowest bits.
    #[inline]
    pub fn window(&self, start: u32, offset: usize) -> u64 {
        self.load((start as usize + offset + 1) * self.bits)
    }

    /// The symbol before `start`.
    #[inline]
    pub fn before(&self, start: u32) -> u32 {
        (self.window_before(start) & self.mask(1)) as u32
    }

    /// The symbols from the one before `start` on.
    #[inline]
    pub fn window_before(&self, start: u32) -> u64 {
        self.load(start as usize * self.bits)
    }

    #[inline]
    pub fn prefetch(&self, start: u32, offset: usize) {
        prefetch_index(&self.bytes, (start as usize + offset) * self.bits / 8);
    }

    #[inline]
    fn load(&self, bit: usize) -> u64 {
        let bytes = self.bytes[bit / 8..bit / 8 + 8].try_into().expect("these are eight bytes");
        u64::from_le_bytes(bytes) >> (bit % 8)
    }
}
