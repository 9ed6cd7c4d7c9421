//! The Kullback-Leibler ball.
//!
//! Take any strength `s > 0` and any origin, and let `x` be the costs less the origin. The tilt `center·exp(−s·x) / Z`
//! has a mean `m` and the divergence `D = −s·m − ln Z`. By weak duality no member costs less than `−(ln Z + radius) / s`.
//! If `D ≤ radius` the tilt is a member. Otherwise, as the divergence is convex, its mixture with a share
//! `1 − radius / D` of the centre is one. So every tilt gives a bracket, and the search only makes it narrow.

use std::f64::consts::LOG2_E;

use fearless_simd::prelude::*;
use fearless_simd::{f64x8, u32x16};

use super::row::{Row, total};
use crate::uncertainty::Bracket;
use crate::uncertainty::approx::{Approx, EPS, TINY, WRITTEN};
use crate::uncertainty::kl::KlBall;
use crate::uncertainty::tilting::{MOST_STEPS, Sums, Tilt};

/// A bracket is kept if it leaves at most this share of the optimum open, seen from the base. One for a tiny radius, or
/// for a value that hangs on a rare successor, does not.
pub const WIDEST: f64 = 4096.0 * EPS;
/// Up to this size, [`exp`] holds and its results stay far from underflow.
const LARGEST_EXPONENT: f64 = 600.0;
/// Far more than underflow can take from a sum, with costs and strengths below 1e93.
const UNDERFLOW: f64 = 1e-150;
/// The relative error of [`exp`].
const EXP_ERROR: f64 = 3.0 * EPS;

#[inline(always)]
pub fn ball<S: Simd>(row: &mut Row<S>, ball: &KlBall, witness: Option<&mut [f64]>) -> Option<Bracket> {
    let (least, spread, radius) = (row.span.least, row.span.most - row.span.least, ball.radius.value);
    let mut on_cheapest = row.splat(0.0);
    for chunk in 0..row.chunks.len() {
        let center = row.load(ball.center, chunk);
        on_cheapest += row.costs_at(chunk).simd_eq(least).select(center, row.splat(0.0));
        row.weights[chunk] = *center;
    }
    // Cubes of the costs must stay in range, and the optimum on a face is to be exact.
    if !(1e-90..1e90).contains(&spread) || -total(on_cheapest).ln() <= radius * (1.0 + 1e-9) {
        return None;
    }
    let flat = sums(row, 0.0, least);
    let mut tilt = Tilt::of(&flat, 0.0, least).first_guess(least, radius);
    for _ in 0..MOST_STEPS {
        let (strength, origin) = (tilt.strength, tilt.mean);
        if !(strength > 0.0 && strength * spread < LARGEST_EXPONENT && (least..=row.span.most).contains(&origin)) {
            return None;
        }
        let found = sums(row, strength, origin);
        // An exponent is off by ε of itself, and so its power by that share.
        let share = row.rounding() + WRITTEN + EXP_ERROR;
        let error = |size: f64, moment: f64| share * size + 1.001 * EPS * strength * moment;
        let z = Approx { value: found.total, error: error(found.total, found.distance) + UNDERFLOW };
        let first = Approx { value: found.moments[0], error: error(found.distance, found.moments[1]) + UNDERFLOW };
        let (mean, log, s) = (first / z, z.ln(z - Approx::ONE), Approx::exact(strength));
        let excess = -(s * mean) - log - ball.radius;
        if excess.value.abs() > 2.0 * excess.error {
            tilt = Tilt::of(&found, strength, origin).next(least, radius, radius)?.0;
            continue;
        }
        let base = row.span.base();
        let (origin_above_base, least_above_base) =
            (Approx::exact(origin) - Approx::exact(base), Approx::exact(least) - Approx::exact(base));
        let lower = (origin_above_base - (log + ball.radius) / s).lower();
        let (tilted, nominal) = (origin_above_base + mean, least_above_base + Approx::within(flat.moments[0], share));
        let mixed = Approx::exact(excess.upper().max(0.0)) / ball.radius;
        let upper = (tilted + mixed * Approx::exact((nominal - tilted).upper().max(0.0) + UNDERFLOW)).upper();
        if !(0.0..=WIDEST * lower.abs().min(spread)).contains(&(upper - lower)) {
            return None;
        }
        if let Some(witness) = witness {
            for (chunk, witness) in witness.chunks_mut(row.weights[0].len()).enumerate() {
                let weights = f64x8::simd_from(row.simd, row.weights[chunk]);
                let p = (weights * exp((row.costs_at(chunk) - origin) * -strength) / found.total).max(TINY);
                witness.copy_from_slice(&p.as_slice()[..witness.len()]);
            }
        }
        let offset = Approx::spanning(Bracket { lower, upper });
        return Some(row.span.enclose(offset.value, offset.error + 2.0 * EPS * offset.value.abs()));
    }
    None
}

#[inline(always)]
fn sums<S: Simd>(row: &Row<S>, strength: f64, origin: f64) -> Sums {
    let [mut all, mut distance, mut first, mut second, mut third] = [row.splat(0.0); 5];
    for (chunk, center) in row.weights.iter().enumerate() {
        let (center, offset) = (f64x8::simd_from(row.simd, *center), row.costs_at(chunk) - origin);
        let weight = if strength == 0.0 { center } else { center * exp(offset * -strength) };
        let term = weight * offset;
        all += weight;
        distance += term.abs();
        first += term;
        second += term * offset;
        third += term * offset * offset;
    }
    let (all, moments) = (total(all), [total(first), total(second), total(third)]);
    Sums { total: all, less_one: all - 1.0, distance: total(distance), moments }
}

/// `2^k · exp(r)` with `|r| < 0.35`, by Taylor's series up to the 13th power.
///
/// The product of `k` and the first part of ln 2 is exact, and so is its difference from `x`; then `r` is off by ε/4. The
/// series leaves out ε/20, and the terms above 1, which are less than 0.42 in all, are off by less than 4ε of that.
#[inline(always)]
fn exp<S: Simd>(x: f64x8<S>) -> f64x8<S> {
    const LN_2: (f64, f64) = (f64::from_bits(0x3fe6_2e42_fee0_0000), f64::from_bits(0x3dea_39ef_3579_3c76));
    const ROUNDER: f64 = (3u64 << 51) as f64;
    let k = (x * LOG2_E + ROUNDER) - ROUNDER;
    let r = (x - k * LN_2.0) - k * LN_2.1;
    // In pairs, so that few operations wait for each other.
    let (r2, c) = (r * r, &INVERSE_FACTORIALS);
    let r4 = r2 * r2;
    let low = (r * c[3] + c[2]) + r2 * (r * c[5] + c[4]);
    let middle = (r * c[7] + c[6]) + r2 * (r * c[9] + c[8]);
    let high = (r * c[11] + c[10]) + r2 * (r * c[13] + c[12]);
    let series = (r + r2 * (low + r4 * (middle + r4 * high))) + 1.0;
    // Beside 2²⁰, the biased exponent is the end of a double's upper half, and its lower half is 0.
    let exponent: u32x16<S> = (k + f64::from((1 << 20) + 1023)).bitcast();
    series * (exponent << 20).bitcast::<f64x8<S>>()
}

const INVERSE_FACTORIALS: [f64; 14] = {
    let (mut all, mut factorial, mut n) = ([1.0; 14], 1.0, 1);
    while n < all.len() {
        factorial *= n as f64;
        all[n] = 1.0 / factorial;
        n += 1;
    }
    all
};

#[cfg(test)]
mod tests {
    use fearless_simd::{Level, dispatch};

    use super::*;

    /// The platform's own is trusted to an ulp.
    #[test]
    fn exp_keeps_its_error_bound() {
        let rng = &mut fastrand::Rng::with_seed(1);
        for _ in 0..20_000 {
            let x =
                [(); 8].map(|()| (2.0 * rng.f64() - 1.0) * rng.choice([1e-9, 0.35, 3.0, LARGEST_EXPONENT]).unwrap());
            let found = dispatch!(Level::new(), simd => *exp(f64x8::simd_from(simd, x)));
            for (x, found) in x.into_iter().zip(found) {
                assert!((found - x.exp()).abs() <= (EXP_ERROR - EPS) * found, "exp({x}) is not {found}");
            }
        }
    }
}
