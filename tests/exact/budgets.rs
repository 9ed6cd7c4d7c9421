//! Budgeted sets and sets over all states, against the brute force and against the same sets written in full.

use std::cell::Cell;

use fastrand::Rng;
use rmdp::certificate::Game;
use rmdp::solver::{Options, Solver, Tuning};
use rmdp::uncertainty::{Aim, Caps, Scratch};

use crate::case::{Case, for_cases_with_a_policy, for_written_cases};
use crate::certificates::{assert_true, certified, check_exact_values};
use crate::game::Family;
use crate::long_rows::{center, in_passes, values};
use crate::rational::{Q, Value, double, ratio};
use crate::solver::{as_if_large, check_every_algorithm};
use crate::written_set::{WrittenSet, limits};
use crate::{for_seeds, one_of};

fn check_proofs(case: &Case, rng: &mut Rng) {
    check_exact_values(case, rng);
    let game = Game::new(case.model, &case.query).expect(&case.description);
    for steps in [rng.u64(..12), 2000] {
        let options = Options { max_iterations: Some(steps), ..Options::default() };
        let tuning = if rng.bool() { Tuning::default() } else { as_if_large(rng) };
        let mut solver = Solver::tuned(case.model, &case.query, options, tuning).unwrap();
        solver.run();
        assert_true(&certified(&game, &solver, &case.description), case, "");
    }
}

fn check_family(family: Family, seeds: u64) {
    for_seeds(seeds, |rng| match rng.u8(..4) {
        0 => for_cases_with_a_policy(rng, family, check_every_algorithm),
        1 => for_written_cases(rng, family, check_proofs),
        _ => for_written_cases(rng, family, check_every_algorithm),
    });
}

#[test]
fn budgeted_models_have_true_bounds_policies_and_proofs() {
    check_family(Family::Budgeted, 80);
}

#[test]
fn models_over_all_states_have_true_bounds_policies_and_proofs() {
    check_family(Family::Anywhere, 150);
}

/// Moves mass from the last in the `order` to the first.
fn moved(center: &[Q], radius: &Q, caps: &Caps<Q>, mut order: &[usize]) -> Vec<Q> {
    let (mut p, mut left, limits) = (center.to_vec(), radius / ratio(2, 1), limits(center, caps));
    while let &[best, .., worst] = order {
        let (room, spare) = (&limits[best].1 - &p[best], &p[worst] - &limits[worst].0);
        order = if room <= spare { &order[1..] } else { &order[..order.len() - 1] };
        let mass = room.min(spare).min(left.clone());
        (p[best], p[worst], left) = (&p[best] + &mass, &p[worst] - &mass, left - &mass);
    }
    p
}

#[test]
fn long_budgeted_rows_enclose_the_exact_optimum() {
    let counts = Cell::new((0, 0));
    for_seeds(1000, |rng| {
        let longest = one_of(rng, &[10, 10, 10, 40, 40, 40, 100, 900]);
        let (n, aim) = (rng.usize(2..longest), one_of(rng, &[Aim::Min, Aim::Max]));
        let (center, values) = (center(rng, n), values(rng, n));
        let size = |rng: &mut Rng| ratio(rng.i64(1..=10), 10u64.pow(one_of(rng, &[1, 1, 2, 2, 3, 9])));
        let caps = match rng.u8(..3) {
            0 => Caps::Distance(size(rng)),
            1 => Caps::Share(size(rng) * ratio(2, 1)),
            _ => Caps::Between {
                lower: center.iter().map(|p| p * ratio(rng.i64(0..=4), 4)).collect(),
                upper: center.iter().map(|p| (p + size(rng) * ratio(rng.i64(0..2), 1)).min(Q::ONE)).collect(),
            },
        };
        let (radius, mut order) = (size(rng) * ratio(2, 1), Vec::from_iter(0..n));
        order.sort_by(|&a, &b| values[a].total_cmp(&values[b]));
        if aim == Aim::Max {
            order.reverse();
        }
        let best = moved(&center, &radius, &caps, &order);
        let (optimum, limits) = (Value::expectation(&best, &values), limits(&center, &caps));
        let written = WrittenSet::Budgeted { center: center.clone(), radius: radius.clone(), caps };
        let (set, context) = (written.validated(n).0, format!("{aim:?} of {values:?} over {}", written.json()));

        let mut witness = vec![f64::NAN; n];
        let careful = (set.pick(&values, aim, &mut Scratch::default(), &mut witness), witness);
        let quick = in_passes(&set, &values, aim);
        counts.set((counts.get().0 + 1, counts.get().1 + usize::from(quick.is_some())));
        for (bracket, witness) in quick.into_iter().chain([careful]) {
            assert!(optimum.is_in(bracket), "{bracket:?} misses {optimum:?}: {context}");
            assert!(optimum != Value::of(values[order[0]]) || bracket.width() == 0.0, "not exact: {context}");
            let distance: f64 = witness.iter().zip(&center).map(|(p, center)| (p - double(center)).abs()).sum();
            assert!(distance <= double(&radius) + 1e-13, "{witness:?}: {context}");
            for (&p, (lower, upper)) in witness.iter().zip(&limits) {
                let is_within = double(lower) - 1e-15 <= p && p <= double(upper) + 1e-15;
                assert!(is_within && (p > 0.0 || lower.is_zero()), "{witness:?}: {context}");
            }
        }
    });
    let (asked, answered) = counts.get();
    assert!(asked < 100 || answered * 2 >= asked, "only {answered} of {asked}");
}
