//! JANI: small models whose values are worked out by hand, and what is refused.

use fastrand::Rng;
use rmdp::formats::{Format, Loaded, Loader, Role, Source, check, load};
use serde_json::{Value, json};

use crate::harness::fuzz;
use crate::support::*;

fn op(left: impl Into<Value>, operator: &str, right: impl Into<Value>) -> Value {
    json!({"op": operator, "left": left.into(), "right": right.into()})
}

fn of(operator: &str, inner: impl Into<Value>) -> Value {
    json!({"op": operator, "exp": inner.into()})
}

fn at(array: impl Into<Value>, index: impl Into<Value>) -> Value {
    json!({"op": "aa", "exp": array.into(), "index": index.into()})
}

fn array(elements: Value) -> Value {
    json!({"op": "av", "elements": elements})
}

fn ite(condition: impl Into<Value>, then: impl Into<Value>, otherwise: impl Into<Value>) -> Value {
    json!({"op": "ite", "if": condition.into(), "then": then.into(), "else": otherwise.into()})
}

fn counter(name: &str, most: i64) -> Value {
    json!({"name": name, "type": {"kind": "bounded", "base": "int", "lower-bound": 0, "upper-bound": most}, "initial-value": 0})
}

fn transient(name: &str) -> Value {
    json!({"name": name, "type": "real", "transient": true, "initial-value": 0})
}

fn set(target: impl Into<Value>, value: impl Into<Value>) -> Value {
    json!({"ref": target.into(), "value": value.into()})
}

/// An edge of the location `l`, with a probability and assignments for each destination.
fn edge(action: Option<&str>, guard: impl Into<Value>, destinations: &[(f64, Value)]) -> Value {
    let destination = |(p, all): &(f64, Value)| json!({"location": "l", "probability": {"exp": p}, "assignments": all});
    let destinations: Vec<_> = destinations.iter().map(destination).collect();
    json!({"location": "l", "action": action, "guard": {"exp": guard.into()}, "destinations": destinations})
}

/// An MDP of the automata `m0`, `m1` and so on, each of which is given by its edges.
fn model(variables: Value, automata: &[Value]) -> Value {
    let names = || (0..automata.len()).map(|position| format!("m{position}"));
    let automaton =
        |(name, edges)| json!({"name": name, "locations": [{"name": "l"}], "initial-locations": ["l"], "edges": edges});
    json!({
        "jani-version": 1, "name": "m", "type": "mdp", "actions": [{"name": "a"}, {"name": "b"}], "variables": variables,
        "automata": names().zip(automata).map(automaton).collect::<Vec<_>>(),
        "system": {"elements": names().map(|name| json!({"automaton": name})).collect::<Vec<_>>()},
    })
}

fn built(model: &Value) -> Loaded {
    read("m.jani", &model.to_string())
}

fn states(model: &Value) -> Vec<String> {
    let loaded = built(model);
    loaded.model().states().map(|state| loaded.model().state_name(state)).collect()
}

fn refusal(model: &Value) -> String {
    let mistake = mistakes(&[Source::new("m.jani", model.to_string())]).remove(0);
    format!("{} {}", mistake.message, mistake.suggestion.unwrap_or_default())
}

#[track_caller]
fn assert_refused(model: &Value, cause: &str) {
    assert!(refusal(model).contains(cause), "{}", refusal(model));
}

#[track_caller]
fn assert_property(loaded: &Loaded, index: usize, value: f64) {
    assert_value(loaded, (&loaded.properties()[index].text, value));
}

fn with_properties(mut model: Value, expressions: &[Value]) -> Loaded {
    let property = |(position, expression)| json!({"name": format!("q{position}"), "expression": expression});
    model["properties"] = expressions.iter().enumerate().map(property).collect();
    built(&model)
}

#[test]
fn the_sample_has_its_values_and_its_properties() {
    let loaded = load(&[sample("parcels.jani")], &[]).unwrap();
    // Each parcel costs 1, after 1/4 of a jam that costs 3.5.
    assert_property(&loaded, 0, 3.75);
    assert_property(&loaded, 1, 0.64);
    assert_value(&loaded, ("Pmax=? [F receiver_n=2/3 & sender_n=N & sender=0 & box_1]", 1.0));
    let texts: Vec<_> = loaded.properties().iter().map(|entry| entry.text.as_str()).collect();
    assert_eq!(
        texts,
        [r#"R{"cost"}min=? [F "done"]"#, r#"Pmax=? [F<4 "soon_states"]"#, r#"Pmax=? [F{"cheap"}<=5 "done"]"#]
    );
    assert_eq!(loaded.properties()[0].comment.as_deref(), Some("What it takes to fill every box."));
    assert_eq!(loaded.warnings(), [""; 0]);

    let given = [("N".into(), "3".into()), ("p".into(), "1/2".into())];
    let loaded = load(&[sample("parcels.jani")], &given).unwrap();
    assert_property(&loaded, 0, 13.5);
    assert_eq!(loaded.constants().iter().map(|it| it.value).collect::<Vec<_>>(), [Some(3.0), Some(0.5)]);
}

#[test]
fn it_is_recognised_by_its_name_or_its_content() {
    let text = sample("parcels.jani").text().to_owned();
    let sorted = serde_json::from_str::<Value>(&text).unwrap().to_string();
    let late = sorted.replacen("\"constants\"", &format!("{}\"constants\"", " ".repeat(100_000)), 1);
    for text in [format!("\u{feff}{text}"), text.replace('∧', "\\u2227"), late] {
        for name in ["", "m.json", "m.JANI"] {
            assert_eq!(Source::new(name, &text).role(), Role::Model(Format::Jani));
            assert_property(&read(name, &text), 0, 3.75);
        }
    }
    let own = r#"{"rmdp": 1, "labels": {"jani-version": ["s"]}, "states": [{"name": "s"}]}"#;
    assert_eq!(Source::new("", own).role(), Role::Model(Format::Json));
}

#[test]
fn operators_have_the_meaning_of_the_specification() {
    let table = array(json!([array(json!([1, 2, 3])), array(json!([4.5]))]));
    let x = || op("x", "-", 7);
    for (expression, value) in [
        (op(x(), "%", 3), 2.0),
        (op(op(x(), "/", 2), "%", 2), 0.5),
        (op(op("x", "+", 7), "%", -3), 1.0),
        (op(-9, "%", x()), 5.0),
        (op(7.5, "%", x()), 0.5),
        (op(of("-", x()), "-", of("-", op("x", "-", 2))), 5.0),
        (op(2, "pow", op("x", "-", 2)), 0.25),
        (op(op("x", "+", 8), "log", 2), 3.0),
        (of("trc", op(x(), "/", 2)), -3.0),
        (of("floor", op(x(), "/", 2)), -4.0),
        (of("ceil", op(x(), "/", 2)), -3.0),
        (op(of("abs", x()), "*", of("sgn", x())), -7.0),
        (op(1, "-", op(2, "-", op("x", "+", 4))), 3.0),
        (op(op(op("x", "+", 1), "*", 3), "+", op(op(2, "*", 2), "+", 1)), 8.0),
        (op(8, "/", op(op("x", "+", 4), "/", 2)), 4.0),
        (op(op("x", "min", -1), "max", -5), -1.0),
        (ite(op(op(op(0.1, "+", 0.2), "=", 0.3), "∧", op(op("x", ">", 0), "⇒", false)), 1, 0), 1.0),
        (ite(op(op(op("x", "=", 1), "⇒", false), "⇒", false), 1, 0), 0.0),
        (at(at(table.clone(), "x"), op("x", "+", 2)), 3.0),
        (at(at(table.clone(), op("x", "+", 1)), "x"), 4.5),
        (at(ite(op("x", "≠", 0), at(table.clone(), 1), at(table, 0)), 1), 2.0),
        (ite(op(array(json!(["x", 1])), "=", array(json!([0, 1.0]))), 1, 0), 1.0),
        (at(json!({"op": "ac", "var": "i", "length": 4, "exp": op("i", "*", "i")}), op("x", "+", 3)), 9.0),
        (of("sec", op(op(json!({"constant": "π"}), "+", "x"), "/", 3)), 2.0),
        (of("acsch", op(op("x", "+", 4), "/", 3)), std::f64::consts::LN_2),
        (json!({"constant": "π"}), std::f64::consts::PI),
    ] {
        let reward = json!({"op": "Emax", "exp": expression, "accumulate": ["exit"], "step-instant": 1});
        assert_property(&with_properties(model(json!([counter("x", 1)]), &[json!([])]), &[reward]), 0, value);
    }
}

#[test]
fn long_runs_of_one_operator_take_no_stack() {
    let nested =
        |start: &str, innermost: &str, end: &str| format!("{}{innermost}{}", start.repeat(20_000), end.repeat(20_000));
    let is_zero = r#"{"op":"=","left":"x","right":0}"#;
    let text =
        model(json!([counter("x", 1)]), &[json!([edge(None, "GUARD", &[(1.0, json!([set("x", 1)]))])])]).to_string();
    for guard in [
        nested(r#"{"op":"∧","left":"#, is_zero, &format!(r#","right":{is_zero}}}"#)),
        nested(&format!(r#"{{"op":"∨","left":{is_zero},"right":"#), is_zero, "}"),
        nested(&format!(r#"{{"op":"ite","if":{is_zero},"then":true,"else":"#), "false", "}"),
        format!(r#"{{"op":"=","left":0,"right":{}}}"#, nested(r#"{"op":"+","left":"#, "0", r#","right":"x"}"#)),
    ] {
        assert_eq!(read("", &text.replace("\"GUARD\"", &guard)).model().state_count(), 2);
    }
    let deep = text.replace("\"GUARD\"", &nested(r#"{"op":"¬","exp":"#, is_zero, "}"));
    assert!(mistakes(&[Source::new("", deep)])[0].message.contains("250 levels"));
}

#[test]
fn vectors_say_which_edges_move_together() {
    let step = |action, name| {
        edge(Some(action), op(name, "=", 0), &[(0.5, json!([set(name, 1)])), (0.5, json!([set(name, 2)]))])
    };
    let mut pair =
        model(json!([counter("x", 2), counter("y", 2)]), &[json!([step("a", "x")]), json!([step("b", "y")])]);
    assert_eq!(states(&pair).len(), 1);
    assert!(built(&pair).warnings()[0].contains("never taken"));
    pair["system"]["syncs"] = json!([{"synchronise": ["a", "b"], "result": "b"}, {"synchronise": ["b", "b"]}]);
    assert_eq!(states(&pair).len(), 5);
    assert_value(&built(&pair), ("Pmax=? [X x=1 & y=2]", 0.25));
    pair["system"]["syncs"] = json!([{"synchronise": ["a", null]}, {"synchronise": [null, "b"]}]);
    assert_eq!(states(&pair).len(), 9);

    // The second automaton no longer holds the first back, but still moves where it can.
    pair["automata"][0]["edges"] =
        json!([edge(Some("a"), op("x", "<", 2), &[(1.0, json!([set("x", op("x", "+", 1))]))])]);
    pair["system"]["syncs"] = json!([{"synchronise": ["a", "b"]}]);
    assert_eq!(states(&pair), ["x=0,y=0", "x=1,y=1", "x=1,y=2"]);
    pair["system"]["elements"][1]["input-enable"] = json!(["b"]);
    assert_eq!(states(&pair), ["x=0,y=0", "x=1,y=1", "x=1,y=2", "x=2,y=1", "x=2,y=2"]);

    assert_eq!(states(&model(json!([counter("x", 2)]), &[json!([step("a", "x")])])).len(), 3);
}

#[test]
fn each_instance_has_its_own_variables() {
    let mut twins =
        model(json!([counter("m0_2_x", 0)]), &[json!([edge(None, op("x", "=", 0), &[(1.0, json!([set("x", 1)]))])])]);
    twins["automata"][0]["variables"] = json!([counter("x", 1)]);
    twins["system"]["elements"] = json!([{"automaton": "m0"}, {"automaton": "m0"}]);
    assert_eq!(states(&twins).len(), 4);
    assert_eq!(states(&twins)[1], "m0_2_x=0,m0_x=1,m0_2_x_2=0");
}

#[test]
fn assignments_happen_index_by_index_across_automata() {
    let later = |target: &str, value: Value, index| json!({"ref": target, "value": value, "index": index});
    let once = |all| json!([edge(Some("a"), op("x", "=", 0), &[(1.0, all)])]);
    let together = |first, second| {
        let mut model = model(json!([counter("x", 9), counter("y", 9)]), &[once(first), once(second)]);
        model["system"]["syncs"] = json!([{"synchronise": ["a", "a"]}]);
        model
    };
    let first = json!([later("x", op("y", "*", 2), 3), set("x", op("y", "+", 1))]);
    let second = json!([later("y", json!(2), -1), set("y", op("x", "+", 4))]);
    assert_eq!(states(&together(first, second)), ["x=0,y=0", "x=8,y=4"]);
    assert_eq!(states(&together(json!([set("x", 1)]), json!([set("x", 1)])))[1], "x=1,y=0");
    assert_refused(&together(json!([set("x", 1)]), json!([set("x", 2)])), "two different values to `x`");
    assert_refused(&together(json!([set("x", 1), set("x", 0)]), json!([])), "two different values to `x`");
}

#[test]
fn arrays_are_assigned_whole_or_by_element() {
    let kind = json!({"kind": "array", "base": {"kind": "array", "base": "int"}});
    let grid =
        json!({"name": "g", "type": kind, "initial-value": array(json!([array(json!([1, 2])), array(json!([3, 4]))]))});
    let after = |assignment| {
        let edges = json!([edge(None, op("x", "=", 0), &[(1.0, json!([set("x", 1), assignment]))])]);
        model(json!([counter("x", 1), grid]), &[edges])
    };
    let other = || op(1, "-", "x");
    assert_eq!(states(&after(set(at(at("g", other()), "x"), -5)))[1], "x=1,g_0_0=1,g_0_1=2,g_1_0=-5,g_1_1=4");
    assert_eq!(states(&after(set(at("g", "x"), at("g", other()))))[1], "x=1,g_0_0=3,g_0_1=4,g_1_0=3,g_1_1=4");
    assert_refused(&after(set(at(at("g", 0), op("x", "+", 2)), 0)), "the index 2 is outside an array of length 2");
    assert_refused(&after(set(at("g", 0), array(json!([1])))), "expected an array of length 2");
}

#[test]
fn initial_states_are_all_that_nothing_rules_out() {
    let mut free =
        model(json!([{"name": "n", "type": "int"}, {"name": "b", "type": "bool"}, counter("x", 5)]), &[json!([])]);
    let range = op(op("n", "≥", -1), "∧", op("n", "≤", 0));
    free["restrict-initial"] = json!({"exp": op(range, "∧", op("b", "=", op("n", "=", 0)))});
    free["automata"][0]["restrict-initial"] = json!({"exp": op("x", "≤", 3)});
    free["automata"][0]["locations"] = json!([{"name": "k"}, {"name": "l"}, {"name": "m"}]);
    free["automata"][0]["initial-locations"] = json!(["m", "l"]);
    assert_eq!(built(&free).model().initial_states().len(), 4);
    assert_eq!(
        states(&free),
        ["n=-1,b=false,x=0,m0=1", "n=-1,b=false,x=0,m0=2", "n=0,b=true,x=0,m0=1", "n=0,b=true,x=0,m0=2"]
    );
    free["restrict-initial"] = json!({"exp": op(op("n", "=", 0), "∧", op("x", "=", 1))});
    assert_refused(&free, "no state");
}

#[test]
fn rewards_come_from_locations_on_exit_and_from_assignments_on_steps() {
    let toss = edge(None, op("x", "=", 0), &[(0.25, json!([set("x", 1), set("r", 8)])), (0.75, json!([set("x", 2)]))]);
    let mut paid = model(json!([counter("x", 2), transient("r")]), &[json!([toss])]);
    paid["automata"][0]["locations"][0]["transient-values"] = json!([set("r", op("x", "+", 10))]);
    let total =
        |reward: Value, when: Value| json!({"op": "Emin", "exp": reward, "accumulate": when, "reach": op("x", ">", 0)});
    let cases = [
        (total(json!("r"), json!(["steps"])), 2.0),
        (total(json!("r"), json!(["exit"])), 10.0),
        (total(json!("r"), json!(["exit", "steps", "time"])), 12.0),
        (total(json!("r"), json!(["time"])), 0.0),
        (total(json!("x"), json!(["steps"])), 1.75),
        (total(op("r", "*", "r"), json!(["steps"])), 16.0),
        (total(json!(3), json!(["steps"])), 3.0),
        (json!({"op": "Smax", "exp": "x", "accumulate": ["exit"]}), 1.75),
    ];
    let loaded = with_properties(paid, &cases.clone().map(|case| case.0));
    cases.iter().enumerate().for_each(|(index, case)| assert_property(&loaded, index, case.1));
    // The environment moves 0.25 to the successor that pays.
    let uncertain = loaded.with_uncertainty("linf:0.25".parse().unwrap()).unwrap();
    assert_value(&uncertain, (r#"R{"r"}minmax=? [F x>0]"#, 14.0));
}

#[test]
fn the_edges_of_a_chain_share_equally_and_their_rewards_are_averaged() {
    let to = |value, reward| edge(None, op("x", "=", 0), &[(1.0, json!([set("x", value), set("r", reward)]))]);
    let mut chain = model(json!([counter("x", 2), transient("r")]), &[json!([to(1, 3), to(2, 6), to(2, 6)])]);
    chain["type"] = "dtmc".into();
    assert_value(&built(&chain), ("R=? [F x>0]", 5.0));
    assert!(built(&chain).pose(r#"P=? [F{"r"}<=3 x>0]"#).is_ok());
    chain["automata"][0]["edges"][2] = to(2, 9);
    assert_value(&built(&chain), ("R=? [F x>0]", 6.0));
    assert!(built(&chain).pose(r#"P=? [F{"r"}<=3 x>0]"#).unwrap_err().message.contains("average"));
}

#[test]
fn an_assignment_can_read_a_transient_variable() {
    let (truth, number) = (json!({"type": "bool", "initial-value": true}), json!({"type": "int", "initial-value": 2}));
    let real = json!({"type": "real", "initial-value": 2});
    for (mut variable, value) in [(truth, ite("t", 2, 1)), (number, json!("t")), (real, of("floor", "t"))] {
        (variable["name"], variable["transient"]) = ("t".into(), true.into());
        let edges = json!([edge(None, true, &[(1.0, json!([set("x", value)]))])]);
        assert_eq!(states(&model(json!([counter("x", 2), variable]), &[edges])), ["x=0", "x=2"]);
    }
}

#[test]
fn an_automaton_restricts_only_its_own_variables() {
    let free = |name, most| json!({"name": name, "type": counter(name, most)["type"]});
    let restricted = |own: Value, of_model: Value| {
        let mut model = model(json!([free("x", 3)]), &[json!([])]);
        model["automata"][0]["variables"] = json!([free("y", 2)]);
        (model["automata"][0]["restrict-initial"], model["restrict-initial"]) =
            (json!({"exp": own}), json!({"exp": of_model}));
        model
    };
    assert_eq!(states(&restricted(op("y", "=", 1), json!(true))).len(), 4);
    assert_eq!(states(&restricted(op("y", "=", "x"), op("x", "<", 2))), ["x=0,y=0", "x=1,y=1"]);
    assert_refused(&restricted(op("x", "=", 0), json!(true)), "no initial state is left with x=1");
    assert_refused(&restricted(op("y", "=", "x"), json!(true)), "no initial state is left with x=3");
}

#[test]
fn the_edges_of_a_chain_can_have_weights_and_assignments() {
    let weighted = |action, target, value, weight: Value| {
        let mut edge = edge(action, op("x", "=", 0), &[(1.0, json!([set(target, value)]))]);
        edge["rate"] = json!({"exp": weight});
        edge
    };
    let first = [(None, 1, json!(2)), (Some("a"), 2, op("y", "+", 3)), (None, 3, json!("y"))];
    let first = first.map(|(action, value, weight)| weighted(action, "x", value, weight));
    let second = json!([weighted(Some("a"), "y", 1, json!(2))]);
    let mut chain = model(json!([counter("x", 3), counter("y", 1), transient("r")]), &[json!(first), second]);
    (chain["type"], chain["system"]["syncs"]) = ("dtmc".into(), json!([{"synchronise": ["a", "a"]}]));
    chain["automata"][0]["edges"][0]["assignments"] = json!([set("r", 20)]);
    assert_eq!(states(&chain).len(), 3);
    assert_value(&built(&chain), ("P=? [F x=2]", 0.75));
    assert_value(&built(&chain), ("R=? [F x>0]", 5.0));
    chain["automata"][0]["edges"][2]["rate"]["exp"] = op("y", "-", 1);
    assert_refused(&chain, "cannot be negative");
}

#[test]
fn the_state_can_decide_where_a_recursion_ends() {
    let call = |name: &str, arguments: Value| json!({"op": "call", "function": name, "args": arguments});
    let function = |name: &str, parameters: &[&str], body| {
        let parameters: Vec<_> = parameters.iter().map(|name| json!({"name": name, "type": "int"})).collect();
        json!({"name": name, "type": "int", "parameters": parameters, "body": body})
    };
    let before = |steps| call("fib", json!([op("n", "-", steps)]));
    let up = edge(None, op("x", "<", 80), &[(1.0, json!([set("x", op("x", "+", 1))]))]);
    let mut counting = model(json!([counter("x", 80)]), &[json!([up])]);
    counting["functions"] = json!([
        function("fib", &["n"], ite(op("n", "<", 2), "n", op(op(before(1), "+", before(2)), "%", 1000))),
        function("gcd", &["a", "b"], ite(op("b", "=", 0), "a", call("gcd", json!(["b", op("a", "%", "b")])))),
        function("sum", &["n"], ite(op("n", "=", 0), 0, op("n", "+", call("sum", json!([op("n", "-", 1)]))))),
    ]);
    let first = |value, steps| json!({"op": "Emax", "exp": value, "accumulate": ["exit"], "step-instant": steps});
    let when_positive = ite(op("x", ">", 0), call("sum", json!([op("x", "-", 1)])), 0);
    let cases = [
        (first(call("fib", json!(["x"])), 11), 143.0),
        (first(call("gcd", json!(["x", op("x", "+", 6)])), 4), 12.0),
        (first(when_positive, 81), 85_320.0),
    ];
    let loaded = with_properties(counting.clone(), &cases.clone().map(|case| case.0));
    cases.iter().enumerate().for_each(|(index, case)| assert_property(&loaded, index, case.1));
    counting["automata"][0]["edges"][0]["guard"]["exp"] = op(call("sum", json!([op("x", "-", 1)])), "<", 9);
    assert_refused(&counting, "in state (x=0)");
}

#[test]
fn properties_become_the_plainest_query() {
    let x = |value| op("x", "=", value);
    let eventually = |aim: &str| of(aim, of("F", x(1)));
    let filter =
        |function: &str, values, states| json!({"op": "filter", "fun": function, "values": values, "states": states});
    let until = |key: &str, bounds| of("Pmax", json!({"op": "U", "left": x(0), "right": x(1), key: bounds}));
    let bound =
        json!({"exp": "r", "accumulate": ["steps"], "bounds": {"lower": op("K", "+", 1), "lower-exclusive": true}});
    let cases = [
        (filter("∀", op(eventually("Pmin"), "≥", 1), json!({"op": "initial"})), "P>=1 [F x=1]"),
        (op(0.5, ">", eventually("Pmax")), "P<0.5 [F x=1]"),
        (op(eventually("Pmax"), "=", 0), "P<=0 [F x=1]"),
        (op(eventually("Pmax"), ">", 0), "Pmax>0 [F x=1]"),
        (op(1, "-", eventually("Pmin")), "1-Pmin=? [F x=1]"),
        (filter("avg", eventually("Pmax"), json!(true)), "filter(avg, Pmax=? [F x=1])"),
        (filter("count", json!({"op": "deadlock"}), of("¬", x(0))), r#"filter(count, "deadlock", !(x=0))"#),
        (until("step-bounds", json!({"lower": 1, "upper": "K"})), "Pmax=? [x=0 U[1,K] x=1]"),
        (until("reward-bounds", json!([bound])), r#"Pmax=? [x=0 U{"r"}>(K+1) x=1]"#),
        (of("Pmin", op(x(0), "W", of("G", x(1)))), "Pmin=? [x=0 W (G x=1)]"),
        (
            of("Pmin", of("G", op(op(op("x", "-", op("x", "-", -1)), "*", 2), "<", "F"))),
            "Pmin=? [G (x-(x-(-1)))*2<q10_value]",
        ),
        (of("Smin", x(1)), "Smin=? [x=1]"),
        (json!({"op": "Emax", "exp": "r", "step-instant": 2}), r#"R{"r"}max=? [I=2]"#),
        (json!({"op": "Emax", "exp": 1, "accumulate": ["steps"]}), r#"R{"q13"}max=? [C]"#),
        (filter("values", eventually("Pmax"), x(1)), "filter(range, Pmax=? [F x=1], x=1)"),
        (filter("values", op(eventually("Pmax"), ">", 0), x(1)), "filter(forall, Pmax>0 [F x=1], x=1)"),
    ];
    let mut still = model(json!([counter("x", 1), counter("F", 1), transient("r")]), &[json!([])]);
    still["constants"] = json!([{"name": "K", "type": "int"}]);
    let loaded = with_properties(still, &cases.clone().map(|case| case.0));
    assert_eq!(loaded.properties().iter().map(|entry| &entry.text).collect::<Vec<_>>(), cases.map(|case| case.1));
}

#[test]
fn properties_that_a_query_would_take_for_slips_have_their_values() {
    let step = |to| (0.5, json!([set("x", to)]));
    let mut coin = model(json!([counter("x", 2)]), &[json!([edge(None, op("x", "=", 0), &[step(1), step(2)])])]);
    let within =
        |operator: &str, bounds| of("Pmax", json!({"op": operator, "exp": op("x", "=", 1), "step-bounds": bounds}));
    let reach = || of("Pmax", of("F", op("x", "=", 1)));
    for (expression, value) in [
        (within("F", json!({"upper": 0, "upper-exclusive": true})), 0.0),
        (within("F", json!({"lower": 3, "upper": 2})), 0.0),
        (within("G", json!({"lower": 3, "upper": 2})), 1.0),
        (within("F", json!({"lower": 1, "upper": 2, "lower-exclusive": true, "upper-exclusive": true})), 0.0),
        (within("F", json!({"lower": 1, "upper": 3, "lower-exclusive": true, "upper-exclusive": true})), 0.5),
        (within("F", json!({"lower": -1, "upper": 1, "lower-exclusive": true})), 0.5),
        (ite(op(reach(), "<", 2), 1, 0), 1.0),
        (ite(op(-1, "≥", reach()), 1, 0), 0.0),
        (op(1, "-", of("-", reach())), 1.5),
        (json!({"op": "filter", "fun": "values", "values": reach(), "states": op("x", "=", 1)}), 1.0),
    ] {
        coin["properties"] = json!([{"name": "q", "expression": expression}]);
        let answer = rmdp::Input::text(coin.to_string()).solve("q").run().unwrap();
        assert!((answer.lower - value).abs() < 1e-9 && (answer.upper - value).abs() < 1e-9, "{expression}");
    }
}

#[test]
fn a_property_is_refused_only_when_it_is_asked_for() {
    let cases = [
        (of("∃", of("F", true)), "path quantifiers"),
        (of("Pmax", json!({"op": "F", "exp": true, "time-bounds": {"upper": 1}})), "bounds on time"),
        (json!({"op": "Emax", "exp": 1, "accumulate": ["steps"], "reward-instants": [{}]}), "reward-instants"),
        (of("Pmax", json!({"op": "F", "exp": true, "step-bound": {"upper": 1}})), "unknown key"),
        (of("Pmax", json!({"op": "F", "exp": true, "step-bounds": {"upper": "K"}})), "`K` is undefined"),
        (of("Pmax", of("F", "y")), "unknown name `y`"),
    ];
    let mut still = model(json!([]), &[json!([])]);
    still["constants"] = json!([{"name": "K", "type": "int"}]);
    let loaded = with_properties(still, &cases.clone().map(|case| case.0));
    for (index, (_, cause)) in cases.iter().enumerate() {
        let (mistake, whole) = (loaded.property_query(index).unwrap_err(), &loaded.properties()[index].span);
        assert!(mistake.message.contains(cause) && whole.contains(&mistake.span.start), "{mistake:?}");
    }
}

#[test]
fn mistakes_have_a_place_and_a_cause() {
    let nondet = r#"{"op": "nondet", "var": "v", "exp": true}"#;
    assert_slips(
        &["parcels.jani"],
        0,
        &[
            (r#""mdp""#, r#""ma""#, r#""ma""#, "Markov automata (`ma`) are not supported"),
            (r#""jani-version": 1"#, r#""jani-version": 2"#, "2", "version 1"),
            (r#""guard""#, r#""gaurd""#, r#"{"exp""#, "did you mean `guard`?"),
            (r#""name": "parcels""#, r#""name": "a", "name": "b""#, r#""name""#, "given twice"),
            (r#", "value": 0.8"#, "", r#""p""#, "`p` is undefined"),
            (r#""value": 2}"#, r#""value": 0}"#, r#""N""#, "past its lower bound 1"),
            (r#"{"exp": "p"}"#, r#"{"exp": 0.7}"#, "[\n", "0.9"),
            (r#"{"exp": "p"}"#, r#"{"exp": "done"}"#, r#""done""#, "expected a number"),
            (r#"{"exp": "p"}"#, r#"{"exp": {"op": "asin", "exp": 2}}"#, r#"{"op": "asin""#, "no finite value"),
            (r#""op": "<""#, r#""op": "<=""#, r#""<=""#, "JANI writes `≤`"),
            (r#""value": "wire""#, r#""value": 3"#, r#"{"ref": "n""#, "sets `sender_n` to 3, outside its range [0..2]"),
            (r#""value": "wire""#, r#""value": 0.5"#, "0.5", "expected an integer"),
            (r#""value": "wire""#, r#""value": "wrie""#, r#""wrie""#, "did you mean `wire`?"),
            (r#""value": "wire""#, &format!(r#""value": {nondet}"#), r#""nondet""#, "nondeterministic selections"),
            (r#"{"ref": "n", "value": "wire""#, r#"{"ref": "N", "value": "wire""#, r#""N""#, "not a variable"),
            (r#"{"ref": "cost", "value": 0.5}"#, r#"{"ref": "n", "value": 1}"#, r#""n""#, "only to transient"),
            (r#""value": 0.5}"#, r#""value": "wire"}"#, r#""wire""#, "transient variable"),
            (
                r#"{"ref": "cost", "value": 0.5}"#,
                r#"{"ref": "done", "value": true}"#,
                r#"{"ref": "done""#,
                "two automata",
            ),
            (r#""location": "jammed", "d"#, r#""location": "jamed", "d"#, r#""jamed""#, "did you mean `jammed`?"),
            (r#""action": "send""#, r#""rate": {"exp": 1}"#, "1", "no rates"),
            (r#"["send", "take"]"#, r#"["send"]"#, r#"["send"]"#, "one entry for each of the 2"),
            (r#""type": "real", "initial-value": 0"#, r#""type": "clock""#, r#""clock""#, "clocks"),
            (r#""args": [0]"#, r#""args": []"#, r#"{"op": "call""#, "takes 1 argument"),
            (r#""right": 3}"#, r#""right": {"constant": "e"}}"#, r#"{"ref": "n""#, "no fraction"),
            (r#""left": "k", "right": 1}"#, r#""left": "k", "right": 0}"#, "", "must decide where it ends"),
        ],
    );
}

#[test]
fn what_is_written_out_has_a_limit() {
    let mut doubling = model(json!([counter("x", 1)]), &[json!([])]);
    let call = |level: usize, argument| json!({"op": "call", "function": format!("f{level}"), "args": [argument]});
    let function = |level: usize| {
        let body = if level == 0 { json!("v") } else { call(level - 1, op("v", "+", "v")) };
        json!({"name": format!("f{level}"), "type": "int", "parameters": [{"name": "v", "type": "int"}], "body": body})
    };
    doubling["functions"] = (0..50).map(function).collect();
    doubling["restrict-initial"] = json!({"exp": op(call(49, json!("x")), "=", 0)});
    assert_refused(&doubling, "parts of expressions");
    let long = |length: i64| json!([{"name": "v", "type": {"kind": "array", "base": "int"}, "initial-value": {"op": "ac", "var": "i", "length": length, "exp": 0}}]);
    assert_refused(&model(long(1 << 40), &[json!([])]), "past the limit");
    assert_refused(&model(long(20_000), &[json!([])]), "10,000 variables");
}

fn pointers(value: &Value, path: String, found: &mut Vec<String>) {
    match value {
        Value::Object(map) => map.iter().for_each(|(key, inner)| pointers(inner, format!("{path}/{key}"), found)),
        Value::Array(list) => (0..).zip(list).for_each(|(at, inner)| pointers(inner, format!("{path}/{at}"), found)),
        _ => {}
    }
    found.push(path);
}

/// Changes a few values, mostly to others that stand under the same key, so that the text stays nearly right.
fn mutate(model: &mut Value, rng: &mut Rng) {
    const OPERATORS: &str = "∧ ∨ ⇒ = ≠ < ≥ + - * / % pow log min max U W R";
    const UNARY: &str = "¬ tan floor ceil trc abs sgn F G Pmin Smax Emax";
    let mut all = Vec::new();
    pointers(model, String::new(), &mut all);
    let is_expression = |path: &str| {
        let keys = ["exp", "left", "right", "value", "index", "then", "else", "if", "length", "body", "bound"];
        keys.iter().any(|key| path.ends_with(key))
    };
    let path = rng.choice(&all).unwrap();
    let is_like = |other: &&String| {
        other.rsplit('/').next() == path.rsplit('/').next() || is_expression(other) && is_expression(path)
    };
    let like = model.pointer(rng.choice(all.iter().filter(is_like).collect::<Vec<_>>()).unwrap()).unwrap().clone();
    let (any, own) = (model.pointer(rng.choice(&all).unwrap()).unwrap().clone(), model.pointer_mut(path).unwrap());
    let mut one_of = |list: &'static str| rng.choice(list.split(' ').collect::<Vec<_>>()).unwrap();
    let (binary, unary, odd) = (
        one_of(OPERATORS),
        one_of(UNARY),
        one_of("0 -1 2 0.5 1e300 1e-300 9223372036854775807 -9223372036854775808 null true [] {} \"\""),
    );
    *own = match (rng.u8(..12), own.take()) {
        (0, _) => any,
        (1 | 2, _) => serde_json::from_str(odd).unwrap(),
        (3..6, Value::Array(mut list)) => {
            list.extend(list.last().cloned());
            list.into()
        }
        (3..6, old) if is_expression(path) => op(old, binary, like),
        (6, old) if is_expression(path) => of(unary, old),
        (7, old) if is_expression(path) => at(array(json!([old, like])), any),
        _ => like,
    };
}

#[test]
fn a_damaged_model_gives_a_model_or_mistakes_with_places() {
    let original: Value = serde_json::from_str(sample("parcels.jani").text()).unwrap();
    let mutant = |rng: &mut Rng| {
        let mut model = original.clone();
        (0..1 + rng.u8(..3) * rng.u8(..3)).for_each(|_| mutate(&mut model, rng));
        let text = model.to_string();
        if rng.u8(..5) > 0 { text } else { String::from_utf8_lossy(&crate::fuzz::mutate(&text, rng)).into() }
    };
    fuzz(mutant, |text| {
        let sources = [Source::new("m.jani", text)];
        let has_place = |mistake: &rmdp::formats::Diagnostic| text.get(mistake.span.clone()).is_some();
        assert!(check(&sources).diagnostics.iter().all(has_place));
        // A mutant can have states without end.
        let loaded = Loader::new(&sources, &[]).and_then(|mut loader| match loader.advance(2000)?.is_done {
            true => loader.finish().map(Some),
            false => Ok(None),
        });
        for loaded in loaded.iter().flatten() {
            assert!(
                (0..loaded.properties().len())
                    .filter_map(|at| loaded.property_query(at).err())
                    .all(|it| has_place(&it))
            );
        }
        loaded.inspect_err(|mistakes| assert!(!mistakes.is_empty() && mistakes.iter().all(has_place))).is_ok()
    });
}
