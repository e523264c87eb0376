//! A *batch* is a set of changes that are made together: texts to add, texts to remove, or edits.

use crate::bounds::Bounds;

/// One edit: it replaces the letters of text number `text`, from position `start` up to `end`, by
/// the letters of `factor`. Either stretch may be empty.
#[derive(Clone, Copy, Debug)]
pub struct Edit<'a> {
    /// The number of the text.
    pub text: usize,
    /// The position of the first letter that goes.
    pub start: usize,
    /// The position after the last letter that goes.
    pub end: usize,
    /// The letters that come.
    pub factor: &'a [u8],
}

impl Edit<'_> {
    /// The number of letters that the edit removes, plus the number that it inserts.
    pub fn size(&self) -> usize {
        self.end - self.start + self.factor.len()
    }

    /// Whether it inserts as many letters as it removes. Only an edit that does not can leave the
    /// samples unevenly spread.
    pub(crate) fn keeps_len(&self) -> bool {
        self.factor.len() == self.end - self.start
    }

    /// The length of a text of `len` letters after the edit.
    pub fn new_len(&self, len: usize) -> usize {
        len + self.factor.len() - (self.end - self.start)
    }
}

/// A batch that has been checked against the index that it will change.
#[derive(Clone, Copy, Debug)]
pub enum Batch<'a> {
    /// Add these texts after the others.
    Add(&'a [&'a [u8]]),
    /// Remove the texts with these numbers, which are in rising order.
    Remove(&'a [usize]),
    /// Make these edits, which are sorted by text and position, and do not overlap. Their
    /// positions refer to the texts before the batch.
    Edit(&'a [Edit<'a>]),
}

impl Batch<'_> {
    /// Whether it has no change.
    pub fn is_empty(self) -> bool {
        matches!(self, Self::Add([]) | Self::Remove([]) | Self::Edit([]))
    }

    /// An upper bound on the rows that the index gains at any moment during the batch.
    pub fn most_growth(self) -> usize {
        match self {
            Self::Add(texts) => texts.iter().map(|text| text.len() + 1).sum(),
            Self::Remove(_) => 0,
            Self::Edit(edits) => {
                edits.iter().map(|it| it.factor.len().saturating_sub(it.end - it.start)).sum()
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
            Self::Edit(edits) => {
                edits.iter().for_each(|edit| lens[edit.text] = edit.new_len(lens[edit.text]))
            }
        }
        lens
    }
}

/// Returns `items` without those at the indexes `removed`, which are in rising order.
pub fn without<T>(items: impl IntoIterator<Item = T>, removed: &[usize]) -> Vec<T> {
    let mut removed = removed.iter().peekable();
    let kept = items.into_iter().enumerate().filter(|(at, _)| removed.next_if_eq(&at).is_none());
    kept.map(|(_, item)| item).collect()
}

/// Returns a copy of `text` with `edits` made. They must all belong to this text.
pub fn edited(text: &[u8], edits: &[Edit]) -> Vec<u8> {
    let len = edits.iter().fold(text.len(), |len, edit| edit.new_len(len));
    let (mut new, mut copied) = (Vec::with_capacity(len), 0);
    for edit in edits {
        new.extend_from_slice(&text[copied..edit.start]);
        new.extend_from_slice(edit.factor);
        copied = edit.end;
    }
    new.extend_from_slice(&text[copied..]);
    new
}

/// Groups sorted edits by their text.
pub fn by_text<'a, 'b>(edits: &'a [Edit<'b>]) -> impl Iterator<Item = &'a [Edit<'b>]> {
    edits.chunk_by(|a, b| a.text == b.text)
}
