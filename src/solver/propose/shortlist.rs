//! Action elimination: skipping the choices that cannot have caught up with a state's best one.
//!
//! When the values change, no choice gains more than the successor that gains most (MacQueen, Operations Research 1967).
//! Rounding is ignored here. The core looks at every choice that a bound needs.

use crate::model::{ChoiceId, StateId};
use crate::solver::problem::Problem;
use crate::solver::side::Side;
use crate::solver::sound::Bellman;

#[derive(Clone, Debug, Default)]
pub struct Shortlist {
    /// For each choice, the best that it can be worth on `values`. NaN if nothing is known.
    hopes: Vec<f64>,
    values: Vec<f64>,
    /// By how much each state gained less than the one that gained most. As bits, whose least is quicker to find.
    lags: Vec<u64>,
}

impl Shortlist {
    /// Must come before [`Self::best`] whenever the values have changed.
    pub fn follow(&mut self, problem: &Problem, values: &[f64]) {
        let changes = values.iter().zip(&self.values).map(|(new, old)| if new == old { 0.0 } else { new - old });
        let gain = changes.clone().fold(problem.agent.worst(), |gain, change| match change.is_finite() {
            true => problem.agent.best(gain, change),
            false => f64::NAN,
        });
        self.lags = changes.map(|change| (gain - change).abs().to_bits()).collect();
        for (hope, choice) in self.hopes.iter_mut().zip(0..) {
            *hope += gain * problem.discount_of(ChoiceId(choice)).unwrap_or(1.0);
        }
        self.hopes.resize(problem.model.choice_count(), f64::NAN);
        values.clone_into(&mut self.values);
    }

    /// The best of the state's choices and its worth, given that of one of them, which wins a tie.
    pub fn best(
        &mut self,
        bellman: &mut Bellman,
        problem: &Problem,
        state: StateId,
        mut best: (ChoiceId, f64),
        side: Side,
    ) -> (ChoiceId, f64) {
        let known = best.0;
        self.hopes[known] = best.1;
        for choice in problem.model.choices(state).filter(|&choice| choice != known) {
            let hope = &mut self.hopes[choice];
            if problem.agent.prefers(*hope, best.1) {
                let lag = problem.model.successors(choice).iter().map(|&to| self.lags[to]).min();
                let lag = lag.map_or(0.0, f64::from_bits);
                *hope =
                    Side::promised_by(problem.agent).outward(*hope, lag * problem.discount_of(choice).unwrap_or(1.0));
            }
            if hope.is_nan() || problem.agent.prefers(*hope, best.1) {
                *hope = bellman.choice(problem, choice, &self.values, side);
                if problem.agent.prefers(*hope, best.1) {
                    best = (choice, *hope);
                }
            }
        }
        best
    }
}
