//! The rules that turn variants into changes.

use suffixlab_dynbwt::{
    Change, Collection, CollectionError, Hit, Position, RecordId, Region, UpdateReport,
};

use crate::chain::Gap;
use crate::error::ConsensusError;
use crate::notes::Note;
use crate::reference::{LocatedVariant, check_refs, region_of};
use crate::sequences::{InCollection, Sequences};
use crate::variants::{Allele, Variant, Variants};

/// The most overlapping variants that get a note each. Further ones are only counted.
const NOTED_OVERLAPS: usize = 20;

/// What to do with a line whose `CHROM` names no record.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum UnknownChrom {
    /// Refuse the file.
    Refuse,
    /// Skip the line, and count it.
    Skip,
}

/// Where a file's lines are looked up, and which of them are skipped. An [`UnknownChrom`] converts
/// to this.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct Rules {
    /// What to do with a line whose `CHROM` names no record.
    pub unknown: UnknownChrom,
    /// Whether a line whose allele cannot be applied is skipped and counted, and not refused.
    pub skips_unsupported: bool,
    /// The records that a `CHROM` may name, by their names without `GENOME#`. By default it may name
    /// any, by its whole name.
    pub among: Option<Vec<RecordId>>,
}

impl From<UnknownChrom> for Rules {
    fn from(unknown: UnknownChrom) -> Self {
        Self { unknown, skips_unsupported: false, among: None }
    }
}

/// The changes that a file's variants make to a collection.
///
/// Variants are applied in the order of `POS`, and in the file's order where that is equal. A
/// variant that overlaps one that was already applied is skipped. There is one exception: the
/// unchanged first base of an insertion or deletion may be the last base of the variant before it,
/// unless that variant is an insertion.
#[derive(Clone, Debug, Default)]
#[non_exhaustive]
pub struct Consensus {
    /// The changes, sorted by record and position. No two overlap or touch.
    pub changes: Vec<Change>,
    /// The number of variants that were applied. Adjacent variants may share one change.
    pub applied: usize,
    /// The number of variants that overlap another, or that the [`Rules`] skip. A line whose allele
    /// changes nothing counts as neither applied nor skipped.
    pub skipped: usize,
    /// Notes for the user about what was skipped or ignored.
    pub notes: Vec<Note>,
    /// The variants that change a length, sorted by record and position.
    pub(crate) gaps: Vec<Gap>,
}

/// The last variant that was applied, against which the next is checked for overlap.
struct LastApplied {
    line: u64,
    record: RecordId,
    /// The position after its last base, counted from 0.
    end: usize,
    is_insertion: bool,
}

impl Consensus {
    /// Works out the changes, without making them. Every line is checked against `collection`,
    /// whether or not it is applied. An error describes the first line of the file that does not
    /// match.
    ///
    /// Takes one [`Collection::extract_many`] of all the `REF`s, and O(v log v) time for v lines,
    /// or O(v) if they are in order.
    pub fn new(
        variants: &Variants,
        collection: &Collection,
        unknown: UnknownChrom,
    ) -> Result<Self, ConsensusError> {
        Self::new_by(variants, collection, &unknown.into())
    }

    /// Does what [`new`](Self::new) does, by these `rules`.
    pub fn new_by(
        variants: &Variants,
        collection: &Collection,
        rules: &Rules,
    ) -> Result<Self, ConsensusError> {
        Self::of(variants, &InCollection::new(collection, rules), rules)
    }

    /// Does what [`new_by`](Self::new_by) does, for records that are not in a collection. It does not
    /// use [`Rules::among`].
    pub fn of(
        variants: &Variants,
        sequences: &impl Sequences,
        rules: &Rules,
    ) -> Result<Self, ConsensusError> {
        let mut consensus = Self { notes: variants.notes.clone(), ..Self::default() };
        let (mut located, first_error) = consensus.find_regions(variants, sequences, rules);
        let regions = Vec::from_iter(located.iter().map(|located| located.region));
        let found = sequences.letters(&regions)?;
        check_refs(sequences, variants, &located, &found)?;
        first_error.map_or(Ok(()), Err)?;
        for (located, found) in located.iter_mut().zip(found) {
            located.is_lower_case = found[0].is_ascii_lowercase();
        }
        consensus.skip_masked(variants, &mut located, sequences);
        consensus.add_changes(variants, &located);
        Ok(consensus)
    }

    /// Works out the changes and makes them. This is faster than [`new`](Self::new) followed by
    /// [`Collection::apply`], because the update checks the `REF`s while it reads the records. If
    /// it fails, the collection is unchanged.
    pub fn apply(
        variants: &Variants,
        collection: &mut Collection,
        unknown: UnknownChrom,
    ) -> Result<(Self, UpdateReport), ConsensusError> {
        Self::apply_by(variants, collection, &unknown.into())
    }

    /// Does what [`apply`](Self::apply) does, by these `rules`.
    pub fn apply_by(
        variants: &Variants,
        collection: &mut Collection,
        rules: &Rules,
    ) -> Result<(Self, UpdateReport), ConsensusError> {
        let mut consensus = Self { notes: variants.notes.clone(), ..Self::default() };
        let (located, first_error) =
            consensus.find_regions(variants, &InCollection::new(collection, rules), rules);
        // A raw record may be in lower case, so its symbols must be read before the changes are
        // made.
        let is_raw =
            |it: &LocatedVariant| collection.record(it.region.record).is_some_and(|it| it.is_raw());
        if first_error.is_none() && !located.iter().any(is_raw) {
            consensus.add_changes(variants, &located);
            let known = located.into_iter().filter(|located| !located.variant.is_ref_unknown);
            let expected = known.map(|LocatedVariant { variant, region, .. }| {
                (
                    Hit { record: region.record, position: region.at },
                    variants.ref_and_alt(variant).0,
                )
            });
            match collection.apply_expecting(&consensus.changes, &Vec::from_iter(expected)) {
                Err(CollectionError::Unexpected) => {}
                outcome => return Ok((consensus, outcome?)),
            }
        }
        // The slower way handles raw records and ambiguity codes, and can name the first line that
        // does not match.
        let consensus = Self::new_by(variants, collection, rules)?;
        let report = collection.apply(&consensus.changes)?;
        Ok((consensus, report))
    }

    /// Finds the region of each line's `REF`, and sorts the lines by record and position. It stops
    /// at the first line that cannot be located, and also returns that line's error.
    fn find_regions<'a>(
        &mut self,
        variants: &'a Variants,
        sequences: &impl Sequences,
        rules: &Rules,
    ) -> (Vec<LocatedVariant<'a>>, Option<ConsensusError>) {
        let records = Vec::from_iter(variants.chroms.iter().map(|it| sequences.record_named(it)));
        let (mut located, mut first_error) = (Vec::with_capacity(variants.len()), None);
        let (mut unknown, mut unsupported) = (0, None);
        for variant in &variants.lines {
            let region = match records[variant.chrom as usize] {
                Some((record, len)) => region_of(sequences, variants, variant, record, len),
                None if rules.unknown == UnknownChrom::Skip => {
                    unknown += 1;
                    continue;
                }
                None => Err(ConsensusError::UnknownChrom {
                    line: variant.line,
                    chrom: variants.chrom(variant),
                    records: sequences.names(),
                }),
            };
            match region {
                Ok(region) => located.extend(region.map(|region| LocatedVariant {
                    variant,
                    region,
                    is_lower_case: false,
                })),
                Err(ConsensusError::UnsupportedAllele { line, .. }) if rules.skips_unsupported => {
                    unsupported.get_or_insert((0, line)).0 += 1;
                }
                Err(error) => {
                    first_error = Some(error);
                    break;
                }
            }
        }
        located.sort_by_key(|LocatedVariant { region, .. }| (region.record.0, region.at));
        self.skipped = unknown + unsupported.map_or(0, |(lines, _)| lines);
        if unknown > 0 {
            let chroms = variants.chroms.iter().zip(records).filter(|(_, record)| record.is_none());
            let chroms = chroms.map(|(chrom, _)| chrom.clone()).collect();
            self.notes.push(Note::UnknownChroms { lines: unknown, chroms });
        }
        self.notes
            .extend(unsupported.map(|(lines, first_line)| Note::Unsupported { lines, first_line }));
        (located, first_error)
    }

    /// Takes the variants that cover a masked base out of `located`, and counts them.
    fn skip_masked(
        &mut self,
        variants: &Variants,
        located: &mut Vec<LocatedVariant>,
        sequences: &impl Sequences,
    ) {
        let masked = located.extract_if(.., |it| {
            let edit = TrimmedVariant::of(variants, it.variant);
            edit.is_some_and(|edit| sequences.is_masked(Region { length: edit.span, ..it.region }))
        });
        let lines = Vec::from_iter(masked.map(|it| it.variant.line));
        self.skipped += lines.len();
        let note = |&first_line: &u64| Note::Masked { lines: lines.len(), first_line };
        self.notes.extend(lines.iter().min().map(note));
    }

    /// Adds a change for each of the sorted variants, except those that overlap.
    fn add_changes(&mut self, variants: &Variants, located: &[LocatedVariant]) {
        self.changes.reserve(located.len());
        let (mut last, mut overlaps) = (None::<LastApplied>, 0);
        for &LocatedVariant { variant, region, is_lower_case } in located {
            let Some(edit) = TrimmedVariant::of(variants, variant) else { continue };
            let (line, record, start) = (variant.line, region.record, region.at.0 as usize);
            let overlaps_this = |last: &&LastApplied| {
                let shared = usize::from(edit.may_share_first_base() && !last.is_insertion);
                last.record == record && start + shared < last.end
            };
            if let Some(last) = last.as_ref().filter(overlaps_this) {
                overlaps += 1;
                if overlaps <= NOTED_OVERLAPS {
                    let (chrom, pos) = (variants.chrom(variant), variant.pos);
                    self.notes.push(Note::Overlap { line, chrom, pos, taken_line: last.line });
                }
                continue;
            }
            let is_insertion = edit.inserted.len() > edit.deleted;
            last = Some(LastApplied { line, record, end: start + edit.span, is_insertion });
            self.applied += 1;
            if edit.inserted.len() != edit.deleted {
                // As in bcftools, the gap has all of the variant but an unchanged first base.
                let (kept, new_span) =
                    (edit.kept.min(1), edit.span + edit.inserted.len() - edit.deleted);
                self.gaps.push(Gap {
                    record,
                    old: start + kept..start + edit.span,
                    new_len: new_span - kept,
                });
            }

            let mut factor = edit.inserted.to_vec();
            // Only a raw record can be in lower case. New bases take the record's case, as in
            // bcftools.
            if is_lower_case {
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

    /// Appends `change`, or joins it to the last change if the two touch.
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

/// A variant without the bases that `REF` and its allele share at either end.
struct TrimmedVariant<'a> {
    /// The number of the record's bases that the untrimmed variant covers.
    span: usize,
    /// The number of bases at its start that do not change.
    kept: usize,
    deleted: usize,
    inserted: &'a [u8],
}

impl<'a> TrimmedVariant<'a> {
    fn of(variants: &'a Variants, variant: &Variant) -> Option<Self> {
        match variant.allele {
            Allele::Unchanged | Allele::Unsupported(_) => None,
            Allele::Deletion { end } => {
                let deleted = (end - variant.pos) as usize;
                Some(Self { span: 1 + deleted, kept: 1, deleted, inserted: &[] })
            }
            Allele::Bases(_) => {
                let (reference, alt) = variants.ref_and_alt(variant);
                let is_same = |(old, new): &(&u8, &u8)| old == new;
                // The start is trimmed before the end, so that a shared first base always counts as
                // unchanged.
                let kept = reference.iter().zip(alt).take_while(is_same).count();
                let (old, new) = (&reference[kept..], &alt[kept..]);
                let tail = old.iter().rev().zip(new.iter().rev()).take_while(is_same).count();
                let (deleted, inserted) = (old.len() - tail, &new[..new.len() - tail]);
                Some(Self { span: reference.len(), kept, deleted, inserted })
            }
        }
    }

    /// Whether the variant only inserts or only deletes, after an unchanged first base.
    fn may_share_first_base(&self) -> bool {
        self.kept > 0 && (self.deleted == 0) != self.inserted.is_empty()
    }
}
