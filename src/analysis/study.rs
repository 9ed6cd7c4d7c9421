//! A model and a query, and solving the variants of them.

use std::sync::{Arc, OnceLock};

use serde::{Deserialize, Serialize};

use super::memory::Memory;
use super::nominal::Nominal;
use crate::formats::{Nominals, Observations};
use crate::load::Loaded;
use crate::logic::evaluation::{Game, Lowered, Worths};
use crate::logic::property::Formula;
use crate::model::{ChoiceId, Model, ModelError, StateId};
use crate::policy::{Play, Policy};
use crate::query::{Aim, Precision, Query};
use crate::solver::{Meter, Options, SolveError, Solver, Status};
use crate::uncertainty::{Bracket, Literal};
use crate::work::{Pace, Work, pause};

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

/// A model and a query, looked at from the initial distribution, or else from the first initial state. Cloning is cheap.
#[derive(Clone, Debug)]
pub struct Study {
    /// The query in plain words, if it was read from a text.
    pub words: String,
    /// Sentences on how the model and the query were then read.
    pub warnings: Vec<String>,
    pub(super) model: Model,
    pub(super) query: Query,
    pub(super) precision: Precision,
    pub(super) observations: Option<Arc<Observations>>,
    given: Option<Arc<Nominals>>,
    /// As written.
    discount: Option<Literal>,
    pins: Option<Policy>,
    pub(super) memory: Option<Arc<Memory>>,
    nominal: Arc<OnceLock<Result<Nominal, ModelError>>>,
}

impl Study {
    /// For a model that was not learnt from a table.
    pub fn new(model: &Model, query: Query) -> Study {
        let (words, warnings, precision, observations, given, discount, pins, memory, nominal) = Default::default();
        let model = model.clone();
        Study { words, warnings, model, query, precision, observations, given, discount, pins, memory, nominal }
    }

    /// Also knows the observations behind a table.
    pub fn of(loaded: &Loaded, query: Query) -> Study {
        Study { observations: loaded.observations(), given: loaded.nominals(), ..Study::new(loaded.model(), query) }
    }

    /// For a formula that is one operator. Its policy is the pinned one.
    pub(crate) fn of_formula(loaded: &Loaded, formula: &Formula, warnings: Vec<String>) -> Result<Study, SolveError> {
        let (Lowered { play, origins, priorities, .. }, pins) =
            formula.sole_operator(formula.model.initial_states())?;
        let memory = origins.map(|origins| Memory { model: formula.model.clone(), origins, priorities }.into());
        let (words, Play { model, query, discount, .. }) = (formula.words.clone(), play);
        // A policy that has no rule for any state of the product is still the given one.
        let pins = pins.filter(|_| formula.policy.iter().any(|given| !given.rules().is_empty()));
        Ok(Study { words, warnings, model, discount, pins, memory, ..Study::of(loaded, query) })
    }

    /// Sets the precision of each solve. Default: that of a [`Solver`].
    pub fn with_precision(self, precision: Precision) -> Study {
        Study { precision, ..self }
    }

    /// Pins these choices of the model, for [`PolicyKind::Pinned`]. Of two in one state, the later counts.
    pub fn with_pins(self, choices: impl IntoIterator<Item = ChoiceId>) -> Study {
        let pins = Policy::of_choices(&self.model, choices);
        self.with_policy(&pins)
    }

    /// Like [`Self::with_pins`], for any policy on the model that has no memory.
    pub fn with_policy(self, policy: &Policy) -> Study {
        Study { pins: Some(policy.clone()).filter(|it| !it.rules().is_empty()), ..self }
    }

    /// The model that is studied. If the query needs a memory, its states are called `state | memory`.
    pub fn model(&self) -> &Model {
        &self.model
    }

    /// The state that all values and walks start from, unless the model has an initial distribution.
    pub fn initial(&self) -> StateId {
        self.model.initial_states()[0]
    }

    /// Without a memory.
    pub(crate) fn own_model(&self) -> &Model {
        self.memory.as_ref().map_or(&self.model, |memory| &memory.model)
    }

    /// Encloses the query's value when the agent keeps to the pins.
    pub fn pinned_value(&self) -> Task<Bracket> {
        let study = self.clone();
        task(
            async move { study.value_of(study.play(&study.model, study.asked_environment(), study.pins.as_ref())?).await },
        )
    }

    /// Encloses the optimal value in the nominal environment.
    pub fn nominal_value(&self) -> Task<Bracket> {
        let study = self.clone();
        task(async move { study.value(&study.nominal()?.model, Environment::Nominal).await })
    }

    pub(super) fn has_pins(&self) -> bool {
        self.pins.is_some()
    }

    /// 1 where there is none.
    pub(super) fn discount_factor(&self) -> f64 {
        self.query.objective.discount(&self.model).unwrap_or(1.0)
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
        let make =
            || Nominal::of(&self.model, self.memory.as_deref(), self.observations.as_deref(), self.given.as_deref());
        self.nominal.get_or_init(make).as_ref().map_err(|error| refusal(error.clone()))
    }

    /// The model in whose sets the environment picks.
    pub(super) fn model_of(&self, environment: Environment) -> Result<&Model, SolveError> {
        Ok(if environment == Environment::Nominal { &self.nominal()?.model } else { &self.model })
    }

    /// The query on a variant of the model, with the agent bound to a policy if there is one.
    pub(super) fn play(
        &self,
        model: &Model,
        environment: Environment,
        policy: Option<&Policy>,
    ) -> Result<Play, SolveError> {
        let query = Query { environment: self.aim_of(environment), ..self.query.clone() };
        policy.into_iter().try_fold(Play::new(model, query, self.discount.clone()), Play::following)
    }

    /// Runs to the end. The bounds are true however the run ends.
    pub(super) async fn run(&self, play: &Play, all_states: bool) -> Result<Solver, SolveError> {
        pause().await;
        let mut solver = play.solver(self.options(all_states))?;
        while solver.step() == Status::Running {
            pause().await;
        }
        Ok(solver)
    }

    pub(super) async fn value(&self, model: &Model, environment: Environment) -> Result<Bracket, SolveError> {
        self.value_of(self.play(model, environment, None)?).await
    }

    async fn value_of(&self, play: Play) -> Result<Bracket, SolveError> {
        Ok(match self.settle(&play).await? {
            Some((_, worths)) => self.start_bounds(&worths),
            None => self.run(&play, false).await?.start_bounds(),
        })
    }

    fn options(&self, all_states: bool) -> Options {
        Options { precision: Precision { all_states, ..self.precision }, ..Options::default() }
    }

    pub(super) fn priorities(&self) -> Option<&[u16]> {
        self.memory.as_ref()?.priorities.as_deref()
    }

    /// If the play is a game, solves it, and gives the run that stands in for it.
    pub(super) async fn settle(&self, play: &Play) -> Result<Option<(Play, Worths)>, SolveError> {
        let Some(priorities) = self.priorities() else { return Ok(None) };
        let game = Game::new(play.clone(), priorities);
        game.settle(self.options(true), &mut Meter::new(&Pace::default(), None)).await.map(Some)
    }

    pub(super) fn start_bounds(&self, worths: &Worths) -> Bracket {
        match self.model.initial_distribution() {
            Some(_) => self.model.initially(|state| worths.values[state]),
            None => worths.values[self.initial()],
        }
    }

    /// `None` for the random policy.
    pub(super) async fn find(&self, kind: PolicyKind) -> Result<Option<Policy>, SolveError> {
        let environment = match kind {
            PolicyKind::Robust => Environment::Worst,
            PolicyKind::Nominal => Environment::Nominal,
            PolicyKind::Optimistic => Environment::Best,
            PolicyKind::Pinned => self.asked_environment(),
            PolicyKind::Random => return Ok(None),
        };
        self.optimum(environment, kind == PolicyKind::Pinned).await.map(|found| Some(found.policy))
    }

    pub(super) async fn optimum(&self, environment: Environment, is_pinned: bool) -> Result<Optimum, SolveError> {
        let play = self.play(self.model_of(environment)?, environment, self.pins.as_ref().filter(|_| is_pinned))?;
        let (play, worths) = self.settle(&play).await?.map_or((play, None), |(play, worths)| (play, Some(worths)));
        let solver = self.run(&play, true).await?;
        Ok(Optimum { policy: play.policy(&solver), solver, worths })
    }
}

/// A policy, and the run that has found it.
pub(super) struct Optimum {
    pub policy: Policy,
    pub solver: Solver,
    /// Those of a game, for which that run only stands in.
    pub worths: Option<Worths>,
}

pub(super) fn refusal(error: ModelError) -> SolveError {
    SolveError(error.0)
}

/// Has nothing to show if it is stopped.
pub(super) fn task<T>(work: impl Future<Output = Result<T, SolveError>> + Send + 'static) -> Task<T> {
    Task::new(
        |pace| async move { pace.unless_stopped(work).await.map_err(|_| SolveError("the task was stopped".into()))? },
    )
}
