//! Sorting suffixes with libsais.

use libsais::bwt::AuxIndicesSamplingRate;
use libsais::{BwtConstruction, SuffixArrayConstruction};

use crate::Error;

/// Texts end to end, in the form in which they were sorted.
pub(crate) enum Joined<'a> {
    /// One text, without its terminator.
    One(&'a [u8]),
    /// Each terminator is a zero.
    Bytes(Vec<u8>),
    /// The terminator of text t is the number t, and a letter is its byte value plus the number of
    /// texts.
    Numbers(Vec<i32>),
}

/// Whether `text` forces its collection to be sorted as numbers and not as bytes. libsais can treat
/// each zero byte as a distinct terminator, but only if no letter is zero and no two zeros are
/// neighbours.
pub(crate) fn needs_numbers(text: &[u8]) -> bool {
    text.is_empty() || text.contains(&0)
}

/// Joins `texts` and sorts their suffixes. Returns the joined texts and their suffix array. With
/// their terminators, the texts must be fewer than 2³¹ symbols.
pub(crate) fn sort_joined<'a>(texts: &[&'a [u8]]) -> Result<(Joined<'a>, Vec<u32>), Error> {
    let rows = texts.iter().map(|text| text.len() + 1).sum();
    let mut sa = vec![0u32; rows];
    let buffer = bytemuck::cast_slice_mut::<u32, i32>(&mut sa);
    let joined = if let [text] = *texts {
        buffer[0] = text.len() as i32;
        let sorting = SuffixArrayConstruction::for_text(text).in_borrowed_buffer(&mut buffer[1..]);
        sorting.single_threaded().run().map_err(failed)?;
        Joined::One(text)
    } else if !texts.iter().any(|text| needs_numbers(text)) {
        let mut bytes = Vec::with_capacity(rows);
        for text in texts {
            bytes.extend_from_slice(text);
            bytes.push(0);
        }
        let sorting = SuffixArrayConstruction::for_text(&bytes).in_borrowed_buffer(buffer);
        sorting.single_threaded().generalized_suffix_array().run().map_err(failed)?;
        Joined::Bytes(bytes)
    } else {
        let mut numbers = Vec::with_capacity(rows);
        for (text, terminator) in texts.iter().zip(0..) {
            numbers.extend(text.iter().map(|&letter| texts.len() as i32 + i32::from(letter)));
            numbers.push(terminator);
        }
        sort_numbers(&mut numbers, &mut sa)?;
        Joined::Numbers(numbers)
    };
    Ok((joined, sa))
}

/// Sorts the suffixes of a string of numbers, none negative, into `sa`, which is as long.
pub(crate) fn sort_numbers(numbers: &mut [i32], sa: &mut [u32]) -> Result<(), Error> {
    let sorting = SuffixArrayConstruction::for_text_mut(numbers);
    let sorting = sorting.in_borrowed_buffer::<i32>(bytemuck::cast_slice_mut(sa));
    sorting.single_threaded().run().map(drop).map_err(failed)
}

/// Replaces `letters`, which are fewer than 2³¹, by their last column without the terminator. Returns
/// the rows of the suffixes at the multiples of `rate`, which is a power of two.
pub(crate) fn transform(letters: &mut [u8], rate: usize) -> Result<Vec<i32>, Error> {
    if letters.is_empty() {
        return Ok(vec![0]);
    }
    let sorting = BwtConstruction::replace_text(letters).with_owned_temporary_array_buffer32();
    let sorting =
        sorting.single_threaded().with_aux_indices(AuxIndicesSamplingRate::new(rate as i32));
    Ok(sorting.run().map_err(failed)?.aux_indices().to_vec())
}

fn failed(error: impl ToString) -> Error {
    Error::Sort(error.to_string())
}
