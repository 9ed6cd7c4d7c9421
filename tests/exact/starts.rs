//! Initial distributions, against the expectation of the brute force's values.

use fastrand::Rng;
use rmdp::certificate::Game;
use rmdp::model::{Model, StateId};
use rmdp::proof::{certify, solve_exactly};
use rmdp::query::{Aim, Precision};
use rmdp::solver::{Algorithm, Options, Solver, Status, Tuning};
use rmdp::uncertainty::Bracket;
use rmdp::{Input, Request};

use crate::case::{Case, for_cases, for_discounted_horizons, for_written_cases};
use crate::game::Family;
use crate::rational::{Q, Value, double, ratio, sum};
use crate::solver::as_if_large;
use crate::{for_seeds, one_of};

/// Some states, in any order, with decimal probabilities of which some are tiny or 0.
fn distribution(rng: &mut Rng, case: &Case) -> Vec<(StateId, Q)> {
    let mut states: Vec<StateId> = case.model.states().collect();
    rng.shuffle(&mut states);
    states.truncate(rng.usize(2..=states.len()));
    let mut shares: Vec<Q> =
        states[1..].iter().map(|_| ratio(rng.i64(0..20), one_of(rng, &[100, 100, 1_000_000_000]))).collect();
    shares.push(Q::ONE - sum(&shares));
    states.into_iter().zip(shares).collect()
}

fn expected(entries: &[(StateId, Q)], values: &[Value]) -> Value {
    let term = |total: Value, (state, share): &(StateId, Q)| match (total, &values[*state]) {
        (total, _) if share.is_zero() => total,
        (Value::Finite(total), Value::Finite(value)) => Value::Finite(total + share * value),
        (Value::Finite(_), infinite) => infinite.clone(),
        (infinite, _) => infinite,
    };
    entries.iter().fold(Value::Finite(Q::ZERO), term)
}

fn drawn(case: &Case, entries: &[(StateId, Q)]) -> Model {
    let doubles: Vec<_> = entries.iter().map(|(state, share)| (*state, double(share))).collect();
    case.model.clone().with_initial_distribution(&doubles).unwrap()
}

fn text(value: &Value) -> String {
    if let Value::Finite(number) = value { number.to_string() } else { value.to_double().to_string() }
}

fn check_runs(case: &Case, rng: &mut Rng) {
    let entries = distribution(rng, case);
    let (model, value) = (drawn(case, &entries), expected(&entries, &case.values));
    let precision = Precision { epsilon: one_of(rng, &[1e-3, 1e-6]), relative: rng.bool(), all_states: false };
    let algorithm = one_of(rng, &[Algorithm::Auto, Algorithm::Optimistic]);
    let tuning = if rng.bool() { Tuning::default() } else { as_if_large(rng) };
    let context = format!("{entries:?} {precision:?} {algorithm:?} {tuning:?} {}", case.description);
    let options = Options { algorithm, precision, ..Options::default() };
    let mut solver = Solver::tuned(&model, &case.query, options, tuning).unwrap();
    while solver.status() == Status::Running {
        assert!(value.is_in(solver.bounds()), "UNSOUND: {:?}: {context}", solver.bounds());
        solver.step();
    }
    let (bounds, earns) = (solver.bounds(), solver.policy().earns_initially());
    assert!(value.is_in(bounds), "UNSOUND: {bounds:?}: {context}");
    // Only the last digits may be missed: of a huge value, or of the terms of a tiny one.
    let last_digits = if precision.relative { 1e-8 } else { 1e-12 * value.to_double().abs() };
    let is_close = solver.status() == Status::Converged && precision.is_met_by(bounds);
    assert!(is_close || bounds.width() < last_digits, "IMPRECISE: {bounds:?}: {context}");
    let promised = match case.query.agent {
        Aim::Max => Bracket { lower: earns, ..bounds },
        Aim::Min => Bracket { upper: earns, ..bounds },
    };
    assert!(value.is_in(promised) && (precision.is_met_by(promised) || !is_close), "PROMISE: {earns}: {context}");
}

#[test]
fn the_expected_value_is_enclosed_at_every_step_and_meets_the_precision() {
    for_seeds(300, |rng| {
        let family = one_of(rng, &[Family::Ordinary, Family::Signed]);
        if rng.u8(..8) == 0 { for_discounted_horizons(rng, check_runs) } else { for_cases(rng, family, check_runs) }
    });
}

#[test]
fn the_expected_value_is_found_exactly_and_certified() {
    for_seeds(100, |rng| {
        let family = one_of(rng, &[Family::Ordinary, Family::Signed]);
        for_written_cases(rng, family, |case, rng| {
            let entries = distribution(rng, case);
            let (model, value) = (drawn(case, &entries), expected(&entries, &case.values));
            let (game, context) = (Game::new(&model, &case.query).unwrap(), &case.description);
            let mut solver = Solver::new(&model, &case.query, Options::default()).unwrap();
            solver.run();
            let exact = solve_exactly(&game, &solver, &mut |_| ()).expect(context);
            assert_eq!(exact.exact().map(ToString::to_string), Some(text(&value)), "{entries:?} {context}");
            let checked = game.check(certify(&game, &solver, &mut |_| ()).expect(context), &mut |_| ()).expect(context);
            assert!(value.is_in(checked.bounds()), "{entries:?} {context}");
        });
    });
}

/// A tie is the hardest: most initial states are then on one side of it or the other.
#[test]
fn a_threshold_is_compared_with_the_expected_value() {
    for_seeds(100, |rng| {
        for_written_cases(rng, Family::Ordinary, |case, rng| {
            let entries = distribution(rng, case);
            let Value::Finite(value) = expected(&entries, &case.values) else { return };
            let (query, json) = case.description[1..].split_once("' ").unwrap();
            let initial: Vec<_> =
                entries.iter().map(|(state, share)| format!(r#""s{}": "{share}""#, state.0)).collect();
            let input = Input::text(json.replacen(r#""s0""#, &format!("{{{}}}", initial.join(", ")), 1));
            let answer =
                |query: String, exact| input.solve(Request { exact, ..Request::new(query) }).run().expect(json);
            assert_eq!(answer(format!("2 * {query}"), true).exact, Some((&value * Q::from(2)).to_string()), "{json}");
            // Longer numbers are not read exactly.
            for (comparison, holds) in [(">=", true), (">", false)].into_iter().filter(|_| value.to_string().len() < 18)
            {
                let threshold = query.replacen("=?", &format!("{comparison}({value}.0)"), 1);
                assert_eq!(answer(threshold.clone(), false).holds, Some(holds), "{threshold} {entries:?} {json}");
            }
        });
    });
}
