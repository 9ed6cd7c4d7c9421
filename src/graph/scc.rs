//! Strongly connected components, by Tarjan's algorithm with an explicit stack.

use super::StateLists;
use crate::model::StateId;
use crate::work::STATES_AT_ONCE;

const UNSEEN: u32 = 0;
const DONE: u32 = u32::MAX;

#[derive(Clone, Copy, Debug)]
struct Visit {
    state: StateId,
    /// How many of its successors have been looked at.
    seen: u32,
    lowest: u32,
    /// How many states were waiting for their component when this one was entered.
    waiting_before: u32,
}

/// The components that `roots` reach through states that are `included`. Each comes after those that it leads to,
/// and so do the states inside it, as far as its cycles allow.
pub(crate) fn strongly_connected_components<'a>(
    state_count: usize,
    roots: impl IntoIterator<Item = StateId>,
    included: impl Fn(StateId) -> bool,
    successors: impl Fn(StateId) -> &'a [StateId],
) -> StateLists {
    let (mut search, mut roots) = (ComponentSearch::new(state_count, included), roots.into_iter());
    let mut components = StateLists::default();
    while search.advance(&mut roots, &successors, &mut components) {}
    components
}

/// [`strongly_connected_components`], a few at a time.
#[derive(Clone, Debug)]
pub(crate) struct ComponentSearch {
    /// For each state, when it was entered.
    number: Vec<u32>,
    entered: u32,
    path: Vec<Visit>,
    /// The states that have been left, and whose component is still open.
    waiting: Vec<StateId>,
}

impl ComponentSearch {
    pub fn new(state_count: usize, included: impl Fn(StateId) -> bool) -> ComponentSearch {
        let first = |state| if included(StateId(state)) { UNSEEN } else { DONE };
        let number = (0..state_count as u32).map(first).collect();
        ComponentSearch { number, entered: 0, path: Vec::new(), waiting: Vec::new() }
    }

    #[inline(always)]
    fn enter(&mut self, state: StateId) {
        self.entered += 1;
        self.number[state] = self.entered;
        self.path.push(Visit { state, seen: 0, lowest: self.entered, waiting_before: self.waiting.len() as u32 });
    }

    /// Enters or leaves some states, adds the components that are then complete, and returns whether the search goes on.
    #[inline(never)]
    pub fn advance<'a>(
        &mut self,
        roots: &mut dyn Iterator<Item = StateId>,
        successors: &impl Fn(StateId) -> &'a [StateId],
        components: &mut StateLists,
    ) -> bool {
        // Each state is entered and left. That many are still in the cache when the caller gets them.
        'moves: for _ in 0..2 * STATES_AT_ONCE {
            let Some(visit) = self.path.last_mut() else {
                let Some(root) = roots.next() else { return false };
                if self.number[root] == UNSEEN {
                    self.enter(root);
                }
                continue;
            };
            let Visit { state, seen, mut lowest, waiting_before } = *visit;
            for (&successor, seen) in successors(state)[seen as usize..].iter().zip(seen + 1..) {
                if self.number[successor] == UNSEEN {
                    (visit.seen, visit.lowest) = (seen, lowest);
                    self.enter(successor);
                    continue 'moves;
                }
                lowest = lowest.min(self.number[successor]);
            }
            self.path.pop();
            if lowest == self.number[state] {
                self.waiting.push(state);
                let members = &self.waiting[waiting_before as usize..];
                members.iter().for_each(|&member| self.number[member] = DONE);
                components.push(members.iter().copied());
                self.waiting.truncate(waiting_before as usize);
            } else if let Some(parent) = self.path.last_mut() {
                parent.lowest = parent.lowest.min(lowest);
                self.waiting.push(state);
            }
        }
        true
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    fn components_of(edges: &[Vec<u32>], excluded: Option<u32>) -> Vec<Vec<u32>> {
        let edges: Vec<Vec<StateId>> = edges.iter().map(|row| row.iter().copied().map(StateId).collect()).collect();
        let found = strongly_connected_components(edges.len(), [StateId(0)], |s| Some(s.0) != excluded, |s| &edges[s]);
        found.iter().map(|component| component.iter().rev().map(|state| state.0).collect()).collect()
    }

    #[test]
    fn components_come_after_those_they_lead_to() {
        let edges = [vec![1], vec![2, 3], vec![1], vec![4], vec![3], vec![0]];
        assert_eq!(components_of(&edges, None), [vec![3, 4], vec![1, 2], vec![0]]);
        assert_eq!(components_of(&edges, Some(2)), [vec![3, 4], vec![1], vec![0]]);
    }

    #[test]
    fn a_long_cycle_needs_no_deep_call_stack() {
        let length = 300_000;
        let edges: Vec<_> = (0..length).map(|state| vec![(state + 1) % length]).collect();
        assert_eq!(components_of(&edges, None).len(), 1);
    }
}
