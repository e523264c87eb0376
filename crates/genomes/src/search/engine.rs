//! From a batch of patterns to their hits.
//!
//! A pattern is searched once for each *view*: a class of records, and a strand. All the records are
//! in one index, so if they are of several classes, each hit is located to see whether it counts.

use std::ops::Range;

use suffixlab_fmcore::{Letters, Matching, Places, Point, Probe, Width};
use suffixlab_formats::Bases;

use super::contents::{Class, Contents};
use super::{Query, Strand};
use crate::patterns::Batch;

/// The most hits that are located at once, unless one pattern has more.
const HELD_HITS: usize = 1 << 19;

struct View {
    class: Class,
    strand: Strand,
    matching: Matching,
}

pub(super) struct Engine<'a> {
    pub contents: Contents<'a>,
    views: Vec<View>,
    /// The letters that come before each pattern, and after it.
    pams: [Vec<u8>; 2],
}

/// What the hits of a span or a group have in common, in the order in which they are preferred.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
struct Key {
    pattern: u32,
    mismatches: u8,
    view: u8,
}

/// Some hits that are not yet located: `len` rows from `first` on. If `len` is 0, it is one hit
/// whose point is known, and `first` is that point's number.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
struct Span {
    key: Key,
    first: usize,
    len: usize,
}

impl Span {
    fn hits(&self) -> usize {
        self.len.max(1)
    }
}

/// The hits of a batch.
pub(super) struct Found {
    /// The number of each pattern's hits. In a mixed index it is right once they are located.
    pub counts: Vec<u64>,
    spans: Vec<Span>,
    /// The spans that have been located.
    done: usize,
}

/// The hits of some patterns, by pattern, then point, and then strand. It takes 4 bytes a hit, or 8 in
/// an index of more than 2³² rows.
pub(super) enum Located {
    Narrow(Sorted<u32>),
    Wide(Sorted<usize>),
}

pub(super) struct Sorted<W> {
    points: Vec<Point<W>>,
    /// For each key, its strand and the hits that are left, whose points rise. The next pattern's
    /// groups come last.
    groups: Vec<(Key, Strand, Range<usize>)>,
}

#[derive(Clone, Copy)]
pub(super) struct Placed {
    pub pattern: usize,
    pub point: Point,
    pub strand: Strand,
    pub mismatches: u8,
}

impl<'a> Engine<'a> {
    pub fn new(contents: Contents<'a>, query: &Query) -> Self {
        let has_pam = query.pams.iter().any(Option::is_some);
        let present = Vec::from_iter((0..=u8::MAX).filter(|&byte| contents.has(byte)));
        let mut views = Vec::new();
        for &class in
            contents.present.iter().filter(|&&class| class == Class::Nucleotide || !has_pam)
        {
            let has_reverse = class == Class::Nucleotide && !query.is_forward_only;
            for strand in
                [Strand::Forward].into_iter().chain(has_reverse.then_some(Strand::Reverse))
            {
                let table = |is_iupac| {
                    std::array::from_fn(|byte| {
                        let matches =
                            |&letter: &u8| is_match(byte as u8, letter, class, strand, is_iupac);
                        Letters::from_iter(present.iter().copied().filter(matches))
                    })
                };
                let matching = Matching {
                    free: table(query.is_iupac),
                    fixed: table(true),
                    mismatches: query.mismatches,
                };
                views.push(View { class, strand, matching });
            }
        }
        Self { contents, views, pams: query.pams.clone().map(Option::unwrap_or_default) }
    }

    /// The length of the hits of a pattern with these `letters`.
    pub fn hit_len(&self, letters: &[u8]) -> usize {
        self.pams[0].len() + letters.len() + self.pams[1].len()
    }

    /// Counts the hits of each pattern of `batch`, and keeps none of them if it can.
    pub fn count(&self, batch: &Batch) -> Vec<u64> {
        let mut found = self.search(batch, self.contents.is_mixed());
        while self.locate(&mut found, u64::MAX).is_some() {}
        found.counts
    }

    /// Finds the hits of `batch`, for [`locate`](Self::locate).
    pub fn find(&self, batch: &Batch) -> Found {
        self.search(batch, true)
    }

    fn search(&self, batch: &Batch, keeps_spans: bool) -> Found {
        let (mut counts, mut spans, mut bytes) = (vec![0; batch.len()], Vec::new(), Vec::new());
        let patterns = Vec::from_iter((0..batch.len()).filter(|&it| !batch.letters(it).is_empty()));
        let has_pam = self.pams.iter().any(|pam| !pam.is_empty());
        for (view, View { strand, matching, .. }) in (0..).zip(&self.views) {
            let is_reverse = *strand == Strand::Reverse;
            bytes.clear();
            for &pattern in patterns.iter().filter(|_| is_reverse || has_pam) {
                let start = bytes.len();
                [&self.pams[0][..], batch.letters(pattern), &self.pams[1]]
                    .into_iter()
                    .for_each(|part| bytes.extend_from_slice(part));
                if is_reverse {
                    bytes[start..].reverse();
                }
            }
            let (mut rest, before) = (bytes.as_slice(), self.pams[usize::from(is_reverse)].len());
            let probes = Vec::from_iter(patterns.iter().map(|&pattern| {
                let letters = batch.letters(pattern);
                let bytes = rest.split_off(..self.hit_len(letters)).unwrap_or(letters);
                Probe { bytes, free: before..before + letters.len() }
            }));
            self.contents.collection.core().search(
                matching,
                &probes,
                &mut |probe, mismatches, places| {
                    let (first, len) = match places {
                        Places::Rows(rows) => (rows.start, rows.len()),
                        Places::At(point) => (point.get(), 0),
                    };
                    let span = Span {
                        key: Key { pattern: patterns[probe] as u32, mismatches, view },
                        first,
                        len,
                    };
                    counts[patterns[probe]] += span.hits() as u64;
                    spans.extend(keeps_spans.then_some(span));
                },
            );
        }
        spans.sort_unstable();
        Found { counts, spans, done: 0 }
    }

    /// Locates the hits of the next patterns of `found`, up to `most` of each, if any are left.
    pub fn locate(&self, found: &mut Found, most: u64) -> Option<Located> {
        let is_mixed = self.contents.is_mixed();
        let (mut spans, mut held) = (Vec::new(), 0);
        for own in found.spans[found.done..].chunk_by(|a, b| a.key.pattern == b.key.pattern) {
            let all = found.counts[own[0].key.pattern as usize];
            let mut left = if is_mixed { all } else { all.min(most) } as usize;
            held += left;
            if held > HELD_HITS && !spans.is_empty() {
                break;
            }
            found.done += own.len();
            for span in own {
                spans.extend((left > 0).then_some(Span { len: span.len.min(left), ..*span }));
                left = left.saturating_sub(span.hits());
            }
        }
        let is_narrow = u32::try_from(self.contents.collection.core().bounds().rows()).is_ok();
        (!spans.is_empty()).then(|| match is_narrow {
            true => Located::Narrow(self.sorted(&spans, &mut found.counts, most)),
            false => Located::Wide(self.sorted(&spans, &mut found.counts, most)),
        })
    }

    /// Locates `spans`, and keeps up to `most` hits of each pattern. In a mixed index it corrects `counts`.
    fn sorted<W: Width>(&self, spans: &[Span], counts: &mut [u64], most: u64) -> Sorted<W> {
        let is_mixed = self.contents.is_mixed();
        let mut located = Sorted { points: self.points_of(spans), groups: Vec::new() };
        let mut start = 0;
        for own in spans.chunk_by(|a, b| a.key.pattern == b.key.pattern) {
            let mut count = 0;
            for group in own.chunk_by(|a, b| a.key == b.key) {
                let (key, len) = (group[0].key, group.iter().map(Span::hits).sum::<usize>());
                let (view, points) =
                    (&self.views[usize::from(key.view)], &mut located.points[start..start + len]);
                let kept = if is_mixed { self.keep_class(points, view.class) } else { len };
                points[..kept].sort_unstable();
                let shown = most.saturating_sub(count).min(kept as u64) as usize;
                located.groups.push((key, view.strand, start..start + shown));
                (start, count) = (start + len, count + kept as u64);
            }
            if is_mixed {
                counts[own[0].key.pattern as usize] = count;
            }
        }
        located.groups.retain(|(.., hits)| !hits.is_empty());
        located.groups.reverse();
        located
    }

    /// The points of `spans`, in their order.
    fn points_of<W: Width>(&self, spans: &[Span]) -> Vec<Point<W>> {
        let rows = spans.iter().filter(|it| it.len > 0).map(|it| it.first..it.first + it.hits());
        let mut points = self.contents.collection.core().points_of(&Vec::from_iter(rows));
        // The points that were known go in between, from the last to the first.
        let (mut read, mut written) = (points.len(), spans.iter().map(Span::hits).sum());
        points.reserve_exact(written - read);
        points.resize(written, Point::default());
        for span in spans.iter().rev() {
            (read, written) = (read - span.len, written - span.hits());
            match span.len {
                0 => points[written] = Point::new(span.first),
                _ if read < written => points.copy_within(read..read + span.hits(), written),
                _ => break,
            }
        }
        points
    }

    /// Moves the `points` that lie in records of this `class` to the front, and counts them.
    fn keep_class(&self, points: &mut [Point<impl Width>], class: Class) -> usize {
        let (bounds, mut kept) = (self.contents.collection.core().bounds(), 0);
        for at in 0..points.len() {
            points[kept] = points[at];
            kept += usize::from(self.contents.classes[bounds.place(points[at].cast()).0] == class);
        }
        kept
    }
}

/// Whether a pattern's `byte` matches a record's `letter`. On the reverse strand, the pattern has
/// been reversed, but not complemented.
fn is_match(byte: u8, letter: u8, class: Class, strand: Strand, is_iupac: bool) -> bool {
    match (class, Bases::of(byte).zip(Bases::of(letter))) {
        (Class::Raw, _) => byte == letter,
        (Class::Nucleotide, Some((own, other))) if letter.is_ascii_uppercase() => {
            let own = if strand == Strand::Reverse { own.complement() } else { own };
            own == other || (is_iupac && own.includes(other))
        }
        _ => byte.to_ascii_uppercase() == letter,
    }
}

impl Iterator for Located {
    type Item = Placed;

    fn next(&mut self) -> Option<Placed> {
        match self {
            Self::Narrow(sorted) => sorted.next(),
            Self::Wide(sorted) => sorted.next(),
        }
    }
}

impl<W: Width> Sorted<W> {
    fn next(&mut self) -> Option<Placed> {
        let pattern = self.groups.last()?.0.pattern;
        let own = self
            .groups
            .iter()
            .enumerate()
            .rev()
            .take_while(|(_, (key, ..))| key.pattern == pattern);
        let (first, _) =
            own.min_by_key(|(_, (_, strand, hits))| (self.points[hits.start], *strand))?;
        let (key, strand, hits) = &mut self.groups[first];
        let (point, mismatches) = (self.points[hits.start].cast(), key.mismatches);
        let placed = Placed { pattern: pattern as usize, point, strand: *strand, mismatches };
        hits.start += 1;
        if hits.start == hits.end {
            self.groups.swap_remove(first);
        }
        Some(placed)
    }
}
