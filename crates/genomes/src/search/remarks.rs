//! Refusing patterns that are too short, and noting those whose lack of hits could mislead.

use anyhow::{Result, ensure};
use suffixlab_formats::Bases;

use super::Query;
use super::contents::{Class, Contents};
use crate::events::Events;
use crate::names::{counted, excerpt};
use crate::patterns::{Alphabet, Batch};

/// A number of patterns, and the name of the first.
#[derive(Default)]
struct Several(usize, String);

impl Several {
    fn add(&mut self, name: &[u8]) {
        if self.0 == 0 {
            self.1 = excerpt(name);
        }
        self.0 += 1;
    }

    /// The subject of a sentence, and `verb` or `plural_verb` after it.
    fn with_verb(&self, [verb, plural_verb]: [&str; 2]) -> Option<String> {
        match self {
            Self(0, _) => None,
            Self(1, name) => Some(format!("the pattern {name} {verb}")),
            Self(count, name) => {
                Some(format!("{count} patterns, of which the first is {name}, {plural_verb}"))
            }
        }
    }
}

/// Looks at each pattern of a search. It makes its notes when it is dropped.
pub(super) struct Remarks {
    alphabet: Alphabet,
    mismatches: usize,
    /// Whether ambiguity codes in a pattern could have been meant as such, and are not.
    misses_codes: bool,
    events: Events,
    empty: usize,
    strange: Several,
    ambiguous: Several,
}

impl Remarks {
    pub fn new(contents: &Contents, query: &Query, events: &Events) -> Self {
        let has_nucleotides = contents.present.contains(&Class::Nucleotide);
        if !has_nucleotides && query.pams.iter().any(Option::is_some) {
            events.note("the index has no nucleotides, so nothing has a PAM");
        }
        Self {
            alphabet: Alphabet::of(contents),
            mismatches: query.mismatches.into(),
            misses_codes: has_nucleotides && !query.is_iupac,
            events: events.clone(),
            empty: 0,
            strange: Several::default(),
            ambiguous: Several::default(),
        }
    }

    /// Refuses a pattern that would match everywhere.
    pub fn check_lengths(&self, batch: &Batch) -> Result<()> {
        for pattern in 0..batch.len() {
            let (len, most) = (batch.letters(pattern).len(), self.mismatches);
            let name = || excerpt(batch.name(pattern));
            ensure!(
                len == 0 || len > most,
                "--mismatches {most} must be less than the length of the pattern {}, which is {len}",
                name()
            );
        }
        Ok(())
    }

    pub fn look_at(&mut self, batch: &Batch) -> Result<()> {
        self.check_lengths(batch)?;
        for (name, letters) in (0..batch.len()).map(|it| (batch.name(it), batch.letters(it))) {
            // Comparisons without branches let this loop use vector instructions.
            let is_base = |&it: &u8| b"ACGT".iter().fold(false, |is, &base| is | (it == base));
            if letters.is_empty() {
                self.empty += 1;
            } else if self.misses_codes && letters.iter().fold(true, |all, it| all & is_base(it)) {
                continue;
            } else if self.alphabet.strangers(letters) > self.mismatches {
                self.strange.add(name);
            } else if self.misses_codes
                && letters.iter().all(|&it| !it.is_ascii_alphabetic() || Bases::of(it).is_some())
                && letters.iter().filter_map(|&it| Bases::of(it)).any(Bases::is_ambiguous)
            {
                self.ambiguous.add(name);
            }
        }
        Ok(())
    }
}

impl Drop for Remarks {
    fn drop(&mut self) {
        if self.empty > 0 {
            self.events.warn(format_args!(
                "{} had no symbols to find",
                counted(self.empty, "empty pattern")
            ));
        }
        if let Some(patterns) = self.strange.with_verb(["has", "have"]) {
            self.events
                .note(format_args!("{patterns} symbols that no record has, and so cannot match"));
        }
        if let Some(patterns) = self.ambiguous.with_verb(["has", "have"]) {
            self.events.note(format_args!(
                "{patterns} IUPAC codes, which match only themselves without --iupac"
            ));
        }
    }
}
