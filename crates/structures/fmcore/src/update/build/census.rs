//! Telling from the input alone how much memory a build needs.

use std::num::NonZeroU32;

use crate::layout::plain::rare_letters;

/// The bytes of the tables and buffers that every build has, however short its input.
pub(super) const FIXED_BYTES: usize = 1 << 16;

/// The bytes that a text takes, apart from its letters, while it is in a block.
pub(super) const TEXT_BYTES: usize = 128;

/// The bytes that a record's name and bounds take during a build, apart from its header.
const RECORD_BYTES: usize = 200;

/// Letters are counted in stretches of this many. A stretch that repeats one letter is part of a
/// *long run*, such as a gap of Ns, which takes little space in the index.
const STRETCH: usize = 256;

/// Counts of the records that are to be indexed, which tell the memory that a build needs.
#[derive(Clone, Debug)]
pub struct Census {
    records: usize,
    header_bytes: usize,
    len: usize,
    /// The count of each letter outside long runs. Neighbouring letters use different tables, so
    /// that one increment does not wait for the other.
    counts: Box<[[usize; 256]; 2]>,
}

impl Default for Census {
    fn default() -> Self {
        Self { records: 0, header_bytes: 0, len: 0, counts: Box::new([[0; 256]; 2]) }
    }
}

impl Census {
    /// Counts a record whose header has this many bytes.
    pub fn add_record(&mut self, header_len: usize) {
        self.records += 1;
        self.header_bytes += header_len;
    }

    /// Counts some letters of a record, as they will be indexed.
    pub fn add_letters(&mut self, letters: &[u8]) {
        self.len += letters.len();
        let is_run =
            |stretch: &[u8]| stretch.len() == STRETCH && stretch[1..] == stretch[..STRETCH - 1];
        for stretch in letters.chunks(STRETCH).filter(|stretch| !is_run(stretch)) {
            let (pairs, rest) = stretch.as_chunks::<2>();
            for &[first, second] in pairs {
                self.counts[0][usize::from(first)] += 1;
                self.counts[1][usize::from(second)] += 1;
            }
            rest.iter().for_each(|&letter| self.counts[0][usize::from(letter)] += 1);
        }
    }

    /// The number of letters counted so far.
    pub fn len(&self) -> usize {
        self.len
    }

    /// Whether no letter has been counted.
    pub fn is_empty(&self) -> bool {
        self.len == 0
    }

    /// The bytes that the records' names and bounds take during a build.
    pub fn label_bytes(&self) -> usize {
        self.header_bytes + RECORD_BYTES * self.records
    }

    /// The least memory within which these records can be indexed: two copies of
    /// the index, and a small block. With more, the build is faster.
    pub fn least_memory(&self, rate: NonZeroU32) -> usize {
        let counts: [usize; 256] =
            std::array::from_fn(|at| self.counts[0][at] + self.counts[1][at]);
        let in_runs = self.len - counts.iter().sum::<usize>();
        let rare = self.records + rare_letters(counts);
        let rows = self.len + self.records;
        // The sequence of rare symbols also has counts for each letter that occurs.
        let rare_sixteenths = 24 + counts.iter().filter(|&&count| count > 0).count() / 64;
        // The terms are the parts of a packed index (see `packed`): its lines and lookup table, its
        // samples and anchors, the flags of its rare rows, and the symbols of those rows.
        let index = rows / 2
            + rows / 32
            + if u32::try_from(rows).is_ok() { 12 } else { 13 } * rows / 2 / rate.get() as usize
            + 24 * (rows / 128).min(rare)
            + 8 * self.records
            + rare / 16 * rare_sixteenths
            + in_runs / 3;
        // Saving joins the headers, and compresses them.
        let labels = self.label_bytes() + 2 * self.header_bytes;
        labels + super::least_memory(index, rows) + super::rare_buffers(rare)
    }
}
