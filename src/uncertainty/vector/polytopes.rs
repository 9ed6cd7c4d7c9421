//! The polytopes whose best corner follows from one threshold `t` on the costs.
//!
//! Once [`threshold`] has shown `t` to be that of the exact set, the optimum is a sum with no case left open.
//! It is taken from the base of the costs, as in `expectation`, so a rare successor keeps its relative precision.

use fearless_simd::f64x8;
use fearless_simd::prelude::*;

use super::compare::{greater, lesser, only_where};
use super::kl::WIDEST;
use super::row::{LANES, Row, total};
use super::threshold::{self, INPUT_ERROR, Threshold};
use crate::uncertainty::approx::{Approx, ROUNDING, WRITTEN};
use crate::uncertainty::body::Body;
use crate::uncertainty::expectation::Span;
use crate::uncertainty::interval::Ends;
use crate::uncertainty::l1::L1Ball;
use crate::uncertainty::{Aim, Bracket};

/// Each successor's least probability `lower`, and the `room` above it. Both are within [`INPUT_ERROR`] of their size.
#[derive(Clone, Copy)]
enum Limits<'a> {
    /// Each end is off by 2ε, so the room by 4.5ε of the upper one. Equal ends are meant to be equal.
    Written { lower: &'a [f64], upper: &'a [f64] },
    /// An L∞ ball. The reach is off by 4.5ε, so the room by 5ε, and a positive `center − reach` by 7ε of the centre.
    Around { lower: &'a [f64], room: &'a [f64], center: &'a [f64] },
    /// A share of a centre, which is off by 5ε of that centre. The room has no end, and is never summed.
    Share { center: &'a [f64], share: f64 },
}

impl Limits<'_> {
    /// The lower bounds and the rooms of a chunk, each with its size. A share needs none.
    #[inline(always)]
    fn at<S: Simd>(self, row: &Row<S>, chunk: usize) -> [(f64x8<S>, f64x8<S>); 2] {
        let zero = row.splat(0.0);
        match self {
            Limits::Written { lower, upper } => {
                let (lower, upper) = (row.load(lower, chunk), row.load(upper, chunk));
                [(lower, lower), (upper - lower, only_where(upper.simd_gt(lower), upper))]
            }
            Limits::Around { lower, room, center } => {
                let (lower, room) = (row.load(lower, chunk), row.load(room, chunk));
                [(lower, only_where(lower.simd_gt(zero), row.load(center, chunk))), (room, room)]
            }
            Limits::Share { .. } => [(zero, zero); 2],
        }
    }

    #[inline(always)]
    fn ends(self, i: usize) -> (f64, f64) {
        match self {
            Limits::Written { lower, upper } => (lower[i], upper[i]),
            Limits::Around { lower, room, .. } => (lower[i], lower[i] + room[i]),
            Limits::Share { center, share } => (center[i] * share, f64::INFINITY),
        }
    }
}

/// Intervals, contamination and a single distribution. Each successor gets its lower bound, those below `t` their
/// room too, and those at `t` the rest of the slack:
///
/// `Σ lower·cost + slack·t − Σ room·max(t − cost, 0)`
///
/// By weak duality that is a lower bound for any `t`. Where the slack ends with a successor, `t` may be too low, and the sum
/// then grows with `t` by no more than the mass that was missed.
#[inline(always)]
pub fn intervals<S: Simd>(row: &mut Row<S>, body: &Body, witness: Option<&mut [f64]>) -> Option<Bracket> {
    let (limits, slack, input_error) = match *body {
        Body::Point(center) => (Limits::Share { center, share: 1.0 }, Approx::ZERO, WRITTEN),
        Body::Contamination(set) => {
            (Limits::Share { center: set.center, share: set.fixed.value }, set.free, INPUT_ERROR)
        }
        Body::Interval(set) => {
            let limits = match set.ends {
                Ends::Written { upper } => Limits::Written { lower: set.lower, upper },
                Ends::Around { center, reaches, .. } => {
                    Limits::Around { lower: set.lower, room: &reaches.room, center }
                }
            };
            (limits, set.slack, INPUT_ERROR)
        }
        _ => return None,
    };
    let (threshold, is_clear) = if let Limits::Share { .. } = limits {
        (Threshold { cost: row.span.least, left: slack.value, doubt: 0.0 }, true)
    } else {
        for chunk in 0..row.chunks.len() {
            row.weights[chunk] = *limits.at(row, chunk)[1].0;
        }
        threshold::near(row, slack)?
    };
    let (t, base, zero) = (threshold.cost, row.span.base(), row.splat(0.0));
    // The doubt may decide whether a successor gets anything.
    if !is_clear && row.costs.iter().enumerate().any(|(i, &cost)| cost >= t && limits.ends(i).0 == 0.0) {
        return None;
    }
    if let Some(witness) = witness {
        fill(row, limits, threshold, witness);
    }
    if t == row.span.least && row.costs.iter().enumerate().all(|(i, &cost)| cost == t || limits.ends(i).0 == 0.0) {
        // A product can underflow to 0.
        if !matches!(limits, Limits::Share { share, .. } if 0.0 < share && share < 1.0) {
            return Some(Bracket::exactly(t));
        }
        return None;
    }
    let (mut sum, mut size) = (zero, zero);
    if let Limits::Share { center, share } = limits {
        for chunk in 0..row.chunks.len() {
            let terms = row.load(center, chunk) * (row.costs_at(chunk) - base);
            sum += terms;
            size += terms.abs();
        }
        sum *= share;
    } else {
        for chunk in 0..row.chunks.len() {
            let (costs, [(lower, lower_size), (room, room_size)]) = (row.costs_at(chunk), limits.at(row, chunk));
            let (shifted, saving) = (costs - base, greater(t - costs, zero));
            sum += lower * shifted - room * saving;
            size += lower_size * shifted.abs() + room_size * saving;
        }
    }
    let offset = total(sum) + slack.value * (t - base);
    let error =
        (row.rounding() + input_error) * total(size) + (row.rounding() * slack.value + slack.error) * (t - base).abs();
    let missed = if is_clear { 0.0 } else { 2.0 * threshold.doubt * (row.span.most - t) };
    // A small optimum needs its digits.
    let is_narrow = missed <= WIDEST * (base + offset).abs();
    (is_narrow && (offset.abs() + error).is_finite()).then(|| row.span.enclose(offset, error + missed))
}

/// The sum of [`intervals`] for a positive `share` of a centre, in a row so short that filling a vector would take
/// longer. A term passes one addition for each successor, and the eight roundings of [`Row::rounding`].
#[inline]
pub fn few_shares(
    center: &[f64],
    share: f64,
    free: Approx,
    values: impl Iterator<Item = f64>,
    aim: Aim,
    witness: Option<&mut [f64]>,
) -> Option<Bracket> {
    let mut row = [0.0; LANES];
    let span = Span::of(row.iter_mut().zip(values).map(|(entry, value)| {
        *entry = value;
        value
    }));
    let best = if aim == Aim::Max { span.most } else { span.least };
    if let Some(witness) = witness {
        witness.iter_mut().zip(center).for_each(|(p, center)| *p = share * center);
        witness[row.iter().position(|&value| value == best)?] += free.value;
    }
    if span.least == span.most {
        return Some(Bracket::exactly(best));
    }
    let (base, mut sum, mut size) = (span.base(), 0.0, 0.0);
    for (p, value) in center.iter().zip(&row) {
        let term = p * (value - base);
        (sum, size) = (sum + term, size + term.abs());
    }
    // A 0 must stay exact where the successors that differ get nothing.
    if size == 0.0 && center.iter().zip(&row).all(|(&p, &value)| p == 0.0 || value == best) {
        return Some(Bracket::exactly(best));
    }
    let best = best - base;
    let rounding = (center.len() + 8) as f64 * (ROUNDING * (1.0 + 1e-6));
    let offset = share * sum + free.value * best;
    let input_error = if free == Approx::ZERO { WRITTEN } else { INPUT_ERROR };
    let error = (rounding + input_error) * size + (rounding * free.value + free.error) * best.abs();
    (offset.abs() + error).is_finite().then(|| span.enclose(offset, error))
}

#[inline(always)]
fn fill<S: Simd>(row: &Row<S>, limits: Limits, Threshold { cost: t, mut left, doubt }: Threshold, witness: &mut [f64]) {
    let whole = witness.as_chunks_mut::<LANES>().0;
    let filled = whole.len() * LANES;
    for (chunk, p) in whole.iter_mut().enumerate() {
        let is_below = row.costs_at(chunk).simd_lt(t);
        *p = *match limits {
            Limits::Written { lower, upper } => is_below.select(row.load(upper, chunk), row.load(lower, chunk)),
            Limits::Around { lower, room, .. } => row.load(lower, chunk) + only_where(is_below, row.load(room, chunk)),
            // No cost is below its threshold.
            Limits::Share { center, share } => row.load(center, chunk) * share,
        };
    }
    for (i, p) in witness.iter_mut().enumerate().skip(filled) {
        let (lower, upper) = limits.ends(i);
        *p = std::hint::select_unpredictable(row.costs[i] < t, upper, lower);
    }
    for (i, &cost) in row.costs.iter().enumerate() {
        if left <= doubt {
            break;
        }
        if cost == t {
            let (lower, upper) = limits.ends(i);
            witness[i] = upper.min(lower + left);
            left -= upper - lower;
        }
    }
}

/// The budget goes to the cheapest successor, from those above `t` and then from those at `t`:
///
/// `Σ center·min(cost, t) − budget·(t − least)`
#[inline(always)]
pub fn l1_ball<S: Simd>(row: &mut Row<S>, ball: &L1Ball, witness: Option<&mut [f64]>) -> Option<Bracket> {
    for chunk in 0..row.chunks.len() {
        row.weights[chunk] = *row.load(ball.center, chunk);
    }
    // The centre sums to 1, so this much of it stays.
    let Threshold { cost: t, mut left, doubt } = threshold::find(row, Approx::ONE - ball.budget)?;
    let (least, base) = (row.span.least, row.span.base());
    if let Some(witness) = witness {
        for ((p, &cost), &center) in witness.iter_mut().zip(row.costs).zip(ball.center) {
            *p = std::hint::select_unpredictable(cost < t, center, 0.0);
            if cost == t && left > doubt {
                *p = center.min(left);
                left -= center;
            }
        }
        witness[row.costs.iter().position(|&cost| cost == least)?] += ball.budget.value;
    }
    if t == least {
        return Some(Bracket::exactly(least));
    }
    let (mut sum, mut size) = (row.splat(0.0), row.splat(0.0));
    for (chunk, center) in row.weights.iter().enumerate() {
        let terms = f64x8::simd_from(row.simd, *center) * (lesser(row.costs_at(chunk), row.splat(t)) - base);
        sum += terms;
        size += terms.abs();
    }
    let saving = ball.budget.value * (t - least);
    let (offset, error) = (total(sum) - saving, (row.rounding() + WRITTEN) * (total(size) + saving));
    (offset.abs() + error).is_finite().then(|| row.span.enclose(offset, error))
}
