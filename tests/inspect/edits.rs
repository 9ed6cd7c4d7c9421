//! Changes to a model's text that are asked for in a picture.

use std::collections::BTreeSet;

use rmdp::formats::{Source, load};
use rmdp::inspect::{action_numbers, edit_model};

use crate::*;

fn model_text(text: &str) -> Value {
    json!({"files": [{"name": "", "text": text}], "constants": {}})
}

fn edited(text: &str, edit: Value) -> Result<String, String> {
    let texts = edit_model(request(model_text(text)), request(edit));
    texts.map(|mut texts| texts.remove(0)).map_err(|refusal| refusal.to_string())
}

fn with_constant(text: &str, name: &str, value: f64) -> Result<String, String> {
    edited(text, json!({"of": "constant", "name": name, "value": value}))
}

#[test]
fn a_typed_definition_is_never_rounded() {
    let define = |text: &str, number: &str| edited(text, json!({"of": "definition", "name": "p", "number": number}));
    for text in ["const p = 0.5\nstate s\n go reward p -> s", "mdp const double p = 0.5; module m x : bool; endmodule"]
    {
        let long = "0.12345678901234567891";
        for (typed, written) in [("1/3", "1/3"), (" +1 / 4", "1/4"), ("−.50", "-0.5"), (long, long)] {
            assert_eq!(define(text, typed).unwrap(), text.replace("0.5", written));
        }
        assert!(define(text, "0,2").unwrap_err().contains("decimal comma"));
    }
}

#[test]
fn a_constant_gets_another_definition_and_nothing_else_changes() {
    let text = "# é p = 1\nconst pp = 1\nconst p = −1 # 1\nstate s\n go reward p -> s";
    assert_eq!(with_constant(text, "p", 0.25).unwrap(), text.replace("−1", "0.25"));
    let program = "mdp const int N /* 2 */ = 2; const bool b = true; const int M; module m x : [0..N]; endmodule";
    assert_eq!(with_constant(program, "N", 1e9).unwrap(), program.replace("= 2", "= 1000000000"));
    for (name, cause) in [("N", "cannot be 0.5"), ("b", "cannot be"), ("M", "no definition"), ("x", "no definition")] {
        assert!(with_constant(program, name, 0.5).unwrap_err().contains(cause), "{name}");
    }
}

/// The second action of `s`, after its number at `index` is changed.
fn with_number(action: &str, index: usize, value: f64) -> Result<String, String> {
    let before = "state a\n go -> a\nstate b\nstate c\nstate \"s\" reward 1\n first -> a 0.5,\n b 0.5\nlabel l: a\n";
    let edit = json!({"of": "number", "state": "s", "action": 1, "number": index, "value": value});
    edited(&format!("{before}{action}"), edit).map(|text| text.strip_prefix(before).unwrap().to_owned())
}

#[test]
fn a_number_changes_with_those_that_must_follow() {
    for (action, index, value, expected) in [
        ("go -> a 0.6, b 0.1, c 0.3 # odds", 1, 0.8, "go -> a 0.8, b 0.05, c 0.15 # odds"),
        ("go -> a 1/3, b 1/3, c 1/3", 3, 0.3, "go -> a 0.35, b 0.35, c 0.3"),
        ("go -> a 0.4, b 0.2, c 0.4", 1, 0.9, "go -> a 0.9, b 0.0333, c 0.0667"),
        ("go -> a 1, b 0, c 0", 1, 0.5, "go -> a 0.5, b 0.25, c 0.25"),
        ("go → a: 0.5,\n b: 0.5 within l1 0.1", 3, 0.3, "go → a: 0.5,\n b: 0.5 within l1 0.3"),
        ("go -> a [0.5, 0.9], b [0.1, 0.5]", 2, 0.95, "go -> a [0.5, 0.95], b [0.05, 0.5]"),
        ("go -> a [0.5, 0.9], b [0.1, 0.5]", 4, 0.05, "go -> a [0.95, 0.95], b [0.05, 0.05]"),
        ("go -> a [0, 1], b [0, 1], c 0.2", 5, 0.4, "go -> a [0, 1], b [0, 1], c 0.4"),
        ("go -> a 0.5, b, c where b >= c", 1, 0.2, "go -> a 0.2, b, c where b >= c"),
        ("go -> a 0.5 reward 1, b 0.5 reward 2", 4, -3.0, "go -> a 0.5 reward 1, b 0.5 reward -3"),
        ("go -> a reward 1", 1, 2.0, "go -> a reward 2"),
        ("go->a", 0, -2.0, "go reward -2 ->a"),
        ("reward 2 * 3 -> a 1", 0, 7.0, "reward 7 -> a 1"),
        ("go reward x: 1, y: 2 -> a\nrewards x, y", 1, 5.0, "go reward x: 1, y: 5 -> a\nrewards x, y"),
        ("go -> a p, b 1 - p\nconst p = 0.5", 1, 0.7, "go -> a p, b 1 - p\nconst p = 0.7"),
        ("go -> a p, b 0.5\nconst p = 0.5", 1, 0.7, "go -> a 0.7, b 0.3\nconst p = 0.5"),
    ] {
        assert_eq!(with_number(action, index, value).as_deref(), Ok(expected));
    }
}

#[test]
fn a_number_that_would_break_the_model_is_refused_with_the_cause() {
    for (action, index, value, cause) in [
        ("go -> a 0.5, b 0.5", 1, 1.5, "between 0 and 1"),
        ("go -> a 0.5, b 0.5 within kl 0.1", 3, -1.0, "cannot be negative"),
        ("go -> a 0.5, b 0.5", 3, 0.5, "no such number"),
        ("go -> a [0.3, 1], b [0.3, 1], c [0.3, 1]", 1, 0.5, "1.1"),
        ("state next\n go -> a", 0, 1.0, "no such action"),
    ] {
        let refusal = with_number(action, index, value).unwrap_err();
        assert!(refusal.contains(cause), "{refusal}");
    }
}

#[test]
fn an_action_lists_its_numbers_as_written() {
    let text = "const p = 0.25\nstate s\n go reward 2 -> s [p, 1], t [0, 1 - p]\nstate t";
    let numbers = reply(action_numbers(request(model_text(text)), "s", 0).unwrap());
    assert_eq!(column(&numbers, "role"), json!(["reward", "least", "most", "least", "most"]));
    assert_eq!(column(&numbers, "successor"), json!([null, "s", "s", "t", "t"]));
    assert_eq!(column(&numbers, "text"), json!(["2", "p", "1", "0", "1 - p"]));
    assert_near(&column(&numbers, "value"), json!([2, 0.25, 1, 0, 0.75]));
}

#[test]
fn any_probability_can_be_set_and_leaves_a_distribution() {
    let (mut random, mut action) = (fastrand::Rng::with_seed(1), "go -> a 0.2, b 0.3, c 0.1, \"s\" 0.4".to_owned());
    for _ in 0..300 {
        let value = [random.f64(), f64::from(random.u8(0..=100)) / 100.0, 1e-9, 1.0 - 1e-9][random.usize(0..4)];
        let index = random.usize(1..=4);
        action = with_number(&action, index, value).unwrap_or_else(|refusal| panic!("{action}, {value}: {refusal}"));
        assert_eq!(action.split(',').nth(index - 1).unwrap().rsplit(' ').next().unwrap().parse(), Ok(value));
    }
}

fn field(definitions: &str) -> String {
    format!("mdp const N = 3; module m x : [0..N-1]; y : [1..N]; endmodule init true endinit\n{definitions}")
}

fn toggled(text: &str, label: &str, [x, y]: [i64; 2]) -> Result<String, String> {
    edited(text, json!({"of": "cell", "label": label, "place": [["y", y], ["x", x]]}))
}

#[test]
fn a_cell_joins_or_leaves_a_label_with_a_small_change() {
    for (before, cell, after) in [
        (r#"formula h = false; label "h" = h;"#, [1, 2], r#"formula h = (x=1 & y=2); label "h" = h;"#),
        (r#"label "h" = x=N-1 & y=N;"#, [2, 3], r#"label "h" = false;"#),
        (r#"label "h" = x=0;"#, [1, 1], r#"label "h" = x=0 | (x=1 & y=1);"#),
        (r#"label "h" = x=0;"#, [0, 1], r#"label "h" = x=0 & !(x=0 & y=1);"#),
        (r#"label "h" = x=0 & !(x=0 & y=1);"#, [0, 1], r#"label "h" = x=0;"#),
        (r#"label "h" = (x=1 & y=1) | y=3;"#, [1, 1], r#"label "h" = y=3;"#),
        ("label \"h\" = y=3 // top\n | (x=1 & y=1);", [1, 1], "label \"h\" = y=3 // top\n | false;"),
        (r#"label "g" = x=1 & y=1; label "h" = false;"#, [1, 1], r#"label "g" = false; label "h" = (x=1 & y=1);"#),
    ] {
        assert_eq!(toggled(&field(before), "h", cell), Ok(field(after)));
    }
    let text = field(r#"label "h" = false;"#);
    assert!(toggled(&text, "g", [1, 1]).unwrap_err().contains("no label"));
    assert!(toggled(&text, "h", [1, 0]).unwrap_err().contains("no such cell"));
    assert!(toggled(COURIER, "goal", [1, 1]).unwrap_err().contains("PRISM"));
}

#[test]
fn a_click_changes_its_own_cell_and_no_other() {
    let members = |text: &str| -> BTreeSet<String> {
        let loaded = load(&[Source::new("", text)], &[]).unwrap();
        let (model, label) = (loaded.model(), loaded.model().label("h").unwrap());
        model.states().filter(|&state| label.holds[state]).map(|state| model.state_name(state)).collect()
    };
    let mut random = fastrand::Rng::with_seed(2);
    for condition in ["true", "(x=1 | y=1)", "x=1 => y=2", "x=0 ? y=1 : f", "!f", "f | (x=y | (x>0))", "x=1 <=> f", "f"]
    {
        let mut text = field(&format!("formula f = x+y > 2 | x=2; label \"h\" = {condition};"));
        let mut expected = members(&text);
        for _ in 0..40 {
            let [x, y] = [random.i64(0..3), random.i64(1..4)];
            expected = &expected ^ &BTreeSet::from([format!("x={x},y={y}")]);
            text = toggled(&text, "h", [x, y]).unwrap();
            assert_eq!(members(&text), expected, "{text}");
        }
        assert!(text.len() < 500, "{text}");
    }
}

#[test]
fn a_pick_is_noted_replaced_and_dropped() {
    let noted = |text: &str, pick: Value| {
        edited(text, json!({"of": "pick", "state": "start", "action": "bridge", "distribution": pick})).unwrap()
    };
    let text = noted(&noted(COURIER, json!([0.6, 0.4])), json!([2.0 / 3.0, 1.0 / 3.0]));
    assert_eq!(text, format!("{COURIER}\n# my pick for \"bridge\" in \"start\": 0.666667, 0.333333\n"));
    assert_eq!(noted(&text, Value::Null), format!("{COURIER}\n"));
    assert!(noted(&field(""), json!([1])).ends_with("\n// my pick for \"bridge\" in \"start\": 1\n"));
}
