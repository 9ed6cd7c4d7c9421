//! Routes on which the leaver is sure to arrive, through states that are all worth the same.

use super::bellman::{Bellman, best_choice};
use crate::graph::Predecessors;
use crate::model::{ChoiceId, StateId};
use crate::solver::problem::Problem;
use crate::uncertainty::Aim;

const PENDING: u32 = u32::MAX;

/// For each state on a route, a choice that keeps to it and gives a nearer state positive probability.
#[derive(Clone, Debug)]
pub(super) struct Routes {
    choices: Vec<ChoiceId>,
    distances: Vec<u32>,
    predecessors: Predecessors,
    frontier: Vec<StateId>,
    reached: Vec<StateId>,
}

impl Routes {
    pub fn new(problem: &Problem) -> Routes {
        Routes {
            choices: vec![ChoiceId(0); problem.model.state_count()],
            distances: vec![0; problem.model.state_count()],
            predecessors: Predecessors::new(&problem.model),
            frontier: Vec::new(),
            reached: Vec::new(),
        }
    }

    /// Finds routes from the states that are `pending` to the others, with idle choices and steps that the leaver
    /// `may_take`.
    pub fn find(
        &mut self,
        bellman: &mut Bellman,
        problem: &Problem,
        states: impl Iterator<Item = (StateId, bool)>,
        may_take: impl Fn(StateId, StateId) -> bool,
    ) {
        self.frontier.clear();
        for (state, pending) in states {
            self.distances[state] = if pending { PENDING } else { 0 };
            self.frontier.extend(pending.then_some(state));
        }
        let mut distance = 0;
        while !self.frontier.is_empty() {
            distance += 1;
            self.reached.clear();
            for position in 0..self.frontier.len() {
                let state = self.frontier[position];
                if self.distances[state] == PENDING
                    && let Some(choice) = self.step(bellman, problem, state, distance, |to| may_take(state, to))
                {
                    (self.choices[state], self.distances[state]) = (choice, distance);
                    self.reached.push(state);
                }
            }
            self.frontier.clear();
            self.frontier.extend(self.reached.iter().flat_map(|&state| self.predecessors.of(state)));
        }
    }

    /// The agent's choice if the leaver can get nearer than `distance`: of those that do, the likeliest to.
    fn step(
        &self,
        bellman: &mut Bellman,
        problem: &Problem,
        state: StateId,
        distance: u32,
        inside: impl Fn(StateId) -> bool,
    ) -> Option<ChoiceId> {
        let (model, leaver, player) = (&problem.model, problem.leaver(), problem.player(problem.leaver()));
        let is_nearer = |to: StateId| self.distances[to] < distance;
        let (choice, chance) = best_choice(problem, state, |choice| {
            let gets_on = player.secures(&mut bellman.supports, model, choice, |_| false, &inside, is_nearer);
            if !gets_on || !problem.can_idle(choice) {
                return leaver.worst();
            }
            let chance = bellman.pick_by(problem, choice, |to| f64::from(is_nearer(to)));
            if leaver == Aim::Max { chance } else { -chance }
        });
        chance.is_finite().then_some(choice)
    }

    /// True too of a state for which no route has been sought.
    pub fn ends_at(&self, state: StateId) -> bool {
        self.distances[state] == 0
    }

    pub fn choice(&self, state: StateId) -> Option<ChoiceId> {
        (self.distances[state] != PENDING).then_some(self.choices[state])
    }

    /// Writes the witness with which an environment that is the leaver follows the route.
    pub fn pick(
        &self,
        bellman: &mut Bellman,
        problem: &Problem,
        state: StateId,
        choice: ChoiceId,
        inside: impl Fn(StateId) -> bool,
    ) {
        let is_nearer = |to: StateId| self.distances[to] < self.distances[state];
        bellman.pick_by(problem, choice, |to| if inside(to) { f64::from(is_nearer(to)) } else { f64::NEG_INFINITY });
    }
}
