//! Putting text before or after an indexed text.

use suffixlab_esa::Esa;

use crate::bits::Bits;
use crate::block_sort::sort_block;
use crate::block_wise::above_suffix;
use crate::construction::{ConstructionError, check_len, retain_rows};
use crate::gaps::{interleave_head, interleave_tail};
use crate::lcp::{self, UNKNOWN};
use crate::merge::{merge, merge_lcp};
use crate::search::{Sorted, letters_before};
use crate::{Lyndon, factors};

/// What adding text took.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
#[non_exhaustive]
pub struct Growth {
    /// The suffixes that were sorted, the new ones included. The others kept their order.
    pub sorted: usize,
}

/// A text of bytes and its ESA, which take more text at either end.
///
/// Only suffixes of the Lyndon factors that change are sorted, and of those only the ones whose
/// order can change. One merge then passes over the whole index. So an addition takes O(n) time
/// however short it is: add text in large pieces.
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
    /// Indexes `text`.
    pub fn new(text: Vec<u8>) -> Result<Self, ConstructionError> {
        check_len(text.len())?;
        Ok(Self { esa: Lyndon::new().construct_bytes(&text, &mut |_| ())?.esa, text })
    }

    /// The text.
    pub fn text(&self) -> &[u8] {
        &self.text
    }

    /// Its suffix and LCP arrays.
    pub fn esa(&self) -> &Esa {
        &self.esa
    }

    /// The text and its arrays.
    pub fn into_parts(self) -> (Vec<u8>, Esa) {
        (self.text, self.esa)
    }

    /// Puts `front` before the text, and sorts its suffixes alone.
    ///
    /// Its last factor may run on into the old text, but no old suffix changes.
    pub fn prepend(&mut self, front: &[u8]) -> Result<Growth, ConstructionError> {
        let (added, n) = (front.len(), front.len() + self.text.len());
        check_len(n)?;
        if added == 0 {
            return Ok(Growth::default());
        }
        let text = [front, &self.text].concat();
        let (mut sa, mut lcp) = std::mem::take(&mut self.esa).into_parts();
        sa.iter_mut().for_each(|position| *position += added as u32);
        let (above_old, mut own) = (above_suffix(&sa, added, n), vec![0; added]);
        if let Err(error) = sort_block(&text, 0..added, &above_old, &mut own) {
            sa.iter_mut().for_each(|position| *position -= added as u32);
            self.esa = Esa::from_parts(sa, lcp);
            return Err(error);
        }
        self.text = text;

        let letters = letters_before(&self.text, &own);
        let sorted = Sorted::new(&self.text, 0..added, &own, &letters);
        let from_old =
            (added < n).then(|| interleave_tail(&self.text, &sorted, &above_old, |_, _| ()));
        sa.reserve_exact(added);
        sa.splice(1..1, own);
        lcp.reserve_exact(added);
        lcp.splice(1..1, std::iter::repeat_n(UNKNOWN, added));
        self.merge(sa, lcp, added, &from_old.unwrap_or_else(|| Bits::zeros(n)));
        Ok(Growth { sorted: added })
    }

    /// Puts `back` after the text.
    ///
    /// An old suffix is sorted again only if it is in a factor that runs on into `back`, and in the
    /// longest suffix that the old text repeats. On a periodic text that can be nearly all of them.
    pub fn append(&mut self, back: &[u8]) -> Result<Growth, ConstructionError> {
        let (old, n) = (self.text.len(), self.text.len() + back.len());
        check_len(n)?;
        if back.is_empty() {
            return Ok(Growth::default());
        }
        self.text.reserve_exact(back.len());
        self.text.extend(back);
        let kept = self.settled(old);
        let tail = Lyndon::new().construct_bytes(&self.text[kept..], &mut |_| ());
        let tail = tail.inspect_err(|_| self.text.truncate(old))?.esa;
        if kept == 0 {
            self.esa = tail;
            return Ok(Growth { sorted: n });
        }

        let (mut sa, mut lcp) = std::mem::take(&mut self.esa).into_parts();
        retain_rows(&mut sa, &mut lcp, |position| position < kept || position == old);
        for (value, &above) in lcp[1..].iter_mut().zip(&sa) {
            // A common prefix that ran to the old end may go on.
            *value = if above + *value == old as u32 { UNKNOWN } else { *value };
        }
        sa[0] = n as u32;
        sa.reserve_exact(n - kept);
        sa.extend(tail.sa()[1..].iter().map(|position| position + kept as u32));
        lcp.reserve_exact(n - kept);
        lcp.extend(&tail.lcp()[1..]);
        drop(tail);

        let own = &sa[1 + kept..];
        let letters = letters_before(&self.text, own);
        let sorted = Sorted::new(&self.text, kept..n, own, &letters);
        let from_tail = interleave_head(&self.text, 0, &sorted, 1);
        self.merge(sa, lcp, kept, &from_tail);
        Ok(Growth { sorted: n - kept })
    }

    /// A position before which the suffixes keep their order, when the text has grown from `old`.
    fn settled(&self, old: usize) -> usize {
        // Only a suffix that is a prefix of the next row's can change places with a later one.
        let pairs = self.esa.sa().iter().zip(&self.esa.lcp()[1..]);
        let repeated = pairs.map(|(&above, &lcp)| if above + lcp == old as u32 { lcp } else { 0 });
        let before_repeat = old - repeated.max().unwrap_or(0) as usize;
        let ends = factors(&self.text).map(|factor| factor.end);
        ends.take_while(|&end| end <= old).fold(before_repeat, usize::max)
    }

    /// Merges the first `left` rows after the sentinel's with the rest, and repairs the LCP values.
    fn merge(&mut self, mut sa: Vec<u32>, mut lcp: Vec<u32>, left: usize, from_right: &Bits) {
        merge(&mut sa[1..], left, from_right);
        merge_lcp(&mut lcp[1..], left, from_right);
        lcp::repair(&self.text, &sa, &mut lcp, 1);
        self.esa = Esa::from_parts(sa, lcp);
    }
}
