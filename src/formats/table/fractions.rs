//! The exact numbers of the few transitions whose doubles do not tell them.

use crate::expression::Number;
use crate::formats::choice::average;
use crate::uncertainty::Literal;

/// A transition's bounds and rewards, exactly.
#[derive(Clone)]
pub(super) struct Fractions {
    pub lower: Literal,
    pub upper: Literal,
    /// By structure.
    pub rewards: Vec<Option<Literal>>,
}

impl Fractions {
    /// Adds another row of the same transition: probabilities add up, and rewards are averaged by weight.
    pub fn add(&mut self, lower: &Literal, upper: &Literal, rewards: &[Option<Literal>]) {
        let [own, other] = [&self.upper, upper].map(Number::from);
        for (before, reward) in self.rewards.iter_mut().zip(rewards) {
            *before = match (before.take(), reward.clone()) {
                (Some(a), Some(b)) if a != b && !own.is_zero() && !other.is_zero() => {
                    Some(average([(&self.upper, &a), (upper, &b)].into_iter()))
                }
                (a, b) if other.is_zero() => a.or(b),
                (a, b) => b.or(a),
            };
        }
        (self.lower, self.upper) = ((Number::from(&self.lower) + Number::from(lower)).into(), (own + other).into());
    }
}
