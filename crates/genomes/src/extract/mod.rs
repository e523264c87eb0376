//! Reading sequences back from an index.

pub(crate) mod region;
mod scope;

use std::io::{self, Write};
use std::ops::Range;
use std::path::{Path, PathBuf};

use anyhow::{Result, bail, ensure};
use suffixlab_dynbwt::{Collection, Position, Region};
use suffixlab_formats::{Bases, FastaWriter};
use suffixlab_system::check_stdin;

use self::region::{Scope, Wanted};
use self::scope::IndexScope;
use crate::GenomeIndex;
use crate::error::public;
use crate::events::Stage;
use crate::genomes::Genomes;
use crate::names::unknown;

/// The most letters in a piece of a region, and about the most in a batch of pieces.
const PIECE: usize = 1 << 22;
/// The most pieces in a batch.
const BATCH: usize = 1 << 12;

/// The parts of an index to write. By default that is all its records.
#[derive(Clone, Debug, Default)]
#[must_use]
pub struct Regions {
    named: Vec<String>,
    file: Option<PathBuf>,
    genome: Option<String>,
}

impl Regions {
    /// The regions as samtools writes them: a record's name, or `name:101-200` for a part of it,
    /// counted from 1 with both ends included. If there are none, it stands for all the records.
    pub fn new(regions: impl IntoIterator<Item: Into<String>>) -> Self {
        Self { named: regions.into_iter().map(Into::into).collect(), ..Self::default() }
    }

    /// Also takes the regions in the file at `path`, which is BED or has one region on each line. A
    /// line of BED with the strand `-` gives the reverse complement.
    pub fn file(self, path: impl AsRef<Path>) -> Self {
        Self { file: Some(path.as_ref().into()), ..self }
    }

    /// Takes only the records of this genome, which are named and written without `GENOME#`.
    pub fn genome(self, name: impl Into<String>) -> Self {
        Self { genome: Some(name.into()), ..self }
    }
}

impl GenomeIndex {
    /// The letters at these `positions` of the record with this `name`.
    pub fn extract(&self, name: &str, positions: Range<u64>) -> crate::Result<Vec<u8>> {
        public(|| {
            let (collection, Range { start, end }) = (self.readable()?, positions);
            let record = collection.record_named(name).ok_or_else(|| unknown(collection, name))?;
            let len = collection.record(record).map_or(0, |record| record.len());
            ensure!(
                start <= end && end <= len as u64,
                "{start}..{end} is not within `{name}`, which has {len} symbols"
            );
            let (at, length) = (Position(start as u32), (end - start) as usize);
            let letters = collection.extract(Region { record, at, length });
            self.check_read()?;
            Ok(letters?)
        })
    }

    /// Writes `regions` to `path` as FASTA, in their order. A raw record is written as its bytes,
    /// and so only on its own.
    pub fn write_fasta(&self, regions: &Regions, path: impl AsRef<Path>) -> crate::Result<()> {
        public(|| {
            let mut output = self.output(path.as_ref(), &regions.file)?;
            let (collection, wanted) = (self.readable()?, self.wanted(regions)?);
            // FASTA can hold an empty raw record among others, as a header alone.
            let records = wanted.iter().filter(|it| wanted.len() == 1 || it.region.length > 0);
            let mut records = records.filter_map(|wanted| collection.record(wanted.region.record));
            let raw = records.find(|record| record.is_raw());
            match raw {
                Some(raw) if wanted.len() > 1 => bail!(
                    "`{}` is raw bytes, which FASTA cannot hold; ask for it alone, or name only the \
                     other records",
                    raw.name()
                ),
                Some(_) => {}
                None => output.prefer_bgzf(),
            }
            self.prepare_for(wanted.iter().map(|it| it.region.length).sum::<usize>() / 2, None);
            let stage = self.options.events.counting("extracting", "symbols");
            let written = output.write(|out| match raw {
                Some(_) => each_piece(collection, &wanted, &stage, |_, bytes| out.write_all(bytes)),
                None => write_fasta(collection, &wanted, &stage, out),
            });
            self.check_read().and(written)?;
            output.finish()
        })
    }

    fn wanted(&self, Regions { named, file, genome }: &Regions) -> Result<Vec<Wanted>> {
        let (collection, events) = (&self.collection, &self.options.events);
        let genome =
            genome.as_ref().map(|name| Genomes::of(collection).records_of(name)).transpose()?;
        let scope = IndexScope::new(collection, events, genome);
        let mut wanted = named.iter().map(|text| scope.region(text)).collect::<Result<Vec<_>>>()?;
        let Some(path) = file else {
            return Ok(if named.is_empty() { scope.all() } else { wanted });
        };

        check_stdin([path, &self.path])?;
        let nucleotides = collection.nucleotide_records();
        self.check_read()?;
        scope.read_regions(path, |region| {
            let has_strand = !region.is_reverse || nucleotides[region.region.record.0];
            ensure!(has_strand, "its record is not nucleotides, and so has no strand `-`");
            wanted.push(region);
            Ok(())
        })?;
        Ok(wanted)
    }
}

/// Turns `letters` into those of the other strand. In RNA the complement of A is U.
fn reverse_complement(letters: &mut [u8], collection: &Collection) {
    let has_any = |letter| collection.core().count_letter(letter) > 0;
    let is_rna =
        has_any(b'U') && !letters.contains(&b'T') && (letters.contains(&b'U') || !has_any(b'T'));
    letters.reverse();
    for letter in letters {
        *letter = match Bases::of(*letter).map(|bases| bases.complement().letter()) {
            Some(b'T') if is_rna => b'U',
            complement => complement.unwrap_or(*letter),
        };
    }
}

fn write_fasta(
    collection: &Collection,
    wanted: &[Wanted],
    stage: &Stage,
    out: &mut dyn Write,
) -> io::Result<()> {
    let mut fasta = FastaWriter::new(out);
    each_piece(collection, wanted, stage, |header, letters| {
        header.into_iter().try_for_each(|header| fasta.write_header(header.as_bytes()))?;
        fasta.write_sequence(letters)
    })?;
    fasta.finish().map(drop)
}

/// Gives `take` the letters of all that is `wanted` in order, with the header where a region begins.
fn each_piece(
    collection: &Collection,
    wanted: &[Wanted],
    stage: &Stage,
    mut take: impl FnMut(Option<&str>, &[u8]) -> io::Result<()>,
) -> io::Result<()> {
    let mut pieces = wanted.iter().flat_map(|Wanted { header, region, is_reverse }| {
        // An empty record has one piece, for its header.
        (0..region.length.max(1)).step_by(PIECE).map(move |offset| {
            let length = PIECE.min(region.length - offset);
            let start = if *is_reverse { region.length - offset - length } else { offset };
            let piece =
                Region { record: region.record, at: Position(region.at.0 + start as u32), length };
            (((offset == 0).then_some(header.as_str()), *is_reverse), piece)
        })
    });
    loop {
        let (mut headers, mut regions, mut letters) = (Vec::new(), Vec::new(), 0);
        while letters < PIECE && regions.len() < BATCH {
            let Some((header, region)) = pieces.next() else { break };
            letters += region.length;
            headers.push(header);
            regions.push(region);
        }
        if regions.is_empty() {
            return Ok(());
        }
        let found = collection.extract_many(&regions).map_err(io::Error::other)?;
        for ((header, is_reverse), mut letters) in headers.into_iter().zip(found) {
            if is_reverse {
                reverse_complement(&mut letters, collection);
            }
            take(header, &letters)?;
        }
        stage.advance(letters);
    }
}
