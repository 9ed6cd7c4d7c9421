//! The moves that earn the bounds.
//!
//! A player's move in a state is noted when it makes that player's bound strictly tighter, and at no other time. The
//! move then keeps the bound, and no cycle of such moves can hold the play for nothing: the one that was noted first
//! could not have made anything tighter.

use super::bellman::Bellman;
use crate::model::{ChoiceId, Model, StateId};
use crate::solver::problem::{Part, Problem};
use crate::solver::side::Side;

const UNNOTED: ChoiceId = ChoiceId(u32::MAX);

#[derive(Clone, Debug)]
pub(super) struct Strategies {
    choices: Vec<ChoiceId>,
    /// The environment's probability for each transition. Where it is NaN, or if there are none, the best pick on
    /// the environment's bound will do.
    picks: Vec<f64>,
    /// Whether picks are noted. They get room once there is one, and most models never have any.
    keeps_picks: bool,
    model: Model,
}

/// A state, in a problem that may be part of the whole.
#[derive(Clone, Copy)]
pub(super) struct Site<'a> {
    problem: &'a Problem,
    part: Option<&'a Part>,
    state: StateId,
}

impl<'a> Site<'a> {
    pub fn whole(problem: &'a Problem, state: StateId) -> Site<'a> {
        Site { problem, part: None, state }
    }

    pub fn within(part: &'a Part, state: StateId) -> Site<'a> {
        Site { problem: &part.problem, part: Some(part), state }
    }

    fn original(&self, choice: ChoiceId) -> ChoiceId {
        self.part.map_or(choice, |part| part.choices[choice])
    }
}

/// Runs `pick` if the choice's support can change, and says so. Otherwise no pick can close a cycle.
#[inline]
pub(super) fn if_it_matters<T>(problem: &Problem, choice: ChoiceId, pick: impl FnOnce() -> T) -> bool {
    (!problem.model.set(choice).has_constant_support()).then(pick).is_some()
}

impl Strategies {
    pub fn new(problem: &Problem) -> Strategies {
        let model = &problem.model;
        // Under a discount no cycle holds the play for nothing, whatever the supports are.
        let keeps_picks = problem.discount().is_none() && model.sets().iter().any(|set| !set.has_constant_support());
        let choices = [UNNOTED].repeat(model.state_count());
        Strategies { choices, picks: Vec::new(), keeps_picks, model: model.clone() }
    }

    pub fn choice(&self, state: StateId) -> Option<ChoiceId> {
        Some(self.choices[state]).filter(|&choice| choice != UNNOTED)
    }

    pub fn pick(&self, choice: ChoiceId) -> Option<&[f64]> {
        self.picks.get(self.model.transitions(choice)).filter(|pick| !pick[0].is_nan())
    }

    pub fn keep_picks(&mut self) {
        self.keeps_picks = true;
    }

    /// Notes the moves of the players whose bound is on this side: the agent's `choice`, and the witnesses for
    /// which `answer` returns true.
    #[inline(always)]
    pub fn note(
        &mut self,
        site: Site,
        side: Side,
        choice: ChoiceId,
        bellman: &mut Bellman,
        mut answer: impl FnMut(&mut Bellman, ChoiceId) -> bool,
    ) {
        let Site { problem, part, state } = site;
        if side.inward() == problem.agent {
            self.choices[part.map_or(state, |part| part.states[state])] = site.original(choice);
        }
        if side.inward() == problem.environment && self.keeps_picks {
            for answered in problem.model.choices(state).filter(|&other| problem.is_opposed() || other == choice) {
                let transitions = self.model.transitions(site.original(answered));
                if answer(bellman, answered) {
                    self.picks.resize(self.model.transition_count(), f64::NAN);
                    self.picks[transitions].copy_from_slice(&bellman.witness);
                } else if let Some(pick) = self.picks.get_mut(transitions) {
                    pick.fill(f64::NAN);
                }
            }
        }
    }
}
