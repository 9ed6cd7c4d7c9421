//! The search for a first lower bound, which a sum with losses needs before anything else.

use super::topological::Topological;
use crate::query::Precision;
use crate::solver::report::{EventKind, Status};
use crate::solver::side::Side;
use crate::solver::sound::{Core, Losses};
use crate::solver::tuning::{LOSS_PRECISION, SWEEPS_BEFORE_GUESSING, Tuning};

#[derive(Clone, Debug)]
pub struct FirstLowerBound {
    losses: Losses,
    search: Topological,
}

impl FirstLowerBound {
    pub fn new(core: &Core, tuning: Tuning) -> FirstLowerBound {
        let precision = Precision { epsilon: LOSS_PRECISION, relative: true, all_states: true };
        FirstLowerBound {
            losses: Losses::of(core),
            search: Topological::new(precision, tuning, SWEEPS_BEFORE_GUESSING),
        }
    }

    /// Returns `Converged` once every state has a finite lower bound.
    pub fn step(&mut self, core: &mut Core) -> Status {
        let status = self.search.step(self.losses.core());
        if self.losses.bound_below(core) { Status::Converged } else { status }
    }

    /// Says that a step has been spent on the search.
    pub fn announce(&self, core: &mut Core) {
        core.log.record(EventKind::Guessed, Some(Side::Lower), core.problem().own_states());
    }
}
