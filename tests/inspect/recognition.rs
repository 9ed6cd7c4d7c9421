//! Telling what a pasted text is.

use rmdp::inspect::Recognised;
use serde_json::json;

use crate::asked;

const MODEL: &str = "label goal: b\nstate a\n  go -> b\n  stay -> a\nstate b\n  rest -> b\n  back -> a\n";
const PROGRAM: &str = "mdp\nmodule m\n  x : bool;\n  [] true -> (x'=true);\nendmodule\n";

fn recognise(text: &str) -> Recognised {
    let session = asked(MODEL, json!({"query": "Pmax=? [F \"goal\"]"}));
    Recognised::of(text, session.run().ok())
}

#[test]
fn properties_are_told_from_the_lines_of_a_model() {
    for text in ["Pmax=? [F x]", "// soon\r\nPmax=?\r\n  [F x]; // or never\r\n"] {
        assert_eq!(recognise(text), Recognised::Query { text: "Pmax=? [F x]".into() });
    }
    for text in ["\"a\": Pmax>=1 [F x]", "const int k = 3;\nPmax=? [F<=k x]", "R=? [C<=2]\nPmin=? [F x"] {
        assert_eq!(recognise(text), Recognised::Properties, "{text}");
    }
    for text in [
        "",
        "goal",
        "Dear Ann, here it is.",
        "  go -> b [0.2, 0.4], a [0.6, 0.8]",
        "b [0.2, 0.4]",
        "P>0 -> (x'=1);",
        "[] x<3 -> (x'=1);",
        "x : [0..3] init 0;",
        "label \"goal\" = x=3;",
        "# query: Pmax=? [F x]",
        "label goal: a, b",
    ] {
        assert_eq!(recognise(text), Recognised::Other, "{text}");
    }
}

#[test]
fn a_model_gives_up_the_properties_under_it() {
    let properties = "\"one\": Pmax=? [F x];\nP>=1 [F x]\n";
    for model in [MODEL, PROGRAM, "# query: Pmax=? [F x]\nstate a\n"] {
        assert_eq!(recognise(model), Recognised::Model { properties: None });
        assert_eq!(
            recognise(&format!("{model}{properties}")),
            Recognised::Model { properties: Some(properties.into()) }
        );
    }
}

#[test]
fn definitions_between_a_model_and_its_properties_stay_with_the_model() {
    let found = recognise(&format!("{PROGRAM}const int k = 2;\nPmax=? [F<=k x]"));
    assert_eq!(found, Recognised::Model { properties: Some("Pmax=? [F<=k x]".into()) });
}

#[test]
fn a_policy_is_known_by_its_headings_or_by_the_open_model() {
    let policy = |text: &str| Recognised::Policy { text: text.into() };
    for text in [
        "state,action\nelsewhere,go\n",
        "state,action\na,go\na,stay\n",
        "state;steps_left;action\na;soon;go\n",
        "where\tdo\na\tgo\nb\trest\n",
    ] {
        assert_eq!(recognise(text), policy(text));
    }
    assert_eq!(recognise("a\tgo\nb\trest\n"), policy("state\taction\na\tgo\nb\trest"));
    assert_eq!(recognise(r#"{"a": "go"}"#), policy(r#"{"policy": {"a": "go"}}"#));
    for log in ["state,action,next\na,go,b\n", "state,action,then\na,go,b\na,go,b\n", "x,y\na,b\nb,a\n"] {
        assert!(!matches!(recognise(log), Recognised::Policy { .. }), "{log}");
    }
}
