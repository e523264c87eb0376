//! Building a packed index within a bound on memory.
//!
//! A *block* is as much of the input as can be sorted in the memory that is left. The first block
//! becomes an index, and each later block is merged into it. A text that is longer than a block
//! goes in from its end to its start, because letters put before a text leave its suffixes
//! unchanged.

mod census;
mod parts;

use std::borrow::Cow;
use std::collections::VecDeque;

pub use self::census::Census;
use crate::index::{Index, Layout};
use crate::layout::Walkable;
use crate::merge::Insertion;
use crate::packed::Packed;
use crate::plain::Plain;
use crate::{IndexError, Options};

/// The most rows that libsais sorts at once, with positions of 32 bits.
const MOST_SORTED: usize = i32::MAX as usize - 1;

/// The most rows in a block after the first. Larger blocks would save little time.
const MOST_MERGED: usize = 1 << 27;

/// The bytes that each row of a block takes while a merge sorts the block's suffixes.
const SORTING_BYTES: usize = 31;
/// The bytes that each row of a block takes while the merge copies the index.
const PASS_BYTES: usize = 22;

/// However little memory there is, a block has one row for this many rows of the index, and
/// `SMALLEST_BLOCK` rows more.
const ROWS_PER_BLOCK_ROW: usize = 200;
const SMALLEST_BLOCK: usize = 256;

/// Takes texts one after another, and indexes them whenever a block is full.
#[derive(Debug)]
pub(crate) struct BlockBuilder<'a> {
    /// The index of the blocks so far, if there are any.
    index: Option<Cow<'a, Packed>>,
    /// The texts that are not yet indexed.
    waiting: VecDeque<Cow<'a, [u8]>>,
    /// The rows that the waiting texts will have, and the bytes that they take.
    waiting_rows: usize,
    waiting_bytes: usize,
    /// Whether some text is empty or has a zero byte. libsais must then sort 32-bit numbers in
    /// place of bytes, which takes more memory.
    needs_numbers: bool,
    /// The bytes that the caller holds during the build. They count against the bound on memory.
    pub held_bytes: usize,
    options: Options,
}

impl<'a> BlockBuilder<'a> {
    /// A builder whose texts go after those of `index`, which has the sample rate of `options`.
    pub fn new(index: Option<&'a Packed>, options: Options) -> Self {
        Self {
            index: index.map(Cow::Borrowed),
            waiting: VecDeque::new(),
            waiting_rows: 0,
            waiting_bytes: 0,
            needs_numbers: false,
            held_bytes: 0,
            options,
        }
    }

    /// Like [`new`](Self::new), but the builder owns `index`, and frees it after the first merge.
    pub fn taking(index: Packed, options: Options) -> Self {
        let index = (index.bounds().texts() > 0).then_some(Cow::Owned(index));
        Self { index, ..Self::new(None, options) }
    }

    /// The bytes of the index so far, and of the texts that are waiting.
    pub fn heap_bytes(&self) -> usize {
        self.index.as_ref().map_or(0, |index| index.heap_bytes()) + self.waiting_bytes
    }

    /// Adds a text. If the builder owns a long text, it frees each block of it once that is
    /// indexed.
    pub fn push(&mut self, text: Cow<'a, [u8]>) -> Result<(), IndexError> {
        self.waiting_rows += text.len() + 1;
        self.waiting_bytes += owned_bytes(&text);
        self.needs_numbers |= self.options.memory.is_some() && crate::sort::needs_numbers(&text);
        self.waiting.push_back(text);
        while self.waiting_rows > self.block_rows() {
            self.index_block()?;
        }
        Ok(())
    }

    pub fn finish(mut self) -> Result<Packed, IndexError> {
        while !self.waiting.is_empty() || self.index.is_none() {
            self.index_block()?;
        }
        Ok(self.index.expect("an index was just made").into_owned().with_anchors())
    }

    /// Indexes what is left, and returns the index in `layout`, or packed if it is too long for
    /// that.
    pub fn finish_in(self, layout: Layout) -> Result<Index, IndexError> {
        let layout = layout.for_rows(self.waiting_rows);
        if layout == Layout::Dynamic && self.index.is_none() && self.options.threads.get() == 1 {
            let plain = Plain::sort(&Vec::from(self.waiting), self.options.sample_rate)?;
            return Ok(Index::new(plain, layout));
        }
        let mut index = Index::Packed(self.finish()?);
        index.set_layout(layout)?;
        Ok(index)
    }

    /// The most rows that the next block may have.
    fn block_rows(&self) -> usize {
        let memory = self.options.memory.unwrap_or(usize::MAX);
        let free =
            memory.saturating_sub(self.held_bytes + self.waiting_bytes + census::FIXED_BYTES);
        let for_samples = 20.0 / f64::from(self.options.sample_rate.get());
        let Some(index) = &self.index else {
            let is_in_parts = self.options.threads.get() > 1;
            let per_row = if self.needs_numbers || is_in_parts { 10.5 } else { 6.3 } + for_samples;
            return ((free as f64 / per_row) as usize).clamp(SMALLEST_BLOCK, MOST_SORTED);
        };
        let (bytes, rows) = (index.heap_bytes(), index.bounds().rows());
        let fitting = |copies: usize, per_row: usize| {
            free.saturating_sub(copies * bytes) / (per_row + for_samples as usize)
        };
        let smallest = SMALLEST_BLOCK + rows / ROWS_PER_BLOCK_ROW;
        fitting(1, SORTING_BYTES).min(fitting(2, PASS_BYTES)).min(MOST_MERGED).max(smallest)
    }

    /// Indexes as many of the waiting texts as a block holds, or else the first of them.
    fn index_block(&mut self) -> Result<(), IndexError> {
        let (mut rows_left, mut block) = (self.block_rows(), Vec::new());
        while self.waiting.front().is_some_and(|text| text.len() < rows_left) {
            rows_left -= self.waiting[0].len() + 1;
            block.extend(self.waiting.pop_front());
        }
        if block.is_empty() {
            block.extend(self.waiting.pop_front());
        }
        let bytes: usize = block.iter().map(owned_bytes).sum();
        self.waiting_rows -= block.iter().map(|text| text.len() + 1).sum::<usize>();
        let left = self.waiting_bytes - bytes;
        match &mut block[..] {
            [text] if text.len() >= self.block_rows() => self.add_long(text, left)?,
            texts => self.add(&Vec::from_iter(texts.iter().map(|text| &text[..])))?,
        }
        self.waiting_bytes = left;
        Ok(())
    }

    /// Indexes a text that is longer than a block, from its end to its start. `other_bytes` is the
    /// memory of the other waiting texts.
    fn add_long(&mut self, text: &mut Cow<[u8]>, other_bytes: usize) -> Result<(), IndexError> {
        // Cuts are at multiples of the sample rate, and away from the uneven samples at the end.
        let rate = self.options.sample_rate.get() as usize;
        let cut = |len: usize, block: usize| {
            len.saturating_sub(block.max(rate.saturating_mul(2))) / rate * rate
        };
        let mut left = cut(text.len(), self.block_rows().saturating_sub(rate));
        self.add(&[&text[left..]])?;
        while left > 0 {
            if let Cow::Owned(text) = text {
                text.truncate(left);
                text.shrink_to_fit();
            }
            self.waiting_bytes = other_bytes + owned_bytes(text);
            let (index, start) =
                (self.index.as_ref().expect("it has the text's end"), cut(left, self.block_rows()));
            let head = Insertion {
                place: index.bounds().texts() - 1,
                texts: &[],
                head: &text[start..left],
            };
            self.set_index(head.merge(index, self.options.threads)?);
            left = start;
        }
        Ok(())
    }

    fn add(&mut self, texts: &[&[u8]]) -> Result<(), IndexError> {
        self.set_index(match &self.index {
            None => parts::sort(texts, self.options)?,
            Some(index) => {
                let insertion = Insertion { place: index.bounds().texts(), texts, head: &[] };
                insertion.merge(index, self.options.threads)?
            }
        });
        Ok(())
    }

    fn set_index(&mut self, merged: Packed) {
        if let Some(Cow::Borrowed(stays)) = self.index.take() {
            self.held_bytes += stays.heap_bytes();
        }
        self.index = Some(Cow::Owned(merged.repacked_if_worthwhile()));
    }
}

#[expect(clippy::ptr_arg, reason = "it asks who owns the text")]
fn owned_bytes(text: &Cow<[u8]>) -> usize {
    // Beside its letters a text has an entry in two lists, and its own allocation.
    census::TEXT_BYTES + if let Cow::Owned(text) = text { text.capacity() } else { 0 }
}

/// Indexes `texts` in `layout`, or in the packed layout if they are too long for that.
pub(crate) fn build<'a>(
    texts: impl IntoIterator<Item = Cow<'a, [u8]>>,
    options: Options,
    layout: Layout,
) -> Result<Index, IndexError> {
    let mut builder = BlockBuilder::new(None, options);
    texts.into_iter().try_for_each(|text| builder.push(text))?;
    builder.finish_in(layout)
}
