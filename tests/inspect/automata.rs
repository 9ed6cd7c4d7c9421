//! A formula's automaton beside the model, and the tasks that a form can hold.

use rmdp::inspect::parse_query;
use rmdp::solver::Side;
use serde_json::{Value, json};

use crate::{column, reply, request, solved};

const WATCH: &str = include_str!("../../models/patrol.prism");
const PATROL: &str = r#"Pmaxmin=? [(G F "gate") & (G F "shed") & (G !"ditch")]"#;

fn edges(model: &str, query: &str) -> Vec<String> {
    let session = solved(model, query);
    let shape = reply(session.run().unwrap().views().automaton());
    let name = |node: &Value| shape["nodes"][node.as_u64().unwrap() as usize]["name"].as_str().unwrap().to_owned();
    let edge = |it: &Value| format!("{} {} {} {}", name(&it["from"]), it["guard"], name(&it["to"]), it["priority"]);
    let mut all: Vec<String> = shape["edges"].as_array().unwrap().iter().map(edge).collect();
    all.sort();
    all
}

#[test]
fn the_automata_are_those_of_the_textbook() {
    let patrol = [
        r#"q0 "!gate & !ditch" q0 1"#,
        r#"q0 "ditch" failed null"#,
        r#"q0 "gate" q1 0"#,
        r#"q1 "!shed & !ditch" q1 1"#,
        r#"q1 "ditch" failed null"#,
        r#"q1 "shed" q0 0"#,
    ];
    assert_eq!(edges(WATCH, PATROL), patrol);
    assert_eq!(edges(WATCH, r#"Pmax=? [F G "gate"]"#), [r#"q0 "!gate" q0 1"#, r#"q0 "gate" q0 2"#]);
    let paying = "state s\n dear reward 2 -> s\n free -> t\nstate t";
    let priced = [
        r#"q0 "!t, with reward 0" q0 null"#,
        r#"q0 "t, with reward 0" met null"#,
        r#"q0 "true, with reward 2" failed null"#,
    ];
    let mut found = edges(paying, "Pmax=? [F{1}<=1 t]");
    found.dedup();
    assert_eq!(found, priced);
    assert_eq!(edges(WATCH, r#"Pmax=? [G F<=40 "gate"]"#), [""; 0]);
}

#[test]
fn the_grid_shows_one_memory_and_where_the_task_is_kept() {
    let session = solved(WATCH, PATROL);
    let run = session.run().unwrap();
    let row = |state: u32| {
        run.views().turn_grid_to(state).unwrap();
        let window = request(json!({"columns": [0, 6], "rows": [0, 1], "stride": 1}));
        reply(run.views().grid_cells(state, window).unwrap())
    };
    let first = row(run.find_state("x=0,y=2").unwrap());
    assert_eq!(first["memory"], "q0");
    assert_eq!(column(&first["cells"], "isKept"), json!([false, false, false, false, true, true, true]));
    assert_eq!((&first["cells"][3]["role"], &first["cells"][6]["action"]), (&json!("avoid"), &json!("west")));
    let second = row(run.views().with_memory(0, 2).unwrap().unwrap());
    assert_eq!((&second["memory"], &second["cells"][6]["action"]), (&json!("q1"), &json!("south")));
    assert_eq!(row(run.find_state("x=2,y=0 | failed").unwrap())["memory"], "q1");
    assert!(run.views().grid_values(Side::Lower).unwrap().iter().all(|value| (0.0..=1.0).contains(value)));
}

/// The agent could avoid every lost state by a cycle, but that cycle loses too.
#[test]
fn a_run_that_stands_in_for_a_game_promises_no_more_than_its_value() {
    let model = "\
label good: won, offer
state start
  idle -> start
  go -> offer
state offer
  on -> offer [0, 1], coin [0, 1]
state coin
  toss -> won 0.5, lost 0.5
state won
state lost";
    let session = solved(model, r#"Pmaxmin=? [G F "good"]"#);
    crate::assert_near(&reply(session.run().unwrap().frame())["lower"], json!(0.5));
}

#[test]
fn the_common_tasks_go_through_a_form() {
    for (path, objective, target) in [
        (r#"(G F "a") & (G F min(x, y)=0) & (G F "b, c") & (G !"d")"#, "recurrence", r#""a", min(x, y)=0, "b, c""#),
        ("G F x=1 | y=2", "recurrence", "x=1 | y=2"),
        (r#"(F G "a") & (G x>0)"#, "persistence", r#""a""#),
        ("G ((a => b) => F c & d)", "response", "c & d"),
    ] {
        let text = format!("Pmaxmin=? [{path}]");
        let form = parse_query(&text).unwrap();
        assert_eq!((&reply(&form)["objective"], &reply(&form)["target"]), (&json!(objective), &json!(target)));
        assert_eq!(form.to_string(), text);
    }
    for path in
        ["(G F a) & (F G b)", "G F<=3 a", "G (a => F X b)", "(G a) & (G b)", "(G F a) | (G F b)", "G F P>0 [X a]"]
    {
        assert!(parse_query(&format!("Pmax=? [{path}]")).is_err(), "{path}");
    }
}

#[test]
fn the_model_is_drawn_in_place_of_the_product_with_the_moves_of_one_memory() {
    let wings = "state hall\n left -> west\n right -> east\nstate west\n back -> hall\nstate east\n back -> hall";
    let session = solved(wings, "Pmaxmin=? [(G F west) & (G F east)]");
    let (run, mut turns) = (session.run().unwrap(), Vec::new());
    for name in ["hall | q0", "hall | q1"] {
        let around = run.find_state(name).unwrap();
        let asked =
            json!({"wholeBudget": 30, "nearBudget": 30, "around": around, "asGame": false, "withOneMemory": true});
        let shape = reply(run.views().graph_shape(request(asked)).unwrap());
        assert_eq!(column(&shape["states"], "name"), json!(["hall", "west", "east"]));
        assert_eq!(shape["states"][0]["id"], around);
        turns.push(reply(run.views().graph_values(&[around]).unwrap())["states"][0]["chosen"].clone());
    }
    assert_eq!(turns, [0, 1]);
}
