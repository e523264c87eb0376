//! Asking for memory ahead of a loop, in bursts.
//!
//! On a large index most requests miss the processor's table of pages too. It looks up several
//! pages at once only if the requests follow each other closely.

const BURST: usize = 32;

/// The items whose memory a loop over `items` should ask for when it is at `index`. Most often
/// there are none, and over the whole loop each comes once.
#[inline(always)]
pub(crate) fn upcoming<T>(items: &[T], index: usize) -> &[T] {
    if !index.is_multiple_of(BURST) {
        return &[];
    }
    let from = if index == 0 { 0 } else { index + BURST };
    &items[from.min(items.len())..(index + 2 * BURST).min(items.len())]
}
