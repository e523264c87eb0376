//! Adding, removing and changing records.

use std::borrow::Cow;

use suffixlab_fmcore::{Batch, Edit, Expected, Layout, edited, without};

use super::labels::Labels;
use super::{
    Change, Collection, CollectionError, Hit, Record, RecordId, Region, check_len, check_total,
};
use crate::{EditReport, Policy, Position};

/// What a change to a collection did.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct UpdateReport {
    /// The method that was used. Under [`Policy::Auto`], this is the method that was chosen.
    pub method: Policy,
    /// The number of rows that were moved to restore the suffixes' order (the paper's stage IIb).
    /// Only [`Policy::Pure`] moves any.
    pub reordered: usize,
}

impl Collection {
    /// Adds `records` after the others.
    ///
    /// A merge takes time linear in the records' length, and one quick pass over the index. While
    /// it runs, it needs about 20 bytes for each new letter, and a second copy of the index.
    ///
    /// ```
    /// use suffixlab_dynbwt::{Collection, Record};
    ///
    /// let mut genomes = Collection::new(vec![Record::sequence("one", "GATTACA")])?;
    /// genomes.add(vec![Record::sequence("two", "ATTAC")])?;
    /// assert_eq!(genomes.count(b"TTA"), 2);
    /// assert!(genomes.add(vec![Record::sequence("two", "G")]).is_err()); // The name is taken.
    /// # Ok::<(), Box<dyn std::error::Error>>(())
    /// ```
    pub fn add(&mut self, records: Vec<Record>) -> Result<UpdateReport, CollectionError> {
        let (mut labels, mut texts) = (self.labels.list().to_vec(), Vec::new());
        labels.reserve_exact(records.len());
        for Record { mut label, letters } in records {
            label.learn(&letters);
            labels.push(label);
            texts.push(letters);
        }
        let labels = Labels::new(labels)?;
        let report = self.update(
            Batch::Add(&Vec::from_iter(texts.iter().map(Vec::as_slice))),
            Expected::default(),
        )?;
        self.labels = labels;
        Ok(report)
    }

    /// Removes `records`, which may come in any order and more than once. The records after them
    /// get lower ids.
    ///
    /// A merge takes time linear in the records' length, and one quick pass over the index.
    ///
    /// ```
    /// use suffixlab_dynbwt::{Collection, Record, RecordId};
    ///
    /// let records = vec![Record::sequence("one", "GATTACA"), Record::sequence("two", "ATTAC")];
    /// let mut genomes = Collection::new(records)?;
    /// genomes.remove(&[RecordId(0)])?;
    /// assert_eq!((genomes.count(b"TTA"), genomes.record_named("two")), (1, Some(RecordId(0))));
    /// # Ok::<(), Box<dyn std::error::Error>>(())
    /// ```
    pub fn remove(&mut self, records: &[RecordId]) -> Result<UpdateReport, CollectionError> {
        records.iter().try_for_each(|&record| self.check_record(record).map(drop))?;
        let mut texts = Vec::from_iter(records.iter().map(|record| record.0));
        texts.sort_unstable();
        texts.dedup();
        let labels = Labels::new(without(self.labels.list().iter().cloned(), &texts))?;
        let report = self.update(Batch::Remove(&texts), Expected::default())?;
        self.labels = labels;
        Ok(report)
    }

    /// Makes all of `changes` at once. Their positions refer to the records as they are before the
    /// call. The changes may come in any order, but may not overlap. Insertions at one position are
    /// made in the order given, and before a change that removes letters from there.
    ///
    /// A merge takes one quick pass over the index, and time linear in the letters that change and
    /// in the repeats that end at them. In a single genome, such a repeat has about a dozen
    /// letters. Among near copies of a record, the repeats add up to at most the record's length.
    ///
    /// ```
    /// use suffixlab_dynbwt::{Change, Collection, Position, Record, RecordId, Region};
    ///
    /// let mut genomes = Collection::new(vec![Record::sequence("one", "GATTACA")])?;
    /// let region = |at, length| Region { record: RecordId(0), at: Position(at), length };
    /// genomes.apply(&[
    ///     Change { region: region(0, 1), factor: b"CC".into() }, // G becomes CC.
    ///     Change { region: region(5, 2), factor: Vec::new() }, // The final CA goes.
    /// ])?;
    /// assert_eq!(genomes.extract(region(0, 6))?, b"CCATTA");
    /// # Ok::<(), Box<dyn std::error::Error>>(())
    /// ```
    pub fn apply(&mut self, changes: &[Change]) -> Result<UpdateReport, CollectionError> {
        self.apply_expecting(changes, &[])
    }

    /// Does what [`apply`](Self::apply) does, but only if each string in `expected`, such as a
    /// variant's `REF`, occurs at the place given with it. Otherwise it changes nothing, and
    /// returns [`CollectionError::Unexpected`]. This is faster than extracting those letters first,
    /// because the update reads most of them anyway.
    pub fn apply_expecting(
        &mut self,
        changes: &[Change],
        expected: &[(Hit, &[u8])],
    ) -> Result<UpdateReport, CollectionError> {
        let factors = self.factors(changes);
        let mut edits = self.edits(changes, &factors)?;
        edits.retain(|edit| edit.size() > 0);
        let expected = expected.iter().map(|&(Hit { record, position }, factor)| {
            self.edit(Region { record, at: position, length: factor.len() }, factor)
        });
        let expected = Expected::new(expected.collect::<Result<_, _>>()?);
        let report = self.update(Batch::Edit(&edits), expected)?;
        edits.iter().for_each(|edit| self.labels.edit(edit.text, edit.size()));
        Ok(report)
    }

    /// Adds a changed copy of each record that `changes` refer to, with `prefix` before its name.
    /// The changes are read as by [`apply`](Self::apply), and the originals stay as they are. It
    /// costs an [`extract`](Self::extract) of those records and an [`add`](Self::add).
    pub fn add_changed(
        &mut self,
        changes: &[Change],
        prefix: &str,
    ) -> Result<UpdateReport, CollectionError> {
        let mut records = Vec::from_iter(changes.iter().map(|change| change.region.record));
        records.sort_unstable();
        records.dedup();
        let copies = self.changed_copies(&records, changes)?;
        self.add(copies.into_iter().map(|copy| copy.with_prefix(prefix)).collect())
    }

    /// A copy of each of `records`, with those of `changes` made that refer to it. The changes are
    /// read as by [`apply`](Self::apply). It costs an [`extract`](Self::extract) of the records.
    pub fn changed_copies(
        &self,
        records: &[RecordId],
        changes: &[Change],
    ) -> Result<Vec<Record>, CollectionError> {
        let factors = self.factors(changes);
        let edits = self.edits(changes, &factors)?;
        let copy = |&record: &RecordId| {
            let (text, info) = (record.0, self.check_record(record)?);
            let [first, end] =
                [text, text + 1].map(|text| edits.partition_point(|it| it.text < text));
            let letters = edited(&self.letters([(text, 0..info.len)])?, &edits[first..end]);
            Ok(Record { label: info.label.clone(), letters })
        };
        records.iter().map(copy).collect()
    }

    /// Makes one change, in O((s + m + k) log n + r) time, for a sample rate of s, m letters
    /// removed and inserted, k rows reordered, and r records.
    ///
    /// The first such call moves the index into B-trees, in O(n) time. Queries are slower there,
    /// until the next batch moves it back to its flat layout. To do only that, call
    /// [`apply`](Self::apply) with no changes.
    pub fn replace(&mut self, change: &Change) -> Result<EditReport, CollectionError> {
        let changes = std::slice::from_ref(change);
        let factors = self.factors(changes);
        let edit = self.edits(changes, &factors)?[0];
        check_len([edit.new_len(self.index.bounds().len(edit.text))])?;
        check_total(edit.new_len(self.index.bounds().rows()))?;
        self.labels.edit(edit.text, edit.size());
        Ok(EditReport::of(self.index.edit(edit, self.options.settings())?))
    }

    fn update(
        &mut self,
        batch: Batch,
        expected: Expected,
    ) -> Result<UpdateReport, CollectionError> {
        check_len(batch.new_lens(self.index.bounds()))?;
        let outcome =
            self.index.update(batch, expected, self.options.settings(), Layout::Packed)?;
        let outcome = outcome.ok_or(CollectionError::Unexpected)?;
        Ok(UpdateReport { method: Policy::of(outcome), reordered: outcome.reordered })
    }

    /// The new letters of each change, in upper case unless its record is raw.
    fn factors<'a>(&self, changes: &'a [Change]) -> Vec<Cow<'a, [u8]>> {
        let factor = |Change { region, factor }: &'a Change| match self
            .record(region.record)
            .is_some_and(|record| record.is_raw())
        {
            true => Cow::Borrowed(factor.as_slice()),
            false => super::query::in_upper_case(factor),
        };
        changes.iter().map(factor).collect()
    }

    fn edit<'a>(&self, region: Region, factor: &'a [u8]) -> Result<Edit<'a>, CollectionError> {
        let (text, range) = self.check_region(region)?;
        Ok(Edit { text, start: range.start, end: range.end, factor })
    }

    /// Checks the changes, and returns them as sorted edits.
    fn edits<'a>(
        &self,
        changes: &[Change],
        factors: &'a [Cow<[u8]>],
    ) -> Result<Vec<Edit<'a>>, CollectionError> {
        let mut edits = Vec::with_capacity(changes.len());
        for (change, factor) in changes.iter().zip(factors) {
            edits.push(self.edit(change.region, factor)?);
        }
        edits.sort_by_key(|edit| (edit.text, edit.start, edit.end));
        let overlap = |pair: &&[Edit]| pair[0].text == pair[1].text && pair[0].end > pair[1].start;
        if let Some([_, later]) = edits.windows(2).find(overlap) {
            let name = self.info(later.text).name().into();
            return Err(CollectionError::Overlap { name, at: Position(later.start as u32) });
        }
        Ok(edits)
    }
}
