//! Step-bounded objectives, by backward induction: after `i` sweeps the iterate is the value for `i` steps.

use super::bounds::Bounds;
use super::induction::{Induction, Step};
use super::moves::Moves;
use super::state::Core;
use super::state_game::{StateGame, Timetable, bound_action, is_coupled};
use crate::model::{Action, ChoiceId, StateId};
use crate::query::Objective;
use crate::solver::problem::{Payoff, Problem};
use crate::solver::report::EventKind;
use crate::solver::side::Side;
use crate::solver::tuning::Tuning;
use crate::uncertainty::Bracket;

#[derive(Clone, Debug)]
pub struct Horizon {
    timetable: Option<Timetable>,
    /// With this many steps left or more, every sweep is the same function.
    steady_from: u64,
    steps: u64,
    steps_left: u64,
    sweeps: u64,
    /// The value of no step at all.
    start: Vec<f64>,
    /// Encloses the iterate. After the last sweep, that is the one before it, on which the first move is chosen.
    iterate: Bounds,
    next: Bounds,
    induction: Induction,
    /// The states that sweeps update.
    open: Vec<StateId>,
    /// What one more step can add to a total reward.
    step_rewards: Bracket,
}

/// Takes the best moves for each number of steps left.
pub trait Rules {
    fn choose(&mut self, steps_left: u64, state: StateId, action: Action);

    /// Whether [`Self::answer`] is to be called.
    fn wants_answers(&self) -> bool;

    fn answer(&mut self, steps_left: u64, choice: ChoiceId, distribution: &[f64]);
}

impl Horizon {
    /// `None` if the objective has no step bound. Must be the first that is done with the core.
    pub fn new(
        core: &mut Core,
        objective: &Objective,
        timetable: Option<Timetable>,
        tuning: &Tuning,
    ) -> Option<Horizon> {
        let steps = objective.step_bound()?;
        let mut iterate = Bounds::given_or(Bracket::exactly(core.problem.idle_value()), &core.given);
        let start = iterate.lower.clone();
        Side::BOTH.into_iter().for_each(|side| core.bellman.update_relays(&core.problem, &mut iterate[side], side));
        if matches!(objective, Objective::Next { .. }) {
            // Being at a target now says nothing about the next state.
            core.given.fill(None);
            core.bounds = Bounds::initial(&core.problem, &core.given);
        } else if core.problem.step_rewards().is_some() {
            // What holds of an endless sum need not hold of its first terms.
            core.bounds.lower.fill(f64::NEG_INFINITY);
            core.bounds.upper.fill(f64::INFINITY);
        }
        let open = core.problem.own_states().filter(|&state| !core.is_given(state)).collect();
        let step_rewards = core.problem.reward_range();
        let changes = timetable.iter().flat_map(|all| all.iter().flatten());
        let steady_from = changes.map(|(from, _)| *from).max().unwrap_or(0);
        let (steps_left, sweeps, next) = (steps, 0, iterate.clone());
        let induction = Induction::new(&core.problem, is_coupled(&core.problem, timetable.as_ref()), tuning);
        let horizon = Horizon {
            timetable,
            steady_from,
            steps,
            steps_left,
            sweeps,
            start,
            next,
            iterate,
            induction,
            open,
            step_rewards,
        };
        if !matches!(objective, Objective::Next { .. }) {
            horizon.publish(core);
        }
        Some(horizon)
    }

    /// What the successors are worth in the next sweep, or were in the last.
    pub fn successor_values(&self) -> &Bounds {
        &self.iterate
    }

    /// The action that the agent is bound to in the next sweep, or was in the last.
    pub fn given(&self, state: StateId) -> Option<&Action> {
        bound_action(self.timetable.as_ref(), state, self.steps - self.steps_left.saturating_sub(1))
    }

    /// Adds one step to the horizon. Returns false if it has them all.
    pub fn step(&mut self, core: &mut Core) -> bool {
        if self.steps_left == 0 {
            return false;
        }
        let (Core { problem, given, bellman, threads, .. }, sweep) = (&mut *core, self.sweeps + 1);
        let step = Step { problem, given, iterate: &self.iterate, timetable: self.timetable.as_ref(), sweep };
        let has_changed = self.induction.sweep(&step, &mut self.next, bellman, *threads);
        self.sweeps += 1;
        core.log.record(EventKind::Swept, None, self.open.iter().copied());
        // A sweep that changes nothing would be repeated to the end.
        let is_steady = self.sweeps >= self.steady_from && !has_changed;
        self.steps_left = if is_steady { 0 } else { self.steps_left - 1 };
        self.publish(core);
        if self.steps_left > 0 {
            std::mem::swap(&mut self.iterate, &mut self.next);
        }
        true
    }

    /// Bounds the value for all steps by that for the steps so far, which is in `next`.
    fn publish(&self, core: &mut Core) {
        for side in Side::BOTH {
            if let Some(rest) = self.rest(&core.problem, self.steps_left, side) {
                for &state in &self.open {
                    core.bounds.tighten(side, state, side.add(rest, self.next[side][state]));
                }
            }
        }
    }

    /// Bounds what the last `steps` steps add.
    fn rest(&self, problem: &Problem, steps: u64, side: Side) -> Option<f64> {
        match problem.payoff {
            // What a timetable's last steps earn says nothing about its first.
            _ if self.timetable.is_some() && steps > 0 => None,
            Payoff::Total => Some(side.scale(steps as f64, side.of(self.step_rewards))),
            Payoff::Discounted(discount) => {
                let reward = side.of(self.step_rewards);
                let size = if reward < 0.0 { side.opposite() } else { side };
                let weight = size.scale(powers(discount, self.steps - steps, size).0, powers(discount, steps, size).1);
                Some(side.scale(weight.max(0.0), reward))
            }
            // More steps can only raise the chance to reach, and lower the chance to stay safe.
            _ => (steps == 0 || side == problem.converging_side()).then_some(0.0),
        }
    }

    /// From what a first move is worth on [`Self::successor_values`] to a bound for all steps, if there is one yet.
    pub fn with_later_steps(&self, problem: &Problem, worth: f64, side: Side) -> Option<f64> {
        let rest = self.rest(problem, self.steps_left.saturating_sub(1), side)?;
        Some(side.add(rest, worth))
    }

    /// A discount closes the bounds early. The best moves with many steps left are still worth finding, for as long as
    /// one more step could change them.
    pub fn has_moves_to_find(&self, problem: &Problem) -> bool {
        let still_counts = |discount: f64| discount.powf(self.sweeps as f64) > f64::EPSILON * f64::EPSILON;
        self.steps_left > 0 && problem.discount().is_some_and(still_counts)
    }

    pub fn steps(&self) -> u64 {
        self.steps
    }

    /// The best first move, and what it earns if the best moves for the steps left follow it.
    pub fn first_moves(&self, core: &Core, with_environment: bool) -> Moves {
        let (problem, game) = (&core.problem, &mut StateGame::default());
        let side = Side::promised_by(problem.agent);
        let mut moves = Moves::blank(&problem.model, core.bounds[side].to_vec(), with_environment);
        for state in problem.model.states() {
            let bound = bound_action(self.timetable.as_ref(), state, self.steps);
            let value = game.update(problem, state, bound, &self.iterate[side], side);
            moves.set_action(state, game.action());
            if self.steps_left > 0 && !core.is_given(state) {
                moves.earned[state] = self.with_later_steps(problem, value, side).unwrap_or(moves.earned[state]);
            }
            if with_environment {
                let values = &self.iterate[Side::promised_by(problem.environment)];
                game.answers(problem, state, values, |choice, pick| moves.set_pick(&problem.model, choice, pick));
            }
        }
        moves
    }

    /// Sweeps again from the start, and hands over the moves that earn what [`Self::first_moves`] promises. They come
    /// by rising steps left, and each holds until the next. Returns the number of steps.
    pub fn replay(&self, core: &Core, rules: &mut dyn Rules) -> u64 {
        let (problem, game) = (&core.problem, &mut StateGame::default());
        let (agent, environment) = (Side::promised_by(problem.agent), Side::promised_by(problem.environment));
        // An unfinished run knows the best moves for some steps only. They are made first.
        let (known, unknown) =
            if self.steps_left > 0 { (self.sweeps + 1, self.steps_left - 1) } else { (self.sweeps.max(1), 0) };
        let mut iterate = Bounds { lower: self.start.clone(), upper: self.start.clone() };
        let mut next = iterate.clone();
        for sweep in 1..=known {
            let steps_left = if sweep == 1 { 1 } else { unknown + sweep };
            for side in Side::BOTH
                .into_iter()
                .filter(|&side| side == agent || side == environment && rules.wants_answers())
                .collect::<Vec<_>>()
            {
                game.bellman.update_relays(problem, &mut iterate[side], side);
                for state in problem.own_states() {
                    let bound = bound_action(self.timetable.as_ref(), state, steps_left);
                    let value = game.update(problem, state, bound, &iterate[side], side);
                    next[side][state] = if core.is_given(state) { iterate[side][state] } else { value };
                    if side == agent {
                        rules.choose(steps_left, state, game.action());
                    }
                    if side == environment && rules.wants_answers() {
                        game.answers(problem, state, &iterate[side], |choice, pick| {
                            rules.answer(steps_left, choice, pick)
                        });
                    }
                }
            }
            std::mem::swap(&mut iterate, &mut next);
        }
        self.steps
    }
}

/// Bounds `discount` to the power `count`, and the sum of all lower powers, by doubling.
fn powers(discount: f64, count: u64, side: Side) -> (f64, f64) {
    let times = |a: f64, b: f64| side.scale(a, b).max(0.0);
    (0..u64::BITS - count.leading_zeros()).rev().fold((1.0, 0.0), |(power, sum), bit| {
        let (power, sum) = (times(power, power), side.sum(sum, times(power, sum)));
        if count >> bit & 1 == 1 { (times(discount, power), side.sum(sum, power)) } else { (power, sum) }
    })
}
