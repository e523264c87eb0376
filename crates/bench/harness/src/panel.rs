//! Obtaining the collections of strains that experiments measure when the user names no input.

use std::fs;
use std::path::Path;
use std::rc::Rc;

use suffixlab_corpus::{Genome, Origin, Species, Store};

use crate::genomes::{Genomes, Sequence, joined};
use crate::source::{DefaultInput, Panel, Source};
use crate::vcf::Vcf;
use crate::{HarnessError, Profile};

/// `quick` takes this many bases of each record.
const QUICK_BASES: usize = 100_000;

impl Panel {
    /// Obtains `panels`, with their texts. `vcf_folder` may hold real variants of their genomes.
    pub fn obtain(
        panels: &[Self],
        profile: Profile,
        vcf_folder: Option<&Path>,
        store: &mut Store,
        notes: &mut dyn FnMut(String),
    ) -> Result<Vec<(Source, Vec<u8>)>, HarnessError> {
        let mut genomes = Vec::new();
        if !panels.is_empty() {
            genomes = store.genomes(&[Species::SAureus], notes)?;
        }
        if panels.contains(&Self::Sixteen) {
            let others = [Species::EColi, Species::HPylori, Species::VCholerae];
            genomes.extend(store.genomes(&others, notes)?);
        }
        let mut vcfs = Vec::new();
        if profile == Profile::Quick {
            let records = genomes.iter_mut().flat_map(|genome| &mut genome.records);
            records.for_each(|record| record.sequence.truncate(QUICK_BASES));
        } else if let Some(folder) = vcf_folder {
            vcfs = real_variants(folder, &genomes, notes);
        }
        Ok(panels.iter().map(|panel| panel.source(&genomes, &vcfs)).collect())
    }

    fn source(self, genomes: &[Genome], vcfs: &[Rc<Vcf>]) -> (Source, Vec<u8>) {
        let (genomes, name) = match self {
            Self::One => (&genomes[..1], &*genomes[0].name),
            Self::Five => (&genomes[..5], "five-s-aureus"),
            Self::Sixteen => (genomes, "sixteen-genomes"),
        };
        let is_real = genomes.iter().all(|genome| genome.origin == Origin::Published);
        let origin = if is_real { Origin::Published } else { Origin::Generated };
        let prefix = if is_real || self == Self::One { "" } else { "generated-" };
        let (mut records, mut letters) = (Vec::new(), Vec::new());
        for (genome, found) in genomes.iter().enumerate() {
            for record in &found.records {
                let name = String::from_utf8_lossy(record.header.name()).into();
                records.push(Sequence { genome, name, len: record.sequence.len() });
                letters.push(&record.sequence[..]);
            }
        }
        let (text, genomes) = (joined(&letters), Genomes::new(records));
        let vcfs = vcfs.iter().filter(|vcf| vcf.unknown_chrom(&genomes).is_none()).cloned();
        let (vcfs, default) = (vcfs.collect(), Some(DefaultInput::Panel(self)));
        let source = Source::new(format!("{prefix}{name}"), origin, &text, genomes);
        (Source { vcfs, default, ..source }, text)
    }
}

/// The files `A--B.vcf.gz` in `folder`, where A is a published one of `genomes`.
fn real_variants(folder: &Path, genomes: &[Genome], notes: &mut dyn FnMut(String)) -> Vec<Rc<Vcf>> {
    let is_wanted = |name: &str| {
        let strain = name.strip_suffix(".vcf.gz").and_then(|name| Some(name.split_once("--")?.0));
        genomes.iter().any(|it| it.origin == Origin::Published && Some(it.strain) == strain)
    };
    // The folder need not be there.
    let files = fs::read_dir(folder).into_iter().flatten().flatten();
    let files = files.filter(|file| file.file_name().to_str().is_some_and(is_wanted));
    let mut paths = Vec::from_iter(files.map(|file| file.path()));
    paths.sort();
    let read = paths.iter().map(|path| Vcf::read(path).map_err(|why| notes(why.to_string())));
    read.flatten().map(Rc::new).collect()
}
