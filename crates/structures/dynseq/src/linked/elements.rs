//! The elements' end of the links: which elements of a leaf are linked, and the id of each link.

use super::points::LinkId;
use crate::tight_vec;

const LANES: usize = 16;

/// The value that pads the last chunk of offsets. It is below every offset, so an insertion or
/// removal never changes it.
const VACANT: i16 = -1;

/// The offsets of one leaf's linked elements, and their links. They are not sorted: a scan of all
/// the offsets takes a few vector instructions, and a new link can simply be appended.
#[derive(Clone, Debug, Default)]
pub(super) struct LinkedElements {
    offsets: Vec<[i16; LANES]>,
    ids: Vec<LinkId>,
}

impl LinkedElements {
    pub fn new(elements: &[(usize, LinkId)]) -> Self {
        let mut offsets = vec![[VACANT; LANES]; elements.len().div_ceil(LANES)];
        for (lane, &(offset, _)) in offsets.as_flattened_mut().iter_mut().zip(elements) {
            *lane = offset as i16;
        }
        Self { offsets, ids: elements.iter().map(|&(_, id)| id).collect() }
    }

    pub fn iter(&self) -> impl Iterator<Item = (usize, LinkId)> {
        let offsets = self.offsets.as_flattened().iter().map(|&offset| offset as usize);
        offsets.zip(self.ids.iter().copied())
    }

    pub fn heap_bytes(&self) -> usize {
        tight_vec::heap_bytes(&self.offsets, |_| 0) + tight_vec::heap_bytes(&self.ids, |_| 0)
    }

    /// Prefetches as many offsets as a leaf has when one element in 32 is linked.
    #[inline(always)]
    pub fn prefetch(&self) {
        for chunk in [0, 2, 4] {
            prefetch_index::prefetch_index(&self.offsets, chunk);
        }
    }

    /// Prefetches the ids of as many links as [`prefetch`](Self::prefetch) does offsets.
    #[inline(always)]
    pub fn prefetch_ids(&self) {
        for line in 0..6 {
            prefetch_index::prefetch_index(&self.ids, 16 * line);
        }
    }

    #[inline(always)]
    pub fn id_at(&self, offset: usize) -> Option<LinkId> {
        self.entry_at(offset).map(|entry| self.ids[entry])
    }

    #[inline(always)]
    fn entry_at(&self, offset: usize) -> Option<usize> {
        position(self.offsets.as_flattened(), offset as i16)
    }

    #[inline(always)]
    fn entry_of(&self, id: LinkId) -> usize {
        position(&self.ids, id).expect("a point knows the leaf of its element")
    }

    #[inline(always)]
    pub fn offset_of(&self, id: LinkId) -> usize {
        self.offsets.as_flattened()[self.entry_of(id)] as usize
    }

    pub fn change_id(&mut self, old: LinkId, new: LinkId) {
        let entry = self.entry_of(old);
        self.ids[entry] = new;
    }

    pub fn change_all_ids(&mut self, mut new: impl FnMut(LinkId) -> LinkId) {
        self.ids.iter_mut().for_each(|id| *id = new(*id));
    }

    /// Raises the offsets from `offset` on, because an element is inserted there.
    #[inline(always)]
    pub fn shift_for_insertion(&mut self, offset: usize) {
        for chunk in &mut self.offsets {
            *chunk = chunk.map(|other| other + i16::from(other >= offset as i16));
        }
    }

    /// Lowers the offsets after `offset`, because that element is removed. Returns its link, if it
    /// had one.
    #[inline(always)]
    pub fn shift_for_removal(&mut self, offset: usize) -> Option<LinkId> {
        let id = self.entry_at(offset).map(|entry| self.drop_entry(entry));
        for chunk in &mut self.offsets {
            *chunk = chunk.map(|other| other - i16::from(other > offset as i16));
        }
        id
    }

    /// Updates the offsets as the element at `from` moves to `to`. It keeps its link, if it has
    /// one.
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

    pub fn add(&mut self, offset: usize, id: LinkId) {
        if self.ids.len().is_multiple_of(LANES) {
            tight_vec::push(&mut self.offsets, [VACANT; LANES]);
        }
        self.offsets.as_flattened_mut()[self.ids.len()] = offset as i16;
        tight_vec::push(&mut self.ids, id);
    }

    pub fn remove(&mut self, id: LinkId) {
        self.drop_entry(self.entry_of(id));
    }

    fn drop_entry(&mut self, entry: usize) -> LinkId {
        let (offsets, last) = (self.offsets.as_flattened_mut(), self.ids.len() - 1);
        offsets[entry] = offsets[last];
        offsets[last] = VACANT;
        if last.is_multiple_of(LANES) {
            self.offsets.pop();
            tight_vec::trim(&mut self.offsets, 0);
        }
        tight_vec::swap_remove(&mut self.ids, entry)
    }
}

/// The index of `wanted` in `values`. It tests a whole chunk at a time, which the compiler
/// vectorises.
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
