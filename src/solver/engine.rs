//! Which algorithm takes the next step, and when one hands over to another.

use super::algorithms::{Bounded, Coupled, FirstLowerBound, Topological};
use super::options::{Algorithm, Options};
use super::problem::Payoff;
use super::report::Status;
use super::sound::{Core, Horizon, Moves};
use super::tuning::{MOST_TEXTBOOK_SWEEPS, SWEEPS_BEFORE_GUESSING, TEXTBOOK_SWEEPS, Tuning};
use crate::model::{Action, StateId};

#[derive(Clone, Debug)]
pub enum Engine {
    StepBounded(Box<Horizon>),
    /// Where a state's actions share a budget.
    Coupled(Box<Coupled>),
    /// Comes before the others if there are losses.
    FirstLowerBound(Box<FirstLowerBound>),
    /// Hands over to `Topological` after this many more sweeps, or when they achieve nothing.
    Bounded(Box<Bounded>, u64),
    Topological(Box<Topological>),
}

impl Engine {
    /// For an objective with no step bound.
    pub fn new(core: &mut Core, options: Options, tuning: Tuning) -> Engine {
        if core.problem().has_losses {
            let mut floor = FirstLowerBound::new(core, tuning);
            // A large model's search is part of the run, where it can be paused.
            let is_small = tuning.is_small(core.problem());
            let mut steps = std::iter::repeat_with(|| floor.step(core)).take(if is_small { usize::MAX } else { 0 });
            if steps.find(|&status| status != Status::Running) != Some(Status::Converged) {
                return Engine::FirstLowerBound(Box::new(floor));
            }
        }
        Engine::unbounded(core, options, tuning)
    }

    fn unbounded(core: &mut Core, options: Options, tuning: Tuning) -> Engine {
        let sweeps = match options.algorithm {
            // The true bounds beside an estimate are to be those of the same sweeps.
            Algorithm::BestEffort => u64::MAX,
            Algorithm::Bounded => MOST_TEXTBOOK_SWEEPS,
            _ if !options.treat_end_components => MOST_TEXTBOOK_SWEEPS,
            Algorithm::Optimistic => return Engine::by_components(options, tuning),
            _ if !tuning.is_small(core.problem()) => return Engine::by_components(options, tuning),
            _ if core.problem().payoff == Payoff::Average => {
                return Engine::Topological(Topological::new(options.precision, tuning, TEXTBOOK_SWEEPS).into());
            }
            _ => TEXTBOOK_SWEEPS,
        };
        match Bounded::new(core, options.precision, options.treat_end_components, tuning) {
            Some(bounded) => Engine::Bounded(Box::new(bounded), sweeps),
            None => Engine::by_components(options, tuning),
        }
    }

    fn by_components(options: Options, tuning: Tuning) -> Engine {
        Engine::Topological(Topological::new(options.precision, tuning, SWEEPS_BEFORE_GUESSING).into())
    }

    /// Once no work is left, returns the reason to give if the precision is not met.
    pub fn step(&mut self, core: &mut Core, options: Options, tuning: Tuning) -> Status {
        match self {
            Engine::StepBounded(horizon) => {
                if !horizon.step(core) {
                    return Status::PrecisionLimit;
                }
            }
            Engine::FirstLowerBound(floor) => match floor.step(core) {
                Status::Converged => *self = Engine::unbounded(core, options, tuning),
                Status::Running => floor.announce(core),
                ending => return ending,
            },
            Engine::Coupled(coupled) => return coupled.step(core),
            Engine::Topological(topological) => return topological.step(core),
            Engine::Bounded(bounded, sweeps_left) => {
                *sweeps_left = sweeps_left.saturating_sub(1);
                if !bounded.step(core) || *sweeps_left == 0 {
                    if let Some(stall) = bounded.stall() {
                        return stall;
                    }
                    *self = Engine::by_components(options, tuning);
                }
            }
        }
        Status::Running
    }

    /// A move for each player everywhere, or only for the agent. For a step-bounded objective, the first.
    pub fn moves(&self, core: &Core, with_environment: bool) -> Moves {
        match self {
            Engine::StepBounded(horizon) => horizon.first_moves(core, with_environment),
            Engine::Coupled(coupled) if with_environment => coupled.moves(core),
            Engine::Coupled(coupled) => coupled.coupling().moves(core, Vec::new()),
            _ => core.moves(with_environment),
        }
    }

    /// The action that the agent is bound to in the next update of `state`.
    pub fn given(&self, state: StateId) -> Option<&Action> {
        match self {
            Engine::StepBounded(horizon) => horizon.given(state),
            Engine::Coupled(coupled) => coupled.coupling().given(state),
            _ => None,
        }
    }

    pub fn horizon(&self) -> Option<&Horizon> {
        if let Engine::StepBounded(horizon) = self { Some(horizon) } else { None }
    }
}
