//! Counting the bytes of a slice.

/// How often each byte occurs.
pub fn histogram(bytes: &[u8]) -> [u32; 256] {
    // In a run, each increment of a single table would wait for the one before.
    let mut tables = [[0; 256]; 4];
    let (fours, rest) = bytes.as_chunks::<4>();
    for four in fours.iter().map(|four| four.as_slice()).chain([rest]) {
        for (table, &byte) in tables.iter_mut().zip(four) {
            table[usize::from(byte)] += 1;
        }
    }
    std::array::from_fn(|byte| tables.iter().map(|table| table[byte]).sum())
}
