//! The header of a block: the order of its entries and their LCP values, in one cache line.
//!
//! An entry's id stays in one *cell* of its block. Its *slot* is its place in the block's order.
//! The header gives each slot's LCP value and cell in a byte each, so vector instructions can
//! search it and shift it without a branch, and without touching the ids.

use wide::u8x16;

/// The most slots that a block can have.
pub(super) const SLOTS: usize = 32;

/// Stands for any LCP value from this one up. The level keeps the true value aside.
pub(super) const LONG: u8 = 254;

/// The LCP byte of the slots after the last entry. Those slots list the free cells.
pub(super) const UNUSED: u8 = 255;

/// The LCP byte of each slot, and then the cell of each slot.
pub(super) type Header = [u8; 2 * SLOTS];

/// The header of a block without entries.
pub(super) const EMPTY: Header = {
    let (mut header, mut cell) = ([UNUSED; 2 * SLOTS], 0);
    while cell < SLOTS {
        header[SLOTS + cell] = cell as u8;
        cell += 1;
    }
    header
};

/// One byte for each slot.
type Lanes = [u8x16; 2];

#[inline(always)]
fn load(bytes: &[u8], at: usize) -> Lanes {
    bytemuck::pod_read_unaligned(&bytes[at..at + SLOTS])
}

#[inline(always)]
fn bits([low, high]: Lanes) -> u32 {
    low.to_bitmask() | high.to_bitmask() << 16
}

/// All ones in the lanes `from..to`.
#[inline(always)]
fn lanes_between(from: usize, to: usize) -> Lanes {
    static ONES_THEN_ZEROS: [[u8; SLOTS]; 2] = [[u8::MAX; SLOTS], [0; SLOTS]];
    let [from, to] = [from, to].map(|count| load(ONES_THEN_ZEROS.as_flattened(), SLOTS - count));
    [from[0] ^ to[0], from[1] ^ to[1]]
}

/// Takes `new` in the lanes of `mask`, and `old` in the others.
#[inline(always)]
fn mix(mask: Lanes, new: Lanes, old: Lanes) -> [u8; SLOTS] {
    bytemuck::cast([0, 1].map(|half| old[half] ^ (mask[half] & (old[half] ^ new[half]))))
}

/// The slot of the entry in `cell`.
#[inline(always)]
pub(super) fn slot_of(header: &Header, cell: u8) -> usize {
    let hits = bits(load(header, SLOTS).map(|cells| cells.simd_eq(u8x16::splat(cell))));
    hits.trailing_zeros() as usize % SLOTS
}

/// Bit i is set when the LCP byte of slot i is at most `most`.
#[inline(always)]
pub(super) fn at_most(header: &Header, most: u8) -> u64 {
    bits(load(header, 0).map(|lcps| lcps.min(u8x16::splat(most)).simd_eq(lcps))).into()
}

/// The number of entries.
#[inline(always)]
pub(super) fn len(header: &Header) -> usize {
    at_most(header, LONG).trailing_ones() as usize
}

/// Moves the entries after slot `from`, up to slot `to`, one slot down. Slot `to` gets the cell
/// that `from` had, and the LCP byte `lcp`. The entry that lands in `from` keeps the lesser of its
/// own LCP byte and the one that was there.
#[inline(always)]
pub(super) fn rotate_down(header: &mut Header, from: usize, to: usize, lcp: u8) {
    let (from, to) = (from % SLOTS, to % SLOTS);
    let (cell, lesser) = (header[SLOTS + from], header[from].min(header[from + 1]));
    let lcps = mix(lanes_between(from, to), load(header, 1), load(header, 0));
    // This window starts a byte early, so that its source ends with the cache line.
    let cells = mix(lanes_between(from + 1, to + 1), load(header, SLOTS), load(header, SLOTS - 1));
    header[SLOTS - 1..2 * SLOTS - 1].copy_from_slice(&cells);
    header[..SLOTS].copy_from_slice(&lcps);
    header[from] = lesser;
    (header[to], header[SLOTS + to]) = (lcp, cell);
}

/// Makes room for one entry at `slot` in a block of `len` entries, and gives that slot a free cell.
#[inline(always)]
pub(super) fn open_one(header: &mut Header, slot: usize, len: usize) {
    let (slot, len) = (slot % SLOTS, len % SLOTS);
    let free = header[SLOTS + len];
    let lcps = mix(lanes_between(slot, len), load(header, 0), load(header, 1));
    let cells = mix(lanes_between(slot + 1, len + 1), load(header, SLOTS - 1), load(header, SLOTS));
    header[1..=SLOTS].copy_from_slice(&lcps);
    header[SLOTS..].copy_from_slice(&cells);
    header[SLOTS + slot] = free;
}

/// Rotates the slots `from..to`, so that slot `first` comes first.
#[inline(always)]
pub(super) fn rotate(header: &mut Header, from: usize, first: usize, to: usize) {
    let mut padded = [0; 4 * SLOTS];
    padded[SLOTS..3 * SLOTS].copy_from_slice(header);
    let (down, up) = (first - from, to - first);
    let (lower, upper) = (lanes_between(from, from + up), lanes_between(from + up, to));
    for half in [0, SLOTS] {
        let mixed = mix(lower, load(&padded, SLOTS + half + down), load(header, half));
        let mixed = mix(upper, load(&padded, SLOTS + half - up), bytemuck::cast(mixed));
        header[half..half + SLOTS].copy_from_slice(&mixed);
    }
}

/// Marks the slots from `from` on as unused.
#[inline(always)]
pub(super) fn truncate(header: &mut Header, from: usize) {
    let lcps = mix(lanes_between(from, SLOTS), [u8x16::splat(UNUSED); 2], load(header, 0));
    header[..SLOTS].copy_from_slice(&lcps);
}

/// Bit i is set when the cell of slot i has its bit set in `cells`.
#[inline(always)]
pub(super) fn slots_of(header: &Header, cells: u32) -> u32 {
    bits(load(header, SLOTS).map(|cell| {
        // Each of a cell number's five bits halves the part of `cells` that is left to test.
        let has = |bit: u8| (cell & u8x16::splat(bit)).simd_eq(u8x16::splat(bit));
        let pick = |bit, without: u8x16, with: u8x16| without ^ (has(bit) & (without ^ with));
        let [a, b, c, d] = cells.to_le_bytes().map(u8x16::splat);
        let byte = pick(16, pick(8, a, b), pick(8, c, d));
        let one_of = |bit, without, with| pick(bit, u8x16::splat(without), u8x16::splat(with));
        let bit = one_of(4, 0x0F, 0xF0) & one_of(2, 0x33, 0xCC) & one_of(1, 0x55, 0xAA);
        (byte & bit).simd_eq(bit)
    }))
}

#[cfg(test)]
mod tests {
    use proptest::array::uniform32;
    use proptest::prelude::*;

    use super::*;

    proptest! {
        #![proptest_config(suffixlab_testkit::seeded(500))]

        #[test]
        fn vector_code_equals_its_scalar_twin(
            lcps in uniform32(0..=LONG),
            mut slots in [0..SLOTS, 0..SLOTS, 0..SLOTS],
            byte in 0..=LONG,
            cells: u32,
        ) {
            slots.sort_unstable();
            let [low, middle, high] = slots;
            let mut header = EMPTY;
            header[..middle].copy_from_slice(&lcps[..middle]);
            header[SLOTS..].rotate_left(high);

            prop_assert_eq!(len(&header), middle);
            prop_assert_eq!(slot_of(&header, header[SLOTS + low]), low);
            let hits = (0..SLOTS).map(|slot| u64::from(header[slot] <= byte) << slot);
            prop_assert_eq!(at_most(&header, byte), hits.sum::<u64>());

            let (mut vector, mut scalar) = (header, header);
            rotate_down(&mut vector, low, high, byte);
            scalar[low + 1] = scalar[low + 1].min(if low < high { scalar[low] } else { u8::MAX });
            scalar[low..=high].rotate_left(1);
            scalar[SLOTS..][low..=high].rotate_left(1);
            scalar[high] = byte;
            prop_assert_eq!(vector, scalar);

            let (mut vector, mut scalar) = (header, header);
            open_one(&mut vector, low, middle);
            vector[low] = UNUSED;
            [0, SLOTS].into_iter().for_each(|half| scalar[half..][low..=middle].rotate_right(1));
            prop_assert_eq!(vector, scalar);

            rotate(&mut vector, low, middle, high + 1);
            for half in [0, SLOTS] {
                scalar[half..][low..=high].rotate_left(middle - low);
            }
            prop_assert_eq!(vector, scalar);

            truncate(&mut vector, low);
            scalar[low..SLOTS].fill(UNUSED);
            prop_assert_eq!(vector, scalar);

            let slots = (0..SLOTS).map(|slot| (cells >> vector[SLOTS + slot] & 1) << slot);
            prop_assert_eq!(slots_of(&vector, cells), slots.sum::<u32>());
        }
    }
}
