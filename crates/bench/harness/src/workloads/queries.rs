//! `count` and `locate`: the time to search for the `patterns`, one a line, without the build. The
//! answer has a line for each: its count, or its positions in rising order.

use std::collections::HashMap;

use suffixlab_records::Record;

use super::{Answer, Effort, Helper, Needs, Workload, after_steps, bwt_edits, spaced};
use crate::draws::Draws;
use crate::protocol::{Failure, Problem, Unmeasured};

pub(crate) const COUNT: &str = "count";
pub(crate) const LOCATE: &str = "locate";

/// One pattern in this many has a letter changed, so that some are not in the text.
const CHANGED: usize = 16;

/// The list of patterns to locate ends early, once they have this many occurrences for each
/// pattern that was asked for.
const MOST_HITS: usize = 4;

/// Up to `count` patterns of `length` symbols, from random positions of the text.
pub(crate) struct Queries {
    /// [`COUNT`] or [`LOCATE`].
    pub name: &'static str,
    pub length: usize,
    pub count: usize,
}

/// The patterns in a file of them.
pub(crate) fn patterns(file: &[u8]) -> Vec<&[u8]> {
    file.split(|&byte| byte == b'\n').filter(|line| !line.is_empty()).collect()
}

/// Whether `pattern` can be a line of a file of patterns.
pub(super) fn fits_on_a_line(pattern: &[u8]) -> bool {
    !pattern.iter().any(|byte| b"\r\n".contains(byte))
}

/// Up to `count` patterns of `length` symbols, from random positions of `text`. There are fewer if
/// the text has few lines that are so long.
pub(super) fn draw_patterns(
    text: &[u8],
    length: usize,
    count: usize,
    draws: &mut Draws,
) -> Vec<Vec<u8>> {
    let draw = |number| {
        let mut pattern = draws.piece(text, length).to_vec();
        if number % CHANGED == CHANGED - 1 {
            pattern[draws.below(length)] = draws.letter(text, None);
        }
        pattern
    };
    let tries = if text.len() < length { 0 } else { 4 * count };
    (0..tries).map(draw).filter(|pattern| fits_on_a_line(pattern)).take(count).collect()
}

/// The positions of `patterns`, which have one length, by a look at every window of the text.
fn occurrences<'a>(text: &[u8], patterns: &[&'a [u8]]) -> HashMap<&'a [u8], Vec<u32>> {
    let mut found = HashMap::from_iter(patterns.iter().map(|&pattern| (pattern, Vec::new())));
    for (position, window) in (0..).zip(text.windows(patterns[0].len())) {
        if let Some(positions) = found.get_mut(window) {
            positions.push(position);
        }
    }
    found
}

impl Workload for Queries {
    fn name(&self) -> &'static str {
        self.name
    }

    fn describe(&self, record: &mut Record) {
        (record.strategy, record.block) = (self.name.into(), Some(self.length as u64));
    }

    fn needs(&self) -> Needs {
        bwt_edits::NEEDS
    }

    fn effort(&self, _: usize) -> Effort {
        Effort { updating: 50 * self.count, rebuilding: 0 }
    }

    fn pose(&self, text: &[u8], _: u64, _: Helper) -> Result<Problem, Unmeasured> {
        let (mut draws, length) = (Draws::new(1, self.name), self.length);
        let drawn = draw_patterns(text, length, self.count, &mut draws);
        let mut patterns = Vec::from_iter(drawn.iter().map(Vec::as_slice));
        if patterns.is_empty() {
            return Err(Unmeasured::not_applicable(format!(
                "the text has too few lines of {length} symbols"
            )));
        }
        if self.name == LOCATE {
            let (found, mut hits) = (occurrences(text, &patterns), 0);
            let is_affordable = |pattern: &&&[u8]| {
                let before = hits;
                hits += found[**pattern].len();
                before <= MOST_HITS * self.count
            };
            patterns.truncate(patterns.iter().take_while(is_affordable).count());
        }
        Ok(Problem::default().with_file("patterns", [patterns.join(&b'\n'), vec![b'\n']].concat()))
    }

    fn check(
        &self,
        text: &[u8],
        problem: &Problem,
        answer: &Answer,
    ) -> Result<Vec<Record>, Failure> {
        let patterns = patterns(problem.file("patterns"));
        let found = occurrences(text, &patterns);
        let line = |pattern| match self.name {
            LOCATE => spaced(&found[pattern]),
            _ => found[pattern].len().to_string(),
        };
        answer.has_lines(patterns.iter().map(line))?;
        Ok(vec![after_steps(patterns.len(), text.len())])
    }
}
