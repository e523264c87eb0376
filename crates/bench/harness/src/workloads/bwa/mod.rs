//! `bwa-index`: the five files of bwa's index for a changed genome, by a whole command. A method either
//! indexes `new`, or updates the index of `old` with `added` or `variants`, which is not timed.
//!
//! The answer is a line with the lengths of the five files, and then their bytes.

mod check;
pub(crate) mod human;

use std::io::{self, Read};
use std::sync::OnceLock;

use suffixlab_corpus::{Variant, apply_variants, random_variants};
use suffixlab_dynbwt::Position;
use suffixlab_formats::{FastaWriter, SEPARATOR};
use suffixlab_records::Record;
use suffixlab_variants::VcfWriter;

use super::{Answer, Checksum, Effort, Helper, Needs, Workload};
use crate::draws::Draws;
use crate::protocol::{Failure, Problem, Unmeasured};

pub(crate) const NAME: &str = "bwa-index";

/// The endings of the five files, in the order of the answer.
pub(crate) const ENDINGS: [&str; 5] = ["ann", "amb", "pac", "bwt", "sa"];

/// The length of the added record, which is that of a transgene.
const ADDED_BASES: usize = 5_000;

/// A person differs from the reference about once in this many bases.
const BASES_PER_VARIANT: usize = 800;

/// A shorter genome has no job.
const SHORTEST_GENOME: usize = 1_000;

#[derive(Clone, Copy)]
pub(crate) enum Change {
    Add,
    Variants,
}

pub(crate) struct BwaIndex {
    change: Change,
    /// The first answer that has passed the check. Every other must have the same bytes.
    first: OnceLock<Checksum>,
}

impl BwaIndex {
    pub fn new(change: Change) -> Self {
        Self { change, first: OnceLock::new() }
    }

    /// The records after the change, and the file that makes it.
    fn changed(&self, text: &[u8]) -> Result<(Vec<Vec<u8>>, Vec<u8>), Failure> {
        let mut records = Vec::from_iter(records(text).map(<[u8]>::to_vec));
        let mut file = Vec::new();
        match self.change {
            Change::Add => {
                file = fasta(records.len(), [&added_record()[..]])?;
                records.push(added_record());
            }
            Change::Variants => {
                let mut vcf = VcfWriter::new(&mut file, [])?;
                for (number, record) in records.iter_mut().enumerate() {
                    (*record, _) = with_variants(record, &name(number), number, &mut vcf)?;
                }
            }
        }
        Ok((records, file))
    }
}

fn records(text: &[u8]) -> impl Iterator<Item = &[u8]> {
    text.split(|&letter| letter == SEPARATOR).filter(|record| !record.is_empty())
}

fn name(record: usize) -> String {
    format!("record{record}")
}

/// `records` as FASTA, numbered from `first`.
fn fasta<'a>(first: usize, records: impl IntoIterator<Item = &'a [u8]>) -> io::Result<Vec<u8>> {
    let mut out = FastaWriter::new(Vec::new());
    (first..)
        .zip(records)
        .try_for_each(|(number, it)| out.write_record(name(number).as_bytes(), it))?;
    out.finish()
}

fn added_record() -> Vec<u8> {
    let mut draws = Draws::new(1, NAME);
    (0..ADDED_BASES).map(|_| draws.letter(b"ACGT", None)).collect()
}

/// Draws a person's variants for a `record` with this `name` and `number`, and writes them to `vcf`.
/// Returns the changed record, and the variants. None lies in a run of `N`.
fn with_variants(
    record: &[u8],
    name: &str,
    number: usize,
    vcf: &mut VcfWriter<&mut Vec<u8>>,
) -> Result<(Vec<u8>, Vec<Variant>), Failure> {
    let mut variants = random_variants(record, record.len() / BASES_PER_VARIANT, number as u64)?;
    variants.retain(|it| {
        it.reference.iter().chain(&it.alternative).all(|letter| b"ACGT".contains(letter))
    });
    for Variant { at, reference, alternative, .. } in &variants {
        vcf.write(name, Position(*at as u32), reference, alternative)?;
    }
    Ok((apply_variants(record, &variants)?, variants))
}

impl Workload for BwaIndex {
    fn name(&self) -> &'static str {
        NAME
    }

    fn describe(&self, record: &mut Record) {
        record.strategy = match self.change {
            Change::Add => "add 5,000 bases".into(),
            Change::Variants => format!("one variant in {BASES_PER_VARIANT} bases"),
        };
    }

    fn needs(&self) -> Needs {
        let most_symbols = suffixlab_esa::MAX_LEN / 2 - ADDED_BASES;
        Needs { structure: "the check of both strands", most_symbols, floor: 16.0 }
    }

    fn effort(&self, symbols: usize) -> Effort {
        Effort { updating: 4 * symbols, rebuilding: 30 * symbols }
    }

    fn pose(&self, text: &[u8], _: u64, _: Helper) -> Result<Problem, Unmeasured> {
        let text = &text.to_ascii_uppercase();
        let bases = text.iter().filter(|letter| b"ACGTN".contains(letter)).count();
        let is_letters = records(text).flatten().all(u8::is_ascii_uppercase);
        if bases < SHORTEST_GENOME.max(text.len() / 4 * 3) || !is_letters {
            let reason = format!("the text is not DNA of {SHORTEST_GENOME} bases or more");
            return Err(Unmeasured::not_applicable(reason));
        }
        let pose = || -> Result<_, Failure> {
            let (new, file) = self.changed(text)?;
            let problem = Problem::default().with_file("old", fasta(0, records(text))?);
            let problem = problem.with_file("new", fasta(0, new.iter().map(Vec::as_slice))?);
            let name = if matches!(self.change, Change::Add) { "added" } else { "variants" };
            Ok(problem.with_file(name, file).with("bases", new.iter().map(Vec::len).sum::<usize>()))
        };
        pose().map_err(Unmeasured::failed)
    }

    fn check(&self, text: &[u8], _: &Problem, answer: &Answer) -> Result<Vec<Record>, Failure> {
        let mut bytes = Vec::new();
        answer.open()?.read_to_end(&mut bytes)?;
        check::is_index_of(&bytes, &self.changed(&text.to_ascii_uppercase())?.0)?;
        let checksum = answer.checksum()?;
        match *self.first.get_or_init(|| checksum) == checksum {
            true => Ok(vec![Record::default()]),
            false => Err("its files differ from those of an earlier method".into()),
        }
    }
}
