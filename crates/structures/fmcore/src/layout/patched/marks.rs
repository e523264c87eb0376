//! The rows in which a patched index differs from its base.
//!
//! A *mark* is a row that was added, or a row of the base that was removed. The marks are in the order
//! of their rows, and each has the counts of those before it. The base's four *common* letters are
//! counted in the marks themselves, and the *rare* ones in a list beside them.

use crate::directory::Directory;
use crate::layout::alphabet::Alphabet;
use crate::sizes::GROUP_MARKS;
use crate::{Bounds, Point, Sample};

/// What a row holds.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub(crate) struct Content {
    /// The symbol before its suffix, which is `None` for a terminator.
    pub symbol: Option<u8>,
    pub is_sampled: bool,
}

/// A mark, in the base's rows.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Difference {
    /// The row that is removed, or the number of the base's rows above the one that is added.
    pub base_row: usize,
    pub is_added: bool,
    pub content: Content,
}

/// For each common letter, its added rows less its removed ones. Then the same for all symbols together,
/// which is the *growth*.
type Counts<T> = [T; 5];
const GROWTH: usize = 4;

/// A mark in twelve bytes.
#[derive(Clone, Copy, Debug)]
struct Mark {
    /// The number of the index's rows above it, as its low and its high bits.
    row: u32,
    row_high: u8,
    letter: u8,
    flags: u8,
    /// The counts of the marks before it in its group.
    counts: Counts<i8>,
}

impl Mark {
    const ADDED: u8 = 1;
    const SAMPLED: u8 = 2;
    const TERMINATOR: u8 = 4;

    #[inline(always)]
    fn row(&self) -> usize {
        (u64::from(self.row_high) << 32 | u64::from(self.row)) as usize
    }

    #[inline(always)]
    fn is_added(&self) -> bool {
        self.flags & Self::ADDED != 0
    }

    #[inline(always)]
    fn is_above(&self, row: usize) -> bool {
        self.row() + usize::from(self.is_added()) <= row
    }

    #[inline(always)]
    fn content(&self) -> Content {
        let symbol = (self.flags & Self::TERMINATOR == 0).then_some(self.letter);
        Content { symbol, is_sampled: self.flags & Self::SAMPLED != 0 }
    }
}

/// The marks in order, and the counts before each *group* of them.
#[derive(Clone, Debug, Default)]
struct MarkList {
    marks: Vec<Mark>,
    groups: Vec<Counts<i32>>,
}

impl MarkList {
    /// One of the counts of the marks before that with this `number`.
    #[inline(always)]
    fn count(&self, number: usize, which: usize) -> i32 {
        self.groups[number / GROUP_MARKS][which] + i32::from(self.marks[number].counts[which])
    }

    /// The base's row for a `row` that has that many marks above it.
    #[inline(always)]
    fn base_row(&self, marks: usize, row: usize) -> usize {
        row.wrapping_add_signed(-self.count(marks, GROWTH) as isize)
    }

    #[inline(always)]
    fn difference(&self, number: usize) -> Difference {
        let mark = &self.marks[number];
        Difference {
            base_row: self.base_row(number, mark.row()),
            is_added: mark.is_added(),
            content: mark.content(),
        }
    }

    #[inline(always)]
    fn push(&mut self, row: usize, is_added: bool, content: Content, counts: Counts<i32>) {
        if self.marks.len().is_multiple_of(GROUP_MARKS) {
            self.groups.push(counts);
        }
        let group = self.groups[self.groups.len() - 1];
        let flags = (u8::from(is_added) * Mark::ADDED)
            | (u8::from(content.is_sampled) * Mark::SAMPLED)
            | (u8::from(content.symbol.is_none()) * Mark::TERMINATOR);
        self.marks.push(Mark {
            row: row as u32,
            row_high: (row as u64 >> 32) as u8,
            letter: content.symbol.unwrap_or(0),
            flags,
            counts: std::array::from_fn(|which| (counts[which] - group[which]) as i8),
        });
    }
}

/// A mark that has a rare letter.
#[derive(Clone, Copy, Debug)]
struct RareMark {
    letter: u8,
    number: u32,
    /// That letter's added rows less its removed ones, up to and including this mark.
    count: i32,
}

/// Where a row lies among the marks, and in the base.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Place {
    /// The number of marks above it.
    pub marks: usize,
    /// The row itself in the base, or the base's next if it was added.
    pub base_row: usize,
    is_added: bool,
}

#[derive(Clone, Debug)]
pub(crate) struct Marks {
    /// The marks, and then one that only has the counts of them all.
    list: MarkList,
    directory: Directory,
    /// Sorted by letter, and then by number.
    rare: Vec<RareMark>,
    /// For each letter, and then for none, how many rows lower its suffixes start than in the base.
    first_rows: Box<[i32; 257]>,
    /// The common letters, and then the others that occur.
    letters: Vec<u8>,
    /// The samples among the added rows by rising row, and their numbers by rising point.
    by_row: Vec<Sample>,
    by_point: Vec<u32>,
}

impl Marks {
    /// The bytes of a mark, with its share of the directory.
    pub const BYTES: usize = size_of::<Mark>() + 1;

    pub fn empty(alphabet: &Alphabet, base: &Bounds) -> Self {
        MarkWriter::new(alphabet, base, 0).finish(base).expect("the base fits its own bounds")
    }

    pub fn len(&self) -> usize {
        self.list.marks.len() - 1
    }

    pub fn heap_bytes(&self) -> usize {
        let list = size_of_val(&*self.list.marks) + size_of_val(&*self.list.groups);
        let tables =
            self.directory.heap_bytes() + size_of_val(&*self.first_rows) + self.letters.len();
        list + size_of_val(&*self.rare)
            + size_of_val(&*self.by_row)
            + size_of_val(&*self.by_point)
            + tables
    }

    /// The place of `row`, which may be the one after the last.
    #[inline(always)]
    pub fn place(&self, row: usize) -> Place {
        self.place_after(
            self.directory.count(&self.list.marks, row, |mark| mark.is_above(row)),
            row,
        )
    }

    #[inline(always)]
    fn place_after(&self, marks: usize, row: usize) -> Place {
        let next = &self.list.marks[marks];
        let is_added = next.is_added() && next.row() == row;
        Place { marks, base_row: self.list.base_row(marks, row), is_added }
    }

    /// What the row at `place` holds, if it was added.
    #[inline(always)]
    pub fn added(&self, place: Place) -> Option<Content> {
        place.is_added.then(|| self.list.marks[place.marks].content())
    }

    /// What must be added to the base's step from `place` by a `letter`, which has this `code` there if
    /// it is common.
    #[inline(always)]
    pub fn correction(&self, letter: u8, code: Option<usize>, place: Place) -> isize {
        let count = match code {
            Some(code) => self.list.count(place.marks, code % 4),
            None => self.rare_count(letter, place.marks),
        };
        (self.first_rows[usize::from(letter)] + count) as isize
    }

    fn rare_count(&self, letter: u8, marks: usize) -> i32 {
        let passed =
            self.rare.partition_point(|it| (it.letter, it.number as usize) < (letter, marks));
        self.rare[..passed].last().filter(|it| it.letter == letter).map_or(0, |it| it.count)
    }

    /// How much more often `letter` occurs than in the base.
    pub fn growth(&self, letter: u8) -> isize {
        (self.first_rows[usize::from(letter) + 1] - self.first_rows[usize::from(letter)]) as isize
    }

    #[inline(always)]
    pub fn letters(&self) -> &[u8] {
        &self.letters
    }

    /// The point of `row`, which was added and is sampled.
    pub fn point_of(&self, row: usize) -> Point {
        self.by_row[self.by_row.partition_point(|sample| sample.row < row)].point
    }

    /// The first sample among the added rows from `point` on.
    pub fn sample_from(&self, point: Point) -> Option<Sample> {
        let passed =
            self.by_point.partition_point(|&number| self.by_row[number as usize].point < point);
        self.by_point.get(passed).map(|&number| self.by_row[number as usize])
    }

    /// The row that `base_row` has now. It must not have been removed.
    pub fn row_of(&self, base_row: usize) -> usize {
        let (mut passed, mut end) = (0, self.len());
        while passed < end {
            let middle = passed.midpoint(end);
            match self.list.base_row(middle, self.list.marks[middle].row()) <= base_row {
                true => passed = middle + 1,
                false => end = middle,
            }
        }
        base_row.wrapping_add_signed(self.list.count(passed, GROWTH) as isize)
    }

    /// The [place](Self::place) of `row`, which has at least `passed` marks above it.
    #[inline(always)]
    pub fn place_from(&self, mut passed: usize, row: usize) -> Place {
        while passed < self.len() && self.list.marks[passed].is_above(row) {
            passed += 1;
        }
        self.place_after(passed, row)
    }

    /// The marks in order, each with its point if it is an added sample.
    #[inline(always)]
    pub fn differences(&self) -> impl Iterator<Item = (Difference, Option<Point>)> {
        let mut samples = self.by_row.iter();
        (0..self.len()).map(move |number| {
            let mark = self.list.difference(number);
            let sample =
                (mark.is_added && mark.content.is_sampled).then(|| samples.next()).flatten();
            (mark, sample.map(|it| it.point))
        })
    }
}

/// Takes the marks in order.
pub(crate) struct MarkWriter<'a> {
    alphabet: &'a Alphabet,
    base: &'a Bounds,
    list: MarkList,
    counts: Counts<i32>,
    rare: Vec<RareMark>,
    rare_counts: [i32; 256],
    terminators: i32,
    samples: Vec<Sample>,
}

impl<'a> MarkWriter<'a> {
    /// A writer of up to that many `marks`, for a base with this `alphabet` and these bounds.
    pub fn new(alphabet: &'a Alphabet, base: &'a Bounds, marks: usize) -> Self {
        let list = MarkList { marks: Vec::with_capacity(marks + 1), groups: Vec::new() };
        let (counts, rare, terminators, samples) = Default::default();
        Self { alphabet, base, list, counts, rare, rare_counts: [0; 256], terminators, samples }
    }

    /// Appends a mark, which has a `point` if it is an added sample.
    #[inline(always)]
    pub fn push(
        &mut self,
        Difference { base_row, is_added, content }: Difference,
        point: Option<Point>,
    ) {
        let row = base_row.wrapping_add_signed(self.counts[GROWTH] as isize);
        let code = content.symbol.and_then(|letter| self.alphabet.code(letter));
        let (number, change) = (self.list.marks.len() as u32, if is_added { 1 } else { -1 });
        self.list.push(row, is_added, content, self.counts);
        if let Some(point) = point {
            self.samples.push(Sample { point, row });
        }
        self.counts[GROWTH] += change;
        match (content.symbol, code) {
            (_, Some(code)) => self.counts[code] += change,
            (Some(letter), None) => {
                let count = &mut self.rare_counts[usize::from(letter)];
                *count += change;
                self.rare.push(RareMark { letter, number, count: *count });
            }
            (None, _) => self.terminators += change,
        }
    }

    /// The marks of an index with these `bounds`. Only a damaged file can make this fail.
    pub fn finish(self, bounds: &Bounds) -> Result<Marks, &'static str> {
        let Self {
            alphabet,
            base,
            mut list,
            counts,
            mut rare,
            mut rare_counts,
            terminators,
            mut samples,
        } = self;
        (0..4).for_each(|code| rare_counts[usize::from(alphabet.common[code])] = counts[code]);
        let count =
            |it: u8| alphabet.count(it).checked_add_signed(rare_counts[usize::from(it)] as isize);
        let rows = bounds.rows();
        if base.texts().checked_add_signed(terminators as isize) != Some(bounds.texts()) {
            return Err("the last column does not have one terminator for each record");
        } else if base.rows().checked_add_signed(counts[GROWTH] as isize) != Some(rows)
            || (0..=u8::MAX).any(|letter| count(letter).is_none())
        {
            return Err("its patch does not fit the lengths of the records");
        } else if samples.iter().any(|sample| sample.point.get() >= rows) {
            return Err("a sample is past the end of the records");
        }
        let directory =
            Directory::new(list.marks.iter().map(Mark::row), rows, list.marks.len() / 8);
        list.push(rows, false, Content::default(), counts);
        list.marks.shrink_to_fit();
        samples.shrink_to_fit();
        rare.sort_by_key(|mark| mark.letter);

        let mut first_rows = Box::new([terminators; 257]);
        (0..256)
            .for_each(|letter| first_rows[letter + 1] = first_rows[letter] + rare_counts[letter]);
        let letters = alphabet.letters(|letter| count(letter) > Some(0));
        let mut by_point = Vec::from_iter(0..samples.len() as u32);
        by_point.sort_unstable_by_key(|&number| samples[number as usize].point);
        Ok(Marks { list, directory, rare, first_rows, letters, by_row: samples, by_point })
    }
}
