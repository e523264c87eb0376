//! The rows in which a patched index differs from its base.
//!
//! A *mark* is a row that was added, or a row of the base that was removed. The marks are in the order
//! of their rows, and each has the counts of those before it. The base's four *common* letters are
//! counted in the marks themselves, and the *rare* ones in a list beside them.

use crate::directory::Directory;
use crate::layout::packed::Packed;
use crate::{Error, Point, Sample, Searchable, Walkable};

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

#[derive(Clone, Copy, Debug, Default)]
struct Mark {
    /// The number of the index's rows above it.
    row: usize,
    /// For each common letter, its added rows less its removed ones, among the marks before this.
    counts: [i32; 4],
    /// The same for all symbols together.
    growth: i32,
    is_added: bool,
    content: Content,
}

impl Mark {
    #[inline(always)]
    fn base_row(&self, row: usize) -> usize {
        row.wrapping_add_signed(-self.growth as isize)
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
    list: Vec<Mark>,
    directory: Directory,
    /// Sorted by letter, and then by number.
    rare: Vec<RareMark>,
    /// For each letter, and then for none, how many rows lower its suffixes start than in the base.
    first_rows: Box<[i32; 257]>,
    /// The common letters, and then the others that occur.
    letters: Vec<u8>,
    /// The samples among the added rows, by rising row and by rising point.
    by_row: Vec<Sample>,
    by_point: Vec<Sample>,
}

impl Marks {
    /// The bytes of a mark, with its share of the directory.
    pub const BYTES: usize = size_of::<Mark>() + 4;

    pub fn empty(base: &Packed) -> Self {
        MarkWriter::new(base, 0)
            .finish(base.bounds().texts())
            .expect("the base has its own terminators")
    }

    pub fn len(&self) -> usize {
        self.list.len() - 1
    }

    pub fn heap_bytes(&self) -> usize {
        let lists =
            size_of_val(&*self.list) + size_of_val(&*self.rare) + 2 * size_of_val(&*self.by_row);
        lists
            + self.directory.heap_bytes()
            + size_of_val(&*self.first_rows)
            + self.letters.capacity()
    }

    /// The place of `row`, which may be the one after the last.
    #[inline(always)]
    pub fn place(&self, row: usize) -> Place {
        let is_above = |mark: &Mark| 2 * mark.row + usize::from(mark.is_added) <= 2 * row;
        let marks = self.directory.count(&self.list, row, is_above);
        let next = &self.list[marks];
        Place { marks, base_row: next.base_row(row), is_added: next.is_added && next.row == row }
    }

    /// What the row at `place` holds, if it was added.
    #[inline(always)]
    pub fn added(&self, place: Place) -> Option<Content> {
        place.is_added.then(|| self.list[place.marks].content)
    }

    /// What must be added to the base's step from `place` by a `letter`, which has this `code` there if
    /// it is common.
    #[inline(always)]
    pub fn correction(&self, letter: u8, code: Option<usize>, place: Place) -> isize {
        let count = match code {
            Some(code) => self.list[place.marks].counts[code % 4],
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
        self.by_point.get(self.by_point.partition_point(|sample| sample.point < point)).copied()
    }

    /// The row that `base_row` has now. It must not have been removed.
    pub fn row_of(&self, base_row: usize) -> usize {
        let passed =
            self.list[..self.len()].partition_point(|mark| mark.base_row(mark.row) <= base_row);
        base_row.wrapping_add_signed(self.list[passed].growth as isize)
    }

    /// The marks in order, each with its point if it is an added sample.
    pub fn differences(&self) -> impl Iterator<Item = (Difference, Option<Point>)> {
        let mut samples = self.by_row.iter();
        self.list[..self.len()].iter().map(move |mark @ &Mark { row, is_added, content, .. }| {
            let sample = (is_added && content.is_sampled).then(|| samples.next()).flatten();
            (
                Difference { base_row: mark.base_row(row), is_added, content },
                sample.map(|it| it.point),
            )
        })
    }
}

/// Takes the marks in order.
pub(crate) struct MarkWriter<'a> {
    base: &'a Packed,
    list: Vec<Mark>,
    /// The counts that the next mark gets.
    next: Mark,
    rare: Vec<RareMark>,
    rare_counts: [i32; 256],
    terminators: i32,
    samples: Vec<Sample>,
}

impl<'a> MarkWriter<'a> {
    /// A writer of up to that many `marks`.
    pub fn new(base: &'a Packed, marks: usize) -> Self {
        let (list, (next, rare, terminators, samples)) =
            (Vec::with_capacity(marks + 1), Default::default());
        Self { base, list, next, rare, rare_counts: [0; 256], terminators, samples }
    }

    /// Appends a mark, which has a `point` if it is an added sample.
    ///
    /// Most of a window's rows go and come back at nearly the same place. Where that leaves the last
    /// column as it was, the two marks cancel. A row of the base may then stand for another suffix,
    /// which matters only if it is sampled.
    pub fn push(
        &mut self,
        Difference { base_row, is_added, content }: Difference,
        point: Option<Point>,
    ) {
        let row = base_row.wrapping_add_signed(self.next.growth as isize);
        let code = content.symbol.map(|letter| self.base.code(letter));
        let cancels = |last: &mut Mark| {
            let is_next_to = last.row + usize::from(last.is_added) == row;
            is_next_to && last.is_added != is_added && last.content == content
        };
        if code.flatten().is_some()
            && !content.is_sampled
            && let Some(last) = self.list.pop_if(cancels)
        {
            self.next = last;
            return;
        }
        let (number, change) = (self.list.len() as u32, if is_added { 1 } else { -1 });
        self.list.push(Mark { row, is_added, content, ..self.next });
        self.samples.extend(point.map(|point| Sample { point, row }));
        self.next.growth += change;
        match (content.symbol, code.flatten()) {
            (_, Some(code)) => self.next.counts[code] += change,
            (Some(letter), None) => {
                self.rare_counts[usize::from(letter)] += change;
                self.rare.push(RareMark {
                    letter,
                    number,
                    count: self.rare_counts[usize::from(letter)],
                });
            }
            (None, _) => self.terminators += change,
        }
    }

    /// The marks of an index of that many `texts`. Only a damaged base can make this fail.
    pub fn finish(self, texts: usize) -> Result<Marks, Error> {
        let Self { base, mut list, next, mut rare, rare_counts: mut counts, terminators, samples } =
            self;
        let rows = base.bounds().rows().wrapping_add_signed(next.growth as isize);
        if base.bounds().texts().wrapping_add_signed(terminators as isize) != texts {
            return Err(Error::Damaged(
                "the last column does not have one terminator for each record".into(),
            ));
        } else if samples.iter().any(|sample| sample.point.get() >= rows) {
            return Err(Error::Damaged("a sample is past the end of the records".into()));
        }
        let directory = Directory::new(list.iter().map(|mark| mark.row), rows, list.len() / 2);
        list.push(Mark { row: rows, is_added: false, ..next });
        list.shrink_to_fit();
        rare.sort_by_key(|mark| mark.letter);

        let common = base.common_letters();
        common
            .into_iter()
            .zip(next.counts)
            .for_each(|(letter, count)| counts[usize::from(letter)] = count);
        let mut first_rows = Box::new([terminators; 257]);
        (0..256).for_each(|letter| first_rows[letter + 1] = first_rows[letter] + counts[letter]);
        let is_rare = |&it: &u8| {
            base.code(it).is_none()
                && base.count(it) as isize + counts[usize::from(it)] as isize > 0
        };
        let letters = common.into_iter().chain((0..=u8::MAX).filter(is_rare)).collect();
        let mut by_point = samples.clone();
        by_point.sort_unstable_by_key(|sample| sample.point);
        Ok(Marks { list, directory, rare, first_rows, letters, by_row: samples, by_point })
    }
}
