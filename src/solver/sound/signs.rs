//! The check of a candidate with any number of bits, by the signs of its advantages.
//!
//! A choice passes if its advantage points strictly inward, or if it is zero and a play that stays for ever among such
//! choices earns the candidate too. The play then cannot end up worse than the candidate says.

use super::advantage::{Advantage, Step};
use crate::model::{ChoiceId, StateId};
use crate::solver::numbers::{Dyadic, FixedPoint};
use crate::solver::problem::{Payoff, Problem};
use crate::solver::side::Side;

/// Values that may or may not be a bound.
#[derive(Clone, Debug)]
pub struct PreciseCandidate {
    pub side: Side,
    /// For all of the component's states, the outer ones too.
    pub values: FixedPoint,
    /// For a long-run average: a vector `h` with which staying among equal values earns them, as `reward + Δh`.
    pub bias: Option<FixedPoint>,
}

/// A check that is under way.
#[derive(Clone, Debug)]
pub(super) struct Verification {
    pub candidate: PreciseCandidate,
    pub checked: usize,
    /// The states whose bound the candidate tightens, each with a choice that passed.
    pub earners: Vec<(StateId, ChoiceId)>,
    pub picks: Vec<f64>,
    advantage: Advantage,
}

impl Verification {
    pub fn new(problem: &Problem, candidate: PreciseCandidate) -> Verification {
        let picks = vec![0.0; problem.model.transition_count()];
        Verification { candidate, checked: 0, earners: Vec::new(), picks, advantage: Advantage::default() }
    }

    /// An agent whose bound this is needs one choice that passes. Against the other agent all must. An outer state
    /// has none.
    pub fn passes(&mut self, problem: &Problem, state: StateId, value: &Dyadic) -> bool {
        let prover = problem.player(self.candidate.side.inward());
        let earner = prover.choice(&problem.model, state, |choice| self.choice_passes(problem, state, choice, value));
        self.earners.extend(earner.map(|choice| (state, choice)));
        earner.is_some()
    }

    fn choice_passes(&mut self, problem: &Problem, state: StateId, choice: ChoiceId, value: &Dyadic) -> bool {
        let Verification { candidate: PreciseCandidate { side, values, bias }, advantage, picks, .. } = self;
        let (side, from, successors) = (*side, state.index(), problem.model.successors(choice));
        let rounded = value.rounded(side.opposite());
        advantage.differences.clear();
        advantage.differences.extend(successors.iter().map(|to| values.difference(to.index(), from, side)));
        let step = Step::from(problem, choice, problem.step_reward(choice), rounded, side);
        let sign = advantage.bound(problem, choice, step, side).sign();
        let passes = match (sign == 0.0, problem.payoff, bias) {
            (false, ..) => side.inward().prefers(sign, 0.0),
            (true, Payoff::Discounted(_), _) => true,
            (true, Payoff::Average, None) => false,
            (true, Payoff::Average, Some(bias)) => {
                // Only the picks that stay among equal values count, so the environment shuns the other successors.
                let mut is_finite = true;
                for (difference, to) in advantage.differences.iter_mut().zip(successors) {
                    let own = bias.difference(to.index(), from, side);
                    is_finite &= own.is_finite();
                    *difference = if difference.is_zero() { own } else { problem.environment.worst().into() };
                }
                let step = Step { reward: problem.rewards[choice], offset: -rounded };
                let margin = is_finite.then(|| advantage.bound(problem, choice, step, side).sign());
                margin.is_some_and(|margin| margin == 0.0 || side.inward().prefers(margin, 0.0))
            }
            (true, ..) => !value.is_tighter_than_double(problem.idle_value(), side),
        };
        picks[problem.model.transitions(choice)].copy_from_slice(&advantage.witness);
        passes
    }
}
