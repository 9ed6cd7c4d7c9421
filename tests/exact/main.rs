//! The sets and the solver against exact rational arithmetic, on seeded random input.
//!
//! `RMDP_SEEDS=0..100000 cargo test --release --test exact solver` runs more seeds, or with `7..8` one of them.

mod brute_force;
mod budgets;
mod case;
mod certificates;
mod chain;
mod conformance;
mod curved_sets;
mod endless;
mod extreme_sets;
mod forgeries;
mod formulas;
mod fractions;
mod game;
mod known_sets;
mod linear_program;
mod long_rows;
mod paths;
mod polytopes;
mod random_sets;
mod rational;
mod shared;
#[path = "../support/skips.rs"]
mod skips;
mod solver;
mod stages;
mod starts;
mod wide_sets;
mod written_set;

use std::cell::RefCell;
use std::panic::{AssertUnwindSafe, catch_unwind};

use fastrand::Rng;
use skips::Skips;

const REFUSED_SHARE: f64 = 0.08;

thread_local! {
    /// The random queries of this test, of which some have no value and can only be refused.
    static QUERIES: RefCell<Skips> = RefCell::new(Skips::at_most(REFUSED_SHARE));
}

/// Runs `check` with one generator per seed, and reports every seed that fails.
fn for_seeds(quick_count: u64, check: impl Fn(&mut Rng)) {
    let seeds = std::env::var("RMDP_SEEDS").map_or(0..quick_count, |text| {
        let (first, end) = text.split_once("..").expect("RMDP_SEEDS is a range such as 0..1000");
        first.parse().unwrap()..end.parse().unwrap()
    });
    let fails = |&seed: &u64| {
        let has_failed = catch_unwind(AssertUnwindSafe(|| check(&mut Rng::with_seed(seed)))).is_err();
        if has_failed {
            eprintln!("repeat with RMDP_SEEDS={seed}..{}", seed + 1);
        }
        has_failed
    };
    let failures: Vec<u64> = seeds.filter(fails).collect();
    assert!(failures.is_empty(), "{} seeds fail: {failures:?}", failures.len());
    drop(QUERIES.replace(Skips::at_most(REFUSED_SHARE)));
}

fn one_of<T: Clone>(rng: &mut Rng, options: &[T]) -> T {
    options[rng.usize(..options.len())].clone()
}

/// Every way to pick one index below each of the sizes.
fn combinations(sizes: &[usize]) -> Vec<Vec<usize>> {
    sizes.iter().fold(vec![vec![]], |prefixes, &size| {
        prefixes.iter().flat_map(|prefix| (0..size).map(move |last| [prefix, &[last][..]].concat())).collect()
    })
}
