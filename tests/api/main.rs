//! The one way in, as a program and as the command line use it.

mod budgets;
mod cli;
mod equivalent;
mod jobs;
mod memories;
mod oracle;
mod playing;
mod policy_files;
mod shared;
#[path = "../support/skips.rs"]
mod skips;
mod starts;
mod unseen;

use fastrand::Rng;
use rmdp::{Answer, Bracket, Error, Input, Request, Source};

const DEADLINE: &str = include_str!("frozen/deadline.rmdp");
/// The best policy is slow at first and fast at the end, and earns 0.8285.
const IN_FOUR_STEPS: &str = r#"Pmaxmin=? [F<=4 "goal"]"#;
/// The best policy needs a memory, and earns 0.755.
const ON_TIME: &str = r#"Pmaxmin=? [(X X "goal") | (X X X "goal")]"#;

/// `RMDP_SEEDS=0..10000` runs others.
fn for_seeds(count: u64, mut check: impl FnMut(&mut Rng)) {
    let seeds = std::env::var("RMDP_SEEDS").map_or(0..count, |text| {
        let (first, end) = text.split_once("..").unwrap();
        first.parse().unwrap()..end.parse().unwrap()
    });
    seeds.for_each(|seed| check(&mut Rng::with_seed(seed)));
}

fn play(model: &str, policy: &str, request: impl Into<Request>) -> Result<Answer, Error> {
    Input { policy: Some(Source::new("policy", policy)), ..Input::text(model) }.solve(request).run()
}

#[track_caller]
fn assert_encloses(bounds: Bracket, value: f64, context: &str) {
    let slack = 1e-9 * value.abs().clamp(1.0, 1e9);
    assert!(bounds.lower - slack <= value && value <= bounds.upper + slack, "{value} is not in {bounds:?}: {context}");
}

#[track_caller]
fn assert_closes_on(bounds: Bracket, value: f64, context: &str) {
    assert_encloses(bounds, value, context);
    assert!(bounds.width() < 1e-5, "{bounds:?} is wide: {context}");
}
