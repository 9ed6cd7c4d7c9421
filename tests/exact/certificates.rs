//! Exact values and certificates against the brute force, and the checker as the oracle for larger models.

use fastrand::Rng;
use rmdp::certificate::{Certificate, Game, Proved};
use rmdp::formats::{Source, load};
use rmdp::proof::{certify, certify_on_two_cores, solve_exactly, text_of};
use rmdp::query::{Aim, Precision, Query};
use rmdp::solver::{Algorithm, Options, Solver, Status, Tuning};

use crate::case::{Case, for_cases_with_a_policy, for_discounted_horizons, for_written_cases};
use crate::game::Family;
use crate::random_sets::polytope;
use crate::rational::{Q, Value, ratio};
use crate::skips::Skips;
use crate::solver::{any_vectors, as_if_large};
use crate::{for_seeds, one_of};

const FAMILIES: [Family; 4] = [Family::Ordinary, Family::Signed, Family::Extreme, Family::WrittenOut];

fn value_of(text: &str) -> Value {
    match text {
        "inf" => Value::Infinity,
        "-inf" => Value::MinusInfinity,
        _ => Value::Finite(text.parse().unwrap()),
    }
}

pub fn assert_true(proved: &Proved, case: &Case, text: &str) {
    for (state, value) in case.model.states().zip(&case.values) {
        let (lower, upper) = proved.of(state);
        let holds = value_of(&lower.to_string()) <= *value && *value <= value_of(&upper.to_string());
        assert!(
            holds,
            "UNSOUND: [{lower}, {upper}] for {} at {state:?}: {}\n{text}",
            value.to_double(),
            case.description
        );
    }
}

fn run(case: &Case, query: &Query, options: Options, tuning: Tuning) -> Option<Solver> {
    let mut solver = Solver::tuned(case.model, query, options, tuning).ok()?;
    solver.run();
    Some(solver)
}

pub fn check_exact_values(case: &Case, rng: &mut Rng) {
    // A poor start leaves the work to the iteration in fractions.
    let options = Options { max_iterations: Some(one_of(rng, &[0, 0, 3, 1000])), ..Options::default() };
    let solver = run(case, &case.query, options, Tuning::default()).unwrap();
    let game = Game::new(case.model, &case.query).expect(&case.description);
    let proved = solve_exactly(&game, &solver, &mut |_| ()).expect(&case.description);
    assert!(case.model.states().all(|state| proved.of(state).0 == proved.of(state).1));
    assert_true(&proved, case, "");
    assert_eq!(text_of(proved.certificate()).unwrap().parse::<Certificate>().as_ref(), Ok(proved.certificate()));
}

#[test]
fn exact_values_are_those_of_the_brute_force() {
    for_seeds(400, |rng| {
        let family = one_of(rng, &FAMILIES);
        match rng.u8(..4) {
            0 => for_cases_with_a_policy(rng, family, check_exact_values),
            _ => for_written_cases(rng, family, check_exact_values),
        }
    });
}

#[test]
fn a_discounted_horizon_has_exact_values_and_certificates() {
    for_seeds(50, |rng| {
        for_discounted_horizons(rng, |case, rng| {
            check_exact_values(case, rng);
            let (game, options) = (Game::new(case.model, &case.query).unwrap(), Options::default());
            let solver = run(case, &case.query, options, Tuning::default()).unwrap();
            assert_true(&certified(&game, &solver, &case.description), case, "");
        });
    });
}

/// The certificate of a run passes, and proves no less than the run has.
pub fn certified(game: &Game, solver: &Solver, context: &str) -> Proved {
    let certificate = certify(game, solver, &mut |_| ()).expect(context);
    assert_eq!(certify_on_two_cores(game, solver, &mut |_| ()).as_ref(), Ok(&certificate), "{context}");
    let text = text_of(&certificate).unwrap();
    let proved = game.check(text.parse().unwrap(), &mut |_| ()).expect(context);
    let (found, claimed) = (proved.bounds(), solver.bounds());
    assert!(claimed.lower <= found.lower && found.upper <= claimed.upper, "{found:?} for {claimed:?}: {context}");
    proved
}

#[test]
fn the_bounds_of_any_step_have_a_certificate() {
    for_seeds(400, |rng| {
        let family = one_of(rng, &FAMILIES);
        for_written_cases(rng, family, |case, rng| {
            let game = Game::new(case.model, &case.query).expect(&case.description);
            for steps in [rng.u64(..12), 2000] {
                let options = Options {
                    algorithm: one_of(rng, &[Algorithm::Auto, Algorithm::Bounded, Algorithm::Optimistic]),
                    precision: Precision { relative: rng.bool(), all_states: rng.bool(), ..Precision::default() },
                    max_iterations: Some(steps),
                    ..Options::default()
                };
                let tuning = if rng.bool() { Tuning::default() } else { as_if_large(rng) };
                let context = format!("{options:?} {tuning:?} {}", case.description);
                let solver = run(case, &case.query, options, tuning).unwrap();
                assert_true(&certified(&game, &solver, &context), case, "");
            }
        });
    });
}

/// Changes the values, ranks, turns, biases and levels of a certificate. A false fixpoint tends to be a value that
/// stands elsewhere, given to several states at once.
fn spoil(rng: &mut Rng, text: &str) -> String {
    let mut lines: Vec<Vec<String>> = text.lines().map(|line| line.split(' ').map(String::from).collect()).collect();
    let is_entry = |at: &usize| lines[*at][0].ends_with(|c: char| c.is_ascii_digit() || c == 'f');
    let entries: Vec<usize> = (0..lines.len()).filter(is_entry).collect();
    let (other, kind) = (lines[one_of(rng, &entries)][0].clone(), rng.u8(..6));
    let value = one_of(rng, &[other.as_str(), &other, "0", "1", "-1", "7", "inf", "-inf"]).to_owned();
    let (start, nudge) = (rng.usize(..entries.len()), ratio(one_of(rng, &[-1, 1]), one_of(rng, &[1, 10, 1 << 60])));
    for &at in entries[start..].iter().take(rng.usize(1..7)) {
        let line = &mut lines[at];
        match (kind, line[0].parse::<Q>()) {
            (0 | 1, _) => line[0] = value.clone(),
            (2 | 3, Ok(own)) => line[0] = (own + &nudge).to_string(),
            _ => {}
        }
        if kind % 2 == 1 || kind == 4 {
            line.truncate(1);
            line.extend([rng.u8(..4).to_string(), rng.i8(-3..4).to_string()]);
        }
    }
    lines.iter().map(|line| line.join(" ") + "\n").collect()
}

#[test]
fn no_spoilt_or_misplaced_certificate_proves_a_false_bound() {
    let (counts, skips) = (std::cell::Cell::new([0; 2]), Skips::at_most(0.05));
    for_seeds(200, |rng| {
        let family = one_of(rng, &FAMILIES[..2]);
        for_written_cases(rng, family, |case, rng| {
            let game = Game::new(case.model, &case.query).unwrap();
            let [agent, environment] = [(); 2].map(|()| one_of(rng, &[Aim::Min, Aim::Max]));
            for query in [case.query.clone(), Query { agent, environment, ..case.query.clone() }] {
                let Some(solver) = skips.count(run(case, &query, Options::default(), Tuning::default())) else {
                    continue;
                };
                let proved = solve_exactly(&Game::new(case.model, &query).unwrap(), &solver, &mut |_| ()).unwrap();
                let whole = proved.certificate().to_string();
                for round in 0..20 {
                    let text = (0..round % 4).fold(whole.clone(), |text, _| spoil(rng, &text));
                    let outcome = text.parse().and_then(|certificate| game.check(certificate, &mut |_| ()));
                    outcome.iter().for_each(|proved| assert_true(proved, case, &text));
                    let mut all = counts.get();
                    all[usize::from(outcome.is_ok())] += 1;
                    counts.set(all);
                }
            }
        });
    });
    assert!(counts.get().iter().all(|&count| count > 0), "{counts:?}");
}

/// Of 50 to 2,000 states, most often few. Steps lead to states nearby, so that there are many components, long ways round and end components.
fn larger_model(rng: &mut Rng, has_losses: bool) -> String {
    let (states, reach) = ((50.0 * 40f64.powf(rng.f64().powi(3))) as usize, one_of(rng, &[2, 5, 20]));
    let (rare, idling, stops) = (rng.bool().then(|| ratio(1, 1000)), one_of(rng, &[1, 3, 20]), one_of(rng, &[15, 200]));
    let sets: Vec<(usize, String)> =
        (0..12).map(|at| 2 + at % 2).map(|n| (n, polytope(rng, n, rare.as_ref()).json())).collect();
    let action = |rng: &mut Rng, state: usize| {
        let sure = (1, r#"{"kind": "point", "p": [1]}"#.to_owned());
        let (count, set) = if rng.u8(..4) == 0 { sure } else { one_of(rng, &sets) };
        let mut near = Vec::from_iter(state.saturating_sub(reach)..states.min(state + reach + 1));
        rng.shuffle(&mut near);
        near.truncate(count);
        let reward = |rng: &mut Rng| if rng.u8(..idling) > 0 { 0 } else { rng.i8(-3 * i8::from(has_losses)..=3) };
        let (own, extras) =
            (reward(rng), Vec::from_iter((0..count).map(|_| if state.is_multiple_of(9) { reward(rng) } else { 0 })));
        let to = Vec::from_iter(near.iter().map(ToString::to_string));
        format!(r#"{{"reward": {own}, "successor_rewards": {extras:?}, "to": {to:?}, "set": {set}}}"#)
    };
    let state = |state: usize| {
        let count = if rng.u8(..stops) == 0 { 0 } else { rng.usize(1..=3) };
        format!(
            r#"{{"name": "{state}", "actions": [{}]}}"#,
            Vec::from_iter((0..count).map(|_| action(rng, state))).join(", ")
        )
    };
    let listed = Vec::from_iter((0..states).map(state)).join(",\n");
    let goals = Vec::from_iter(
        (1..states).filter(|&state| rng.u8(..stops) == 0 || state + 1 == states).map(|state| state.to_string()),
    );
    format!(r#"{{"rmdp": 1, "labels": {{"goal": {goals:?}}}, "states": [{listed}]}}"#)
}

#[test]
fn larger_models_close_and_are_certified() {
    for_seeds(30, |rng| {
        let (letter, path, has_losses) = one_of(
            rng,
            &[
                ('P', r#"F "goal""#, false),
                ('P', r#"G !"goal""#, false),
                ('R', r#"F "goal""#, false),
                ('R', r#"Fc "goal""#, false),
                ('R', "S", true),
                ('R', "Cdiscount=0.99", true),
            ],
        );
        let query = format!("{letter}{}{}=? [{path}]", one_of(rng, &["min", "max"]), one_of(rng, &["min", "max"]));
        let text = larger_model(rng, has_losses);
        std::env::var("RMDP_SAVE").into_iter().for_each(|path| std::fs::write(path, &text).unwrap());
        let loaded = load(&[Source::new("m.json", text)], &[]).unwrap();
        let question = loaded.query(&query).unwrap();
        let precision = Precision { relative: true, all_states: true, ..Precision::default() };
        let (options, tuning) = (
            Options { precision, ..Options::default() },
            Tuning { forced_vectors: any_vectors(rng), ..Tuning::default() },
        );
        let mut solver = Solver::tuned(loaded.model(), &question.query, options, tuning).unwrap();
        let status = solver.run();
        certified(&Game::of(loaded.model(), &question).unwrap(), &solver, &query);
        // No relative precision shows a value beyond the range of doubles, or one made of gains and losses that cancel.
        let is_shown = |state| {
            let bounds = solver.state_bounds(state);
            precision.is_met_by(bounds)
                || bounds.width() < if has_losses { 1e-12 } else { 1e-300 }
                || bounds.lower == f64::MAX
        };
        assert!(status == Status::Converged || loaded.model().states().all(is_shown), "STUCK: {status:?} {query}");
    });
}
