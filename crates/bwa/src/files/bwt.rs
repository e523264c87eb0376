//! The `.bwt` file.
//!
//! Its *header* is five numbers of 64 bits: the terminator's row, and how many letters of the text are
//! at most 0, 1, 2 and 3. Then comes the BWT without its terminator, 16 letters to a number of 32 bits,
//! with the first in the top bits. A *block* is 128 letters. Before each block, and once after the
//! last, come four 64-bit counts of the letters so far.

use std::fs::File;
use std::io::{self, Read, Write};

use anyhow::{Result, ensure};
use suffixlab_dynseq::internal::with_best_instructions;
use suffixlab_fmcore::{Planes, Searchable, TwoBit, Walkable};

use super::{Prefix, read_numbers, write_numbers};

const BLOCK: usize = 128;

/// The numbers of 64 bits in a block: four counts, and four of 32 letters each.
type Block = [u64; 8];

/// The blocks that are read or written at a time.
const CHUNK: usize = 1 << 12;

pub(super) type Header = [u64; 5];

pub(super) fn header(index: &TwoBit) -> Header {
    let mut header = [index.primary() as u64; 5];
    (0..4).fold(0, |below, letter| {
        header[letter + 1] = below + index.count(letter as u8) as u64;
        header[letter + 1]
    });
    header
}

/// The bytes of the blocks of `letters`, without the counts after them.
fn block_bytes(letters: usize) -> usize {
    32 * letters.div_ceil(BLOCK) + 4 * letters.div_ceil(16)
}

pub(crate) fn write(index: &TwoBit, out: &mut dyn Write) -> io::Result<()> {
    let (len, mut counts, mut chunk) = (index.bounds().len(0), [0; 4], Vec::<Block>::new());
    write_numbers(out, &header(index))?;
    for start in (0..len).step_by(CHUNK * BLOCK) {
        let end = len.min(start + CHUNK * BLOCK);
        chunk.clear();
        with_best_instructions(
            #[inline(always)]
            || {
                for word in (start / 64..end.div_ceil(64)).step_by(2) {
                    let words = [index.column_word(word), index.column_word(word + 1)];
                    let (before, [[a, b], [c, d]]) = (counts, [joined(words[0]), joined(words[1])]);
                    chunk.push(
                        [before[0], before[1], before[2], before[3], a, b, c, d].map(u64::to_le),
                    );
                    count(words, &mut counts);
                }
            },
        );
        out.write_all(&bytemuck::cast_slice(&chunk)[..block_bytes(end - start)])?;
    }
    write_numbers(out, &[0, 1, 2, 3].map(|letter| index.count(letter) as u64))
}

/// Reads the index of a reference of that many `bases`. It has no samples yet.
pub(crate) fn read(prefix: &Prefix, mut file: File, file_len: u64, bases: usize) -> Result<TwoBit> {
    let (len, mut stated, mut totals) = (2 * bases, Header::default(), [0; 4]);
    prefix.check_len(
        file_len,
        size_of::<Header>() + block_bytes(len) + size_of_val(&totals),
        bases,
    )?;
    read_numbers(&mut file, &mut stated)?;
    ensure!(stated[0] <= len as u64, "it is damaged: the terminator's row is past the last one");
    let (mut chunk, mut counts, mut failure) = (Vec::new(), [0; 4], None);
    let chunks = (0..len).step_by(CHUNK * BLOCK).map_while(|start| {
        let letters = (len - start).min(CHUNK * BLOCK);
        read_chunk(&mut file, letters, &mut chunk, &mut counts)
            .map_err(|it| failure = Some(it))
            .ok()
    });
    let index = TwoBit::of_column(len, stated[0] as usize, chunks.flatten());
    failure.map_or(Ok(()), Err)?;
    read_numbers(&mut file, &mut totals)?;
    let has_totals =
        header(&index) == stated && totals == [0, 1, 2, 3].map(|it| index.count(it) as u64);
    ensure!(
        has_totals,
        "it is damaged, or belongs to another index: its totals are not those of its letters"
    );
    Ok(index)
}

/// Reads the blocks of that many `letters` by way of `chunk`, and adds their letters to `counts`.
fn read_chunk(
    file: &mut File,
    letters: usize,
    chunk: &mut Vec<Block>,
    counts: &mut [u64; 4],
) -> Result<Vec<Planes>> {
    chunk.resize(letters.div_ceil(BLOCK), Block::default());
    chunk.last_mut().into_iter().for_each(|last| last.fill(0));
    file.read_exact(&mut bytemuck::cast_slice_mut(chunk)[..block_bytes(letters)])?;
    let (mut column, mut is_counted) = (Vec::with_capacity(2 * chunk.len()), true);
    with_best_instructions(
        #[inline(always)]
        || {
            for block in chunk.iter().map(|block| block.map(u64::from_le)) {
                is_counted &= block[..4] == *counts;
                let words = [split([block[4], block[5]]), split([block[6], block[7]])];
                count(words, counts);
                column.extend(words);
            }
        },
    );
    ensure!(is_counted, "it is damaged: the counts before a block are not those of its letters");
    Ok(column)
}

#[inline(always)]
fn count(words: [Planes; 2], counts: &mut [u64; 4]) {
    for [low, high] in words {
        let found = [!(low | high), low & !high, !low & high, low & high];
        (0..4).for_each(|letter| counts[letter] += u64::from(found[letter].count_ones()));
    }
}

/// Exchanges each bit of `mask` with the one `distance` places above it.
#[inline(always)]
fn swap(bits: u64, (mask, distance): (u64, u32)) -> u64 {
    let differing = (bits ^ bits >> distance) & mask;
    bits ^ differing ^ differing << distance
}

/// The exchanges that take the 32 letters of a number in the file to their low bits in its low half,
/// and their high bits in its high half, each with the first letter in the lowest bit.
const SWAPS: [(u64, u32); 5] = [
    (0x1111_1111_1111_1111, 3),
    (0x0303_0303_0303_0303, 6),
    (0x000f_000f_000f_000f, 12),
    (0x0000_00ff_0000_00ff, 24),
    (0x0000_0000_ffff_0000, 16),
];

/// The planes of the 64 letters in two numbers of the file.
#[inline(always)]
fn split(numbers: [u64; 2]) -> Planes {
    let [a, b] = numbers.map(|bits| SWAPS.into_iter().fold(bits, swap));
    [a & LOW_HALF | b << 32, a >> 32 | b & !LOW_HALF]
}

/// The inverse of [`split`].
#[inline(always)]
fn joined([low, high]: Planes) -> [u64; 2] {
    let halves = [low & LOW_HALF | high << 32, low >> 32 | high & !LOW_HALF];
    halves.map(|bits| SWAPS.into_iter().rev().fold(bits, swap))
}

const LOW_HALF: u64 = u32::MAX as u64;
