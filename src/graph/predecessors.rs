//! The edges of a model, reversed.

use std::collections::VecDeque;

use super::StateLists;
use crate::model::{Model, StateId};

#[derive(Clone, Debug)]
pub(crate) struct Predecessors(StateLists);

impl Predecessors {
    pub fn new(model: &Model) -> Predecessors {
        Predecessors::along(model.state_count(), |state| model.all_successors(state).iter().copied())
    }

    /// For any graph on `count` states.
    pub fn along<I: Iterator<Item = StateId>>(count: usize, successors: impl Fn(StateId) -> I) -> Predecessors {
        // For each state, the last source that was seen and a count. Counts become starts, and filling the lists turns
        // those into ends.
        let mut slots = vec![(u32::MAX, 0u32); count];
        for state in 0..count as u32 {
            for successor in successors(StateId(state)) {
                let (last, next) = &mut slots[successor];
                *next += u32::from(std::mem::replace(last, state) != state);
            }
        }
        let mut total = 0;
        for slot in &mut slots {
            total += std::mem::replace(slot, (u32::MAX, total)).1;
        }
        let mut sources = vec![StateId(0); total as usize];
        for state in 0..count as u32 {
            for successor in successors(StateId(state)) {
                let (last, next) = &mut slots[successor];
                if std::mem::replace(last, state) != state {
                    sources[*next as usize] = StateId(state);
                    *next += 1;
                }
            }
        }
        Predecessors(StateLists::from_parts(slots.iter().map(|&(_, end)| end).collect(), sources))
    }

    /// Each is listed once.
    #[inline]
    pub fn of(&self, state: StateId) -> &[StateId] {
        &self.0[state.index()]
    }

    /// Visits `start`, and the predecessors of each state whose visit returns true, until nothing changes.
    pub fn propagate(&self, start: impl IntoIterator<Item = StateId>, mut changes: impl FnMut(StateId) -> bool) {
        let mut worklist = Worklist::new(self, start);
        while let Some(state) = worklist.pop() {
            if changes(state) {
                worklist.push_predecessors(state);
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

/// The states that wait for a visit, each at most once, in the order in which they came.
pub(crate) struct Worklist<'a> {
    predecessors: &'a Predecessors,
    queue: VecDeque<StateId>,
    is_queued: Vec<bool>,
}

impl Worklist<'_> {
    pub fn new(predecessors: &Predecessors, start: impl IntoIterator<Item = StateId>) -> Worklist<'_> {
        let mut is_queued = vec![false; predecessors.0.len()];
        let queue = start.into_iter().inspect(|&state| is_queued[state] = true).collect();
        Worklist { predecessors, queue, is_queued }
    }

    #[inline]
    pub fn pop(&mut self) -> Option<StateId> {
        self.queue.pop_front().inspect(|&state| self.is_queued[state] = false)
    }

    #[inline]
    pub fn push_predecessors(&mut self, state: StateId) {
        for &source in self.predecessors.of(state) {
            if !std::mem::replace(&mut self.is_queued[source], true) {
                self.queue.push_back(source);
            }
        }
    }
}
