//! The Bellman update in plain doubles. It is quicker than the one that bounds its rounding, and serves
//! a guess wherever the slack is far above that rounding.

use std::hint::select_unpredictable;

use crate::model::{ChoiceId, Rows, StateId};
use crate::solver::problem::Problem;
use crate::solver::side::Side;
use crate::solver::sound::{Bellman, Groups};
use crate::uncertainty::Aim;

pub struct Estimates<'a> {
    /// For the sets and the values that have no estimate.
    pub bellman: &'a mut Bellman,
    problem: &'a Problem,
    rows: Rows<'a>,
    /// Empty if an update adds none.
    rewards: &'a [f64],
    side: Side,
}

impl<'a> Estimates<'a> {
    #[inline]
    pub fn new(bellman: &'a mut Bellman, problem: &'a Problem, side: Side) -> Estimates<'a> {
        let (rows, rewards) = (problem.model.rows(), problem.step_rewards().unwrap_or_default());
        Estimates { bellman, problem, rows, rewards, side }
    }

    /// [`Groups::update`], and only nearly so for a single state that `is_rough`.
    #[inline(always)]
    pub fn node(&mut self, groups: &Groups, state: StateId, is_rough: bool, values: &[f64]) -> (ChoiceId, f64) {
        match groups.group_of(state) {
            None if is_rough => self.state(state, values),
            _ => self.slow_update(groups, state, values),
        }
    }

    /// Nearly [`Bellman::state`].
    #[cfg_attr(target_arch = "wasm32", inline(never))]
    #[cfg_attr(not(target_arch = "wasm32"), inline(always))]
    pub fn state(&mut self, state: StateId, values: &[f64]) -> (ChoiceId, f64) {
        let (rows, environment) = (self.rows, self.problem.environment);
        // Which choice is best is hard to predict, so it is found without a branch.
        let sign = if self.problem.agent == Aim::Max { 1.0 } else { -1.0 };
        let (mut best, mut most) = (rows.first_choice(state), f64::NEG_INFINITY);
        for (choice, successors) in rows.of(state) {
            let estimate = match *successors {
                [a] => Some(values[a]),
                [a, b] => rows.set(choice).estimate(&[values[a], values[b]], environment),
                [a, b, c] => rows.set(choice).estimate(&[values[a], values[b], values[c]], environment),
                ref many => rows.set(choice).estimate_of_many(many.iter().map(|&to| values[to])),
            };
            let future = match estimate {
                Some(estimate) if estimate.abs() < f64::INFINITY => estimate,
                _ => self.slow_expectation(choice, values),
            };
            let future = self.problem.discount_of(choice).map_or(future, |discount| discount * future);
            let worth = sign * self.rewards.get(choice.index()).map_or(future, |reward| reward + future);
            best = select_unpredictable(worth > most, choice, best);
            most = if worth > most { worth } else { most };
        }
        (best, sign * most)
    }

    #[inline(never)]
    fn slow_update(&mut self, groups: &Groups, state: StateId, values: &[f64]) -> (ChoiceId, f64) {
        groups.update(self.bellman, self.problem, state, values, self.side)
    }

    #[inline(never)]
    fn slow_expectation(&mut self, choice: ChoiceId, values: &[f64]) -> f64 {
        self.side.of(self.bellman.expectation(self.problem, choice, values))
    }
}
