//! Finding certificates: for a run's bounds, and for exact values. Nothing here must be trusted, since the checker has
//! the last word.

mod chain;
mod iteration;
mod ranks;
mod series;
mod threads;

use dashu_int::ops::BitTest;

use crate::certificate::{
    Certificate, Entry, Game, MAX_BITS, MAX_DIGITS, Payoff, Proved, Q, Refusal, Sign, Stage, Value,
};
use crate::solver::{Side, Solver};
use crate::work::Pace;
use iteration::Iteration;

pub use crate::released::proof::*;

/// The binary digits that backward induction keeps, beyond the first of the least bound.
const SPARE_BITS: usize = 96;

/// A certificate for the bounds that `solver` has so far, which [`Game::verify`] is sure to accept. The solver must be
/// for the game's model and query. With a second core each bound has a thread, and the certificate is the same.
pub(crate) async fn find_certificate(
    game: &Game,
    solver: &Solver,
    has_second_core: bool,
    pace: &Pace,
) -> Result<Certificate, Refusal> {
    if matches!(game.payoff, Payoff::Steps { .. }) {
        let sizes =
            [Side::Lower, Side::Upper].into_iter().flat_map(|side| solver.values(side)).map(|bound| bound.abs());
        let least = sizes.filter(|&size| size > 0.0).fold(1.0, f64::min);
        return Ok(by_induction(game, SPARE_BITS + -least.log2() as usize, pace).await);
    }
    let stage = &mut Stage::new(pace, "reading the bounds", 2.0 * game.model.state_count() as f64);
    let entries = [entries(game, solver, Side::Lower, stage).await, entries(game, solver, Side::Upper, stage).await];
    ranks::complete(game, entries, has_second_core, pace).await
}

/// The solver's bounds on one side, as yet without ranks.
async fn entries(game: &Game, solver: &Solver, side: Side, stage: &mut Stage<'_>) -> Vec<Entry> {
    let mut entries = Vec::with_capacity(game.model.state_count());
    for state in game.model.states() {
        let (value, bias) = solver.evidence(state, side);
        let infinite = || if solver.values(side)[state] > 0.0 { Value::INFINITY } else { Value::MINUS_INFINITY };
        entries.push(Entry { value: value.map_or_else(infinite, Value::from), rank: 0, extra: bias });
        stage.advance().await;
    }
    entries
}

/// The exact value of every state, with the certificate that proved it. A finished `solver` for the game's model and
/// query supplies the first policies.
pub(crate) async fn find_exact(game: &Game, solver: &Solver, pace: &Pace) -> Result<Proved, Refusal> {
    let certificate = match game.payoff {
        Payoff::Steps { .. } => by_induction(game, MAX_BITS, pace).await,
        _ if game.agent != game.environment && game.model.shares_budgets() => {
            let cause = "with a shared budget, a value with no step bound need not be a fraction";
            return Err(Refusal(format!("{cause}; --certificate proves its bounds")));
        }
        _ => by_iteration(game, solver, pace).await?,
    };
    if certificate.lower.iter().zip(&certificate.upper).any(|(lower, upper)| lower.value != upper.value) {
        return Err(too_long());
    }
    game.verify(certificate, pace).await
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

async fn by_induction(game: &Game, bits: usize, pace: &Pace) -> Certificate {
    let stage = &mut Stage::new(pace, "counting steps", 2.0 * game.induction_updates());
    let (mut lower, mut upper) = (Vec::new(), Vec::new());
    for (sign, entries) in [(Sign::Plus, &mut lower), (Sign::Minus, &mut upper)] {
        let values = game.induction(sign, bits, stage).await.unwrap_or_default();
        entries.extend(values.into_iter().map(|value| Entry { value: sign.of(value).into(), rank: 0, extra: Q::ZERO }));
    }
    Certificate { lower, upper, levels: None, bits }
}

/// The search for ranks tells whether the policies are optimal.
async fn by_iteration(game: &Game, solver: &Solver, pace: &Pace) -> Result<Certificate, Refusal> {
    let mut iteration = Iteration::new(game, solver, pace).await;
    loop {
        let entries = iteration.settle(pace).await;
        match ranks::complete(game, [entries.clone(), entries], false, pace).await {
            Err(_) if iteration.look_further() => {}
            outcome => return outcome,
        }
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    /// A job that holds one of these can move to another thread.
    #[expect(dead_code, reason = "it only has to compile")]
    fn proofs_are_send(game: &Game, solver: &Solver, certificate: Certificate, pace: &Pace) -> impl Send {
        (find_certificate(game, solver, true, pace), find_exact(game, solver, pace), game.verify(certificate, pace))
    }
}
