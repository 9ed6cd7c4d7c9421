//! The exact confidence interval for a binomial proportion, rounded outward.

use super::binomial::Tail;
use crate::uncertainty::rounding::add_up;

/// Up to here, the error that [`Tail`] allows for leaves the intervals nearly as narrow as they can be.
pub(super) const MAX_OBSERVATIONS: f64 = 1e12;

/// Bounds on the probability of what was `seen` so often among `all` observations. They miss it with a chance of at
/// most `error`, half on either side.
pub(super) fn interval(seen: f64, all: f64, error: f64) -> (f64, f64) {
    (lower(seen, all, error / 2.0), add_up(1.0, -lower(all - seen, all, error / 2.0)))
}

/// A probability at which `seen` or more of `all` have a chance of at most `tail`: just below a quantile of a beta
/// distribution. The search only proposes; a point is returned once a bound on its tail shows it to be safe.
fn lower(seen: f64, all: f64, tail: f64) -> f64 {
    if seen == 0.0 {
        return 0.0;
    }
    let tolerance = 1e-11 + 32.0 * f64::EPSILON * all.sqrt();
    let aim = tail.ln() - 2.0 * tolerance;
    let (mut safe, mut beyond) = (0.0, seen / (all + 1.0));
    let mut p = wilson(seen, all, -2.0 * aim).min(beyond);
    for _ in 0..200 {
        let Tail { ln_bound, slope } = Tail::of(seen, all, p);
        if (ln_bound - aim).abs() <= tolerance {
            return p;
        }
        *(if ln_bound < aim { &mut safe } else { &mut beyond }) = p;
        // Newton's step on the logarithms of both p and the tail, where the curve is concave.
        let steps = [p * ((aim - ln_bound) / slope).exp(), f64::midpoint(safe, beyond)];
        let Some(next) = steps.into_iter().find(|&next| safe < next && next < beyond) else { break };
        p = next;
    }
    safe
}

/// The lower end of Wilson's approximate interval, for this square of a number of standard deviations.
fn wilson(seen: f64, all: f64, square: f64) -> f64 {
    let spread = (square * (seen * (all - seen) / all + square / 4.0)).sqrt();
    seen * seen / all / (seen + square / 2.0 + spread)
}

#[cfg(test)]
mod tests {
    use super::*;

    /// The exact ends, from sums of binomial terms in 60 digits (mpmath).
    const KNOWN: &[(f64, f64, f64, f64, f64)] = &[
        (0.0, 1.0, 0.5, 0.0, 0.75),
        (1.0, 1.0, 0.05, 0.025, 1.0),
        (0.0, 6.0, 0.01, 0.0, 0.5864814457999863),
        (70.0, 100.0, 0.01, 0.5693864463834793, 0.8109852381398759),
        (1.0, 31.0, 5e-07, 8.064517104578724e-09, 0.4488714516926744),
        (3.0, 7.0, 1e-20, 5.227579859023011e-08, 0.9999965427849822),
        (5_000.0, 10_000.0, 1e-20, 0.4533727614065212, 0.5466272385934788),
        (1.0, 10_000_000.0, 0.001, 5.0012504166979165e-11, 9.99867299888134e-07),
        (4_000_000.0, 10_000_000.0, 0.49, 0.39989301433307783, 0.400106998691728),
        (30_000_000.0, 100_000_000.0, 0.0001, 0.2998217265381579, 0.3001783151614185),
        (2.0, 1_000_000_000_000.0, 0.01, 1.0349454674813743e-13, 9.273792089221816e-12),
    ];

    #[test]
    fn intervals_hold_the_exact_ones_and_little_more() {
        for &(seen, all, error, exact_lower, exact_upper) in KNOWN {
            let (lower, upper) = interval(seen, all, error);
            assert!(lower <= exact_lower && exact_upper <= upper, "{seen} of {all}: [{lower}, {upper}]");
            let excess = (upper - lower) / (exact_upper - exact_lower) - 1.0;
            assert!(excess < 1e-9 + all * 1e-16, "{seen} of {all}: wider by {excess}");
        }
    }
}
