//! The optimisers that work in passes, and the sweeps that use them, for each width of vector and count of threads.

use std::cell::Cell;

use fastrand::Rng;
use rmdp::formats::{Source, load};
use rmdp::query::Precision;
use rmdp::solver::{Options, Side, Solver, Status, Tuning};
use rmdp::uncertainty::{Aim, Bracket, Norm, Scratch, Shape, UncertaintySet, Vectors};

use crate::certificates::certified;
use crate::rational::{Q, Value, doubles, ratio, sum};
use crate::wide_sets::filled;
use crate::{for_seeds, one_of};

/// Some have rare successors, and some are so regular that a budget ends exactly with a successor.
pub fn center(rng: &mut Rng, n: usize) -> Vec<Q> {
    let (most, scales) = (one_of(rng, &[1, 3, 1000, 1000]), one_of(rng, &[1, 1, 12]));
    let weights: Vec<i64> = (0..n).map(|_| rng.i64(1..=most) * 10i64.pow(rng.u32(..scales))).collect();
    weights.iter().map(|&weight| ratio(weight, weights.iter().sum::<i64>() as u64)).collect()
}

pub fn values(rng: &mut Rng, n: usize) -> Vec<f64> {
    let (different, shift) = (one_of(rng, &[2, 5, 1_000_000]), one_of(rng, &[0.0, 0.0, -0.5, -1.0, 1e9]));
    let (scale, decades) = (one_of(rng, &[1.0, 1.0, 1.0, 1e-310, 1e290]), one_of(rng, &[1, 1, 30]));
    let mut value = || f64::from(rng.i32(0..different)) / f64::from(different) / 10f64.powi(rng.i32(0..decades));
    let mut values: Vec<f64> = (0..n).map(|_| (value() + shift) * scale).collect();
    if rng.u8(..4) == 0 {
        values.sort_by(f64::total_cmp);
    }
    values
}

/// The answer that all widths give, with a witness and without, whatever they were asked before.
pub fn in_passes(set: &UncertaintySet, values: &[f64], aim: Aim) -> Option<(Bracket, Vec<f64>)> {
    let scratch = &mut Scratch::default();
    let answer = |vectors: Vectors| {
        set.optimise_in_passes(vectors, values.iter().rev().copied(), aim, scratch, None);
        let mut witness = vec![f64::NAN; values.len()];
        let bracket = set.optimise_in_passes(vectors, values.iter().copied(), aim, scratch, Some(&mut witness))?;
        assert_eq!(set.optimise_in_passes(vectors, values.iter().copied(), aim, scratch, None), Some(bracket));
        Some((bracket, witness))
    };
    let answers: Vec<_> = Vectors::all().into_iter().map(answer).collect();
    assert!(answers.iter().all(|answer| *answer == answers[0]), "{answers:?}");
    let (bracket, witness) = answers[0].clone()?;
    let attained: f64 = witness.iter().zip(values).map(|(p, value)| p * value).sum();
    let size = values.iter().fold(1e-290, |size, value| value.abs().max(size));
    assert!((witness.iter().sum::<f64>() - 1.0).abs() < 1e-13 && witness.iter().all(|&p| p >= 0.0), "{witness:?}");
    assert!((attained - bracket.lower).abs() <= 2e-12 * size && bracket.width() <= 1e-12 * size, "{bracket:?}");
    Some((bracket, witness))
}

/// A shape, and the intervals whose best corner is its own if `best` is the best successor.
fn polytope(rng: &mut Rng, center: &[Q], best: usize) -> (Shape, Vec<Q>, Vec<Q>) {
    let radius = ratio(rng.i64(1..=10), 10u64.pow(one_of(rng, &[1, 1, 2, 3, 9])));
    let each = |end: &dyn Fn(&Q) -> Q| center.iter().map(|p| end(p).max(Q::ZERO)).collect::<Vec<Q>>();
    let (p, size) = (doubles(center), doubles(std::slice::from_ref(&radius))[0]);
    let ball = |norm, radius, weights| Shape::Ball { norm, center: p.clone(), radius, weights };
    let (less, more) = (each(&|p| p - p * &radius), each(&|p| (p + p * &radius).min(Q::ONE)));
    match rng.u8(..7) {
        0 => (Shape::Point { p }, center.to_vec(), center.to_vec()),
        1 => (Shape::Contamination { center: p, radius: size }, less, each(&|_| Q::ONE)),
        2 => (ball(Norm::Infinity, size, None), each(&|p| p - &radius), each(&|p| p + &radius)),
        3 => (ball(Norm::Infinity, size, Some(doubles(&each(&|p| Q::ONE / p)))), less, more),
        4 => {
            let mut upper = center.to_vec();
            upper[best] += &radius;
            (ball(Norm::P(1), 2.0 * size, None), each(&|_| Q::ZERO), upper)
        }
        _ => {
            let mut end = |(wide, p): (Q, &Q)| if rng.u8(..4) == 0 { p.clone() } else { wide };
            let lower: Vec<Q> = less.into_iter().zip(center).map(&mut end).collect();
            let upper: Vec<Q> = more.into_iter().zip(center).map(&mut end).collect();
            (Shape::Interval { lower: doubles(&lower), upper: doubles(&upper) }, lower, upper)
        }
    }
}

fn length(rng: &mut Rng) -> usize {
    let longest = one_of(rng, &[10, 10, 40, 40, 300]);
    rng.usize(2..longest)
}

#[test]
fn polytopes_enclose_the_exact_optimum() {
    let counts = Cell::new((0, 0));
    for_seeds(2000, |rng| {
        let (n, aim) = (length(rng), one_of(rng, &[Aim::Min, Aim::Max]));
        let (center, values) = (center(rng, n), values(rng, n));
        let mut best_first: Vec<usize> = (0..n).collect();
        best_first.sort_by(|&a, &b| values[a].total_cmp(&values[b]));
        if aim == Aim::Max {
            best_first.reverse();
        }
        let (shape, lower, upper) = polytope(rng, &center, best_first[0]);
        let best = filled(&lower, &upper, &best_first);
        assert_eq!(sum(&best), Q::ONE);
        let (set, kept) = UncertaintySet::new(shape, n).unwrap();
        let found = (kept.len() == n).then(|| in_passes(&set, &values, aim)).flatten();
        counts.set((counts.get().0 + 1, counts.get().1 + usize::from(found.is_some())));
        let Some((bracket, _)) = found else { return };
        let optimum = Value::expectation(&best, &values);
        assert!(optimum.is_in(bracket), "{bracket:?} misses {optimum:?}: {aim:?} of {values:?} over {:?}", set.shape());
        let is_on_best = best.iter().zip(&values).all(|(p, &value)| p.is_zero() || value == values[best_first[0]]);
        assert!(!is_on_best || bracket.width() == 0.0, "{bracket:?} is not exact");
    });
    let (asked, answered) = counts.get();
    assert!(asked < 100 || answered * 10 >= asked * 7, "only {answered} of {asked}");
}

/// The optimiser that carries an error with every number has its own oracle, and a far narrower bracket.
#[test]
fn kl_balls_agree_with_the_careful_optimiser() {
    let counts = Cell::new((0, 0));
    for_seeds(3000, |rng| {
        let (n, aim) = (length(rng), one_of(rng, &[Aim::Min, Aim::Max]));
        let (center, values) = (doubles(&center(rng, n)), values(rng, n));
        let radius = rng.f64() * one_of(rng, &[1e-6, 0.01, 0.1, 0.1, 1.0, 5.0]);
        let (set, _) = UncertaintySet::new(Shape::Kl { center: center.clone(), radius }, n).unwrap();
        let found = in_passes(&set, &values, aim);
        counts.set((counts.get().0 + 1, counts.get().1 + usize::from(found.is_some())));
        let Some((bracket, witness)) = found else { return };
        let careful = set.optimise(&values, aim, &mut Scratch::default());
        assert!(bracket.lower <= careful.upper && careful.lower <= bracket.upper, "{bracket:?} and {careful:?}");
        let divergence: f64 = witness.iter().zip(&center).map(|(p, center)| p * (p / center).ln()).sum();
        assert!((divergence - radius).abs() < 1e-12, "{divergence} for {radius}");
    });
    let (asked, answered) = counts.get();
    assert!(asked < 100 || answered * 5 >= asked, "only {answered} of {asked}");
}

/// Each action leads to up to 30 states nearby, with intervals or an L1 ball.
fn dense_model(rng: &mut Rng) -> String {
    let states = rng.usize(40..90);
    let mut action = |state: usize| {
        let mut near = Vec::from_iter((state.saturating_sub(15)..states.min(state + 16)).map(|it| it.to_string()));
        rng.shuffle(&mut near);
        near.truncate(rng.usize(4..30));
        let weights = Vec::from_iter(near.iter().map(|_| rng.u32(1..50)));
        let total: u32 = weights.iter().sum();
        let scaled = |tenths: u32| Vec::from_iter(weights.iter().map(|it| format!("{}/{}", it * tenths, total * 10)));
        let set = match rng.u8(..3) {
            0 => format!(r#"{{"kind": "point", "p": {:?}}}"#, scaled(10)),
            1 => format!(r#"{{"kind": "ball", "norm": 1, "center": {:?}, "radius": 0.15}}"#, scaled(10)),
            _ => format!(r#"{{"kind": "interval", "lower": {:?}, "upper": {:?}}}"#, scaled(rng.u32(..9)), scaled(11)),
        };
        format!(r#"{{"reward": {}, "to": {near:?}, "set": {set}}}"#, rng.u8(..9))
    };
    let state = |state: usize| {
        let actions = Vec::from_iter((0..if state % 20 == 19 { 0 } else { 4 }).map(|_| action(state)));
        format!(r#"{{"name": "{state}", "actions": [{}]}}"#, actions.join(", "))
    };
    let listed = Vec::from_iter((0..states).map(state)).join(",\n");
    format!(r#"{{"rmdp": 1, "labels": {{"goal": ["39"]}}, "states": [{listed}]}}"#)
}

#[test]
fn dense_models_get_the_same_bits_everywhere_and_are_certified() {
    for_seeds(16, |rng| {
        let paths = [r#"P F<=25 "goal""#, r#"P G<=25 !"goal""#, "R C<=25", r#"P F "goal""#, "R Cdiscount=0.95"];
        let (letter, path) = one_of(rng, &paths).split_at(1);
        let query = format!("{letter}{}{}=? [{path}]", one_of(rng, &["min", "max"]), one_of(rng, &["min", "max"]));
        let loaded = load(&[Source::new("m.json", dense_model(rng))], &[]).unwrap();
        let question = loaded.query(&query).unwrap();
        let solve = |epsilon: f64, tuning: Tuning, threads: usize| {
            let options =
                Options { precision: Precision { epsilon, relative: false, all_states: true }, ..Options::default() };
            let mut solver = Solver::tuned(loaded.model(), &question.query, options, tuning).unwrap();
            solver.use_threads(threads);
            solver.run();
            solver
        };
        let tuning = Tuning { slice: 100, small_model: 0, small_chain: 0, ..Tuning::default() };
        let first = solve(1e-6, tuning, 1);
        assert_eq!(first.status(), Status::Converged, "{query}");
        for (vectors, threads) in Vectors::all().into_iter().cycle().zip([2, 3, 8]) {
            let other = solve(1e-6, Tuning { forced_vectors: Some(vectors), ..tuning }, threads);
            assert!([Side::Lower, Side::Upper].iter().all(|&side| other.values(side) == first.values(side)), "{query}");
        }
        if first.schedule().is_none() {
            certified(&rmdp::certificate::Game::of(loaded.model(), &question).unwrap(), &first, &query);
        }
        // With no passes and no hopes.
        let careful = solve(1e-11, Tuning { dense_state: usize::MAX, ..tuning }, 1);
        for state in loaded.model().states() {
            let (a, b) = (first.state_bounds(state), careful.state_bounds(state));
            assert!(a.lower <= b.upper && b.lower <= a.upper, "{a:?} and {b:?}: {query}");
        }
    });
}

/// Each action has twins that pay a little more or less, by far less than a kept pick can tell.
#[test]
fn no_action_is_ruled_out_by_the_rounding_of_its_last_pick() {
    for_seeds(8, |rng| {
        let mut model: serde_json::Value = serde_json::from_str(&dense_model(rng)).unwrap();
        for state in model["states"].as_array_mut().unwrap() {
            let actions = state["actions"].as_array_mut().unwrap();
            *actions = [&actions[..]; 3].concat();
            for action in actions {
                action["reward"] = format!("{}.00000000{}", action["reward"], rng.u8(..10)).into();
            }
        }
        let loaded = load(&[Source::new("m.json", model.to_string())], &[]).unwrap();
        let (aims, sure) = one_of(rng, &[("maxmin", Side::Lower), ("minmax", Side::Upper)]);
        let query = loaded.query(&format!("R{aims}=? [C<=12]")).unwrap().query;
        let [skipping, plain] = [0, usize::MAX].map(|dense_state| {
            let tuning = Tuning { dense_state, ..Tuning::default() };
            let mut solver = Solver::tuned(loaded.model(), &query, Options::default(), tuning).unwrap();
            solver.run();
            solver
        });
        assert_eq!(skipping.values(sure), plain.values(sure));
    });
}
