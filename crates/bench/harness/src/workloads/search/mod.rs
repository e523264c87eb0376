//! `find` and `match`: the time of a whole search command, which loads an index of `genome`,
//! searches both strands for `queries`, and writes what it finds. Building the index is not timed.

mod hits;
mod matches;

use suffixlab_records::Record;

use super::{Answer, Effort, Helper, Needs, Workload, after_steps};
use crate::draws::Draws;
use crate::floors;
use crate::protocol::{Failure, Problem, Unmeasured};

pub(crate) const FIND: &str = "find";
pub(crate) const MATCH: &str = "match";

const BASES: [u8; 4] = *b"ACGT";

/// One base of a read in this many is wrong.
const BASES_PER_ERROR: usize = 100;

/// The least length of a super-maximal match.
const MIN_LENGTH: usize = 19;

/// A shorter genome has no job.
const SHORTEST_GENOME: usize = 1_000;

/// Where the queries come from.
#[derive(Clone, Copy)]
pub(crate) enum Origin {
    /// Pieces of the genome.
    Text,
    Random,
    /// Pieces of either strand, with errors.
    Reads,
}

/// What is searched for.
#[derive(Clone, Copy)]
pub(crate) enum Goal {
    /// Every place with at most this many mismatches, and with this PAM after it.
    Hits { mismatches: usize, pam: &'static str },
    /// The super-maximal matches.
    Matches,
}

pub(crate) struct Search {
    pub origin: Origin,
    pub length: usize,
    pub count: usize,
    pub goal: Goal,
}

/// The bases of `text`. Programs differ in what they do with other letters, so those are left out.
fn genome(text: &[u8]) -> Vec<u8> {
    text.iter().map(u8::to_ascii_uppercase).filter(|letter| BASES.contains(letter)).collect()
}

pub(super) fn reverse_complement(letters: &[u8]) -> Vec<u8> {
    let complement = |letter: &u8| {
        BASES.iter().position(|base| base == letter).map_or(*letter, |at| BASES[3 - at])
    };
    letters.iter().rev().map(complement).collect()
}

impl Search {
    fn queries(&self, genome: &[u8]) -> Vec<Vec<u8>> {
        let mut draws = Draws::new(1, self.name());
        let draw = |number: usize| match self.origin {
            Origin::Text => draws.piece(genome, self.length).to_vec(),
            Origin::Random => (0..self.length).map(|_| BASES[draws.below(4)]).collect(),
            Origin::Reads => {
                let mut read = draws.piece(genome, self.length).to_vec();
                for base in &mut read {
                    if draws.below(BASES_PER_ERROR) == 0 {
                        *base = draws.letter(&BASES, Some(*base));
                    }
                }
                if number % 2 == 1 { reverse_complement(&read) } else { read }
            }
        };
        (0..self.count).map(draw).collect()
    }
}

impl Workload for Search {
    fn name(&self) -> &'static str {
        if matches!(self.goal, Goal::Matches) { MATCH } else { FIND }
    }

    fn describe(&self, record: &mut Record) {
        let origin = match self.origin {
            Origin::Text => "guides from the text",
            Origin::Random => "random guides",
            Origin::Reads => "reads",
        };
        record.strategy = match self.goal {
            Goal::Hits { mismatches, pam: "" } => format!("{origin}, K = {mismatches}"),
            Goal::Hits { mismatches, pam } => format!("{origin}, K = {mismatches}, PAM {pam}"),
            Goal::Matches => format!("{origin}, longest matches"),
        };
        record.block = Some(self.length as u64);
    }

    fn needs(&self) -> Needs {
        Needs {
            structure: "a suffix array",
            most_symbols: suffixlab_esa::MAX_LEN,
            floor: floors::FM_INDEX,
        }
    }

    fn effort(&self, symbols: usize) -> Effort {
        Effort { updating: symbols, rebuilding: 0 }
    }

    fn pose(&self, text: &[u8], _: u64, _: Helper) -> Result<Problem, Unmeasured> {
        let genome = genome(text);
        if genome.len() < SHORTEST_GENOME.max(text.len() / 4 * 3) {
            return Err(Unmeasured::not_applicable(format!(
                "the text is not DNA of {SHORTEST_GENOME} bases or more"
            )));
        }
        let record =
            |name: String, letters: &[u8]| [b">", name.as_bytes(), b"\n", letters, b"\n"].concat();
        let queries = self.queries(&genome).into_iter().enumerate();
        let queries =
            Vec::from_iter(queries.flat_map(|(number, query)| record(number.to_string(), &query)));
        let problem = Problem::default()
            .with_file("genome", record("genome".into(), &genome))
            .with_file("queries", queries);
        Ok(match self.goal {
            Goal::Hits { mismatches, pam } => {
                problem.with("mismatches", mismatches).with("pam", pam)
            }
            Goal::Matches => problem.with("min_length", MIN_LENGTH),
        })
    }

    fn check(&self, text: &[u8], _: &Problem, answer: &Answer) -> Result<Vec<Record>, Failure> {
        let genome = genome(text);
        let (queries, len) = (self.queries(&genome), genome.len());
        let lines = match self.goal {
            Goal::Hits { mismatches, pam } => {
                hits::check(&genome, &queries, mismatches, pam.as_bytes(), answer)?
            }
            Goal::Matches => matches::check(genome, &queries, MIN_LENGTH, answer)?,
        };
        let mut record = after_steps(queries.len(), len);
        record.hits = Some(lines as u64);
        Ok(vec![record])
    }
}

#[cfg(test)]
mod tests {
    use suffixlab_testkit::texts;

    use super::*;
    use crate::protocol::Reply;

    fn passes(search: &Search, genome: &[u8], lines: &[String]) -> bool {
        let folder = tempfile::tempdir().unwrap();
        let output = folder.path().join("output");
        std::fs::write(&output, lines.concat()).unwrap();
        search
            .check(
                genome,
                &Problem::default(),
                &Answer { output: &output, reply: &Reply::default() },
            )
            .is_ok()
    }

    /// Asserts that `lines` pass, and that they fail with any one left out, repeated or changed.
    fn assert_only_right_answer(search: &Search, genome: &[u8], lines: &[String]) {
        assert!(lines.len() > search.count && passes(search, genome, lines));
        for at in 0..lines.len() {
            let with = |new: &[String]| [&lines[..at], new, &lines[at + 1..]].concat();
            let changed = lines[at].replacen('\t', "\t1", 1);
            for new in [&[][..], &[lines[at].clone(), lines[at].clone()], &[changed]] {
                assert!(!passes(search, genome, &with(new)), "{new:?} in place of {}", lines[at]);
            }
        }
    }

    #[test]
    fn only_the_answers_of_a_scan_pass() {
        let unit =
            Vec::from_iter(texts::random(400, 4, 5).into_iter().map(|it| BASES[usize::from(it)]));
        let genome = [&unit[..], &reverse_complement(&unit[50..]), &unit[..300]].concat();
        let goal = Goal::Hits { mismatches: 2, pam: "N" };
        let search = Search { origin: Origin::Reads, length: 40, count: 8, goal };
        let mut lines = Vec::new();
        for (number, query) in search.queries(&genome).iter().enumerate() {
            for (start, window) in genome.windows(41).enumerate() {
                for (strand, window) in [('+', window.to_vec()), ('-', reverse_complement(window))]
                {
                    let count = query.iter().zip(&window).filter(|(a, b)| a != b).count();
                    let line =
                        format!("genome\t{start}\t{}\t{number}\t{count}\t{strand}\n", start + 41);
                    lines.extend((count <= 2).then_some(line));
                }
            }
        }
        assert_only_right_answer(&search, &genome, &lines);

        let search = Search { length: 150, goal: Goal::Matches, ..search };
        let strands = [genome.clone(), reverse_complement(&genome)];
        let count = |part: &[u8]| {
            strands.iter().flat_map(|it| it.windows(part.len())).filter(|it| *it == part).count()
        };
        let mut lines = Vec::new();
        for (number, query) in search.queries(&genome).iter().enumerate() {
            let mut end = 0;
            for start in 0..query.len() {
                let reached = end;
                while end < query.len() && count(&query[start..=end.max(start)]) > 0 {
                    end = end.max(start) + 1;
                }
                if end > reached && end >= start + MIN_LENGTH {
                    lines
                        .push(format!("{number}\t{start}\t{end}\t{}\n", count(&query[start..end])));
                }
            }
        }
        assert_only_right_answer(&search, &genome, &lines);
    }
}
