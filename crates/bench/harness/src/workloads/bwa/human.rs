//! `bwa-commands`: `suffixlab bwa` indexes a generated genome within a bound on memory, adds a record,
//! and then applies a person's variants, each as a process that is timed whole.
//!
//! The answer is where `bwa mem` places some reads in the last index: a line for each, with its name,
//! flags, record, position, alignment and number of differences. The reads come from both strands, from
//! the added record and from across variants.

use std::ops::Range;

use suffixlab_corpus::HumanLike;
use suffixlab_records::Record;
use suffixlab_variants::VcfWriter;

use super::{added_record, fasta, name, with_variants};
use crate::protocol::{Failure, Problem, Unmeasured};
use crate::workloads::search::reverse_complement;
use crate::workloads::whole_commands::SEED;
use crate::workloads::{Answer, Effort, Helper, Needs, Workload};

pub(crate) const NAME: &str = "bwa-commands";

/// The commands that are timed.
pub(crate) const OPERATIONS: [&str; 3] = ["index", "add", "variants"];

/// `--memory` at the full size, which is 12 GB. A smaller genome gets proportionally less, down to a
/// fixed minimum.
const FULL_MEMORY_MIB: u64 = 12_000_000_000 >> 20;
const LEAST_MEMORY_MIB: u64 = 64;

/// A read is longer than the commonest repeats, so that it has one best place.
const READ_LEN: usize = 500;

pub(crate) struct BwaCommands {
    pub bases: u64,
}

impl BwaCommands {
    pub fn genome(&self) -> HumanLike {
        HumanLike::new(self.bases, SEED)
    }

    pub fn memory_mib(&self) -> u64 {
        (FULL_MEMORY_MIB * self.bases / HumanLike::FULL_SIZE).max(LEAST_MEMORY_MIB)
    }

    fn problem(&self) -> Result<Problem, Failure> {
        let (mut variants, mut reads) = (Vec::new(), Vec::new());
        // A read's name is the line that the answer must have after that name, with commas for spaces.
        let mut add_reads = |name: &str, record: &[u8], middle: usize| {
            let (start, read) = (around(middle, record).start, &record[around(middle, record)]);
            for (flags, read) in [(0, read.to_vec()), (16, reverse_complement(read))] {
                reads.extend(
                    format!(">{flags},{name},{},{}M,NM:i:0\n", start + 1, read.len()).bytes(),
                );
                reads.extend(read.iter().chain(b"\n"));
            }
        };
        let mut vcf = VcfWriter::new(&mut variants, [])?;
        for number in 0..HumanLike::RECORDS {
            let (name, old) = (HumanLike::name(number), self.genome().letters(number, 0..u64::MAX));
            let (new, own) = with_variants(&old, &name, number, &mut vcf)?;
            let mut middles = own.iter().scan(0usize, |shift, it| {
                let middle = it.at.wrapping_add(*shift);
                *shift = shift.wrapping_add(it.alternative.len()).wrapping_sub(it.reference.len());
                Some(middle)
            });
            let is_usable = |&middle: &usize| {
                middle >= new.len() / 4 && !new[around(middle, &new)].contains(&b'N')
            };
            middles.find(is_usable).into_iter().for_each(|middle| add_reads(&name, &new, middle));
        }
        add_reads(&name(0), &added_record(), added_record().len() / 2);
        let problem = Problem::default().with("bases", self.bases).with_file("reads", reads);
        Ok(problem
            .with_file("variants", variants)
            .with_file("added", fasta(0, [&added_record()[..]])?))
    }
}

/// The positions of the read with this `middle` in `record`.
fn around(middle: usize, record: &[u8]) -> Range<usize> {
    middle.saturating_sub(READ_LEN / 2)..record.len().min(middle + READ_LEN / 2)
}

impl Workload for BwaCommands {
    fn name(&self) -> &'static str {
        NAME
    }

    fn describe(&self, record: &mut Record) {
        (record.symbols, record.block) = (self.bases, Some(self.memory_mib() << 20));
    }

    fn needs(&self) -> Needs {
        Needs { structure: "a BWT", most_symbols: usize::MAX, floor: 0.0 }
    }

    fn effort(&self, _: usize) -> Effort {
        let symbols = 8 * self.bases as usize;
        Effort { updating: symbols, rebuilding: symbols }
    }

    fn pose(&self, _: &[u8], _: u64, _: Helper) -> Result<Problem, Unmeasured> {
        self.problem().map_err(Unmeasured::failed)
    }

    fn check(&self, _: &[u8], problem: &Problem, answer: &Answer) -> Result<Vec<Record>, Failure> {
        let names =
            str::from_utf8(problem.file("reads"))?.lines().filter_map(|it| it.strip_prefix('>'));
        answer.has_lines(names.clone().map(|name| format!("{name} {}", name.replace(',', " "))))?;
        Ok(Vec::from(OPERATIONS.map(|operation| {
            let mut record = Record::default();
            (record.operation, record.hits) =
                (operation.into(), Some(names.clone().count() as u64));
            record
        })))
    }
}
