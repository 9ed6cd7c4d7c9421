//! Proofs in one blocking call.

use crate::certificate::{Certificate, Game, Proved, Refusal};
use crate::proof::{find_certificate, find_exact};
use crate::solver::Solver;
use crate::work::{self, Pace};

/// What a long search is doing.
#[derive(Clone, Copy, Debug, PartialEq)]
#[non_exhaustive]
pub struct Progress {
    /// Such as "checking".
    pub stage: &'static str,
    /// How much of that stage is done, from 0 to 1.
    pub share: f64,
}

type Report<'a> = &'a mut dyn FnMut(Progress);

fn finish<T>(work: impl AsyncFnOnce(&Pace) -> T, report: Report) -> T {
    let pace = Pace::default();
    pace.finish(work(&pace), |progress| {
        if let work::Progress::Proving { stage, share } = progress {
            report(Progress { stage, share });
        }
    })
}

/// A certificate for the bounds that `solver` has so far, which [`Game::check`] is sure to accept. The solver must be for
/// the game's model and query.
pub fn certify(game: &Game, solver: &Solver, report: Report) -> Result<Certificate, Refusal> {
    finish(async |pace| find_certificate(game, solver, false, pace).await, report)
}

/// Like [`certify`], with a thread for each bound. The certificate is the same.
pub fn certify_on_two_cores(game: &Game, solver: &Solver, report: Report) -> Result<Certificate, Refusal> {
    finish(async |pace| find_certificate(game, solver, true, pace).await, report)
}

/// The exact value of every state, with the certificate that proved it. A finished `solver` for the game's model and
/// query supplies the first policies.
pub fn solve_exactly(game: &Game, solver: &Solver, report: Report) -> Result<Proved, Refusal> {
    finish(async |pace| find_exact(game, solver, pace).await, report)
}

impl Game {
    /// Checks every condition in every state, and reports the first that fails. `progress` gets the share that is done.
    pub fn check(&self, certificate: Certificate, progress: &mut dyn FnMut(f64)) -> Result<Proved, Refusal> {
        finish(async |pace| self.verify(certificate, pace).await, &mut |it| progress(it.share))
    }
}
