//! What is asked of a model: the objective, the two players' aims and the precision.

use crate::model::{Model, StateId};
pub use crate::uncertainty::Aim;
use crate::uncertainty::Bracket;

/// One entry per state.
pub type StateSet = Vec<bool>;

/// The quantity whose expectation is asked for.
#[derive(Clone, Debug, PartialEq)]
pub enum Objective {
    /// `[C]`, or with a target `[Fc target]`: all reward, up to the target if there is one.
    TotalReward {
        /// An index into the model's reward structures.
        rewards: usize,
        /// The states in which rewards stop.
        target: Option<StateSet>,
    },
    /// `R [F target]`: reward up to the target, and infinity if that is missed.
    ShortestPath {
        /// An index into the model's reward structures.
        rewards: usize,
        /// The states to reach.
        target: StateSet,
    },
    /// `[S]` or `[LRA]`.
    LongRunAverage {
        /// An index into the model's reward structures.
        rewards: usize,
    },
    /// `[Cdiscount=γ]`, for 0 ≤ γ < 1. The first reward is undiscounted.
    Discounted {
        /// An index into the model's reward structures.
        rewards: usize,
        /// The factor γ.
        discount: f64,
    },
    /// `[C<=steps]`. For `[C<=steps discount=γ]`, see [`Model::with_horizon_discount`].
    FiniteHorizon {
        /// An index into the model's reward structures.
        rewards: usize,
        /// How many steps count.
        steps: u64,
    },
    /// `P [F target]`, or `[through U target]`, within `steps` if given.
    Reach {
        /// The states that the play may pass on the way; `None` for all.
        through: Option<StateSet>,
        /// The states to reach.
        target: StateSet,
        /// How many steps count; `None` for all.
        steps: Option<u64>,
    },
    /// `[G safe]`, for `steps` if given.
    Safety {
        /// The states to stay in.
        safe: StateSet,
        /// How many steps count; `None` for all.
        steps: Option<u64>,
    },
    /// `[X target]`.
    Next {
        /// The states to reach.
        target: StateSet,
    },
}

impl Objective {
    /// Whether only a fixed number of steps count, so that the best action can depend on the time.
    pub fn is_step_bounded(&self) -> bool {
        self.step_bound().is_some()
    }

    pub(crate) fn step_bound(&self) -> Option<u64> {
        match *self {
            Objective::FiniteHorizon { steps, .. } => Some(steps),
            Objective::Reach { steps, .. } | Objective::Safety { steps, .. } => steps,
            Objective::Next { .. } => Some(1),
            _ => None,
        }
    }

    /// The factor by which each step counts less than the one before, if there is one.
    pub(crate) fn discount(&self, model: &Model) -> Option<f64> {
        match *self {
            Objective::Discounted { discount, .. } => Some(discount),
            Objective::FiniteHorizon { .. } => model.horizon_discount().map(|discount| discount.double),
            _ => None,
        }
    }

    /// What is still earned from a state in which the objective ends the walk.
    #[inline(always)]
    pub(crate) fn ends_at(&self, state: StateId) -> Option<f64> {
        match self {
            Objective::TotalReward { target: Some(target), .. } | Objective::ShortestPath { target, .. } => {
                target[state].then_some(0.0)
            }
            Objective::Reach { target, .. } if target[state] => Some(1.0),
            Objective::Reach { through: Some(allowed), .. } | Objective::Safety { safe: allowed, .. } => {
                (!allowed[state]).then_some(0.0)
            }
            _ => None,
        }
    }

    /// The position of the reward structure that counts.
    pub(crate) fn reward_structure(&self) -> Option<usize> {
        match *self {
            Objective::TotalReward { rewards, .. }
            | Objective::ShortestPath { rewards, .. }
            | Objective::LongRunAverage { rewards }
            | Objective::Discounted { rewards, .. }
            | Objective::FiniteHorizon { rewards, .. } => Some(rewards),
            Objective::Reach { .. } | Objective::Safety { .. } | Objective::Next { .. } => None,
        }
    }

    /// Whether this is a sum with no end in time that has a negative reward before its target.
    pub(crate) fn has_losses(&self, model: &Model) -> bool {
        match *self {
            Objective::TotalReward { rewards, .. } | Objective::ShortestPath { rewards, .. } => {
                model.states_with_losses(rewards).any(|state| self.ends_at(state).is_none())
            }
            _ => false,
        }
    }

    /// The sets of states that the objective names.
    pub(crate) fn state_sets(&self) -> impl Iterator<Item = &StateSet> {
        let (first, second) = match self {
            Objective::TotalReward { target, .. } => (target.as_ref(), None),
            Objective::ShortestPath { target, .. } | Objective::Next { target } => (Some(target), None),
            Objective::Reach { through, target, .. } => (through.as_ref(), Some(target)),
            Objective::Safety { safe, .. } => (Some(safe), None),
            _ => (None, None),
        };
        first.into_iter().chain(second)
    }

    pub(crate) fn state_sets_mut(&mut self) -> impl Iterator<Item = &mut StateSet> {
        use Objective::*;
        let sets = match self {
            TotalReward { target, .. } => [target.as_mut(), None],
            ShortestPath { target, .. } | Next { target } | Safety { safe: target, .. } => [Some(target), None],
            Reach { through, target, .. } => [Some(target), through.as_mut()],
            LongRunAverage { .. } | Discounted { .. } | FiniteHorizon { .. } => [None, None],
        };
        sets.into_iter().flatten()
    }
}

/// An objective, and what each player wants of it.
#[derive(Clone, Debug, PartialEq)]
pub struct Query {
    /// What is measured.
    pub objective: Objective,
    /// The aim of the player who chooses actions.
    pub agent: Aim,
    /// The aim of the player who picks distributions from the sets.
    pub environment: Aim,
}

/// How close the bounds must come.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Precision {
    /// The largest gap allowed between the bounds. Default: 1e-6.
    pub epsilon: f64,
    /// Whether the gap is measured as a share of the value. Default: false.
    pub relative: bool,
    /// Whether every state must be precise, or only the initial ones. Default: false.
    pub all_states: bool,
}

impl Default for Precision {
    fn default() -> Precision {
        Precision { epsilon: 1e-6, relative: false, all_states: false }
    }
}

impl Precision {
    /// Fails with the cause, in words.
    pub(crate) fn check(&self) -> Result<(), String> {
        let is_valid = self.epsilon > 0.0 && self.epsilon.is_finite();
        is_valid.then_some(()).ok_or_else(|| format!("the precision must be a positive number, not {}", self.epsilon))
    }

    /// The gap of `bounds`, in the unit that `epsilon` is in.
    #[inline]
    pub fn gap(&self, bounds: Bracket) -> f64 {
        let width = bounds.width();
        if !self.relative || width == 0.0 {
            width
        } else if bounds.lower <= 0.0 && bounds.upper >= 0.0 {
            f64::INFINITY
        } else {
            width / bounds.lower.abs().min(bounds.upper.abs())
        }
    }

    /// Whether the [gap](Self::gap) of `bounds` is at most `epsilon`.
    pub fn is_met_by(&self, bounds: Bracket) -> bool {
        self.gap(bounds) <= self.epsilon
    }
}
