//! Writing a two-bit index from the first row to the last, and reading its rows in that order.

use suffixlab_dynseq::internal::with_best_instructions;

use super::{LINE_WORDS, Line, Planes, SECTION_LINES, Samples, TwoBit};
use crate::bitmap::{below, ones};
use crate::update::fold::{Foldable, RowWriter, Word};
use crate::{Bounds, Point};

/// The bits of the terminator's row, which is the only rare one.
const TERMINATOR: u8 = 4;

/// Builds a two-bit index.
pub struct Writer {
    lines: Vec<Line>,
    sections: Vec<[usize; 4]>,
    bounds: Bounds,
    words: usize,
    /// The rows so far with each letter, and those before the last line.
    counts: [usize; 4],
    before_line: [usize; 4],
    terminators: Vec<usize>,
    sampled_rows: Vec<usize>,
    points: Vec<Point>,
}

impl Writer {
    fn new(bounds: Bounds) -> Self {
        let lines = bounds.rows() / 64 / LINE_WORDS + 1;
        let (words, counts, before_line, terminators, sampled_rows, points) = Default::default();
        let (lines, sections) =
            (Vec::with_capacity(lines), Vec::with_capacity(lines / SECTION_LINES + 1));
        Self {
            lines,
            sections,
            bounds,
            words,
            counts,
            before_line,
            terminators,
            sampled_rows,
            points,
        }
    }
}

impl RowWriter for Writer {
    type Layout = TwoBit;

    #[inline(always)]
    fn code(&self, symbol: Option<u8>) -> u8 {
        symbol.unwrap_or(TERMINATOR)
    }

    fn rare_byte(&self, _symbol: Option<u8>) -> u8 {
        0
    }

    #[inline(always)]
    fn push_word(&mut self, Word([low, high, rare, sampled]): Word) {
        let word = self.words % LINE_WORDS;
        if word == 0 {
            if self.lines.len().is_multiple_of(SECTION_LINES) {
                self.sections.push(self.counts);
            }
            let section = self.sections.last().expect("the first line starts a section");
            let counts = std::array::from_fn(|it| ((self.counts[it] - section[it]) << 16) as u32);
            self.lines.push(Line { counts, ..Line::default() });
            self.before_line = self.counts;
        }
        let line = self.lines.last_mut().expect("the first word starts a line");
        line.words[word] = [low, high];
        for (letter, found) in Word([low, high, 0, 0]).rows_by_code().into_iter().enumerate() {
            self.counts[letter] += found.count_ones() as usize;
            let within = (self.counts[letter] - self.before_line[letter]) as u32;
            line.counts[letter] |= within << (8 * word) & 0xffff;
        }
        if rare | sampled != 0 {
            self.terminators.extend(ones(rare).map(|bit| 64 * self.words + bit));
            self.sampled_rows.extend(ones(sampled).map(|bit| 64 * self.words + bit));
        }
        self.words += 1;
    }

    fn push_rare(&mut self, _bytes: &[u8]) {}

    fn reserve_points(&mut self, count: usize) {
        self.points.reserve_exact(count);
    }

    fn push_points(&mut self, points: impl IntoIterator<Item = Point>) {
        self.points.extend(points);
    }

    fn finish(self) -> Result<TwoBit, &'static str> {
        let Self { lines, mut sections, bounds, words, mut counts, sampled_rows, points, .. } =
            self;
        let [primary] = self.terminators[..] else {
            return Err("the last column does not have one terminator");
        };
        if points.iter().any(|point| point.get() >= bounds.rows()) {
            return Err("a sample is past the end of the text");
        }
        counts[0] -= 1 + 64 * words - bounds.rows();
        let mut first_rows = [1; 5];
        (0..4).for_each(|letter| first_rows[letter + 1] = first_rows[letter] + counts[letter]);
        for section in &mut sections {
            (0..4).for_each(|letter| section[letter] += first_rows[letter]);
        }
        let samples = Samples::new(sampled_rows, points, words);
        Ok(TwoBit { lines, sections, first_rows, primary, bounds, samples })
    }
}

impl Foldable for TwoBit {
    type Writer = Writer;

    #[inline(always)]
    fn words(&self) -> usize {
        self.bounds.rows() / 64 + 1
    }

    #[inline(always)]
    fn word(&self, number: usize) -> Word {
        let [low, high] = self.planes(number);
        let rare = u64::from(number == self.primary / 64) << (self.primary % 64);
        Word([low, high, rare, self.samples.mask(number)])
    }

    fn rare_parts(&self) -> impl Iterator<Item = Vec<u8>> {
        std::iter::once(vec![0])
    }

    fn samples_len(&self) -> usize {
        self.samples.points().len()
    }

    fn points(&self, samples: std::ops::Range<usize>) -> impl Iterator<Item = Point> {
        self.samples.points()[samples].iter().copied()
    }

    fn rare_rows_above(&self, row: usize) -> usize {
        usize::from(row > self.primary)
    }

    fn samples_above(&self, row: usize) -> usize {
        self.samples.above(row)
    }

    fn writer(&self, bounds: Bounds) -> Writer {
        Writer::new(bounds)
    }
}

impl TwoBit {
    /// The index whose last column is `len` letters, with the terminator put in at row `primary`,
    /// which is at most `len`. It has no samples, and need not be the index of any text.
    ///
    /// `column` gives the letters in order. Those past the end of either are taken as 0.
    #[inline(always)]
    pub fn of_column(len: usize, primary: usize, mut column: impl Iterator<Item = Planes>) -> Self {
        assert!(primary <= len, "the terminator is in one of the rows");
        let (mut writer, mut carried) = (Writer::new(Bounds::of([len])), [0; 2]);
        with_best_instructions(
            #[inline(always)]
            || {
                for number in 0..(len + 1) / 64 + 1 {
                    let exists = lowest(len.saturating_sub(64 * number));
                    let planes = column.next().unwrap_or_default().map(|plane| plane & exists);
                    let stays = lowest(primary.saturating_sub(64 * number));
                    let moved = planes.map(|plane| plane & !stays);
                    let [low, high] =
                        [0, 1].map(|it| planes[it] & stays | moved[it] << 1 | carried[it]);
                    carried = moved.map(|plane| plane >> 63);
                    let rare = u64::from(number == primary / 64) << (primary % 64);
                    writer.push_word(Word([low, high, rare, 0]));
                }
            },
        );
        writer.finish().expect("it has one terminator and no samples")
    }

    /// The letters from `64 * number` on in the last column without its terminator, and zeros past
    /// its end.
    #[inline(always)]
    pub fn column_word(&self, number: usize) -> Planes {
        let (own, next) = (self.planes(number), self.planes(number + 1));
        let stays = lowest(self.primary.saturating_sub(64 * number));
        [0, 1].map(|it| own[it] & stays | (own[it] >> 1 | next[it] << 63) & !stays)
    }

    #[inline(always)]
    fn planes(&self, number: usize) -> Planes {
        self.lines.get(number / LINE_WORDS).map_or([0; 2], |line| line.words[number % LINE_WORDS])
    }
}

/// A mask of the lowest `bits` bits, or of all 64 if those are more.
#[inline(always)]
fn lowest(bits: usize) -> u64 {
    if bits < 64 { below(bits) } else { u64::MAX }
}
