//! The contents of a file's first link: all that is known of the base before any page is read.
//!
//! They are these numbers: the sample rate, the bytes that the base takes in memory, the bytes of its
//! pages, the checksum of their checksums, the four common letters, and the count of each of the 256
//! letters. Then comes the *catalogue*: the number of texts, and each one's length and note. A *note* is
//! some bytes that the caller keeps with a text, after their number.

use super::bits::{Fields, push_counted, push_number, width_for};
use crate::layout::alphabet::Alphabet;
use crate::layout::packed::Packed;
use crate::layout::patched::Base;
use crate::sizes::{PAGE_ANCHORS, PAGE_ROWS};
use crate::{Bounds, MAX_ROWS, Point, Spacing, Walkable};

/// Appends the note of the text with this number.
pub(super) type WriteNote<'a> = &'a dyn Fn(usize, &mut Vec<u8>);

/// Takes the note of the next text, and says whether it makes sense.
pub(super) type ReadNote<'a> = &'a mut dyn FnMut(&[u8]) -> bool;

pub(super) fn push_catalogue(out: &mut Vec<u8>, bounds: &Bounds, write_note: WriteNote) {
    push_number(out, bounds.texts());
    let mut note = Vec::new();
    for (text, len) in bounds.lens().enumerate() {
        note.clear();
        write_note(text, &mut note);
        push_number(out, len);
        push_counted(out, &note);
    }
}

pub(super) fn read_catalogue(fields: &mut Fields, read_note: ReadNote) -> Option<Bounds> {
    let (mut lens, mut room) = (Vec::new(), MAX_ROWS);
    for _ in 0..fields.number()? {
        let len = fields.number()?;
        room = room.checked_sub(len)?.checked_sub(1)?;
        read_note(fields.counted()?).then(|| lens.push(len))?;
    }
    Some(Bounds::of(lens))
}

#[derive(Debug)]
pub(crate) struct Front {
    pub spacing: Spacing,
    pub alphabet: Alphabet,
    /// The common letters, and then the others that occur. A page counts them in this order.
    pub letters: Vec<u8>,
    pub bounds: Bounds,
    pub heap_bytes: usize,
    pub page_bytes: u64,
    /// It is part of each page's checksum, so that a page of another file is never taken for it.
    pub identity: u32,
}

impl Front {
    /// The front of `packed`, apart from what depends on its pages.
    pub(super) fn of(packed: &Packed) -> Self {
        let (spacing, alphabet, bounds) =
            (packed.spacing(), packed.alphabet().clone(), packed.bounds().clone());
        let letters = alphabet.letters(|letter| alphabet.count(letter) > 0);
        Self {
            spacing,
            alphabet,
            letters,
            bounds,
            heap_bytes: packed.heap_bytes(),
            page_bytes: 0,
            identity: 0,
        }
    }

    pub(super) fn bytes(&self, write_note: WriteNote) -> Vec<u8> {
        let sizes = [
            self.spacing.step(),
            self.heap_bytes,
            self.page_bytes as usize,
            self.identity as usize,
        ];
        let counts = (0..=u8::MAX).map(|letter| self.alphabet.count(letter));
        let mut bytes = Vec::new();
        let numbers = sizes.into_iter().chain(self.alphabet.common.map(usize::from)).chain(counts);
        numbers.for_each(|number| push_number(&mut bytes, number));
        push_catalogue(&mut bytes, &self.bounds, write_note);
        bytes
    }

    pub(super) fn parse(bytes: &[u8], read_note: ReadNote) -> Option<Self> {
        let mut fields = Fields(bytes);
        let numbers: Vec<usize> = (0..8 + 256).map(|_| fields.number()).collect::<Option<_>>()?;
        let (&[rate, heap_bytes, page_bytes, identity], rest) = numbers.split_first_chunk()?;
        let (common, counts) = (rest.first_chunk::<4>()?, rest.last_chunk()?);
        let bounds = read_catalogue(&mut fields, read_note)?;
        let letters = counts.iter().try_fold(0, |sum: usize, &count| sum.checked_add(count))?;
        let are_letters = common.is_sorted_by(|a, b| a < b) && common[3] < 256;
        (are_letters && fields.0.is_empty() && letters == bounds.rows() - bounds.texts())
            .then_some(())?;
        let alphabet = Alphabet::new(common.map(|letter| letter as u8), counts, bounds.texts());
        Some(Self {
            spacing: Spacing::new(u32::try_from(rate).ok()?.try_into().ok()?),
            letters: alphabet.letters(|letter| alphabet.count(letter) > 0),
            alphabet,
            bounds,
            heap_bytes,
            page_bytes: page_bytes as u64,
            identity: identity.try_into().ok()?,
        })
    }

    /// The number of pages of rows, one of which has the row after the last.
    pub fn row_pages(&self) -> usize {
        self.bounds.rows() / PAGE_ROWS + 1
    }

    /// The number of blocks of points, each of which has an anchor.
    pub fn blocks(&self) -> usize {
        self.spacing.blocks(self.bounds.rows()).of(Point::new(self.bounds.rows())) + 1
    }

    /// The number of all the pages.
    pub fn pages(&self) -> usize {
        self.row_pages() + self.blocks().div_ceil(PAGE_ANCHORS)
    }

    /// The bits of a point, and of an anchor.
    pub(super) fn widths(&self) -> (usize, usize) {
        (width_for(self.bounds.rows()), width_for(self.row_pages()))
    }
}
