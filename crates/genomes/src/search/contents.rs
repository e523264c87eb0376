//! What kinds of record an index holds. Each kind is searched by its own rules.

use suffixlab_dynbwt::Collection;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) enum Class {
    /// It has two strands, T and U are one letter, and IUPAC codes have their meaning.
    Nucleotide,
    /// Any other sequence, such as a protein. Letter case does not matter.
    Sequence,
    /// Each byte matches only itself.
    Raw,
}

impl Class {
    pub const ALL: [Self; 3] = [Self::Nucleotide, Self::Sequence, Self::Raw];
}

pub(crate) struct Contents<'a> {
    pub(super) collection: &'a Collection,
    /// The class of each record.
    pub(super) classes: Vec<Class>,
    /// The classes of the records that are not empty.
    pub(super) present: Vec<Class>,
}

impl<'a> Contents<'a> {
    pub(super) fn of(collection: &'a Collection) -> Self {
        let class = |(is_raw, is_nucleotide)| match (is_raw, is_nucleotide) {
            (true, _) => Class::Raw,
            (_, true) => Class::Nucleotide,
            _ => Class::Sequence,
        };
        let kinds =
            collection.records().map(|record| record.is_raw()).zip(collection.nucleotide_records());
        let classes = Vec::from_iter(kinds.map(class));
        let is_present = |class: &Class| {
            collection.records().zip(&classes).any(|(it, own)| own == class && !it.is_empty())
        };
        let present = Class::ALL.into_iter().filter(is_present).collect();
        Self { collection, classes, present }
    }

    /// Whether some record has this byte.
    pub fn has(&self, byte: u8) -> bool {
        self.collection.core().count_letter(byte) > 0
    }

    /// Whether there are nucleotides, other sequences, and raw bytes.
    pub fn has_each_class(&self) -> [bool; 3] {
        Class::ALL.map(|class| self.present.contains(&class))
    }

    /// Whether a hit must be located before it is known to count.
    pub(super) fn is_mixed(&self) -> bool {
        self.present.len() > 1
    }
}
