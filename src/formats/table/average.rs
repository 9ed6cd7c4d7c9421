//! Averages of rewards.

/// What the rows of one transition earn.
#[derive(Clone, Copy, Default)]
pub(super) enum Reward {
    #[default]
    Unstated,
    Always(f64),
    /// Over rows that differ.
    Sum(WeightedSum),
}

impl Reward {
    /// With that of other rows. Each comes with the weight of its rows.
    #[inline]
    pub fn plus(self, own: f64, other: Reward, weight: f64) -> Reward {
        match (self, other) {
            (before, Reward::Unstated) => before,
            (Reward::Unstated, other) => other,
            (Reward::Sum(sum), Reward::Always(reward)) => Reward::Sum(sum.plus(weight, reward)),
            (Reward::Always(before), Reward::Sum(sum)) => Reward::Sum(sum.plus(own, before)),
            (Reward::Sum(sum), Reward::Sum(other)) => Reward::Sum(sum.and(other)),
            (Reward::Always(before), Reward::Always(reward)) if before == reward || weight == 0.0 => self,
            (Reward::Always(before), Reward::Always(reward)) if own > 0.0 => {
                Reward::Sum(WeightedSum::default().plus(own, before).plus(weight, reward))
            }
            (_, other) => other,
        }
    }
}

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
    fn plus(self, weight: f64, reward: f64) -> WeightedSum {
        let (term, sum) = (weight * reward, self.sum + weight * reward);
        let error = self.error + f64::EPSILON * (2.0 * term.abs() + sum.abs() / 2.0);
        WeightedSum { sum, error, has_loss: self.has_loss || term < 0.0 }
    }

    fn and(self, other: WeightedSum) -> WeightedSum {
        let sum = self.sum + other.sum;
        let error = self.error + other.error + f64::EPSILON * sum.abs() / 2.0;
        WeightedSum { sum, error, has_loss: self.has_loss || other.has_loss }
    }

    /// A fair bet earns exactly 0: repeated for ever, a rounding error would add up to infinity.
    pub fn over(self, weight: f64) -> f64 {
        if self.sum.is_finite() && self.sum.abs() <= self.error { 0.0 } else { self.sum / weight }
    }
}
