//! Sets whose actions share a budget.

use fastrand::Rng;
use rmdp::certificate::Game as ExactGame;
use rmdp::formats::{Source, load};
use rmdp::model::{Action, Model, StateId};
use rmdp::query::{Aim, Objective, Precision, Query};
use rmdp::solver::{Algorithm, Options, Solver, Status, Tuning};
use rmdp::uncertainty::Bracket;
use rmdp::{Input, Request};

use crate::certificates::certified;
use crate::game::{self, Family, Game};
use crate::linear_program::maximum;
use crate::rational::{Q, Value, dot, double, exact, ratio, sum};
use crate::skips::Skips;
use crate::solver::{as_if_large, meddle};
use crate::written_set::WrittenSet;
use crate::{combinations, for_seeds, one_of};

const EVERYWHERE: Precision = Precision { epsilon: 1e-6, relative: false, all_states: true };

fn widened(game: &Game, uncertainty: &str) -> Model {
    let loaded = load(&[Source::new("m.json", game.json())], &[]).unwrap();
    loaded.with_written_uncertainty(&uncertainty.parse().unwrap()).unwrap().model().clone()
}

fn opposed(rng: &mut Rng, objective: Objective) -> Query {
    let agent = one_of(rng, &[Aim::Min, Aim::Max]);
    Query { objective, agent, environment: agent.opposite() }
}

/// A model in which many states have actions that are worth about the same. In most, no probability is small.
fn draw(rng: &mut Rng, family: Family) -> (Game, Objective, String) {
    let (mut game, objective, text) = Game::with_objective(rng, family);
    let (count, is_even) = (game.states.len(), rng.u8(..8) > 0);
    let is_exact = |action: &&mut game::Action| matches!(action.set, WrittenSet::Point(_));
    for (state, actions) in game.states.iter_mut().enumerate() {
        if actions.len() < 3 && actions[0].successors != [state] {
            actions.push(actions[0].clone());
        }
        for action in actions.iter_mut().filter(is_exact).filter(|it| is_even && it.successors != [state]) {
            let (mut successors, other) = (action.successors.clone(), rng.usize(..count));
            successors.extend((successors.len() == 1 && successors != [other] && rng.bool()).then_some(other));
            let weights: Vec<Q> = successors.iter().map(|_| ratio(rng.i64(8..12), 1)).collect();
            let set = WrittenSet::Point(weights.iter().map(|weight| weight / sum(&weights)).collect());
            *action =
                game::Action { rewards: action.rewards.clone(), ..game::Action::new(Q::ZERO, successors, set, count) };
        }
    }
    (game, objective, text)
}

fn center(action: &game::Action) -> &[Q] {
    let WrittenSet::Point(p) = &action.set else { panic!("the family has only exact distributions") };
    p
}

fn weights(model: &Model, state: StateId, action: &Action) -> Vec<Q> {
    let weight = |choice| action.choices().find(|it| it.0 == choice).map_or(Q::ZERO, |it| exact(it.1.to_f64()));
    let weights: Vec<Q> = model.choices(state).map(weight).collect();
    weights.iter().map(|weight| weight / sum(&weights)).collect()
}

/// The least that the environment can make of the best of the `mixtures`. The variables are how far that lies below the
/// best at the centres, and then the mass that enters and that leaves each successor.
fn least_best(actions: &[(&[Q], Vec<Q>)], mixtures: &[Vec<Q>], radius: &Q) -> Q {
    let entries: Vec<(usize, usize)> =
        actions.iter().enumerate().flat_map(|(action, it)| (0..it.0.len()).map(move |at| (action, at))).collect();
    let row = |depth: i64, entry: &dyn Fn(usize, usize) -> [Q; 2]| -> Vec<Q> {
        [ratio(depth, 1)].into_iter().chain(entries.iter().flat_map(|&(action, at)| entry(action, at))).collect()
    };
    let nominal: Vec<Q> = actions.iter().map(|(center, costs)| dot(center, costs)).collect();
    let top = mixtures.iter().map(|mixture| dot(mixture, &nominal)).max().unwrap();
    let mut rows = vec![(row(0, &|_, _| [Q::ONE, Q::ONE]), radius.clone())];
    for mixture in mixtures {
        let cost =
            |action: usize, at: usize| [1, -1].map(|sign| ratio(sign, 1) * &mixture[action] * &actions[action].1[at]);
        rows.push((row(1, &cost), &top - dot(mixture, &nominal)));
    }
    for (own, sign) in (0..actions.len()).flat_map(|own| [(own, 1), (own, -1)]) {
        rows.push((row(0, &|action, _| [sign, -sign].map(|it| ratio(it * i64::from(action == own), 1))), Q::ZERO));
    }
    for &own in &entries {
        let leaves = |action, at| [Q::ZERO, Q::from(u8::from((action, at) == own))];
        rows.push((row(0, &leaves), actions[own.0].0[own.1].clone()));
    }
    top - maximum(&row(1, &|_, _| [Q::ZERO, Q::ZERO]), &rows)
}

#[test]
fn each_step_is_that_of_a_linear_program_and_the_schedule_earns_it() {
    for_seeds(150, |rng| {
        let (mut game, steps) = (draw(rng, Family::Exact).0, rng.u64(1..5));
        game.states.iter_mut().flatten().flat_map(|it| &mut it.rewards).for_each(|it| *it += ratio(rng.i64(-2..3), 10));
        let (radius, query) = (
            ratio(one_of(rng, &[1, 10, 20, 30, 90, 250]), 100),
            opposed(rng, Objective::FiniteHorizon { rewards: 0, steps }),
        );
        let (model, context) =
            (widened(&game, &format!("s-l1:{radius}")), format!("{radius} {query:?} {}", game.json()));
        let mut solver = Solver::new(&model, &query, Options { precision: EVERYWHERE, ..Options::default() }).unwrap();
        assert_eq!(solver.run(), Status::Converged, "{context}");
        let (schedule, sign) = (solver.schedule().unwrap(), ratio(if query.agent == Aim::Max { 1 } else { -1 }, 1));
        let [values, earned] = [false, true].map(|is_scheduled| {
            let update = |values: Vec<Q>, steps_left| {
                let of_state = |(state, actions): (StateId, &Vec<game::Action>)| {
                    let costs = |it: &game::Action| {
                        it.successors.iter().map(|&to| &sign * (&it.rewards[to] + &values[to])).collect()
                    };
                    let mixtures = match is_scheduled {
                        true => vec![weights(&model, state, schedule.action(state, steps_left))],
                        false => model.choices(state).map(|it| weights(&model, state, &Action::Sure(it))).collect(),
                    };
                    &sign
                        * least_best(
                            &Vec::from_iter(actions.iter().map(|it| (center(it), costs(it)))),
                            &mixtures,
                            &radius,
                        )
                };
                model.states().zip(&game.states).map(of_state).collect()
            };
            (1..=steps).fold(vec![Q::ZERO; game.states.len()], update)
        });
        for state in model.states() {
            let bounds = solver.state_bounds(state);
            assert!(bounds.width() < 1e-11, "{bounds:?}: {context}");
            for value in [&values[state.index()], &earned[state.index()]] {
                assert!(
                    Value::Finite(value.clone()).is_in(bounds),
                    "{} {bounds:?} in {state:?}: {context}",
                    double(value)
                );
            }
        }
    });
}

/// The corners of a state's set, and more of its members: the receivers, and the donors in each order.
fn members(actions: &[&game::Action], radius: &Q) -> Vec<Vec<Vec<Q>>> {
    let mut found = Vec::new();
    for receivers in combinations(&Vec::from_iter(actions.iter().map(|it| it.successors.len()))) {
        let mut open = vec![(Vec::from_iter(actions.iter().map(|it| center(it).to_vec())), radius / ratio(2, 1))];
        while let Some((rows, left)) = open.pop() {
            for (action, at) in (0..rows.len()).flat_map(|action| (0..rows[action].len()).map(move |at| (action, at))) {
                let (mut rows, moved) = (rows.clone(), left.clone().min(rows[action][at].clone()));
                if at != receivers[action] && !moved.is_zero() {
                    rows[action][at] -= &moved;
                    rows[action][receivers[action]] += &moved;
                    open.push((rows, &left - moved));
                }
            }
            found.push(rows);
        }
    }
    found.sort();
    found.dedup();
    found
}

/// The plain MDP in which the environment plays against the agent's policy, with an action for each of those members.
fn answers(game: &Game, mixtures: &[Vec<Q>], radius: &Q) -> Model {
    let count = game.states.len();
    let of_state = |(actions, mixture): (&Vec<game::Action>, &Vec<Q>)| {
        let (drawn, weights): (Vec<_>, Vec<_>) = actions.iter().zip(mixture).filter(|it| !it.1.is_zero()).unzip();
        let answer = |rows: Vec<Vec<Q>>| {
            let (mut p, mut reward) = (vec![Q::ZERO; count], Q::ZERO);
            for ((action, row), &weight) in drawn.iter().zip(rows).zip(&weights) {
                reward += weight * &action.rewards[0];
                action.successors.iter().zip(row).for_each(|(&to, own)| p[to] += weight * own);
            }
            let (successors, p) = p.into_iter().enumerate().filter(|it| !it.1.is_zero()).unzip();
            game::Action::new(reward, successors, WrittenSet::Point(p), count)
        };
        members(&drawn, radius).into_iter().map(answer).collect()
    };
    Game { states: game.states.iter().zip(mixtures).map(of_state).collect(), ..game.clone() }.model()
}

#[test]
fn the_policy_earns_its_bound_against_every_corner() {
    let mixing = Skips::at_most(0.8);
    for_seeds(300, |rng| {
        let (game, objective, text) =
            std::iter::repeat_with(|| draw(rng, Family::Exact)).find(|it| !it.1.is_step_bounded()).unwrap();
        let (radius, query) = (ratio(one_of(rng, &[2, 10, 20, 50]), 100), opposed(rng, objective));
        let (model, context) =
            (widened(&game, &format!("s-l1:{radius}")), format!("{radius} {text} {query:?} {}", game.json()));
        let max_iterations = one_of(rng, &[None, None, Some(rng.clone().u64(..12))]);
        let options = Options { precision: EVERYWHERE, max_iterations, ..Options::default() };
        let mut solver =
            Solver::tuned(&model, &query, options, one_of(rng, &[Tuning::default(), as_if_large(&mut rng.clone())]))
                .unwrap();
        solver.run();
        let policy = solver.policy();
        mixing.count(model.states().find(|&state| policy.action(state).sure().is_none()));
        let mixtures: Vec<_> = model.states().map(|state| weights(&model, state, &policy.action(state))).collect();
        let response = Query { agent: query.environment, ..query.clone() };
        let precision = Precision { epsilon: 1e-10, relative: true, all_states: true };
        let mut best =
            Solver::new(&answers(&game, &mixtures, &radius), &response, Options { precision, ..Options::default() })
                .unwrap();
        best.run();
        for state in model.states() {
            let (earned, promised) = (best.state_bounds(state), policy.earns(state));
            let kept = if query.agent == Aim::Max { earned.upper >= promised } else { earned.lower <= promised };
            assert!(kept, "{earned:?} for {promised} in {state:?}: {context}");
        }
    });
}

#[test]
fn the_checker_proves_the_bounds_of_any_step_whatever_is_proposed() {
    let refused = Skips::at_most(0.1);
    for_seeds(300, |rng| {
        let family = one_of(rng, &[Family::Exact, Family::Exact, Family::Ordinary, Family::Signed]);
        let (game, objective, text) = draw(rng, family);
        let (radius, query) = (one_of(rng, &["0.02", "0.1", "1/3", "0.9"]), opposed(rng, objective));
        let (model, context) =
            (widened(&game, &format!("s-l1:{radius}")), format!("{radius} {text} {query:?} {}", game.json()));
        let max_iterations = one_of(rng, &[None, Some(rng.clone().u64(..40))]);
        let tuning = Tuning { meddle: one_of(rng, &[None, None, Some(meddle as fn(&mut [f64]))]), ..as_if_large(rng) };
        let algorithm = one_of(rng, &[Algorithm::Auto, Algorithm::Optimistic]);
        let options = Options {
            algorithm,
            precision: EVERYWHERE,
            max_iterations: max_iterations.or(Some(2000)),
            ..Options::default()
        };
        let tuning = if rng.bool() { tuning } else { Tuning::default() };
        let Some(mut solver) = refused.count(Solver::tuned(&model, &query, options, tuning).ok()) else { return };
        solver.run();
        certified(&ExactGame::new(&model, &query).unwrap(), &solver, &context);
    });
}

fn overlap(a: Bracket, b: Bracket) -> bool {
    a.lower <= b.upper && b.lower <= a.upper
}

/// Against copies of one action the best split is even, so each copy meets an ordinary ball.
#[test]
fn copies_of_an_action_divide_the_budget() {
    let open = Skips::at_most(0.08);
    for_seeds(400, |rng| {
        let family = one_of(rng, &[Family::Exact, Family::Exact, Family::Signed]);
        let ((mut game, objective, text), copies) = (Game::with_objective(rng, family), 4);
        game.states.iter_mut().for_each(|actions| *actions = vec![actions[0].clone(); copies]);
        let (kind, radius) = (one_of(rng, &["l1", "l2", "kl", "chi2"]), one_of(rng, &[1e-9, 0.003, 0.07, 0.41, 3.0]));
        let (query, shared) = (opposed(rng, objective), radius * if kind == "l2" { 2.0 } else { 4.0 });
        let context = format!("s-{kind}:{shared} {text} {query:?} {}", game.json());
        let options = Options { precision: Precision { relative: rng.bool(), ..EVERYWHERE }, ..Options::default() };
        let tuning = one_of(rng, &[Tuning::default(), as_if_large(&mut rng.clone())]);
        let solvers = [format!("s-{kind}:{shared}"), format!("{kind}:{radius}")].map(|uncertainty| {
            let mut solver = Solver::tuned(&widened(&game, &uncertainty), &query, options, tuning).ok()?;
            solver.run();
            Some(solver)
        });
        let [Some(together), Some(apart)] = solvers else {
            open.count(None::<()>);
            return;
        };
        for state in apart.model().states() {
            let bounds = [&together, &apart].map(|solver| solver.state_bounds(state));
            assert!(overlap(bounds[0], bounds[1]), "{bounds:?} in {state:?}: {context}");
        }
        open.count((together.status() == Status::Converged).then_some(()));
    });
}

#[test]
fn with_constant_support_the_bounds_close_and_the_policy_reads_back() {
    let skipped = Skips::at_most(0.35);
    for_seeds(400, |rng| {
        let family = one_of(rng, &[Family::Exact, Family::Exact, Family::Signed]);
        let (game, _, text) = draw(rng, family);
        let uncertainty = one_of(rng, &["s-l1:0.05", "s-l2:0.03", "s-kl:0.02", "s-chi2:0.02", "s-kl:1e-7"]);
        let query = text.replacen(' ', one_of(rng, &["maxmin=? ", "minmax=? "]), 1);
        let context = format!("{uncertainty} '{query}' {}", game.json());
        let input = Input { uncertainty: Some(uncertainty.into()), ..Input::text(game.json()) };
        let problem = input.open().run().unwrap();
        let is_constant = problem.model().sets().iter().all(|set| set.has_constant_support());
        let request = Request { relative: true, all_states: true, policy: true, ..Request::new(&query) };
        let found = problem.solve(request.clone()).run().ok().filter(|_| is_constant);
        let needs_memory = |reason: &String| text == "R [S]" && reason.contains("memory");
        let Some(found) = skipped.count(found.filter(|it| !it.reason.as_ref().is_some_and(needs_memory))) else {
            return;
        };
        assert_eq!(found.status, Status::Converged, "{context}");
        let policy = Source::new("policy.csv", found.policy.unwrap().to_string());
        let replayed = problem.with_policy(Some(policy)).unwrap().solve(request).run().unwrap();
        assert_eq!(replayed.status, Status::Converged, "{context}");
        for (found, replayed) in found.values.iter().zip(&replayed.values) {
            assert!(overlap(found.bounds.unwrap(), replayed.bounds.unwrap()), "{found:?} {replayed:?}: {context}");
        }
    });
}

/// The second formula says the same, but goes through the parity game.
#[test]
fn a_given_policy_is_worth_the_same_in_an_endless_task() {
    let skipped = Skips::at_most(0.35);
    for_seeds(200, |rng| {
        let (game, ..) = draw(rng, Family::Exact);
        let mut rows = String::from("state,action,probability\n");
        for (state, actions) in game.states.iter().enumerate() {
            let drawn = rng.usize(usize::from(state == 0)..=actions.len());
            rows.extend((0..drawn).map(|action| format!("s{state},a{action},1/{drawn}\n")));
        }
        let uncertainty = Some(one_of(rng, &["s-l1:0.05", "s-l2:0.03", "s-kl:0.02", "s-chi2:0.02"]).into());
        let input = Input { uncertainty, policy: Some(Source::new("p.csv", &rows)), ..Input::text(game.json()) };
        let problem = input.open().run().unwrap();
        let is_constant = problem.model().sets().iter().all(|set| set.has_constant_support());
        let Some(aims) = skipped.count(is_constant.then(|| one_of(rng, &["maxmin", "minmax", "maxmax"]))) else {
            return;
        };
        let [direct, endless] = ["true", r#"(G F "safe") | (F G !"safe")"#].map(|truth| {
            let query = format!(r#"P{aims}=? [(F "goal") & ({truth})]"#);
            problem.solve(Request { all_states: true, ..Request::new(query) }).run().unwrap().values
        });
        for (direct, endless) in direct.iter().zip(&endless) {
            let context = format!("{direct:?} {endless:?} {aims} {rows} {}", game.json());
            assert!(overlap(direct.bounds.unwrap(), endless.bounds.unwrap()), "{context}");
        }
    });
}
