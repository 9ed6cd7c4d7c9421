//! Topological value iteration: the strongly connected components one by one, each after those that it leads to.

use super::agenda::{Agenda, Item, roots};
use super::optimistic::Optimistic;
use crate::graph::strongly_connected_components;
use crate::model::StateId;
use crate::query::Precision;
use crate::solver::goal::{Goal, is_precise, overflows, precision_of_terms, precision_where_values_cancel};
use crate::solver::problem::Payoff;
use crate::solver::report::{EventKind, Status};
use crate::solver::sound::Core;
use crate::solver::tuning::{STATES_KEPT_CURRENT, Tuning};

#[derive(Clone, Debug)]
pub struct Topological {
    precision: Precision,
    tuning: Tuning,
    /// The sweeps that a component gets before its first guess.
    patience: u64,
    /// From the first step on, with the precision of which each component gets a share.
    agenda: Option<(Agenda, Precision)>,
    current: Option<Box<Optimistic>>,
    /// Whether all the states have been taken as one component.
    has_joined: bool,
    stall: Option<Status>,
}

impl Topological {
    pub fn new(precision: Precision, tuning: Tuning, patience: u64) -> Topological {
        Topological { precision, tuning, patience, agenda: None, current: None, has_joined: false, stall: None }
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
        if overflows(core, self.precision) { Status::PrecisionLimit } else { Status::Running }
    }

    /// Updates the states whose turn is still to come, so that their bounds follow those of the gains. The other
    /// objectives show that in their first, plain sweeps.
    fn pass_on(&self, core: &mut Core) {
        let Some((agenda, _)) = &self.agenda else { return };
        for &state in agenda.waiting() {
            let before = core.bounds().of(state);
            core.update(state);
            core.log.record(EventKind::Swept, None, (core.bounds().of(state) != before).then_some(state));
        }
    }

    /// Solves the single states that come next, or starts the next larger component. Returns the number of states
    /// updated, or `None` when there is nothing left.
    #[inline(never)]
    fn start_next(&mut self, core: &mut Core) -> Option<usize> {
        let (agenda, precision) = self.agenda.get_or_insert_with(|| {
            core.decide_avoidable();
            let precision = precision_where_values_cancel(core, self.precision).unwrap_or(self.precision);
            (Agenda::new(core, precision.all_states), precision)
        });
        let component = match agenda.take(core)? {
            Item::Singles(states) => {
                solve_single_states(core, states);
                return Some(states.len());
            }
            Item::Component(states) => core.component(states),
        };
        self.current = component.map(|component| {
            // Each larger component widens the gaps of those before it by its share, and half is left for rounding.
            let share = 0.5 / agenda.larger_count() as f64;
            let goal = Goal::new(&component, *precision, share);
            // Where values can cancel the goal is far finer than what is asked, and the last component rarely needs that.
            let asked = Precision { epsilon: self.precision.epsilon * share, ..self.precision };
            let first_aim = if agenda.has_larger() { goal.share } else { asked };
            Box::new(Optimistic::new(core, component, (goal, first_aim), self.tuning, self.patience))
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
            let (roots, successors) = (roots(core, self.precision.all_states, 0), |state| model.all_successors(state));
            let components = strongly_connected_components(model.state_count(), roots, is_open, successors);
            let states: Vec<StateId> = components.iter().flatten().copied().collect();
            let precision = precision_of_terms(core, self.precision);
            self.current = core.component(&states).map(|component| {
                let goal = Goal::new(&component, precision, 1.0);
                let tuning = Tuning { guesses_in_doubles: false, ..self.tuning };
                Box::new(Optimistic::new(core, component, (goal, goal.share), tuning, self.patience))
            });
            return Status::Running;
        }
        self.stall.unwrap_or(Status::PrecisionLimit)
    }
}

#[inline(never)]
fn solve_single_states(core: &mut Core, states: &[StateId]) {
    let (mut announced, mut kind) = (0, EventKind::Swept);
    for (position, &state) in states.iter().enumerate() {
        core.update(state);
        let loops = core.log.is_enabled && state.is_among(core.problem().model.all_successors(state));
        if loops != (kind == EventKind::SolvedLoop) {
            core.log.record(kind, None, states[announced..position].iter().copied());
            (announced, kind) = (position, if loops { EventKind::SolvedLoop } else { EventKind::Swept });
        }
    }
    core.log.record(kind, None, states[announced..].iter().copied());
}
