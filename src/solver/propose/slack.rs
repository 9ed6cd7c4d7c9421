//! How far a guess stays from the value.

use crate::query::Precision;

/// What is added to each update, besides room for rounding: an amount, and a share of the state's value.
#[derive(Clone, Copy, Debug)]
pub struct Slack {
    pub absolute: f64,
    pub relative: f64,
}

impl Slack {
    /// The gap that the looser of two precisions allows.
    pub fn of(precisions: [Precision; 2]) -> Slack {
        let most = |relative| {
            precisions.iter().filter(|it| it.relative == relative).fold(0.0, |most, it| it.epsilon.max(most))
        };
        Slack { absolute: most(false), relative: most(true) }
    }

    /// Only there is a relative precision [joined by an absolute one](crate::solver::goal::precision_where_values_cancel).
    pub(super) fn is_for_values_that_cancel(self) -> bool {
        self.absolute > 0.0 && self.relative > 0.0
    }

    pub fn times(self, factor: f64) -> Slack {
        Slack { absolute: self.absolute * factor, relative: self.relative * factor }
    }

    /// For a value of this size.
    #[inline]
    pub(super) fn at(self, size: f64) -> f64 {
        if self.relative == 0.0 { self.absolute } else { self.absolute + self.relative * size }
    }
}
