//! Solving an [`Equation`] for fixed strategies, by iterative refinement: the residuals come from exact differences,
//! and each correction from factors that have only a double's digits.

use std::hash::{Hash, Hasher};

use rustc_hash::FxHasher;

use super::elimination::Elimination;
use super::equation::{Equation, Worth};
use super::linear::{Chain, LinearSolver};
use crate::model::{ChoiceId, StateId};
use crate::solver::numbers::{FixedPoint, Scaled};
use crate::solver::problem::Part;
use crate::solver::side::Side;
use crate::solver::sound::Groups;
use crate::solver::tuning::{
    DIFFERENCES_PER_STATE, ENTRIES_PER_STATE, LEAST_SLACK, MAX_FACTOR_ENTRIES, REFINEMENT_ACCURACY, REFINEMENTS, Tuning,
};

/// A strategy for each player.
#[derive(Clone, Debug)]
pub(super) struct Profile {
    /// For each inner state, or for the first of a group. `None` is to stay in the group.
    pub choices: Vec<Option<(StateId, ChoiceId)>>,
    /// For each transition.
    pub picks: Vec<f64>,
    /// For each choice, the share of its differences that it is charged.
    pub shares: Vec<f64>,
}

impl Profile {
    /// Equal for profiles that make the same moves.
    pub fn fingerprint(&self, part: &Part) -> u64 {
        let mut hasher = FxHasher::default();
        self.choices.hash(&mut hasher);
        for &(_, choice) in self.choices.iter().flatten() {
            self.picks[part.problem.model.transitions(choice)].iter().for_each(|p| hasher.write_u64(p.to_bits()));
        }
        hasher.finish()
    }

    /// The worth of the move that `node` makes, and the share that it is charged.
    pub fn worth(
        &self,
        part: &Part,
        equation: &Equation,
        node: StateId,
        differences: &mut Vec<Scaled>,
    ) -> (Worth, f64) {
        let Some((state, choice)) = self.choices[node] else {
            return (equation.worth_of_staying(node, equation.groups().group_of(node).unwrap_or(0)), LEAST_SLACK);
        };
        equation.differences(part, state, choice, differences);
        let (step, pick) = (equation.step(part, state, choice), &self.picks[part.problem.model.transitions(choice)]);
        (equation.worth(part, choice, step, equation.ending(node), differences, pick), self.shares[choice])
    }

    /// What the move of `node` leaves of its equation, and how much of that does not matter.
    pub fn residual(
        &self,
        part: &Part,
        equation: &Equation,
        node: StateId,
        differences: &mut Vec<Scaled>,
    ) -> (Scaled, Scaled) {
        if equation.groups().representative(node) != node {
            return (Scaled::ZERO, Scaled::from(1.0));
        }
        let (worth, share) = self.worth(part, equation, node, differences);
        let (left, tolerance) = (equation.residual(worth, share).amount, equation.tolerance(worth));
        // What is within its tolerance may be mere rounding, which a correction would only spread.
        (if left.abs() <= tolerance { Scaled::ZERO } else { left }, tolerance)
    }

    /// Adds the move of `node` to a chain in which each state has this `row`.
    pub fn add_row(
        &self,
        part: &Part,
        groups: &Groups,
        node: StateId,
        row: impl Fn(StateId) -> StateId,
        chain: &mut Chain,
    ) {
        let Some((_, choice)) = self.choices[node].filter(|_| groups.representative(node) == node) else {
            return chain.add_state(part.inner, [], 1.0);
        };
        let (problem, discount) = (&part.problem, part.problem.discount_of(choice).unwrap_or(1.0));
        let played = problem.model.successors(choice).iter().zip(&self.picks[problem.model.transitions(choice)]);
        let flows = played.map(|(&to, p)| (row(groups.representative(to)), discount * p));
        chain.add_state(part.inner, flows, problem.termination_probability(choice).upper);
    }
}

#[derive(Clone, Copy, Debug, Default, PartialEq)]
enum Phase {
    Eliminating,
    /// Computing residuals, from this state on.
    Measuring(usize),
    /// Substituting, with this many states to go.
    Correcting(usize),
    #[default]
    Solved,
    Failed,
}

#[derive(Clone, Debug, Default)]
pub(super) struct Evaluation {
    phase: Phase,
    chain: Chain,
    elimination: Elimination,
    /// Takes over if eliminating is too much work.
    iteration: Option<LinearSolver>,
    refinements_left: i32,
    residuals: Vec<Scaled>,
    tolerances: Vec<Scaled>,
    correction: FixedPoint,
    differences: Vec<Scaled>,
}

impl Evaluation {
    /// Starts from the equation's values. What rounding left in them then stays as it is, and cannot flip a near-tie.
    pub fn start(&mut self, part: &Part, equation: &Equation, profile: &Profile) {
        self.chain.clear();
        part.inner_states().for_each(|node| profile.add_row(part, equation.groups(), node, |to| to, &mut self.chain));
        self.correction = equation.values.zeros_like(part.inner + 1);
        self.residuals.resize(part.inner, Scaled::ZERO);
        self.tolerances.resize(part.inner, Scaled::ZERO);
        self.refinements_left = REFINEMENTS.0 + equation.bits / REFINEMENTS.1;
        self.phase = Phase::Measuring(0);
        if self.iteration.is_none() {
            self.elimination.start(&self.chain, Scaled::from(1.0).shifted(-equation.bits));
            self.phase = Phase::Eliminating;
        }
    }

    /// Uses up some of `budget`, which counts states. Once it has ended, returns whether the equation is solved.
    pub fn advance(
        &mut self,
        part: &Part,
        equation: &mut Equation,
        profile: &Profile,
        tuning: &Tuning,
        budget: &mut usize,
    ) -> Option<bool> {
        self.phase = match self.phase {
            Phase::Eliminating => self.eliminate(part, equation, tuning, budget),
            Phase::Measuring(next) => self.measure(part, equation, profile, next, budget),
            Phase::Correcting(left) => self.correct(part, equation, left, budget),
            Phase::Solved => return Some(true),
            Phase::Failed => return Some(false),
        };
        None
    }

    fn eliminate(&mut self, part: &Part, equation: &Equation, tuning: &Tuning, budget: &mut usize) -> Phase {
        let before = self.elimination.work;
        let is_done = self.elimination.advance(before + *budget * ENTRIES_PER_STATE);
        *budget = budget.saturating_sub(1 + (self.elimination.work - before) / ENTRIES_PER_STATE);
        // Iterating gets worse as the play gets longer, so eliminating may take ever more.
        let allowed = (part.problem.model.transition_count() as u64).saturating_mul((equation.bits as u64).pow(2));
        let is_too_dense = self.elimination.work as u64
            > allowed.min(tuning.most_elimination).max(tuning.free_elimination)
            || self.elimination.entries > MAX_FACTOR_ENTRIES;
        if is_too_dense {
            (self.elimination, self.iteration) = (Elimination::default(), Some(LinearSolver::new(false)));
        }
        if is_done || is_too_dense { Phase::Measuring(0) } else { Phase::Eliminating }
    }

    fn measure(
        &mut self,
        part: &Part,
        equation: &Equation,
        profile: &Profile,
        next: usize,
        budget: &mut usize,
    ) -> Phase {
        let end = part.inner.min(next + *budget);
        *budget -= end - next;
        for node in (next as u32..end as u32).map(StateId) {
            (self.residuals[node], self.tolerances[node]) =
                profile.residual(part, equation, node, &mut self.differences);
        }
        if end < part.inner {
            return Phase::Measuring(end);
        }
        self.refinements_left -= 1;
        if self.residuals.iter().all(|residual| residual.is_zero()) {
            return Phase::Solved;
        }
        if self.refinements_left < 0 || !self.residuals.iter().all(|residual| residual.is_finite()) {
            return Phase::Failed;
        }
        Phase::Correcting(self.prepare_correction(equation))
    }

    /// Returns the number of states that are left to substitute.
    fn prepare_correction(&mut self, equation: &Equation) -> usize {
        let Some(iteration) = &mut self.iteration else {
            self.elimination.carry(&mut self.residuals);
            return self.residuals.len();
        };
        let shift = self.residuals.iter().filter_map(|residual| residual.magnitude()).max().unwrap_or(0);
        let scaled = |numbers: &[Scaled]| numbers.iter().map(|n| n.shifted(-shift).to_double(Side::Upper)).collect();
        let (mut solution, mut units): (Vec<f64>, Vec<f64>) = (scaled(&self.residuals), scaled(&self.tolerances));
        units.iter_mut().for_each(|unit| *unit = unit.clamp(REFINEMENT_ACCURACY, 1.0));
        iteration.solve(&self.chain, 0.5f64.powi(equation.bits), &mut solution, &units, REFINEMENT_ACCURACY);
        for (state, &change) in solution.iter().enumerate() {
            self.correction.set(state, Scaled::from(change).shifted(shift), Side::Lower);
        }
        0
    }

    fn correct(&mut self, part: &Part, equation: &mut Equation, mut left: usize, budget: &mut usize) -> Phase {
        while left > 0 && *budget > 0 {
            left -= 1;
            let entries = self.elimination.substitute(left, &self.residuals, &mut self.correction);
            *budget = budget.saturating_sub(1 + entries / DIFFERENCES_PER_STATE);
        }
        if left > 0 {
            return Phase::Correcting(left);
        }
        for state in part.inner_states() {
            let node = equation.groups().representative(state);
            equation.values.add(state.index(), &self.correction, node.index());
        }
        Phase::Measuring(0)
    }

    /// For each inner state, how much of its value is the charge for rounding. The equation must be solved.
    /// Staying in a group brings the charges `inside` it.
    pub fn charges(&mut self, part: &Part, equation: &Equation, profile: &Profile, inside: &[f64]) -> Vec<f64> {
        for node in part.inner_states().filter(|&node| equation.groups().representative(node) == node) {
            let (worth, share) = profile.worth(part, equation, node, &mut self.differences);
            let members = equation.groups().updated_with(&node).iter().filter(|_| profile.choices[node].is_none());
            let staying = members.filter_map(|member| inside.get(member.index())).copied().fold(0.0, f64::max);
            self.residuals[node] = worth.size * share + staying.into();
        }
        for turn in (0..self.prepare_correction(equation)).rev() {
            self.elimination.substitute(turn, &self.residuals, &mut self.correction);
        }
        let charge = |state| self.correction.rounded(equation.groups().representative(state).index(), Side::Upper);
        part.inner_states().map(|state| equation.per_step(charge(state)).to_double(Side::Upper)).collect()
    }
}
