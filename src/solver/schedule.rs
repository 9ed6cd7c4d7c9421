//! The policy for a step-bounded objective, which depends on the steps that are left.

use std::ops::RangeInclusive;

use super::sound::Rules;
use crate::model::{Action, ChoiceId, Model, StateId};

/// A move for each number of steps left, stored by the steps at which it changes.
#[derive(Clone, Debug)]
pub struct Schedule {
    pub(super) steps: u64,
    /// For each state.
    choices: Vec<Changes<Action>>,
    /// For each choice, or for none.
    distributions: Vec<Changes<Box<[f64]>>>,
}

/// Moves, each with the least number of steps left at which it is made. The first has 1.
type Changes<T> = Vec<(u64, T)>;

fn move_at<T>(changes: &[(u64, T)], steps_left: u64) -> &T {
    &changes[changes.partition_point(|(from, _)| *from <= steps_left).saturating_sub(1)].1
}

impl Schedule {
    pub(super) fn blank(model: &Model, with_environment: bool) -> Schedule {
        let distributions = vec![Vec::new(); if with_environment { model.choice_count() } else { 0 }];
        Schedule { steps: 0, choices: vec![Vec::new(); model.state_count()], distributions }
    }

    /// The step bound of the objective.
    pub fn steps(&self) -> u64 {
        self.steps
    }

    /// The agent's choice in `state`, with this many steps to go, this one included. Where a budget is shared,
    /// it is only the likeliest of [`Self::action`].
    pub fn choice(&self, state: StateId, steps_left: u64) -> ChoiceId {
        self.action(state, steps_left).likeliest()
    }

    /// The agent's move in `state`, with this many steps to go.
    pub fn action(&self, state: StateId, steps_left: u64) -> &Action {
        move_at(&self.choices[state], steps_left)
    }

    /// The state's choices, each with the steps left at which it is made, from 1 up to [`Self::steps`].
    pub fn stretches(&self, state: StateId) -> impl Iterator<Item = (RangeInclusive<u64>, ChoiceId)> {
        self.actions(state).map(|(steps, action)| (steps, action.likeliest()))
    }

    /// Like [`Self::stretches`], with the whole of a drawn action.
    pub fn actions(&self, state: StateId) -> impl Iterator<Item = (RangeInclusive<u64>, &Action)> {
        let changes = &self.choices[state];
        let ends = changes.iter().skip(1).map(|(from, _)| from - 1).chain([self.steps]);
        changes.iter().zip(ends).map(|((from, action), to)| (*from..=to, action)).filter(|(steps, _)| !steps.is_empty())
    }

    /// The environment's answer to a choice, in the order of its successors, if the answers were asked for.
    pub fn distribution(&self, choice: ChoiceId, steps_left: u64) -> Option<&[f64]> {
        self.distributions.get(choice.index()).map(|changes| &**move_at(changes, steps_left))
    }
}

impl Rules for Schedule {
    fn choose(&mut self, steps_left: u64, state: StateId, action: Action) {
        if self.choices[state].last().is_none_or(|(_, last)| *last != action) {
            self.choices[state].push((steps_left, action));
        }
    }

    fn wants_answers(&self) -> bool {
        !self.distributions.is_empty()
    }

    fn answer(&mut self, steps_left: u64, choice: ChoiceId, distribution: &[f64]) {
        if self.distributions[choice].last().is_none_or(|(_, last)| **last != *distribution) {
            self.distributions[choice].push((steps_left, distribution.into()));
        }
    }
}
