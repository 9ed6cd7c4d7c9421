//! The strongly connected components that are still to be solved, each after those that it leads to.

use std::collections::VecDeque;
use std::ops::Range;

use crate::graph::{ComponentSearch, StateLists};
use crate::model::StateId;
use crate::solver::sound::Core;
use crate::work::STATES_AT_ONCE;

#[derive(Clone, Debug)]
pub struct Agenda {
    /// Until the first larger component, states are solved as they are found, while they are in the cache.
    search: Option<Search>,
    /// Those from `next` on are still to be solved.
    states: Vec<StateId>,
    next: usize,
    /// Where the components stand that one update does not solve. All others are single states.
    larger: VecDeque<Range<usize>>,
    larger_count: usize,
}

#[derive(Clone, Debug)]
struct Search {
    components: ComponentSearch,
    is_for_all_states: bool,
    roots_taken: usize,
    found: StateLists,
}

pub enum Item<'a> {
    /// States that one update each solves, in this order.
    Singles(&'a [StateId]),
    Component(&'a [StateId]),
}

impl Agenda {
    pub fn new(core: &Core, is_for_all_states: bool) -> Agenda {
        let components = ComponentSearch::new(core.problem().model.state_count(), |state| core.bounds().is_open(state));
        let search = Search { components, is_for_all_states, roots_taken: 0, found: StateLists::default() };
        Agenda { search: Some(search), states: Vec::new(), next: 0, larger: VecDeque::new(), larger_count: 0 }
    }

    /// How many components need more than one update. It is final once the first of them has been taken.
    pub fn larger_count(&self) -> usize {
        self.larger_count
    }

    /// Whether any of those is still to be taken.
    pub fn has_larger(&self) -> bool {
        !self.larger.is_empty()
    }

    /// The states that have been found and not yet taken.
    pub fn waiting(&self) -> &[StateId] {
        &self.states[self.next..]
    }

    pub fn take(&mut self, core: &Core) -> Option<Item<'_>> {
        if self.waiting().is_empty() {
            self.states.clear();
            self.next = 0;
        }
        while self.search.is_some() && (self.waiting().is_empty() || self.is_larger_next()) {
            self.search_on(core);
        }
        let start = self.next;
        if self.is_larger_next() {
            self.next = self.larger.pop_front()?.end;
            return Some(Item::Component(&self.states[start..self.next]));
        }
        self.next = self.larger.front().map_or(self.states.len(), |larger| larger.start).min(start + STATES_AT_ONCE);
        (self.next > start).then(|| Item::Singles(&self.states[start..self.next]))
    }

    fn is_larger_next(&self) -> bool {
        self.larger.front().is_some_and(|larger| larger.start == self.next)
    }

    #[inline(never)]
    fn search_on(&mut self, core: &Core) {
        let Some(Search { components, is_for_all_states, roots_taken, found }) = &mut self.search else { return };
        let (rows, state_count) = (core.problem().model.rows(), core.problem().model.state_count());
        let mut roots = roots(core, *is_for_all_states, *roots_taken).inspect(|_| *roots_taken += 1);
        found.clear();
        let goes_on = components.advance(&mut roots, &|state| rows.all_successors(state), found);
        drop(roots);
        for position in 0..found.len() {
            match found[position] {
                [state] if is_solved_at_once(core, state) => self.states.push(state),
                ref component => {
                    // The search now runs to its end, and doubling the list on the way would leave gaps in the memory.
                    self.states.reserve_exact(state_count.saturating_sub(self.states.len()));
                    self.larger.push_back(self.states.len()..self.states.len() + component.len());
                    self.larger_count += 1;
                    self.states.extend_from_slice(component);
                }
            }
        }
        self.search.take_if(|_| !goes_on);
    }
}

/// The states whose values are wanted, from the `first` of them on.
pub fn roots(core: &Core, is_for_all_states: bool, first: usize) -> impl Iterator<Item = StateId> {
    let (model, initial) = (&core.problem().model, core.problem().model.initial_states());
    let count = initial.len() + if is_for_all_states { model.state_count() } else { 0 };
    (first..count)
        .map(|position| initial.get(position).copied().unwrap_or_else(|| StateId((position - initial.len()) as u32)))
}

/// For a state that is a component by itself.
#[inline(always)]
fn is_solved_at_once(core: &Core, state: StateId) -> bool {
    let problem = core.problem();
    let has_loss = || problem.has_losses && problem.model.choices(state).any(|choice| problem.is_loss(choice));
    let solves_loops = problem.discount().is_none() && !has_loss();
    solves_loops || !state.is_among(problem.model.all_successors(state))
}
