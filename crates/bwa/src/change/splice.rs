//! Making the new reference from pieces of the old, and noting where their bases differ.

use std::ops::Range;

use anyhow::Result;
use suffixlab_dynbwt::Change;
use suffixlab_fmcore::Replacement;

use crate::reference::{Record, Reference};

/// The letter that a masked base becomes.
const MASK: u8 = b'N';

/// The stretches of the forward strand that keep their bases, which come in rising order. Whatever
/// lies between two of them is replaced.
#[derive(Default)]
pub(super) struct Unchanged {
    /// The end of the last stretch, in the old reference and in the new.
    old_end: usize,
    new_end: usize,
    between: Vec<Replacement>,
}

impl Unchanged {
    /// Notes that the bases at `old` are now at `new_start`.
    fn push(&mut self, old: Range<usize>, new_start: usize) {
        if (old.start, new_start) != (self.old_end, self.new_end) {
            self.between
                .push(Replacement { old: self.old_end..old.start, new: self.new_end..new_start });
        }
        (self.old_end, self.new_end) = (old.end, new_start + old.len());
    }

    /// The replacements in the text of both strands, if the references have that many bases. What comes
    /// after the last stretch meets its own reverse complement in the middle of the text.
    pub fn replacements(self, old_len: usize, new_len: usize) -> Vec<Replacement> {
        let Self { old_end, new_end, between } = self;
        let middle = Replacement {
            old: old_end..2 * old_len - old_end,
            new: new_end..2 * new_len - new_end,
        };
        let middle = Some(middle).filter(|it| !it.old.is_empty() || !it.new.is_empty());
        let mirror = |range: &Range<usize>, len: usize| 2 * len - range.end..2 * len - range.start;
        let mirrored = between
            .iter()
            .rev()
            .map(|it| Replacement { old: mirror(&it.old, old_len), new: mirror(&it.new, new_len) });
        between.iter().cloned().chain(middle).chain(mirrored).collect()
    }
}

pub(super) struct Splice<'a> {
    old: &'a Reference,
    /// The old positions that are masked, in rising order.
    masked: &'a [Range<usize>],
    new: Reference,
    unchanged: Unchanged,
}

impl<'a> Splice<'a> {
    pub fn new(old: &'a Reference, masked: &'a [Range<usize>]) -> Self {
        Self { old, masked, new: Reference::default(), unchanged: Unchanged::default() }
    }

    /// Appends an old `record` with its `changes`, which are in order and cover no masked base.
    pub fn push_record<'c>(
        &mut self,
        record: &Record,
        changes: impl Iterator<Item = &'c Change>,
    ) -> Result<()> {
        self.new.start_record(&record.name, &record.comment);
        let mut copied = record.positions.start;
        for Change { region, factor } in changes {
            let start = record.positions.start + region.at.0 as usize;
            self.push_masking(copied..start);
            self.new.push_letters(factor);
            copied = start + region.length;
        }
        self.push_masking(copied..record.positions.end);
        self.new.end_record()
    }

    pub fn finish(self) -> (Reference, Unchanged) {
        (self.new, self.unchanged)
    }

    /// Appends the old letters at these `positions`, and masks those that are to be.
    fn push_masking(&mut self, Range { mut start, end }: Range<usize>) {
        let masked = &self.masked[self.masked.partition_point(|masked| masked.end <= start)..];
        for masked in masked.iter().take_while(|masked| masked.start < end) {
            let masked = masked.start.max(start)..masked.end.min(end);
            self.push_old(start..masked.start, None);
            start = masked.end;
            self.push_old(masked, Some(MASK));
        }
        self.push_old(start..end, None);
    }

    /// Appends the old letters at these `positions`, or as many of a `mask`.
    fn push_old(&mut self, positions: Range<usize>, mask: Option<u8>) {
        let mut start = positions.start;
        for hole in self.old.holes_in(positions.clone()) {
            self.push_bases(start..hole.positions.start, mask);
            // A hole keeps its filling if the holes before it still have as many letters.
            if hole.drawn == self.new.filling.drawn {
                self.unchanged.push(hole.positions.clone(), self.new.len());
            }
            self.new.push_hole(mask.unwrap_or(hole.letter), hole.positions.len());
            start = hole.positions.end;
        }
        self.push_bases(start..positions.end, mask);
    }

    /// Does the same for `positions` that have no hole.
    fn push_bases(&mut self, positions: Range<usize>, mask: Option<u8>) {
        match mask {
            _ if positions.is_empty() => {}
            Some(mask) => self.new.push_hole(mask, positions.len()),
            None => {
                self.unchanged.push(positions.clone(), self.new.len());
                self.new.bases.push_from(&self.old.bases, positions);
            }
        }
    }
}
