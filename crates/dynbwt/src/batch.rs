//! Changes that are made together, and what they make of the texts.

use crate::bounds::Bounds;

/// Puts `factor` in place of the letters of `text` from position `start` up to `end`.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Splice<'a> {
    pub text: usize,
    pub start: usize,
    pub end: usize,
    pub factor: &'a [u8],
}

impl Splice<'_> {
    /// The letters that it deletes and inserts.
    pub fn size(&self) -> usize {
        self.end - self.start + self.factor.len()
    }

    /// The length that it gives a text of `len` letters.
    pub fn new_len(&self, len: usize) -> usize {
        len + self.factor.len() - (self.end - self.start)
    }
}

/// A change to an index that has been checked against it.
#[derive(Clone, Copy, Debug)]
pub(crate) enum Batch<'a> {
    /// These texts go after the others.
    Add(&'a [&'a [u8]]),
    /// The texts with these numbers go. The numbers rise.
    Remove(&'a [usize]),
    /// These are sorted by text and position, and do not overlap. Their positions are those from
    /// before the batch.
    Edit(&'a [Splice<'a>]),
}

impl Batch<'_> {
    /// The most that the number of rows grows by, at any moment.
    pub fn most_growth(self) -> usize {
        match self {
            Self::Add(texts) => texts.iter().map(|text| text.len() + 1).sum(),
            Self::Remove(_) => 0,
            Self::Edit(splices) => {
                splices.iter().map(|it| it.factor.len().saturating_sub(it.end - it.start)).sum()
            }
        }
    }

    /// The number of rows after the batch.
    pub fn new_rows(self, old: &Bounds) -> usize {
        self.new_lens(old).into_iter().map(|len| len + 1).sum()
    }

    /// The length of each text after the batch.
    pub fn new_lens(self, old: &Bounds) -> Vec<usize> {
        let mut lens = Vec::from_iter(old.lens());
        match self {
            Self::Add(texts) => lens.extend(texts.iter().map(|text| text.len())),
            Self::Remove(removed) => lens = without(lens, removed),
            Self::Edit(splices) => splices
                .iter()
                .for_each(|splice| lens[splice.text] = splice.new_len(lens[splice.text])),
        }
        lens
    }
}

/// `items` without those at the places `removed`, which rise.
pub(crate) fn without<T>(items: impl IntoIterator<Item = T>, removed: &[usize]) -> Vec<T> {
    let mut removed = removed.iter().peekable();
    let kept = items.into_iter().enumerate().filter(|(at, _)| removed.next_if_eq(&at).is_none());
    kept.map(|(_, item)| item).collect()
}

/// What `splices`, which are all of this text, make of it.
pub(crate) fn spliced(text: &[u8], splices: &[Splice]) -> Vec<u8> {
    let len = splices.iter().fold(text.len(), |len, splice| splice.new_len(len));
    let (mut new, mut copied) = (Vec::with_capacity(len), 0);
    for splice in splices {
        new.extend_from_slice(&text[copied..splice.start]);
        new.extend_from_slice(splice.factor);
        copied = splice.end;
    }
    new.extend_from_slice(&text[copied..]);
    new
}

/// The splices of each text that has some.
pub(crate) fn by_text<'a, 'b>(splices: &'a [Splice<'b>]) -> impl Iterator<Item = &'a [Splice<'b>]> {
    splices.chunk_by(|a, b| a.text == b.text)
}
