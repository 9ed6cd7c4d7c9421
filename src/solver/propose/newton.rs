//! Strategy iteration in doubles, as Newton's method on the Bellman equation: fix what both players would do now, and move to
//! the values of the Markov chain that results. It proposes values and proves nothing.

use std::borrow::Cow;

use super::linear::{Chain, LinearSolver, dot};
use super::linearisation::{Blocks, Linearisation, Update, row_of};
use super::march::order_behind;
use crate::model::{ChoiceId, StateId};
use crate::solver::problem::{Part, Problem};
use crate::solver::side::Side;
use crate::solver::sound::{Bellman, Groups, LastPicks};
use crate::solver::tuning::{
    FALL_AND_RISE, LINEAR_ACCURACY, NEGLIGIBLE_UNITS, RISES_IN_A_CYCLE, SLOW_STEP, SLOW_SWEEPS, STEPS_IN_A_CYCLE,
    Tuning,
};
use crate::uncertainty::Aim;

#[derive(Clone, Debug)]
pub struct Newton {
    /// For each node, at the last linearisation.
    pub updates: Vec<Update>,
    pub turn: Turn,
    /// The agent's, at the last linearisation.
    pub choices: Vec<ChoiceId>,
    /// For as many states as it likes, whether an estimate of the update is good enough.
    pub is_rough: Vec<bool>,
    /// For a dense part.
    blocks: Option<Blocks>,
    chain: Chain,
    /// Where each state stands in it. Empty if they keep their order.
    rows: Vec<StateId>,
    /// A model can have many cycles where each policy has few. Its chains then have small factors in an order of their own.
    /// `None` until that has been tried.
    sorting_pays: Option<bool>,
    linear: LinearSolver,
    /// The last correction, by rows and by states.
    step: Vec<f64>,
    changes: Vec<f64>,
    trend: Trend,
    patience: Patience,
}

/// Who improves. Players who have chased each other take turns. The agent then only gains, if the answers are exact.
#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Turn {
    Both,
    /// The environment has answered the agent's last choices.
    Agent,
    /// The agent keeps its choices outside groups.
    Environment,
}

/// When to march. After a march whose step is still slow, the next waits longer than the last.
#[derive(Clone, Copy, Debug)]
struct Patience {
    slow_steps_left: u32,
    has_marched: bool,
    failures: u32,
}

impl Patience {
    fn note(&mut self, is_slow: bool) {
        if std::mem::take(&mut self.has_marched) && is_slow {
            self.failures += 1;
            self.slow_steps_left = self.failures;
        } else {
            self.slow_steps_left = self.slow_steps_left.saturating_sub(is_slow.into());
        }
    }
}

/// The least and the last total residual, and what has happened since the least.
#[derive(Clone, Copy, Debug)]
struct Trend {
    least: f64,
    last: f64,
    /// The last, as a share of the one before.
    left: f64,
    rises: u32,
    steps: u32,
}

impl Trend {
    fn starting_at(residual: f64) -> Trend {
        Trend { least: residual, last: residual, left: 0.0, rises: 0, steps: 0 }
    }

    fn next(self, residual: f64) -> Trend {
        let left = residual / self.last;
        if residual < FALL_AND_RISE.0 * self.least {
            return Trend { left, ..Trend::starting_at(residual) };
        }
        let rises = self.rises + u32::from(left > FALL_AND_RISE.1);
        Trend { last: residual, left, rises, steps: self.steps + 1, ..self }
    }
}

impl Newton {
    pub fn new(part: &Part, tuning: &Tuning) -> Newton {
        Newton {
            updates: Vec::new(),
            turn: Turn::Both,
            choices: part.inner_states().map(|it| part.problem.model.choices(it).next().unwrap_or_default()).collect(),
            is_rough: Vec::new(),
            blocks: tuning.is_dense(part).then(|| Blocks::new(part, tuning.block_size())),
            chain: Chain::default(),
            rows: Vec::new(),
            sorting_pays: None,
            linear: LinearSolver::new(part.inner <= tuning.small_chain).first_without_factors(),
            step: Vec::new(),
            changes: Vec::new(),
            trend: Trend::starting_at(f64::INFINITY),
            patience: Patience { slow_steps_left: SLOW_SWEEPS.1, has_marched: false, failures: 0 },
        }
    }

    /// Forgets the residuals seen so far, for a new equation.
    pub fn restart(&mut self) {
        self.is_rough.clear();
        self.trend = Trend::starting_at(f64::INFINITY);
    }

    /// For each block of a dense part.
    pub fn last_picks(&self) -> Vec<&LastPicks> {
        self.blocks.iter().flat_map(Blocks::last_picks).collect()
    }

    /// Takes the residuals of the last linearisation. Must come before the next two questions.
    pub fn note(&mut self, residuals: &[f64]) {
        self.trend = self.trend.next(residuals.iter().map(|residual| residual.abs()).sum());
        self.patience.note(self.trend.left > SLOW_STEP);
    }

    /// Whether steps keep leaving much of the residuals. In the agent's turn a march would count on the environment's old
    /// moves, and could lose what the turns have gained.
    pub fn should_march(&self) -> bool {
        self.trend.left > SLOW_STEP && self.patience.slow_steps_left == 0 && self.turn != Turn::Agent
    }

    /// Both players improve at once here, which is quick but can go round in circles. Where they agree, a rising residual is
    /// no sign of that: each step still gains, and only shows more to gain.
    pub fn seems_to_cycle(&self, part: &Part) -> bool {
        let is_chased = part.problem.is_opposed() && self.trend.rises >= RISES_IN_A_CYCLE;
        self.turn == Turn::Both && (is_chased || self.trend.steps >= STEPS_IN_A_CYCLE)
    }

    /// Updates every node on `values`, and records the chain that the players' picks make.
    pub fn linearise(
        &mut self,
        bellman: &mut Bellman,
        (part, groups): (&Part, &Groups),
        (values, side): (&[f64], Side),
        threads: usize,
    ) {
        let Newton { updates, choices, chain, is_rough, .. } = self;
        chain.clear();
        self.rows.clear();
        updates.resize(part.inner, Update::default());
        let holds_agent = self.turn == Turn::Environment;
        let linearisation = Linearisation { part, groups, side, holds_agent, is_rough, rows: &[] };
        if let Some(blocks) = &mut self.blocks {
            return blocks.add_nodes(linearisation, values, (choices, updates), chain, threads);
        }
        for (node, update) in part.inner_states().zip(choices).zip(updates) {
            *update = linearisation.add_node(bellman, chain, values, node, None);
        }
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
        let (own, other, holds_agent) = (front_of(agent), front_of(environment), self.turn == Turn::Environment);
        let (aim, front, _) = if holds_agent || other.2 > own.2 { other } else { own };
        // A player who saw losses would flee to the states that have not had theirs yet.
        let holds_agent = holds_agent || aim != agent;
        let held = |state: StateId| {
            self.choices.get(state.index()).copied().filter(|_| holds_agent && groups.group_of(state).is_none())
        };
        let order;
        (order, self.rows) = order_behind(part, &[front], held);
        self.patience.has_marched = true;
        self.chain.clear();
        self.linear.start(part.inner);
        let linearisation =
            Linearisation { part, groups, side, holds_agent, is_rough: &self.is_rough, rows: &self.rows };
        let (mut ahead, mut gains, mut carried) = (values.to_vec(), vec![0.0; part.inner], Vec::new());
        for (row, state) in order.into_iter().enumerate() {
            let before = self.updates[state].value;
            // Moves may differ only in how often they stay, so the state must first show what its last one gains.
            let mut own = 0.0;
            if groups.group_of(state).is_none() {
                let held = bellman.choice(&part.problem, self.choices[state], &ahead, side);
                own = aim.best(held - before + residuals[state], 0.0);
            }
            ahead[state] += own;
            let node = (state, &mut self.choices[state]);
            self.updates[state] = linearisation.add_node(bellman, &mut self.chain, &ahead, node, None);
            let moves = self.chain.moves_of(row);
            let staying = moves.iter().fold(1.0 - self.chain.leaving[row], |rest, (_, flow)| rest - flow);
            residuals[state] += self.updates[state].value - before - dot(moves, &gains) - staying * own;
            carried.push(residuals[state]);
            gains[row] = aim.best(self.linear.extend(&self.chain, termination, &mut carried), 0.0);
            groups.updated_with(&state).iter().for_each(|&member| ahead[member] = values[member] + gains[row]);
        }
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
        if self.rows.is_empty() && self.sorting_pays.unwrap_or(self.linear.has_dropped()) {
            let sorted = self.chain.sorted();
            self.sorting_pays = Some(sorted.is_some());
            sorted.into_iter().for_each(|sorted| (self.chain, self.rows) = sorted);
        }
        self.step.clear();
        self.step.extend_from_slice(residuals);
        let mut row_units = Cow::from(units);
        for (state, &row) in self.rows.iter().enumerate() {
            (self.step[row], row_units.to_mut()[row]) = (residuals[state], units[state]);
        }
        // While the moves change much, a dense chain is not worth many iterations (Eisenstat and Walker, 1996).
        let enough = if self.blocks.is_some() { self.trend.left } else { 0.0 };
        let accuracy = (NEGLIGIBLE_UNITS / largest).max(enough).clamp(LINEAR_ACCURACY.0, LINEAR_ACCURACY.1);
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
