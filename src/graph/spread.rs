//! Spreading a property of states backwards along the edges, until it reaches no further.

use std::cell::OnceCell;

use super::Predecessors;
use crate::model::{Model, StateId};

/// Reversing the edges and following them costs about as much as this many passes over the states.
const PASSES: usize = 3;

/// Where states come after their successors, a few passes in their order are enough. So the edges are reversed only
/// once such passes have failed.
pub(crate) struct Spread<'a> {
    model: &'a Model,
    predecessors: OnceCell<Predecessors>,
}

impl<'a> Spread<'a> {
    pub fn new(model: &'a Model) -> Spread<'a> {
        Spread { model, predecessors: OnceCell::new() }
    }

    pub fn predecessors(&self) -> &Predecessors {
        self.predecessors.get_or_init(|| Predecessors::new(self.model))
    }

    /// Visits `states` until no visit returns true, and keeps those for which none did. A visit may look at the state's
    /// successors, returns true at most once for each of `states`, and never for another.
    pub fn among(&self, states: &mut Vec<StateId>, mut changes: impl FnMut(StateId) -> bool) {
        let mut visits_left = PASSES * states.len();
        while self.predecessors.get().is_none() && states.len() <= visits_left {
            let before = states.len();
            states.retain(|&state| !changes(state));
            if states.len() == before {
                return;
            }
            visits_left -= before;
        }
        let mut has_changed = vec![false; self.model.state_count()];
        self.predecessors().propagate(states.iter().copied(), |state| {
            let is_changing = changes(state);
            has_changed[state] |= is_changing;
            is_changing
        });
        states.retain(|&state| !has_changed[state]);
    }
}
