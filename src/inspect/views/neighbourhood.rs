//! Choosing the part of a model that fits in a picture.

use std::collections::VecDeque;

use super::Counted;
use crate::model::{ChoiceId, Model, StateId};

/// The most actions drawn for one state, and the most successors drawn for one action.
const MAX_ACTIONS: usize = 12;
const MAX_SUCCESSORS: usize = 12;
const MAX_PREDECESSORS: usize = 2;

/// States drawn with their actions, and around them states drawn without.
pub(super) struct Neighbourhood {
    pub open: Vec<StateId>,
    pub fringe: Vec<StateId>,
    /// Fringe states, each with an open state that it leads to.
    pub entries: Vec<(StateId, StateId)>,
}

/// Whether the state only loops, which is drawn by drawing nothing.
pub(super) fn is_idle(model: &Model, rewards: Option<Counted>, state: StateId) -> bool {
    model.all_successors(state) == [state]
        && model.choices(state).all(|choice| rewards.is_none_or(|rewards| rewards.on_step(choice, 0) == 0.0))
}

pub(super) fn drawn_choices(model: &Model, state: StateId) -> impl ExactSizeIterator<Item = ChoiceId> + Clone {
    model.choices(state).take(MAX_ACTIONS)
}

pub(super) fn drawn_successors(model: &Model, choice: ChoiceId) -> &[StateId] {
    let successors = model.listed_successors(choice);
    &successors[..successors.len().min(MAX_SUCCESSORS)]
}

impl Neighbourhood {
    /// The whole model, if the `cost` of its states adds up to at most `budget`.
    pub fn whole(model: &Model, budget: usize, cost: impl Fn(StateId) -> usize) -> Option<Neighbourhood> {
        model.states().try_fold(budget, |left, state| left.checked_sub(cost(state)))?;
        Some(Neighbourhood { open: model.states().collect(), fringe: Vec::new(), entries: Vec::new() })
    }

    /// Opens `centre`, and then the nearest states while their `cost` stays within `budget`.
    pub fn around(model: &Model, centre: StateId, budget: usize, cost: impl Fn(StateId) -> usize) -> Neighbourhood {
        let (mut open, mut spent) = (Vec::new(), 0);
        let mut fringe = VecDeque::from([centre]);
        while let Some(&state) = fringe.front().filter(|&&state| open.is_empty() || spent + cost(state) <= budget) {
            fringe.pop_front();
            open.push(state);
            spent += cost(state);
            for &successor in drawn_choices(model, state).flat_map(|choice| drawn_successors(model, choice)) {
                if !open.contains(&successor) && !fringe.contains(&successor) {
                    fringe.push_back(successor);
                }
            }
        }
        // A few predecessors let the user walk back.
        let entries: Vec<_> = model
            .states()
            .filter(|&state| model.all_successors(state).contains(&centre))
            .filter(|state| !open.contains(state) && !fringe.contains(state))
            .take(MAX_PREDECESSORS)
            .map(|state| (state, centre))
            .collect();
        fringe.extend(entries.iter().map(|&(state, _)| state));
        Neighbourhood { open, fringe: fringe.into(), entries }
    }
}
