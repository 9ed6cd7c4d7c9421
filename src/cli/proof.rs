//! `--exact` and `--certificate`.

use rmdp::certificate::{Game, Proved, Refusal};
use rmdp::formats::Question;
use rmdp::proof::{self, Progress};
use rmdp::solver::Solver;

use super::args::Solve;
use super::input::Opened;
use super::terminal::ProgressLine;
use super::{Exit, Failure, output};

impl From<Refusal> for Failure {
    fn from(refusal: Refusal) -> Failure {
        Failure::new(Exit::BadInput, refusal.0)
    }
}

pub fn game(opened: &Opened, question: &Question) -> Result<Game, Failure> {
    let refused = |cause| Refusal(format!("exact values and certificates need fractions and polytopes, but {cause}"));
    Ok(Game::of(opened.loaded.model(), question).map_err(refused)?)
}

/// Writes the certificate if one is asked for, and returns the exact values if those are.
pub fn prove(game: &Game, solver: &Solver, args: &Solve, line: &mut ProgressLine) -> Result<Option<Proved>, Failure> {
    let report = &mut |progress: Progress| line.show(|| format!("{}: {:.0}%", progress.stage, 100.0 * progress.share));
    let exact = args.exact.then(|| proof::solve_exactly(game, solver, report)).transpose()?;
    if let Some(path) = &args.certificate {
        let certify = if args.threads() > 1 { proof::certify_on_two_cores } else { proof::certify };
        let text = match &exact {
            Some(proved) => proof::text_of(proved.certificate()),
            None => proof::text_of(&certify(game, solver, report)?),
        };
        output::write(Some(path), text?)?;
    }
    Ok(exact)
}
