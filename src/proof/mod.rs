//! Finding certificates: for a run's bounds, and for exact values. Nothing here must be trusted, since the checker has
//! the last word.

mod chain;
mod iteration;
mod ranks;
mod series;

use dashu_int::ops::BitTest;

use crate::certificate::{Certificate, Entry, Game, MAX_BITS, MAX_DIGITS, Payoff, Proved, Q, Refusal, Sign, Value};
use crate::solver::{Side, Solver};
use iteration::Iteration;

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

/// The binary digits that backward induction keeps, beyond the first of the least bound.
const SPARE_BITS: usize = 96;

/// A certificate for the bounds that `solver` has so far, which [`Game::check`] is sure to accept. The solver must be for
/// the game's model and query.
pub fn certify(game: &Game, solver: &Solver, report: Report) -> Result<Certificate, Refusal> {
    certify_with(game, solver, false, report)
}

/// Like [`certify`], with a thread for each bound. The certificate is the same.
pub fn certify_on_two_cores(game: &Game, solver: &Solver, report: Report) -> Result<Certificate, Refusal> {
    certify_with(game, solver, true, report)
}

fn certify_with(game: &Game, solver: &Solver, has_second_core: bool, report: Report) -> Result<Certificate, Refusal> {
    if matches!(game.payoff, Payoff::Steps { .. }) {
        let sizes =
            [Side::Lower, Side::Upper].into_iter().flat_map(|side| solver.values(side)).map(|bound| bound.abs());
        let least = sizes.filter(|&size| size > 0.0).fold(1.0, f64::min);
        return Ok(by_induction(game, SPARE_BITS + -least.log2() as usize, report));
    }
    let entries = [Side::Lower, Side::Upper].map(|side| {
        let entry = |state| {
            let (value, bias) = solver.evidence(state, side);
            let infinite = || if solver.values(side)[state] > 0.0 { Value::INFINITY } else { Value::MINUS_INFINITY };
            Entry { value: value.map_or_else(infinite, Value::from), rank: 0, extra: bias }
        };
        game.model.states().map(entry).collect::<Vec<_>>()
    });
    ranks::complete(game, entries, has_second_core, report)
}

/// The exact value of every state, with the certificate that proved it. A finished `solver` for the game's model and
/// query supplies the first policies.
pub fn solve_exactly(game: &Game, solver: &Solver, report: Report) -> Result<Proved, Refusal> {
    let certificate = match game.payoff {
        Payoff::Steps { .. } => by_induction(game, MAX_BITS, report),
        _ => by_iteration(game, solver, report)?,
    };
    if certificate.lower.iter().zip(&certificate.upper).any(|(lower, upper)| lower.value != upper.value) {
        return Err(too_long());
    }
    game.check(certificate, &mut |share| report(Progress { stage: "checking", share }))
}

/// The certificate's text, unless a number in it is too long to be read back.
pub fn text_of(certificate: &Certificate) -> Result<String, Refusal> {
    let entries = certificate.lower.iter().chain(&certificate.upper);
    let mut numbers = entries.flat_map(|entry| entry.value.finite().into_iter().chain([&entry.extra]));
    let is_long = |number: &Q| number.numerator().bit_len() + number.denominator().bit_len() > 3 * MAX_DIGITS;
    if numbers.any(is_long) { Err(too_long()) } else { Ok(certificate.to_string()) }
}

fn too_long() -> Refusal {
    Refusal(format!("an exact value is past the limit of {MAX_DIGITS} characters"))
}

fn by_induction(game: &Game, bits: usize, report: Report) -> Certificate {
    let [lower, upper] = [Sign::Plus, Sign::Minus].map(|sign| {
        let values = game.induction(sign, bits, &mut |share| report(Progress { stage: "counting steps", share }));
        values
            .into_iter()
            .flatten()
            .map(|value| Entry { value: sign.of(value).into(), rank: 0, extra: Q::ZERO })
            .collect()
    });
    Certificate { lower, upper, levels: None, bits }
}

/// The search for ranks tells whether the policies are optimal.
fn by_iteration(game: &Game, solver: &Solver, report: Report) -> Result<Certificate, Refusal> {
    let mut iteration = Iteration::new(game, solver);
    loop {
        let entries = iteration.settle(report);
        match ranks::complete(game, [entries.clone(), entries], false, report) {
            Err(_) if iteration.look_further() => {}
            outcome => return outcome,
        }
    }
}
