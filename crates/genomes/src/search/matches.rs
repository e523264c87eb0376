//! What long queries share with the nucleotide records.

use std::borrow::Cow;
use std::cmp::Reverse;
use std::ops::Range;

use anyhow::Result;
use suffixlab_dynbwt::{Collection, Position, Record, RecordId, Region};
use suffixlab_fmcore::Point;
use suffixlab_formats::Bases;

use super::contents::{Class, Contents};
use super::{Place, Strand};
use crate::events::Events;
use crate::genomes::Genomes;
use crate::patterns::Batch;

/// The most stretches of the least length that are searched together, and the most of their hits
/// that are located together.
const WINDOWS_AT_ONCE: usize = 1 << 11;
const HELD_HITS: usize = 1 << 18;

/// A super-maximal match.
pub(super) struct Stretch {
    /// The number of its query in the batch.
    pub query: usize,
    pub positions: Range<usize>,
    /// Its rows on each strand.
    rows: [Range<usize>; 2],
}

impl Stretch {
    pub fn count(&self) -> u64 {
        self.rows.iter().map(|rows| rows.len() as u64).sum()
    }
}

pub(super) struct Matcher<'a> {
    collection: &'a Collection,
    /// The nucleotide records alone, with one of T and U.
    nucleotides: Cow<'a, Collection>,
    /// The number that each of those has among all the records.
    records: Vec<usize>,
    /// For each strand, the letter of the index that each byte of a query stands for, or else 0.
    letters: [[u8; 256]; 2],
    least: usize,
}

impl<'a> Matcher<'a> {
    pub fn new(collection: &'a Collection, least: usize, events: &Events) -> Result<Self> {
        let contents = Contents::of(collection);
        if !contents.present.contains(&Class::Nucleotide) {
            events.note("the index has no nucleotides, so nothing can match");
        }
        let (mut nucleotides, mut records) =
            (Cow::Borrowed(collection), Vec::from_iter(0..contents.classes.len()));
        if contents.present.iter().any(|&class| class != Class::Nucleotide) {
            let others;
            (records, others) =
                records.into_iter().partition(|&it| contents.classes[it] == Class::Nucleotide);
            let others = Vec::from_iter(others.into_iter().map(RecordId));
            events.during("setting aside the records that are not nucleotides", || {
                // A copy that still read the file would not tell the index of a fault there.
                nucleotides.to_mut().compact()?;
                nucleotides.to_mut().remove(&others)
            })?;
        }
        let has = |nucleotides: &Collection, letter| nucleotides.core().count_letter(letter) > 0;
        if has(&nucleotides, b'T') && has(&nucleotides, b'U') {
            nucleotides = Cow::Owned(
                events.during("indexing the records with T for U", || as_dna(&nucleotides))?,
            );
        }
        let t = if has(&nucleotides, b'U') { b'U' } else { b'T' };
        let letters = [|bases| bases, Bases::complement].map(|on_strand: fn(Bases) -> Bases| {
            std::array::from_fn(|byte| {
                match Bases::of(byte as u8).filter(|it| !it.is_ambiguous()) {
                    Some(base) if on_strand(base).letter() == b'T' => t,
                    base => base.map_or(0, |base| on_strand(base).letter()),
                }
            })
        });
        Ok(Self { collection, nucleotides, records, letters, least })
    }

    /// Appends `letters` as they read on each strand of the index.
    fn push_strands(&self, letters: &[u8], [forward, reverse]: &mut [Vec<u8>; 2]) {
        forward.extend(letters.iter().map(|&byte| self.letters[0][usize::from(byte)]));
        reverse.extend(letters.iter().rev().map(|&byte| self.letters[1][usize::from(byte)]));
    }

    /// The super-maximal matches of `batch`, by query and then by start.
    pub fn stretches(&self, batch: &Batch) -> Vec<Stretch> {
        // Each run of bases is a query of its own, on each strand.
        let (mut strands, mut runs) = (Default::default(), Vec::new());
        for query in 0..batch.len() {
            let mut start = 0;
            for run in batch.letters(query).split(|&byte| self.letters[0][usize::from(byte)] == 0) {
                if run.len() >= self.least {
                    self.push_strands(run, &mut strands);
                    runs.push((query, start..start + run.len()));
                }
                start += run.len() + 1;
            }
        }
        let (mut rests, mut queries) = (strands.each_ref().map(Vec::as_slice), Vec::new());
        for (_, run) in &runs {
            queries.extend(rests.iter_mut().filter_map(|rest| rest.split_off(..run.len())));
        }
        let mut found = Vec::new();
        self.nucleotides.core().maximal_matches(
            &queries,
            self.least,
            &mut |number, within, rows| {
                let (query, run) = &runs[number / 2];
                found.push(match number % 2 {
                    0 => Stretch {
                        query: *query,
                        positions: run.start + within.start..run.start + within.end,
                        rows: [rows, 0..0],
                    },
                    _ => Stretch {
                        query: *query,
                        positions: run.end - within.end..run.end - within.start,
                        rows: [0..0, rows],
                    },
                });
            },
        );

        // A match of one strand goes if it lies in one of the other, and the two are joined if equal.
        found.sort_unstable_by_key(|it| {
            (it.query, it.positions.start, Reverse(it.positions.end), it.rows[0].is_empty())
        });
        found.dedup_by(|later, kept| {
            if later.query == kept.query && later.positions == kept.positions {
                kept.rows[1] = later.rows[1].clone();
            }
            later.query == kept.query && later.positions.end <= kept.positions.end
        });
        found
    }

    /// Up to `most` places of each of `stretches`, by record and start.
    pub fn places(&self, stretches: &[Stretch], most: usize) -> Vec<Vec<Place<'a>>> {
        let chosen = |Stretch { rows: [forward, reverse], .. }: &Stretch| {
            let first =
                |rows: &Range<usize>, most: usize| rows.start..rows.start + most.min(rows.len());
            [first(forward, most), first(reverse, most.saturating_sub(forward.len()))]
        };
        let (core, rows) = (self.nucleotides.core(), Vec::from_iter(stretches.iter().map(chosen)));
        let mut points = core.points_of(rows.as_flattened()).into_iter();
        let places = |[forward, reverse]: [Range<usize>; 2]| {
            let strands = forward.map(|_| Strand::Forward).chain(reverse.map(|_| Strand::Reverse));
            let mut own =
                Vec::from_iter(strands.zip(&mut points).map(|(strand, point)| (point, strand)));
            own.sort_unstable();
            let place = |(point, strand): (Point, _)| {
                let (record, start) = core.bounds().place(point);
                let record = self
                    .collection
                    .record(RecordId(self.records[record]))
                    .map_or("", |it| it.name());
                Place { record, start: start as u64, strand }
            };
            own.into_iter().map(place).collect()
        };
        rows.into_iter().map(places).collect()
    }

    /// For each genome, the share of `letters` that lies in some stretch of the least length that
    /// occurs in that genome. Each such stretch lies in one of the query's `stretches`.
    pub fn shares(&self, letters: &[u8], stretches: &[Stretch], genomes: &Genomes) -> Vec<f64> {
        let (core, least) = (self.nucleotides.core(), self.least);
        // For each genome, the letters that are covered so far, and the end of the last of them.
        let mut covered = vec![(0, 0); genomes.list.len()];
        let mut cover = |genome: usize, stretch: Range<usize>| {
            let (count, end) = &mut covered[genome];
            (*count, *end) =
                (*count + stretch.end.saturating_sub(stretch.start.max(*end)), stretch.end);
        };
        let mut next = 0;
        for Stretch { positions, .. } in stretches {
            if genomes.list.len() == 1 {
                cover(0, positions.clone());
                continue;
            }
            let starts = positions.start.max(next)..positions.end + 1 - least;
            next = starts.end;
            for first in starts.clone().step_by(WINDOWS_AT_ONCE) {
                let (count, mut strands) =
                    (WINDOWS_AT_ONCE.min(starts.end - first), Default::default());
                self.push_strands(&letters[first..first + count + least - 1], &mut strands);
                let windows = strands[0].windows(least).zip(strands[1].windows(least).rev());
                let rows = core.rows_of_many(&Vec::from_iter(windows.flat_map(<[_; 2]>::from)));
                let (mut rest, mut done) = (rows.as_slice(), 0);
                while !rest.is_empty() {
                    let mut held = 0;
                    let fitting = rest.iter().take_while(|rows| {
                        held += rows.len();
                        held - rows.len() < HELD_HITS
                    });
                    let part = rest.split_off(..fitting.count()).expect("they were counted");
                    let starts = (done..)
                        .zip(part)
                        .flat_map(|(at, rows)| rows.clone().map(move |_| first + at / 2));
                    for (start, point) in starts.zip(core.points_of::<usize>(part)) {
                        cover(
                            genomes.of_record[self.records[core.bounds().place(point).0]],
                            start..start + least,
                        );
                    }
                    done += part.len();
                }
            }
        }
        covered.into_iter().map(|(count, _)| count as f64 / letters.len().max(1) as f64).collect()
    }
}

/// The same records, with T for each U.
fn as_dna(collection: &Collection) -> Result<Collection> {
    let as_dna = |(number, length): (usize, usize)| {
        let mut letters =
            collection.extract(Region { record: RecordId(number), at: Position(0), length })?;
        letters.iter_mut().filter(|letter| **letter == b'U').for_each(|letter| *letter = b'T');
        Ok(Record::raw(number.to_string(), letters))
    };
    let records = collection.records().map(|record| record.len()).enumerate().map(as_dna);
    Ok(Collection::with_options(records.collect::<Result<_>>()?, collection.options())?)
}
