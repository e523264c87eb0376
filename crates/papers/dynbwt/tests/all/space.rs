//! The index's size, by the allocator's count.

use suffixlab_dynbwt::{FmIndex, Position};
use suffixlab_testkit::texts;

#[test]
fn dna_stays_under_six_bits_while_it_grows_and_shrinks() {
    let text = texts::random(300_000, 4, 1);
    for (deleted, inserted) in [(0, 0), (0, 400), (300, 0), (300, 300)] {
        let mut index = FmIndex::new(&text).unwrap();
        for step in 0..400 {
            let at = step * 7919 % (index.len() - deleted);
            let factor = texts::random(inserted, 4, step as u64 + 2);
            index.replace(Position(at as u32), deleted, &factor).unwrap();
        }
        let (len, claimed) = (index.len(), index.heap_bytes());
        let freed = -allocation_counter::measure(|| drop(index)).bytes_current;
        assert_eq!(freed as usize, claimed);
        assert!(8 * claimed <= 6 * len, "{} bits", 8.0 * claimed as f64 / len as f64);
    }
}
