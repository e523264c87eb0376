//! The bacterial species of the catalogue.

use self::Species::{EColi, HPylori, SAureus, VCholerae};

/// A species of which the catalogue has several strains.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
#[non_exhaustive]
pub enum Species {
    /// *Escherichia coli*: 2 strains of 4.6 million bases.
    EColi,
    /// *Helicobacter pylori*: 5 strains of 1.6 to 1.7 million bases.
    HPylori,
    /// *Staphylococcus aureus*: 5 strains of 2.7 to 2.9 million bases.
    SAureus,
    /// *Vibrio cholerae*: 4 strains of 4.0 to 4.2 million bases, each in two chromosomes.
    VCholerae,
}

impl Species {
    /// All of them.
    pub const ALL: &[Self] = &[EColi, HPylori, SAureus, VCholerae];

    /// Its short scientific name, such as `S. aureus`.
    pub fn name(self) -> &'static str {
        match self {
            EColi => "E. coli",
            HPylori => "H. pylori",
            SAureus => "S. aureus",
            VCholerae => "V. cholerae",
        }
    }

    /// The folder of its genomes, below Ragout's `examples`.
    pub(crate) fn folder(self) -> &'static str {
        match self {
            EColi => "E.Coli/references",
            HPylori => "H.Pylori/references",
            SAureus => "S.Aureus/references",
            VCholerae => "V.Cholerae/references",
        }
    }
}
