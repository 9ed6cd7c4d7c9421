//! Reading and checking the limits that a budgeted set puts on each probability.

use super::approx::EPS;
use super::validate::{check_numbers, check_radius, quote};
use super::{Caps, Literal, Norm, SetError, UncertaintyKind};

impl<N> Caps<N> {
    /// Of two balls at once, the radius of the L1 ball and the caps that the other one sets.
    pub(crate) fn of_two(balls: [(UncertaintyKind, N); 2]) -> Result<(N, Caps<N>), SetError> {
        use UncertaintyKind::{Ball, Relative};
        match balls {
            [(Ball(Norm::P(1)), radius), (kind @ (Ball(Norm::Infinity) | Relative), cap)]
            | [(kind @ (Ball(Norm::Infinity) | Relative), cap), (Ball(Norm::P(1)), radius)] => {
                Ok((radius, if kind == Relative { Caps::Share(cap) } else { Caps::Distance(cap) }))
            }
            [(first, _), (second, _)] => Err(SetError(format!(
                "two sets at once must be l1 and either linf or relative, not {first} and {second}"
            ))),
        }
    }

    /// The kind and the radius of caps that are a ball.
    pub(crate) fn as_ball(&self) -> Option<(UncertaintyKind, &N)> {
        match self {
            Caps::Distance(radius) => Some((UncertaintyKind::Ball(Norm::Infinity), radius)),
            Caps::Share(share) => Some((UncertaintyKind::Relative, share)),
            Caps::Between { .. } => None,
        }
    }
}

impl Caps<Literal> {
    /// Checks them against the centre as it was written.
    pub(super) fn check(&self, center: &[f64]) -> Result<(), SetError> {
        match self.map(&|_| true, |number| number.double) {
            Caps::Distance(radius) | Caps::Share(radius) => check_radius(radius),
            Caps::Between { lower, upper } => {
                check_numbers(&lower, center.len(), "the lower bounds")?;
                check_numbers(&upper, center.len(), "the upper bounds")?;
                let is_below = |a: f64, b: f64| a <= b + 4.0 * EPS * b.abs();
                match (0..center.len()).find(|&i| !is_below(lower[i], center[i]) || !is_below(center[i], upper[i])) {
                    None => Ok(()),
                    Some(i) => {
                        let [p, lower, upper] = [center[i], lower[i], upper[i]].map(quote);
                        Err(SetError(format!(
                            "the centre gives successor {} the probability {p}, outside [{lower}, {upper}]",
                            i + 1
                        )))
                    }
                }
            }
        }
    }

    /// For the solver. Intervals are cut to 0 and 1, and stretched to a centre that rescaling has moved out of them.
    pub(super) fn doubles(&self, kept: &[bool], center: &[f64]) -> Caps {
        let mut caps = self.map(&|i| kept[i], |number| number.double);
        if let Caps::Between { lower, upper } = &mut caps {
            for ((lower, upper), &p) in lower.iter_mut().zip(upper).zip(center) {
                (*lower, *upper) = (lower.min(p).max(0.0) + 0.0, upper.min(1.0).max(p));
            }
        }
        caps
    }
}
