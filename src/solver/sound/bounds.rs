//! The two bounds, and where they start.

use std::ops::{Index, IndexMut};

use crate::model::StateId;
use crate::solver::problem::{Payoff, Problem};
use crate::solver::side::Side;
use crate::uncertainty::Bracket;

/// A lower and an upper bound for each state. Outside the core they are only ever lent, to be read.
#[derive(Clone, Debug, Default, PartialEq)]
pub struct Bounds {
    pub lower: Vec<f64>,
    pub upper: Vec<f64>,
}

impl Bounds {
    /// The bounds that hold with no look at the graph.
    pub(super) fn initial(problem: &Problem, given: &[Option<bool>]) -> Bounds {
        let range = match problem.payoff {
            Payoff::Reach | Payoff::Safety => Bracket { lower: 0.0, upper: 1.0 },
            _ if problem.has_losses => Bracket { lower: f64::NEG_INFINITY, upper: f64::INFINITY },
            Payoff::Total | Payoff::ShortestPath => Bracket { lower: 0.0, upper: f64::INFINITY },
            Payoff::Average => problem.reward_range(),
            Payoff::Discounted(discount) => {
                let (rewards, rest) = (problem.reward_range(), 1.0 - discount);
                // Rounding the discount changes `1 − discount` by a share that grows as the discount nears 1.
                let sum = |side: Side| match side.scale(1.0 / rest, side.of(rewards)) {
                    sum if sum.is_finite() => side.outward(sum, sum.abs() * 4.0 * f64::EPSILON / rest),
                    overflowed => overflowed,
                };
                Bracket { lower: sum(Side::Lower), upper: sum(Side::Upper) }
            }
        };
        Bounds::given_or(range, given)
    }

    /// Exactly 1 or 0 where the value is `given`, and `range` elsewhere.
    pub(super) fn given_or(range: Bracket, given: &[Option<bool>]) -> Bounds {
        // `repeat` copies whole blocks, which is quick even in wasm that is not yet optimised.
        let mut bounds = Bounds { lower: [range.lower].repeat(given.len()), upper: [range.upper].repeat(given.len()) };
        for (state, &is_one) in given.iter().enumerate() {
            if let Some(is_one) = is_one {
                bounds.fix(StateId(state as u32), is_one.into());
            }
        }
        bounds
    }

    /// The bounds of `states`, in that order.
    pub(super) fn select(&self, states: &[StateId]) -> Bounds {
        let select = |values: &[f64]| states.iter().map(|&state| values[state]).collect();
        Bounds { lower: select(&self.lower), upper: select(&self.upper) }
    }

    #[inline]
    pub fn of(&self, state: StateId) -> Bracket {
        Bracket { lower: self.lower[state], upper: self.upper[state] }
    }

    /// Whether the value is not yet known exactly.
    #[inline]
    pub fn is_open(&self, state: StateId) -> bool {
        self.lower[state] < self.upper[state]
    }

    pub(super) fn fix(&mut self, state: StateId, value: f64) {
        (self.lower[state], self.upper[state]) = (value, value);
    }

    /// Takes `value` if it is tighter, and says whether it was.
    #[inline]
    pub(super) fn tighten(&mut self, side: Side, state: StateId, value: f64) -> bool {
        let bound = &mut self[side][state];
        let is_tighter = side.inward().prefers(value, *bound);
        if is_tighter {
            *bound = value;
        }
        is_tighter
    }
}

impl Index<Side> for Bounds {
    type Output = [f64];

    #[inline]
    fn index(&self, side: Side) -> &[f64] {
        match side {
            Side::Lower => &self.lower,
            Side::Upper => &self.upper,
        }
    }
}

impl IndexMut<Side> for Bounds {
    #[inline]
    fn index_mut(&mut self, side: Side) -> &mut [f64] {
        match side {
            Side::Lower => &mut self.lower,
            Side::Upper => &mut self.upper,
        }
    }
}
