//! The LCP array and the inverse suffix array in one pass, for a text whose repeats are mostly short.
//!
//! The usual methods take three passes of random accesses for the LCP array, and one more for the
//! inverse. Here one comparison of two vectors settles nearly every row. Only the rest are left
//! to Kasai's algorithm, which keeps the time linear.

use prefetch_index::prefetch_index;
use suffixlab_esa::{Codes, Text};
use wide::u8x16;

use crate::burst::upcoming;
use crate::live::for_each_one;

/// The bytes of two suffixes that are compared at once.
const WINDOW: usize = 32;

/// Fills `lcp` and `isa` for `text`, whose suffix array is `sa`.
pub(crate) fn lcp_and_inverse(text: &Text, sa: &[u32], lcp: &mut Vec<u32>, isa: &mut Vec<u32>) {
    lcp.resize(sa.len(), 0);
    isa.resize(sa.len(), 0);
    match text.codes() {
        Codes::U8(codes) => fill(codes, sa, lcp, isa),
        Codes::U16(codes) => fill(codes, sa, lcp, isa),
        Codes::U32(codes) => fill(codes, sa, lcp, isa),
    }
}

fn fill<C: bytemuck::Pod + Eq>(codes: &[C], sa: &[u32], lcp: &mut [u32], isa: &mut [u32]) {
    let window = |position: u32| {
        let bytes: &[u8] = bytemuck::cast_slice(&codes[position as usize..]);
        bytes.first_chunk::<WINDOW>().map(|&bytes| bytemuck::cast::<_, [u8x16; 2]>(bytes))
    };
    let (mut unsettled, mut above) = (vec![0u64; sa.len().div_ceil(64)], None::<[u8x16; 2]>);
    for (row, (&position, lcp)) in sa.iter().zip(&mut *lcp).enumerate() {
        for &ahead in upcoming(sa, row) {
            prefetch_index(codes, ahead as usize);
            prefetch_index(codes, ahead as usize + WINDOW / size_of::<C>() - 1);
            prefetch_index(&*isa, ahead as usize);
        }
        isa[position as usize] = row as u32;
        let own = window(position);
        let equal_bytes = own.zip(above).map_or(WINDOW, |([a, b], [c, d])| {
            (a.simd_eq(c).to_bitmask() | b.simd_eq(d).to_bitmask() << 16).trailing_ones() as usize
        });
        if equal_bytes == WINDOW {
            unsettled[position as usize / 64] |= 1 << (position % 64);
        }
        (*lcp, above) = ((equal_bytes / size_of::<C>()) as u32, own);
    }

    // From one position to the next, a common prefix ends no earlier in the text.
    let mut known_end = 0;
    for_each_one(&unsettled, |position| {
        let (position, row) = (position as usize, isa[position as usize] as usize);
        let Some(above) = row.checked_sub(1) else { return lcp[0] = 0 };
        let known = known_end.max(position) - position;
        let rests = codes[position + known..].iter().zip(&codes[sa[above] as usize + known..]);
        known_end = position + known + rests.take_while(|(a, b)| a == b).count();
        lcp[row] = (known_end - position) as u32;
    });
}

#[cfg(test)]
mod tests {
    use proptest::prelude::*;
    use suffixlab_testkit::{naive, seeded, texts};

    use super::*;

    fn assert_equals_the_oracle(bytes: &[u8]) {
        let wide: Vec<u32> = bytes.iter().copied().map(u32::from).collect();
        let narrow: Vec<u16> = bytes.iter().copied().map(u16::from).collect();
        let (sa, expected) = naive::esa(&wide);
        for width in 0..3 {
            let (mut lcp, mut isa) = (vec![9; sa.len()], vec![9; sa.len()]);
            match width {
                0 => fill(bytes, &sa, &mut lcp, &mut isa),
                1 => fill(&narrow, &sa, &mut lcp, &mut isa),
                _ => fill(&wide, &sa, &mut lcp, &mut isa),
            }
            assert_eq!(lcp, expected);
            assert!((0..).zip(&sa).all(|(row, &position)| isa[position as usize] == row));
        }
    }

    #[test]
    fn awkward_texts() {
        texts::awkward().iter().for_each(|(_, bytes)| assert_equals_the_oracle(bytes));
    }

    proptest! {
        #![proptest_config(seeded(200))]

        #[test]
        fn arbitrary_texts(bytes in texts::arbitrary(300)) {
            assert_equals_the_oracle(&bytes);
        }
    }
}
