use rmdp::Input;
use rmdp::formats::{Source, limits};

use crate::support::*;

#[test]
fn past_a_limit_the_refusal_names_it() {
    let deep = 100_000;
    let action = |rest: &str| format!("state a\n go -> a{rest}");
    let names = |count: usize| (0..count).map(|index| format!(", s{index}")).collect::<String>();
    for (name, text, limit) in [
        ("m.rmdp", action(&format!(" {}1", "(".repeat(deep))), "100 levels of nesting"),
        ("m.rmdp", action(&format!(" {}1", "-".repeat(deep))), "100 levels of nesting"),
        ("m.rmdp", action(&format!(" {}1", "1^".repeat(deep))), "100 levels of nesting"),
        ("m.rmdp", action(&format!(" {}1", "abs(".repeat(deep))), "100 levels of nesting"),
        ("m.rmdp", action(&format!(" vertices (1){}", ", (1)".repeat(10_000))), "10,000 vertices"),
        ("m.rmdp", action(&format!(" where a <= 1{}", ", a <= 1".repeat(10_000))), "10,000 vertices or half-spaces"),
        ("m.rmdp", format!("rewards a{}\nstate a", names(1000)), "1,000 reward structures"),
        ("m.json", format!("{{\"states\": {}", "[".repeat(deep)), "100 levels of nesting"),
        ("m.drn", "@type: MDP\n@nr_states\n99999999999999999999999\n@model".into(), "20,000,000 states"),
        ("m.drn", "@type: MDP\n@nr_choices\n4000000000\n@model".into(), "100,000,000 transitions"),
        ("m.tra", "4000000000 1 1\n0 0 0 1".into(), "20,000,000 states"),
        ("m.tra", "19000000 1 1\n0 0 0 1".into(), "1,000,000 states that no transition"),
        ("m.tra", "19000000\n1\n0\n0 0 0 1 1".into(), "1,000,000 states that no transition"),
        ("m.tra", "dtmc\n0 19000000 1".into(), "1,000,000 states that no transition"),
        ("m.tra", "dtmc\n0 4000000000 1".into(), "20,000,000 states"),
        ("m.tra", "1 1 4000000000\n0 0 0 1".into(), "100,000,000 transitions"),
    ] {
        let found = mistakes(&[Source::new(name, text)]);
        assert!(found.iter().any(|it| it.message.contains(&format!("limit of {limit}"))), "{limit}: {found:?}");
    }
}

#[test]
fn reading_stops_after_many_mistakes() {
    let text = format!("state a\n{}", " -> a 2\n".repeat(1000));
    assert_eq!(mistakes(&[Source::new("m.rmdp", text)]).len(), limits::DIAGNOSTICS);
}

#[test]
fn a_bound_that_cannot_be_counted_is_refused_only_if_a_play_counts_on() {
    let solve = |second: &str, path: &str| {
        let model = format!("state a\n reward 2 -> b 0.5, end 0.5\nstate b\n {second}\nstate end");
        Input::text(model).solve(format!("Pmax=? [{path}]").as_str()).run()
    };
    for path in [r#"F>=4000000000 "end""#, r#"!"end" U[3,4000000000] "end""#, r#"G{1}>1e12 "end""#] {
        let refusal = solve("-> a", path).unwrap_err().to_string();
        assert!(refusal.contains("limit of 2,000,000 different memories"), "{path}: {refusal}");
    }
    for (second, path, value) in [
        ("-> end", r#"!"end" U[2,4000000000] "end""#, 0.5),
        ("-> end", r#"!"end" U>=4000000000 "end""#, 0.0),
        ("-> b", r#"F{1}<=1e12 "end""#, 0.5),
    ] {
        let answer = solve(second, path).unwrap();
        assert!(answer.lower <= value && value <= answer.upper && answer.upper - answer.lower < 1e-6, "{path}");
    }
}

#[test]
fn a_filter_over_no_state_gets_a_warning() {
    let warns = |query: &str| {
        let answer = Input::text("state a\n -> b\nstate b").solve(query).run().unwrap();
        answer.warnings.iter().any(|warning| warning.contains("No state satisfies a filter"))
    };
    assert!(warns(r#"filter(forall, "a", false)"#) && warns(r#"filter(sum, 1, Pmax=? [F "b"] < 0.5)"#));
    assert!(!warns(r#"filter(count, false, "a")"#));
}
