//! Thresholds, nesting, filters and formulas with a memory on uncertain models, against the brute force.

use fastrand::Rng;
use rmdp::formats::{self, Loaded, Posed, Source};
use rmdp::model::StateId;
use rmdp::property::{Ending, Evaluation, Finding};
use rmdp::query::{Aim, Objective, Precision};
use rmdp::solver::Options;

use crate::brute_force::{Outcomes, bounded_values, endless_value};
use crate::game::{Family, Game};
use crate::rational::{Q, Value, best, dot, ratio};
use crate::skips::Skips;
use crate::{for_seeds, one_of};

const COMPARISONS: [&str; 4] = ["<", "<=", ">", ">="];

#[derive(Clone, Copy)]
pub struct Aims(pub Aim, pub Aim);

impl Aims {
    pub fn random(rng: &mut Rng) -> Aims {
        Aims(one_of(rng, &[Aim::Min, Aim::Max]), one_of(rng, &[Aim::Min, Aim::Max]))
    }

    pub fn opposite(self) -> Aims {
        Aims(self.0.opposite(), self.1.opposite())
    }
}

impl std::fmt::Display for Aims {
    fn fmt(&self, out: &mut std::fmt::Formatter) -> std::fmt::Result {
        out.write_str(&format!("{:?}{:?}", self.0, self.1).to_lowercase())
    }
}

fn load(game: &Game) -> Loaded {
    formats::load(&[Source::new("game.json", game.json())], &[]).unwrap()
}

/// What is found in each state. The evaluation must settle them all.
fn findings(loaded: &Loaded, text: &str) -> Vec<Finding> {
    let Posed::Formula(formula) = loaded.pose(text).unwrap_or_else(|mistake| panic!("{text}: {mistake:?}")) else {
        return findings(loaded, &format!("0 + {text}"));
    };
    let precision = Precision { epsilon: 1e-6, relative: true, all_states: true };
    let mut evaluation = Evaluation::new(&formula, Options { precision, ..Options::default() }).unwrap();
    let verdict = evaluation.run().unwrap_or_else(|error| panic!("{text}: {error}"));
    assert_eq!(verdict.ending, Ending::Converged, "{text}: {}", verdict.reason);
    loaded.model().states().map(|state| evaluation.finding(state).unwrap()).collect()
}

pub fn check_numbers(game: &Game, text: &str, expected: &[Value]) {
    for (state, (found, value)) in findings(&load(game), text).into_iter().zip(expected).enumerate() {
        let Finding::Number(bounds, _) = found else { panic!("{text} is no number") };
        assert!(value.is_in(bounds), "{text} in s{state}: {value:?} is not in {bounds:?}\n{}", game.json());
    }
}

fn check_truths(game: &Game, text: &str, expected: impl Iterator<Item = bool>) {
    let expected: Vec<_> = expected.map(|holds| Finding::Truth(Some(holds))).collect();
    assert_eq!(findings(&load(game), text), expected, "{text}\n{}", game.json());
}

/// `None` if the query must be refused.
fn values(game: &Game, objective: &Objective, Aims(agent, environment): Aims) -> Option<Vec<Value>> {
    bounded_values(game, objective, (agent, environment), |_, _, _| true).or_else(|| {
        Some(Outcomes::new(game, objective, endless_value(game, objective, agent)?).values(agent, environment))
    })
}

fn finite(values: Vec<Value>) -> Option<Vec<Q>> {
    values.into_iter().map(|value| if let Value::Finite(number) = value { Some(number) } else { None }).collect()
}

fn reach(through: Option<Vec<bool>>, target: Vec<bool>) -> Objective {
    Objective::Reach { through, target, steps: None }
}

fn compare(value: &Value, comparison: &str, threshold: &Q) -> bool {
    let order = value.cmp(&Value::Finite(threshold.clone()));
    if order.is_eq() { comparison.ends_with('=') } else { order.is_lt() == comparison.starts_with('<') }
}

/// Most often the value of a state, or all but that.
fn threshold(rng: &mut Rng, values: &[Value], is_probability: bool) -> Q {
    let near = if let Value::Finite(value) = one_of(rng, values) { value } else { Q::ONE };
    let hair = ratio(one_of(rng, &[1, -1]), 10u64.pow(rng.u32(3..=18)));
    let threshold = one_of(rng, &[near.clone(), near.clone(), near + hair, Q::ZERO, Q::ONE, ratio(1, 2)]);
    let is_short =
        [threshold.numerator().to_string(), threshold.denominator().to_string()].iter().all(|it| it.len() < 19);
    let is_allowed = !is_probability || (Q::ZERO..=Q::ONE).contains(&threshold);
    if is_short && is_allowed { threshold } else { Q::ZERO }
}

/// A threshold on a random objective, as text and with the states in which it holds.
fn random_threshold(rng: &mut Rng) -> Option<(Game, String, Vec<bool>)> {
    let family = one_of(rng, &[Family::Ordinary, Family::Ordinary, Family::Extreme, Family::Signed]);
    let (game, objective, text) = Game::with_objective(rng, family);
    let (letter, brackets) = text.split_once(' ').unwrap();
    let comparison = one_of(rng, &COMPARISONS);
    let hardest = if comparison.starts_with('>') { Aim::Min } else { Aim::Max };
    let has_aims = rng.bool() || family == Family::Signed;
    let aims = if has_aims { Aims::random(rng) } else { Aims(hardest, hardest) };
    let values = values(&game, &objective, aims)?;
    let threshold = threshold(rng, &values, letter == "P");
    let written_aims = if has_aims { aims.to_string() } else { String::new() };
    let holds = values.iter().map(|value| compare(value, comparison, &threshold)).collect();
    Some((game, format!("{letter}{written_aims}{comparison}({threshold}) {brackets}"), holds))
}

#[test]
fn thresholds_are_decided_rightly_even_at_ties() {
    let skips = Skips::at_most(0.03);
    for_seeds(600, |rng| {
        let Some((game, text, holds)) = skips.count(random_threshold(rng)) else { return };
        check_truths(&game, &text, holds.into_iter());
    });
}

#[test]
fn a_nested_threshold_is_the_set_of_states_where_it_holds() {
    let skips = Skips::at_most(0.03);
    for_seeds(300, |rng| {
        let Some((game, inner, holds)) = skips.count(random_threshold(rng)) else { return };
        let (aims, fails) = (Aims::random(rng), holds.iter().map(|holds| !holds).collect::<Vec<_>>());
        let (objective, path) = match rng.u8(..4) {
            0 => (reach(None, holds), format!("F {inner}")),
            1 => (reach(Some(fails), game.goal.clone()), format!(r#"!{inner} U "goal""#)),
            2 => (Objective::Safety { safe: holds, steps: None }, format!("G {inner}")),
            _ => (Objective::Next { target: fails }, format!("X !{inner}")),
        };
        let outer = values(&game, &objective, aims).unwrap();
        check_numbers(&game, &format!("P{aims}=? [{path}]"), &outer);
        let (comparison, threshold) = (one_of(rng, &COMPARISONS), threshold(rng, &outer, true));
        let expected = outer.iter().map(|value| compare(value, comparison, &threshold));
        check_truths(&game, &format!("P{aims}{comparison}({threshold}) [{path}]"), expected);
    });
}

#[test]
fn filters_and_arithmetic_enclose_their_values() {
    for_seeds(200, |rng| {
        let (mut game, aims) = (Game::random(rng, false, Family::Ordinary), Aims::random(rng));
        game.safe[0] = true;
        let all = finite(values(&game, &reach(None, game.goal.clone()), aims).unwrap()).unwrap();
        let among: Vec<&Q> = all.iter().zip(&game.safe).filter(|(_, is_safe)| **is_safe).map(|it| it.0).collect();
        let (of, total) = (format!(r#"P{aims}=? [F "goal"]"#), crate::rational::sum(among.iter().copied()));
        let same = |text: String, value: Q| check_numbers(&game, &text, &vec![Value::Finite(value); all.len()]);
        let greatest = best(Aim::Max, &among);
        same(format!(r#"filter(max, {of}, "safe")"#), (*greatest).clone());
        same(format!(r#"filter(min, 1 - 2 * {of}, "safe")"#), Q::ONE - *greatest - *greatest);
        same(format!(r#"filter(sum, {of}, "safe")"#), total.clone());
        same(format!(r#"filter(avg, {of}, "safe")"#), total / Q::from(among.len()));
        same(
            format!(r#"filter(count, {of} > 1/2, "safe")"#),
            among.iter().filter(|it| ***it > ratio(1, 2)).count().into(),
        );
        let is_best = all.iter().zip(&game.safe).map(|(value, &is_safe)| is_safe && value == *greatest);
        check_truths(&game, &format!(r#"filter(argmax, {of}, "safe")"#), is_best);
    });
}

/// The values of a play that stops in the first safe state, earns what is left there, and perhaps its rewards before.
fn up_to_safe(game: &Game, left: &[Q], earns: bool, aims: Aims) -> Vec<Value> {
    let mut paying = game.clone();
    for action in paying.states.iter_mut().flatten() {
        for (to, reward) in action.rewards.iter_mut().enumerate() {
            let own = if earns { reward.clone() } else { Q::ZERO };
            *reward = if game.safe[to] { own + &left[to] } else { own };
        }
    }
    let (rewards, target) = (0, game.safe.clone());
    let objective = match earns {
        true => Objective::ShortestPath { rewards, target },
        false => Objective::TotalReward { rewards, target: Some(target) },
    };
    let before = values(&paying, &objective, aims).unwrap().into_iter().enumerate();
    before.map(|(state, value)| if game.safe[state] { Value::Finite(left[state].clone()) } else { value }).collect()
}

fn complement(values: Vec<Value>) -> Vec<Value> {
    finite(values).unwrap().into_iter().map(|value| Value::Finite(Q::ONE - value)).collect()
}

/// Each formula is cut by hand into objectives that need no memory.
#[test]
fn the_product_gives_the_value_of_formulas_without_bounds() {
    let skips = Skips::at_most(0.75);
    for_seeds(200, |rng| {
        let family = one_of(rng, &[Family::Ordinary, Family::Extreme]);
        let (mut game, aims) = (Game::random(rng, false, family), Aims::random(rng));
        game.safe.iter_mut().for_each(|is_safe| *is_safe = rng.u8(..3) == 0);
        let to_goal = |aims| finite(values(&game, &reach(None, game.goal.clone()), aims).unwrap()).unwrap();
        let in_turn = |aims| up_to_safe(&game, &to_goal(aims), false, aims);
        check_numbers(&game, &format!(r#"P{aims}=? [F ("safe" & F "goal")]"#), &in_turn(aims));
        check_numbers(&game, &format!(r#"P{aims}=? [G ("safe" => G !"goal")]"#), &complement(in_turn(aims.opposite())));

        let neither = game.safe.iter().zip(&game.goal).map(|(safe, goal)| !safe && !goal).collect();
        let fails = values(&game, &reach(Some(game.goal.iter().map(|it| !it).collect()), neither), aims.opposite());
        check_numbers(&game, &format!(r#"P{aims}=? ["safe" W "goal"]"#), &complement(fails.unwrap()));

        let (wait, mut later) = (rng.u8(1..5), to_goal(aims));
        for _ in 0..wait {
            let worth = |corners: &[Vec<Q>]| best(aims.1, corners.iter().map(|corner| dot(corner, &later)));
            later = game.states.iter().map(|all| best(aims.0, all.iter().map(|it| worth(&it.corners)))).collect();
        }
        let later: Vec<Value> = later.into_iter().map(Value::Finite).collect();
        check_numbers(&game, &format!(r#"P{aims}=? [F>={wait} "goal"]"#), &later);

        let costs = values(&game, &Objective::ShortestPath { rewards: 0, target: game.goal.clone() }, aims).unwrap();
        if let Some(left) = skips.count(finite(costs)) {
            check_numbers(
                &game,
                &format!(r#"R{aims}=? [F ("safe" & F "goal")]"#),
                &up_to_safe(&game, &left, true, aims),
            );
        }
    });
}

#[test]
fn shares_and_times_are_rewards_of_one() {
    for_seeds(150, |rng| {
        let (game, aims) = (Game::random(rng, false, Family::Ordinary), Aims::random(rng));
        let counting = |counts: &dyn Fn(usize) -> bool| {
            let mut counting = game.clone();
            for (state, actions) in counting.states.iter_mut().enumerate() {
                actions.iter_mut().for_each(|action| action.rewards.fill(u8::from(counts(state)).into()));
            }
            counting
        };
        let share = values(&counting(&|state| game.safe[state]), &Objective::LongRunAverage { rewards: 0 }, aims);
        check_numbers(&game, &format!(r#"S{aims}=? ["safe"]"#), &share.unwrap());
        let time =
            values(&counting(&|_| true), &Objective::ShortestPath { rewards: 0, target: game.goal.clone() }, aims);
        check_numbers(&game, &format!(r#"T{aims}=? [F "goal"]"#), &time.unwrap());
    });
}

#[test]
fn a_tie_in_a_curved_set_is_undecided_through_nesting() {
    let text = "rmdp 1\ninitial before\nstate before\n  go -> coin\nstate coin\n  toss -> heads 0.5, tails 0.5\n\
                state heads\n  stay -> heads\nstate tails\n  stay -> tails\n";
    let loaded = formats::load(&[Source::new("coin.rmdp", text)], &[]).unwrap();
    // The ball reaches from 0.4 to 0.6.
    let loaded = loaded.with_uncertainty("chi2:0.04".parse().unwrap()).unwrap();
    let judge = |text: &str| {
        let Posed::Formula(formula) = loaded.pose(text).unwrap() else { panic!("{text} is a single query") };
        let mut evaluation = Evaluation::new(&formula, Options::default()).unwrap();
        let verdict = evaluation.run().unwrap();
        assert_eq!(evaluation.finding(StateId(0)), Some(verdict.finding.clone()));
        (verdict.finding, verdict.ending)
    };
    let undecided = (Finding::Truth(None), Ending::Undecided);
    assert_eq!(judge("P>=0.4 [F heads]"), undecided);
    assert_eq!(judge("P>=1 [X P>=0.4 [X heads]]"), undecided);
    assert_eq!(judge("P>=0.4 [F heads] | P>0.39 [F heads]"), (Finding::Truth(Some(true)), Ending::Converged));
    assert_eq!(judge("P>=0.4000000001 [F heads]"), (Finding::Truth(Some(false)), Ending::Converged));
    let (Finding::Number(bounds, None), Ending::Undecided) = judge("Pminmin=? [X P>=0.4 [X heads]]") else { panic!() };
    assert_eq!((bounds.lower, bounds.upper), (0.0, 1.0));
}
