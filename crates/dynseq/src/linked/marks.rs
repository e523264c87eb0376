//! The sequence's end of the links: which elements of a leaf are linked, and to what.

use super::points::Name;
use crate::room;

const LANES: usize = 16;

/// Fills the last chunk of offsets. It is below every offset, so no shift moves it.
const VACANT: i16 = -1;

/// One leaf's linked elements, in no order: a scan of all the offsets is a few vector
/// instructions, and adding or dropping one moves no other.
#[derive(Clone, Debug, Default)]
pub(super) struct Marks {
    offsets: Vec<[i16; LANES]>,
    names: Vec<Name>,
}

impl Marks {
    pub fn new(marks: &[(usize, Name)]) -> Self {
        let mut offsets = vec![[VACANT; LANES]; marks.len().div_ceil(LANES)];
        for (lane, &(offset, _)) in offsets.as_flattened_mut().iter_mut().zip(marks) {
            *lane = offset as i16;
        }
        Self { offsets, names: marks.iter().map(|&(_, name)| name).collect() }
    }

    pub fn iter(&self) -> impl Iterator<Item = (usize, Name)> {
        let offsets = self.offsets.as_flattened().iter().map(|&offset| offset as usize);
        offsets.zip(self.names.iter().copied())
    }

    pub fn heap_bytes(&self) -> usize {
        room::heap_bytes(&self.offsets, |_| 0) + room::heap_bytes(&self.names, |_| 0)
    }

    /// Asks for as many offsets as a leaf has at a sample rate of 32.
    #[inline(always)]
    pub fn prefetch(&self) {
        for chunk in [0, 2, 4] {
            prefetch_index::prefetch_index(&self.offsets, chunk);
        }
    }

    /// As [`prefetch`](Self::prefetch), for the names.
    #[inline(always)]
    pub fn prefetch_names(&self) {
        for line in 0..6 {
            prefetch_index::prefetch_index(&self.names, 16 * line);
        }
    }

    #[inline(always)]
    pub fn name_at(&self, offset: usize) -> Option<Name> {
        self.entry_at(offset).map(|entry| self.names[entry])
    }

    #[inline(always)]
    fn entry_at(&self, offset: usize) -> Option<usize> {
        position(self.offsets.as_flattened(), offset as i16)
    }

    #[inline(always)]
    fn entry_of(&self, name: Name) -> usize {
        position(&self.names, name).expect("a point knows the leaf of its element")
    }

    #[inline(always)]
    pub fn offset_of(&self, name: Name) -> usize {
        self.offsets.as_flattened()[self.entry_of(name)] as usize
    }

    pub fn rename(&mut self, old: Name, new: Name) {
        let entry = self.entry_of(old);
        self.names[entry] = new;
    }

    pub fn rename_all(&mut self, mut new: impl FnMut(Name) -> Name) {
        self.names.iter_mut().for_each(|name| *name = new(*name));
    }

    /// Makes way for a new element at `offset`.
    #[inline(always)]
    pub fn open(&mut self, offset: usize) {
        for chunk in &mut self.offsets {
            *chunk = chunk.map(|other| other + i16::from(other >= offset as i16));
        }
    }

    /// Closes up after the element at `offset`, and returns the name that it had.
    #[inline(always)]
    pub fn close(&mut self, offset: usize) -> Option<Name> {
        let name = self.entry_at(offset).map(|entry| self.drop_entry(entry));
        for chunk in &mut self.offsets {
            *chunk = chunk.map(|other| other - i16::from(other > offset as i16));
        }
        name
    }

    /// Follows the element at `from` to `to`. It keeps its name, if it has one.
    #[inline(always)]
    pub fn relocate(&mut self, from: usize, to: usize) {
        let (from, to) = (from as i16, to as i16);
        for chunk in &mut self.offsets {
            for other in chunk {
                let closed = *other - i16::from(*other > from);
                let opened = closed + i16::from(closed >= to);
                *other = std::hint::select_unpredictable(*other == from, to, opened);
            }
        }
    }

    pub fn add(&mut self, offset: usize, name: Name) {
        if self.names.len().is_multiple_of(LANES) {
            room::push(&mut self.offsets, [VACANT; LANES]);
        }
        self.offsets.as_flattened_mut()[self.names.len()] = offset as i16;
        room::push(&mut self.names, name);
    }

    pub fn remove(&mut self, name: Name) {
        self.drop_entry(self.entry_of(name));
    }

    fn drop_entry(&mut self, entry: usize) -> Name {
        let (offsets, last) = (self.offsets.as_flattened_mut(), self.names.len() - 1);
        offsets[entry] = offsets[last];
        offsets[last] = VACANT;
        if last.is_multiple_of(LANES) {
            self.offsets.pop();
            room::trim(&mut self.offsets, 0);
        }
        room::swap_remove(&mut self.names, entry)
    }
}

/// Where `wanted` is. It tests a whole chunk at a time, which the compiler vectorises.
#[inline(always)]
fn position<T: Copy + PartialEq>(values: &[T], wanted: T) -> Option<usize> {
    let mut start = 0;
    for chunk in values.as_chunks::<LANES>().0 {
        if chunk.iter().fold(false, |found, &value| found | (value == wanted)) {
            break;
        }
        start += LANES;
    }
    values[start..].iter().position(|&value| value == wanted).map(|lane| start + lane)
}
