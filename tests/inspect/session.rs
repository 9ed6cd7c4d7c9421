//! Building, asking, and the reports of a finished run.

use rmdp::formats::Format;
use rmdp::inspect::{Detail, solve};

use crate::*;

#[test]
fn a_reward_query_on_a_model_without_rewards_has_a_warning() {
    let warnings = |step: &str, query: &str| {
        let mut session = crate::built(&format!("state a\n  {step}\nstate b\nstate c"));
        reply(session.ask(request(json!({"query": query}))).unwrap())["warnings"].to_string()
    };
    for query in ["Rmax=? [C]", "Rmin=? [F \"c\"]", "Rmax<=1 [S]"] {
        assert!(warnings("go -> b 0.5, c 0.5", query).contains("nothing is earned"), "{query}");
        assert_eq!(warnings("go reward -1 -> b 0.5, c 0.5", query), "[]");
    }
    assert_eq!(warnings("go -> b 0.5, c 0.5", "Pmax=? [F \"c\"]"), "[]");
}

#[test]
fn a_task_is_solved_in_one_call_and_timed_by_the_given_clock() {
    let task = json!({"model": COURIER, "query": COST, "allStates": true});
    let solution = reply(solve(request(task), clock).unwrap());
    assert_eq!(solution["status"], "converged");
    assert_near(&json!([solution["lower"], solution["upper"]]), json!([2, 2]));
    assert_near(&json!([solution["buildSeconds"], solution["solveSeconds"]]), json!([0.001, 0.002]));
    assert_eq!(column(&solution["values"], "action"), json!(["bridge", "stay"]));
}

#[test]
fn a_build_pauses_when_its_slice_is_over() {
    let mut session = Session::new(clock);
    session.read([file("", "dtmc const int N; module m x : [0..N]; [] true -> (x'=min(x+1, N)); endmodule")]);
    session.start_build(request(json!({"N": 99_999}))).unwrap();
    assert!(!session.build(1.0).unwrap());
    assert!((1..100_000).contains(&session.states_found()));
    assert_eq!(session.summary().err().unwrap().to_string(), "no model has been built yet");
    assert!(session.build(f64::INFINITY).unwrap());
    let summary = reply(session.summary().unwrap());
    assert_eq!([&summary["states"], &summary["isChain"]], [&json!(100_000), &json!(true)]);
    assert_near(&column(&summary["constants"], "value"), json!([99_999]));
}

#[test]
fn a_run_stays_until_the_next_is_accepted() {
    let mut session = solved(COURIER, COST);
    let refusal = session.ask(request(json!({"query": COST, "epsilon": 0}))).err().unwrap();
    assert_eq!(refusal.to_string(), "the precision must be a positive number, not 0");
    session.read([file("", "state other")]);
    assert_near(&reply(session.run().unwrap().frame())["upper"], json!(2));
    session.forget_run();
    assert_eq!(session.seek(0, 1.0).unwrap_err().to_string(), "no question has been asked yet");
}

#[test]
fn a_fork_shares_the_model_but_not_the_run() {
    let session = solved(COURIER, COST);
    let mut fork = session.fork();
    assert!(fork.run().is_err());
    fork.ask(request(json!({"query": r#"Rminmin=? [F "goal"]"#}))).unwrap();
    fork.seek(u64::MAX, f64::INFINITY).unwrap();
    let uppers = [&session, &fork].map(|session| reply(session.run().unwrap().frame())["upper"].clone());
    assert_near(&json!(uppers), json!([2, 1.0 / 0.9]));
}

#[test]
fn states_are_reported_in_the_detail_asked_for() {
    let session = solved(COURIER, COST);
    let states = |first, detail| reply(Vec::from_iter(session.run().unwrap().states(first, usize::MAX, detail)));
    assert_eq!(states(1, Detail::Bounds), json!([{"state": 1, "name": "home", "lower": 0.0, "upper": 0.0}]));
    assert_eq!(column(&states(0, Detail::Action), "action"), json!(["bridge", "stay"]));
    let answer = &states(0, Detail::Environment)[0]["environment"][0];
    assert_eq!(*answer, json!({"action": "bridge", "distribution": [["home", 0.5], ["start", 0.5]]}));
}

/// Waiting looks as good as any other action here, so only a route or a proof of infinity picks the right one.
#[test]
fn the_actions_are_the_same_without_the_environments_answers() {
    let text = "label goal: home
        state far\n wait -> far\n walk -> near [0.5, 1], far [0, 0.5]
        state near\n wait -> near\n back -> far\n enter -> home
        state home
        state mill\n wait -> mill\n work reward 1 -> mill";
    for (query, expected) in [
        (r#"Pmaxmin=? [F "goal"]"#, ["walk", "enter", "stay", "wait"]),
        (r#"Rminmax=? [F "goal"]"#, ["walk", "enter", "stay", "wait"]),
        (r#"Pmaxmin=? [X "goal"]"#, ["wait", "enter", "stay", "wait"]),
        ("Rmaxmin=? [C]", ["wait", "wait", "stay", "work"]),
    ] {
        for detail in [Detail::Action, Detail::Environment] {
            let states = reply(Vec::from_iter(solved(text, query).run().unwrap().states(0, 4, detail)));
            assert_eq!(column(&states, "action"), json!(expected), "{query}");
        }
    }
}

#[test]
fn states_are_found_by_name_and_by_place() {
    let text = format!("# 🙂🙂🙂\n{COURIER}");
    let session = solved(&text, COST);
    let run = session.run().unwrap();
    assert_eq!((run.find_state("home"), run.find_state("away")), (Some(1), None));
    assert_eq!(run.state_name(2).unwrap_err().to_string(), "there is no state number 2");
    let place = run.place_of_state(1).unwrap().unwrap();
    assert_eq!((place.line, place.to), (6, text.encode_utf16().count()));
    assert_eq!([place.from - 1, place.from].map(|index| run.state_at(0, index)), [Some(0), Some(1)]);
    assert_eq!(run.state_at(1, place.from), None);
}

#[test]
fn the_written_model_has_the_uncertainty_of_the_question() {
    let coin = "label h: h\nstate s\n toss -> h 0.5, t 0.5\nstate h\nstate t";
    let query = r#"Pmaxmin=? [F "h"]"#;
    let session = asked(coin, json!({"query": query, "uncertainty": "l1:0.2"}));
    let written = session.run().unwrap().write_model(Format::Rmdp).unwrap();
    assert_near(&reply(solved(&written, query).run().unwrap().frame())["lower"], json!(0.4));
}
