//! The first lower bound of a sum with losses: no play loses more than the most that both players can lose together.

use super::state::Core;
use crate::solver::log::Log;
use crate::solver::problem::{Payoff, Problem};
use crate::solver::report::EventKind;
use crate::solver::side::Side;
use crate::uncertainty::Aim;

/// The problem of losing the most. Its values are finite, since no loss can be repeated for ever.
#[derive(Clone, Debug)]
pub struct Losses(Core);

impl Losses {
    pub fn of(core: &Core) -> Losses {
        let losses: Vec<f64> =
            core.problem.rewards.iter().map(|&reward| if reward < 0.0 { -reward } else { 0.0 }).collect();
        let problem = Problem {
            payoff: Payoff::Total,
            agent: Aim::Max,
            environment: Aim::Max,
            rewards: losses.into(),
            has_losses: false,
            ..core.problem.clone()
        };
        Losses(Core::new(problem, core.given.clone(), Log::default()))
    }

    pub fn core(&mut self) -> &mut Core {
        &mut self.0
    }

    /// Gives `core` its first lower bounds, if all the losses are bounded by now. Returns whether they are.
    pub fn bound_below(&self, core: &mut Core) -> bool {
        let most = &self.0.bounds.upper;
        if most.contains(&f64::INFINITY) {
            return false;
        }
        for state in core.problem.model.states() {
            if core.bounds.tighten(Side::Lower, state, 0.0 - most[state]) {
                core.log.record(EventKind::BoundedBelow, Some(Side::Lower), [state]);
            }
        }
        true
    }
}
