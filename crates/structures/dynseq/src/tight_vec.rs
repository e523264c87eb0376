//! Growing and shrinking a `Vec` so that only about 3% of its capacity is unused. Left to itself, a
//! `Vec` doubles its capacity and never shrinks.

/// The unused capacity to keep in a vector of `len` elements.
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

/// Frees unused capacity. `unit` is the number of elements that the vector grows by at a time. That
/// much may always stay, so that alternating insertions and removals do not allocate.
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

/// The heap bytes of `vec`, plus those that `inner` reports for each of its elements.
pub(crate) fn heap_bytes<T>(vec: &Vec<T>, inner: impl Fn(&T) -> usize) -> usize {
    vec.capacity() * size_of::<T>() + vec.iter().map(inner).sum::<usize>()
}
