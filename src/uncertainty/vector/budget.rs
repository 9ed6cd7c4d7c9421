//! The budgeted set, from two thresholds on the costs: successors below `a` take all that they can, and those above `b`
//! give all that they can. For any `a ≤ b`, weak duality makes
//!
//! `Σ center·min(cost, b) + Σ lower·max(cost − b, 0) − Σ take·max(a − cost, 0) − budget·(b − a)`
//!
//! a lower bound. It is concave in each threshold, and is the optimum where the takes below `a` and the gives above `b`
//! come to the budget. If those two thresholds cross, the budget is not used up, and they meet where takes and gives
//! balance. A threshold that misses its mass by a doubt loses at most that doubt times the spread of the costs.

use fearless_simd::f64x8;
use fearless_simd::prelude::*;

use super::compare::{greater, lesser};
use super::kl::WIDEST;
use super::row::{LANES, Row, total};
use super::threshold::{self, INPUT_ERROR, Threshold};
use crate::uncertainty::approx::Approx;
use crate::uncertainty::budget::{Budgeted, Leeway};
use crate::uncertainty::{Bracket, Caps};

/// The centre, the gives and the takes of a chunk. Each is within [`INPUT_ERROR`] of itself plus the centre.
#[inline(always)]
fn leeway<S: Simd>(row: &Row<S>, set: &Budgeted, chunk: usize) -> [f64x8<S>; 3] {
    let center = row.load(set.center, chunk);
    let reach = match &set.prepared.caps {
        Caps::Distance(radius) => {
            let lanes = f64x8::simd_from(row.simd, [0.0, 1.0, 2.0, 3.0, 4.0, 5.0, 6.0, 7.0]);
            let is_used = lanes.simd_lt((row.costs.len() - chunk * LANES) as i32 as f64);
            is_used.select(row.splat(*radius), row.splat(0.0))
        }
        Caps::Share(share) => center * *share,
        Caps::Between { lower, upper } => {
            return [center, center - row.load(lower, chunk), row.load(upper, chunk) - center];
        }
    };
    [center, lesser(center, reach), lesser(reach, row.splat(1.0))]
}

/// Where `mass` runs out if each successor weighs these multiples of its give and its take.
#[inline(always)]
fn threshold<S: Simd>(row: &mut Row<S>, set: &Budgeted, of: [f64; 2], mass: Approx) -> Option<(Threshold, bool)> {
    for chunk in 0..row.chunks.len() {
        let [_, give, take] = leeway(row, set, chunk);
        row.weights[chunk] = *(give * of[0] + take * of[1]);
    }
    // A give and a take together have twice the error that a threshold allows for.
    threshold::near(row, Approx { error: mass.error + INPUT_ERROR, ..mass })
}

#[inline(always)]
pub fn minimise<'a, S: Simd>(row: &mut Row<'a, S>, set: &Budgeted<'a>, witness: Option<&mut [f64]>) -> Option<Bracket> {
    let (supply, own_guess, mut doubt, mut found) = (set.prepared.supply, row.guess, 0.0, None);
    let mut noting = |(threshold, is_clear): (Threshold, bool)| {
        doubt += if is_clear { 0.0 } else { 2.0 * threshold.doubt };
        (threshold, is_clear)
    };
    if set.prepared.may_bind {
        row.guess = &set.prepared.guesses[0];
        let receivers = noting(threshold(row, set, [0.0, 1.0], set.budget)?).0;
        row.guess = &set.prepared.guesses[1];
        let donors = noting(threshold(row, set, [1.0, 0.0], supply - set.budget)?);
        found = (receivers.cost < donors.0.cost).then_some((receivers, donors));
    }
    row.guess = own_guess;
    let (receivers, (donors, is_clear)) = match found {
        Some(both) => both,
        None => {
            let only = noting(threshold(row, set, [1.0, 1.0], supply)?);
            (only.0, only)
        }
    };
    // The doubt may decide whether a donor is emptied. With or without a witness, the answer must be the same.
    if !is_clear && (0..row.costs.len()).any(|i| row.costs[i] >= donors.cost && set.leeway(i).lower.value == 0.0) {
        return None;
    }

    let (a, b, base, zero) = (receivers.cost, donors.cost, row.span.base(), row.splat(0.0));
    let (mut sum, mut size) = (zero, zero);
    for chunk in 0..row.chunks.len() {
        let (costs, [center, give, take]) = (row.costs_at(chunk), leeway(row, set, chunk));
        let (kept, above, below) =
            (center * (lesser(costs, row.splat(b)) - base), greater(costs - b, zero), greater(a - costs, zero));
        sum += kept + (center - give) * above - take * below;
        size += kept.abs() + center * above + (center + take) * below;
    }
    let saving = set.budget.value * (b - a);
    let offset = total(sum) - saving;
    let error = (row.rounding() + INPUT_ERROR) * (total(size) + saving) + doubt * (row.span.most - row.span.least);
    // A small optimum needs its digits, and one that may be the least cost needs to be exact.
    let bracket = row.span.enclose(offset, error);
    if !(error <= WIDEST * (base + offset).abs() && error.is_finite() && bracket.lower > row.span.least) {
        return None;
    }
    witness.into_iter().for_each(|witness| fill(row.costs, set, [receivers, donors], witness));
    Some(bracket)
}

#[inline(never)]
fn fill(costs: &[f64], set: &Budgeted, thresholds: [Threshold; 2], witness: &mut [f64]) {
    let [mut receivers, mut donors] = thresholds;
    if receivers.cost == donors.cost {
        // Those on the one threshold all give or all take, since mass that moved among them would count too.
        let on_it = (0..costs.len()).filter(|&i| costs[i] == donors.cost);
        receivers.left -= on_it.map(|i| set.leeway(i).give).sum::<Approx>().value;
    }
    for (i, (p, &cost)) in witness.iter_mut().zip(costs).enumerate() {
        let (center, Leeway { lower, take, .. }) = (set.center[i], set.leeway(i));
        *p = if cost >= donors.cost { lower.value } else { center };
        // Those on a threshold share what the cheaper ones have left.
        for (threshold, most) in [(&mut donors, center), (&mut receivers, center + take.value)] {
            if cost == threshold.cost && threshold.left > threshold.doubt {
                (*p, threshold.left) = (most.min(*p + threshold.left), threshold.left - (most - *p));
            }
        }
        if cost < receivers.cost {
            *p += take.value;
        }
    }
}
