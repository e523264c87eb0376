//! Finding a word in linked rows, which allow no binary search.

use suffixlab_esa::Text;

use super::Linked;
use crate::index::{Id, Letter, Sequence};

/// For each letter, the places that had it when it was new. Some have since lost it.
#[derive(Clone, Default)]
pub(super) struct PlacesByLetter {
    /// Letter l has the indexes `ends[l - 1]..ends[l]`: of the first suffix array if it is one of
    /// the first letters, and otherwise of `made`, which counts as following that array.
    ends: Vec<usize>,
    /// The occurrences of every step so far.
    made: Vec<Id>,
}

impl PlacesByLetter {
    pub fn new(text: &Text, sa: &[Id]) -> Self {
        let end = |letter| sa.partition_point(|&id| text.letter(id) <= letter);
        Self { ends: (0..=text.alphabet().len() as Letter).map(end).collect(), made: Vec::new() }
    }

    pub fn add_letter(&mut self, places: &[Id]) {
        self.made.extend_from_slice(places);
        self.ends.push(self.ends[self.ends.len() - 1] + places.len());
    }

    fn of<'a>(&'a self, letter: Letter, sa: &'a [Id]) -> &'a [Id] {
        let (from, to) = (self.ends[letter as usize - 1], self.ends[letter as usize]);
        if from < sa.len() { &sa[from..to] } else { &self.made[from - sa.len()..to - sa.len()] }
    }
}

impl Linked {
    /// An occurrence of `word`, which is not empty. It tries the places of the rarest letter.
    pub(super) fn any_occurrence(&self, word: &[Letter]) -> Option<Id> {
        let places = word.iter().map(|&letter| self.places.of(letter, &self.sa));
        let (offset, places) = places.enumerate().min_by_key(|(_, places)| places.len())?;
        let text = &self.text;
        let start_of_match = |&place: &Id| {
            let matches = |id: Id, letter: &Letter| (text.letter(id) == *letter).then_some(id);
            let place = matches(Some(place).filter(|&id| text.holds(id))?, &word[offset])?;
            let (left, right) = (&word[..offset], &word[offset + 1..]);
            right.iter().try_fold(place, |id, letter| matches(text.after(id), letter))?;
            left.iter().try_rfold(place, |id, letter| matches(text.before(id)?, letter))
        };
        places.iter().find_map(start_of_match)
    }
}
