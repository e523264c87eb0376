//! The *paged* layout: the base of a file, each page of which is read when a step first reaches it.
//!
//! A step cannot fail. If a page cannot be read, the cause is kept as the *fault*, and all later steps give
//! meaningless rows at once. This layout is therefore used only under a patch, which keeps those rows within
//! the bounds, and its caller must look at the fault before it trusts an answer.

use std::ops::Range;
use std::sync::atomic::{AtomicUsize, Ordering};
use std::sync::{Arc, Mutex, OnceLock};

use prefetch_index::prefetch_index;
use suffixlab_dynseq::internal::with_best_instructions;

use super::alphabet::Alphabet;
use super::patched::Base;
use crate::bitmap::{below, ones};
use crate::sizes::{PAGE_ANCHORS, PAGE_ROWS, PAGES_AT_ONCE};
use crate::store::base::malformed;
use crate::store::bits::PackedNumbers;
use crate::store::front::Front;
use crate::store::input::{Source, unpacking};
use crate::store::page::Page;
use crate::update::fold::Word;
use crate::{Bounds, Error, Point, Sample, Searchable, Spacing, Step, Walkable};

/// Room for many pages, which costs little until they come.
#[derive(Debug)]
struct Slots<T>(Vec<OnceLock<Box<Group<T>>>>);

type Group<T> = [OnceLock<Box<T>>; PAGES_AT_ONCE];

impl<T> Slots<T> {
    fn new(len: usize) -> Self {
        Self((0..len.div_ceil(PAGES_AT_ONCE)).map(|_| OnceLock::new()).collect())
    }

    #[inline(always)]
    fn get(&self, number: usize) -> Option<&T> {
        Some(self.0[number / PAGES_AT_ONCE].get()?[number % PAGES_AT_ONCE].get()?)
    }

    fn insert(&self, number: usize, page: T) -> &T {
        let group =
            self.0[number / PAGES_AT_ONCE].get_or_init(|| Box::new([const { OnceLock::new() }; _]));
        group[number % PAGES_AT_ONCE].get_or_init(|| Box::new(page))
    }
}

/// A page of rows, and for each of its words the rows above it in the page that have each code.
#[derive(Debug)]
struct Counted {
    page: Page,
    counts: Vec<[u16; 4]>,
}

impl Counted {
    #[inline(always)]
    fn new(page: Page) -> Self {
        let (mut counts, mut so_far) = (vec![[0; 4]; page.words.len()], [0; 4]);
        for (counts, word) in counts.iter_mut().zip(&page.words) {
            *counts = so_far;
            so_far
                .iter_mut()
                .zip(word.rows_by_code())
                .for_each(|(count, rows)| *count += rows.count_ones() as u16);
        }
        Self { page, counts }
    }

    /// The number of the page's rare rows above `offset`.
    fn rare_above(&self, offset: usize) -> usize {
        let common: usize = self.counts[offset / 64].into_iter().map(usize::from).sum();
        offset / 64 * 64 - common
            + (self.page.words[offset / 64].rare() & below(offset)).count_ones() as usize
    }
}

#[derive(Debug)]
pub(crate) struct Paged {
    pub source: Arc<dyn Source>,
    pub front: Front,
    /// The offset of the directory.
    pub start: u64,
    /// The bytes that the pages may take, and those that they do.
    pub memory: AtomicUsize,
    held: AtomicUsize,
    rows: Slots<Counted>,
    anchors: Slots<PackedNumbers>,
    pub fault: OnceLock<Error>,
    /// Held by the thread that reads all the pages.
    pub unpacking_all: Mutex<()>,
}

impl Paged {
    pub fn new(source: Arc<dyn Source>, front: Front, start: u64, memory: usize) -> Self {
        let (rows, anchors) =
            (Slots::new(front.row_pages()), Slots::new(front.pages() - front.row_pages()));
        let (held, fault, unpacking_all) = Default::default();
        Self {
            source,
            front,
            start,
            memory: memory.into(),
            held,
            rows,
            anchors,
            fault,
            unpacking_all,
        }
    }

    pub fn heap_bytes(&self) -> usize {
        self.held.load(Ordering::Relaxed)
    }

    pub fn forget_pages(&mut self) {
        (self.rows, self.held) = (Slots::new(self.front.row_pages()), 0.into());
    }

    /// Reads the page with this `number` among all. `unpack` also gives the bytes that its result takes.
    #[cold]
    fn read<T>(
        &self,
        number: usize,
        unpack: impl FnOnce(&[u8]) -> Option<(T, usize)>,
    ) -> Option<T> {
        self.fault.get().is_none().then_some(())?;
        let read = unpacking(&*self.source, || {
            let bytes = self.front.read_page(&*self.source, self.start, number)?;
            let (page, size) = unpack(&bytes).ok_or_else(|| malformed(number))?;
            let allowed = self.memory.load(Ordering::Relaxed);
            match self.held.fetch_add(size, Ordering::Relaxed) + size <= allowed {
                true => Ok(page),
                false => {
                    Err(Error::Memory { needed: self.front.heap_bytes.max(allowed + 1), allowed })
                }
            }
        });
        read.map_err(|fault| self.fault.set(fault)).ok()
    }

    /// The page that has `row`.
    #[inline(always)]
    fn page(&self, row: usize) -> Option<&Counted> {
        self.rows.get(row / PAGE_ROWS).or_else(|| self.read_rows(row / PAGE_ROWS))
    }

    #[cold]
    fn read_rows(&self, number: usize) -> Option<&Counted> {
        let page = self.read(number, |bytes| {
            with_best_instructions(
                #[inline(always)]
                || {
                    let it = Counted::new(Page::read(&self.front, number, bytes)?);
                    let size =
                        size_of::<Counted>() + it.page.heap_bytes() + size_of_val(&*it.counts);
                    Some((it, size))
                },
            )
        });
        Some(self.rows.insert(number, page?))
    }

    /// The first sample among `points` in the page that the anchor of `block` names.
    fn sample_near(&self, block: usize, points: Range<Point>) -> Option<Sample> {
        let number = block / PAGE_ANCHORS;
        let anchors = self.anchors.get(number).or_else(|| {
            let unpack =
                |bytes: &[u8]| Some((self.front.read_anchors(number, bytes)?, bytes.len()));
            Some(self.anchors.insert(number, self.read(self.front.row_pages() + number, unpack)?))
        })?;
        let page = anchors
            .get(block % PAGE_ANCHORS)
            .checked_sub(1)
            .filter(|&it| it < self.front.row_pages())?;
        let Page { words, points: own, .. } = &self.page(page * PAGE_ROWS)?.page;
        let (point, mut passed) =
            own.iter().map(Point::new).zip(0..).filter(|(it, _)| points.contains(it)).min()?;
        let (word, start) =
            words.iter().zip((page * PAGE_ROWS..).step_by(64)).find(|(word, _)| {
                let later = usize::checked_sub(passed, word.sampled().count_ones() as usize);
                passed = later.unwrap_or(passed);
                later.is_none()
            })?;
        Some(Sample::new(point, start + ones(word.sampled()).nth(passed)?))
            .filter(|it| it.row < self.bounds().rows())
    }

    #[inline(always)]
    fn common_step(&self, Counted { page, counts }: &Counted, code: usize, offset: usize) -> usize {
        let within =
            (page.words[offset / 64].rows_by_code()[code % 4] & below(offset)).count_ones();
        let first = self.front.alphabet.first_row(self.front.alphabet.common[code % 4]);
        first + page.before[code] + usize::from(counts[offset / 64][code % 4]) + within as usize
    }

    fn rare_step(&self, counted: &Counted, letter: u8, offset: usize) -> usize {
        let (place, page) = (self.front.letters[4..].binary_search(&letter), &counted.page);
        let within =
            page.rare[..counted.rare_above(offset)].chunks(u8::MAX.into()).map(|symbols| {
                usize::from(
                    symbols.iter().fold(0u8, |count, &symbol| count + u8::from(symbol == letter)),
                )
            });
        self.front.alphabet.first_row(letter)
            + place.map_or(0, |place| page.before[4 + place] + within.sum::<usize>())
    }
}

impl Base for Paged {
    #[inline(always)]
    fn word_at(&self, row: usize) -> Word {
        self.page(row).map_or(Word::default(), |it| it.page.words[row % PAGE_ROWS / 64])
    }

    #[inline(always)]
    fn alphabet(&self) -> &Alphabet {
        &self.front.alphabet
    }

    #[inline(always)]
    fn point_of(&self, row: usize) -> Point {
        self.page(row).map_or(Point::default(), |it| it.page.point_at(row % PAGE_ROWS))
    }
}

impl Walkable for Paged {
    #[inline(always)]
    fn bounds(&self) -> &Bounds {
        &self.front.bounds
    }

    #[inline(always)]
    fn spacing(&self) -> Spacing {
        self.front.spacing
    }

    #[inline(always)]
    fn lf(&self, row: usize) -> Option<(u8, usize)> {
        let (counted, offset) = (self.page(row)?, row % PAGE_ROWS);
        let [low, high, rare, _] =
            counted.page.words[offset / 64].0.map(|plane| plane >> (row % 64) & 1);
        if rare == 1 {
            let letter =
                self.front.alphabet.rare_letter(counted.page.rare[counted.rare_above(offset)])?;
            return Some((letter, self.rare_step(counted, letter, offset)));
        }
        let code = (low | high << 1) as usize;
        Some((self.front.alphabet.common[code], self.common_step(counted, code, offset)))
    }

    #[inline(always)]
    fn prefetch(&self, row: usize) {
        if let Some(Counted { page, counts }) = self.rows.get(row / PAGE_ROWS) {
            prefetch_index(&page.before, 0);
            prefetch_index(&page.words, row % PAGE_ROWS / 64);
            prefetch_index(counts, row % PAGE_ROWS / 64);
        }
    }

    fn sample_from(&self, text: usize, point: Point) -> Sample {
        let (end, blocks) = (self.bounds().end(text), self.spacing().blocks(self.bounds().rows()));
        for block in blocks.of(point)..=blocks.of(end) {
            // The page may also have samples from far away, which would make a long walk.
            let near = point..end.min(blocks.end(block));
            match self.sample_near(block, near) {
                Some(sample) => return sample,
                None if self.fault.get().is_some() => return Sample::new(point, text),
                None => {}
            }
        }
        Sample::new(end, text)
    }
}

impl Searchable for Paged {
    #[inline(always)]
    fn extend(&self, letter: u8, rows: Range<usize>) -> Range<usize> {
        self.step(letter, rows.start)..self.step(letter, rows.end)
    }

    #[inline(always)]
    fn step(&self, letter: u8, row: usize) -> usize {
        match (self.page(row), self.front.alphabet.code(letter)) {
            (Some(counted), Some(code)) => self.common_step(counted, code, row % PAGE_ROWS),
            (Some(counted), None) => self.rare_step(counted, letter, row % PAGE_ROWS),
            (None, _) => 0,
        }
    }

    #[inline(always)]
    fn step_to_sample(&self, row: usize) -> Step {
        self.step_or_point(row)
    }

    /// Every row of a page that cannot be read counts as sampled, which ends any walk to a sample.
    #[inline(always)]
    fn is_sampled(&self, row: usize) -> bool {
        self.page(row)
            .is_none_or(|it| it.page.words[row % PAGE_ROWS / 64].sampled() >> (row % 64) & 1 == 1)
    }

    /// A file has no table of k-mers.
    fn look_up<'a>(&self, _pattern: &'a [u8]) -> Option<(&'a [u8], Range<usize>)> {
        None
    }

    fn count(&self, letter: u8) -> usize {
        self.front.alphabet.count(letter)
    }
}
