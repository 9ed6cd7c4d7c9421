//! Stable sorting with one copy of the algorithm. The standard methods take 5 kB of wasm for each place that calls them,
//! so they are kept for the lists that are long or many.

use std::cmp::Ordering;

pub(crate) trait CompactSort<T> {
    fn compact_sort_by(&mut self, compare: impl Fn(&T, &T) -> Ordering);

    fn compact_sort_by_key<K: Ord>(&mut self, key: impl Fn(&T) -> K) {
        self.compact_sort_by(|a, b| key(a).cmp(&key(b)));
    }
}

impl<T> CompactSort<T> for [T] {
    fn compact_sort_by(&mut self, compare: impl Fn(&T, &T) -> Ordering) {
        let swaps = swaps(self.len(), &|a, b| compare(&self[a], &self[b]));
        swaps.into_iter().enumerate().for_each(|(at, from)| self.swap(at, from));
    }
}

/// For each position in turn, the one to swap it with. Empty if the list is in order.
#[inline(never)]
fn swaps(length: usize, compare: &dyn Fn(usize, usize) -> Ordering) -> Vec<usize> {
    if (1..length).all(|at| compare(at - 1, at).is_le()) {
        return Vec::new();
    }
    let mut order: Vec<usize> = (0..length).collect();
    order.sort_unstable_by(|&a, &b| compare(a, b).then(a.cmp(&b)));
    // An item that was in the way has gone to where the one that replaced it came from.
    let (mut place_of, mut item_at): (Vec<usize>, Vec<usize>) = (0..length).map(|at| (at, at)).unzip();
    for (at, entry) in order.iter_mut().enumerate() {
        *entry = place_of[*entry];
        (place_of[item_at[at]], item_at[*entry]) = (*entry, item_at[at]);
    }
    order
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn agrees_with_the_standard_stable_sort() {
        for seed in 0..300 {
            let rng = &mut fastrand::Rng::with_seed(seed);
            let mut items: Vec<(u8, usize)> = (0..rng.usize(..40)).map(|at| (rng.u8(..6), at)).collect();
            let mut expected = items.clone();
            expected.sort_by_key(|item| item.0);
            items.compact_sort_by_key(|item| item.0);
            assert_eq!(items, expected);
        }
    }
}
