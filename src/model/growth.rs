//! Growing the long lists of a model that is being built.

/// Makes room for `more` entries. WebAssembly moves a list that grows, and never gives memory back, so doubling would
/// take up to twice the model's size in spare room and gaps. A quarter more each time keeps both small.
#[inline]
pub(crate) fn make_room<T>(list: &mut Vec<T>, more: usize) {
    if list.capacity() - list.len() < more {
        list.reserve_exact(more.max(list.len() / 4 + 16));
    }
}
