//! A packed index as one run of chunks, which a saved suffix tree and a collection of format 1 hold. It
//! has fewer than 2³² rows.
//!
//! A *word* is 64 rows. A row has a *code* of two bits if its letter is one of the four common
//! ones, and is otherwise *rare*. The rows come in blocks of 2²², each with these parts in turn:
//!
//! | Part | Bytes |
//! | --- | --- |
//! | Codes | 16 for each word of 64 rows. A byte has four rows: their low bits, below their high bits. |
//! | Rare rows, then sampled rows | 8 for each word |
//! | Rare symbols | One for each rare row |
//! | Points | Four parts, from the lowest byte to the highest, of one byte for each sampled row |
//!
//! The codes are stored as [differences](crate::store::bits).

use std::io::{self, Read, Write};
use std::num::NonZeroUsize;
use std::ops::Range;

use suffixlab_dynseq::internal::with_best_instructions;

use super::{Packed, Packer};
use crate::FileError;
use crate::Point;
use crate::bounds::Bounds;
use crate::error::damaged;
use crate::layout::spacing::Spacing;
use crate::sizes::BLOCK_WORDS;
use crate::store::bits::{from_differences, to_differences};
use crate::store::chunks::{ChunkReader, ChunkWriter, Frames};
use crate::update::fold::{Foldable, RowWriter, Word};
use suffixlab_parallel as parallel;

impl Packed {
    pub fn write(&self, out: &mut ChunkWriter<impl Write>) -> io::Result<()> {
        out.write_plain(&[&self.alphabet.common])?;
        let (mut rare_bytes, mut points) = (self.rare_parts().flatten(), 0..0);
        for first in (0..self.words()).step_by(BLOCK_WORDS) {
            let [mut codes, mut rare, mut sampled] = [const { Vec::<[u8; 8]>::new() }; 3];
            for word in (first..self.words().min(first + BLOCK_WORDS)).map(|at| self.word(at)) {
                codes.extend(to_differences([word.0[0], word.0[1]]).map(u64::to_le_bytes));
                rare.push(word.rare().to_le_bytes());
                sampled.push(word.sampled().to_le_bytes());
            }
            for part in [&codes, &rare, &sampled] {
                out.write(part.as_flattened())?;
            }
            out.write(&Vec::from_iter(rare_bytes.by_ref().take(count_ones(&rare))))?;
            points = points.end..points.end + count_ones(&sampled);
            for shift in [0, 8, 16, 24] {
                out.write(&Vec::from_iter(
                    self.points(points.clone()).map(|point| (point.get() >> shift) as u8),
                ))?;
            }
        }
        Ok(())
    }

    /// Reads an index, unless that would take more than `memory` bytes. The result is not trusted until a walk along its texts has checked it.
    pub fn read(
        source: &mut ChunkReader<impl Read>,
        bounds: Bounds,
        spacing: Spacing,
        threads: NonZeroUsize,
        memory: usize,
    ) -> Result<Self, FileError> {
        let common: [u8; 4] = *source.read_plain(4)?.first_chunk().expect("four bytes");
        source.check()?;
        if !common.is_sorted_by(|a, b| a < b) {
            return Err(damaged("its four common letters are not in order"));
        }
        let mut packer = Packer::new(common, bounds, spacing);
        packer.try_reserve_lines();
        let (words, mut bytes) = (packer.words(), Vec::new());
        let blocks = (0..words).step_by(BLOCK_WORDS);
        let blocks = blocks.map(|first| Block::read(source, first..words.min(first + BLOCK_WORDS)));
        parallel::pipe(threads, blocks, |block| {
            let held = packer.heap_bytes() + bytes.capacity() + block.heap_bytes_to_pack();
            if held > memory {
                let needed = held.max(packer.heap_bytes() / block.words.start.max(1) * words);
                return Err(FileError::Memory { needed, allowed: memory });
            }
            block.pack(&mut packer, &mut bytes)
        })?;
        Ok(Self { is_trusted: false, ..packer.finish_with_anchors().map_err(damaged)? })
    }
}

/// The parts of a block, as read from the file. The flags of the rare and the sampled rows are
/// already unpacked, because they give the lengths of the later parts.
struct Block {
    words: Range<usize>,
    codes: Frames,
    rare: Vec<u8>,
    sampled: Vec<u8>,
    rare_symbols: Frames,
    point_bytes: Vec<Frames>,
}

impl Block {
    fn read(source: &mut ChunkReader<impl Read>, words: Range<usize>) -> Result<Self, FileError> {
        let codes = source.read_frames(16 * words.len())?;
        let (mut rare, mut sampled) = (Vec::new(), Vec::new());
        source.read(8 * words.len(), &mut rare)?;
        source.read(8 * words.len(), &mut sampled)?;
        let rare_symbols = source.read_frames(count_ones(rare.as_chunks().0))?;
        let points = count_ones(sampled.as_chunks().0);
        let point_bytes = (0..4).map(|_| source.read_frames(points)).collect::<Result<_, _>>()?;
        Ok(Self { words, codes, rare, sampled, rare_symbols, point_bytes })
    }

    /// About the bytes that the block takes, and that it will add to the index.
    fn heap_bytes_to_pack(&self) -> usize {
        let (rare, points) = (&self.rare_symbols, count_ones(self.sampled.as_chunks().0));
        // A rare symbol takes up to half as much again in the index as it does in the file.
        80 * self.words.len() + 5 * rare.stored_len() / 2 + 12 * points
    }

    /// Adds the block to the index. `bytes` is scratch space.
    fn pack(&self, packer: &mut Packer, bytes: &mut Vec<u8>) -> Result<(), FileError> {
        self.codes.unpack(bytes)?;
        let codes = bytes.as_chunks().0;
        let (rare, sampled) = (self.rare.as_chunks().0, self.sampled.as_chunks().0);
        let word = |at: usize| {
            let [low, high] =
                from_differences([codes[2 * at], codes[2 * at + 1]].map(u64::from_le_bytes));
            let [rare, sampled] = [rare[at], sampled[at]].map(u64::from_le_bytes);
            Word([low, high, rare, sampled])
        };
        with_best_instructions(
            #[inline(always)]
            || packer.push_unchecked((0..self.words.len()).map(word)),
        )
        .map_err(damaged)?;
        self.rare_symbols.unpack(bytes)?;
        packer.push_rare(bytes);
        let mut points = Vec::<u32>::new();
        for (frames, shift) in self.point_bytes.iter().zip([0, 8, 16, 24]) {
            frames.unpack(bytes)?;
            points.resize(bytes.len(), 0);
            points
                .iter_mut()
                .zip(&*bytes)
                .for_each(|(point, &byte)| *point |= u32::from(byte) << shift);
        }
        packer.push_points(points.into_iter().map(|point: u32| Point::new(point as usize)));
        Ok(())
    }
}

fn count_ones(words: &[[u8; 8]]) -> usize {
    with_best_instructions(
        #[inline(always)]
        || words.iter().map(|&word| u64::from_le_bytes(word).count_ones() as usize).sum(),
    )
}
