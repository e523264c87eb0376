//! The rules that turn variants into changes.

use suffixlab_dynbwt::{
    Change, Collection, CollectionError, Hit, Position, RecordId, Region, UpdateReport,
};

use crate::error::{ConsensusError, excerpt};
use crate::notes::Note;
use crate::variants::{Allele, Variant, Variants};

/// The overlapping variants that get a note each.
const NOTED_OVERLAPS: usize = 20;

/// What to do with a line whose `CHROM` names no record.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum UnknownChrom {
    /// Refuse the file.
    Refuse,
    /// Skip the line, and count it.
    Skip,
}

/// The changes that a file's variants make to a collection.
///
/// Variants are taken by `POS`, and ties in the file's order. One that overlaps a variant already
/// taken is skipped. But an insertion or deletion may share its unchanged first letter with the
/// variant before it, unless that one is an insertion.
#[derive(Clone, Debug, Default)]
#[non_exhaustive]
pub struct Consensus {
    /// Sorted by record and position. No two overlap or touch.
    pub changes: Vec<Change>,
    /// The variants that the changes stand for.
    pub applied: usize,
    /// The variants that overlap another, and the lines with an unknown `CHROM`. A line whose
    /// allele changes nothing is neither applied nor skipped.
    pub skipped: usize,
    /// What was passed over, to show to the user.
    pub notes: Vec<Note>,
}

/// A variant, and where its `REF` lies in the collection.
struct Placed<'a> {
    variant: &'a Variant,
    region: Region,
}

/// What the rule on overlaps needs of the last variant taken.
struct Taken {
    line: u64,
    record: RecordId,
    /// The position after its last letter, from 0.
    end: usize,
    is_insertion: bool,
}

impl Consensus {
    /// Checks every line against `collection`, whether or not it is applied, and works out the changes.
    /// An error is of the file's first line that does not fit.
    ///
    /// Takes one [`Collection::extract_many`] of all the `REF`s, and O(v log v) time for v lines,
    /// or O(v) if they are in order.
    pub fn new(
        variants: &Variants,
        collection: &Collection,
        unknown: UnknownChrom,
    ) -> Result<Self, ConsensusError> {
        let mut consensus = Self { notes: variants.notes.clone(), ..Self::default() };
        let (placed, misfit) = consensus.place(variants, collection, unknown);
        let regions = Vec::from_iter(placed.iter().map(|placed| placed.region));
        let found = collection.extract_many(&regions)?;
        check_refs(variants, &placed, &found)?;
        misfit.map_or(Ok(()), Err)?;
        consensus.take(variants, &placed, |number| found[number][0].is_ascii_lowercase());
        Ok(consensus)
    }

    /// As [`new`](Self::new) and then [`Collection::apply`], but faster: the update checks the `REF`s
    /// as it reads the records. If it fails, the collection is as it was.
    pub fn apply(
        variants: &Variants,
        collection: &mut Collection,
        unknown: UnknownChrom,
    ) -> Result<(Self, UpdateReport), ConsensusError> {
        let mut consensus = Self { notes: variants.notes.clone(), ..Self::default() };
        let (placed, misfit) = consensus.place(variants, collection, unknown);
        // The letters of a raw record are needed first, for their case.
        let is_raw =
            |it: &Placed| collection.record(it.region.record).is_some_and(|it| it.is_raw());
        if misfit.is_none() && !placed.iter().any(is_raw) {
            consensus.take(variants, &placed, |_| false);
            let expected = placed.into_iter().map(|Placed { variant, region }| {
                (Hit { record: region.record, position: region.at }, variants.texts(variant).0)
            });
            match collection.apply_expecting(&consensus.changes, &Vec::from_iter(expected)) {
                Err(CollectionError::Unexpected) => {}
                outcome => return Ok((consensus, outcome?)),
            }
        }
        // This way names the first line that does not fit.
        let consensus = Self::new(variants, collection, unknown)?;
        let report = collection.apply(&consensus.changes)?;
        Ok((consensus, report))
    }

    /// Finds each line's record, and sorts the lines by their places. It stops at the first line that
    /// does not fit, and returns why too.
    fn place<'a>(
        &mut self,
        variants: &'a Variants,
        collection: &Collection,
        unknown: UnknownChrom,
    ) -> (Vec<Placed<'a>>, Option<ConsensusError>) {
        let records = Vec::from_iter(variants.chroms.iter().map(|chrom| {
            let record = collection.record_named(chrom)?;
            Some((record, collection.record(record)?.len()))
        }));
        let (mut placed, mut misfit) = (Vec::with_capacity(variants.len()), None);
        for variant in &variants.lines {
            let region = match records[variant.chrom as usize] {
                Some((record, len)) => region_of(variants, variant, record, len),
                None if unknown == UnknownChrom::Skip => continue,
                None => Err(ConsensusError::UnknownChrom {
                    line: variant.line,
                    chrom: variants.chrom(variant),
                    records: collection.records().map(|record| record.name().into()).collect(),
                }),
            };
            match region {
                Ok(region) => placed.push(Placed { variant, region }),
                Err(error) => {
                    misfit = Some(error);
                    break;
                }
            }
        }
        placed.sort_by_key(|Placed { region, .. }| (region.record.0, region.at));
        self.skipped = variants.len() - placed.len();
        if self.skipped > 0 {
            let chroms = variants.chroms.iter().zip(records).filter(|(_, record)| record.is_none());
            let chroms = chroms.map(|(chrom, _)| chrom.clone()).collect();
            self.notes.push(Note::UnknownChroms { lines: self.skipped, chroms });
        }
        (placed, misfit)
    }

    /// Takes or skips each of the sorted variants. `is_lower_case` says, by a variant's number,
    /// whether its record's letters are.
    fn take(
        &mut self,
        variants: &Variants,
        placed: &[Placed],
        is_lower_case: impl Fn(usize) -> bool,
    ) {
        self.changes.reserve(placed.len());
        let (mut last, mut overlaps) = (None::<Taken>, 0);
        for (number, &Placed { variant, region }) in placed.iter().enumerate() {
            let Some(edit) = Edit::of(variants, variant) else { continue };
            let (line, record, start) = (variant.line, region.record, region.at.0 as usize);
            let is_in_the_way = |last: &&Taken| {
                let shared = usize::from(edit.may_share_first_letter() && !last.is_insertion);
                last.record == record && start + shared < last.end
            };
            if let Some(last) = last.as_ref().filter(is_in_the_way) {
                overlaps += 1;
                if overlaps <= NOTED_OVERLAPS {
                    let (chrom, pos) = (variants.chrom(variant), variant.pos);
                    self.notes.push(Note::Overlap { line, chrom, pos, taken_line: last.line });
                }
                continue;
            }
            let is_insertion = edit.inserted.len() > edit.deleted;
            last = Some(Taken { line, record, end: start + edit.span, is_insertion });
            self.applied += 1;

            let mut factor = edit.inserted.to_vec();
            // Only a raw record has lower case. New letters follow it, as in bcftools.
            if is_lower_case(number) {
                factor.make_ascii_lowercase();
            }
            let at = Position((start + edit.kept) as u32);
            self.push(Change { region: Region { record, at, length: edit.deleted }, factor });
        }
        self.skipped += overlaps;
        if overlaps > NOTED_OVERLAPS {
            self.notes.push(Note::MoreOverlaps { lines: overlaps - NOTED_OVERLAPS });
        }
    }

    /// Adds `change` after the others, as a part of the last if it touches that.
    fn push(&mut self, change: Change) {
        match self.changes.last_mut() {
            Some(Change { region, factor })
                if region.record == change.region.record
                    && region.at.0 as usize + region.length == change.region.at.0 as usize =>
            {
                region.length += change.region.length;
                factor.extend(change.factor);
            }
            _ => self.changes.push(change),
        }
    }
}

/// Where the `REF` of `variant` lies in its `record` of `len` letters. It checks all but the letters.
fn region_of(
    variants: &Variants,
    variant: &Variant,
    record: RecordId,
    len: usize,
) -> Result<Region, ConsensusError> {
    let Variant { line, pos, ref_len, .. } = *variant;
    let mut last = pos.saturating_add(u64::from(ref_len) - 1);
    match variant.allele {
        Allele::Unsupported(_) => {
            let allele = excerpt(variants.texts(variant).1);
            return Err(ConsensusError::UnsupportedAllele { line, allele });
        }
        Allele::Deletion { end } => last = last.max(end),
        Allele::Unchanged | Allele::Letters(_) => {}
    }
    if pos == 0 {
        return Err(ConsensusError::BeforeStart { line, chrom: variants.chrom(variant) });
    }
    if last > len as u64 {
        let pos = if pos > len as u64 { pos } else { last };
        return Err(ConsensusError::PastEnd { line, chrom: variants.chrom(variant), pos, len });
    }
    Ok(Region { record, at: Position(pos as u32 - 1), length: ref_len as usize })
}

/// Refuses the first line of the file whose `REF` is not what was `found` in its record.
fn check_refs(
    variants: &Variants,
    placed: &[Placed],
    found: &[Vec<u8>],
) -> Result<(), ConsensusError> {
    let lines = placed.iter().map(|placed| placed.variant).zip(found);
    let wrong =
        lines.filter(|(variant, found)| !variants.texts(variant).0.eq_ignore_ascii_case(found));
    let Some((variant, found)) = wrong.clone().min_by_key(|(variant, _)| variant.line) else {
        return Ok(());
    };
    Err(ConsensusError::WrongRef {
        line: variant.line,
        chrom: variants.chrom(variant),
        pos: variant.pos,
        expected: excerpt(variants.texts(variant).0),
        found: excerpt(found),
        differing: wrong.count(),
        lines: placed.len(),
    })
}

/// A variant without the letters that `REF` and its allele share at either end.
struct Edit<'a> {
    /// The letters of the record that the whole variant covers.
    span: usize,
    /// The letters at its start that stay.
    kept: usize,
    deleted: usize,
    inserted: &'a [u8],
}

impl<'a> Edit<'a> {
    fn of(variants: &'a Variants, variant: &Variant) -> Option<Self> {
        match variant.allele {
            Allele::Unchanged | Allele::Unsupported(_) => None,
            Allele::Deletion { end } => {
                let deleted = (end - variant.pos) as usize;
                Some(Self { span: 1 + deleted, kept: 1, deleted, inserted: &[] })
            }
            Allele::Letters(_) => {
                let (reference, alt) = variants.texts(variant);
                let is_same = |(old, new): &(&u8, &u8)| old == new;
                // The start goes first, so that a first letter which is shared is never changed.
                let kept = reference.iter().zip(alt).take_while(is_same).count();
                let (old, new) = (&reference[kept..], &alt[kept..]);
                let tail = old.iter().rev().zip(new.iter().rev()).take_while(is_same).count();
                let (deleted, inserted) = (old.len() - tail, &new[..new.len() - tail]);
                Some(Self { span: reference.len(), kept, deleted, inserted })
            }
        }
    }

    /// Whether it only inserts or only deletes, after a first letter that stays.
    fn may_share_first_letter(&self) -> bool {
        self.kept > 0 && (self.deleted == 0) != self.inserted.is_empty()
    }
}
