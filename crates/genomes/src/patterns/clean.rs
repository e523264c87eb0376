//! Patterns as people write them: with spaces, quotes, ends and modifications.

use std::borrow::Cow;

use suffixlab_formats::Bases;

use crate::names::as_text;
use crate::search::Contents;

/// The signs that people type for the prime of `5'`, and quotes.
const PRIMES: &str = "'`\"\u{b4}\u{2b9}\u{2bc}\u{2018}\u{2019}\u{201b}\u{201c}\u{201d}\u{2032}\u{2035}\u{91}\u{92}\u{93}\u{94}";
const DASHES: &str = "-\u{2010}\u{2011}\u{2012}\u{2013}\u{2014}\u{2212}\u{96}\u{97}";
/// Marks of changed bonds and bases, and characters that take no room.
const DROPPED: &str = "*+\u{ad}\u{200b}\u{2060}\u{feff}";

/// What an index can match, by which a pattern is told from its decoration.
#[derive(Clone)]
pub(crate) struct Alphabet {
    /// Whether each byte occurs in the index, or is an IUPAC letter that its nucleotides could match.
    may_match: [bool; 256],
    pub(super) has_nucleotides: bool,
    pub(super) has_proteins: bool,
    /// Whether spaces round a pattern are part of it.
    has_raw: bool,
}

impl Alphabet {
    pub fn of(contents: &Contents) -> Self {
        let [has_nucleotides, has_proteins, has_raw] = contents.has_each_class();
        let may_match = std::array::from_fn(|byte| {
            let byte = byte as u8;
            contents.has(byte)
                || ((has_nucleotides || has_proteins) && contents.has(byte.to_ascii_uppercase()))
                || (has_nucleotides && Bases::of(byte).is_some())
        });
        Self { may_match, has_nucleotides, has_proteins, has_raw }
    }

    /// The number of bytes of `pattern` that nothing in the index matches.
    pub fn strangers(&self, pattern: &[u8]) -> usize {
        pattern.iter().filter(|&&byte| !self.may_match[usize::from(byte)]).count()
    }

    /// A line without the spaces round it, unless those could be part of a pattern.
    pub(super) fn trimmed<'a>(&self, line: &'a [u8]) -> &'a [u8] {
        if self.has_raw { line } else { line.trim_ascii() }
    }

    /// `text` as it is typed, if it could match so, or else its letters if they are a sequence.
    pub(super) fn pattern<'a>(&self, text: &'a [u8]) -> Option<Cow<'a, [u8]>> {
        if self.strangers(text) == 0 {
            return Some(text.into());
        }
        let is_sequence = |letters: &Cow<[u8]>| {
            self.has_proteins || (self.has_nucleotides && is_nucleotides(letters))
        };
        cleaned(text).filter(is_sequence)
    }
}

pub(super) fn is_nucleotides(letters: &[u8]) -> bool {
    letters.iter().all(|&letter| Bases::of(letter).is_some())
}

/// The letters of `text` from 5' to 3', if it has some, and only decoration beside them.
pub(super) fn cleaned(text: &[u8]) -> Option<Cow<'_, [u8]>> {
    if text.iter().all(u8::is_ascii_alphabetic) {
        return (!text.is_empty()).then_some(text.into());
    }
    let bare = without_modifications(&as_text(text))?;
    let is_dropped = |sign: char| {
        (sign.is_whitespace() && sign != '\t') || DROPPED.contains(sign) || PRIMES.contains(sign)
    };
    let bare = String::from_iter(bare.trim().chars().filter(|&sign| !is_dropped(sign)));
    // A digit marks an end only together with a prime or a dash.
    let has_ends = as_text(text).contains(|sign| PRIMES.contains(sign) || DASHES.contains(sign));
    let (first, last) =
        if bare.starts_with('3') || bare.ends_with('5') { ('3', '5') } else { ('5', '3') };
    let mut inner = bare.as_str();
    if has_ends {
        inner = inner.strip_prefix(first).unwrap_or(inner);
        inner = inner.strip_suffix(last).unwrap_or(inner);
    }
    if inner.len() < bare.len() || text.contains(&b'/') {
        inner = inner.trim_matches(|sign| DASHES.contains(sign));
    }
    let mut letters = Vec::from(inner);
    if first == '3' {
        letters.reverse();
    }
    (!letters.is_empty() && letters.iter().all(u8::is_ascii_alphabetic)).then_some(letters.into())
}

/// `text` without modifications such as `/5Phos/` and `[FAM]`. It is `None` if one is not closed, or
/// is a choice of bases such as `[AG]`, since dropping that would change the pattern.
fn without_modifications(mut text: &str) -> Option<String> {
    let mut bare = String::new();
    while let Some(start) = text.find(['/', '[']) {
        let close = if text[start..].starts_with('/') { '/' } else { ']' };
        let (inside, after) = text[start + 1..].split_once(close)?;
        if inside.bytes().all(|byte| b"ACGTUacgtu/,".contains(&byte)) {
            return None;
        }
        bare.push_str(&text[..start]);
        text = after;
    }
    Some(bare + text)
}
