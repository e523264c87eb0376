//! Building a packed index within a bound on memory.
//!
//! A *block* is as much of the input as can be sorted in the memory that is left. The first block
//! becomes an index, and each later block is merged into it. A text that is longer than a block
//! goes in from its end to its start, because letters put before a text leave its suffixes
//! unchanged.

mod census;
pub(super) mod parts;

use std::borrow::Cow;
use std::collections::VecDeque;

pub use self::census::Census;
use crate::index::{Index, Layout};
use crate::layout::packed::Packed;
use crate::layout::plain::Plain;
use crate::layout::{Searchable, Walkable};
use crate::point::in_width;
use crate::sizes::RARE_PART;
use crate::update::fold::{Foldable, fold};
use crate::update::plan::{Insertion, most_suffixes};
use crate::{Error, Settings};

/// The most rows that libsais sorts at once, with positions of 32 bits.
pub(super) const MOST_SORTED: usize = i32::MAX as usize - 1;

/// The most rows in a block after the first. Larger blocks would save little time, and their
/// suffixes' numbers would not fit beside a wide rank.
const MOST_MERGED: usize = 120_000_000;
const _: () = assert!(MOST_MERGED < most_suffixes::<usize>());

/// The bytes that each row of a block takes while a merge sorts the block's suffixes.
pub(super) const SORTING_BYTES: usize = 31;
/// The bytes that each row of a block takes while the merge copies the index.
pub(super) const PASS_BYTES: usize = 22;

/// The bytes that each row of the first block takes if that is sorted in parts, or as numbers.
pub(super) const IN_PARTS_BYTES: f64 = 10.5;

/// The further bytes of a row with a rare letter, which the merge lists until it has copied the rows.
const RARE_ROW_BYTES: f64 = 14.0;

/// However little memory there is, a block has one row for this many rows of the index, and
/// `SMALLEST_BLOCK` rows more.
const ROWS_PER_BLOCK_ROW: usize = 200;
const SMALLEST_BLOCK: usize = 256;

/// Takes texts one after another, and indexes them whenever a block is full.
#[derive(Debug)]
pub struct BlockBuilder<'a> {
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
    pub(crate) settings: Settings,
}

impl<'a> BlockBuilder<'a> {
    /// A builder without texts.
    pub fn new(settings: Settings) -> Self {
        Self::after(None, settings)
    }

    /// A builder whose texts go after those of `index`, which has the sample rate of `settings`.
    pub(crate) fn after(index: Option<&'a Packed>, settings: Settings) -> Self {
        Self {
            index: index.map(Cow::Borrowed),
            waiting: VecDeque::new(),
            waiting_rows: 0,
            waiting_bytes: 0,
            needs_numbers: false,
            held_bytes: 0,
            settings,
        }
    }

    /// Like [`after`](Self::after), but the builder owns `index`, and frees it after the first merge.
    pub(crate) fn taking(index: Packed, settings: Settings) -> Self {
        let index = (index.bounds().texts() > 0).then_some(Cow::Owned(index));
        Self { index, ..Self::new(settings) }
    }

    /// The bytes of the index so far, and of the texts that are waiting.
    pub fn heap_bytes(&self) -> usize {
        self.index.as_ref().map_or(0, |index| index.heap_bytes()) + self.waiting_bytes
    }

    /// Adds a text. If the builder owns a long text, it frees each block of it once that is
    /// indexed.
    pub fn push(&mut self, text: Cow<'a, [u8]>) -> Result<(), Error> {
        self.waiting_rows += text.len() + 1;
        self.waiting_bytes += owned_bytes(&text);
        self.needs_numbers |=
            self.settings.memory.is_some() && crate::layout::sort::needs_numbers(&text);
        self.waiting.push_back(text);
        while self.waiting_rows > self.block_rows() {
            self.index_block()?;
        }
        Ok(())
    }

    pub(crate) fn finish(mut self) -> Result<Packed, Error> {
        while !self.waiting.is_empty() || self.index.is_none() {
            self.index_block()?;
        }
        Ok(self.index.expect("an index was just made").into_owned().with_anchors())
    }

    /// Indexes what is left, and returns the index in `layout`, or packed if it is too long for
    /// that.
    pub fn finish_in(self, layout: Layout) -> Result<Index, Error> {
        let layout = layout.for_rows(self.waiting_rows);
        if layout == Layout::Dynamic && self.index.is_none() && self.settings.threads.get() == 1 {
            let plain = Plain::sort(&Vec::from(self.waiting), self.settings.sample_rate)?;
            return Ok(Index::new(plain, layout));
        }
        let mut index = Index::Packed(self.finish()?);
        index.set_layout(layout)?;
        Ok(index)
    }

    /// The settings for the next block, with as many threads as the memory can spare.
    fn block_settings(&self) -> Settings {
        let index =
            self.index.as_ref().map_or(0, |it| least_memory(it.heap_bytes(), it.bounds().rows()));
        self.settings.for_work_of(self.held_bytes + self.waiting_bytes + index)
    }

    /// The most rows that the next block may have.
    fn block_rows(&self) -> usize {
        let settings = self.block_settings();
        let memory = settings.memory.unwrap_or(usize::MAX);
        let free =
            memory.saturating_sub(self.held_bytes + self.waiting_bytes + census::FIXED_BYTES);
        let for_samples = 20.0 / f64::from(self.settings.sample_rate.get());
        let Some(index) = &self.index else {
            let is_in_parts = settings.threads.get() > 1;
            let per_row =
                if self.needs_numbers || is_in_parts { IN_PARTS_BYTES } else { 6.3 } + for_samples;
            return ((free as f64 / per_row) as usize).clamp(SMALLEST_BLOCK, MOST_SORTED);
        };
        let (bytes, rows) = (index.heap_bytes(), index.bounds().rows());
        let rare_share = index.rare_share();
        let fitting = |copies: usize, per_row: usize| {
            free.saturating_sub(copies * bytes + rare_buffers((rare_share * rows as f64) as usize))
                / (per_row + (for_samples + rare_share * RARE_ROW_BYTES) as usize)
        };
        fitting(1, SORTING_BYTES)
            .min(fitting(2, PASS_BYTES))
            .max(smallest_block(rows))
            .min(MOST_MERGED)
    }

    /// Indexes as many of the waiting texts as a block holds, or else the first of them.
    fn index_block(&mut self) -> Result<(), Error> {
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
    fn add_long(&mut self, text: &mut Cow<[u8]>, other_bytes: usize) -> Result<(), Error> {
        // Cuts are at multiples of the sample rate, and away from the uneven samples at the end.
        let rate = self.settings.sample_rate.get() as usize;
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
            self.set_index(merged(&**index, head, self.block_settings())?);
            left = start;
        }
        Ok(())
    }

    fn add(&mut self, texts: &[&[u8]]) -> Result<(), Error> {
        self.set_index(match &self.index {
            None => {
                let rate = self.settings.sample_rate;
                let pack = |texts: &[&[u8]]| Plain::sort(texts, rate).map(Packed::new);
                parts::sort(texts, self.block_settings(), pack)?.with_commonest_letters()
            }
            Some(index) => {
                let insertion = Insertion { place: index.bounds().texts(), texts, head: &[] };
                merged(&**index, insertion, self.block_settings())?
            }
        });
        Ok(())
    }

    fn set_index(&mut self, index: Packed) {
        if let Some(Cow::Borrowed(stays)) = self.index.take() {
            self.held_bytes += stays.heap_bytes();
        }
        self.index = Some(Cow::Owned(index.repacked_if_worthwhile()));
    }
}

/// The rows of the smallest block that is merged into an index of that many `rows`.
pub(super) fn smallest_block(rows: usize) -> usize {
    MOST_MERGED.min(SMALLEST_BLOCK + rows / ROWS_PER_BLOCK_ROW)
}

/// The least memory in which an index of this many `bytes` and `rows` can be built: two copies of
/// it, and the smallest block.
pub(super) fn least_memory(bytes: usize, rows: usize) -> usize {
    census::FIXED_BYTES + 2 * bytes + (PASS_BYTES + 2) * smallest_block(rows)
}

/// The bytes with which a merge copies this many `rare` symbols: a few parts of them, unpacked.
fn rare_buffers(rare: usize) -> usize {
    3 * rare.min(RARE_PART)
}

/// `index` after `insertion`. Its anchors are not yet made, since another insertion often follows.
pub(super) fn merged<L: Foldable + Searchable>(
    index: &L,
    insertion: Insertion,
    settings: Settings,
) -> Result<L, Error> {
    let (rows, threads) = (index.bounds().rows() + insertion.suffixes(), settings.threads);
    in_width!(rows, W => fold(index, insertion.plan::<W>(index, threads)?, threads))
}

#[expect(clippy::ptr_arg, reason = "it asks who owns the text")]
fn owned_bytes(text: &Cow<[u8]>) -> usize {
    // Beside its letters a text has an entry in two lists, and its own allocation.
    census::TEXT_BYTES + if let Cow::Owned(text) = text { text.capacity() } else { 0 }
}

/// Indexes `texts` in `layout`, or in the packed layout if they are too long for that.
pub fn build<'a>(
    texts: impl IntoIterator<Item = Cow<'a, [u8]>>,
    settings: Settings,
    layout: Layout,
) -> Result<Index, Error> {
    let mut builder = BlockBuilder::new(settings);
    texts.into_iter().try_for_each(|text| builder.push(text))?;
    builder.finish_in(layout)
}
