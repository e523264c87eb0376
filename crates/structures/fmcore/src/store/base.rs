//! Writing the pages of a base, and reading one of them or all.
//!
//! The *directory* has 16 bytes for each page: its offset among the pages in 8, its length in 4, and its
//! checksum in 4. That is the page's CRC-32, combined by exclusive or with its number and with the file's
//! identity. So a damaged entry shows as a page whose checksum does not match.

use std::io::{self, Write};
use std::num::NonZeroUsize;
use std::ops::Range;

use suffixlab_dynseq::internal::with_best_instructions;
use suffixlab_parallel as parallel;

use super::chain::Link;
use super::front::{Front, WriteNote};
use super::header::{FIRST_LINK, Header, Stamp};
use super::input::{Input, Source, number_at, unpacking};
use super::page::{Page, PageWriter};
use crate::error::damaged;
use crate::layout::packed::{Packed, Packer};
use crate::sizes::{PAGE_ROWS, PAGES_AT_ONCE};
use crate::update::fold::{Foldable, RowWriter};
use crate::{FileError, Point};

const ENTRY: usize = 16;

/// No page is longer than this, even if each of its rows is rare and sampled.
const MOST_PAGE_BYTES: u64 = 8 * PAGE_ROWS as u64 + 4096;

/// The runs of pages that each thread packs before the next are prepared.
const RUNS_PER_THREAD: usize = 4;

pub(crate) fn malformed(page: usize) -> FileError {
    damaged(format!("page {page} is malformed"))
}

/// The runs of consecutive `pages` that are handled together.
fn runs(pages: Range<usize>) -> impl ExactSizeIterator<Item = Range<usize>> {
    let end = pages.end;
    pages.step_by(PAGES_AT_ONCE).map(move |first| first..end.min(first + PAGES_AT_ONCE))
}

impl Front {
    /// The bytes of the directory and the pages.
    pub(super) fn base_bytes(&self) -> u64 {
        (ENTRY * self.pages()) as u64 + self.page_bytes
    }

    /// The offset among the pages and the length that an `entry` gives for this `page`.
    fn span(&self, page: usize, entry: &[u8]) -> Result<(u64, u64), FileError> {
        let (offset, len) = (number_at::<8>(entry, 0), number_at::<4>(entry, 8));
        let is_inside = len <= MOST_PAGE_BYTES && offset.saturating_add(len) <= self.page_bytes;
        is_inside.then_some((offset, len)).ok_or_else(|| misplaced(page))
    }

    fn check_page(&self, page: usize, entry: &[u8], bytes: &[u8]) -> Result<(), FileError> {
        let matches = crc32fast::hash(bytes) ^ page as u32 ^ self.identity
            == number_at::<4>(entry, 12) as u32;
        matches
            .then_some(())
            .ok_or_else(|| damaged(format!("the checksum of page {page} does not match")))
    }

    /// The bytes of one `page` of the base whose directory is at `start`.
    pub(crate) fn read_page(
        &self,
        source: &dyn Source,
        start: u64,
        page: usize,
    ) -> Result<Vec<u8>, FileError> {
        let entry = Input::at(source, start + (ENTRY * page) as u64).take(ENTRY as u64)?;
        let (offset, len) = self.span(page, &entry)?;
        let bytes = Input::at(source, start + (ENTRY * self.pages()) as u64 + offset).take(len)?;
        self.check_page(page, &entry, &bytes).map(|()| bytes)
    }

    /// Reads and checks some consecutive `pages` from `input`.
    fn read_run(
        &self,
        directory: &[u8],
        pages: Range<usize>,
        input: &mut Input,
    ) -> Result<Run, FileError> {
        let entry = |page: usize| &directory[ENTRY * page..][..ENTRY];
        let end_of = |page: usize| self.span(page, entry(page)).map(|(offset, len)| offset + len);
        let start = pages.start.checked_sub(1).map_or(Ok(0), end_of)?;
        let mut ends = Vec::with_capacity(pages.len());
        for page in pages.clone() {
            let ((offset, len), end) =
                (self.span(page, entry(page))?, ends.last().copied().unwrap_or(0));
            if offset != start + end as u64
                || (page + 1 == self.pages() && offset + len != self.page_bytes)
            {
                return Err(misplaced(page));
            }
            ends.push(end + len as usize);
        }
        let run = Run { bytes: input.take(ends[ends.len() - 1] as u64)?, ends };
        pages
            .zip(run.pages())
            .try_for_each(|(page, bytes)| self.check_page(page, entry(page), bytes))?;
        Ok(run)
    }

    /// Copies the directory and the pages from `input` to `out`, and checks them on the way.
    pub(super) fn copy_base(
        &self,
        input: &mut Input,
        out: &mut dyn Write,
    ) -> Result<(), FileError> {
        let directory = input.take((ENTRY * self.pages()) as u64)?;
        out.write_all(&directory)?;
        runs(0..self.pages()).try_for_each(|pages| {
            Ok(out.write_all(&self.read_run(&directory, pages, input)?.bytes)?)
        })
    }

    /// Reads the directory and all the pages from `input`, on up to two `threads`. The result has no
    /// anchors, and is not trusted until a walk has checked it.
    pub(super) fn read_base(
        &self,
        input: &mut Input,
        source: &dyn Source,
        threads: NonZeroUsize,
    ) -> Result<Packed, FileError> {
        let directory = input.take((ENTRY * self.pages()) as u64)?;
        let mut packer = Packer::new(self.alphabet.common, self.bounds.clone(), self.spacing);
        packer.try_reserve_lines();
        packer.reserve_points(self.bounds.texts() + self.bounds.rows() / self.spacing.narrowest);
        let unpacked = runs(0..self.row_pages()).map(|pages| {
            let run = self.read_run(&directory, pages.clone(), input)?;
            let mut unpacked = Vec::with_capacity(pages.len());
            with_best_instructions(
                #[inline(always)]
                || {
                    for (number, bytes) in pages.zip(run.pages()) {
                        unpacked.push(
                            Page::read(self, number, bytes).ok_or_else(|| malformed(number))?,
                        );
                    }
                    Ok(unpacked)
                },
            )
        });
        let mut counts = vec![0; self.letters.len()];
        parallel::pipe(threads, unpacked, |pages| {
            unpacking(source, || self.pack(&pages, &mut counts, &mut packer))
        })?;
        // The anchors of an index in memory are exact rows, and are worked out from its samples.
        runs(self.row_pages()..self.pages())
            .try_for_each(|pages| self.read_run(&directory, pages, input).map(drop))?;
        let mut packed = packer.finish().map_err(damaged)?;
        packed.is_trusted = false;
        let has_its_count =
            |letter| crate::Searchable::count(&packed, letter) == self.alphabet.count(letter);
        if (0..=u8::MAX).all(has_its_count) { Ok(packed) } else { Err(miscounted()) }
    }

    /// Gives `pages` to the `packer`. `counts` has the letters above them.
    fn pack(
        &self,
        pages: &[Page],
        counts: &mut [usize],
        packer: &mut Packer,
    ) -> Result<(), FileError> {
        with_best_instructions(
            #[inline(always)]
            || {
                for Page { before, words, rare, points } in pages {
                    if before != counts {
                        return Err(miscounted());
                    }
                    self.count_page(words, rare, counts);
                    packer.push_unchecked(words.iter().copied()).map_err(damaged)?;
                    packer.push_rare(rare);
                    packer.push_points(points.iter().map(Point::new));
                }
                Ok(())
            },
        )
    }
}

fn misplaced(page: usize) -> FileError {
    damaged(format!("page {page} is not where the file says"))
}

fn miscounted() -> FileError {
    damaged("its counts of letters are not those of its last column")
}

/// Consecutive pages, as they are in the file.
#[derive(Default)]
struct Run {
    bytes: Vec<u8>,
    ends: Vec<usize>,
}

impl Run {
    fn pages(&self) -> impl Iterator<Item = &[u8]> {
        self.ends
            .iter()
            .scan(0, |start, &end| Some(&self.bytes[std::mem::replace(start, end)..end]))
    }

    #[inline(always)]
    fn of(
        pages: Range<usize>,
        mut write: impl FnMut(usize, &mut Vec<u8>) -> io::Result<()>,
    ) -> io::Result<(Self, Vec<u32>)> {
        let mut run =
            Self { bytes: Vec::with_capacity(pages.len() * PAGE_ROWS / 2), ends: Vec::new() };
        for page in pages {
            write(page, &mut run.bytes)?;
            run.ends.push(run.bytes.len());
        }
        run.bytes.shrink_to_fit();
        let checksums = run.pages().map(crc32fast::hash).collect();
        Ok((run, checksums))
    }
}

/// Writes a whole file with `packed` as its base. The directory comes first, so the pages wait in memory
/// until the last is packed. The file is the same on any number of `threads`.
pub(super) fn write(
    packed: &Packed,
    write_note: WriteNote,
    threads: NonZeroUsize,
    out: &mut dyn Write,
) -> io::Result<Stamp> {
    let (mut front, mut written) = (Front::of(packed), Vec::new());
    let (mut rare_parts, mut rare) = (packed.rare_parts(), Vec::new());
    let rare_above = |page: usize| packed.rare_rank(front.bounds.rows().min(page * PAGE_ROWS));
    let all = Vec::from_iter(runs(0..front.row_pages()));
    for runs in all.chunks(RUNS_PER_THREAD.saturating_mul(threads.get())) {
        let (first, end) = (rare_above(runs[0].start), rare_above(runs[runs.len() - 1].end));
        while rare.len() < end - first {
            rare.extend(rare_parts.next().expect("each rare row has a symbol"));
        }
        let packed_runs = parallel::map(threads, runs, |pages| {
            let mut writer = PageWriter::new(
                &front,
                packed,
                pages.start,
                &rare[rare_above(pages.start) - first..],
            )?;
            with_best_instructions(
                #[inline(always)]
                || {
                    Run::of(
                        pages.clone(),
                        #[inline(always)]
                        |_, out| writer.write(out),
                    )
                },
            )
        });
        packed_runs.into_iter().try_for_each(|run| run.map(|run| written.push(run)))?;
        rare.drain(..end - first);
    }
    for pages in runs(0..front.pages() - front.row_pages()) {
        written.push(Run::of(pages, |page, out| {
            front.write_anchors(page, packed, out);
            Ok(())
        })?);
    }

    let checksums = Vec::from_iter(
        written.iter().flat_map(|(_, checksums)| checksums).map(|it| it.to_le_bytes()),
    );
    front.identity = crc32fast::hash(checksums.as_flattened());
    let mut directory = Vec::with_capacity(ENTRY * front.pages());
    let pages = written.iter().flat_map(|(run, checksums)| run.pages().zip(checksums));
    for (page, (bytes, checksum)) in pages.enumerate() {
        directory.extend(front.page_bytes.to_le_bytes());
        directory.extend(
            [bytes.len() as u32, checksum ^ page as u32 ^ front.identity]
                .map(u32::to_le_bytes)
                .as_flattened(),
        );
        front.page_bytes += bytes.len() as u64;
    }
    let link = Link::new(FIRST_LINK, &front.bytes(write_note), 0, &[])?;
    let header = Header {
        letters: (front.bounds.rows() - front.bounds.texts()) as u64,
        last_link: FIRST_LINK,
    };
    let parts = [&header.both_copies(), &link.bytes, &directory];
    parts
        .into_iter()
        .chain(written.iter().map(|(run, _)| &run.bytes))
        .try_for_each(|part| out.write_all(part))?;
    Ok(Stamp { header, base: link.checksum() })
}
