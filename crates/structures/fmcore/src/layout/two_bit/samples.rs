//! The samples of a two-bit index, and choosing them for a change.

use std::sync::OnceLock;

use super::TwoBit;
use crate::bitmap::Bitmap;
use crate::directory::Directory;
use crate::query::walk::{Stretch, walk};
use crate::sizes::TWO_BIT_RATE;
use crate::update::fold::Foldable;
use crate::{Error, Point, Sample};

/// A point gets a sample of its own if the next one is further away than this.
const FAR: usize = TWO_BIT_RATE / 4;

/// A point's bit is prefetched this many points ahead.
const LOOK_AHEAD: usize = 32;

#[derive(Debug)]
pub(super) struct Samples {
    /// The sampled rows in rising order, and their points.
    rows: Vec<usize>,
    points: Vec<Point>,
    row_directory: Directory,
    /// No row or point is above this.
    most: usize,
    /// The words of 64 rows that have a sample.
    words: Bitmap,
    /// The samples by rising point, once a walk has needed them.
    by_point: OnceLock<(Vec<Sample>, Directory)>,
}

impl Samples {
    /// The most bytes that a sample takes, while a fold is adding to the lists.
    pub const BYTES: usize = 48;

    /// The samples of an index with that many `words`.
    pub fn new(rows: Vec<usize>, points: Vec<Point>, words: usize) -> Self {
        let (most, mut words) = (64 * words, Bitmap::new(words));
        let row_directory = Directory::new(rows.iter().copied(), most, rows.len() / 2);
        rows.iter().for_each(|row| words.insert(row / 64));
        Self { rows, points, row_directory, most, words, by_point: OnceLock::new() }
    }

    pub fn heap_bytes(&self) -> usize {
        Self::BYTES * self.rows.len() + self.words.heap_bytes()
    }

    pub fn points(&self) -> &[Point] {
        &self.points
    }

    /// The number of sampled rows above `row`.
    pub fn above(&self, row: usize) -> usize {
        self.row_directory.count(&self.rows, row, |&sampled| sampled < row)
    }

    /// The sampled rows of a word.
    #[inline(always)]
    pub fn mask(&self, word: usize) -> u64 {
        if !self.words.contains(word) {
            return 0;
        }
        let rows = self.rows[self.above(64 * word)..].iter().take_while(|&row| row / 64 == word);
        rows.fold(0, |mask, row| mask | 1 << (row % 64))
    }

    #[inline(always)]
    pub fn point_of(&self, row: usize) -> Option<Point> {
        let number = self.words.contains(row / 64).then(|| self.above(row))?;
        (self.rows.get(number) == Some(&row)).then(|| self.points[number])
    }

    pub fn by_point(&self) -> &[Sample] {
        &self.sorted().0
    }

    fn sorted(&self) -> &(Vec<Sample>, Directory) {
        self.by_point.get_or_init(|| {
            let samples = self.points.iter().zip(&self.rows);
            let mut samples = Vec::from_iter(samples.map(|(&point, &row)| Sample { point, row }));
            samples.sort_unstable_by_key(|sample| sample.point);
            let directory = Directory::new(
                samples.iter().map(|it| it.point.get()),
                self.most,
                samples.len() / 2,
            );
            (samples, directory)
        })
    }

    /// The first sample from `point` on.
    pub fn from(&self, point: Point) -> Option<Sample> {
        let (samples, directory) = self.sorted();
        samples
            .get(directory.count(samples, point.get().min(self.most), |it| it.point < point))
            .copied()
    }
}

impl TwoBit {
    /// The bytes that [`sampled`](Self::sampled) takes beside an index of `len` letters and the
    /// points that it is given, if that many are `wanted`.
    pub fn bytes_to_sample(len: usize, wanted: usize) -> usize {
        len / 4 + 2 * Samples::BYTES * (wanted + len / TWO_BIT_RATE)
    }

    /// This index with some of the `known` samples, which are the points of the rows `interval`,
    /// `2 * interval`, and so on to the last row. It takes the next one from each `wanted` position
    /// on, and a few more all along the text. Whether they are right shows when it is
    /// [read back](Self::read_back).
    pub fn sampled(
        mut self,
        known: &[u64],
        interval: usize,
        wanted: impl IntoIterator<Item = usize>,
    ) -> Result<Self, Error> {
        let len = self.bounds.len(0);
        assert_eq!(known.len(), len / interval, "each of those rows has a point");
        if known.iter().fold(false, |past, &point| past | (point >= len as u64)) {
            return Err(Error::Damaged("a sample is past the end of the text".into()));
        }
        let later = |number: usize| known.get(number + LOOK_AHEAD).map_or(0, |&it| it as usize);
        let mut points = Bitmap::new(len);
        for (number, &point) in known.iter().enumerate() {
            points.prefetch(later(number));
            points.insert(point as usize);
        }
        if points.len() != known.len() {
            return Err(Error::Damaged("two samples have the same position".into()));
        }

        let mut wanted = Vec::from_iter(wanted.into_iter().chain((0..len).step_by(TWO_BIT_RATE)));
        wanted.sort();
        wanted.dedup();
        let (mut chosen, mut far, mut next) = (Bitmap::new(len), Vec::new(), None);
        for position in wanted {
            next = next.filter(|&next| next >= position);
            let next = *next.get_or_insert_with(|| points.next(position).unwrap_or(len));
            chosen.insert(next);
            far.extend((next - position > FAR).then_some((position, next)));
        }
        drop(points);
        let mut samples = Vec::new();
        for (number, &point) in known.iter().enumerate() {
            chosen.prefetch(later(number));
            if chosen.contains(point as usize) {
                samples.push(Sample::new(Point::new(point as usize), interval * (number + 1)));
            }
        }
        self.set_samples(samples);
        self.sample_far_points(&far);
        Ok(self)
    }

    /// Adds a sample at each of the `far` positions, which come in rising order, each with that of the
    /// next sample. Samples that are taken by row can miss a whole copy of a long repeat.
    fn sample_far_points(&mut self, far: &[(usize, usize)]) {
        if far.is_empty() {
            return;
        }
        let (mut numbers, mut numbered, mut stretches) = (Vec::new(), 0, Vec::new());
        for gap in far.chunk_by(|a, b| a.1 == b.1) {
            let (first, last) = (gap[0].0, gap[gap.len() - 1].0);
            numbers.extend(gap.iter().map(|(position, _)| numbered + position - first));
            numbered += last + 1 - first;
            stretches.push(Stretch::new(0, Point::new(first), Point::new(last)));
        }
        let mut is_wanted = Bitmap::new(numbered);
        numbers.iter().for_each(|&number| is_wanted.insert(number));
        let mut samples = self.samples.by_point().to_vec();
        walk(self, stretches, |number, row, _| {
            if is_wanted.contains(number) {
                let (position, _) = far[numbers.partition_point(|&earlier| earlier < number)];
                samples.push(Sample::new(Point::new(position), row));
            }
        });
        self.set_samples(samples);
    }

    pub(crate) fn set_samples(&mut self, mut samples: Vec<Sample>) {
        samples.sort_unstable_by_key(|sample| sample.row);
        samples.dedup_by_key(|sample| sample.row);
        let (rows, points) = samples.into_iter().map(|it| (it.row, it.point)).unzip();
        self.samples = Samples::new(rows, points, self.words());
    }
}
