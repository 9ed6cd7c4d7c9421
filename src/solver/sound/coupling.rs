//! The operations on bounds where a state's actions share a budget, for objectives with no step bound.
//!
//! The rest of the core answers each choice on its own, and so would solve another game.

use super::moves::Moves;
use super::restriction::{Plan, Restriction};
use super::state::Core;
use super::state_game::{StateGame, Timetable, bound_action};
use crate::model::{Action, StateId};
use crate::solver::side::Side;

#[derive(Clone, Debug)]
pub struct Coupling {
    timetable: Option<Timetable>,
    /// For each state, the move with which the agent last made its bound strictly tighter.
    noted: Vec<Option<Action>>,
    game: StateGame,
}

impl Coupling {
    pub fn new(core: &Core, timetable: Option<Timetable>) -> Coupling {
        Coupling { timetable, noted: vec![None; core.problem.model.state_count()], game: StateGame::default() }
    }

    /// The action that the agent is bound to.
    pub fn given(&self, state: StateId) -> Option<&Action> {
        bound_action(self.timetable.as_ref(), state, u64::MAX)
    }

    /// A synchronous sweep of one bound. Returns whether it moved.
    pub fn sweep(&mut self, core: &mut Core, side: Side) -> bool {
        let values = core.bounds[side].to_vec();
        self.update(core, side, values, false)
    }

    /// Under a discount the update has one fixpoint, so `values` are a bound if it moves none outward. Returns whether
    /// they are, and have tightened the known one.
    pub fn verify(&mut self, core: &mut Core, side: Side, values: Vec<f64>) -> bool {
        let is_fit = core.problem.discount().is_some() && values.iter().all(|value| value.is_finite());
        is_fit && self.update(core, side, values, true)
    }

    fn update(&mut self, core: &mut Core, side: Side, mut values: Vec<f64>, is_guess: bool) -> bool {
        let (problem, mut tighter) = (&core.problem, Vec::new());
        self.game.bellman.update_relays(problem, &mut values, side);
        for state in problem.model.states().filter(|&state| is_guess || core.bounds.is_open(state)) {
            let given = bound_action(self.timetable.as_ref(), state, u64::MAX);
            let value = self.game.update(problem, state, given, &values, side);
            if is_guess && !(value == values[state] || side.inward().prefers(value, values[state])) {
                return false;
            }
            if side.inward().prefers(value, core.bounds[side][state]) {
                tighter.push((state, value, (side.inward() == problem.agent).then(|| self.game.action())));
            }
        }
        let has_moved = !tighter.is_empty();
        for (state, value, action) in tighter {
            core.bounds[side][state] = value;
            self.noted[state] = action.or(self.noted[state].take());
        }
        has_moved
    }

    /// The problem in which the player of this side keeps to the plan.
    pub fn restrict(&self, core: &Core, side: Side, plan: Option<&Plan>) -> Restriction {
        Restriction::new(core, self.timetable.as_ref(), &self.noted, side, plan)
    }

    /// Takes the restricted player's bound wherever it is tighter, with the agent's moves there. Those keep the
    /// bound, as the others keep theirs, so a play that changes between them loses nothing.
    pub fn adopt(&mut self, core: &mut Core, restriction: &Restriction) {
        let Restriction { side, core: ref found, ref actions } = *restriction;
        let choices = (side.inward() == core.problem.agent).then(|| found.moves(false).choices);
        for state in core.problem.model.states() {
            let (new, old) = (found.bounds[side][state], core.bounds[side][state]);
            let digits = found.unrounded[side as usize].get(&state);
            let has_tighter_digits = || {
                let (new, old) = (found.evidence(state, side).0, core.evidence(state, side).0);
                if side == Side::Lower { new > old } else { new < old }
            };
            if side.inward().prefers(new, old) || new == old && digits.is_some() && has_tighter_digits() {
                core.bounds[side][state] = new;
                core.unrounded[side as usize].extend(digits.map(|digits| (state, digits.clone())));
                core.biases[side as usize].copy(state, &found.biases[side as usize]);
                choices.iter().for_each(|choices| self.noted[state] = Some(actions[choices[state]].clone()));
            }
        }
    }

    /// A move for each state that earns the agent's bound. Where none is noted, any does.
    pub fn actions(&self, core: &Core) -> Vec<Action> {
        let (problem, game) = (&core.problem, &mut StateGame::default());
        let side = Side::promised_by(problem.agent);
        let action = |state: StateId| {
            self.given(state).or(self.noted[state].as_ref()).cloned().unwrap_or_else(|| {
                game.update(problem, state, None, &core.bounds[side], side);
                game.action()
            })
        };
        problem.model.states().map(action).collect()
    }

    /// With these `picks` for the choices that the agent may make, or with none at all.
    pub fn moves(&self, core: &Core, picks: Vec<f64>) -> Moves {
        let (model, earned) = (&core.problem.model, core.bounds[Side::promised_by(core.problem.agent)].to_vec());
        let mut moves = Moves { probabilities: picks, ..Moves::blank(model, earned, false) };
        model.states().zip(self.actions(core)).for_each(|(state, action)| moves.set_action(state, action));
        for choice in model.all_choices() {
            if moves.probabilities.get(model.transitions(choice)).is_some_and(|pick| pick.iter().all(|&p| p == 0.0)) {
                moves.set_pick(model, choice, &model.set(choice).middle());
            }
        }
        moves
    }
}
