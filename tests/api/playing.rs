//! Given policies and Q-values, against plain value iteration.

use rmdp::analysis::{PolicyKind, Trial};
use rmdp::{Answer, Input, Request, Source, Status};

use crate::oracle::{Goal, Model, Plan};
use crate::{assert_closes_on, assert_encloses, for_seeds, play};

fn everything(query: &str) -> Request {
    Request { all_states: true, policy: true, q_values: true, ..Request::new(query) }
}

/// Every value and Q-value is enclosed, and closely if the run has converged.
fn check(answer: &Answer, expected: &[(f64, Vec<f64>)], context: &str) {
    let assert = if answer.status == Status::Converged { assert_closes_on } else { assert_encloses };
    assert_eq!(answer.values.len(), expected.len());
    answer.values.iter().zip(expected).for_each(|(found, (value, _))| assert(found.bounds.unwrap(), *value, context));
    let q_values = answer.q_values.as_ref().unwrap();
    for state in q_values.model.states().filter(|_| !answer.moves.as_ref().unwrap().has_memory) {
        for (choice, name) in q_values.model.choices(state).zip(q_values.model.action_names(state)) {
            let worth = expected[state.index()].1[name[1..].parse::<usize>().unwrap()];
            q_values.bounds[choice].into_iter().for_each(|bounds| assert(bounds, worth, context));
        }
    }
}

#[test]
fn q_values_are_true_at_every_step_and_the_found_policy_reads_back() {
    for_seeds(300, |rng| {
        let (model, goal, aims) = (Model::random(rng), Goal::random(rng), [rng.bool(), rng.bool()]);
        let (text, query, expected) = (model.text(), goal.query(aims), model.solve(goal, aims, &Plan::FREE));
        let context = format!("{query}\n{text}");
        for max_iterations in [Some(0), Some(1), Some(3), None] {
            let answer = Input::text(&text).solve(Request { max_iterations, ..everything(&query) }).run().unwrap();
            check(&answer, &expected, &context);
            assert!(answer.q_values.as_ref().unwrap().bounds.iter().all(Option::is_some));
            let request = Request { max_iterations, environment: false, ..everything(&query) };
            let without_environment = serde_json::to_value(Input::text(&text).solve(request).run().unwrap()).unwrap();
            let whole = serde_json::to_value(&answer).unwrap();
            assert!(without_environment.get("environment").is_none() && whole.get("environment").is_some());
            for key in ["policy", "policy_earns", "policy_by_steps_left"] {
                assert_eq!(without_environment.get(key), whole.get(key), "{context}");
            }
            for file in [answer.policy.as_ref().unwrap().to_string(), serde_json::to_string(&answer).unwrap()] {
                let (earned, promised) = (play(&text, &file, &*query).unwrap(), answer.policy_earns.unwrap());
                let is_kept = if aims[0] { earned.upper >= promised } else { earned.lower <= promised };
                assert!(is_kept, "{promised} was promised, but {:?} is earned by {file}: {context}", earned.bounds());
            }
        }
    });
}

#[test]
fn schedules_and_probabilities_are_played_as_written() {
    let mut extras = Vec::new();
    for_seeds(500, |rng| {
        let (model, goal, aims) = (Model::random(rng), Goal::random(rng), [rng.bool(), rng.bool()]);
        let (plan, table) = Plan::random(rng, &model, goal.steps());
        let (text, query, expected) = (model.text(), goal.query(aims), model.solve(goal, aims, &plan));
        let context = format!("{query}\n{table}\n{text}");
        for max_iterations in [Some(0), Some(1), Some(2), Some(5)] {
            check(&play(&text, &table, Request { max_iterations, ..everything(&query) }).unwrap(), &expected, &context);
        }
        let answer = play(&text, &table, everything(&query)).expect(&context);
        assert_eq!(answer.status, Status::Converged, "{context}");
        check(&answer, &expected, &context);
        extras.push(answer.policy.as_ref().unwrap().extra());

        // With the rest filled in, it earns the same whatever the agent wants.
        let against = goal.query([!aims[0], aims[1]]);
        for file in [answer.policy.as_ref().unwrap().to_string(), serde_json::to_string(&answer).unwrap()] {
            let bounds = play(&text, &file, &*against).expect(&context).bounds();
            assert!((bounds.lower - expected[0].0).abs() < 1e-5, "{file} earns {bounds:?}: {context}");
        }
        match play(&text, &table, Request { exact: true, ..Request::new(&query) }) {
            Ok(Answer { exact: Some(exact), .. }) => {
                let (above, below) = exact.split_once('/').unwrap_or((&exact, "1"));
                assert!(
                    (above.parse::<f64>().unwrap() / below.parse::<f64>().unwrap() - expected[0].0).abs() < 1e-9,
                    "{context}"
                );
            }
            other => assert!(other.unwrap_err().to_string().contains("schedule"), "{context}"),
        }
    });
    for extra in [None, Some("a schedule"), Some("probabilities"), Some("a memory")] {
        assert!(extras.iter().filter(|&&it| it == extra).count() * 30 > extras.len(), "too few have {extra:?}");
    }
}

#[test]
fn a_given_policy_is_compared_and_simulated_as_written() {
    for_seeds(120, |rng| {
        let (model, maximises) = (Model::random(rng), rng.bool());
        let goal = std::iter::repeat_with(|| Goal::random(rng))
            .find(|it| ![Goal::WeakUntil, Goal::Average].contains(it))
            .unwrap();
        let ((plan, table), aims) = (Plan::random(rng, &model, goal.steps()), [maximises, !maximises]);
        let (query, value) = (goal.query(aims), model.solve(goal, aims, &plan)[0].0);
        let context = format!("{query}\n{table}\n{}", model.text());
        let input = Input { policy: Some(Source::new("", table)), ..Input::text(model.text()) };
        let study = input.open().run().unwrap().study(&Request::new(query)).unwrap();

        let pinned = study.compare().run().unwrap().policies[2];
        assert_eq!(pinned.policy, PolicyKind::Pinned);
        assert!((pinned.worst.lower - value).abs() < 1e-5, "{:?} is not {value}: {context}", pinned.worst);
        let mut trial = Trial::default();
        trial.walks = 4000;
        let average = study.simulate(trial).run().unwrap().average;
        assert!(
            (average.mean - value).abs() < 5.0 * average.standard_error.unwrap() + 3e-3,
            "{average:?} is not {value}: {context}"
        );
    });
}
