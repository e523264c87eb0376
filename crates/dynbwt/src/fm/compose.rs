//! Turning edits that follow one another into splices of the first text.

use crate::batch::Splice;

/// A part of an edited text.
#[derive(Clone, Copy)]
enum Piece<'a> {
    /// The letters of the text before the edits, from one position up to another.
    Old(usize, usize),
    New(&'a [u8]),
}

impl Piece<'_> {
    fn len(self) -> usize {
        match self {
            Self::Old(start, end) => end - start,
            Self::New(letters) => letters.len(),
        }
    }

    fn part(self, from: usize, to: usize) -> Self {
        match self {
            Self::Old(start, _) => Self::Old(start + from, start + to),
            Self::New(letters) => Self::New(&letters[from..to]),
        }
    }
}

/// What `edits`, each to the text that the one before left, make of a text of `len` letters, as
/// sorted splices that do not overlap. It takes O(k log k) time for k edits.
pub(super) fn compose<'a>(edits: &[Splice<'a>], len: usize) -> Vec<Splice<'a>> {
    let (mut splices, mut kept) = (Vec::<Splice>::new(), 0);
    for piece in pieces(edits, len).into_iter().chain([Piece::Old(len, len)]) {
        let deletion = |end| Splice { text: 0, start: kept, end, factor: &[] };
        match piece {
            Piece::New(factor) => splices.push(Splice { factor, ..deletion(kept) }),
            Piece::Old(start, end) => {
                match splices.last_mut().filter(|last| last.end == kept) {
                    Some(last) => last.end = start,
                    None => splices.extend((start > kept).then(|| deletion(start))),
                }
                kept = end;
            }
        }
    }
    splices
}

/// The edited text. None of its pieces is empty.
fn pieces<'a>(edits: &[Splice<'a>], len: usize) -> Vec<Piece<'a>> {
    let (early, late) = match edits {
        [] => return Vec::from_iter((len > 0).then_some(Piece::Old(0, len))),
        [edit] => {
            let all =
                [Piece::Old(0, edit.start), Piece::New(edit.factor), Piece::Old(edit.end, len)];
            return all.into_iter().filter(|piece| piece.len() > 0).collect();
        }
        _ => edits.split_at(edits.len() / 2),
    };
    let early = pieces(early, len);
    let late = pieces(late, early.iter().map(|piece| piece.len()).sum());
    // The old letters of the late pieces are those of the early ones, and come in order.
    let (mut all, mut next, mut passed) = (Vec::with_capacity(early.len() + late.len()), 0, 0);
    for piece in late {
        let Piece::Old(mut start, end) = piece else {
            all.push(piece);
            continue;
        };
        while start < end {
            let piece_end = passed + early[next].len();
            if start < piece_end {
                all.push(early[next].part(start - passed, end.min(piece_end) - passed));
                start = end.min(piece_end);
            } else {
                (next, passed) = (next + 1, piece_end);
            }
        }
    }
    all
}
