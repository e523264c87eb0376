//! Writing a packed index from the first row to the last. The parent module defines words, lines,
//! sections, anchors, and common and rare letters.

use std::cmp::Reverse;
use std::ops::Range;

use suffixlab_dynseq::internal::{gather_bits, with_best_instructions};

use super::rare::RareWriter;
use super::{Half, LINE_ROWS, Line, NO_RARE_ROWS, Packed, RareLine, SECTION_ROWS, Section};
use crate::bitmap::{below, ones};
use crate::bounds::Bounds;
use crate::layout::Searchable;
use crate::layout::alphabet::{Alphabet, RARE};
use crate::layout::lookup::Lookup;
use crate::layout::numbers::Numbers;
use crate::layout::plain::Plain;
use crate::update::fold::{Foldable, RowWriter, Word};
use crate::{Point, Spacing};

/// Builds a packed index. It takes the words in order, a symbol for each rare row, and a point for
/// each sampled row.
pub struct Packer {
    index: Packed,
    rare: RareWriter,
    words: usize,
    /// The rows so far with each code, the rare ones, and the sampled ones.
    counts: [usize; 4],
    rare_rows: usize,
    samples: usize,
}

impl Packer {
    /// Starts an index whose common letters are `common`, which must be four different bytes.
    pub fn new(common: [u8; 4], bounds: Bounds, spacing: Spacing) -> Self {
        let alphabet = Box::new(Alphabet::new(common, &[0; 256], 0));
        let (lines, sections, rare_lines, rare, anchors, lookup) = Default::default();
        let points = Numbers::zeros(0, bounds.rows());
        let is_trusted = true;
        #[rustfmt::skip]
        let index = Packed {
            lines, sections, rare_lines, rare, alphabet, points, anchors, lookup, bounds, spacing, is_trusted
        };
        Self {
            index,
            rare: RareWriter::default(),
            words: 0,
            counts: [0; 4],
            rare_rows: 0,
            samples: 0,
        }
    }

    /// Allocates all the memory that the lines will need.
    pub fn reserve_lines(&mut self) {
        self.index.lines.reserve_exact(self.index.bounds.rows() / LINE_ROWS + 1);
    }

    /// Tries to allocate the lines for a length from a file's header, which may be false. Memory
    /// that is never written costs nothing, and if the allocation fails, the lines grow as they
    /// come.
    pub fn try_reserve_lines(&mut self) {
        self.index.lines.try_reserve_exact(self.index.bounds.rows() / LINE_ROWS + 1).ok();
    }

    /// The bytes that have been written so far.
    pub fn heap_bytes(&self) -> usize {
        let Packed { lines, rare_lines, points, .. } = &self.index;
        size_of_val(&**lines)
            + size_of_val(&**rare_lines)
            + points.heap_bytes()
            + self.rare.heap_bytes()
    }

    /// The number of words that must be pushed. They include the row after the last.
    pub fn words(&self) -> usize {
        self.index.words()
    }

    /// Appends up to 64 `symbols` as one word, and stores the rare ones. The masks `ends_text` and
    /// `sampled` flag the terminators and the sampled rows among them.
    #[inline(always)]
    fn push_symbols(&mut self, symbols: &[u8], ends_text: u64, sampled: u64) {
        let mut codes = [0; 64];
        codes.iter_mut().zip(symbols).for_each(|(code, &symbol)| *code = self.code(Some(symbol)));
        ones(ends_text).for_each(|bit| codes[bit] = RARE);
        let [low, high, rare] = [0, 1, 2].map(|plane| gather_bits(&codes, plane));
        let (mut bytes, mut count) = ([0; 64], 0);
        for bit in ones(rare) {
            bytes[count] = self.rare_byte((ends_text >> bit & 1 == 0).then_some(symbols[bit]));
            count += 1;
        }
        self.push_rare(&bytes[..count]);
        self.push_word(Word([low, high, rare, sampled]));
    }

    /// Appends words from a file, unless they have bits where no letter is.
    #[inline(always)]
    pub fn push_unchecked(
        &mut self,
        words: impl Iterator<Item = Word>,
    ) -> Result<(), &'static str> {
        let (rows, mut stray) = (self.index.bounds.rows(), 0);
        for word @ Word([low, high, rare, sampled]) in words {
            let existing = if self.words < rows / 64 { u64::MAX } else { below(rows) };
            stray |= (low | high | rare | sampled) & !existing | (low | high) & rare;
            self.push_word(word);
        }
        (stray == 0).then_some(()).ok_or("its last column has bits where no letter is")
    }

    /// Makes the tables, and returns the index. If the parts do not fit together, the error says
    /// why.
    pub fn finish_with_anchors(self) -> Result<Packed, &'static str> {
        self.finish().map(Packed::with_anchors)
    }
}

impl RowWriter for Packer {
    type Layout = Packed;

    fn reserve_points(&mut self, count: usize) {
        self.index.points.reserve(count);
    }

    #[inline(always)]
    fn code(&self, symbol: Option<u8>) -> u8 {
        symbol.map_or(RARE, |letter| self.index.alphabet.codes[usize::from(letter)])
    }

    #[inline(always)]
    fn rare_byte(&self, symbol: Option<u8>) -> u8 {
        symbol.unwrap_or(self.index.alphabet.common[0])
    }

    #[inline(always)]
    fn push_rare(&mut self, bytes: &[u8]) {
        self.rare.push(bytes);
    }

    #[inline(always)]
    fn push_points(&mut self, points: impl IntoIterator<Item = Point>) {
        self.index.points.extend(points.into_iter().map(Point::get));
    }

    #[inline(always)]
    fn push_word(&mut self, word @ Word([low, high, rare, sampled]): Word) {
        let Packed { lines, sections, rare_lines, .. } = &mut self.index;
        let half = self.words % 2;
        if self.words.is_multiple_of(SECTION_ROWS / 64) {
            let rare_lines = rare_lines.len();
            sections.push(Section { rows: self.counts, samples: self.samples, rare_lines });
        }
        let section = sections.last().expect("the first word starts a section");
        if half == 0 {
            lines.push(Line {
                counts: std::array::from_fn(|code| (self.counts[code] - section.rows[code]) as u16),
                samples: (self.samples - section.samples) as u16,
                rare: NO_RARE_ROWS,
                ..Line::default()
            });
        }
        let line = lines.last_mut().expect("the first word starts a line");
        line.halves[half] = Half { low, high, sampled };
        for (code, found) in word.rows_by_code().into_iter().enumerate() {
            self.counts[code] += found.count_ones() as usize;
            line.first_half[code] |= if half == 0 { found.count_ones() as u8 } else { 0 };
        }
        if rare != 0 {
            if line.rare == NO_RARE_ROWS {
                line.rare = (rare_lines.len() - section.rare_lines) as u16;
                rare_lines.push(RareLine { rows: [0; 2], before: self.rare_rows });
            }
            rare_lines.last_mut().expect("this line has an entry").rows[half] = rare;
            self.rare_rows += rare.count_ones() as usize;
        }
        self.samples += sampled.count_ones() as usize;
        self.words += 1;
    }

    /// It leaves out the anchors, which an index that will only have more texts merged into it does
    /// not need.
    fn finish(mut self) -> Result<Packed, &'static str> {
        let mut index = self.index;
        index.rare = self.rare.finish();
        let (rows, common) = (index.bounds.rows(), index.alphabet.common);
        let mut counts = index.rare.counts();
        let terminators = counts[usize::from(common[0])];
        if terminators != index.bounds.texts() {
            return Err("the last column does not have one terminator for each record");
        } else if common[1..].iter().any(|&letter| counts[usize::from(letter)] > 0) {
            return Err("a letter is stored both as common and as rare");
        } else if !index.points.are_below(rows) {
            return Err("a sample is past the end of the records");
        }

        self.counts[0] -= 64 * self.words - rows;
        (0..4).for_each(|code| counts[usize::from(common[code])] = self.counts[code]);
        *index.alphabet = Alphabet::new(common, &counts, terminators);
        let firsts = common.map(|letter| index.first_row(letter));
        for section in &mut index.sections {
            (0..4).for_each(|code| section.rows[code] += firsts[code]);
        }
        index.lines.shrink_to_fit();
        index.sections.shrink_to_fit();
        index.rare_lines.shrink_to_fit();
        index.points.shrink_to_fit();
        with_best_instructions(
            #[inline(always)]
            || index.lookup = Lookup::of(&index),
        );
        Ok(index)
    }
}

impl Packed {
    pub fn new(mut plain: Plain) -> Self {
        plain.samples.sort_unstable_by_key(|sample| sample.row);
        let common = commonest(&plain.letter_counts());
        let mut packer = Packer::new(common, plain.bounds, plain.spacing);
        packer.reserve_lines();
        packer.push_points(plain.samples.iter().map(|sample| sample.point.cast()));
        let mut terminators = plain.terminators.iter().map(|&row| row as usize).peekable();
        let mut samples = plain.samples.iter().peekable();
        with_best_instructions(
            #[inline(always)]
            || {
                for start in (0..packer.words()).map(|word| 64 * word) {
                    let symbols = &plain.symbols[start..plain.symbols.len().min(start + 64)];
                    let (mut ends_text, mut sampled) = (0, 0);
                    while let Some(row) = terminators.next_if(|&row| row < start + 64) {
                        ends_text |= 1 << (row % 64);
                    }
                    while let Some(sample) = samples.next_if(|at| (at.row as usize) < start + 64) {
                        sampled |= 1 << (sample.row % 64);
                    }
                    packer.push_symbols(symbols, ends_text, sampled);
                }
            },
        );
        packer.finish_with_anchors().expect("the plain index is whole")
    }

    /// Packs the index again if other common letters would make a sixteenth of the rows common.
    pub fn repacked_if_worthwhile(self) -> Self {
        let total =
            |letters: [u8; 4]| letters.map(|letter| self.count(letter)).iter().sum::<usize>();
        let gain = total(self.commonest()) - total(self.alphabet.common);
        if gain > self.bounds.rows() / 16 { self.with_commonest_letters() } else { self }
    }

    /// Packs the index again unless its common letters are those of a fresh build.
    pub fn with_commonest_letters(self) -> Self {
        if self.commonest() == self.alphabet.common {
            return self;
        }
        let mut packer = Packer::new(self.commonest(), self.bounds.clone(), self.spacing);
        packer.reserve_lines();
        packer.index.points = self.points.clone();
        for (number, (symbols, ends_text)) in self.symbols_by_word().enumerate() {
            let symbols = &symbols[..64.min(self.bounds.rows() - 64 * number)];
            packer.push_symbols(symbols, ends_text, self.word(number).sampled());
        }
        Self {
            is_trusted: self.is_trusted,
            ..packer.finish_with_anchors().expect("it has the same rows")
        }
    }

    fn commonest(&self) -> [u8; 4] {
        commonest(&std::array::from_fn(|letter| self.count(letter as u8)))
    }

    /// The letters that have the codes 0 to 3.
    pub fn common_letters(&self) -> [u8; 4] {
        self.alphabet.common
    }
}

impl Foldable for Packed {
    type Writer = Packer;

    #[inline(always)]
    fn words(&self) -> usize {
        self.bounds.rows() / 64 + 1
    }

    #[inline(always)]
    fn word(&self, number: usize) -> Word {
        let line = &self.lines[number / 2];
        let Half { low, high, sampled } = line.halves[number % 2];
        let rare = match line.rare {
            NO_RARE_ROWS => 0,
            _ => self.rare_line(64 * number).rows[number % 2],
        };
        Word([low, high, rare, sampled])
    }

    fn rare_parts(&self) -> impl Iterator<Item = Vec<u8>> {
        self.rare.parts()
    }

    fn samples_len(&self) -> usize {
        self.points.len()
    }

    #[inline(always)]
    fn points(&self, samples: Range<usize>) -> impl Iterator<Item = Point> {
        self.points.range(samples).map(Point::new)
    }

    #[inline(always)]
    fn rare_rows_above(&self, row: usize) -> usize {
        let (RareLine { rows, before }, half) = (self.rare_line(row), row / 64 % 2);
        let within = half as u32 * rows[0].count_ones() + (rows[half] & below(row)).count_ones();
        before + within as usize
    }

    #[inline(always)]
    fn samples_above(&self, row: usize) -> usize {
        let (line, half) = (&self.lines[row / LINE_ROWS], row / 64 % 2);
        let within = half as u32 * line.halves[0].sampled.count_ones()
            + (line.halves[half].sampled & below(row)).count_ones();
        self.sections[row / SECTION_ROWS].samples + usize::from(line.samples) + within as usize
    }

    fn writer(&self, bounds: Bounds) -> Packer {
        let mut packer = Packer::new(self.alphabet.common, bounds, self.spacing);
        packer.index.is_trusted = self.is_trusted;
        packer.reserve_lines();
        packer
    }
}

/// The four commonest letters, sorted by their byte values.
fn commonest(counts: &[usize; 256]) -> [u8; 4] {
    let mut letters: [u8; 256] = std::array::from_fn(|letter| letter as u8);
    letters.sort_by_key(|&letter| Reverse(counts[usize::from(letter)]));
    letters[..4].sort_unstable();
    std::array::from_fn(|code| letters[code])
}
