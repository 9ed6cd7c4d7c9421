//! How the solver behaves: on models built to mislead it, on models too large for the brute force, and step by step.

mod allocation;
mod growth;
mod hard_cases;
mod larger_models;
mod rewards;
mod stepping;

use rmdp::formats::{Source, load};
use rmdp::query::Precision;
use rmdp::solver::{Algorithm, Options, Solver, Tuning};
use rmdp::uncertainty::Bracket;

/// A solver for a model in any format, before its first step.
fn solver(text: &str, query: &str, options: Options) -> Solver {
    tuned(text, query, options, Tuning::default())
}

fn tuned(text: &str, query: &str, options: Options, tuning: Tuning) -> Solver {
    let loaded = load(&[Source::new("model", text)], &[]).unwrap();
    Solver::tuned(loaded.model(), &loaded.query(query).unwrap().query, options, tuning).unwrap()
}

/// Options that ask for every state to be precise, and for events.
fn options(algorithm: Algorithm) -> Options {
    let precision = Precision { all_states: true, ..Precision::default() };
    Options { algorithm, precision, record_events: true, max_iterations: Some(200_000), ..Options::default() }
}

#[track_caller]
fn assert_encloses(bounds: Bracket, value: f64) {
    assert!(bounds.lower <= value && value <= bounds.upper, "{bounds:?} misses {value}");
}

/// The Haddad–Monmege walk, with an interval in the middle. The worst case reaches the goal with probability 0.69.
fn slow_drift(n: u32) -> String {
    format!(
        "mdp
        module walker
          x : [0..2*{n}] init {n};
          [] x={n} -> [0.69,0.71] : (x'={n}-1) + [0.29,0.31] : (x'={n}+1);
          [] x>0 & x<{n} -> 0.5 : (x'=x-1) + 0.5 : (x'={n});
          [] x>{n} & x<2*{n} -> 0.5 : (x'=x+1) + 0.5 : (x'={n});
        endmodule
        label \"goal\" = x=0;"
    )
}
