//! A proof pauses and reports in each of its stages, however short that is.

use rmdp::certificate::Game;
use rmdp::formats::{Source, load};
use rmdp::proof::{Progress, certify, certify_on_two_cores, solve_exactly};
use rmdp::solver::{Options, Solver};

const TOLL: &str = "state gate\n enter reward -1 -> road\n wait -> gate\n\
                    state road\n drive reward 1 -> road [0.4, 0.5], shut [0.5, 0.6]\nstate shut";

fn stages(query: &str, prove: fn(&Game, &Solver, &mut dyn FnMut(Progress)) -> bool) -> String {
    let loaded = load(&[Source::new("toll.rmdp", TOLL)], &[]).unwrap();
    let question = loaded.query(query).unwrap();
    let mut solver = Solver::new(loaded.model(), &question.query, Options::default()).unwrap();
    solver.run();
    let mut stages = Vec::new();
    assert!(prove(&Game::of(loaded.model(), &question).unwrap(), &solver, &mut |progress| {
        assert!((0.0..=1.0).contains(&progress.share), "{progress:?}");
        stages.push(progress.stage);
    }));
    stages.dedup();
    stages.join(", ")
}

#[test]
fn each_stage_is_reported_in_its_turn() {
    let (total, levels) = ("Rmaxmin=? [C]", "proving that the sum has a value");
    let ranks = format!("proving the lower bound, proving the upper bound, {levels}");
    assert_eq!(stages(total, |a, b, c| certify(a, b, c).is_ok()), format!("reading the bounds, {ranks}"));
    assert_eq!(
        stages(total, |a, b, c| certify_on_two_cores(a, b, c).is_ok()),
        format!("reading the bounds, proving the bounds, {levels}")
    );
    assert_eq!(
        stages(total, |a, b, c| solve_exactly(a, b, c).is_ok()),
        format!("reading the policies, solving in fractions, {ranks}, checking")
    );
    assert_eq!(stages("Rmaxmin=? [C<=9]", |a, b, c| solve_exactly(a, b, c).is_ok()), "counting steps, checking");
}
