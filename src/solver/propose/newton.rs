//! Strategy iteration in doubles, as Newton's method on the Bellman equation: fix what both players would do now, and move to
//! the values of the Markov chain that results. It proposes values and proves nothing.

use super::estimate::Estimates;
use super::linear::{Chain, LinearSolver};
use super::shortlist::Shortlist;
use crate::model::{ChoiceId, StateId};
use crate::solver::problem::{Part, Problem};
use crate::solver::side::Side;
use crate::solver::sound::{Bellman, Groups, with_reward};
use crate::solver::tuning::{
    FALL_AND_RISE, LINEAR_ACCURACY, NEGLIGIBLE_UNITS, RISES_IN_A_CYCLE, STEPS_IN_A_CYCLE, Tuning,
};
use crate::uncertainty::{Aim, Bracket};

#[derive(Clone, Debug)]
pub struct Newton {
    /// Each inner state's Bellman update at the last linearisation, rounded outward.
    pub updated: Vec<f64>,
    /// How much rounding left open in that update.
    pub errors: Vec<f64>,
    /// While this is set, the agent keeps the choices of the last linearisation outside groups.
    pub holds_agent: bool,
    /// Those choices.
    pub choices: Vec<ChoiceId>,
    /// For as many states as it likes, whether an estimate of the update is good enough.
    pub is_rough: Vec<bool>,
    /// For a dense part.
    shortlist: Option<Shortlist>,
    chain: Chain,
    linear: LinearSolver,
    step: Vec<f64>,
    trend: Trend,
}

/// The least and the last total residual, and what has happened since the least.
#[derive(Clone, Copy, Debug)]
struct Trend {
    least: f64,
    last: f64,
    rises: u32,
    steps: u32,
}

impl Trend {
    fn starting_at(residual: f64) -> Trend {
        Trend { least: residual, last: residual, rises: 0, steps: 0 }
    }

    fn next(self, residual: f64) -> Trend {
        if residual < FALL_AND_RISE.0 * self.least {
            return Trend::starting_at(residual);
        }
        let rises = self.rises + u32::from(residual > FALL_AND_RISE.1 * self.last);
        Trend { last: residual, rises, steps: self.steps + 1, ..self }
    }
}

impl Newton {
    pub fn new(part: &Part, tuning: &Tuning) -> Newton {
        Newton {
            updated: Vec::new(),
            errors: Vec::new(),
            holds_agent: false,
            choices: part.inner_states().map(|it| part.problem.model.choices(it).next().unwrap_or_default()).collect(),
            is_rough: Vec::new(),
            shortlist: tuning.is_dense(part).then(Shortlist::default),
            chain: Chain::default(),
            linear: LinearSolver::new(part.inner <= tuning.small_chain).first_without_factors(),
            step: Vec::new(),
            trend: Trend::starting_at(f64::INFINITY),
        }
    }

    /// Forgets the residuals seen so far, for a new equation.
    pub fn restart(&mut self) {
        self.is_rough.clear();
        self.trend = Trend::starting_at(f64::INFINITY);
    }

    /// Both players improve at once here, which is quick but can go round in circles.
    pub fn seems_to_cycle(&self) -> bool {
        self.trend.rises >= RISES_IN_A_CYCLE || self.trend.steps >= STEPS_IN_A_CYCLE
    }

    /// Updates every node on `values`, and records the chain that the players' picks make.
    pub fn linearise(&mut self, bellman: &mut Bellman, part: &Part, groups: &Groups, values: &[f64], side: Side) {
        let problem = &part.problem;
        self.chain.clear();
        self.updated.resize(part.inner, 0.0);
        self.errors.resize(part.inner, 0.0);
        self.shortlist.iter_mut().for_each(|shortlist| shortlist.follow(problem, values));
        for state in part.inner_states() {
            let Some(group) = groups.group_of(state) else {
                let expectation = self.choose(bellman, problem, state, values, side);
                let choice = self.choices[state];
                self.updated[state] = with_reward(problem, choice, expectation, side);
                self.errors[state] = expectation.width();
                self.add_row(part, groups, state, choice, &bellman.witness, false);
                continue;
            };
            if groups.representative(state) != state {
                (self.updated[state], self.errors[state]) = (values[state], 0.0);
                self.chain.add_state(part.inner, [], 1.0);
                continue;
            }
            let (choice, worth) = groups.best_exit(bellman, problem, group, values, side);
            let repeated = groups.repeat(bellman, problem, group, choice, values, side);
            (self.updated[state], self.errors[state]) = (worth, repeated.error);
            if repeated.stays {
                self.chain.add_state(part.inner, [], 1.0);
            } else {
                self.add_row(part, groups, state, choice, &bellman.witness, !problem.is_loss(choice));
            }
        }
    }

    /// Brings the state's choice up to date, and returns its expectation. Writes the witness.
    #[inline]
    fn choose(
        &mut self,
        bellman: &mut Bellman,
        problem: &Problem,
        state: StateId,
        values: &[f64],
        side: Side,
    ) -> Bracket {
        let choice = &mut self.choices[state];
        if !self.holds_agent && problem.model.choices(state).len() > 1 {
            *choice = match &mut self.shortlist {
                None if self.is_rough.get(state.index()) == Some(&true) => {
                    Estimates::new(bellman, problem, side).state(state, values).0
                }
                None => bellman.state(problem, state, values, side).0,
                Some(shortlist) => {
                    let expectation = bellman.pick(problem, *choice, values);
                    let known = (*choice, with_reward(problem, *choice, expectation, side));
                    match shortlist.best(bellman, problem, state, known, side).0 {
                        best if best == *choice => return expectation,
                        best => best,
                    }
                }
            };
        }
        bellman.pick(problem, *choice, values)
    }

    /// A group's update is the worth of its exit, so the row of a choice that `is_repeated` is conditioned on leaving.
    fn add_row(
        &mut self,
        part: &Part,
        groups: &Groups,
        state: StateId,
        choice: ChoiceId,
        witness: &[f64],
        is_repeated: bool,
    ) {
        let targets = part.problem.model.successors(choice).iter().map(|&successor| groups.representative(successor));
        let moves = targets.zip(witness);
        let onward = moves.clone().filter(|&(target, &probability)| target != state && probability > 0.0);
        let discount = part.problem.discount_of(choice).unwrap_or(1.0);
        let scale = if is_repeated { 1.0 / onward.map(|(_, probability)| probability).sum::<f64>() } else { discount };
        let leaving = if scale.is_finite() { 1.0 - discount } else { 1.0 };
        self.chain.add_state(part.inner, moves.map(|(target, probability)| (target, probability * scale)), leaving);
    }

    /// Raises each state's chance of leaving the chain.
    pub fn add_terminations(&mut self, chances: impl Iterator<Item = f64>) {
        self.chain.leaving.iter_mut().zip(chances).for_each(|(leaving, chance)| *leaving += chance);
    }

    /// The change of the values that cancels `residuals`, if the play also ends with probability `termination` at
    /// each step. A residual of one of its `units` is small enough.
    pub fn correction(&mut self, residuals: &[f64], units: &[f64], termination: f64) -> &[f64] {
        let largest = residuals.iter().zip(units).map(|(residual, unit)| residual.abs() / unit);
        let largest = largest.fold(0.0, |largest, share| Aim::Max.best(largest, share));
        self.trend = self.trend.next(residuals.iter().map(|residual| residual.abs()).sum());
        self.step.clear();
        self.step.extend_from_slice(residuals);
        self.linear.solve(
            &self.chain,
            termination,
            &mut self.step,
            units,
            (NEGLIGIBLE_UNITS / largest).clamp(LINEAR_ACCURACY.0, LINEAR_ACCURACY.1),
        );
        &self.step
    }

    /// The last [correction](Self::correction), with less of what its `termination` cost.
    pub fn correction_without(&mut self, termination: f64) -> &[f64] {
        self.linear.undo_termination(termination, &mut self.step);
        &self.step
    }
}
