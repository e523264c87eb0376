//! Vectors that keep about 3% to spare, where `Vec` alone keeps up to 100% and never shrinks.

/// The room to keep beside `len` elements.
#[inline(always)]
pub(crate) fn spare(len: usize) -> usize {
    len / 32
}

/// Makes room for `more` elements.
#[inline(always)]
pub(crate) fn reserve<T>(vec: &mut Vec<T>, more: usize) {
    if vec.capacity() - vec.len() < more {
        vec.reserve_exact(more + spare(vec.len()));
    }
}

#[inline(always)]
pub(crate) fn push<T>(vec: &mut Vec<T>, value: T) {
    reserve(vec, 1);
    vec.push(value);
}

/// Gives back unused room. `unit` is what the vector grows by: that much may always stay, so that
/// going back and forth does not allocate each time.
#[inline(always)]
pub(crate) fn trim<T>(vec: &mut Vec<T>, unit: usize) {
    if vec.capacity() - vec.len() > unit + 2 * spare(vec.len()) {
        vec.shrink_to(vec.len() + spare(vec.len()));
    }
}

#[inline(always)]
pub(crate) fn swap_remove<T>(vec: &mut Vec<T>, index: usize) -> T {
    let removed = vec.swap_remove(index);
    trim(vec, 1);
    removed
}

/// What `vec` has from the allocator, with what `inner` says that each element has.
pub(crate) fn heap_bytes<T>(vec: &Vec<T>, inner: impl Fn(&T) -> usize) -> usize {
    vec.capacity() * size_of::<T>() + vec.iter().map(inner).sum::<usize>()
}
