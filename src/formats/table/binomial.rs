//! An upper bound on the tail of a binomial distribution, for counts of any size.
//!
//! Libraries promise no accuracy here: they cut off a continued fraction that has not converged, and subtract
//! logarithms as large as n ln n.

use std::f64::consts::TAU;

/// The relative error allowed for a few operations, a logarithm of the platform among them.
const ROUNDING: f64 = 16.0 * f64::EPSILON;
/// Far more than a tail of 1/4 or less needs. Stopping early only loosens the bound.
const MAX_TERMS: u32 = 10_000;

/// The chance of `seen` or more successes in `all` trials.
pub(super) struct Tail {
    /// At least its logarithm, whatever rounding has done.
    pub ln_bound: f64,
    /// About the derivative of that by the logarithm of p.
    pub slope: f64,
}

impl Tail {
    /// The counts are whole, and 0 < p < seen / all.
    pub fn of(seen: f64, all: f64, p: f64) -> Tail {
        let (fraction, terms) = fraction(seen, all, p);
        let parts = ln_chance_of_exactly(seen, all, p).into_iter().chain([(seen * (1.0 - p) * fraction).ln()]);
        let (sum, size) = parts.fold((0.0, 0.0), |(sum, size), part: f64| (sum + part, size + part.abs()));
        Tail { ln_bound: sum + ROUNDING * (size + 2.0 * f64::from(terms) + 16.0), slope: 1.0 / ((1.0 - p) * fraction) }
    }
}

/// The tail over `seen`·(1 − p) times its first term, or a little more, and how many terms that took.
///
/// This is the continued fraction of DiDonato and Morris (1992) for the incomplete beta function. Here all its terms
/// are positive. So its value lies between any two convergents in a row, and nothing cancels.
fn fraction(seen: f64, all: f64, p: f64) -> (f64, u32) {
    let (a, b, lead) = (seen, all - seen + 1.0, p.mul_add(-all, seen) + (1.0 - p));
    // The last convergent has the denominator 1.
    let first = (a + 1.0) / (a * lead);
    let (mut earlier_above, mut earlier_below, mut last) = (0.0, first, first);
    let mut terms = 1;
    loop {
        let n = f64::from(terms);
        let shared = n * (b - n) * p / (a + 2.0 * n - 1.0);
        let above = shared * p * (a + n - 1.0) * (all + n) / (a + 2.0 * n - 1.0);
        let below = n + shared + (a + n) / (a + 2.0 * n + 1.0) * (lead + n * (2.0 - p));
        let scale = 1.0 / (below + above * earlier_below);
        let next = (below * last + above * earlier_above) * scale;
        if n >= b || terms == MAX_TERMS || (next - last).abs() <= 1e-13 * next {
            return (next.max(last), terms);
        }
        (earlier_above, earlier_below, last, terms) = (last * scale, scale, next, terms + 1);
    }
}

/// Parts that add up to the logarithm of the chance of exactly `seen`, in the saddle-point form of Loader (2000). Each
/// is small beside `all`, and has a small relative error.
fn ln_chance_of_exactly(seen: f64, all: f64, p: f64) -> [f64; 4] {
    let (unseen, excess) = (all - seen, p.mul_add(-all, seen));
    let ln_share = if excess < seen / 2.0 { (-excess / seen).ln_1p() } else { (all * p / seen).ln() };
    if unseen == 0.0 {
        return [seen * ln_share, 0.0, 0.0, 0.0];
    }
    let rests = stirling_rest(all) - stirling_rest(seen) - stirling_rest(unseen);
    [seen * ln_share, unseen * (excess / unseen).ln_1p(), -0.5 * (TAU * seen * unseen / all).ln(), rests]
}

/// What ln n! has more than Stirling's formula, to within 1e-14.
fn stirling_rest(n: f64) -> f64 {
    if n < 20.0 {
        let over_power: f64 = (1..=n as u32).map(|factor| f64::from(factor) / n).product();
        return (over_power / (TAU * n).sqrt()).ln() + n;
    }
    [-1680.0, 1260.0, -360.0, 12.0].into_iter().fold(0.0, |sum, divisor| sum / (n * n) + 1.0 / divisor) / n
}
