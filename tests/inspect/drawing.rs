//! Drawing a model: what each gesture does to the text.

use fastrand::Rng;
use rmdp::inspect::{draw, drawn_model, drawn_set};

use crate::*;

fn model_text(text: &str) -> Value {
    json!({"files": [{"name": "model.rmdp", "text": text}], "constants": {}})
}

fn redrawn(text: &str, part: &Value, change: &Value, query: &str) -> Result<Value, String> {
    let gesture = json!({"part": part, "change": change, "query": query});
    draw(request(model_text(text)), request(gesture)).map(reply).map_err(|refusal| refusal.to_string())
}

fn after(text: &str, part: Value, change: Value) -> Result<String, String> {
    Ok(redrawn(text, &part, &change, "")?["texts"][0].as_str().unwrap().to_owned())
}

fn state(name: &str) -> Value {
    json!({"state": name})
}

fn action(name: &str, action: usize) -> Value {
    json!({"state": name, "action": action})
}

/// What a gesture makes of one action of `s`, or of one of its successors.
fn changed(written: &str, successor: Option<usize>, change: Value) -> Result<String, String> {
    let before = "const p = 0.2\nstate a\nstate b\nstate c\nstate d\nstate s\n";
    let text = after(&format!("{before}{written}"), json!({"state": "s", "action": 0, "successor": successor}), change);
    text.map(|text| text.strip_prefix(before).unwrap().to_owned())
}

#[test]
fn a_model_is_drawn_from_nothing() {
    let gestures = [
        (Value::Null, json!("addState")),
        (state("s1"), json!({"rename": " low stock "})),
        (state("low stock"), json!({"connect": "home"})),
        (action("low stock", 0), json!({"rename": "go"})),
        (action("low stock", 0), json!({"connect": ""})),
        (action("low stock", 0), json!({"masses": {"typed": ["1/3", ""]}})),
        (action("low stock", 0), json!({"kind": "l1"})),
        (action("low stock", 0), json!({"reward": [0, "2"]})),
        (state("home"), json!({"label": ["goal", true]})),
        (state("low stock"), json!("start")),
    ];
    let text = gestures.into_iter().fold(String::new(), |text, (part, change)| after(&text, part, change).unwrap());
    let expected = "label goal: home\ninitial \"low stock\"\n\nstate \"low stock\"\n  \
        go reward 2 -> home 1/3, s1 2/3 within l1 0.1\n\nstate home\n\nstate s1\n";
    assert_eq!(text, expected);
}

const COMMENTED: &str = "\
# About it.
initial b, a # starts
label goal: a, b
const p = 0.1

# The first.
state a # here
    go -> \"a\" 0.5, # stays
      b 0.25, c 0.25 # moves
    # Or else.
    hop \u{2192} a, b, c where \"a\" + b <= 1 - p, c >= p

state b reward 1
    back -> a

state c";

#[test]
fn renaming_finds_each_mention_and_no_other_word() {
    let expected = (COMMENTED.replace("b, a #", "b, z #").replace(": a, b", ": z, b").replace("state a", "state z"))
        .replace("\"a\"", "z")
        .replace("\u{2192} a", "\u{2192} z")
        .replace("back -> a", "back -> z");
    assert_eq!(after(COMMENTED, state("a"), json!({"rename": "z"})).unwrap(), expected);
    for (name, cause) in [("b", "already"), (" ", "a name is needed")] {
        assert!(after(COMMENTED, state("a"), json!({"rename": name})).unwrap_err().contains(cause));
    }
    assert!(after(COMMENTED, action("a", 0), json!({"rename": "hop"})).unwrap_err().contains("already"));
}

#[test]
fn the_query_follows_a_renamed_state() {
    let text = "label home: home\nstate F\n go -> home\nstate home\nstate x";
    let query =
        |old, new, query| redrawn(text, &state(old), &json!({"rename": new}), query).map(|it| it["query"].clone());
    assert_eq!(query("x", "a b", r#"Pmax=? [!x U "x"]"#).unwrap(), r#"Pmax=? [!"a b" U "a b"]"#);
    assert_eq!(query("F", "y", r#"Pmax=? [F "F"]"#).unwrap(), r#"Pmax=? [F "y"]"#);
    assert_eq!(query("home", "y", r#"Pmax=? [F "home"]"#).unwrap(), r#"Pmax=? [F "home"]"#);
    assert!(query("x", "init", "Pmax=? [F x]").unwrap_err().contains("would take"));
}

#[test]
fn deleting_a_state_takes_all_that_leads_to_it_and_keeps_the_comments_around() {
    let expected = (COMMENTED.replace("initial b, a", "initial a").replace(": a, b", ": a"))
        .replace("0.5, # stays\n      b 0.25, c 0.25", "0.667, # stays\n      c 0.333")
        .replace("a, b, c where \"a\" + b <= 1 - p, c", "a, c where c")
        .replace("\nstate b reward 1\n    back -> a\n", "");
    assert_eq!(after(COMMENTED, state("b"), json!("delete")).unwrap(), expected);
    let spread = after("initial a 0.5, b 0.3, c 0.2\nstate a\nstate b\nstate c", state("a"), json!("delete"));
    assert_eq!(spread.unwrap(), "initial b 0.6, c 0.4\nstate b\nstate c");
    assert_eq!(after("initial a\nlabel l: a\nstate a\n -> a\n", state("a"), json!("delete")).unwrap(), "label l:\n");
}

#[test]
fn a_successor_more_or_less_leaves_a_set() {
    for (written, more, less) in [
        ("-> a, b vertices (1, 0), (p, 1 - p)", "-> a, b, d vertices (1, 0, 0), (p, 1 - p, 0)", "-> b"),
        ("-> a 0.5, b 1/2", "-> a 1/3, b 1/3, d 1/3", "-> b"),
        ("-> a 0.5, b 0.3 reward 2, c 0.2", "-> a 0.5, b 0.3 reward 2, c 0.2, d 0", "-> b 0.6 reward 2, c 0.4"),
        ("-> a 0.1, b p, c 0.9 - p", "-> a 0.1, b p, c 0.9 - p, d 0", "-> b p + 0.1, c 0.9 - p"),
        ("-> a [0.5, 1], b [0, 0.1], c 1/3", "-> a [0.5, 1], b [0, 0.1], c 1/3, d 0", "-> b [0, 2/3], c 1/3"),
        ("-> a, b, c where a <= b", "-> a, b, c, d 0 where a <= b", "-> b [0, 1], c [0, 1]"),
        (
            "-> a 0, b 0.4, c 0.6 within l1 p weights (1, 2, 3)",
            "-> a 0, b 0.4, c 0.6, d 0 within l1 p weights (1, 2, 3, 1)",
            "-> b 0.4, c 0.6 within l1 p weights (2, 3)",
        ),
        (
            "-> a 0, b 0, c 1 within wasserstein p cost (0, 1, 2), (3, 0, 4), (5, 6, 0)",
            "-> a 0, b 0, c 1, d 0 within wasserstein p cost (0, 1, 2, 1), (3, 0, 4, 1), (5, 6, 0, 1), (1, 1, 1, 0)",
            "-> b 0, c 1 within wasserstein p cost (0, 4), (6, 0)",
        ),
    ] {
        assert_eq!(changed(written, None, json!({"connect": "d"})).unwrap(), more);
        assert_eq!(changed(written, Some(0), json!("delete")).unwrap(), less);
    }
    assert_eq!(changed("-> a, b where a <= b", Some(0), json!({"connect": "c"})).unwrap(), "-> c, b where c <= b");
    assert!(changed("-> a", None, json!({"connect": "a"})).unwrap_err().contains("already"));
}

#[test]
fn a_distribution_is_taken_as_typed_or_not_at_all() {
    let typed = |masses: [&str; 3]| changed("-> a 1/3, b 1/3, c 1/3", None, json!({"masses": {"typed": masses}}));
    for (masses, expected) in [
        (["0.5", "0.3", "0.2"], "-> a 0.5, b 0.3, c 0.2"),
        (["0.5, 0.3,0.2", "1/3", "1/3"], "-> a 0.5, b 0.3, c 0.2"),
        (["0.5", "", "1/3"], "-> a 0.5, b 1/6, c 1/3"),
        (["[0.1, 0.2]", "0.3", ""], "-> a [0.1, 0.2], b 0.3, c [0.5, 0.6]"),
        (["p + 0.1", "0.3", ""], "-> a p + 0.1, b 0.3, c 1 - (p + 0.1) - 0.3"),
    ] {
        assert_eq!(typed(masses).unwrap(), expected);
    }
    let with_spare = |typed| changed("-> a 0.5, b 1/4, c 1/4", None, json!({"masses": {"typed": typed, "spare": 2}}));
    assert_eq!(with_spare(["0.6", "0.35", "1/4"]).unwrap(), "-> a 0.6, b 0.35, c 0.05");
    assert_eq!(with_spare(["0.4", "0.35", "1/4"]).unwrap(), "-> a 0.4, b 0.35, c 1/4");
    assert!(with_spare(["0.8", "0.35", "1/4"]).unwrap_err().contains("not 1"));
    for (first, cause) in [
        ("1.5", "between 0 and 1"),
        ("-0.2", "between 0 and 1"),
        ("0.5", "not 1"),
        ("0,5", "decimal comma"),
        ("1 # ", "comment"),
        ("1/3 reward 2", "nothing more"),
        ("1/3\nstate e", "nothing more"),
        ("0.5, 0.5", "each of 3"),
    ] {
        let refusal = typed([first, "1/3", "1/3"]).unwrap_err();
        assert!(refusal.contains(cause), "{first}: {refusal}");
    }
}

#[test]
fn rewards_come_and_go_in_each_structure() {
    let text = "rewards time, fuel\nstate s\n-> s";
    let successor = json!({"state": "s", "action": 0, "successor": 0});
    for (part, expected) in [
        (state("s"), "state s reward time: -1, fuel: 1/3\n-> s"),
        (action("s", 0), "state s\nreward time: -1, fuel: 1/3 -> s"),
        (successor, "state s\n-> s reward time: -1 reward fuel: 1/3"),
    ] {
        let set = |text: String, reward| after(&text, part.clone(), json!({"reward": reward})).unwrap();
        let rewarded = [(1, "2"), (0, "-1"), (1, "1/3")].into_iter().fold(text.to_owned(), set);
        assert_eq!(rewarded, format!("rewards time, fuel\n{expected}"));
        assert_eq!([(0, ""), (1, " ")].into_iter().fold(rewarded, set), text);
    }
}

#[test]
fn a_set_is_dragged_by_its_handles() {
    let (ball, intervals) = ("-> a 0.5, b 0.3, c 0.2 within l1 0.1", "-> a [0.4, 0.6], b [0.4, 0.6]");
    for (written, handle, to, expected) in [
        (ball, json!("centre"), json!([0.704, 0.296, -0.001]), "-> a 0.7, b 0.3, c 0 within l1 0.1"),
        (ball, json!("radius"), json!([0.7, 0.2, 0.1]), "-> a 0.5, b 0.3, c 0.2 within l1 0.4"),
        (intervals, json!({"most": 0}), json!([0.9, 0.1]), "-> a [0.4, 0.9], b [0.1, 0.6]"),
        (intervals, json!("centre"), json!([0.2, 0.8]), "-> a [0.1, 0.3], b [0.7, 0.9]"),
        (
            "-> a, b vertices (1, 0), (0, 1)",
            json!({"corner": 1}),
            json!([0.25, 0.75]),
            "-> a, b vertices (1, 0), (0.25, 0.75)",
        ),
    ] {
        assert_eq!(changed(written, None, json!({"drag": [handle, to]})).unwrap(), expected);
    }
    assert!(changed("-> a p, b 1 - p", None, json!({"drag": ["centre", [0.5, 0.5]]})).is_err());
}

#[test]
fn the_handle_of_a_radius_lies_at_that_radius() {
    for kind in ["l1", "l2", "l3", "linf", "relative", "contamination", "kl", "chi2"] {
        let text = format!("state a\nstate b\nstate s\n-> a 0.4, b 0.3, s 0.3 within {kind} 0.2");
        let set = reply(drawn_set(request(model_text(&text)), &request(action("s", 0))));
        let dragged = after(&text, action("s", 0), json!({"drag": set["handles"][0]})).unwrap();
        let radius: f64 = dragged.rsplit(' ').next().unwrap().parse().unwrap();
        assert!(set["handles"][0][0] == "radius" && (radius - 0.2).abs() < 0.025, "{dragged}");
    }
}

#[test]
fn a_model_that_cannot_be_drawn_on_says_why() {
    let why = |name: &str, text: &str| {
        let text = json!({"files": [{"name": name, "text": text}], "constants": {}});
        drawn_model(request(text)).err().unwrap().to_string()
    };
    assert!(why("", "mdp module m x : [0..1]; endmodule").contains("text format"));
    assert!(why("a.rmdp", "state a\n go -> b").contains("no state called"));
    assert!(why("a.rmdp", &(0..1000).map(|at| format!("state s{at}\n")).collect::<String>()).contains("1,000 states"));
}

fn random_gesture(model: &Value, rng: &mut Rng) -> (Value, Value) {
    const NAMES: [&str; 11] = ["a", "p", "state", "reward", "within", "7", "x y", "é\"#", "", "goal", "a-b"];
    const NUMBERS: [&str; 10] = ["0", "1", "0.25", "1/3", "p", "", "[0, 0.5]", "-1", "0,5", "1 #"];
    const KINDS: [&str; 9] = ["exact", "intervals", "vertices", "where", "l1", "l2", "relative", "kl", "wasserstein"];
    let states = model["states"].as_array().unwrap();
    let Some(own) = rng.choice(states) else { return (Value::Null, json!("addState")) };
    let below = |list: &Value, rng: &mut Rng| rng.choice(0..list.as_array().map_or(0, Vec::len));
    let action = below(&own["actions"], rng).filter(|_| rng.u8(..4) > 0);
    let successors = action.map_or(&Value::Null, |at| &own["actions"][at]["successors"]);
    let (count, successor) =
        (successors.as_array().map_or(0, Vec::len), below(successors, rng).filter(|_| rng.u8(..3) == 0));
    let (name, number) = (rng.choice(NAMES), rng.choice(NUMBERS));
    let change = match rng.u8(..20) {
        0 => json!("addState"),
        1..7 => json!({"connect": rng.choice(states).unwrap()["name"]}),
        7 => json!({"connect": name}),
        8 => json!({"rename": name}),
        9 | 10 => json!("delete"),
        11 => json!("start"),
        12 => json!({"label": [name, rng.bool()]}),
        13 => json!({"reward": [rng.usize(..2), number]}),
        14 => {
            let typed: Vec<_> = (0..count).map(|at| rng.choice(NUMBERS).filter(|_| at > 0).unwrap_or("")).collect();
            json!({"masses": {"typed": typed, "spare": rng.usize(..4)}})
        }
        15 => json!({"radius": number}),
        16 | 17 => json!({"kind": rng.choice(KINDS)}),
        _ => {
            let handles =
                [json!("centre"), json!("radius"), json!({"corner": 1}), json!({"least": 0}), json!({"most": 2})];
            json!({"drag": [rng.choice(handles), (0..count).map(|_| rng.f64() - 0.1).collect::<Vec<_>>()]})
        }
    };
    (json!({"state": own["name"], "action": action, "successor": successor}), change)
}

#[test]
fn random_gestures_leave_a_model_and_change_only_what_they_point_at() {
    let two_rewards =
        "const p = 0.2\r\nrewards time, fuel\r\n# Kept.\r\nstate a: # x\r\n reward 1 -> a: p, b 1 - p\r\nstate b";
    let starts = ["", COMMENTED, two_rewards, "chain\nstate a", include_str!("../../models/shapes.rmdp")];
    let own_lines =
        |text: &str| text.lines().filter(|line| line.starts_with('#')).map(str::to_owned).collect::<Vec<_>>();
    let mut accepted = 0;
    for seed in 0..60 {
        let (mut rng, mut text) = (Rng::with_seed(seed), starts[seed as usize % starts.len()].to_owned());
        let mut model = reply(drawn_model(request(model_text(&text))).unwrap());
        for _ in 0..50 {
            let (part, change) = random_gesture(&model, &mut rng);
            let context = format!("seed {seed}: {change} on {part} in\n{text}");
            let outcome = match redrawn(&text, &part, &change, "") {
                Ok(outcome) => outcome,
                Err(refusal) => {
                    // Only what was typed can be wrong in its form, and never what a gesture writes by itself.
                    let is_typed = ["masses", "radius", "reward"].iter().any(|key| change.get(key).is_some());
                    assert!(is_typed || !refusal.contains("expected"), "{refusal}; {context}");
                    continue;
                }
            };
            let (new, states) = (outcome["texts"][0].as_str().unwrap(), outcome["model"]["states"].as_array().unwrap());
            if !states.is_empty() {
                built(new);
            }
            assert_eq!(own_lines(new), own_lines(&text), "{context}");
            if change != "delete" && change.get("rename").is_none() {
                let pairs = model["states"].as_array().unwrap().iter().zip(states);
                let mut others = pairs.filter(|(old, _)| old["name"] != part["state"]);
                assert!(
                    others.all(|(old, new)| old["name"] == new["name"] && old["actions"] == new["actions"]),
                    "{context}"
                );
            }
            (text, model, accepted) = (new.to_owned(), outcome["model"].clone(), accepted + 1);
        }
    }
    assert!(accepted > 1500, "only {accepted} gestures were carried out");
}
