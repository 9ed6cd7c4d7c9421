//! The Bellman update of a whole state, in which the agent may draw its action before a shared budget is split.

use std::sync::Arc;

use super::bellman::{Bellman, with_reward};
use crate::model::{Action, ChoiceId, StateId};
use crate::solver::problem::Problem;
use crate::solver::side::Side;
use crate::uncertainty::{Bracket, Saddle};

/// For each state, the actions that the agent is bound to, each with the least number of steps left at which it is
/// taken. Where there is none, the agent chooses.
pub type Timetable = Arc<[Vec<(u64, Action)>]>;

/// The action that the agent is bound to with so many steps left.
pub fn bound_action(timetable: Option<&Timetable>, state: StateId, steps_left: u64) -> Option<&Action> {
    let changes = timetable?.get(state.index())?;
    changes[..changes.partition_point(|(from, _)| *from <= steps_left)].last().map(|(_, action)| action)
}

/// Whether the update of some state is more than the best of its choices, each answered on its own.
pub fn is_coupled(problem: &Problem, timetable: Option<&Timetable>) -> bool {
    let mut given = timetable.iter().flat_map(|all| all.iter().flatten());
    problem.is_opposed() && problem.model.shares_budgets() || given.any(|(_, action)| action.sure().is_none())
}

/// The same of one state.
pub fn is_coupled_at(problem: &Problem, state: StateId, given: Option<&Action>) -> bool {
    given.map_or_else(|| problem.is_opposed() && problem.model.shares_budget(state), |it| it.sure().is_none())
}

/// The last state that was played, and the buffers for the next.
#[derive(Clone, Debug, Default)]
pub struct StateGame {
    pub bellman: Bellman,
    pub saddle: Saddle,
    /// The choice of each of the saddle's actions.
    pub choices: Vec<ChoiceId>,
    /// The agent's choice, if the state needed no saddle.
    sure: Option<ChoiceId>,
}

impl StateGame {
    /// Finds both players' moves, when a step by a choice to a successor is worth `worth(choice)(successor)`.
    pub fn play<Worth: Fn(StateId) -> f64>(
        &mut self,
        problem: &Problem,
        state: StateId,
        given: Option<&Action>,
        worth: impl Fn(ChoiceId) -> Worth,
    ) {
        let (model, shares) = (&problem.model, is_coupled_at(problem, state, given));
        self.sure = None;
        self.choices.clear();
        self.saddle.clear(problem.environment);
        let free = model.choices(state).filter(|_| given.is_none()).map(|choice| (choice, 0.0));
        for (choice, weight) in given.into_iter().flat_map(Action::weights).chain(free) {
            let worths = model.successors(choice).iter().copied().map(worth(choice));
            self.saddle.add(model.set(choice), worths, shares, weight);
            self.choices.push(choice);
        }
        match given {
            Some(_) => self.saddle.answer(),
            None if problem.is_opposed() => self.saddle.solve(),
            None => self.saddle.agree(),
        }
    }

    /// Bounds what `state` is worth when its successors are worth `values`.
    pub fn update(
        &mut self,
        problem: &Problem,
        state: StateId,
        given: Option<&Action>,
        values: &[f64],
        side: Side,
    ) -> f64 {
        if is_coupled_at(problem, state, given) {
            self.play(problem, state, given, |choice| {
                move |to| with_reward(problem, choice, Bracket::exactly(values[to]), side)
            });
            return self.saddle.promise(side.inward());
        }
        let (choice, value) = match given.and_then(Action::sure) {
            Some(choice) => (choice, self.bellman.choice(problem, choice, values, side)),
            None => self.bellman.state(problem, state, values, side),
        };
        self.sure = Some(choice);
        value
    }

    /// The agent's move. On its side, that earns the update.
    pub fn action(&self) -> Action {
        self.sure
            .map_or_else(|| Action::weighing(self.choices.iter().copied().zip(self.saddle.mixture())), Action::Sure)
    }

    /// After an update on `values`, hands over the environment's answer to each choice of the state.
    pub fn answers(
        &mut self,
        problem: &Problem,
        state: StateId,
        values: &[f64],
        mut take: impl FnMut(ChoiceId, &[f64]),
    ) {
        for choice in problem.model.choices(state) {
            match self.choices.iter().position(|&played| played == choice).filter(|_| self.sure.is_none()) {
                Some(action) => take(choice, self.saddle.pick(action)),
                None => {
                    self.bellman.pick(problem, choice, values);
                    take(choice, &self.bellman.witness);
                }
            }
        }
    }
}
