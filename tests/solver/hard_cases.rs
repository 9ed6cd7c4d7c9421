//! Models on which a literal reading of the paper, or a careless solver, goes wrong.

use rmdp::query::{Aim, Objective, Precision, Query};
use rmdp::solver::{Algorithm, Options, Solver, Status};

use crate::{assert_encloses, options, slow_drift, solver};

const GOAL: &str = "Pmaxmin=? [F \"goal\"]";

#[track_caller]
fn assert_solves(text: &str, query: &str, value: f64) {
    for algorithm in [Algorithm::Auto, Algorithm::Optimistic, Algorithm::Game] {
        let mut solver = solver(text, query, options(algorithm));
        while solver.step() == Status::Running {
            assert_encloses(solver.bounds(), value);
        }
        assert_eq!(solver.status(), Status::Converged, "{algorithm:?}");
        assert_encloses(solver.bounds(), value);
    }
}

#[test]
fn slow_drift_closes_in_few_steps() {
    let mut solver = solver(&slow_drift(20), GOAL, options(Algorithm::Auto));
    assert_eq!(solver.run(), Status::Converged);
    assert_encloses(solver.bounds(), 0.69);
    assert!(solver.iterations() < 200, "{}", solver.iterations());
}

/// At 1,200 the values of neighbours differ by less than the smallest double.
#[test]
fn a_drift_too_slow_for_doubles_closes() {
    for n in [70, 300, 1200] {
        assert_solves(&slow_drift(n), GOAL, 0.69);
    }
}

#[test]
fn plain_sweeps_hand_over_when_they_stand_still() {
    let mut solver = solver(&slow_drift(1100), GOAL, options(Algorithm::Bounded));
    assert_eq!(solver.run(), Status::Converged);
    assert_encloses(solver.bounds(), 0.69);
}

#[test]
fn a_discount_near_one_keeps_its_digits() {
    assert_solves(
        "state a\n on reward 1000 -> a 0.5, b 0.5\nstate b\n on reward 1000 -> a",
        "Rmax=? [Cdiscount=0.9999]",
        1e7,
    );
}

/// Rounding at each of the states would add up to more than the precision.
#[test]
fn a_long_chain_of_single_states_closes() {
    let text = "dtmc
        module counter
          x : [0..10000];
          [] x<10000 -> (x'=x+1);
        endmodule
        rewards x<10000 : 300.1; endrewards";
    assert_solves(text, "R=? [C]", 3_001_000.0);
}

#[test]
fn gains_and_losses_that_cancel_meet_a_relative_precision() {
    let text = "state a\n on reward 0.1 -> b\nstate b\n on reward 0.2 -> c\nstate c\n on reward -0.3 -> a";
    let precision = Precision { relative: true, ..Precision::default() };
    let mut solver = solver(text, "Rmax=? [S]", Options { precision, ..Options::default() });
    assert_eq!(solver.run(), Status::Converged);
    assert_encloses(solver.bounds(), 0.0);
    assert!(solver.bounds().width() < 1e-12);
}

#[test]
fn a_cycle_that_cancels_leaves_a_gap_in_proportion_to_its_rounds() {
    for rounds in [100_000_u64, 10_000_000, 1_000_000_000] {
        let text = format!(
            "label goal: g\nstate a\n on reward 0.300000001 -> b\n\
             state b\n back reward -0.3 -> a {}/{rounds}, g 1/{rounds}\nstate g\n on -> g",
            rounds - 1
        );
        let precision = Precision { epsilon: 1e-7, relative: true, ..Precision::default() };
        let mut solver = solver(&text, "Rmax=? [F \"goal\"]", Options { precision, ..Options::default() });
        assert_eq!(solver.run(), Status::PrecisionLimit, "{rounds}");
        assert_encloses(solver.bounds(), rounds as f64 * 1e-9);
        // Each bound charges each of the two steps 16 ε of its reward, and as much of its difference in value.
        let charged = rounds as f64 * 8.0 * 16.0 * f64::EPSILON * 0.3;
        assert!(solver.bounds().width() < charged, "{rounds}: {:?}", solver.bounds());
    }
}

#[test]
fn a_precision_finer_than_doubles_stops_and_says_so() {
    let text = "label goal: g\nstate a\n go reward 1 -> b 0.7, g 0.3\nstate b\n back reward 2 -> a\nstate g\n on -> a";
    let queries = [("Rmin=? [F \"goal\"]", 8.0), ("Rmax=? [S]", 1.2), ("Rmax=? [C<=2]", 2.4)];
    for ((query, value), algorithm) in queries.into_iter().flat_map(|q| [(q, Algorithm::Auto), (q, Algorithm::Bounded)])
    {
        let precision = Precision { epsilon: 1e-30, ..Precision::default() };
        let mut solver = solver(text, query, Options { precision, ..options(algorithm) });
        assert_eq!(solver.run(), Status::PrecisionLimit, "{query} {algorithm:?}");
        assert_encloses(solver.bounds(), value);
        assert!(solver.bounds().width() < 1e-12, "{query} {algorithm:?} {:?}", solver.bounds());
    }
}

#[test]
fn rewards_at_the_ends_of_the_range_of_doubles_end_with_true_bounds() {
    for reward in [1e308, 1e300, 1e-300, 5e-324] {
        let text = format!(
            "label goal: g\nstate a\n go reward {reward:e} -> b [0.5, 0.75], g [0.25, 0.5]\nstate b\n back -> a\nstate g\n on -> a"
        );
        for (query, share) in
            [("Rminmax=? [F \"goal\"]", 4.0), ("Rmaxmin=? [S]", 0.5), ("Rmax=? [Cdiscount=0.5]", 4.0 / 3.0)]
        {
            let precision = Precision { epsilon: 1e-30, relative: true, all_states: true };
            let mut solver = solver(&text, query, Options { precision, ..options(Algorithm::Auto) });
            assert_eq!(solver.run(), Status::PrecisionLimit, "{reward} {query}");
            assert_encloses(solver.bounds(), f64::min(reward * share, f64::MAX));
        }
    }
}

#[test]
fn an_idle_cycle_is_no_free_way_to_the_target() {
    let text = "label goal: g\nstate a\n on -> b\nstate b\n back -> a\n pay reward 2 -> g\nstate g";
    assert_solves(text, "Rminmin=? [F \"goal\"]", 2.0);
}

#[test]
fn a_state_without_reward_inherits_a_discounted_loss() {
    let text = "state a\n on -> a 0.5, b 0.5\nstate b\n lose reward -1 -> b";
    assert_solves(text, "Rmaxmin=? [Cdiscount=0.99]", -4950.0 / 50.5);
}

#[test]
fn an_average_of_zero_meets_a_relative_precision() {
    let text = "state a\n on reward 1 -> b\nstate b\n on -> a 0.5, end 0.5\nstate end";
    let precision = Precision { relative: true, ..Precision::default() };
    let mut solver = solver(text, "Rmax=? [S]", Options { precision, ..Options::default() });
    assert_eq!(solver.run(), Status::Converged);
    assert_eq!((solver.bounds().lower, solver.bounds().upper), (0.0, 0.0));
}

#[test]
fn a_rare_switch_still_decides_the_average() {
    let text = "state a\n on -> a 0.9999999, b 0.0000001\nstate b\n on reward 4 -> b 0.9999997, a 0.0000003";
    assert_solves(text, "Rmaxmin=? [S]", 1.0);
}

#[test]
fn a_gain_counts_even_if_it_takes_exponentially_long_to_reach() {
    let text = "mdp
        module climber
          x : [0..200];
          [climb] x<200 -> [0.1,0.2] : (x'=x+1) + [0.8,0.9] : (x'=0);
          [leave] x=200 -> (x'=0);
          [rest] x=200 -> true;
        endmodule
        rewards [climb] true : 1; [rest] true : 3; endrewards";
    assert_solves(text, "Rmaxmin=? [S]", 3.0);
}

#[test]
fn a_region_that_takes_almost_for_ever_to_leave_does_not_hold_the_upper_bound() {
    let text = "mdp
        module drifter
          x : [-2..80] init 0;
          [gamble] x=0 -> 0.5 : (x'=-1) + 0.5 : (x'=-2);
          [linger] x>=0 & x<80 -> [0.1,0.2] : (x'=x+1) + [0.8,0.9] : (x'=max(x-1,0));
          [fall] x=80 -> (x'=-2);
        endmodule
        label \"goal\" = x=-1;";
    assert_solves(text, GOAL, 0.5);
}

#[test]
fn a_long_corridor_with_waiting_is_solved() {
    let text = "mdp
        module gambler
          x : [0..3000] init 750;
          [bet] x>0 & x<3000 -> 0.5 : (x'=x+1) + 0.5 : (x'=x-1);
          [wait] true -> true;
        endmodule
        rewards [bet] true : 0.000001; endrewards
        label \"goal\" = x=3000;";
    assert_solves(text, GOAL, 0.25);
    assert_solves(text, "Rmax=? [C]", 1.6875);
}

#[test]
fn the_library_refuses_what_it_cannot_answer() {
    let model =
        solver("state a\n go reward -1 -> a\n sell reward 2 -> a", "Rmax=? [S]", Options::default()).model().clone();
    let refusal = |objective, epsilon| {
        let options = Options { precision: Precision { epsilon, ..Precision::default() }, ..Options::default() };
        Solver::new(&model, &Query { objective, agent: Aim::Max, environment: Aim::Min }, options)
            .unwrap_err()
            .to_string()
    };
    let total = Objective::TotalReward { rewards: 0, target: None };
    assert!(
        refusal(total, 1e-6)
            .starts_with(r#"action "sell" of state "a" (reward 2) and action "go" of state "a" (reward -1)"#)
    );
    assert!(refusal(Objective::LongRunAverage { rewards: 0 }, f64::NAN).contains("precision"));
    assert!(refusal(Objective::LongRunAverage { rewards: 1 }, 1e-6).contains("no reward structure"));
    assert!(refusal(Objective::Discounted { rewards: 0, discount: 1.0 }, 1e-6).contains("below 1"));
    assert!(refusal(Objective::Next { target: vec![] }, 1e-6).contains("lists 0 states"));
}

#[test]
fn a_successor_that_contamination_avoids_leaves_a_zero_exact() {
    for (prize, query) in [(2.5, "Rmaxmin=? [C<=4]"), (-2.5, "Rminmax=? [C<=4]")] {
        let text = format!(
            "state s\n go -> s 0.25, t 0.25, u 0.25, v 0.25, far 0 within contamination 0.1
            state t\nstate u\nstate v\nstate far\n stay reward {prize} -> far"
        );
        let request = rmdp::Request { relative: true, ..rmdp::Request::new(query) };
        let answer = rmdp::Input::text(text).solve(request).run().unwrap();
        assert_eq!((answer.lower, answer.upper), (0.0, 0.0));
    }
}
