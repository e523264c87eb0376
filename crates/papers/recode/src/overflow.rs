//! A side table for the few values that do not fit in a narrow array.

use crate::index::Id;

const PAGE: usize = 256;

/// A `u32` for each id, in pages that are allocated at their first write.
///
/// Large values come in stretches of the text, such as a long repeat, so few pages are needed.
#[derive(Clone, Default)]
pub(crate) struct Overflow {
    pages: Vec<Option<Box<[u32; PAGE]>>>,
}

impl Overflow {
    /// The value that was last set for `id`.
    #[inline]
    pub fn get(&self, id: Id) -> u32 {
        let page = self.pages[id as usize / PAGE].as_ref();
        page.expect("a value is set before it is read")[id as usize % PAGE]
    }

    #[inline(never)]
    pub fn set(&mut self, id: Id, value: u32) {
        let page = id as usize / PAGE;
        if page >= self.pages.len() {
            self.pages.resize(page + 1, None);
        }
        self.pages[page].get_or_insert_with(|| Box::new([0; PAGE]))[id as usize % PAGE] = value;
    }
}
