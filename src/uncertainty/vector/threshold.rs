//! The cost at which a budget runs out if it is handed to the cheapest successors first.

use fearless_simd::f64x8;
use fearless_simd::prelude::*;

use super::row::{Row, total};
use crate::uncertainty::approx::{Approx, EPS};

/// How far the numbers of a set may be from those meant, as a share of a size that is given with each.
pub const INPUT_ERROR: f64 = 8.0 * EPS;

/// 2⁶⁴ over the golden ratio. Steps of this size are spread evenly, and 2n of them meet each of n equal parts.
const GOLDEN_STEP: u64 = 0x9e37_79b9_7f4a_7c15;

#[derive(Clone, Copy)]
pub struct Threshold {
    pub cost: f64,
    /// What the cheaper successors leave of the budget.
    pub left: f64,
    /// How much of that rounding can explain.
    pub doubt: f64,
}

/// The cost `t` for which the exact weights have `Σ[cost < t] < budget < Σ[cost ≤ t]`, if rounding lets that be seen.
///
/// The budget is at most 1, and the sizes of the weights exceed them by at most 1 in all. So a sum near the budget is
/// off by its rounding and twice [`INPUT_ERROR`], and a larger one by less than it is larger.
///
/// This is quickselect that moves nothing: each trial is one pass, and the first is the last answer. Rounded sums grow with `t` as exact ones do, so the
/// result does not depend on the order of the trials.
#[inline(always)]
pub fn find<S: Simd>(row: &mut Row<S>, budget: Approx) -> Option<Threshold> {
    near(row, budget).and_then(|(found, is_clear)| is_clear.then_some(found))
}

/// Like [`find`], but the sums may miss by twice the doubt. Also says whether they surely do not.
#[inline(always)]
pub fn near<S: Simd>(row: &mut Row<S>, budget: Approx) -> Option<(Threshold, bool)> {
    let doubt = 2.0 * (row.rounding() + 2.0 * INPUT_ERROR + budget.error);
    let (too_little, too_much) = (budget.value - doubt, budget.value + doubt);
    let (mut floor, mut ceiling) = (f64::NEG_INFINITY, f64::INFINITY);
    let count = row.costs.len() as u64;
    let (mut position, mut place) = (row.guess.get(), 0u64);
    for _ in 0..=3 * count {
        let cost = row.costs[position];
        if (floor < cost) & (cost < ceiling) {
            let (trial, zero) = (row.splat(cost), row.splat(0.0));
            let (mut below, mut up_to) = (zero, zero);
            for (costs, weights) in row.chunks.iter().zip(&*row.weights) {
                let (costs, weights) = (f64x8::simd_from(row.simd, *costs), f64x8::simd_from(row.simd, *weights));
                below += costs.simd_lt(trial).select(weights, zero);
                up_to += costs.simd_le(trial).select(weights, zero);
            }
            let (below, up_to) = (total(below), total(up_to));
            if below <= too_much && up_to >= too_little {
                row.guess.set(position);
                let found = Threshold { cost: cost + 0.0, left: budget.value - below, doubt };
                return Some((found, below < too_little && up_to > too_much));
            }
            (floor, ceiling) = if below > too_much { (floor, cost) } else { (cost, ceiling) };
        }
        place = place.wrapping_add(GOLDEN_STEP);
        position = (((place >> 32) * count) >> 32) as usize;
    }
    None
}
