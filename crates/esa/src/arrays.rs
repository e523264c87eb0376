//! The enhanced suffix array.

use prefetch_index::prefetch_index;

use crate::text::with_codes;
use crate::{Position, Row, Text, VerifyError, lcp, verify};

/// How many iterations ahead a loop asks for the memory that it will touch at random.
pub(crate) const PREFETCH_DISTANCE: usize = 32;

/// A suffix array and its LCP array, of n + 1 rows each.
///
/// The default value has no rows and indexes no text: it is an empty buffer for a builder to fill.
#[derive(Clone, Debug, Default, PartialEq, Eq)]
pub struct Esa {
    sa: Vec<u32>,
    lcp: Vec<u32>,
}

impl Esa {
    /// Wraps two arrays as they are. [`verify`](Self::verify) says whether they are right.
    pub fn from_parts(sa: Vec<u32>, lcp: Vec<u32>) -> Self {
        Self { sa, lcp }
    }

    /// Checks that `sa` is the suffix array of `text`, and adds the LCP array, in linear time.
    pub fn from_suffix_array(text: &Text, sa: Vec<u32>) -> Result<Self, VerifyError> {
        let mut scratch = with_codes!(text.codes(), |codes| verify::suffix_array(codes, &sa))?;
        let mut esa = Self::from_parts(sa, Vec::new());
        esa.compute_lcp(text, &mut scratch)?;
        Ok(esa)
    }

    /// Computes the LCP array from the suffix array, in linear time, with n + 1 entries of
    /// `scratch` as working space.
    ///
    /// Only the suffix array's size and range are checked: a wrong order gives wrong values.
    pub fn compute_lcp(&mut self, text: &Text, scratch: &mut Vec<u32>) -> Result<(), VerifyError> {
        with_codes!(text.codes(), |codes| lcp::compute(codes, &self.sa, &mut self.lcp, scratch))
    }

    /// The suffix array and the LCP array.
    pub fn into_parts(self) -> (Vec<u32>, Vec<u32>) {
        (self.sa, self.lcp)
    }

    /// The position of each row's suffix.
    #[inline]
    pub fn sa(&self) -> &[u32] {
        &self.sa
    }

    /// The length of the prefix that each row shares with the row before.
    #[inline]
    pub fn lcp(&self) -> &[u32] {
        &self.lcp
    }

    /// Where the suffix in `row` starts, if there is such a row.
    pub fn position(&self, row: Row) -> Option<Position> {
        self.sa.get(row.0 as usize).copied().map(Position)
    }

    /// The sum of the LCP values over the text's length; 0 for the empty text.
    pub fn mean_lcp(&self) -> f64 {
        let sum: u64 = self.lcp.iter().copied().map(u64::from).sum();
        sum as f64 / self.lcp.len().saturating_sub(1).max(1) as f64
    }

    /// The inverse suffix array: the row of the suffix at each position.
    pub fn inverse(&self) -> Vec<u32> {
        let mut isa = Vec::new();
        self.inverse_into(&mut isa);
        isa
    }

    /// [`inverse`](Self::inverse), into a buffer that the caller reuses.
    pub fn inverse_into(&self, isa: &mut Vec<u32>) {
        isa.resize(self.sa.len(), 0);
        for (row, &position) in self.sa.iter().enumerate() {
            if let Some(&ahead) = self.sa.get(row + PREFETCH_DISTANCE) {
                prefetch_index(&*isa, ahead as usize);
            }
            if let Some(entry) = isa.get_mut(position as usize) {
                *entry = row as u32;
            }
        }
    }

    /// Checks that both arrays are those of `text`, in linear time and 4 more bytes a symbol.
    ///
    /// The check shares no code with any builder, or with [`compute_lcp`](Self::compute_lcp).
    pub fn verify(&self, text: &Text) -> Result<(), VerifyError> {
        with_codes!(text.codes(), |codes| verify::esa(codes, &self.sa, &self.lcp))
    }
}
