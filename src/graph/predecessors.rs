//! The edges of a model, reversed.

use std::collections::VecDeque;

use super::StateLists;
use crate::model::{Model, StateId};

#[derive(Clone, Debug)]
pub(crate) struct Predecessors(StateLists);

impl Predecessors {
    pub fn new(model: &Model) -> Predecessors {
        // Counts become starts, and filling the lists turns those into ends.
        let mut next = vec![0u32; model.state_count()];
        for state in model.states() {
            for &successor in model.all_successors(state) {
                next[successor] += 1;
            }
        }
        let mut total = 0;
        for slot in &mut next {
            total += std::mem::replace(slot, total);
        }
        let mut sources = vec![StateId(0); total as usize];
        for state in model.states() {
            for &successor in model.all_successors(state) {
                sources[next[successor] as usize] = state;
                next[successor] += 1;
            }
        }
        Predecessors(StateLists::from_parts(next, sources))
    }

    /// A state is listed once for each of its transitions to `state`.
    #[inline]
    pub fn of(&self, state: StateId) -> &[StateId] {
        &self.0[state.index()]
    }

    /// Visits `start`, and the predecessors of each state whose visit returns true, until nothing changes.
    pub fn propagate(&self, start: impl IntoIterator<Item = StateId>, mut changes: impl FnMut(StateId) -> bool) {
        let mut queued = vec![false; self.0.len()];
        let mut queue: VecDeque<StateId> = start.into_iter().inspect(|&state| queued[state] = true).collect();
        while let Some(state) = queue.pop_front() {
            queued[state] = false;
            if changes(state) {
                for &source in self.of(state) {
                    if !std::mem::replace(&mut queued[source], true) {
                        queue.push_back(source);
                    }
                }
            }
        }
    }

    /// The `included` states, those nearest to `goals` first: the order in which sweeps carry values furthest.
    pub fn nearest_first(
        &self,
        goals: impl IntoIterator<Item = StateId>,
        included: impl Fn(StateId) -> bool,
    ) -> Vec<StateId> {
        let states = || (0..self.0.len() as u32).map(StateId);
        let mut waiting: Vec<bool> = states().map(included).collect();
        let mut order: Vec<StateId> = goals.into_iter().collect();
        let goal_count = order.len();
        let mut next = 0;
        while let Some(&state) = order.get(next) {
            order.extend(self.of(state).iter().filter(|&&source| std::mem::take(&mut waiting[source])));
            next += 1;
        }
        order.drain(..goal_count);
        order.extend(states().filter(|&state| waiting[state]));
        order
    }
}
