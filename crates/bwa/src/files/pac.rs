//! The `.pac` file: the n bases, four to a byte with the first in the top bits. Then comes a zero byte
//! if 4 divides n, and then a byte with n mod 4.

use std::fs::File;
use std::io::{self, Read, Write};

use anyhow::{Context, Result, ensure};

use super::Prefix;
use crate::reference::Reference;
use crate::reference::bases::{Bases, WORD, first, in_words};

/// The words that are written at a time.
const CHUNK: usize = 1 << 15;

/// The bytes after those of the `bases`.
fn ending(bases: usize) -> Vec<u8> {
    if bases.is_multiple_of(4) { vec![0, 0] } else { vec![(bases % 4) as u8] }
}

pub(crate) fn write(bases: &Bases, out: &mut dyn Write) -> io::Result<()> {
    let mut left = bases.len().div_ceil(4);
    for words in bases.words().chunks(CHUNK) {
        let bytes = Vec::from_iter(words.iter().map(|word| word.to_be_bytes())).into_flattened();
        out.write_all(&bytes[..left.min(bytes.len())])?;
        left = left.saturating_sub(bytes.len());
    }
    out.write_all(&ending(bases.len()))
}

pub(super) fn read(prefix: &Prefix, mut file: File, len: u64, bases: usize) -> Result<Bases> {
    prefix.check_len(len, bases / 4 + 2, bases)?;
    let (mut words, mut rest) = (vec![0u64; bases.div_ceil(WORD)], Vec::new());
    file.read_exact(&mut bytemuck::cast_slice_mut(&mut words)[..bases.div_ceil(4)])?;
    file.read_to_end(&mut rest)?;
    words.iter_mut().for_each(|word| *word = u64::from_be(*word));
    Bases::of_words(words, bases).filter(|_| rest == ending(bases)).with_context(|| {
        format!("its end is not that of the {bases} bases of {}", prefix.file("ann").display())
    })
}

/// Checks that each hole of `reference` has the bases that bwa draws for it.
pub(super) fn check_filling(prefix: &Prefix, reference: &mut Reference) -> Result<()> {
    let Reference { holes, bases, filling, .. } = reference;
    for (hole, line) in holes.iter().zip(2..) {
        let is_filled = |(start, count)| first(bases.word(start), count) == filling.word(count);
        ensure!(
            in_words(hole.positions.clone()).all(is_filled),
            "{} and {} do not belong together, or one is damaged: the hole on line {line} does not have \
             the bases that bwa fills it with",
            prefix.file("amb").display(),
            prefix.file("pac").display()
        );
    }
    Ok(())
}
