//! The exact numbers of the few transitions whose doubles do not tell them.

use crate::expression::Number;
use crate::formats::choice::average;
use crate::uncertainty::Literal;

/// A transition's bounds and reward, exactly.
#[derive(Clone)]
pub(super) struct Fractions {
    pub lower: Literal,
    pub upper: Literal,
    pub reward: Option<Literal>,
}

impl Fractions {
    pub fn are_decimals(&self) -> bool {
        self.lower.is_decimal() && self.upper.is_decimal() && self.reward.iter().all(Literal::is_decimal)
    }

    /// With another row of the same transition: probabilities add up, and rewards are averaged by weight.
    pub fn plus(self, row: Fractions) -> Fractions {
        let [own, other] = [&self.upper, &row.upper].map(Number::from);
        let reward = match (self.reward, row.reward) {
            (Some(a), Some(b)) if a != b && !own.is_zero() && !other.is_zero() => {
                Some(average([(&self.upper, &a), (&row.upper, &b)].into_iter()))
            }
            (a, b) if other.is_zero() => a.or(b),
            (a, b) => b.or(a),
        };
        Fractions {
            lower: (Number::from(&self.lower) + Number::from(&row.lower)).into(),
            upper: (own + other).into(),
            reward,
        }
    }
}
