//! The solver against the brute force, after every step.

use std::cell::RefCell;

use fastrand::Rng;
use rmdp::query::{Aim, Precision, Query};
use rmdp::solver::{Algorithm, Options, Solver, Status, Tuning};
use rmdp::uncertainty::{Uncertainty, Vectors};

use crate::case::{Case, EPSILON, for_cases, for_cases_with_a_policy, for_discounted_horizons};
use crate::game::{Family, Game};
use crate::skips::Skips;
use crate::{for_seeds, one_of};

const EVERYWHERE: Precision = Precision { epsilon: EPSILON, relative: false, all_states: true };

/// Half the time, a width of vector with which short rows are optimised as long ones are.
pub fn any_vectors(rng: &mut Rng) -> Option<Vectors> {
    rng.bool().then(|| one_of(rng, &Vectors::all()))
}

/// Thresholds so low that a tiny model takes the paths of a large one.
pub fn as_if_large(rng: &mut Rng) -> Tuning {
    Tuning {
        small_model: 0,
        small_chain: one_of(rng, &[0, 300]),
        dense_state: one_of(rng, &[0, 32]),
        guesses_in_doubles: rng.bool(),
        slice: if rng.bool() { 1 } else { rng.usize(1..20) },
        forced_vectors: any_vectors(rng),
        ..Tuning::default()
    }
}

pub fn check_every_algorithm(case: &Case, rng: &mut Rng) {
    for algorithm in Algorithm::ALL {
        case.check_run(Options { algorithm, precision: EVERYWHERE, ..Options::default() }, Tuning::default());
    }
    let options = Options {
        algorithm: one_of(rng, &Algorithm::ALL),
        precision: Precision { relative: rng.bool(), all_states: rng.bool(), ..EVERYWHERE },
        treat_end_components: rng.u8(..4) > 0,
        record_events: true,
        ..Options::default()
    };
    case.check_run(options, Tuning::default());
    let precision = Precision { relative: rng.bool(), ..EVERYWHERE };
    case.check_run(Options { precision, ..Options::default() }, as_if_large(rng));
}

#[test]
fn bounds_hold_at_every_step_and_policies_earn_the_value() {
    for_seeds(400, |rng| for_cases(rng, Family::Ordinary, check_every_algorithm));
}

#[test]
fn signed_rewards_on_successors_close_or_are_refused() {
    for_seeds(400, |rng| for_cases(rng, Family::Signed, check_every_algorithm));
}

#[test]
fn a_discounted_horizon_is_enclosed_at_every_step_and_its_schedule_earns_it() {
    for_seeds(100, |rng| {
        for_discounted_horizons(rng, |case, rng| {
            let precision = Precision { relative: rng.bool(), ..EVERYWHERE };
            case.check_run(Options { precision, ..Options::default() }, Tuning::default());
        });
    });
}

#[test]
fn a_given_policy_gets_its_own_value() {
    for_seeds(200, |rng| {
        let family = one_of(rng, &[Family::Ordinary, Family::Signed]);
        for_cases_with_a_policy(rng, family, |case, _| {
            case.check_run(Options { precision: EVERYWHERE, ..Options::default() }, Tuning::default());
        });
    });
}

#[test]
fn near_ties_and_rare_steps_close() {
    for_seeds(300, |rng| {
        let family = one_of(rng, &[Family::Extreme, Family::WrittenOut]);
        for_cases(rng, family, |case, rng| {
            for tuning in [Tuning::default(), as_if_large(rng)] {
                let precision = Precision { relative: rng.bool(), ..EVERYWHERE };
                case.check_run(Options { precision, ..Options::default() }, tuning);
            }
        });
    });
}

/// Iterating on a chain, as is done when it is too dense to eliminate, is not sure to succeed.
#[test]
fn iterating_instead_of_eliminating_keeps_the_bounds_true() {
    for_seeds(100, |rng| {
        for_cases(rng, Family::Ordinary, |case, rng| {
            let tuning =
                Tuning { guesses_in_doubles: false, free_elimination: 0, most_elimination: 0, ..as_if_large(rng) };
            case.check_steps(Options { precision: EVERYWHERE, ..Options::default() }, tuning, 2000);
        });
    });
}

thread_local!(static MEDDLER: RefCell<Rng> = const { RefCell::new(Rng::with_seed(0)) });

/// Spoils a proposal: wildly, or by so little that only a careful check sees it.
pub fn meddle(values: &mut [f64]) {
    MEDDLER.with_borrow_mut(|rng| {
        let (kind, share, other) = (rng.u8(..8), rng.f64(), one_of(rng, values));
        let nudge = one_of(rng, &[1.0, -1.0]) * 10f64.powi(-rng.i32(5..17));
        for value in values.iter_mut() {
            *value = match kind {
                0 => *value * (1.0 + nudge),
                1 => *value + nudge,
                _ if rng.f64() > share => *value,
                2 => one_of(rng, &[f64::NAN, f64::INFINITY, f64::NEG_INFINITY, f64::MAX, f64::MIN]),
                3 => 20.0 * rng.f64() * rng.f64() - 1.0,
                4 => one_of(rng, &[value.next_up(), value.next_down(), *value * (1.0 + nudge)]),
                5 => one_of(rng, &[0.0, 1.0, other]),
                6 => (*value * 10.0).round() / 10.0,
                _ => *value,
            };
        }
    });
}

#[test]
fn a_hostile_proposer_cannot_make_a_bound_false() {
    for_seeds(300, |rng| {
        MEDDLER.set(rng.fork());
        let family = one_of(rng, &[Family::Ordinary, Family::Extreme, Family::Signed]);
        for_cases(rng, family, |case, rng| {
            let algorithm = one_of(rng, &[Algorithm::Optimistic, Algorithm::Optimistic, Algorithm::Bounded]);
            let precision = Precision { epsilon: 1e-13, relative: rng.bool(), all_states: true };
            let tuning = Tuning { meddle: Some(meddle), slice: 1000, ..as_if_large(rng) };
            case.check_steps(Options { algorithm, precision, ..Options::default() }, tuning, 60);
        });
    });
}

/// No exact value is known, so the guesses in doubles and those in higher precision check each other.
#[test]
fn curved_sets_with_constant_support_close() {
    let skips = Skips::at_most(0.45);
    for_seeds(400, |rng| {
        let (game, objective, text) = Game::with_objective(rng, Family::Exact);
        let uncertainty = format!("{}:{}", one_of(rng, &["l2", "l3", "kl", "chi2"]), one_of(rng, &[1e-7, 0.001, 0.03]));
        let model = game.model().with_uncertainty(uncertainty.parse().unwrap()).unwrap();
        let [agent, environment] = [(); 2].map(|()| one_of(rng, &[Aim::Min, Aim::Max]));
        let query = Query { objective, agent, environment };
        let options = Options { precision: Precision { relative: true, ..EVERYWHERE }, ..Options::default() };
        let context = format!("{uncertainty} {agent:?}{environment:?} {text} {}", game.json());
        let is_constant = model.sets().iter().all(|set| set.has_constant_support());
        let must_close = skips.count(is_constant.then_some(())).is_some();
        let [first, second] =
            [Tuning::default(), Tuning { guesses_in_doubles: false, ..as_if_large(rng) }].map(|tuning| {
                let mut solver = Solver::tuned(&model, &query, options, tuning).unwrap();
                assert!(
                    solver.run() == Status::Converged || !must_close,
                    "STUCK: {:?} {tuning:?} {context}",
                    solver.bounds()
                );
                solver
            });
        for state in model.states() {
            let (a, b) = (first.state_bounds(state), second.state_bounds(state));
            assert!(a.lower <= b.upper && b.lower <= a.upper, "UNSOUND: {a:?} and {b:?}: {context}");
        }
    });
}

#[test]
fn a_larger_radius_never_helps_the_agent() {
    for_seeds(150, |rng| {
        let (game, objective, text) = Game::with_objective(rng, Family::Exact);
        let kind = one_of(rng, &["l1", "l2", "l3", "linf", "relative", "contamination", "kl", "chi2"]);
        let agent = one_of(rng, &[Aim::Min, Aim::Max]);
        let query = Query { objective, agent, environment: agent.opposite() };
        let precision = Precision { all_states: true, ..Precision::default() };
        let solve = |radius: f64| {
            let uncertainty: Uncertainty = format!("{kind}:{radius}").parse().unwrap();
            let model = game.model().with_uncertainty(uncertainty).unwrap();
            let options = Options { precision, max_iterations: Some(2000), ..Options::default() };
            let mut solver = Solver::new(&model, &query, options).unwrap();
            solver.run();
            model.states().map(|state| solver.state_bounds(state)).collect::<Vec<_>>()
        };
        let by_radius = [0.0, 0.01, 0.1, 0.25, 0.5, 1.0].map(solve);
        for (position, smaller) in by_radius.iter().enumerate() {
            for (smaller, larger) in by_radius[position..].iter().flat_map(|larger| smaller.iter().zip(larger)) {
                let helps = if agent == Aim::Max { larger.lower > smaller.upper } else { larger.upper < smaller.lower };
                assert!(!helps, "{smaller:?} becomes {larger:?} under {kind}: {agent:?} {text} {}", game.json());
            }
        }
    });
}
