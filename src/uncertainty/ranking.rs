//! Putting successors in order as far as a budget of mass reaches, which takes linear time where sorting does not.

use super::approx::EPS;

/// Up to this many entries, sorting is quicker than another split.
const FEW: usize = 6;

/// A successor's key, and its position.
pub(super) type Ranked = (f64, u32);

/// Fills `order` for a walk that takes each successor's `size` out of `budget`, by rising key, until that runs out.
///
/// The walk ends as it would on the sorted list. A group is left unsorted only if its keys are all below those that
/// follow and the budget surely outlasts it, or if they are all above those before and the budget surely ends earlier.
/// "Surely" is by a margin far above what the sums here, and the walk's own error bounds, can be off: some ε for each
/// successor, as the budget is at most 1. The greatest key never comes before a smaller one.
#[inline]
pub(super) fn rank(order: &mut Vec<Ranked>, keys: impl Iterator<Item = f64>, size: impl Fn(usize) -> f64, budget: f64) {
    order.clear();
    order.extend(keys.enumerate().map(|(position, key)| (key, position as u32)));
    let margin = 64.0 * EPS * order.len() as f64;
    let (mut open, mut left) = (&mut order[..], budget);
    // Unlucky pivots end in sorting, so the time is never quadratic.
    for _ in 0..2 * open.len().ilog2() {
        if open.len() <= FEW {
            break;
        }
        let [a, b, c] = [1, 2, 3].map(|quarter| open[quarter * open.len() / 4].0);
        let pivot = if (a < b) == (b < c) {
            b
        } else if (a < b) == (a < c) {
            c
        } else {
            a
        };
        let (count, is_tie) = match move_to_front(open, |key| key < pivot) {
            0 => (move_to_front(open, |key| key <= pivot), true),
            count => (count, false),
        };
        let taken: f64 = open[..count].iter().map(|&(_, position)| size(position as usize)).sum();
        if taken < left - margin {
            (open, left) = (&mut open[count..], left - taken);
        } else if taken <= left + margin {
            break;
        } else if is_tie {
            return;
        } else {
            open = &mut open[..count];
        }
    }
    sort(open);
}

pub(super) fn sort(order: &mut [Ranked]) {
    order.sort_unstable_by(|a, b| a.0.total_cmp(&b.0));
}

/// The first of the least values.
#[inline]
pub(super) fn position_of_least(values: &[f64]) -> usize {
    let first = (0, values[0]);
    values.iter().enumerate().fold(first, |best, (i, &value)| if value < best.1 { (i, value) } else { best }).0
}

/// Returns how many entries went there. It has no branch to mispredict.
#[inline(always)]
fn move_to_front(entries: &mut [Ranked], belongs: impl Fn(f64) -> bool) -> usize {
    let mut count = 0;
    for next in 0..entries.len() {
        let moves = belongs(entries[next].0);
        entries.swap(next, count);
        count += usize::from(moves);
    }
    count
}
