//! Full LTL. The oracles know no automaton: one reads a formula on a word that repeats, and the other tries every pair of
//! policies on formulas for which neither player needs a memory.

use fastrand::Rng;
use rmdp::analysis::{Environment, Trial};
use rmdp::query::Aim;
use rmdp::{Answer, Input, Request, Source, Status};

use crate::chain::Chain;
use crate::formulas::Aims;
use crate::game::{Action, Family, Game};
use crate::rational::{Q, Value, best, ratio, unit};
use crate::skips::Skips;
use crate::written_set::WrittenSet;
use crate::{combinations, for_seeds, one_of};

enum Formula {
    Label(usize),
    Not(Box<Formula>),
    Joined(Box<Formula>, &'static str, Box<Formula>),
    Next(Box<Formula>),
    /// `F` and `G` ignore their first operand.
    Temporal(Box<Formula>, char, Option<Window>, Box<Formula>),
}

/// Compares the steps, or what they earn, with a number.
struct Window(bool, &'static str, usize);

/// A word that goes on from its last position at `again`. Each position has its labels, and what leaving it earns.
struct Lasso {
    letters: Vec<([bool; 3], usize)>,
    again: usize,
}

const MOST_IN_A_WINDOW: usize = 3;

impl Formula {
    fn random(rng: &mut Rng, depth: usize, labels: usize) -> Formula {
        let inner = |rng: &mut Rng| Box::new(Formula::random(rng, depth - 1, labels));
        match if depth == 0 { 0 } else { rng.u8(..14) } {
            1 => Formula::Not(inner(rng)),
            2..5 => Formula::Joined(inner(rng), one_of(rng, &["&", "|", "&", "|", "=>", "<=>"]), inner(rng)),
            5 => Formula::Next(inner(rng)),
            6.. => {
                let window = Window(rng.bool(), one_of(rng, &["<=", ">=", ">"]), rng.usize(..=MOST_IN_A_WINDOW));
                let (window, operator) = ((rng.u8(..5) == 0).then_some(window), rng.choice(*b"FFGGUWR").unwrap());
                Formula::Temporal(inner(rng), operator.into(), window, inner(rng))
            }
            _ => Formula::Label(rng.usize(..labels)),
        }
    }

    fn text(&self, labels: &[&str]) -> String {
        match self {
            Formula::Label(label) => format!("\"{}\"", labels[*label]),
            Formula::Not(inner) => format!("(!{})", inner.text(labels)),
            Formula::Joined(left, operator, right) => {
                format!("({} {operator} {})", left.text(labels), right.text(labels))
            }
            Formula::Next(inner) => format!("(X {})", inner.text(labels)),
            Formula::Temporal(left, operator, window, right) => {
                let left = if matches!(operator, 'F' | 'G') { String::new() } else { left.text(labels) };
                let window = window.as_ref().map(|Window(on_rewards, is, bound)| {
                    format!("{}{is}{bound}", if *on_rewards { "{1}" } else { "" })
                });
                format!("({left} {operator}{} {})", window.unwrap_or_default(), right.text(labels))
            }
        }
    }

    /// For each position, by the definitions in PRISM's manual.
    fn truths(&self, word: &Lasso) -> Vec<bool> {
        let each = |holds: &dyn Fn(usize) -> bool| (0..word.letters.len()).map(holds).collect();
        match self {
            Formula::Label(label) => each(&|at| word.letters[at].0[*label]),
            Formula::Not(inner) => inner.truths(word).into_iter().map(|it| !it).collect(),
            Formula::Joined(left, operator, right) => {
                let (a, b) = (left.truths(word), right.truths(word));
                each(&|at| match *operator {
                    "&" => a[at] && b[at],
                    "|" => a[at] || b[at],
                    "=>" => !a[at] || b[at],
                    _ => a[at] == b[at],
                })
            }
            Formula::Next(inner) => {
                let truths = inner.truths(word);
                each(&|at| truths[word.next(at)])
            }
            Formula::Temporal(left, operator, window, right) => {
                let (a, b) = (left.truths(word), right.truths(word));
                each(&|from| match operator {
                    'F' => word.until(from, window, |_| true, |at| b[at]),
                    'G' => !word.until(from, window, |_| true, |at| !b[at]),
                    'U' => word.until(from, window, |at| a[at], |at| b[at]),
                    'W' => !word.until(from, window, |at| a[at] && !b[at], |at| !a[at] && !b[at]),
                    _ => !word.until(from, window, |at| !a[at], |at| !b[at]),
                })
            }
        }
    }
}

impl Lasso {
    fn next(&self, at: usize) -> usize {
        if at + 1 < self.letters.len() { at + 1 } else { self.again }
    }

    /// After so many rounds, a window has opened if it ever does.
    fn until(
        &self,
        mut at: usize,
        window: &Option<Window>,
        before: impl Fn(usize) -> bool,
        then: impl Fn(usize) -> bool,
    ) -> bool {
        let mut earned = 0;
        for steps in 0..(MOST_IN_A_WINDOW + 3) * self.letters.len() {
            let is_open = window.as_ref().is_none_or(|&Window(on_rewards, is, bound)| {
                let order = if on_rewards { earned } else { steps }.cmp(&bound);
                if order.is_eq() { is.ends_with('=') } else { order.is_lt() == is.starts_with('<') }
            });
            if (is_open && then(at)) || !before(at) {
                return is_open && then(at);
            }
            (earned, at) = (earned + self.letters[at].1, self.next(at));
        }
        false
    }
}

/// The words side by side as one chain, so that one automaton reads them all. A last state has every label.
fn chain_of(words: &[Lasso]) -> String {
    let name = |word: usize, at: usize| format!("w{word}_{at}");
    let positions = || words.iter().enumerate().flat_map(|(word, it)| (0..it.letters.len()).map(move |at| (word, at)));
    let mut text = String::new();
    for (label, letter) in ["a", "b", "c"].into_iter().enumerate() {
        let members = positions().filter(|&(word, at)| words[word].letters[at].0[label]);
        text += &members.fold(format!("label {letter}: last"), |line, (word, at)| line + ", " + &name(word, at));
        text.push('\n');
    }
    for (word, at) in positions() {
        let (reward, next) = (words[word].letters[at].1, name(word, words[word].next(at)));
        text += &format!("state {}\n go reward {reward} -> {next}\n", name(word, at));
    }
    text + "state last"
}

fn solve(text: &str, request: Request, policy: Option<String>) -> Result<Answer, rmdp::Error> {
    let input = Input { policy: policy.map(|text| Source::new("", text)), ..Input::text(text) };
    input.solve(Request { all_states: true, ..request }).run()
}

#[test]
fn random_formulas_mean_what_they_say_on_words_that_repeat() {
    let skips = Skips::at_most(0.01);
    for_seeds(1000, |rng| {
        let depth = rng.usize(2..=4);
        let formula = Formula::random(rng, depth, 3);
        let word = |_| {
            let (length, density) = (rng.usize(1..=6), rng.u8(1..=4));
            let letter = |_| ([(); 3].map(|()| rng.u8(..5) < density), one_of(rng, &[0, 0, 1, 2]));
            Lasso { letters: (0..length).map(letter).collect(), again: rng.usize(..length) }
        };
        let words: Vec<Lasso> = (0..12).map(word).collect();
        let (model, query) = (chain_of(&words), format!("P=? [{}]", formula.text(&["a", "b", "c"])));
        let found = solve(&model, Request::new(&query), None);
        let is_too_large = found.as_ref().is_err_and(|error| error.to_string().contains("past the limit"));
        let Some(found) = skips.count((!is_too_large).then_some(found)) else { return };
        let (found, expected) = (found.unwrap().values, words.iter().flat_map(|word| formula.truths(word)));
        for (state, (value, holds)) in found.iter().zip(expected).enumerate() {
            let bounds = value.bounds.unwrap();
            assert_eq!([bounds.lower, bounds.upper], [f64::from(holds); 2], "{query} in state {state} of\n{model}");
        }
    });
}

/// Mostly sure steps, and sets that can drop a successor, between a won and a lost state: so that a player often has the
/// choice between a cycle and a gamble.
fn arena(rng: &mut Rng) -> Game {
    let count = rng.usize(4..=7);
    let action = |rng: &mut Rng| {
        let mut successors: Vec<usize> = (2..count).collect();
        rng.shuffle(&mut successors);
        successors.truncate(rng.usize(1..=2));
        let (own, chance) = (successors.len(), ratio(rng.i64(1..5), 5));
        let sure = |position| unit(own + 2, position);
        let gamble = [vec![Q::ZERO; own], vec![chance.clone(), Q::ONE - chance]].concat();
        let mixed = [vec![ratio(1, own as u64); own], vec![Q::ZERO; 2]].concat();
        let corners = one_of(
            rng,
            &[
                vec![sure(0)],
                vec![sure(0), gamble.clone()],
                vec![mixed, gamble.clone()],
                vec![gamble],
                vec![sure(0), sure(own - 1)],
            ],
        );
        Action::new(Q::ZERO, [successors, vec![0, 1]].concat(), WrittenSet::Vertices(corners), count)
    };
    let actions = |state| match state {
        0 | 1 => vec![Action::new(Q::ZERO, vec![state], WrittenSet::Point(unit(1, 0)), count)],
        _ => (0..if state < 5 { rng.usize(1..=2) } else { 1 }).map(|_| action(rng)).collect(),
    };
    let states = (0..count).map(actions).collect();
    let mut marks = || (0..count).map(|state| state == 0 || (state > 1 && rng.bool())).collect();
    Game { states, goal: marks(), safe: marks(), rare: None, discount: Q::ONE }
}

fn random_game(rng: &mut Rng) -> Game {
    if rng.u8(..3) == 0 { Game::random(rng, false, Family::Ordinary) } else { arena(rng) }
}

/// That the least priority that recurs is even.
fn parity_formula(priorities: &[usize]) -> String {
    (0..4).rev().fold("true".into(), |rest, priority| {
        let states = (0..priorities.len()).filter(|&state| priorities[state] == priority);
        let members = states.fold("false".to_owned(), |all, state| format!("{all} | s{state}"));
        if priority % 2 == 0 {
            format!("(G F ({members})) | ({rest})")
        } else {
            format!("(F G !({members})) & ({rest})")
        }
    })
}

fn parity_values(rows: Vec<Vec<Q>>, priorities: &[usize]) -> Vec<Q> {
    let states = 0..rows.len();
    let chain = Chain { rows, rewards: Vec::new() };
    let reach = chain.closure();
    let least = |state: usize| states.clone().filter(|to| reach[state] >> to & 1 == 1).map(|to| priorities[to]).min();
    // The long-run average of a reward that is 1 all through the recurrent classes that win.
    Chain { rewards: states.clone().map(|state| Q::from(1 - least(state).unwrap() % 2)).collect(), ..chain }.gain()
}

fn statewise(aim: Aim, all: impl Iterator<Item = Vec<Q>>) -> Vec<Q> {
    all.reduce(|a, b| a.into_iter().zip(b).map(|pair| best(aim, <[Q; 2]>::from(pair))).collect()).unwrap()
}

/// `corners` has the distributions that the environment can pick in each state.
fn best_answer(corners: &[Vec<Vec<Q>>], priorities: &[usize], environment: Aim) -> Vec<Q> {
    let picks = combinations(&corners.iter().map(Vec::len).collect::<Vec<_>>());
    let rows = |pick: Vec<usize>| corners.iter().zip(pick).map(|(own, at)| own[at].clone()).collect();
    statewise(environment, picks.into_iter().map(|pick| parity_values(rows(pick), priorities)))
}

fn check(answer: &Answer, expected: &[Q], context: &str) {
    for (found, value) in answer.values.iter().zip(expected) {
        let bounds = found.bounds.unwrap();
        assert!(
            Value::Finite(value.clone()).is_in(bounds),
            "{:?}: {value} is not in {bounds:?}\n{context}",
            found.state
        );
    }
}

#[test]
fn values_early_bounds_and_policies_are_those_of_the_brute_force() {
    for_seeds(300, |rng| {
        let (game, aims) = (random_game(rng), Aims::random(rng));
        let count = game.states.len();
        let priorities: Vec<usize> = (0..count).map(|state| if state < 2 { state } else { rng.usize(..5) }).collect();
        let (text, formula) = (game.json(), parity_formula(&priorities));
        let query = format!("P{aims}=? [{formula}]");
        let context = format!("{query}\n{text}");
        let corners =
            |policy: &[usize]| -> Vec<_> { (0..count).map(|it| game.states[it][policy[it]].corners.clone()).collect() };
        let policies = combinations(&game.states.iter().map(Vec::len).collect::<Vec<_>>());
        let earned: Vec<_> = policies.iter().map(|it| best_answer(&corners(it), &priorities, aims.1)).collect();
        let values = statewise(aims.0, earned.iter().cloned());

        let answer = solve(&text, Request { policy: true, q_values: true, ..Request::new(&query) }, None).unwrap();
        assert_eq!(answer.status, Status::Converged, "{:?}\n{context}", answer.reason);
        check(&answer, &values, &context);
        for limit in [0, 1, 3, 10] {
            let early = Request { max_iterations: Some(limit), ..Request::new(&query) };
            check(&solve(&text, early, None).unwrap(), &values, &context);
        }
        for (threshold, is) in [(">0", (|it| *it > Q::ZERO) as fn(&Q) -> bool), (">=1", |it| *it == Q::ONE)] {
            let truths = solve(&text, Request::new(format!("P{aims}{threshold} [{formula}]")), None).unwrap().values;
            assert!(truths.iter().zip(&values).all(|(found, value)| found.holds == Some(is(value))), "{context}");
        }

        // A given policy is worth what the brute force says, and so the same test shows what the policy found earns.
        let given = rng.usize(..policies.len());
        let table =
            (0..count).fold("state,action\n".to_owned(), |all, it| all + &format!("s{it},a{}\n", policies[given][it]));
        check(&solve(&text, Request::new(&query), Some(table)).unwrap(), &earned[given], &context);
        let start = &values[answer.initial_states[0].state.index()];
        let replayed = solve(&text, Request::new(&query), answer.policy.map(|it| it.to_string())).unwrap();
        for bound in [replayed.lower, replayed.upper, answer.policy_earns.unwrap()] {
            assert!((bound - crate::rational::double(start)).abs() <= 2e-6, "it earns {bound} for {start}\n{context}");
        }
    });
}

/// A walk's payoff comes from the graph of both players' moves, and so owes nothing to the runs that bound the value.
#[test]
fn walks_earn_what_their_policy_is_worth() {
    for_seeds(200, |rng| {
        let (game, aims, depth) = (random_game(rng), Aims::random(rng), rng.usize(2..=3));
        let priorities: Vec<usize> =
            (0..game.states.len()).map(|it| if it < 2 { it } else { rng.usize(..5) }).collect();
        let formula = match rng.bool() {
            true => parity_formula(&priorities),
            false => Formula::random(rng, depth, 2).text(&["goal", "safe"]),
        };
        let (text, query) = (game.json(), format!("P{aims}=? [{formula}]"));
        let (problem, context) = (Input::text(&text).open().run().unwrap(), format!("{query}\n{text}"));
        let optimum = problem.solve(&*query).run().unwrap();
        for environment in [None, Some(Environment::Worst), Some(Environment::Nominal), Some(Environment::Best)] {
            let mut trial = Trial::default();
            (trial.environment, trial.walks) = (environment, 400);
            let found = problem.simulate(&*query, trial).run().unwrap().found;
            let value = found.value.unwrap().lower;
            assert!(environment.is_some() || (value - optimum.lower).abs() < 3e-6, "it earns {value}\n{context}");
            let slack = 5.0 * (value * (1.0 - value) / 400.0).sqrt() + (1.0 + found.cut_off as f64) / 400.0;
            assert!(
                (found.average.mean - value).abs() <= slack,
                "{environment:?}: {:?}, {value}\n{context}",
                found.average
            );
        }
    });
}

#[test]
fn a_path_exists_just_if_one_without_a_memory_does() {
    for_seeds(100, |rng| {
        let game = random_game(rng);
        let count = game.states.len();
        let priorities: Vec<usize> = (0..count).map(|_| rng.usize(..5)).collect();
        let steps = |actions: &Vec<Action>| {
            let is_possible = |&to: &usize| actions.iter().flat_map(|it| &it.corners).any(|it| !it[to].is_zero());
            (0..count).filter(is_possible).map(|to| unit(count, to)).collect()
        };
        let steps: Vec<Vec<_>> = game.states.iter().map(steps).collect();
        for (quantifier, aim) in [("E", Aim::Max), ("A", Aim::Min)] {
            let query = format!("{quantifier} [{}]", parity_formula(&priorities));
            let found = solve(&game.json(), Request::new(&query), None).unwrap().values;
            let expected = best_answer(&steps, &priorities, aim).into_iter().map(|it| Some(it == Q::ONE));
            assert!(found.iter().map(|it| it.holds).eq(expected), "{query}\n{}", game.json());
        }
    });
}

#[test]
fn a_formula_and_its_negation_under_opposite_aims_add_up_to_one() {
    for_seeds(300, |rng| {
        let (game, aims, depth) = (random_game(rng), Aims::random(rng), rng.usize(2..=3));
        let (text, formula) = (game.json(), Formula::random(rng, depth, 2).text(&["goal", "safe"]));
        let queries = [format!("P{aims}=? [{formula}]"), format!("P{}=? [!{formula}]", aims.opposite())];
        let [one, other] = queries.each_ref().map(|query| solve(&text, Request::new(query), None).unwrap());
        assert_eq!([one.status, other.status], [Status::Converged; 2], "{queries:?}\n{text}");
        for (one, other) in one.values.iter().zip(&other.values) {
            let (one, other) = (one.bounds.unwrap(), other.bounds.unwrap());
            let slack = 2.0 * f64::EPSILON;
            assert!(
                one.lower + other.lower <= 1.0 + slack && 1.0 - slack <= one.upper + other.upper,
                "{queries:?}\n{text}"
            );
        }
    });
}
