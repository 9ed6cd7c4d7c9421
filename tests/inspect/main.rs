//! What the page is told, read as JSON, on models whose values are known in closed form.

mod analysis;
mod automata;
mod drawing;
mod edits;
mod files;
mod formulas;
mod play;
mod recognition;
mod session;
mod stepping;
mod sweeps;
mod views;

use std::cell::Cell;

use rmdp::inspect::{Session, SourceFile};
use serde::Serialize;
use serde::de::DeserializeOwned;
use serde_json::{Value, json};

/// The bridge costs 1/0.5 at worst and 1/0.9 at best.
const COURIER: &str = "\
label goal: home
state start
  bridge reward 1 -> home [0.5, 0.9], start [0.1, 0.5]
  detour reward 3 -> home
state home";
const COST: &str = r#"Rminmax=? [F "goal"]"#;

/// Goes on by a millisecond whenever it is read.
fn clock() -> f64 {
    thread_local!(static NOW: Cell<f64> = const { Cell::new(0.0) });
    NOW.replace(NOW.get() + 1.0)
}

fn request<T: DeserializeOwned>(value: Value) -> T {
    serde_json::from_value(value).unwrap()
}

fn reply(value: impl Serialize) -> Value {
    serde_json::to_value(value).unwrap()
}

/// One field of each entry of a list.
fn column(list: &Value, key: &str) -> Value {
    list.as_array().unwrap().iter().map(|entry| entry[key].clone()).collect()
}

fn file(name: &str, text: &str) -> SourceFile {
    SourceFile { name: name.into(), text: text.into() }
}

fn built(text: &str) -> Session {
    let mut session = Session::new(clock);
    session.read([file("", text)]);
    session.start_build(request(json!({}))).unwrap();
    assert!(session.build(f64::INFINITY).unwrap());
    session
}

fn asked(text: &str, question: Value) -> Session {
    let mut session = built(text);
    session.ask(request(question)).unwrap();
    session
}

fn solved(text: &str, query: &str) -> Session {
    let mut session = asked(text, json!({"query": query, "allStates": true, "epsilon": 1e-9}));
    assert!(session.seek(u64::MAX, f64::INFINITY).unwrap());
    session
}

/// Compares numbers, or nested lists of them, to six decimals.
#[track_caller]
fn assert_near(found: &Value, expected: Value) {
    fn is_near(a: &Value, b: &Value) -> bool {
        match (a, b) {
            (Value::Array(a), Value::Array(b)) => a.len() == b.len() && a.iter().zip(b).all(|(a, b)| is_near(a, b)),
            _ => a.as_f64().zip(b.as_f64()).is_some_and(|(a, b)| (a - b).abs() <= 1e-6),
        }
    }
    assert!(is_near(found, &expected), "{found} is not {expected}");
}
