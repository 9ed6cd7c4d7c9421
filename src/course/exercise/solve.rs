//! Solving on behalf of a check, within a fixed amount of work.

use std::sync::Arc;

use super::words::sentence;
use crate::logic::evaluation::Game;
use crate::model::{ChoiceId, Model, StateId};
use crate::policy::Play;
use crate::query::{Aim, Precision, Query};
use crate::solver::{Meter, Options, Solver, Status};
use crate::uncertainty::Bracket;
use crate::work::Pace;

/// Values closer than this, absolutely or as a share of their size, count as equal.
const RESOLUTION: f64 = 1e-7;
/// What one check may spend, in transitions swept.
const WORK: usize = 30_000_000;

/// Why the solver can tell neither right nor wrong.
#[derive(Clone, Debug, PartialEq)]
pub(super) struct Undecided(pub String);

impl<E: std::error::Error> From<E> for Undecided {
    fn from(error: E) -> Undecided {
        Undecided(sentence(error.to_string().trim_end_matches('.')))
    }
}

/// A query about one state of a model, or of its product with a memory.
#[derive(Clone, Debug)]
pub(super) struct Situation {
    pub model: Model,
    pub query: Query,
    pub state: StateId,
    /// Of that state, without a memory.
    pub name: String,
    /// Present for a game, in which they count in place of the query's objective.
    pub priorities: Option<Arc<[u16]>>,
}

impl Situation {
    pub fn state_name(&self) -> String {
        self.name.clone()
    }

    pub fn action_names(&self) -> Vec<String> {
        self.model.action_names(self.state)
    }

    pub fn with_aims(&self, agent: Aim, environment: Aim) -> Situation {
        Situation { query: Query { agent, environment, ..self.query.clone() }, ..self.clone() }
    }

    /// The names of the actions that are not provably worse than another, given what each is worth.
    pub fn best_of(&self, values: &[Bracket]) -> Vec<String> {
        let beats = |a: Bracket, b: Bracket| match self.query.agent {
            Aim::Max => is_below(b, a),
            Aim::Min => is_below(a, b),
        };
        let is_unbeaten = |value: Bracket| !values.iter().any(|&other| beats(other, value));
        let actions = self.action_names().into_iter().zip(values);
        actions.filter(|&(_, &value)| is_unbeaten(value)).map(|(name, _)| name).collect()
    }

    /// With each set replaced by its middle.
    pub fn nominal(&self) -> Result<Situation, Undecided> {
        Ok(Situation { model: self.model.nominal(Some(self.state))?, ..self.clone() })
    }

    /// The problem of an agent that is bound to `choice`.
    ///
    /// It is bound at every visit, since in an end component an action can tie in one update and still lead nowhere.
    /// With a step bound the best action depends on the time, so only the first move is bound, in a copy of the state.
    pub fn committed_to(&self, choice: ChoiceId) -> Result<Situation, Undecided> {
        let mut query = self.query.clone();
        let model = if query.objective.is_step_bounded() {
            query.objective.state_sets_mut().for_each(|set| set.push(set[self.state]));
            self.model.opening_with(choice)?
        } else {
            self.model.following(|state| (state == self.state).then_some(choice), Some(self.state))?
        };
        Ok(Situation { state: model.initial_states()[0], model, query, ..self.clone() })
    }
}

/// Whether everything in `a` lies below everything in `b`, by more than rounding could explain.
pub(super) fn is_below(a: Bracket, b: Bracket) -> bool {
    let size = a.upper.abs().max(b.lower.abs());
    a.upper < b.lower && (size.is_infinite() || b.lower - a.upper > 1e-12 * size)
}

/// The value to show for converged bounds.
pub(super) fn middle(value: Bracket) -> f64 {
    if value.lower <= 0.0 && value.upper >= 0.0 { 0.0 } else { value.lower.midpoint(value.upper) }
}

/// The work that is left for one check.
pub(super) struct Budget(usize);

impl Budget {
    pub fn new() -> Budget {
        Budget(WORK)
    }

    pub fn is_spent(&self) -> bool {
        self.0 == 0
    }

    fn spend(&mut self, work: usize) -> Result<(), Undecided> {
        let left = self.0.checked_sub(work);
        self.0 = left.unwrap_or(0);
        left.map(drop).ok_or_else(|| Undecided("The model needs more sweeps than a check may take.".into()))
    }

    /// Encloses the value, to within [`RESOLUTION`].
    pub fn value(&mut self, problem: &Situation) -> Result<Bracket, Undecided> {
        let Situation { model, query, state, .. } = problem;
        let precision = Precision { epsilon: RESOLUTION / 100.0, relative: true, all_states: true };
        self.spend(10 * model.transition_count())?;
        if let Some(priorities) = &problem.priorities {
            return self.game_value(problem, priorities);
        }
        let mut solver = Solver::new(model, query, Options { precision, ..Options::default() })?;
        loop {
            self.spend(model.transition_count())?;
            let status = solver.step();
            let value = solver.state_bounds(*state);
            // A value of zero never meets a relative precision.
            if precision.is_met_by(value) || value.width() <= RESOLUTION * RESOLUTION {
                return Ok(value);
            }
            if status != Status::Running {
                let is_close = value.width() <= RESOLUTION * value.lower.abs().max(1.0);
                return if is_close { Ok(value) } else { Err(Undecided(status.describe(model))) };
            }
        }
    }

    fn game_value(&mut self, problem: &Situation, priorities: &[u16]) -> Result<Bracket, Undecided> {
        let (model, pace) = (&problem.model, Pace::default());
        let precision = Precision { epsilon: RESOLUTION / 100.0, relative: false, all_states: true };
        let mut meter = Meter::new(&pace, Some((self.0 / model.transition_count()) as u64));
        let game = Game::new(Play::new(model, problem.query.clone(), None), priorities);
        let found = pace.finish(game.settle(Options { precision, ..Options::default() }, &mut meter), drop)?;
        self.spend((meter.iterations as usize + 1) * model.transition_count())?;
        let value = Some(found.1.values[problem.state]).filter(|value| value.width() <= RESOLUTION);
        value.ok_or_else(|| Undecided("The bounds on the formula's probability do not close.".into()))
    }

    /// What each action of the state is worth to an agent that is bound to it.
    pub fn action_values(&mut self, problem: &Situation) -> Result<Vec<Bracket>, Undecided> {
        problem.model.choices(problem.state).map(|choice| self.value(&problem.committed_to(choice)?)).collect()
    }

    pub fn best_actions(&mut self, problem: &Situation) -> Result<Vec<String>, Undecided> {
        Ok(problem.best_of(&self.action_values(problem)?))
    }
}
