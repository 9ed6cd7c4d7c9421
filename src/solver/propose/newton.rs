//! Strategy iteration in doubles, as Newton's method on the Bellman equation: fix what both players would do now, and move to
//! the values of the Markov chain that results. It proposes values and proves nothing.

use std::borrow::Cow;

use super::estimate::Estimates;
use super::linear::{Chain, LinearSolver, dot};
use super::shortlist::Shortlist;
use crate::model::{ChoiceId, StateId};
use crate::solver::problem::{Part, Problem};
use crate::solver::side::Side;
use crate::solver::sound::{Bellman, Groups, with_reward};
use crate::solver::tuning::{
    FALL_AND_RISE, LINEAR_ACCURACY, NEGLIGIBLE_UNITS, RISES_IN_A_CYCLE, SLOW_SWEEPS, STEPS_IN_A_CYCLE, Tuning,
};
use crate::uncertainty::{Aim, Bracket};

#[derive(Clone, Debug)]
pub struct Newton {
    /// Each node's Bellman update at the last linearisation, rounded outward.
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
    /// Where each state stands in it. Empty if they keep their order.
    rows: Vec<StateId>,
    /// A model can have many cycles where each policy has few. Its chains then have small factors in an order of their own.
    may_sort: bool,
    has_sorted: bool,
    /// Alternates, for the states that do not lead to the start of a march.
    marches_back: bool,
    linear: LinearSolver,
    /// The last correction, by rows and by states.
    step: Vec<f64>,
    changes: Vec<f64>,
    trend: Trend,
    slow_steps: u32,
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
            rows: Vec::new(),
            may_sort: true,
            has_sorted: false,
            marches_back: false,
            linear: LinearSolver::new(part.inner <= tuning.small_chain).first_without_factors(),
            step: Vec::new(),
            changes: Vec::new(),
            trend: Trend::starting_at(f64::INFINITY),
            slow_steps: 0,
        }
    }

    /// Forgets the residuals seen so far, for a new equation.
    pub fn restart(&mut self) {
        self.is_rough.clear();
        self.trend = Trend::starting_at(f64::INFINITY);
    }

    /// Notes the residuals of the last linearisation, and returns whether steps keep leaving most of them.
    pub fn is_crawling(&mut self, residuals: &[f64]) -> bool {
        let before = self.trend.last;
        self.trend = self.trend.next(residuals.iter().map(|residual| residual.abs()).sum());
        let is_slow = self.trend.last > SLOW_SWEEPS.0 * before;
        self.slow_steps += u32::from(is_slow);
        is_slow && self.slow_steps >= SLOW_SWEEPS.1
    }

    /// Both players improve at once here, which is quick but can go round in circles.
    pub fn seems_to_cycle(&self) -> bool {
        self.trend.rises >= RISES_IN_A_CYCLE || self.trend.steps >= STEPS_IN_A_CYCLE
    }

    /// Updates every node on `values`, and records the chain that the players' picks make.
    pub fn linearise(&mut self, bellman: &mut Bellman, part: &Part, groups: &Groups, values: &[f64], side: Side) {
        self.chain.clear();
        self.rows.clear();
        self.updated.resize(part.inner, 0.0);
        self.errors.resize(part.inner, 0.0);
        self.shortlist.iter_mut().for_each(|shortlist| shortlist.follow(&part.problem, values));
        part.inner_states().for_each(|state| self.add_node(bellman, part, groups, state, values, side));
    }

    /// Linearises once more, and each state now chooses on what the new moves gain in the states before it. The
    /// `residuals` follow the new moves.
    ///
    /// A better move often shows only once the neighbour has made its own. A step then wins one state of a corridor, and
    /// a sweep a few dozen, as the gain fades from each to the next. Here the plays that come back from the states before
    /// are solved by elimination, so it does not fade. The march starts where a player gains most.
    pub fn march(
        &mut self,
        bellman: &mut Bellman,
        (part, groups): (&Part, &Groups),
        (values, side): (&[f64], Side),
        residuals: &mut [f64],
        termination: f64,
    ) {
        let Problem { agent, environment, .. } = part.problem;
        let front_of = |aim: Aim| {
            let better = |best, state| if aim.prefers(residuals[state], residuals[best]) { state } else { best };
            let front = part.inner_states().fold(StateId(0), better);
            (aim, front, aim.best(residuals[front], 0.0).abs())
        };
        let (own, other, holds_agent) = (front_of(agent), front_of(environment), self.holds_agent);
        let (aim, front, _) = if holds_agent || other.2 > own.2 { other } else { own };
        let order = self.chain.order_from(front, self.marches_back);
        self.marches_back = !self.marches_back;
        self.rows.resize(part.inner, StateId(0));
        order.iter().zip(part.inner_states()).for_each(|(&state, row)| self.rows[state] = row);
        self.chain.clear();
        self.linear.start(part.inner);
        // A player who saw losses would flee to the states that have not had theirs yet.
        self.holds_agent |= aim != agent;
        let shortlist = self.shortlist.take();
        let (mut ahead, mut gains, mut carried) = (values.to_vec(), vec![0.0; part.inner], Vec::new());
        for (row, state) in order.into_iter().enumerate() {
            let before = self.updated[state];
            // Moves may differ only in how often they stay, so the state must first show what its last one gains.
            let mut own = 0.0;
            if groups.group_of(state).is_none() {
                let held = bellman.choice(&part.problem, self.choices[state], &ahead, side);
                own = aim.best(held - before + residuals[state], 0.0);
            }
            ahead[state] += own;
            self.add_node(bellman, part, groups, state, &ahead, side);
            let moves = self.chain.moves_of(row);
            let staying = moves.iter().fold(1.0 - self.chain.leaving[row], |rest, (_, flow)| rest - flow);
            residuals[state] += self.updated[state] - before - dot(moves, &gains) - staying * own;
            carried.push(residuals[state]);
            gains[row] = aim.best(self.linear.extend(&self.chain, termination, &mut carried), 0.0);
            groups.updated_with(&state).iter().for_each(|&member| ahead[member] = values[member] + gains[row]);
        }
        (self.shortlist, self.holds_agent) = (shortlist, holds_agent);
    }

    /// Updates `state`, and adds its row to the chain.
    fn add_node(
        &mut self,
        bellman: &mut Bellman,
        part: &Part,
        groups: &Groups,
        state: StateId,
        values: &[f64],
        side: Side,
    ) {
        let problem = &part.problem;
        let Some(group) = groups.group_of(state) else {
            let expectation = self.choose(bellman, problem, state, values, side);
            let choice = self.choices[state];
            self.updated[state] = with_reward(problem, choice, expectation, side);
            self.errors[state] = expectation.width();
            return self.add_row(part, groups, state, choice, &bellman.witness, false);
        };
        if groups.representative(state) != state {
            (self.updated[state], self.errors[state]) = (0.0, 0.0);
            return self.chain.add_state(part.inner, [], 1.0);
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
        let flows = moves.map(|(target, probability)| (row_of(&self.rows, target), probability * scale));
        self.chain.add_state(part.inner, flows, leaving);
    }

    /// Raises each state's chance of leaving the chain.
    pub fn add_terminations(&mut self, chances: impl Iterator<Item = f64>) {
        for (state, chance) in (0..).map(StateId).zip(chances) {
            self.chain.leaving[row_of(&self.rows, state)] += chance;
        }
    }

    /// The change of the values that cancels `residuals`, if the play also ends with probability `termination` at
    /// each step. A residual of one of its `units` is small enough.
    pub fn correction(&mut self, residuals: &[f64], units: &[f64], termination: f64) -> &[f64] {
        let largest = residuals.iter().zip(units).map(|(residual, unit)| residual.abs() / unit);
        let largest = largest.fold(0.0, |largest, share| Aim::Max.best(largest, share));
        if self.may_sort && self.rows.is_empty() && (self.has_sorted || self.linear.has_dropped()) {
            let sorted = self.chain.sorted();
            (self.may_sort, self.has_sorted) = (sorted.is_some(), true);
            sorted.into_iter().for_each(|sorted| (self.chain, self.rows) = sorted);
        }
        self.step.clear();
        self.step.extend_from_slice(residuals);
        let mut row_units = Cow::from(units);
        for (state, &row) in self.rows.iter().enumerate() {
            (self.step[row], row_units.to_mut()[row]) = (residuals[state], units[state]);
        }
        let accuracy = (NEGLIGIBLE_UNITS / largest).clamp(LINEAR_ACCURACY.0, LINEAR_ACCURACY.1);
        self.linear.solve(&self.chain, termination, &mut self.step, &row_units, accuracy);
        self.step_by_states()
    }

    /// The last [correction](Self::correction), with less of what its `termination` cost.
    pub fn correction_without(&mut self, termination: f64) -> &[f64] {
        self.linear.undo_termination(termination, &mut self.step);
        self.step_by_states()
    }

    fn step_by_states(&mut self) -> &[f64] {
        self.changes.clear();
        self.changes.extend(self.rows.iter().map(|&row| self.step[row]));
        if self.rows.is_empty() { &self.step } else { &self.changes }
    }
}

#[inline]
fn row_of(rows: &[StateId], state: StateId) -> StateId {
    rows.get(state.index()).copied().unwrap_or(state)
}
