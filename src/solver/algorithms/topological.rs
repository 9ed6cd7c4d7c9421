//! Topological value iteration: the strongly connected components one by one, each after those that it leads to.

use std::ops::Range;

use super::optimistic::Optimistic;
use crate::graph::{ComponentSearch, StateLists, strongly_connected_components};
use crate::model::StateId;
use crate::query::Precision;
use crate::solver::goal::{Goal, is_precise, precision_where_values_cancel};
use crate::solver::problem::Payoff;
use crate::solver::report::{EventKind, Status};
use crate::solver::sound::Core;
use crate::solver::tuning::{STATES_AT_ONCE, STATES_KEPT_CURRENT, Tuning};

#[derive(Clone, Debug)]
pub struct Topological {
    precision: Precision,
    tuning: Tuning,
    /// The sweeps that a component gets before its first guess.
    patience: u64,
    /// Found in the first step.
    order: Option<Order>,
    current: Option<Box<Optimistic>>,
    /// Whether all the states have been taken as one component.
    has_joined: bool,
    stall: Option<Status>,
}

#[derive(Clone, Debug)]
struct Order {
    /// Until the first larger component, states are solved as they are found, while they are in the cache. This is the
    /// search, and the number of roots that it has taken.
    search: Option<(ComponentSearch, usize)>,
    components: StateLists,
    next: usize,
    /// What each component aims for: this share of this precision.
    share: f64,
    precision: Precision,
}

impl Topological {
    pub fn new(precision: Precision, tuning: Tuning, patience: u64) -> Topological {
        Topological { precision, tuning, patience, order: None, current: None, has_joined: false, stall: None }
    }

    /// Takes one step in one component, or does about as much work as a sweep of a large model. Once no work is left,
    /// returns the reason to give if the precision is not met.
    pub fn step(&mut self, core: &mut Core) -> Status {
        let state_count = core.problem().first_relay;
        let mut updates_left = if state_count <= self.tuning.small_model { 1 } else { state_count.div_ceil(2) };
        while updates_left > 0 {
            let updates = match &mut self.current {
                Some(optimistic) => {
                    let (status, updates) = (optimistic.step(core), optimistic.updates_per_step());
                    self.stall = self.stall.or(matches!(status, Status::Stalled(_)).then_some(status));
                    self.current.take_if(|_| status != Status::Running);
                    updates
                }
                None => match self.start_next(core) {
                    Some(updates) => updates,
                    None => return self.join(core),
                },
            };
            updates_left = updates_left.saturating_sub(updates);
        }
        if core.problem().payoff == Payoff::Average && state_count <= STATES_KEPT_CURRENT {
            self.pass_on(core);
        }
        Status::Running
    }

    /// Updates the states whose turn is still to come, so that their bounds follow those of the gains. The other
    /// objectives show that in their first, plain sweeps.
    fn pass_on(&self, core: &mut Core) {
        let Some(Order { components, next, .. }) = &self.order else { return };
        for &state in components.iter().skip(*next).flatten() {
            let before = core.bounds().of(state);
            core.update(state);
            core.log.record(EventKind::Swept, None, (core.bounds().of(state) != before).then_some(state));
        }
    }

    /// Solves the single states that come next, or starts the next larger component. Returns the number of states
    /// updated, or `None` when there is nothing left.
    #[inline(never)]
    fn start_next(&mut self, core: &mut Core) -> Option<usize> {
        let order = self.order.get_or_insert_with(|| Order::new(core, self.precision));
        order.find_next(core);
        let Order { components, next, share, precision, .. } = order;
        let first = *next;
        while *next < components.len() && *next - first < STATES_AT_ONCE {
            let Some(state) = single_state(core, &components[*next]) else { break };
            core.update(state);
            *next += 1;
        }
        if core.log.is_enabled {
            announce_single_states(core, components, first..*next);
        }
        if *next > first {
            return Some(*next - first);
        }
        let component = core.component((*next < components.len()).then(|| &components[*next])?);
        *next += 1;
        self.current = component.map(|component| {
            let goal = Goal::new(&component, *precision, *share);
            Box::new(Optimistic::new(core, component, goal, self.tuning, self.patience))
        });
        Some(0)
    }

    /// Rounding each component's bounds to doubles can add up, or values can cancel. If the precision is still not met
    /// after this step, all the states are solved once more as one component, in higher precision.
    fn join(&mut self, core: &mut Core) -> Status {
        if !self.has_joined && self.stall.is_none() {
            self.has_joined = true;
            if is_precise(core, self.precision) {
                return Status::Running;
            }
            let (model, is_open) = (&core.problem().model, |state| core.bounds().is_open(state));
            let (roots, successors) = (roots(core, self.precision, 0), |state| model.all_successors(state));
            let components = strongly_connected_components(model.state_count(), roots, is_open, successors);
            let states: Vec<StateId> = components.iter().flatten().copied().collect();
            self.current = core.component(&states).map(|component| {
                let goal = Goal::new(&component, self.precision, 1.0);
                let tuning = Tuning { guesses_in_doubles: false, ..self.tuning };
                Box::new(Optimistic::new(core, component, goal, tuning, self.patience))
            });
            return Status::Running;
        }
        self.stall.unwrap_or(Status::PrecisionLimit)
    }
}

impl Order {
    fn new(core: &Core, precision: Precision) -> Order {
        let search = ComponentSearch::new(core.problem().model.state_count(), |state| core.bounds().is_open(state));
        let precision = precision_where_values_cancel(core, precision).unwrap_or(precision);
        Order { search: Some((search, 0)), components: StateLists::default(), next: 0, share: 0.5, precision }
    }

    /// Searches on until there is a next component, and to the end if that is a larger one.
    fn find_next(&mut self, core: &Core) {
        let Order { search: Some((search, roots_taken)), components, next, .. } = self else { return };
        if *next == components.len() {
            components.clear();
            *next = 0;
        }
        let mut roots = roots(core, self.precision, *roots_taken).inspect(|_| *roots_taken += 1);
        let successors = |state| core.problem().model.all_successors(state);
        while *next == components.len() || single_state(core, &components[*next]).is_none() {
            if !search.advance(&mut roots, &successors, components) {
                // Each larger component widens the gaps of those before it by its share, and half is left for rounding.
                let larger = components.iter().filter(|component| single_state(core, component).is_none()).count();
                (self.search, self.share) = (None, 0.5 / larger.max(1) as f64);
                return;
            }
        }
    }
}

/// The states whose values are wanted, from the `first` of them on.
fn roots(core: &Core, precision: Precision, first: usize) -> impl Iterator<Item = StateId> {
    let (model, initial) = (&core.problem().model, core.problem().model.initial_states());
    let count = initial.len() + if precision.all_states { model.state_count() } else { 0 };
    (first..count)
        .map(|position| initial.get(position).copied().unwrap_or_else(|| StateId((position - initial.len()) as u32)))
}

#[inline(never)]
fn announce_single_states(core: &mut Core, components: &StateLists, solved: Range<usize>) {
    let mut events = [(EventKind::Swept, Vec::new()), (EventKind::SolvedLoop, Vec::new())];
    let loops = |state: StateId| state.is_among(core.problem().model.all_successors(state));
    for component in solved.clone() {
        let state = components[component][0];
        events[usize::from(loops(state))].1.push(state);
    }
    if !solved.is_empty() && loops(components[solved.start][0]) {
        events.reverse();
    }
    events.into_iter().for_each(|(kind, states)| core.log.record(kind, None, states));
}

/// The component's state, if one update solves it.
#[inline(always)]
fn single_state(core: &Core, component: &[StateId]) -> Option<StateId> {
    let (&[state], problem) = (component, core.problem()) else { return None };
    let has_loss = || problem.has_losses && problem.model.choices(state).any(|choice| problem.is_loss(choice));
    let solves_loops = problem.discount().is_none() && !has_loss();
    (solves_loops || !problem.model.all_successors(state).contains(&state)).then_some(state)
}
