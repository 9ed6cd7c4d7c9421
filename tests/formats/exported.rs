//! The policies that Storm and PRISM export are played as written, or refused.

use rmdp::formats::{Format, Source, write};
use rmdp::{Answer, Error, Input};
use serde_json::{Value, json};

use crate::support::*;

/// Storm takes the command of `solo` between those without an action.
pub const TWINS: &str = "mdp module m x:[0..2] init 1; done:bool;
    [] !done -> 0.25:(x'=2)&(done'=true) + 0.75:(done'=true);
    [solo] !done -> (done'=true);
    [] !done -> 0.5:(x'=x+1)&(done'=true) + 0.5:(done'=true);
    [] !done -> (x'=0)&(done'=true);
    endmodule";

fn play(model: &str, policy: &str) -> Result<Answer, Error> {
    Input { policy: Some(Source::new("p", policy)), ..Input::text(model) }.solve("Pmax=? [F x=2]").run()
}

#[track_caller]
fn assert_earns(model: &str, policy: &str, value: f64) {
    let answer = play(model, policy).unwrap();
    assert!((answer.lower - value).abs() < 1e-9 && (answer.upper - value).abs() < 1e-9, "{policy}: {}", answer.lower);
}

#[track_caller]
fn assert_refused(model: &str, policy: &str, cause: &str) {
    let refusal = play(model, policy).unwrap_err().to_string();
    assert!(refusal.contains(cause), "{policy}: {refusal}");
}

fn walk() -> String {
    sample("walk.prism").text().into()
}

/// Its states are x=0, 1, 3 and 2, and the first has the choices `safe` and `bold`.
fn walk_as_drn() -> String {
    write(read("", &walk()).model(), Format::Drn).unwrap()
}

fn in_first_state(state: Value, choices: Value) -> String {
    json!([{"s": state, "c": choices}]).to_string()
}

pub fn by_origin(updates: &[(&str, &str)]) -> String {
    let updates: Vec<_> = updates.iter().map(|(p, result)| json!({"prob": p, "result": result})).collect();
    let origin = json!({"action-label": "", "transitions": [{"guard": "!(done)", "module": "m", "updates": updates}]});
    in_first_state(json!({"done": false, "x": 1}), json!([{"index": 2, "origin": origin, "prob": 1.0}]))
}

#[test]
fn storm_names_states_by_their_variables_and_choices_by_their_labels() {
    assert_earns(&walk(), sample("walk-scheduler.json").text(), 0.5);
    assert_earns(&walk_as_drn(), sample("walk-scheduler.json").text(), 0.5);
    let drawn = json!([{"index": 0, "labels": ["safe"], "prob": 0.2}, {"index": 1, "labels": ["bold"], "prob": 0.8}]);
    assert_earns(&walk(), &in_first_state(json!({"x": 0}), drawn), 0.7);
}

#[test]
fn storm_s_commands_tell_choices_apart() {
    let (stay, rise) = ("(done' = true)", "(done' = true) & (x' = (x + 1))");
    assert_earns(TWINS, &by_origin(&[("1/2", rise), ("1/2", stay)]), 0.5);
    assert_earns(TWINS, &by_origin(&[("1/4", rise), ("3/4", stay)]), 0.25);
    assert_earns(TWINS, &by_origin(&[("1", "(done' = true) & (x' = 0)")]), 0.0);
    assert_refused(TWINS, &by_origin(&[("1/3", rise), ("2/3", stay)]), "several actions");
    let unnamed = json!([{"index": 2, "labels": [], "prob": 1}]);
    assert_refused(TWINS, &in_first_state(json!({"done": false, "x": 1}), unnamed), "--buildchoiceorig");
}

#[test]
fn numbers_count_only_where_their_order_is_known() {
    let numbered = |index: usize| in_first_state(json!(0), json!([{"index": index, "prob": 1}]));
    assert_earns(&walk_as_drn(), &numbered(0), 0.5);
    assert_earns(&walk_as_drn(), &numbered(1), 0.75);
    assert_refused(&walk_as_drn(), &numbered(2), "do not fit");
    assert_refused(&walk(), &numbered(0), "--buildstateval");
    assert_earns(&walk_as_drn(), "0=0\n", 0.5);
    assert_refused(&walk(), "0=0\n", "type=indices");
    // PRISM sorts the states, so the initial one is not its first.
    assert_earns(TWINS, "0=\n1=solo\n", 0.0);
}

#[test]
fn prism_names_states_by_their_values() {
    for policy in ["(0)=safe\n(1)=safe\n(3)=end\n", "\u{feff}(0)=safe\r\n(2)=?\r\n", "0:safe\n2:-"] {
        assert_earns(&walk(), &rmdp::formats::decode(policy.into()).unwrap(), 0.5);
    }
    assert_earns(&walk(), "(0)=0.2:safe+0.8:bold", 0.7);
    assert_earns(TWINS, "(1,false)=solo", 0.0);
}

#[test]
fn nothing_is_cut_down() {
    for (model, policy, cause) in [
        (walk(), "(0),0=safe\n(0),1=bold", "has a memory"),
        (walk(), r#"[{"c": [{"index": 0, "prob": 1}], "m": 0, "s": {"x": 0}}]"#, "has a memory"),
        (walk(), r#"[{"c": [{"labels": ["safe"], "prob": 1}], "s": {"x": 0, "y": 1}}]"#, "no variable `y`"),
        (walk(), r#"[{"c": [{"labels": ["safe"], "prob": 0.5}], "s": {"x": 0}}]"#, "add up to 0.5"),
        (walk(), "(0)=safe\n(0)=bold", "already"),
        (walk(), "(0)=safe\n(7)=safe", "no state `x=7`"),
        (walk(), "(0,1)=safe", "has 2 values"),
        (walk(), "(0)=wait", "no action `wait`"),
        (TWINS.into(), "(1,false)=", "several actions"),
    ] {
        assert_refused(&model, policy, cause);
    }
    assert!(play(&walk(), "(1)=safe").unwrap().warnings[0].contains("open in the state `x=0`"));
}
