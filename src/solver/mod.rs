//! The resumable solver. `docs/algorithms.md` explains why its bounds are true.

mod algorithms;
mod engine;
mod explain;
mod game;
mod goal;
mod log;
mod meter;
mod mirror;
mod numbers;
mod options;
mod order;
mod policy;
mod problem;
mod propose;
mod reduce;
mod report;
mod rewards;
mod schedule;
pub mod sensitivity;
mod side;
mod sound;
mod threads;
mod tuning;
mod worth;

use std::sync::OnceLock;

use dashu_ratio::RBig;

pub(crate) use explain::Share;
pub use game::{GameSize, InducedGame};
pub(crate) use meter::Meter;
pub use options::{Algorithm, Options};
pub use policy::Policy;
pub use report::{ActionUpdate, Event, EventKind, SolveError, Status, Update};
pub use schedule::Schedule;
pub use side::Side;
#[doc(hidden)]
pub use tuning::Tuning;

use algorithms::{BestEffort, Coupled};
use engine::Engine;
use goal::{is_precise, is_precise_or_cancels};
use log::Log;
use mirror::Mirror;
use reduce::{Reduction, reduce};
pub(crate) use sound::Timetable;
use sound::{Core, Horizon, is_coupled};

use crate::graph::{Environment, Supports, maximal_end_components};
use crate::model::{Action, Model, StateId};
use crate::query::Query;
use crate::uncertainty::Bracket;

/// Closes a lower and an upper bound around each state's value, a step at a time. The bounds are true after every
/// step, and the same input always gives the same steps.
#[derive(Clone, Debug)]
pub struct Solver {
    model: Model,
    core: Core,
    options: Options,
    tuning: Tuning,
    engine: Engine,
    best_effort: Option<BestEffort>,
    status: Status,
    iterations: u64,
    mirror: Mirror,
    /// Of a mirrored problem, the user's lower and upper bounds, once they have been asked for after a step.
    mirrored_values: [OnceLock<Vec<f64>>; 2],
}

impl Solver {
    /// Prepares a run. Where the whole model is swept at once, that includes graph analysis and the first bounds.
    pub fn new(model: &Model, query: &Query, options: Options) -> Result<Solver, SolveError> {
        Solver::tuned(model, query, options, Tuning::default())
    }

    /// For tests; no part of the stable interface.
    #[doc(hidden)]
    pub fn tuned(model: &Model, query: &Query, options: Options, tuning: Tuning) -> Result<Solver, SolveError> {
        Solver::bound(model, query, None, options, tuning)
    }

    /// The agent keeps to the `timetable`. With no step bound, that must draw some action.
    pub(crate) fn bound(
        model: &Model,
        query: &Query,
        timetable: Option<Timetable>,
        options: Options,
        tuning: Tuning,
    ) -> Result<Solver, SolveError> {
        options.precision.check().map_err(SolveError)?;
        let solved =
            if options.algorithm == Algorithm::Game { InducedGame::new(model)?.to_model() } else { model.clone() };
        let Reduction { mut problem, given, is_mirrored } = reduce(&solved, query)?;
        tuning.choose_optimisers(&mut problem, options.precision);
        let log = Log { is_enabled: options.record_events, events: Vec::new(), first_relay: problem.relays().next() };
        let is_coupled = is_coupled(&problem, timetable.as_ref());
        let mut core = Core::new(problem, given, log);
        let engine = match Horizon::new(&mut core, &query.objective, timetable.clone(), &tuning) {
            Some(horizon) => Engine::StepBounded(horizon.into()),
            None if is_coupled && options.algorithm == Algorithm::BestEffort => {
                return Err(SolveError("the algorithm best-effort does not know shared budgets; use another".into()));
            }
            None if is_coupled => Engine::Coupled(Coupled::new(&core, timetable, options, tuning).into()),
            None => Engine::new(&mut core, options, tuning),
        };
        let is_best_effort = options.algorithm == Algorithm::BestEffort && engine.horizon().is_none();
        let mut solver = Solver {
            model: model.clone(),
            best_effort: is_best_effort.then(|| BestEffort::new(&core)),
            core,
            options,
            tuning,
            engine,
            status: Status::Running,
            iterations: 0,
            mirror: Mirror(is_mirrored),
            mirrored_values: Default::default(),
        };
        solver.mirror.events(&mut solver.core.log.events);
        solver.status = solver.judge(Status::Running);
        Ok(solver)
    }

    /// Does about one sweep's worth of work, or nothing if the run has ended.
    pub fn step(&mut self) -> Status {
        if self.status != Status::Running {
            return self.status;
        }
        self.core.log.events.clear();
        let mut outcome = self.engine.step(&mut self.core, self.options, self.tuning);
        self.mirror.events(&mut self.core.log.events);
        self.mirrored_values = Default::default();
        // A best-effort run ends by its own rule, however far the true bounds beside it have come.
        if let Some(best_effort) = &mut self.best_effort {
            let stops = best_effort.step(&self.core, self.options.precision, outcome == Status::Running);
            outcome = if stops { Status::NoGuarantee } else { Status::Running };
        }
        self.iterations += 1;
        self.status = self.judge(outcome);
        self.status
    }

    /// Lets the steps from now on use up to this many threads. The default is one, and no result depends on it.
    pub fn use_threads(&mut self, count: usize) {
        self.core.threads = count;
    }

    /// Steps until the run ends.
    pub fn run(&mut self) -> Status {
        while self.step() == Status::Running {}
        self.status
    }

    fn judge(&self, outcome: Status) -> Status {
        let Options { precision, max_iterations, .. } = self.options;
        let is_done = match outcome {
            Status::PrecisionLimit => is_precise_or_cancels(&self.core, precision),
            _ => is_precise(&self.core, precision),
        };
        let is_at_limit = max_iterations.is_some_and(|limit| self.iterations >= limit);
        let goes_on =
            || !is_at_limit && self.engine.horizon().is_some_and(|it| it.has_moves_to_find(self.core.problem()));
        if is_done && (self.best_effort.is_none() || outcome == Status::NoGuarantee) && !goes_on() {
            Status::Converged
        } else if outcome == Status::Running && is_at_limit {
            Status::IterationLimit
        } else {
            outcome
        }
    }

    /// Whether the run goes on, or why it ended.
    pub fn status(&self) -> Status {
        self.status
    }

    /// The number of steps taken.
    pub fn iterations(&self) -> u64 {
        self.iterations
    }

    /// The model that is solved.
    pub fn model(&self) -> &Model {
        &self.model
    }

    /// Encloses the value of every initial state, or under an initial distribution the expected value.
    pub fn bounds(&self) -> Bracket {
        self.model.initially(|state| self.state_bounds(state))
    }

    /// The same, but of several initial states with no distribution only the first counts.
    pub(crate) fn start_bounds(&self) -> Bracket {
        match self.model.initial_distribution() {
            Some(_) => self.bounds(),
            None => self.state_bounds(self.model.initial_states()[0]),
        }
    }

    /// Encloses the value of one state.
    pub fn state_bounds(&self, state: StateId) -> Bracket {
        let [lower, upper] =
            Side::BOTH.map(|side| self.mirror.value(self.core.bounds()[self.mirror.side(side)][state]));
        Bracket { lower, upper }
    }

    /// One bound of every state.
    pub fn values(&self, side: Side) -> &[f64] {
        let own = &self.core.bounds()[self.mirror.side(side)][..self.model.state_count()];
        if !self.mirror.0 {
            return own;
        }
        self.mirrored_values[side as usize].get_or_init(|| own.iter().map(|&value| self.mirror.value(value)).collect())
    }

    /// One bound with all the digits that were proved, unless it is infinite. For a long-run average, also its bias.
    pub(crate) fn evidence(&self, state: StateId, side: Side) -> (Option<RBig>, RBig) {
        let (value, bias) = self.core.evidence(state, self.mirror.side(side));
        (value.map(|value| if self.mirror.0 { -value } else { value }), bias)
    }

    /// The best-effort iterate, which has no guarantee. `None` under the other algorithms, and for step-bounded
    /// objectives, which need no stopping rule.
    pub fn estimate(&self, state: StateId) -> Option<f64> {
        self.best_effort.as_ref().map(|best_effort| self.mirror.value(best_effort.estimate[state]))
    }

    /// [`Self::estimate`] for the first initial state, or its expectation under an initial distribution.
    pub(crate) fn start_estimate(&self) -> Option<f64> {
        self.model.starts().map(|(state, probability)| Some(probability * self.estimate(state)?)).sum()
    }

    /// What the last step did, or before the first what preparing did, if [`Options::record_events`] is set.
    pub fn events(&self) -> &[Event] {
        &self.core.log.events
    }

    /// Policies with which each player earns the bound on its own side, so they are within epsilon of the value
    /// wherever the bounds are. For a step-bounded objective, the first move of [`Self::schedule`]. Costs a few sweeps.
    pub fn policy(&self) -> Policy {
        self.moves(true)
    }

    /// The same. Without the time and memory that the environment's answers take, nobody may ask for those.
    pub(crate) fn moves(&self, with_environment: bool) -> Policy {
        let mut moves = self.engine.moves(&self.core, with_environment);
        self.mirror.values(&mut moves.earned);
        let agent = self.core.problem().agent;
        Policy::new(&self.model, self.core.problem(), if self.mirror.0 { agent.opposite() } else { agent }, moves)
    }

    /// [`Policy::action`] for every state of the problem.
    pub(crate) fn actions(&self) -> Vec<Action> {
        let moves = self.engine.moves(&self.core, false);
        self.core.problem().model.states().map(|state| moves.action(state)).collect()
    }

    /// For a step-bounded objective, the agent's whole policy. It earns what [`Policy::earns`] says. Costs as much as
    /// the steps so far.
    pub fn schedule(&self) -> Option<Schedule> {
        self.replay(false)
    }

    /// Like [`Self::schedule`], with the environment's answers. Those of a curved set can change at every step.
    pub fn schedule_with_environment(&self) -> Option<Schedule> {
        self.replay(true)
    }

    fn replay(&self, with_environment: bool) -> Option<Schedule> {
        let horizon = self.engine.horizon()?;
        let mut schedule = Schedule::blank(&self.model, with_environment);
        schedule.steps = horizon.replay(&self.core, &mut schedule);
        Some(schedule)
    }

    /// The Bellman update of `state` on one bound. For a step-bounded objective it is the update of the next sweep,
    /// or once all are done, of the last: the first move.
    pub fn explain(&self, state: StateId, side: Side) -> Update {
        let (problem, bounds, side) = (self.core.problem(), self.core.bounds(), self.mirror.side(side));
        if self.core.is_given(state) {
            let discount = problem.discount().unwrap_or(1.0);
            return Update { actions: Vec::new(), winner: None, discount, value: bounds[side][state] };
        }
        self.mirror
            .update(explain::explain(problem, state, self.engine.given(state), self.successor_values(side), side).0)
    }

    /// Where that update splits a budget or draws an action, what each of its actions gets.
    pub(crate) fn explain_shares(&self, state: StateId, side: Side) -> Option<Vec<Share>> {
        let (side, given) = (self.mirror.side(side), self.engine.given(state));
        let shares = || explain::explain(self.core.problem(), state, given, self.successor_values(side), side).1;
        (!self.core.is_given(state)).then(shares)?
    }

    /// The maximal end components in which a bound can stick: those without reward or target, or all of them for a
    /// long-run average. Costs a few sweeps.
    pub fn end_components(&self) -> Vec<Vec<StateId>> {
        let (problem, model) = (self.core.problem(), &self.core.problem().model);
        let mut allowed = vec![false; model.choice_count()];
        for choice in model.states().filter(|&state| !self.core.is_given(state)).flat_map(|state| model.choices(state))
        {
            allowed[choice] = problem.can_idle(choice) && self.engine.horizon().is_none();
        }
        let components = maximal_end_components(model, &mut Supports::default(), Environment::Free, |c| allowed[c]);
        components
            .iter()
            .map(|members| members.iter().copied().filter(|&state| !problem.is_relay(state)).collect())
            .collect()
    }
}
