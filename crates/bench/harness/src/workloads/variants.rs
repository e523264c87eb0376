//! `variants`: the time to apply the VCF file `variants` to the index of the `records`, with the
//! consensus rules and the check of every `REF`. The file `changed` has the text that results, for
//! a runner that rebuilds. The answer is [a BWT](super::collection) of the changed records.

use std::rc::Rc;

use suffixlab_corpus::{apply_variants, random_variants};
use suffixlab_dynbwt::Position;
use suffixlab_records::Record;
use suffixlab_variants::VcfWriter;

use super::{Answer, Effort, Helper, Needs, Seeding, Workload, after_steps, collection};
use crate::draws::Draws;
use crate::genomes::{Genomes, joined};
use crate::protocol::{Failure, Problem, Unmeasured};
use crate::vcf::Vcf;

pub(crate) const NAME: &str = "variants";

/// The method that says what a file's variants make of the text. It writes a line with the number
/// that apply and the new length of each record, and then the new text.
pub(crate) const CONSENSUS: &str = "consensus";

pub(crate) enum Changes {
    /// `count` random variants of the first `records` records.
    Random {
        count: usize,
        records: usize,
    },
    File(Rc<Vcf>),
}

pub(crate) struct ApplyVariants {
    pub genomes: Rc<Genomes>,
    pub changes: Changes,
}

impl ApplyVariants {
    /// Adds `count` random variants to `problem`. The records that they give are made without the
    /// consensus rules, so the check of an answer covers those too.
    fn draw(
        &self,
        problem: Problem,
        text: &[u8],
        (count, records): (usize, usize),
        seed: u64,
    ) -> Result<Problem, Failure> {
        let (names, mut letters) = (&self.genomes.records()[..records], self.genomes.split(text));
        let mut vcf = Vec::new();
        let mut writer = VcfWriter::new(&mut vcf, names.iter().map(|it| (&*it.name, it.len)))?;
        let (total, mut draws) = (names.iter().map(|it| it.len).sum(), Draws::new(seed, NAME));
        // Each record gets its share of the variants, and chance decides how that is rounded.
        let (mut due, mut changed) = (draws.below(total), Vec::new());
        for (record, &old) in names.iter().zip(&letters) {
            due += count * old.len();
            let variants = random_variants(old, due / total, draws.below(1 << 31) as u64)?;
            due %= total;
            for variant in &variants {
                let at = Position(variant.at as u32);
                writer.write(&record.name, at, &variant.reference, &variant.alternative)?;
            }
            changed.push(apply_variants(old, &variants)?);
        }
        letters.splice(..records, changed.iter().map(Vec::as_slice));
        let lengths = Vec::from_iter(letters.iter().map(|record| record.len()));
        Ok(with_result(problem.with_file("variants", vcf), count, &lengths, joined(&letters)))
    }
}

fn with_result(problem: Problem, applied: usize, lengths: &[usize], text: Vec<u8>) -> Problem {
    problem.with("applied", applied).with("changed_lengths", lengths).with_file("changed", text)
}

/// Adds what [`CONSENSUS`] wrote to `problem`.
fn with_consensus(problem: Problem, mut written: Vec<u8>) -> Result<Problem, Failure> {
    let line_end = written.iter().position(|&byte| byte == b'\n').ok_or("there is no text")?;
    let text = written.split_off(line_end + 1);
    let numbers = str::from_utf8(&written)?.split_whitespace().map(str::parse);
    let numbers: Vec<usize> = numbers.collect::<Result<_, _>>()?;
    Ok(with_result(problem, numbers[0], &numbers[1..], text))
}

impl Workload for ApplyVariants {
    fn name(&self) -> &'static str {
        NAME
    }

    fn describe(&self, record: &mut Record) {
        let (strategy, count) = match &self.changes {
            Changes::Random { count, .. } => ("random".into(), *count),
            Changes::File(vcf) => {
                record.settings =
                    format!("{} vcf {:.16}", record.settings, vcf.sha256).trim().into();
                (format!("vcf {}", vcf.name), vcf.lines)
            }
        };
        (record.strategy, record.block) = (strategy, Some(count as u64));
    }

    fn seeding(&self) -> Seeding {
        match self.changes {
            Changes::Random { .. } => Seeding::EachRound,
            Changes::File(_) => Seeding::None,
        }
    }

    fn needs(&self) -> Needs {
        collection::NEEDS
    }

    fn effort(&self, symbols: usize) -> Effort {
        Effort { updating: symbols / 2, rebuilding: symbols }
    }

    fn pose(&self, text: &[u8], seed: u64, helper: Helper) -> Result<Problem, Unmeasured> {
        let all = self.genomes.records().len();
        match self.changes {
            Changes::Random { count, records } => {
                let letters = &self.genomes.split(text)[..records];
                if letters.iter().map(|record| record.len()).sum::<usize>() < count {
                    return Err(Unmeasured::not_applicable("the text has no room for a variant"));
                } else if !letters.iter().all(|it| it.iter().all(u8::is_ascii_alphabetic)) {
                    return Err(Unmeasured::not_applicable(
                        "a VCF file can only change sequences, as in a FASTA file, and not raw \
                         bytes",
                    ));
                }
                let problem = collection::with_index(&self.genomes, all, helper)?;
                self.draw(problem, text, (count, records), seed).map_err(Unmeasured::failed)
            }
            Changes::File(ref vcf) => {
                let problem = collection::with_index(&self.genomes, all, helper)?;
                let problem = problem.with_file("variants", &vcf.bytes[..]);
                let written = helper(CONSENSUS, &problem).map_err(|why| Unmeasured {
                    reason: format!("cannot apply {}: {}", vcf.name, why.reason),
                    ..why
                })?;
                with_consensus(problem, written).map_err(Unmeasured::failed)
            }
        }
    }

    fn check(&self, _: &[u8], problem: &Problem, answer: &Answer) -> Result<Vec<Record>, Failure> {
        let changed = Genomes::unnamed(problem.setting::<Vec<usize>>("changed_lengths")?);
        let symbols = collection::check(&changed.split(problem.file("changed")), answer)?;
        Ok(vec![after_steps(problem.setting("applied")?, symbols)])
    }
}
