//! Sorting the suffixes that start in one part of a text.

use std::ops::Range;

use libsais::{SmallAlphabet, SuffixArrayConstruction, SupportsPlcpOutputFor};

use crate::bits::Bits;
use crate::construction::ConstructionError;
use crate::ranks::frequencies;

/// Sorts the suffixes of `text` with libsais, as if nothing followed `text`. The empty suffix gets
/// no row.
pub(crate) fn sort_alone<T: SmallAlphabet>(
    text: &[T],
    sa: &mut [u32],
) -> Result<(), ConstructionError>
where
    i32: SupportsPlcpOutputFor<T>,
{
    SuffixArrayConstruction::for_text(text)
        .in_borrowed_buffer::<i32>(bytemuck::cast_slice_mut(sa))
        .single_threaded()
        .run()
        .map_err(|error| ConstructionError::Sort(error.to_string()))?;
    Ok(())
}

/// Sorts the suffixes of the whole text that start in `block`, which may end anywhere.
///
/// The *tail* is the suffix that starts right after the block. `above_next` says for each later
/// position whether its suffix is larger than the tail. Ferragina, Gagie and Manzini showed that,
/// with these bits, no comparison needs to read further than one block's length into the tail.
///
/// Following Kärkkäinen and Kempa, the block is then renamed so that libsais can sort it alone. Its
/// last symbol gets two codes: the higher one where the suffix is at least as large as the block's
/// last suffix, and the lower one elsewhere.
pub(crate) fn sort_block(
    text: &[u8],
    block: Range<usize>,
    above_next: &Bits,
    sa: &mut [u32],
) -> Result<(), ConstructionError> {
    let (symbols, tail) = text[block.start..].split_at(block.len());
    if tail.is_empty() {
        sort_alone(symbols, sa)?;
    } else {
        let last = symbols[symbols.len() - 1];
        let (mut codes, mut next) = ([0u16; 256], 0);
        for ((code, count), symbol) in codes.iter_mut().zip(frequencies(symbols)).zip(0..=u8::MAX) {
            *code = next;
            next += u16::from(count > 0) + u16::from(symbol == last);
        }
        match_lengths(symbols, tail, sa);
        let is_above_next = |offset: usize| {
            let shared = sa[offset] as usize;
            match symbols.get(offset + shared) {
                Some(symbol) => Some(symbol) > tail.get(shared),
                // The rest of the block matches the start of the tail. What remains is to compare
                // the tail with a later suffix, and `above_next` has that answer.
                None => !above_next.get(block.end + shared),
            }
        };
        let renamed = (1..).zip(symbols).map(|(after, &symbol)| {
            let is_high = symbol == last && (after == symbols.len() || is_above_next(after));
            codes[usize::from(symbol)] + u16::from(is_high)
        });
        if next <= 256 {
            sort_alone(&Vec::from_iter(renamed.map(|code| code as u8)), sa)?;
        } else {
            sort_alone(&Vec::from_iter(renamed), sa)?;
        }
    }
    sa.iter_mut().for_each(|position| *position += block.start as u32);
    Ok(())
}

/// Finds the length of the prefix that each suffix of `block` shares with `tail`, by the Z
/// algorithm.
fn match_lengths(block: &[u8], tail: &[u8], lengths: &mut [u32]) {
    let pattern = &tail[..tail.len().min(block.len())];
    // `furthest` is the match that ends furthest right. Inside it the text repeats the pattern, so
    // the pattern's matches with itself, `own`, say how much need not be compared again.
    let extend = |text: &[u8], at: usize, own: &[u32], furthest: &mut Range<usize>| {
        let inside = furthest.end.saturating_sub(at);
        let mut shared = if inside > 0 { inside.min(own[at - furthest.start] as usize) } else { 0 };
        if shared == inside {
            shared += text[at + shared..]
                .iter()
                .zip(&pattern[shared..])
                .take_while(|(a, b)| a == b)
                .count();
            *furthest = at..at + shared;
        }
        shared as u32
    };
    let (mut own, mut furthest) = (vec![0; pattern.len()], 0..0);
    for at in 1..pattern.len() {
        own[at] = extend(pattern, at, &own, &mut furthest);
    }
    furthest = 0..0;
    for (at, length) in lengths.iter_mut().enumerate() {
        *length = extend(block, at, &own, &mut furthest);
    }
}
