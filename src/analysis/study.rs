//! A model and a query, and solving the variants of them.

use std::sync::{Arc, OnceLock};

use serde::{Deserialize, Serialize};

use super::agent::Agent;
use super::nominal::Nominal;
use crate::formats::Observations;
use crate::load::Loaded;
use crate::model::{ChoiceId, Model, ModelError, StateId};
use crate::query::{Aim, Precision, Query};
use crate::solver::{Options, SolveError, Solver, Status};
use crate::uncertainty::Bracket;
use crate::work::{Work, pause};

/// A question to a [`Study`] that is being answered.
pub type Task<T> = Work<T, SolveError>;

/// Who picks the distributions.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize, Deserialize)]
#[serde(rename_all = "lowercase")]
#[cfg_attr(target_arch = "wasm32", derive(tsify::Tsify))]
pub enum Environment {
    /// Knows the agent's policy, and opposes it.
    Worst,
    /// Plays the observed frequencies, or else the [middle](crate::uncertainty::UncertaintySet::middle) of each set.
    Nominal,
    /// Knows the agent's policy, and helps it.
    Best,
}

/// Who picks the actions.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize, Deserialize)]
#[serde(rename_all = "lowercase")]
#[non_exhaustive]
#[cfg_attr(target_arch = "wasm32", derive(tsify::Tsify))]
pub enum PolicyKind {
    /// Optimal against the worst environment.
    Robust,
    /// Optimal in the nominal environment.
    Nominal,
    /// Optimal with the best environment.
    Optimistic,
    /// The [pinned](Study::with_pins) actions, and elsewhere those that are then optimal for the query.
    Pinned,
    /// Each action of a state with the same probability. It can only be simulated, in the nominal environment.
    Random,
}

impl Environment {
    /// The name on the command line and in JSON.
    pub fn name(self) -> &'static str {
        match self {
            Environment::Worst => "worst",
            Environment::Nominal => "nominal",
            Environment::Best => "best",
        }
    }
}

impl PolicyKind {
    /// The name on the command line and in JSON.
    pub fn name(self) -> &'static str {
        match self {
            PolicyKind::Robust => "robust",
            PolicyKind::Nominal => "nominal",
            PolicyKind::Optimistic => "optimistic",
            PolicyKind::Pinned => "pinned",
            PolicyKind::Random => "random",
        }
    }
}

/// A model and a query, looked at from the first initial state. Cloning is cheap.
#[derive(Clone, Debug)]
pub struct Study {
    pub(super) model: Model,
    pub(super) query: Query,
    pub(super) precision: Precision,
    pub(super) observations: Option<Arc<Observations>>,
    /// Empty if there are none.
    pins: Arc<[Option<ChoiceId>]>,
    nominal: Arc<OnceLock<Result<Nominal, ModelError>>>,
}

impl Study {
    /// For a model that was not learnt from a table.
    pub fn new(model: &Model, query: Query) -> Study {
        let (precision, observations, pins, nominal) = Default::default();
        Study { model: model.clone(), query, precision, observations, pins, nominal }
    }

    /// Also knows the observations behind a table.
    pub fn of(loaded: &Loaded, query: Query) -> Study {
        Study { observations: loaded.observations(), ..Study::new(loaded.model(), query) }
    }

    /// The same, on a model that differs only in its sets.
    pub(crate) fn on(self, model: &Model) -> Study {
        Study { model: model.clone(), nominal: Arc::default(), ..self }
    }

    /// Sets the precision of each solve. Default: that of a [`Solver`].
    pub fn with_precision(self, precision: Precision) -> Study {
        Study { precision, ..self }
    }

    /// Pins these choices of the model, for [`PolicyKind::Pinned`]. Of two in one state, the later counts.
    pub fn with_pins(self, choices: impl IntoIterator<Item = ChoiceId>) -> Study {
        let mut pins = Vec::new();
        for choice in choices {
            pins.resize(self.model.state_count(), None);
            pins[self.model.state_of(choice)] = Some(choice);
        }
        Study { pins: pins.into(), ..self }
    }

    /// The model that is studied.
    pub fn model(&self) -> &Model {
        &self.model
    }

    /// The state that all values and walks start from.
    pub fn initial(&self) -> StateId {
        self.model.initial_states()[0]
    }

    /// Encloses the query's value when the agent keeps to the pins.
    pub fn pinned_value(&self) -> Task<Bracket> {
        let study = self.clone();
        Task::new(|_| async move { study.value(&study.pinned_model()?, study.asked_environment()).await })
    }

    /// Encloses the optimal value in the nominal environment.
    pub fn nominal_value(&self) -> Task<Bracket> {
        let study = self.clone();
        Task::new(|_| async move { study.value(&study.nominal()?.model, Environment::Nominal).await })
    }

    pub(super) fn has_pins(&self) -> bool {
        !self.pins.is_empty()
    }

    /// A Markov chain has no agent, so there the query's environment counts as the worst.
    pub(super) fn agent_aim(&self) -> Aim {
        if self.model.is_chain() { self.query.environment.opposite() } else { self.query.agent }
    }

    pub(super) fn aim_of(&self, environment: Environment) -> Aim {
        if environment == Environment::Best { self.agent_aim() } else { self.agent_aim().opposite() }
    }

    pub(super) fn asked_environment(&self) -> Environment {
        if self.query.environment == self.agent_aim() { Environment::Best } else { Environment::Worst }
    }

    pub(super) fn nominal(&self) -> Result<&Nominal, SolveError> {
        let make = || Nominal::of(&self.model, self.observations.as_deref(), self.initial());
        self.nominal.get_or_init(make).as_ref().map_err(|error| refusal(error.clone()))
    }

    /// The model in whose sets the environment picks.
    pub(super) fn model_of(&self, environment: Environment) -> Result<&Model, SolveError> {
        Ok(if environment == Environment::Nominal { &self.nominal()?.model } else { &self.model })
    }

    fn pinned_model(&self) -> Result<Model, SolveError> {
        self.model.following(|state| self.pins.get(state.index()).copied().flatten(), self.initial()).map_err(refusal)
    }

    /// Runs to the end, on a variant of the model. The bounds are true however the run ends.
    pub(super) async fn solve(
        &self,
        model: &Model,
        environment: Environment,
        all_states: bool,
    ) -> Result<Solver, SolveError> {
        let query = Query { environment: self.aim_of(environment), ..self.query.clone() };
        let options = Options { precision: Precision { all_states, ..self.precision }, ..Options::default() };
        pause().await;
        let mut solver = Solver::new(model, &query, options)?;
        while solver.step() == Status::Running {
            pause().await;
        }
        Ok(solver)
    }

    pub(super) async fn value(&self, model: &Model, environment: Environment) -> Result<Bracket, SolveError> {
        Ok(self.solve(model, environment, false).await?.state_bounds(self.initial()))
    }

    /// The run that finds a policy, and the policy. `None` for the random one.
    pub(super) async fn find(&self, kind: PolicyKind) -> Result<Option<(Solver, Agent)>, SolveError> {
        let environment = match kind {
            PolicyKind::Robust => Environment::Worst,
            PolicyKind::Nominal => Environment::Nominal,
            PolicyKind::Optimistic => Environment::Best,
            PolicyKind::Pinned => self.asked_environment(),
            PolicyKind::Random => return Ok(None),
        };
        self.optimum(environment, kind == PolicyKind::Pinned).await.map(Some)
    }

    pub(super) async fn optimum(
        &self,
        environment: Environment,
        is_pinned: bool,
    ) -> Result<(Solver, Agent), SolveError> {
        let (model, pins) = match is_pinned {
            true => (self.pinned_model()?, &self.pins[..]),
            false => (self.model_of(environment)?.clone(), &[][..]),
        };
        let solver = self.solve(&model, environment, true).await?;
        let agent = Agent::new(&solver, &self.model, pins);
        Ok((solver, agent))
    }
}

pub(super) fn refusal(error: ModelError) -> SolveError {
    SolveError(error.0)
}
