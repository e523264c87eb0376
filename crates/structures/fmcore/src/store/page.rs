//! The pages of a base.
//!
//! A *page of rows* can be searched by itself. A *word* is 64 rows. A row has a *code* of two bits if its
//! letter is one of the four common ones, and is otherwise *rare*. The page has these fields:
//!
//! | Field | Holds |
//! | --- | --- |
//! | Numbers | How often each letter of the index occurs above the page, and the page's number of rare rows |
//! | A part | 16 bytes a word: the codes' low bits and their high bits, or [their differences](super::bits) if it is compressed |
//! | Two parts, if there are rare rows | 8 bytes a word that flag those rows, and a byte for each of them |
//! | Counted bytes | For each sampled row, the rows since the last. A byte of 255 only passes that many. |
//! | The rest | The points of those rows, each in as many bits as the number of the index's rows has |
//!
//! A *part* is counted bytes. They are a Zstandard frame if they are fewer than the part has. A part is
//! compressed only where that saves much, since unpacking it takes longer than all the rest.
//!
//! A *page of anchors* has a number for each block of points: one more than the number of a page that has
//! a sample of that block, or else 0.

use std::cell::RefCell;
use std::io;
use std::ops::Range;

use suffixlab_dynseq::internal::histogram;
use zstd::bulk::{Compressor, Decompressor};

use super::bits::{
    Fields, PackedNumbers, from_differences, push_counted, push_number, push_packed, to_differences,
};
use super::front::Front;
use crate::bitmap::{below, ones};
use crate::layout::packed::Packed;
use crate::sizes::{PAGE_ANCHORS, PAGE_ROWS};
use crate::update::fold::{Foldable, Word};
use crate::{Point, Searchable};

const PAGE_WORDS: usize = PAGE_ROWS / 64;

/// Codes are compressed if at most this many rows of a word start a run. In a genome without copies,
/// about 45 do.
const MOST_RUNS: u32 = 36;

const LONG_GAP: u8 = u8::MAX;

/// A page of rows, unpacked.
#[derive(Debug)]
pub(crate) struct Page {
    /// How often each of the front's letters occurs above the page.
    pub before: Vec<usize>,
    pub words: Vec<Word>,
    pub rare: Vec<u8>,
    pub points: PackedNumbers,
}

impl Front {
    /// The numbers of the words in a page of rows.
    pub(super) fn words_in(&self, page: usize) -> Range<usize> {
        page * PAGE_WORDS..(self.bounds.rows() / 64 + 1).min((page + 1) * PAGE_WORDS)
    }

    /// The blocks whose anchors are in the page with this number among those of anchors.
    fn blocks_in(&self, page: usize) -> Range<usize> {
        page * PAGE_ANCHORS..self.blocks().min((page + 1) * PAGE_ANCHORS)
    }

    /// Adds the letters of a page to `counts`.
    #[inline(always)]
    pub(super) fn count_page(&self, words: &[Word], rare: &[u8], counts: &mut [usize]) {
        let mut common = [0; 4];
        for word in words {
            common
                .iter_mut()
                .zip(word.rows_by_code())
                .for_each(|(count, rows)| *count += rows.count_ones());
        }
        counts.iter_mut().zip(common).for_each(|(count, more)| *count += more as usize);
        if !rare.is_empty() {
            let found = histogram(rare);
            let letters = counts.iter_mut().zip(&self.letters).skip(4);
            letters.for_each(|(count, &letter)| *count += found[usize::from(letter)] as usize);
        }
    }

    pub(crate) fn read_anchors(&self, page: usize, bytes: &[u8]) -> Option<PackedNumbers> {
        PackedNumbers::new(bytes, self.widths().1, self.blocks_in(page).len())
    }

    pub(super) fn write_anchors(&self, page: usize, packed: &Packed, out: &mut Vec<u8>) {
        let blocks = self.blocks_in(page);
        let pages =
            packed.anchors(blocks.clone()).map(|row| row.map_or(0, |row| row / PAGE_ROWS + 1));
        push_packed(out, self.widths().1, blocks.len(), pages);
    }
}

impl Page {
    /// Unpacks the page with this `number`, unless it is malformed.
    #[inline(always)]
    pub fn read(front: &Front, number: usize, bytes: &[u8]) -> Option<Self> {
        let (mut fields, len) = (Fields(bytes), front.words_in(number).len());
        let mut before = vec![0; front.letters.len()];
        before.iter_mut().try_for_each(|count| fields.number().map(|number| *count = number))?;
        let rare_rows = fields.number().filter(|&rows| rows <= PAGE_ROWS)?;

        let (mut buffer, mut words) = (Vec::new(), Vec::with_capacity(len));
        let (codes, is_compressed) = read_part(&mut fields, 16 * len, &mut buffer)?;
        let pairs = codes
            .as_chunks()
            .0
            .as_chunks()
            .0
            .iter()
            .map(|pair: &[[u8; 8]; 2]| pair.map(u64::from_le_bytes));
        let word = |[low, high]: [u64; 2]| Word([low, high, 0, 0]);
        match is_compressed {
            true => words.extend(pairs.map(from_differences).map(word)),
            false => words.extend(pairs.map(word)),
        }

        let mut rare = Vec::new();
        if rare_rows > 0 {
            let flags = read_part(&mut fields, 8 * len, &mut buffer)?.0.as_chunks().0;
            let (mut flagged, mut with_code) = (0, 0);
            for (Word([low, high, rare, _]), &flags) in words.iter_mut().zip(flags) {
                *rare = u64::from_le_bytes(flags);
                (flagged, with_code) =
                    (flagged + rare.count_ones() as usize, with_code | (*low | *high) & *rare);
            }
            (flagged == rare_rows && with_code == 0).then_some(())?;
            rare = read_part(&mut fields, rare_rows, &mut buffer)?.0.to_vec();
        }

        let (mut row, mut samples) = (0, 0);
        for &gap in fields.counted()? {
            row += usize::from(gap);
            if gap != LONG_GAP {
                words.get_mut(row / 64)?.0[3] |= 1 << (row % 64);
                (row, samples) = (row + 1, samples + 1);
            }
        }
        Some(Self {
            before,
            words,
            rare,
            points: PackedNumbers::new(fields.0, front.widths().0, samples)?,
        })
    }

    /// The point of the sampled row at `offset` in the page.
    #[inline(always)]
    pub fn point_at(&self, offset: usize) -> Point {
        let above =
            self.words[..offset / 64].iter().map(|word| word.sampled().count_ones()).sum::<u32>()
                + (self.words[offset / 64].sampled() & below(offset)).count_ones();
        Point::new(self.points.get(above as usize))
    }

    pub fn heap_bytes(&self) -> usize {
        size_of_val(&*self.before)
            + size_of_val(&*self.words)
            + self.rare.len()
            + self.points.heap_bytes()
    }
}

/// The next part, which has `len` bytes, and whether it had to be unpacked into `buffer`.
fn read_part<'a, 'b: 'a>(
    fields: &mut Fields<'b>,
    len: usize,
    buffer: &'a mut Vec<u8>,
) -> Option<(&'a [u8], bool)> {
    thread_local!(static DECOMPRESSOR: RefCell<Decompressor<'static>> = RefCell::default());
    let stored = fields.counted()?;
    if stored.len() == len {
        return Some((stored, false));
    }
    buffer.clear();
    buffer.reserve(len);
    let found = DECOMPRESSOR.with_borrow_mut(|it| it.decompress_to_buffer(stored, buffer)).ok()?;
    (found == len).then_some((buffer, true))
}

/// Writes consecutive pages of rows.
pub(super) struct PageWriter<'a> {
    front: &'a Front,
    packed: &'a Packed,
    /// The number of the next page, the letters above it, and the rare symbols from there on.
    next: usize,
    before: Vec<usize>,
    rare: &'a [u8],
    compressor: Compressor<'static>,
    words: Vec<Word>,
}

impl<'a> PageWriter<'a> {
    /// A writer that starts with page `first`, from which on the index has the `rare` symbols.
    pub fn new(
        front: &'a Front,
        packed: &'a Packed,
        first: usize,
        rare: &'a [u8],
    ) -> io::Result<Self> {
        let above = |&letter: &u8| {
            packed.step(letter, first * PAGE_ROWS) - front.alphabet.first_row(letter)
        };
        let (before, compressor) =
            (front.letters.iter().map(above).collect(), super::chunks::compressor()?);
        Ok(Self { front, packed, next: first, before, rare, compressor, words: Vec::new() })
    }

    /// Appends the next page to `out`.
    #[inline(always)]
    pub fn write(&mut self, out: &mut Vec<u8>) -> io::Result<()> {
        let Self { front, packed, next, before, rare, compressor, words } = self;
        words.clear();
        words.extend(front.words_in(*next).map(|number| packed.word(number)));
        let count = |plane: fn(&Word) -> u64| {
            words.iter().map(|word| plane(word).count_ones()).sum::<u32>()
        };
        let rare = rare
            .split_off(..count(|word| word.rare()) as usize)
            .expect("each rare row has a symbol");
        before.iter().chain([&rare.len()]).for_each(|&number| push_number(out, number));
        front.count_page(words, rare, before);

        let mut push_compressed = |out: &mut Vec<u8>, bytes: &[u8]| -> io::Result<bool> {
            let frame = compressor.compress(bytes)?;
            Ok((frame.len() < bytes.len()).then(|| push_counted(out, &frame)).is_some())
        };
        let runs = count(|Word([low, high, ..])| (low ^ low << 1) | (high ^ high << 1));
        let planes = || words.iter().map(|word| [word.0[0], word.0[1]]);
        let bytes = |pair: [u64; 2]| pair.map(u64::to_le_bytes);
        if runs > MOST_RUNS * words.len() as u32
            || !push_compressed(
                out,
                Vec::from_iter(planes().map(to_differences).map(bytes))
                    .as_flattened()
                    .as_flattened(),
            )?
        {
            push_counted(out, Vec::from_iter(planes().map(bytes)).as_flattened().as_flattened());
        }
        if !rare.is_empty() {
            for part in [
                Vec::from_iter(words.iter().map(|word| word.rare().to_le_bytes())).as_flattened(),
                rare,
            ] {
                if !push_compressed(out, part)? {
                    push_counted(out, part);
                }
            }
        }

        let samples = count(|word| word.sampled()) as usize;
        let (mut gaps, mut passed) = (Vec::with_capacity(samples + PAGE_ROWS / 255), 0);
        for (word, start) in words.iter().zip((0..).step_by(64)) {
            for row in ones(word.sampled()).map(|bit| start + bit) {
                while row - passed >= usize::from(LONG_GAP) {
                    gaps.push(LONG_GAP);
                    passed += usize::from(LONG_GAP);
                }
                gaps.push((row - passed) as u8);
                passed = row + 1;
            }
        }
        push_counted(out, &gaps);
        let first = packed.samples_above(*next * PAGE_ROWS);
        push_packed(
            out,
            front.widths().0,
            samples,
            packed.points(first..first + samples).map(Point::get),
        );
        *next += 1;
        Ok(())
    }
}
