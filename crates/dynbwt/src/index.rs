//! The index, and building it from scratch.

use libsais::SuffixArrayConstruction;
use prefetch_index::prefetch_index;

use crate::column::{Column, Sample};
use crate::samples::Spacing;
use crate::unwind::Flat;
use crate::{IndexError, MAX_LEN, Options, Policy, Row};

/// How many rows ahead the build asks for a row's letter.
const LOOK_AHEAD: usize = 32;

/// An FM-index of a text of bytes, which stays current while the text is edited.
///
/// It has n + 1 rows: the sentinel is implicit and smaller than every byte. Queries take `&self`,
/// so threads can share it between edits.
#[derive(Clone, Debug)]
pub struct FmIndex {
    pub(crate) column: Column,
    pub(crate) options: Options,
}

impl Default for FmIndex {
    /// The index of the empty text.
    fn default() -> Self {
        Self { column: Column::new(&[], 0, &[]), options: Options::default() }
    }
}

impl FmIndex {
    /// Indexes `text` with the default options.
    pub fn new(text: &[u8]) -> Result<Self, IndexError> {
        Self::with_options(text, Options::default())
    }

    /// Indexes `text`, by sorting its suffixes with libsais.
    pub fn with_options(text: &[u8], options: Options) -> Result<Self, IndexError> {
        check_len(text.len())?;
        let mut sa = vec![0; text.len() + 1];
        sa[0] = text.len() as u32;
        SuffixArrayConstruction::for_text(text)
            .in_borrowed_buffer::<i32>(bytemuck::cast_slice_mut(&mut sa[1..]))
            .single_threaded()
            .run()
            .map_err(|error| IndexError::Sort(error.to_string()))?;

        let (mut letters, mut primary) = (Vec::with_capacity(text.len()), 0);
        let mut samples = Vec::with_capacity(text.len() / options.sample_rate.get() as usize);
        for (row, &position) in sa.iter().enumerate() {
            prefetch_index(text, sa.get(row + LOOK_AHEAD).map_or(0, |&later| later as usize));
            if position == 0 {
                primary = row;
                continue;
            }
            letters.push(text[position as usize - 1]);
            if position % options.sample_rate == 0 && row > 0 {
                samples.push(Sample { position: position as usize, row });
            }
        }
        drop(sa);

        let mut column = Column::new(&letters, primary, &samples);
        Spacing::new(options.sample_rate).mend(&mut column, text.len());
        Ok(Self { column, options })
    }

    /// The length of the text.
    pub fn len(&self) -> usize {
        self.column.letters.len()
    }

    /// Whether the text is empty.
    pub fn is_empty(&self) -> bool {
        self.len() == 0
    }

    /// The options that are in force.
    pub fn options(&self) -> Options {
        self.options
    }

    /// Sets what later edits do when they turn out to be costly.
    pub fn set_policy(&mut self, policy: Policy) {
        self.options.policy = policy;
    }

    /// The n letters of the last column, without the sentinel.
    pub fn bwt(&self) -> Vec<u8> {
        self.column.letters.to_vec()
    }

    /// The sentinel's row in the last column, as in libsais and divsufsort.
    pub fn primary(&self) -> Row {
        Row(self.column.primary as u32)
    }

    /// The bytes that it holds from the allocator, samples included.
    pub fn heap_bytes(&self) -> usize {
        self.column.letters.heap_bytes()
    }

    /// Checks that this is the index of some text, with every sample right and evenly spread.
    /// It takes O(n) time, and names the first fault.
    pub fn check_invariants(&self) -> Result<(), String> {
        self.column.letters.check_invariants()?;
        if self.column.letters.points() != self.len() {
            return Err("the samples are of a text of another length".into());
        }
        check_parts(self.bwt(), self.column.primary, &self.column.samples(), self.options)
    }
}

pub(crate) fn check_len(len: usize) -> Result<(), IndexError> {
    if len <= MAX_LEN { Ok(()) } else { Err(IndexError::TooLong { len }) }
}

/// Checks that these make an index, whatever they hold.
pub(crate) fn check_parts(
    letters: Vec<u8>,
    primary: usize,
    samples: &[Sample],
    options: Options,
) -> Result<(), String> {
    let len = letters.len();
    if primary > len || samples.iter().any(|sample| sample.row > len) {
        Err("a row is past the last one".into())
    } else if !Spacing::new(options.sample_rate).allows(samples, len) {
        Err("the samples are not spread at the sample rate".into())
    } else if !Flat::new(letters, primary, samples).is_consistent() {
        Err("the last column and the samples are not those of any text".into())
    } else {
        Ok(())
    }
}
