//! `lock-step`: the time of edits and searches in turn, without the first build.
//!
//! A *turn* is a line with an edit, and then `searches` lines with a pattern each. Its answer is a
//! line for each pattern, with its count in the edited text. A runner gets a turn only when it has
//! answered the one before, so it cannot put off its work.

use std::collections::HashMap;
use std::io::BufRead;

use serde::Serialize;
use suffixlab_changes::edit_line;
use suffixlab_dynbwt::{Edit, Position};
use suffixlab_records::Record;

use super::queries::{draw_patterns, fits_on_a_line};
use super::{Answer, Effort, Helper, Needs, Seeding, Workload, after_steps, bwt_edits};
use crate::draws::Draws;
use crate::protocol::{Failure, Problem, Turns, Unmeasured};
use crate::{edit_text, read_edits};

pub(crate) const NAME: &str = "lock-step";

/// The symbols of a pattern.
const LENGTH: usize = 20;

/// How many edits are drawn, at most, to find one that changes the count of a pattern.
const MOST_TRIES: usize = 1_000;

/// Where the edits are.
#[derive(Clone, Copy, PartialEq, Serialize)]
#[serde(rename_all = "lowercase")]
pub(crate) enum Place {
    /// They insert, delete and substitute one symbol in turn, at random positions.
    Anywhere,
    /// Each inserts one symbol at position 0.
    Front,
}

pub(crate) struct LockStep {
    pub place: Place,
    /// The patterns after each edit.
    pub searches: usize,
    pub turns: usize,
}

/// One edit, and the patterns to count after it.
pub(crate) struct Turn {
    pub edit: Edit,
    lines: Vec<u8>,
}

impl Turn {
    /// Reads the next turn, if there is one. It reads nothing beyond that turn.
    pub fn read(source: &mut impl BufRead, searches: usize) -> Result<Option<Self>, Failure> {
        let mut line = Vec::new();
        source.read_until(b'\n', &mut line)?;
        let Some((_, edit)) = read_edits(&line[..]).next().transpose()? else { return Ok(None) };
        let mut lines = vec![0; searches * (LENGTH + 1)];
        source.read_exact(&mut lines)?;
        Ok(Some(Self { edit, lines }))
    }

    pub fn patterns(&self) -> impl Iterator<Item = &[u8]> {
        self.lines.chunks(LENGTH + 1).map(|line| &line[..LENGTH])
    }
}

/// Makes an edit of one symbol in `text`. Returns how that changes the count of each pattern that
/// overlaps the edit, in the order of the text.
fn apply(text: &mut Vec<u8>, edit: &Edit) -> Vec<(Vec<u8>, i64)> {
    let (Edit::Insert { at, .. } | Edit::Delete { at, .. } | Edit::Substitute { at, .. }) = edit
    else {
        unreachable!("a turn has one of these three edits")
    };
    // The stretch keeps its distance from both ends of the text.
    let start = (at.0 as usize).saturating_sub(LENGTH);
    let after = text.len().saturating_sub(at.0 as usize + LENGTH + 1);
    let stretch = |text: &[u8]| start..text.len() - after;
    let old = text[stretch(text)].to_vec();
    assert!(edit_text(text, edit), "a turn's edit lies within the text");
    let new = &text[stretch(text)];
    let count = |stretch: &[u8], pattern| stretch.windows(LENGTH).filter(|&w| w == pattern).count();
    let mut changes: Vec<(Vec<u8>, i64)> = Vec::new();
    for pattern in new.windows(LENGTH).chain(old.windows(LENGTH)) {
        let change = count(new, pattern) as i64 - count(&old, pattern) as i64;
        if change != 0 && changes.iter().all(|(known, _)| known != pattern) {
            changes.push((pattern.into(), change));
        }
    }
    changes
}

impl LockStep {
    fn draw_edit(&self, text: &[u8], turn: usize, draws: &mut Draws) -> Edit {
        let at = if self.place == Place::Front { 0 } else { draws.below(text.len()) };
        let (old, at) = (text[at], Position(at as u32));
        match (self.place, turn % 3) {
            (Place::Anywhere, 1) => Edit::Delete { at, length: 1 },
            (Place::Anywhere, 2) => {
                Edit::Substitute { at, factor: vec![draws.letter(text, Some(old))] }
            }
            _ => Edit::Insert { at, factor: vec![draws.letter(text, None)] },
        }
    }

    /// Edits `text`, and returns the lines of that turn. The first pattern is one whose count the
    /// edit has changed, so an index that is one edit behind gives a wrong answer.
    fn draw_turn(&self, text: &mut Vec<u8>, turn: usize, draws: &mut Draws) -> Option<Vec<u8>> {
        let attempt = |_| {
            let (edit, mut edited) = (self.draw_edit(text, turn, draws), text.clone());
            let mut changed = apply(&mut edited, &edit).into_iter().map(|(pattern, _)| pattern);
            Some((changed.find(|pattern| fits_on_a_line(pattern))?, edit, edited))
        };
        let (witness, edit, edited) = (0..MOST_TRIES).find_map(attempt)?;
        *text = edited;
        let mut patterns = vec![witness];
        patterns.extend(draw_patterns(text, LENGTH, self.searches - 1, draws));
        let mut lines = Vec::from(edit_line(&edit) + "\n");
        // A text of short lines gives too few patterns, and so some are asked for again.
        for pattern in patterns.iter().cycle().take(self.searches) {
            lines.extend(pattern);
            lines.push(b'\n');
        }
        Some(lines)
    }
}

impl Workload for LockStep {
    fn name(&self) -> &'static str {
        NAME
    }

    fn describe(&self, record: &mut Record) {
        let place = if self.place == Place::Front { "front" } else { "anywhere" };
        (record.strategy, record.block) = (place.into(), Some(self.searches as u64));
    }

    fn seeding(&self) -> Seeding {
        Seeding::EachRound
    }

    fn needs(&self) -> Needs {
        bwt_edits::NEEDS
    }

    fn effort(&self, symbols: usize) -> Effort {
        let searching = 30 * self.searches * self.turns;
        Effort { updating: searching, rebuilding: searching + symbols * self.turns }
    }

    fn pose(&self, text: &[u8], seed: u64, _: Helper) -> Result<Problem, Unmeasured> {
        let (mut text, mut draws) = (text.to_vec(), Draws::new(seed, NAME));
        let is_long_enough = text.len() >= LENGTH;
        let turn = |turn| is_long_enough.then(|| self.draw_turn(&mut text, turn, &mut draws))?;
        let Some(questions) = (0..self.turns).map(turn).collect() else {
            return Err(Unmeasured::not_applicable(format!(
                "the text has no line of {LENGTH} symbols where the edits fall"
            )));
        };
        let turns = Some(Turns { questions, answer_lines: self.searches });
        let problem = Problem { turns, ..Problem::default() };
        Ok(problem.with("searches", self.searches).with("place", self.place))
    }

    fn check(
        &self,
        text: &[u8],
        problem: &Problem,
        answer: &Answer,
    ) -> Result<Vec<Record>, Failure> {
        let mut turns = Vec::new();
        for question in problem.turns.iter().flat_map(|turns| &turns.questions) {
            turns.extend(Turn::read(&mut &question[..], self.searches)?);
        }
        let patterns = turns.iter().flat_map(Turn::patterns);
        let mut counts = HashMap::<&[u8], i64>::from_iter(patterns.map(|pattern| (pattern, 0)));
        for window in text.windows(LENGTH) {
            counts.get_mut(window).into_iter().for_each(|count| *count += 1);
        }
        let (mut edited, mut changes) = (text.to_vec(), HashMap::<Vec<u8>, i64>::new());
        answer.has_lines(turns.iter().flat_map(|turn| {
            for (pattern, change) in apply(&mut edited, &turn.edit) {
                *changes.entry(pattern).or_default() += change;
            }
            let count = |pattern: &[u8]| counts[pattern] + changes.get(pattern).unwrap_or(&0);
            Vec::from_iter(turn.patterns().map(|pattern| count(pattern).to_string()))
        }))?;
        Ok(vec![after_steps(turns.len(), edited.len())])
    }
}

#[cfg(test)]
mod tests {
    use suffixlab_testkit::texts;

    use super::*;
    use crate::protocol::Reply;

    /// Whether the check takes the counts that a scan gives, on a text that is `behind` edits late.
    fn passes(job: &LockStep, text: &[u8], problem: &Problem, behind: usize) -> bool {
        let (mut versions, mut lines) = (vec![text.to_vec()], String::new());
        for question in &problem.turns.as_ref().unwrap().questions {
            let turn = Turn::read(&mut &question[..], job.searches).unwrap().unwrap();
            let mut edited = versions.last().unwrap().clone();
            assert!(edit_text(&mut edited, &turn.edit));
            versions.push(edited);
            let searched = &versions[versions.len() - 1 - behind];
            for pattern in turn.patterns() {
                lines +=
                    &format!("{}\n", searched.windows(LENGTH).filter(|&w| w == pattern).count());
            }
        }
        let output = tempfile::NamedTempFile::new().unwrap();
        std::fs::write(&output, lines).unwrap();
        job.check(text, problem, &Answer { output: output.path(), reply: &Reply::default() })
            .is_ok()
    }

    #[test]
    fn the_counts_of_a_scan_pass_and_those_of_a_stale_text_do_not() {
        let mut posed = 0;
        for (name, mut text) in texts::awkward() {
            text.truncate(300);
            for (place, searches, seed) in
                [(Place::Anywhere, 1, 1), (Place::Anywhere, 40, 2), (Place::Front, 3, 3)]
            {
                let job = LockStep { place, searches, turns: 9 };
                let Ok(problem) = job.pose(&text, seed, &mut |_, _| unreachable!()) else {
                    continue;
                };
                assert!(passes(&job, &text, &problem, 0), "{name}");
                assert!(!passes(&job, &text, &problem, 1), "{name}");
                posed += 1;
            }
        }
        assert!(posed >= 12, "{posed}");
    }
}
