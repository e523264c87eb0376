//! The names of a collection's records, and finding a record by its name.

use super::CollectionError;
use super::records::Label;

/// The labels of a collection's records, in their order, with an index by name.
#[derive(Clone, Debug, Default)]
pub(super) struct Labels {
    list: Vec<Label>,
    /// The places in the list, in the order of their names.
    by_name: Vec<u32>,
    raw: usize,
}

impl Labels {
    /// Indexes `list` by name. If two labels have one name, the error gives the first name to be
    /// repeated.
    pub fn new(mut list: Vec<Label>) -> Result<Self, CollectionError> {
        list.shrink_to_fit();
        let mut by_name = Vec::from_iter(0..list.len() as u32);
        let name = |&place: &u32| list[place as usize].name();
        by_name.sort_by_cached_key(name);
        let again = by_name.windows(2).filter(|pair| name(&pair[0]) == name(&pair[1]));
        if let Some(place) = again.map(|pair| pair[1]).min() {
            return Err(CollectionError::DuplicateName { name: name(&place).into() });
        }
        Ok(Self { raw: list.iter().filter(|label| label.is_raw).count(), list, by_name })
    }

    pub fn list(&self) -> &[Label] {
        &self.list
    }

    /// Allows for an edit to the record at `place` that removes and inserts this many `letters`.
    pub fn edit(&mut self, place: usize, letters: usize) {
        self.list[place].makeup.edit(letters);
    }

    /// The number of raw records.
    pub fn raw(&self) -> usize {
        self.raw
    }

    pub fn find(&self, name: &str) -> Option<usize> {
        let found = self.by_name.binary_search_by_key(&name, |&at| self.list[at as usize].name());
        found.ok().map(|found| self.by_name[found] as usize)
    }

    pub fn heap_bytes(&self) -> usize {
        self.list.capacity() * size_of::<Label>()
            + self.list.iter().map(|label| label.header.capacity()).sum::<usize>()
            + self.by_name.capacity() * size_of::<u32>()
    }
}
