//! Averages of rewards.

/// A sum of weights times rewards.
#[derive(Clone, Copy, Default)]
pub(super) struct WeightedSum {
    sum: f64,
    /// The most that rounding can have added to it or taken from it.
    error: f64,
    /// Whether one of the rewards is negative.
    pub has_loss: bool,
}

impl WeightedSum {
    pub fn plus(self, weight: f64, reward: f64) -> WeightedSum {
        let (term, sum) = (weight * reward, self.sum + weight * reward);
        let error = self.error + f64::EPSILON * (2.0 * term.abs() + sum.abs() / 2.0);
        WeightedSum { sum, error, has_loss: self.has_loss || term < 0.0 }
    }

    /// A fair bet earns exactly 0: repeated for ever, a rounding error would add up to infinity.
    pub fn over(self, weight: f64) -> f64 {
        if self.sum.is_finite() && self.sum.abs() <= self.error { 0.0 } else { self.sum / weight }
    }
}
