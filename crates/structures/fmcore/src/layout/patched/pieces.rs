//! Where the points of a base lie in the patched index.

use std::ops::Range;

use crate::Point;

/// Consecutive points of the base whose suffixes are still in the index.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Piece {
    /// Its first point in the base, and in the patched index.
    pub base: Point,
    pub start: Point,
    pub len: usize,
}

impl Piece {
    fn end(self) -> Point {
        self.start + self.len
    }

    /// The part of this piece that is now among `points`, if it has one.
    fn within(self, points: Range<Point>) -> Option<Self> {
        let (start, end) = (self.start.max(points.start), self.end().min(points.end));
        (start < end).then(|| Self {
            base: self.base + (start - self.start),
            start,
            len: end - start,
        })
    }
}

/// The pieces in rising order. A sample of the base is still in the index if, and only if, it is in one.
#[derive(Clone, Debug)]
pub(crate) struct Pieces(pub Vec<Piece>);

impl Pieces {
    /// All the points of a base with that many `rows`, unmoved.
    pub fn whole(rows: usize) -> Self {
        Self(Vec::from_iter((rows > 0).then_some(Piece {
            base: Point::new(0),
            start: Point::new(0),
            len: rows,
        })))
    }

    /// Each piece, with the points since the one before it in the base, and in the patched index.
    pub fn with_gaps(&self) -> impl Iterator<Item = (Piece, usize, usize)> {
        self.0.iter().scan(Default::default(), |ends: &mut (Point, Point), &piece| {
            let (base_end, end) = std::mem::replace(ends, (piece.base + piece.len, piece.end()));
            Some((piece, piece.base - base_end, piece.start - end))
        })
    }

    pub fn heap_bytes(&self) -> usize {
        size_of_val(&*self.0)
    }

    /// Where a point of the base is now. It must be in a piece.
    #[inline(always)]
    pub fn moved(&self, base: Point) -> Point {
        let passed = &self.0[..self.0.partition_point(|piece| piece.base <= base)];
        passed.last().map_or(base, |piece| piece.start + (base - piece.base))
    }

    /// The parts of the pieces that are now among `points`.
    pub fn within(&self, points: Range<Point>) -> impl Iterator<Item = Piece> {
        let first = self.0.partition_point(|piece| piece.end() <= points.start);
        self.0[first..].iter().map_while(move |piece| piece.within(points.clone()))
    }

    /// The pieces after a change that takes out the suffixes at the points `gone`, which are in rising
    /// order, and that moves the others by `shift`.
    pub fn changed(&self, gone: &[Range<Point>], shift: impl Fn(Point) -> Point) -> Self {
        let starts = [Point::new(0)].into_iter().chain(gone.iter().map(|it| it.end));
        let ends = gone.iter().map(|it| it.start).chain([Point::new(usize::MAX)]);
        let kept = starts.zip(ends).flat_map(|(start, end)| self.within(start..end));
        let mut pieces =
            Vec::from_iter(kept.map(|piece| Piece { start: shift(piece.start), ..piece }));
        pieces.shrink_to_fit();
        Self(pieces)
    }
}
