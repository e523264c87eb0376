//! Where each text lies when all are put end to end.

use crate::Point;

/// The boundaries of an index's texts, when they are joined end to end, each followed by its
/// terminator.
///
/// Terminators sort in the order of their texts, so the empty suffix of text t is in row t.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Bounds {
    /// The first point of each text, and then the number of points.
    starts: Vec<usize>,
}

impl Default for Bounds {
    fn default() -> Self {
        Self::of([])
    }
}

impl Bounds {
    /// The bounds of texts with these lengths.
    pub fn of(lens: impl IntoIterator<Item = usize>) -> Self {
        let mut bounds = Self { starts: vec![0] };
        lens.into_iter().for_each(|len| bounds.push(len));
        bounds.starts.shrink_to_fit();
        bounds
    }

    /// The number of texts.
    #[inline]
    pub fn texts(&self) -> usize {
        self.starts.len() - 1
    }

    /// The number of rows: all the letters, and a terminator for each text.
    #[inline]
    pub fn rows(&self) -> usize {
        self.starts[self.texts()]
    }

    /// The point of a text's first letter.
    #[inline]
    pub fn start(&self, text: usize) -> Point {
        Point::new(self.starts[text])
    }

    /// The point of a text's terminator.
    #[inline]
    pub fn end(&self, text: usize) -> Point {
        self.start(text + 1) - 1
    }

    /// The number of letters in a text.
    #[inline]
    pub fn len(&self, text: usize) -> usize {
        self.end(text) - self.start(text)
    }

    /// The number of letters in each text.
    pub fn lens(&self) -> impl Iterator<Item = usize> {
        (0..self.texts()).map(|text| self.len(text))
    }

    /// The text that `point` is in, and its position there.
    #[inline]
    pub fn place(&self, point: Point) -> (usize, usize) {
        let starts = &self.starts[1..self.texts()];
        let text = starts.partition_point(|&start| start <= point.get());
        (text, point - self.start(text))
    }

    pub(crate) fn push(&mut self, len: usize) {
        self.starts.push(self.rows() + len + 1);
    }

    pub(crate) fn resize(&mut self, text: usize, len: usize) {
        let change = len.wrapping_sub(self.len(text));
        self.starts[text + 1..].iter_mut().for_each(|start| *start = start.wrapping_add(change));
    }

    pub(crate) fn remove(&mut self, text: usize) {
        let points = self.len(text) + 1;
        self.starts.remove(text);
        self.starts[text..].iter_mut().for_each(|start| *start -= points);
        if self.starts.len() <= self.starts.capacity() / 4 {
            self.starts.shrink_to_fit();
        }
    }

    pub(crate) fn heap_bytes(&self) -> usize {
        self.starts.capacity() * size_of::<usize>()
    }
}
