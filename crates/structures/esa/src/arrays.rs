//! The enhanced suffix array.

use prefetch_index::prefetch_index;

use crate::lcp::PREFETCH_DISTANCE;
use crate::text::with_codes;
use crate::{Position, Row, Text, VerifyError, lcp, verify};

/// An enhanced suffix array (ESA): a suffix array and its LCP array. For a text of n symbols, each
/// has n + 1 rows of 4 bytes.
///
/// The default value has no rows and indexes no text: it is an empty buffer for a builder to fill.
#[derive(Clone, Debug, Default, PartialEq, Eq)]
pub struct Esa {
    sa: Vec<u32>,
    lcp: Vec<u32>,
}

impl Esa {
    /// Wraps two arrays without checking them. [`verify`](Self::verify) says whether they are
    /// right.
    pub fn from_parts(sa: Vec<u32>, lcp: Vec<u32>) -> Self {
        Self { sa, lcp }
    }

    /// Checks that `sa` is the suffix array of `text`, and computes the LCP array. Takes O(n) time,
    /// and 4 bytes a symbol of working memory.
    ///
    /// ```
    /// use suffixlab_esa::{Esa, Position, Row, Text};
    ///
    /// let text = Text::from_bytes(b"banana")?;
    /// let esa = Esa::from_suffix_array(&text, vec![6, 5, 3, 1, 0, 4, 2])?;
    /// // Row 3 is `anana`, which shares `ana` with row 2.
    /// assert_eq!((esa.position(Row(3)), esa.lcp()[3]), (Some(Position(1)), 3));
    /// assert!(Esa::from_suffix_array(&text, vec![0, 1, 2, 3, 4, 5, 6]).is_err());
    /// # Ok::<(), Box<dyn std::error::Error>>(())
    /// ```
    pub fn from_suffix_array(text: &Text, sa: Vec<u32>) -> Result<Self, VerifyError> {
        let mut scratch = with_codes!(text.codes(), |codes| verify::suffix_array(codes, &sa))?;
        let mut esa = Self::from_parts(sa, Vec::new());
        esa.compute_lcp(text, &mut scratch)?;
        Ok(esa)
    }

    /// Computes the LCP array from the suffix array, in linear time, with n + 1 entries of
    /// `scratch` as working space.
    ///
    /// This checks only that the suffix array has the right size and that its positions lie in the
    /// text. A suffix array in the wrong order gives wrong LCP values.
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

    /// The mean LCP value: the sum of the values divided by the text's length, or 0 for the empty
    /// text. It shows how repetitive the text is. Takes O(n) time.
    pub fn mean_lcp(&self) -> f64 {
        let sum: u64 = self.lcp.iter().copied().map(u64::from).sum();
        sum as f64 / self.lcp.len().saturating_sub(1).max(1) as f64
    }

    /// The inverse suffix array: the row of the suffix at each position. Takes O(n) time.
    ///
    /// ```
    /// use suffixlab_esa::{Esa, Text};
    ///
    /// let esa = Esa::from_suffix_array(&Text::from_bytes(b"banana")?, vec![6, 5, 3, 1, 0, 4, 2])?;
    /// assert_eq!(esa.inverse(), [4, 3, 6, 2, 5, 1, 0]);
    /// # Ok::<(), Box<dyn std::error::Error>>(())
    /// ```
    pub fn inverse(&self) -> Vec<u32> {
        let mut isa = Vec::new();
        self.inverse_into(&mut isa);
        isa
    }

    /// Writes the [`inverse`](Self::inverse) into a buffer that the caller can reuse.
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
    ///
    /// ```
    /// use suffixlab_esa::{Esa, Text};
    ///
    /// let wrong = Esa::from_parts(vec![2, 1, 0], vec![0, 0, 0]);
    /// let error = wrong.verify(&Text::from_bytes(b"aa")?).unwrap_err();
    /// assert_eq!(error.to_string(), "row 2 has LCP 0, and the right value is 1");
    /// # Ok::<(), Box<dyn std::error::Error>>(())
    /// ```
    pub fn verify(&self, text: &Text) -> Result<(), VerifyError> {
        with_codes!(text.codes(), |codes| verify::esa(codes, &self.sa, &self.lcp))
    }
}
