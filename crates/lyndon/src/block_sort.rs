//! Sorting the suffixes that start in one part of a text.

use std::ops::Range;

use libsais::{SmallAlphabet, SuffixArrayConstruction, SupportsPlcpOutputFor};

use crate::bits::Bits;
use crate::construction::ConstructionError;
use crate::ranks::frequencies;

/// Sorts the suffixes of `text`, without the empty one, by libsais.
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
/// `above_next` says for each later position whether its suffix is above the one that follows the
/// block. That is all that the order needs of the text past the next block, as Ferragina, Gagie and
/// Manzini saw. The block's last letter is split in two, by whether a suffix is below the block's
/// last one or not. Then the block can be sorted alone, as Kärkkäinen and Kempa do.
pub(crate) fn sort_block(
    text: &[u8],
    block: Range<usize>,
    above_next: &Bits,
    sa: &mut [u32],
) -> Result<(), ConstructionError> {
    let (letters, tail) = text[block.start..].split_at(block.len());
    if tail.is_empty() {
        sort_alone(letters, sa)?;
    } else {
        let last = letters[letters.len() - 1];
        let (mut codes, mut next) = ([0u16; 256], 0);
        for ((code, count), letter) in codes.iter_mut().zip(frequencies(letters)).zip(0..=u8::MAX) {
            *code = next;
            next += u16::from(count > 0) + u16::from(letter == last);
        }
        match_lengths(letters, tail, sa);
        let is_above_next = |offset: usize| {
            let shared = sa[offset] as usize;
            match letters.get(offset + shared) {
                Some(letter) => Some(letter) > tail.get(shared),
                // What is left to compare is the tail, with a later suffix.
                None => !above_next.get(block.end + shared),
            }
        };
        let renamed = (1..).zip(letters).map(|(after, &letter)| {
            let is_high = letter == last && (after == letters.len() || is_above_next(after));
            codes[usize::from(letter)] + u16::from(is_high)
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

/// For each suffix of `block`, the prefix that it shares with `tail`: the Z algorithm.
fn match_lengths(block: &[u8], tail: &[u8], lengths: &mut [u32]) {
    let pattern = &tail[..tail.len().min(block.len())];
    // The match that reaches furthest, and so tells of the positions inside it.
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
