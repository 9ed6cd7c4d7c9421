//! Estimating, in plain doubles, how strongly a KL ball's centre must be tilted. No bracket rests on the estimate.

use super::approx::EPS;

/// From a good start Halley's method takes two steps, and from a bad one about six.
pub(super) const MOST_STEPS: usize = 12;
/// The error after a step is about the cube of the step, so one of this relative size leaves only rounding.
const LAST_STEP: f64 = 4e-6;

/// The costs under the distribution proportional to `center·exp(−strength·costs)`.
#[derive(Clone, Copy, Debug)]
pub(super) struct Tilt {
    pub strength: f64,
    pub mean: f64,
    variance: f64,
    /// The third central moment over the variance.
    skew: f64,
    /// The mean distance from the origin that the sums were taken from.
    distance: f64,
    divergence: f64,
}

/// Over the weights `center·exp(−strength·offset)`, where an offset is a cost less some origin.
pub(super) struct Sums {
    pub total: f64,
    pub less_one: f64,
    /// Of the weights times the sizes of the offsets.
    pub distance: f64,
    /// Of the weights times the offsets, their squares and their cubes.
    pub moments: [f64; 3],
}

impl Tilt {
    /// The sums are most precise with an `origin` near the mean, and cannot overflow with the least cost.
    #[inline]
    pub fn new(center: &[f64], costs: &[f64], strength: f64, origin: f64) -> Tilt {
        let (mut total, mut less_one, mut distance, mut moments) = (0.0, 0.0, 0.0, [0.0; 3]);
        for (&p, &cost) in center.iter().zip(costs) {
            if cost == f64::INFINITY {
                less_one -= p;
                continue;
            }
            let offset = cost - origin;
            let power = if strength == 0.0 { 1.0 } else { (-strength * offset).exp() };
            let first = p * power * offset;
            (total, less_one, distance) = (total + p * power, less_one + p * (power - 1.0), distance + first.abs());
            moments = [moments[0] + first, moments[1] + first * offset, moments[2] + first * offset * offset];
        }
        Tilt::of(&Sums { total, less_one, distance, moments }, strength, origin)
    }

    #[inline]
    pub fn of(&Sums { total, less_one, distance, moments }: &Sums, strength: f64, origin: f64) -> Tilt {
        let [shift, second, third] = moments.map(|moment| moment / total);
        let variance = second - shift * shift;
        Tilt {
            strength,
            mean: origin + shift,
            variance,
            skew: (third - shift * (3.0 * variance + shift * shift)) / variance,
            distance: distance / total,
            divergence: -strength * shift - if total > 0.5 { less_one.ln_1p() } else { total.ln() },
        }
    }

    /// The tilt that stays below the `radius` by 2.5 times its [`Self::doubt`], if Halley's method finds it. `spare`
    /// is the radius less the divergence of no tilt at all.
    pub fn reaching(center: &[f64], costs: &[f64], least: f64, radius: f64, spare: f64) -> Option<Tilt> {
        let mut tilt = Tilt::new(center, costs, 0.0, least).first_guess(least, spare);
        for _ in 0..MOST_STEPS {
            let step;
            (tilt, step) = Tilt::new(center, costs, tilt.strength, tilt.mean).next(least, radius, spare)?;
            if step.abs() < LAST_STEP * tilt.strength {
                return Some(tilt);
            }
        }
        None
    }

    /// From no tilt at all.
    #[inline]
    pub fn first_guess(self, least: f64, spare: f64) -> Tilt {
        // The divergence starts as strength²·variance·(1/2 − strength·skew/3).
        let first = (2.0 * spare / self.variance).sqrt();
        self.moved_by(first * (1.0 + first * self.skew / 3.0).clamp(0.25, 2.0), least)
    }

    /// After a step of Halley's method, and that step.
    #[inline]
    pub fn next(self, least: f64, radius: f64, spare: f64) -> Option<(Tilt, f64)> {
        // The root of the divergence is nearly linear in the strength.
        let root = (self.divergence - (radius - spare)).sqrt();
        let miss = (self.divergence - radius + 2.5 * self.doubt(radius)) / (root + spare.sqrt());
        let slope = self.slope() / (2.0 * root);
        let bend = 1.0 / self.strength - self.skew - slope / root;
        let step = -miss / slope / (1.0 - 0.5 * bend * miss / slope).clamp(0.5, 2.0);
        step.is_finite().then(|| (self.moved_by(step.max(-0.75 * self.strength).min(3.0 * self.strength), least), step))
    }

    /// With `step` more strength. Only the mean follows, to first order.
    pub fn moved_by(self, step: f64, least: f64) -> Tilt {
        Tilt { strength: self.strength + step, mean: (self.mean - step * self.variance).max(least), ..self }
    }

    /// How fast the divergence grows with the strength.
    pub fn slope(&self) -> f64 {
        self.strength * self.variance
    }

    /// About how large the error bound on the divergence will be: a dozen roundings of each exponent.
    pub fn doubt(&self, radius: f64) -> f64 {
        EPS * (11.0 * self.strength * self.distance + 6.0 * radius)
    }
}
