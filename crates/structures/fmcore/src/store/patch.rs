//! The contents of a later link: a [catalogue](super::front), and a patch.
//!
//! The patch is the number of its pieces, the pieces, the number of its marks, and the marks. All are
//! written as distances, so that a change leaves the bytes of the others as they were.
//!
//! A *piece* is three numbers: the points since the last piece in the base, the same in the patched
//! index, and its length. A *mark* is a number. Its lowest bit says that the row is added, and the next
//! that it is sampled. Three bits follow with its code, or 4 for a rare letter and 5 for a terminator.
//! The other bits are the base's rows since the last mark. A rare letter follows as a byte. The point of
//! an added sample follows as two numbers: one more than the base's point at which the last piece before
//! it starts, or 0 without such a piece, and its distance from there.

use super::bits::{Fields, push_number};
use super::front::{Front, ReadNote, WriteNote, push_catalogue, read_catalogue};
use crate::Point;
use crate::layout::patched::Patch;
use crate::layout::patched::marks::{Content, Difference, MarkWriter};
use crate::layout::patched::pieces::{Piece, Pieces};

const RARE_LETTER: usize = 4;
const TERMINATOR: usize = 5;

/// No patch has more marks than this, and their counts then fit in 32 bits.
const MOST_MARKS: usize = 1 << 30;

impl Patch {
    pub(super) fn to_bytes(&self, front: &Front, write_note: WriteNote) -> Vec<u8> {
        let (mut out, pieces) = (Vec::with_capacity(3 * self.marks.len()), &self.pieces.0);
        push_catalogue(&mut out, &self.bounds, write_note);
        push_number(&mut out, pieces.len());
        for (piece, base_gap, gap) in self.pieces.with_gaps() {
            [base_gap, gap, piece.len].into_iter().for_each(|number| push_number(&mut out, number));
        }
        push_number(&mut out, self.marks.len());
        let mut last = 0;
        for (Difference { base_row, is_added, content }, point) in self.marks.differences() {
            let code = content
                .symbol
                .map_or(TERMINATOR, |it| front.alphabet.code(it).unwrap_or(RARE_LETTER));
            let flags = usize::from(content.is_sampled) << 1 | usize::from(is_added);
            push_number(&mut out, (base_row - last) << 5 | code << 2 | flags);
            last = base_row + usize::from(!is_added);
            if let Some(letter) = content.symbol.filter(|_| code == RARE_LETTER) {
                out.push(letter);
            }
            if let Some(point) = point {
                let piece = pieces[..pieces.partition_point(|piece| piece.start <= point)].last();
                let numbers =
                    piece.map_or([0, point.get()], |it| [it.base.get() + 1, point - it.start]);
                numbers.into_iter().for_each(|number| push_number(&mut out, number));
            }
        }
        out
    }

    /// The patch in `bytes`, unless it is malformed or passes the end of its base.
    pub(super) fn parse(bytes: &[u8], front: &Front, read_note: ReadNote) -> Option<Self> {
        let (mut fields, base_rows) = (Fields(bytes), front.bounds.rows());
        let bounds = read_catalogue(&mut fields, read_note)?;
        let (mut pieces, mut ends) = (Pieces(Vec::new()), (0, 0));
        for _ in 0..fields.number()? {
            let (base, start, len) =
                (ends.0 + fields.number()?, ends.1 + fields.number()?, fields.number()?);
            ends = Some((base + len, start + len))
                .filter(|it| it.0 <= base_rows && it.1 <= bounds.rows())?;
            pieces.0.push(Piece { base: Point::new(base), start: Point::new(start), len });
        }
        let count = fields.number().filter(|&count| count <= MOST_MARKS.min(bytes.len()))?;
        let (mut marks, mut last) = (MarkWriter::new(&front.alphabet, &front.bounds, count), 0);
        for _ in 0..count {
            let number = fields.number()?;
            let (base_row, is_added, is_sampled) =
                (last + (number >> 5), number & 1 != 0, number & 2 != 0);
            last = Some(base_row + usize::from(!is_added)).filter(|&row| row <= base_rows)?;
            let symbol = match number >> 2 & 7 {
                TERMINATOR => None,
                RARE_LETTER => Some(*fields.0.split_off_first()?),
                code => Some(*front.alphabet.common.get(code)?),
            };
            let mut point = None;
            if is_added && is_sampled {
                let from =
                    fields.number()?.checked_sub(1).map(|base| pieces.moved(Point::new(base)));
                point = Some(from.unwrap_or_default() + fields.number()?);
            }
            marks.push(
                Difference { base_row, is_added, content: Content { symbol, is_sampled } },
                point,
            );
        }
        fields.0.is_empty().then_some(Self { marks: marks.finish(&bounds).ok()?, pieces, bounds })
    }
}
