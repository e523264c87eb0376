//! The sizes of the pieces in which an index is kept, changed and saved.
//!
//! This crate's own tests take the second size of each pair, so that a text of a few hundred letters
//! crosses every boundary. The tests of the crates above run with the first.

const fn sized(real: usize, in_tests: usize) -> usize {
    if cfg!(test) { in_tests } else { real }
}

/// The rows of a section of the packed layout. Counts within it fit in 16 bits.
pub(crate) const SECTION_ROWS: usize = sized(1 << 16, 256);

/// The bits of a number that a narrow list keeps.
pub(crate) const NARROW_BITS: usize = sized(32, 10);

/// The rows in a page of a file. It is part of the format.
pub(crate) const PAGE_ROWS: usize = sized(1 << 13, 128);

/// The anchors in a page of a file. It is part of the format.
pub(crate) const PAGE_ANCHORS: usize = sized(1 << 10, 5);

/// The pages that are read, written or made room for together.
pub(crate) const PAGES_AT_ONCE: usize = sized(64, 3);

/// The marks of a patch that share their full counts. Counts among them fit in 8 bits.
pub(crate) const GROUP_MARKS: usize = sized(64, 4);

/// A new link of a file takes the place of those before it that have up to this many bytes together.
pub(crate) const REPLACED_BYTES: usize = sized(1 << 11, 100);

/// The most links that a reader has to follow.
pub(crate) const MOST_LINKS: usize = sized(64, 6);

/// The number of rare symbols in one part. Dividing them into parts keeps each sequence within its
/// limit on length, and lets the writer hold only one part uncompressed.
pub(crate) const RARE_PART: usize = sized(1 << 20, 50);

/// A long stretch is cut into legs of about this many suffixes. It is not a power of two, because
/// the walks would then all write to the same set of the cache.
pub(crate) const LEG: usize = sized(1100, 21);

/// The number of old words in a slab, which one thread folds.
pub(crate) const SLAB_WORDS: usize = sized(1 << 10, 2);

/// The fewest letters that are worth a thread of a build.
pub(crate) const SMALLEST_PART: usize = sized(1 << 14, 64);

/// The words in a block of a file. It is part of the format.
pub(crate) const BLOCK_WORDS: usize = sized(1 << 16, 3);

/// Longer data is cut into chunks of this many bytes. It is part of the format.
pub(crate) const CHUNK: usize = sized(1 << 20, 40);

/// The lines in a section of the two-bit layout. Counts within it fit in 16 bits.
pub(crate) const TWO_BIT_SECTION_LINES: usize = sized(256, 2);

/// The distance between the samples of the two-bit layout. It is a power of two, as libsais requires.
pub(crate) const TWO_BIT_RATE: usize = sized(2048, 16);

/// The bytes that a patch may keep under the policy `Patch`, however short its base.
pub(crate) const SMALLEST_CAP: usize = sized(1 << 15, 1 << 14);
