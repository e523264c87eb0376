//! Computing the LCP array by Kärkkäinen, Manzini and Puglisi's Φ method. It first computes the
//! *permuted* LCP array, `plcp`, which holds the same values in text order.

use prefetch_index::prefetch_index;

use crate::VerifyError;
use crate::verify::{check_rows, out_of_range};

/// How many iterations ahead a loop prefetches the memory that it will access at random.
pub(crate) const PREFETCH_DISTANCE: usize = 32;

/// Fills `lcp` with the LCP array of `text`, using `plcp` as working memory.
pub(crate) fn compute<C: Eq>(
    text: &[C],
    sa: &[u32],
    lcp: &mut Vec<u32>,
    plcp: &mut Vec<u32>,
) -> Result<(), VerifyError> {
    let n = text.len();
    check_rows("suffix", sa, n)?;
    plcp.resize(n + 1, 0);
    let plcp = plcp.as_mut_slice();
    let ahead = |array: &[u32], index: usize| array[(index + PREFETCH_DISTANCE).min(n)] as usize;

    // At first, `plcp` holds for each suffix the position of the suffix one row above it.
    let mut above = n as u32;
    for (row, &position) in sa.iter().enumerate() {
        prefetch_index(&*plcp, ahead(sa, row));
        let entry = plcp.get_mut(position as usize);
        *entry.ok_or_else(|| out_of_range(row, position))? = above;
        above = position;
    }

    // From one position to the next, the LCP value falls by at most one. So each comparison resumes
    // where the last one ended, and there are at most 2n in all.
    let mut shared = 0;
    for position in 0..n {
        prefetch_index(text, ahead(plcp, position) + shared);
        let above = plcp[position] as usize;
        let limit = n.saturating_sub(position.max(above));
        while shared < limit && text[position + shared] == text[above + shared] {
            shared += 1;
        }
        plcp[position] = shared as u32;
        shared = shared.saturating_sub(1);
    }
    plcp[n] = 0;

    lcp.clear();
    lcp.extend(sa.iter().enumerate().map(|(row, &position)| {
        prefetch_index(&*plcp, ahead(sa, row));
        plcp[position as usize]
    }));
    Ok(())
}
