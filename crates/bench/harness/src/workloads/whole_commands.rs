//! `whole-commands`: `suffixlab index` builds the index of a generated genome within a bound on
//! memory, applies one variant, finds one pattern and compacts the index, each as a process that is timed
//! whole. Beside that, libsais builds the BWT of the text.
//!
//! The answer is the sum of that BWT's bytes, then what `index extract` and `index find` say of a few
//! places in the changed genome, before the index is compacted and after. At the largest size, the last two
//! lie past position 2³².

use std::io::BufRead;
use std::ops::Range;

use suffixlab_corpus::HumanLike;
use suffixlab_records::Record;

use super::search::reverse_complement;
use super::{Answer, Effort, Helper, Needs, Workload};
use crate::floors;
use crate::protocol::{Failure, Problem, Unmeasured};

pub(crate) const NAME: &str = "whole-commands";

/// The seed of every generated genome.
pub(crate) const SEED: u64 = 1;

/// `--memory` at the full size. A smaller genome gets proportionally less, down to a fixed minimum.
const FULL_MEMORY_MIB: u64 = 5 << 10;
const LEAST_MEMORY_MIB: u64 = 128;

/// The records that are asked about, the one of them that is changed, and the letters asked for.
const PROBED: [usize; 4] = [0, 11, 22, 23];
const CHANGED: usize = 22;
const PROBE_LEN: u64 = 60;

pub(crate) struct WholeCommands {
    pub bases: u64,
}

impl WholeCommands {
    pub fn genome(&self) -> HumanLike {
        HumanLike::new(self.bases, SEED)
    }

    pub fn memory_mib(&self) -> u64 {
        (FULL_MEMORY_MIB * self.bases / HumanLike::FULL_SIZE).max(LEAST_MEMORY_MIB)
    }

    /// The variant as a line of VCF, and the line that undoes it.
    pub fn variants(&self) -> [String; 2] {
        let at = self.changed_position();
        let [old, new] =
            [self.genome().letters(CHANGED, at..at + 1), self.letters(CHANGED, at..at + 1)]
                .map(|letters| char::from(letters[0]));
        let line = |(from, to)| {
            format!("{}\t{}\t.\t{from}\t{to}\t.\t.\t.\n", HumanLike::name(CHANGED), at + 1)
        };
        [(old, new), (new, old)].map(line)
    }

    /// The places that are asked about, each as a region and as its letters after the change.
    pub fn probes(&self) -> [(String, String); PROBED.len()] {
        PROBED.map(|record| {
            let place = self.probe(record);
            let region = format!("{}:{}-{}", HumanLike::name(record), place.start + 1, place.end);
            (region, String::from_utf8_lossy(&self.letters(record, place)).into())
        })
    }

    /// The pattern that is timed, which covers the variant.
    pub fn pattern(&self) -> String {
        String::from_utf8_lossy(&self.letters(CHANGED, self.probe(CHANGED))).into()
    }

    /// A quarter of the way into a record there is no run of N.
    fn probe(&self, record: usize) -> Range<u64> {
        let start = self.genome().record_len(record) / 4;
        start..start + PROBE_LEN
    }

    fn changed_position(&self) -> u64 {
        self.probe(CHANGED).start + PROBE_LEN / 2
    }

    /// The letters of the changed genome.
    fn letters(&self, record: usize, range: Range<u64>) -> Vec<u8> {
        let (mut letters, at) =
            (self.genome().letters(record, range.clone()), self.changed_position());
        if record == CHANGED && range.contains(&at) {
            let letter = &mut letters[(at - range.start) as usize];
            *letter = if *letter == b'A' { b'C' } else { b'A' };
        }
        letters
    }

    /// The record and start of the hit on a BED `line`, if the genome has its pattern there.
    fn true_hit(&self, line: &str) -> Option<(usize, u64)> {
        let [name, start, end, pattern, "0", strand @ ("+" | "-")] =
            Vec::from_iter(line.split('\t'))[..]
        else {
            return None;
        };
        let record = (0..HumanLike::RECORDS).find(|&record| HumanLike::name(record) == name)?;
        let place: Range<u64> = start.parse().ok()?..end.parse().ok()?;
        let is_within = place.end <= self.genome().record_len(record);
        let pattern =
            if strand == "+" { pattern.into() } else { reverse_complement(pattern.as_bytes()) };
        (is_within && self.letters(record, place.clone()) == pattern)
            .then_some((record, place.start))
    }
}

/// The sum of `bytes`, which a text and its BWT share.
pub(crate) fn byte_sum(bytes: &[u8]) -> u64 {
    bytes.iter().copied().map(u64::from).sum()
}

impl Workload for WholeCommands {
    fn name(&self) -> &'static str {
        NAME
    }

    fn describe(&self, record: &mut Record) {
        (record.symbols, record.block) = (self.bases, Some(self.memory_mib() << 20));
    }

    fn needs(&self) -> Needs {
        Needs { structure: "a BWT", most_symbols: suffixlab_esa::MAX_LEN, floor: floors::FM_INDEX }
    }

    fn effort(&self, _: usize) -> Effort {
        let symbols = 3 * self.bases as usize;
        Effort { updating: symbols, rebuilding: symbols }
    }

    fn pose(&self, _: &[u8], _: u64, _: Helper) -> Result<Problem, Unmeasured> {
        Ok(Problem::default().with("bases", self.bases))
    }

    fn check(&self, text: &[u8], _: &Problem, answer: &Answer) -> Result<Vec<Record>, Failure> {
        let mut lines = answer.open()?.lines();
        let extracted =
            self.probes().into_iter().flat_map(|(region, letters)| [format!(">{region}"), letters]);
        for expected in
            [byte_sum(text).to_string()].into_iter().chain(extracted.clone()).chain(extracted)
        {
            let found = lines.next().transpose()?.unwrap_or_default();
            if found != expected {
                return Err(format!("it has `{found:.60}` in place of `{expected}`").into());
            }
        }
        let mut hits = Vec::new();
        for line in lines {
            let line = line?;
            hits.push(self.true_hit(&line).ok_or_else(|| format!("`{line:.100}` is not a hit"))?);
        }
        // The timed search gives one of the hits a second time.
        let is_missed = |&&it: &&usize| {
            hits.iter().filter(|&&hit| hit == (it, self.probe(it).start)).count()
                <= usize::from(it == CHANGED)
        };
        if let Some(&record) = PROBED.iter().find(is_missed) {
            return Err(format!("it misses the hit in {}", HumanLike::name(record)).into());
        }
        // A step is a base, so that the time of a step is the time a base. A variant or a search is one step.
        Ok(Vec::from(["libsais", "build", "apply", "find", "compact"].map(|operation| {
            let steps = match operation {
                "libsais" => text.len() as u64,
                "apply" | "find" => 1,
                _ => self.bases,
            };
            let mut record = Record::default();
            (record.operation, record.steps) = (operation.into(), Some(steps));
            record
        })))
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::protocol::Reply;

    #[test]
    fn a_wrong_letter_a_false_hit_and_a_missing_one_are_refused() {
        let (job, folder) =
            (WholeCommands { bases: HumanLike::FULL_SIZE }, tempfile::tempdir().unwrap());
        let (mut fasta, mut bed) = (String::new(), Vec::new());
        for (record, (region, letters)) in PROBED.into_iter().zip(job.probes()) {
            let (name, Range { start, end }) = (HumanLike::name(record), job.probe(record));
            fasta += &format!(">{region}\n{letters}\n");
            bed.push(format!("{name}\t{start}\t{end}\t{letters}\t0\t+\n"));
        }
        let fasta = format!("65\n{fasta}{fasta}");
        bed.insert(0, bed[2].clone());
        let passes = |answer: String| {
            let output = folder.path().join("output");
            std::fs::write(&output, answer).unwrap();
            let answer = Answer { output: &output, reply: &Reply::default() };
            job.check(b"A", &Problem::default(), &answer).is_ok()
        };
        assert!(passes(fasta.clone() + &bed.concat()));
        assert!(!passes(fasta.replacen('A', "C", 1) + &bed.concat()));
        assert!(!passes(fasta.clone() + &bed.concat() + &bed[1].replace("chr1", "chr2")));
        assert!(!passes(fasta.clone() + &bed[1..].concat()));
        assert!(!passes(fasta + &bed[..4].concat()));
        let before: u64 = (0..CHANGED).map(|record| job.genome().record_len(record)).sum();
        assert!(before > 1 << 31 && job.memory_mib() == 5 << 10);
    }
}
