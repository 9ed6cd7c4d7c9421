//! The problem at one value of the parameter, and the problems derived from it.

use crate::model::{ChoiceId, Model, ModelError, StateId};
use crate::query::{Aim, Precision, Query};
use crate::solver::{Options, SolveError, Solver, Status};
use crate::uncertainty::Bracket;
use crate::work::pause;

/// A model, a query, and the state whose value is followed.
#[derive(Clone, Debug)]
pub struct Instance {
    pub(super) model: Model,
    pub(super) query: Query,
    watched: Option<StateId>,
}

impl Instance {
    /// Follows the initial distribution, or else the first initial state.
    pub fn new(model: Model, query: Query) -> Instance {
        Instance { watched: None, model, query }
    }

    /// Follows another state of the model.
    pub fn watching(self, watched: StateId) -> Instance {
        Instance { watched: Some(watched), ..self }
    }

    /// The states whose values make up the one that is followed.
    pub(super) fn starts(&self) -> Vec<StateId> {
        self.watched.map_or_else(|| self.model.starts().map(|(state, _)| state).collect(), |state| vec![state])
    }

    pub(super) fn value_in(&self, solver: &Solver) -> Bracket {
        self.watched.map_or_else(|| solver.start_bounds(), |state| solver.state_bounds(state))
    }

    /// In a Markov chain the environment of the query counts as the worst case.
    pub(super) fn agent(&self) -> Aim {
        if self.model.is_chain() { self.query.environment.opposite() } else { self.query.agent }
    }

    pub(super) fn against(&self, environment: Aim) -> Instance {
        Instance { query: Query { environment, ..self.query.clone() }, ..self.clone() }
    }

    /// With each set replaced by its middle.
    pub(super) fn nominal(&self) -> Result<Instance, SolveError> {
        self.on(self.model.nominal(self.watched))
    }

    /// With the agent bound to the choice that `policy` gives for a state, where it gives one.
    pub(super) fn following(&self, policy: impl Fn(StateId) -> Option<ChoiceId>) -> Result<Instance, SolveError> {
        self.on(self.model.following(policy, self.watched))
    }

    fn on(&self, model: Result<Model, ModelError>) -> Result<Instance, SolveError> {
        Ok(Instance::new(model.map_err(|error| SolveError(error.0))?, self.query.clone()))
    }

    /// Runs to the end. The bounds are true however the run ends.
    pub(super) async fn solve(&self, precision: Precision) -> Result<Solver, SolveError> {
        let mut solver = Solver::new(&self.model, &self.query, Options { precision, ..Options::default() })?;
        while solver.step() == Status::Running {
            pause().await;
        }
        Ok(solver)
    }

    /// Encloses the value that is followed.
    pub(super) async fn value(&self, precision: Precision) -> Result<Bracket, SolveError> {
        let all_states = self.watched.is_some_and(|state| !self.model.initial_states().contains(&state));
        Ok(self.value_in(&self.solve(Precision { all_states, ..precision }).await?))
    }
}
