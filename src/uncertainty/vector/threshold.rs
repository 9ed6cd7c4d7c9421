//! The cost at which a budget runs out if it is handed to the cheapest successors first.

use fearless_simd::f64x8;
use fearless_simd::prelude::*;

use super::compare::{lesser, only_where};
use super::row::{Row, least_of, total};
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
/// This is quickselect that moves nothing: each trial is one pass, and the first is the last answer. Rounded sums grow
/// with `t` as exact ones do, so the result does not depend on the order of the trials.
#[inline(always)]
pub fn find<S: Simd>(row: &mut Row<S>, budget: Approx) -> Option<Threshold> {
    near(row, budget).and_then(|(found, is_clear)| is_clear.then_some(found))
}

/// The least cost `t` for which `Σ[cost ≤ t]` may reach the budget, so it falls short by at most twice the doubt. Also says
/// whether `t` is what [`find`] looks for.
#[inline(always)]
pub fn near<S: Simd>(row: &mut Row<S>, budget: Approx) -> Option<(Threshold, bool)> {
    let doubt = 2.0 * (row.rounding() + 2.0 * INPUT_ERROR + budget.error);
    let (too_little, too_much) = (budget.value - doubt, budget.value + doubt);
    let (mut floor, mut ceiling) = (f64::NEG_INFINITY, f64::INFINITY);
    let (count, mut place) = (row.costs.len() as u64, 0u64);
    let mut cost = row.costs[row.guess.get()];
    loop {
        let (below, up_to) = weights_up_to(row, cost);
        let is_too_high = below >= too_little && cost > row.span.least;
        if !is_too_high && up_to >= too_little {
            if row.costs[row.guess.get()] != cost {
                row.guess.set(row.costs.iter().position(|&other| other == cost)?);
            }
            let found = Threshold { cost: cost + 0.0, left: budget.value - below, doubt };
            return Some((found, below < too_little && up_to > too_much));
        }
        let (sign, miss) = if is_too_high { (-1.0, below - too_little) } else { (1.0, too_little - up_to) };
        (floor, ceiling) = if sign < 0.0 { (floor, cost) } else { (cost, ceiling) };
        let is_open = |cost: &f64| (floor < *cost) & (*cost < ceiling);
        // Halving would take about log₂ n trials more, so a miss by fewer successors than that is walked.
        cost = if miss * (count as f64) < budget.value * f64::from(count.ilog2()) {
            Some(next_cost(row, cost, sign)).filter(is_open)?
        } else {
            let any = |_| {
                place = place.wrapping_add(GOLDEN_STEP);
                row.costs[(((place >> 32) * count) >> 32) as usize]
            };
            (0..3 * count).map(any).find(is_open)?
        };
    }
}

/// The weight of the costs below `cost`, and of those up to it.
#[inline(always)]
fn weights_up_to<S: Simd>(row: &Row<S>, cost: f64) -> (f64, f64) {
    let (trial, zero) = (row.splat(cost), row.splat(0.0));
    let (mut below, mut up_to) = (zero, zero);
    for (costs, weights) in row.chunks.iter().zip(&*row.weights) {
        let (costs, weights) = (f64x8::simd_from(row.simd, *costs), f64x8::simd_from(row.simd, *weights));
        below += only_where(costs.simd_lt(trial), weights);
        up_to += only_where(costs.simd_le(trial), weights);
    }
    (total(below), total(up_to))
}

/// The nearest cost beyond this one in the direction of `sign`, or an infinity.
#[inline(always)]
fn next_cost<S: Simd>(row: &Row<S>, cost: f64, sign: f64) -> f64 {
    let (start, none) = (row.splat(sign * cost), row.splat(f64::INFINITY));
    let mut nearest = none;
    for costs in row.chunks {
        let costs = f64x8::simd_from(row.simd, *costs) * sign;
        nearest = lesser(nearest, costs.simd_gt(start).select(costs, none));
    }
    sign * least_of(nearest)
}
