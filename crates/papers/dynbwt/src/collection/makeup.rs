//! Telling which records are nucleotides.

use std::sync::OnceLock;

use super::Collection;
use super::query::NUCLEOTIDES;

/// The letters that stand for a gap in an alignment.
const GAPS: &[u8] = b"-.";

/// Records are read back in groups of about this many letters.
const LETTERS_AT_ONCE: usize = 1 << 22;

/// What a sequence is made of.
#[derive(Clone, Copy, Debug)]
pub(super) struct Makeup {
    pub is_nucleotide: bool,
    /// The letters that edits may remove and insert before that can change.
    pub slack: u32,
}

/// The makeup of a record, once it is known. It follows from the letters, so all of these are equal.
#[derive(Clone, Debug, Default)]
pub(super) struct KnownMakeup(pub OnceLock<Makeup>);

impl PartialEq for KnownMakeup {
    fn eq(&self, _: &Self) -> bool {
        true
    }
}

impl Eq for KnownMakeup {}

impl KnownMakeup {
    pub fn of(letters: &[u8]) -> Self {
        Self(Counts::of(letters).makeup().into())
    }

    /// Allows for an edit that removes and inserts this many `letters`.
    pub fn edit(&mut self, letters: usize) {
        let left = |known: Makeup| {
            Some(Makeup { slack: known.slack.checked_sub(letters.try_into().ok()?)?, ..known })
        };
        self.0 = self.0.take().and_then(left).map_or_else(OnceLock::new, OnceLock::from);
    }
}

/// The letters of a sequence, apart from its gaps.
#[derive(Clone, Copy, Default)]
struct Counts {
    all: usize,
    /// Those that are A, C, G, T, U or N.
    plain: usize,
    /// Those that are no IUPAC letter.
    foreign: usize,
}

impl Counts {
    fn of(letters: &[u8]) -> Self {
        let mut counts = Self::default();
        for part in letters.chunks(128) {
            // Comparisons without branches let this loop use vector instructions.
            let is_plain =
                |&it: &u8| b"ACGTUN".iter().fold(0, |is, &plain| is | u8::from(it == plain));
            let plain = usize::from(part.iter().map(is_plain).fold(0, u8::wrapping_add));
            (counts.all, counts.plain) = (counts.all + part.len(), counts.plain + plain);
            if plain < part.len() {
                counts.all -= part.iter().filter(|letter| GAPS.contains(letter)).count();
                counts.foreign +=
                    part.iter().filter(|&&letter| IS_FOREIGN[usize::from(letter)]).count();
            }
        }
        counts
    }

    fn makeup(self) -> Makeup {
        // One letter more or less changes this difference by at most 3.
        let margin = (4 * self.plain as u64).abs_diff(3 * self.all as u64) as usize;
        let (is_nucleotide, slack) =
            match (4 * self.plain as u64 >= 3 * self.all as u64, self.foreign) {
                (true, _) => (true, margin / 3),
                (false, 0) => (true, 0),
                (false, foreign) => (false, (foreign - 1).min((margin - 1) / 3)),
            };
        Makeup { is_nucleotide, slack: slack as u32 }
    }
}

/// Whether a byte is neither an IUPAC letter nor a gap.
const IS_FOREIGN: [bool; 256] = {
    let (mut table, mut at) = ([true; 256], 0);
    while at < NUCLEOTIDES.len() {
        table[NUCLEOTIDES[at] as usize] = false;
        table[GAPS[at % GAPS.len()] as usize] = false;
        at += 1;
    }
    table
};

impl Collection {
    /// For each record, whether it is a sequence of nucleotides. It is if at least three in four of
    /// its letters, apart from the gaps `-` and `.`, are A, C, G, T, U or N, or if all are IUPAC
    /// letters. A raw record never is.
    ///
    /// It takes time linear in the number of records. If the collection has other letters too, it
    /// reads back the records that come from a file of format 1, or that have been changed much.
    ///
    /// ```
    /// use suffixlab_dynbwt::{Collection, Record};
    ///
    /// let records = vec![Record::sequence("gene", "GAT-ACA"), Record::sequence("protein", "MEEPQ")];
    /// assert_eq!(Collection::new(records)?.nucleotide_records(), [true, false]);
    /// # Ok::<(), Box<dyn std::error::Error>>(())
    /// ```
    pub fn nucleotide_records(&self) -> Vec<bool> {
        self.learn_makeups();
        let is_nucleotide = |known: &KnownMakeup| known.0.get().is_none_or(|it| it.is_nucleotide);
        self.labels
            .list()
            .iter()
            .map(|label| !label.is_raw && is_nucleotide(&label.makeup))
            .collect()
    }

    /// Finds the makeup of every sequence, unless the collection has only IUPAC letters and gaps.
    pub(super) fn learn_makeups(&self) {
        if (0..=u8::MAX).all(|it| !IS_FOREIGN[usize::from(it)] || self.index.count_letter(it) == 0)
        {
            return;
        }
        let (labels, bounds) = (self.labels.list(), self.index.bounds());
        let is_unknown =
            |&text: &usize| !labels[text].is_raw && labels[text].makeup.0.get().is_none();
        let mut unknown = (0..labels.len()).filter(is_unknown).peekable();
        while unknown.peek().is_some() {
            let (mut texts, mut len) = (Vec::new(), 0);
            while let Some(text) = unknown.next_if(|_| len < LETTERS_AT_ONCE) {
                len += bounds.len(text) + 1;
                texts.push(text);
            }
            let letters =
                self.index.extract_within(texts.iter().map(|&it| (it, 0..bounds.len(it))), 0);
            if self.index.check().is_err() {
                return;
            }
            let mut rest = letters.as_slice();
            for text in texts {
                let own = rest.split_off(..bounds.len(text)).expect("each record was read");
                labels[text].makeup.0.get_or_init(|| Counts::of(own).makeup());
            }
        }
    }
}
