//! The description of one input of a run.

use std::rc::Rc;

use suffixlab_corpus::{Entry, Origin, sha256};

use crate::genomes::Genomes;
use crate::vcf::Vcf;

/// An input that the user did not name. Only the experiments that ask for it measure it.
#[derive(Clone, Copy)]
pub(crate) enum DefaultInput {
    Entry(&'static Entry),
    Panel(Panel),
    HumanLike,
}

/// What a run knows of an input, apart from its text.
pub(crate) struct Source {
    pub name: String,
    pub origin: &'static str,
    pub symbols: usize,
    pub sha256: String,
    pub genomes: Rc<Genomes>,
    /// The files of variants that name its records.
    pub vcfs: Vec<Rc<Vcf>>,
    pub default: Option<DefaultInput>,
}

impl Source {
    pub fn new(name: String, origin: Origin, text: &[u8], genomes: Genomes) -> Self {
        let (origin, symbols, sha256) = (origin.name(), text.len(), sha256(text));
        let genomes = genomes.into();
        Self { name, origin, symbols, sha256, genomes, vcfs: Vec::new(), default: None }
    }
}

/// A fixed collection of the catalogue's strains. Each panel starts with the genomes of the one
/// before it.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub(crate) enum Panel {
    /// The strain COL of *S. aureus*.
    One,
    /// The five strains of *S. aureus*.
    Five,
    /// Those five, and the strains of the three other species.
    Sixteen,
}
