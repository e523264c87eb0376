//! `bwt-edits`: the time of the `edits`, without the first build. The answer is the BWT of the
//! edited text, without its sentinel, whose row is the reply's `primary`.

use std::io::Read;

use suffixlab_changes::edit_line;
use suffixlab_dynbwt::{Edit, MAX_PURE_LEN, Position};
use suffixlab_records::Record;

use super::{Answer, Effort, Helper, Needs, Seeding, Workload, after_steps};
use crate::draws::Draws;
use crate::profile::Sample;
use crate::protocol::{Failure, Problem, Unmeasured};
use crate::spelling::check_bwt;
use crate::{edit_text, floors, read_edits};

pub(crate) const NAME: &str = "bwt-edits";

/// The method that cuts a series of edits short once it has moved too many rows.
pub(crate) const SHORTENER: &str = "shorten-edits";

/// On a repetitive text each edit can move every row. A series longer than this is cut short there.
const LONGEST_UNTRIED: usize = 64;

pub(super) const NEEDS: Needs =
    Needs { structure: "an FM-index", most_symbols: MAX_PURE_LEN, floor: floors::FM_INDEX };

#[derive(Clone, Copy, PartialEq)]
pub(crate) enum Kind {
    Insert,
    Delete,
    Substitute,
    /// A substitution that the next edit takes back, so that each meets the text as it was.
    SubstituteAndUndo,
    /// Inserts, at the end, a letter above all those of the text.
    Append,
}

/// `count` edits, each of `block` letters. They are at uniform positions, and their letters are
/// drawn from the text.
#[derive(Clone, Copy)]
pub(crate) struct EditBwt {
    pub kind: Kind,
    pub block: usize,
    pub count: usize,
    /// The rebuilds that a baseline times; all, if there is none.
    pub sample: Option<Sample>,
    /// Whether the reply should give the time of the slowest edit.
    pub times_each: bool,
}

impl EditBwt {
    /// A job whose baseline times one rebuild: they are all alike.
    pub fn new(kind: Kind, block: usize, count: usize) -> Self {
        Self {
            kind,
            block,
            count,
            sample: Some(Sample { symbols: 0, least: 1 }),
            times_each: false,
        }
    }

    /// Each edit is of the text that the ones before it leave. Deletions end if the text runs out.
    fn edits(&self, text: &[u8], draws: &mut Draws) -> Vec<Edit> {
        let (mut len, mut edits, block) = (text.len(), Vec::new(), self.block);
        let position = |at: usize| Position(at as u32);
        let inserts = matches!(self.kind, Kind::Insert | Kind::Append);
        while edits.len() < self.count && (inserts || block <= len) {
            let at = draws.below(if inserts { len } else { len - block } + 1);
            match self.kind {
                Kind::Insert => {
                    let factor = (0..block).map(|_| draws.letter(text, None)).collect();
                    edits.push(Edit::Insert { at: position(at), factor });
                    len += block;
                }
                Kind::Append => {
                    let top = text.iter().max().map_or(b'A', |top| top.saturating_add(1));
                    edits.push(Edit::Insert { at: position(len), factor: vec![top; block] });
                    len += block;
                }
                Kind::Delete => {
                    edits.push(Edit::Delete { at: position(at), length: block });
                    len -= block;
                }
                Kind::Substitute | Kind::SubstituteAndUndo => {
                    let old = &text[at..][..block];
                    let factor = old.iter().map(|&old| draws.letter(text, Some(old))).collect();
                    edits.push(Edit::Substitute { at: position(at), factor });
                    // The last substitution is not undone, or a runner that did nothing would pass
                    // the check.
                    if self.kind == Kind::SubstituteAndUndo && edits.len() + 1 < self.count {
                        edits.push(Edit::Substitute { at: position(at), factor: old.into() });
                    }
                }
            }
        }
        edits
    }
}

impl Workload for EditBwt {
    fn name(&self) -> &'static str {
        NAME
    }

    fn describe(&self, record: &mut Record) {
        let name = match self.kind {
            Kind::Insert => "insert",
            Kind::Delete => "delete",
            Kind::Substitute | Kind::SubstituteAndUndo => "substitute",
            Kind::Append => "append",
        };
        (record.strategy, record.block) = (name.into(), Some(self.block as u64));
    }

    fn seeding(&self) -> Seeding {
        if self.kind == Kind::Append { Seeding::Fixed } else { Seeding::EachRound }
    }

    fn needs(&self) -> Needs {
        NEEDS
    }

    fn effort(&self, symbols: usize) -> Effort {
        let rebuilding = Sample::symbols_timed(self.sample, symbols + self.block, self.count);
        Effort { updating: 2 * self.block * self.count, rebuilding: rebuilding / 2 }
    }

    fn pose(&self, text: &[u8], seed: u64, helper: Helper) -> Result<Problem, Unmeasured> {
        if text.len() + self.block * self.count > MAX_PURE_LEN {
            return Err(Unmeasured::not_applicable(format!(
                "an FM-index has at most {MAX_PURE_LEN} symbols"
            )));
        }
        let edits = self.edits(text, &mut Draws::new(seed, NAME));
        if edits.is_empty() {
            return Err(Unmeasured::not_applicable("the text is shorter than the edit"));
        }
        let mut lines =
            Vec::from(String::from_iter(edits.iter().map(|edit| edit_line(edit) + "\n")));
        if edits.len() > LONGEST_UNTRIED {
            lines = helper(SHORTENER, &Problem::default().with_file("edits", lines))?;
        }
        let problem = Problem::default().with_file("edits", lines);
        Ok(problem.with("sample", self.sample).with("time_each", self.times_each))
    }

    fn check(
        &self,
        text: &[u8],
        problem: &Problem,
        answer: &Answer,
    ) -> Result<Vec<Record>, Failure> {
        let (mut text, mut steps) = (text.to_vec(), 0);
        for line in read_edits(problem.file("edits")) {
            steps += usize::from(edit_text(&mut text, &line?.1));
        }
        let mut letters = Vec::new();
        answer.open()?.take(text.len() as u64 + 1).read_to_end(&mut letters)?;
        let primary = answer.reply.primary.ok_or("the reply has no `primary`")?;
        check_bwt(&[&text], &letters, &[primary.try_into()?])?;
        Ok(vec![after_steps(steps, text.len())])
    }
}
