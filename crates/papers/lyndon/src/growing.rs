//! Putting text before or after an indexed text.

use suffixlab_esa::Esa;

use crate::bits::Bits;
use crate::block_sort::sort_block;
use crate::block_wise::larger_suffixes;
use crate::construction::{ConstructionError, check_len, retain_rows};
use crate::gaps::{interleave_head, interleave_tail};
use crate::lcp::{self, UNKNOWN};
use crate::merge::{merge, merge_lcp};
use crate::search::{SortedPart, bwt_of};
use crate::{Lyndon, factors};

/// How much work a [`GrowingEsa`] did to add text.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
#[non_exhaustive]
pub struct Growth {
    /// The number of suffixes that were sorted, including the new ones. The others kept their
    /// order.
    pub sorted: usize,
}

/// A text of bytes with its suffix and LCP arrays, to which more text can be added at either end.
///
/// An addition sorts the new suffixes, and only those old ones whose order can change. One merge
/// then passes over both arrays. So an addition takes O(n) time however short it is, and text is
/// best added in large pieces. Between additions the index takes 9 bytes a symbol.
///
/// ```
/// use suffixlab_lyndon::GrowingEsa;
///
/// let mut index = GrowingEsa::new(b"nan".to_vec())?;
/// index.prepend(b"ba")?;
/// index.append(b"a")?;
/// assert_eq!((index.text(), index.esa().sa()), (&b"banana"[..], &[6, 5, 3, 1, 0, 4, 2][..]));
/// # Ok::<(), suffixlab_lyndon::ConstructionError>(())
/// ```
#[derive(Clone, Debug)]
pub struct GrowingEsa {
    text: Vec<u8>,
    esa: Esa,
}

impl GrowingEsa {
    /// Indexes `text`, in O(n) time.
    pub fn new(text: Vec<u8>) -> Result<Self, ConstructionError> {
        check_len(text.len())?;
        Ok(Self { esa: Lyndon::new().construct_bytes(&text, &mut |_| ())?.esa, text })
    }

    /// The text.
    pub fn text(&self) -> &[u8] {
        &self.text
    }

    /// The text's suffix and LCP arrays.
    pub fn esa(&self) -> &Esa {
        &self.esa
    }

    /// The text and its arrays.
    pub fn into_parts(self) -> (Vec<u8>, Esa) {
        (self.text, self.esa)
    }

    /// Puts `front` before the text, in O(n) time.
    ///
    /// No old suffix changes, so only the suffixes that start in `front` are sorted. That holds
    /// even if the last Lyndon factor of `front` continues into the old text.
    pub fn prepend(&mut self, front: &[u8]) -> Result<Growth, ConstructionError> {
        let (added, n) = (front.len(), front.len() + self.text.len());
        check_len(n)?;
        if added == 0 {
            return Ok(Growth::default());
        }
        let text = [front, &self.text].concat();
        let (mut sa, mut lcp) = std::mem::take(&mut self.esa).into_parts();
        sa.iter_mut().for_each(|position| *position += added as u32);
        let (above_old, mut own) = (larger_suffixes(&sa, added, n), vec![0; added]);
        if let Err(error) = sort_block(&text, 0..added, &above_old, &mut own) {
            sa.iter_mut().for_each(|position| *position -= added as u32);
            self.esa = Esa::from_parts(sa, lcp);
            return Err(error);
        }
        self.text = text;

        let bwt = bwt_of(&self.text, &own);
        let sorted = SortedPart::new(&self.text, 0..added, &own, &bwt);
        let from_old =
            (added < n).then(|| interleave_tail(&self.text, &sorted, &above_old, |_, _| ()));
        sa.reserve_exact(added);
        sa.splice(1..1, own);
        lcp.reserve_exact(added);
        lcp.splice(1..1, std::iter::repeat_n(UNKNOWN, added));
        self.merge(sa, lcp, added, &from_old.unwrap_or_else(|| Bits::zeros(n)));
        Ok(Growth { sorted: added })
    }

    /// Puts `back` after the text, in O(n) time.
    ///
    /// An old suffix is sorted again only if two things hold: it starts in a Lyndon factor that now
    /// continues into `back`, and it occurs more than once in the old text. In a periodic text that
    /// can be nearly every suffix.
    ///
    /// ```
    /// use suffixlab_lyndon::GrowingEsa;
    ///
    /// let mut index = GrowingEsa::new(b"banana".to_vec())?;
    /// // The old suffixes `ana`, `na` and `a` occur twice, so they are sorted with the new one.
    /// assert_eq!(index.append(b"s")?.sorted, 4);
    /// assert_eq!(index.esa().sa(), [7, 1, 3, 5, 0, 2, 4, 6]);
    /// # Ok::<(), Box<dyn std::error::Error>>(())
    /// ```
    pub fn append(&mut self, back: &[u8]) -> Result<Growth, ConstructionError> {
        let (old, n) = (self.text.len(), self.text.len() + back.len());
        check_len(n)?;
        if back.is_empty() {
            return Ok(Growth::default());
        }
        self.text.reserve_exact(back.len());
        self.text.extend(back);
        let kept = self.first_to_sort(old);
        let tail = Lyndon::new().construct_bytes(&self.text[kept..], &mut |_| ());
        let tail = tail.inspect_err(|_| self.text.truncate(old))?.esa;
        if kept == 0 {
            self.esa = tail;
            return Ok(Growth { sorted: n });
        }

        let (mut sa, mut lcp) = std::mem::take(&mut self.esa).into_parts();
        retain_rows(&mut sa, &mut lcp, |position| position < kept || position == old);
        for (value, &above) in lcp[1..].iter_mut().zip(&sa) {
            // A common prefix that reached the end of the old text may now be longer.
            *value = if above + *value == old as u32 { UNKNOWN } else { *value };
        }
        sa[0] = n as u32;
        sa.reserve_exact(n - kept);
        sa.extend(tail.sa()[1..].iter().map(|position| position + kept as u32));
        lcp.reserve_exact(n - kept);
        lcp.extend(&tail.lcp()[1..]);
        drop(tail);

        let own = &sa[1 + kept..];
        let bwt = bwt_of(&self.text, own);
        let sorted = SortedPart::new(&self.text, kept..n, own, &bwt);
        let from_tail = interleave_head(&self.text, 0, &sorted, 1);
        self.merge(sa, lcp, kept, &from_tail);
        Ok(Growth { sorted: n - kept })
    }

    /// The first position whose suffix must be sorted, now that the text has grown from `old`
    /// symbols. The suffixes that start before it keep their order.
    fn first_to_sort(&self, old: usize) -> usize {
        // Only a suffix that is a prefix of the next row's can change places with a later one.
        let pairs = self.esa.sa().iter().zip(&self.esa.lcp()[1..]);
        let repeated = pairs.map(|(&above, &lcp)| if above + lcp == old as u32 { lcp } else { 0 });
        let before_repeat = old - repeated.max().unwrap_or(0) as usize;
        let ends = factors(&self.text).map(|factor| factor.end);
        ends.take_while(|&end| end <= old).fold(before_repeat, usize::max)
    }

    /// Merges the first `left` rows after the sentinel's row with the remaining rows, computes the
    /// unknown LCP values, and stores the arrays.
    fn merge(&mut self, mut sa: Vec<u32>, mut lcp: Vec<u32>, left: usize, from_right: &Bits) {
        merge(&mut sa[1..], left, from_right);
        merge_lcp(&mut lcp[1..], left, from_right);
        lcp::repair(&self.text, &sa, &mut lcp, 1);
        self.esa = Esa::from_parts(sa, lcp);
    }
}
