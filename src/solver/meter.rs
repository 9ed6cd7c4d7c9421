//! Running solvers as work in slices.

use super::Solver;
use super::report::Status;
use crate::work::{Pace, Progress};

/// Counts the sweeps of one or more runs, and tells when they must end.
pub(crate) struct Meter {
    pub pace: Pace,
    pub iterations: u64,
    limit: Option<u64>,
}

impl Meter {
    pub fn new(pace: &Pace, limit: Option<u64>) -> Meter {
        Meter { pace: pace.clone(), iterations: 0, limit }
    }

    /// Why no further sweep may be made, if none may.
    pub fn halt(&self) -> Option<Status> {
        let is_spent = self.limit.is_some_and(|limit| self.iterations >= limit);
        is_spent.then_some(Status::IterationLimit).or_else(|| self.pace.stop().map(Status::from))
    }

    /// Steps until the run ends, has to, or `suffices`. Its bounds are reported as progress if it `is_the_answer`.
    pub async fn run(
        &mut self,
        solver: &mut Solver,
        mut suffices: impl FnMut(&Solver) -> bool,
        is_the_answer: bool,
    ) -> Status {
        solver.use_threads(self.pace.threads());
        while solver.status() == Status::Running && !suffices(solver) {
            if let Some(status) = self.halt() {
                return status;
            }
            solver.step();
            self.iterations += 1;
            self.pace
                .report(Progress::Solving {
                    iterations: self.iterations,
                    bounds: is_the_answer.then(|| solver.bounds()),
                })
                .await;
        }
        solver.status()
    }
}
