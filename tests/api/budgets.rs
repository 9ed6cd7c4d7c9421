//! Sets over all states and two balls at once, through the one way in.

use std::collections::BTreeMap;
use std::fmt::Write;

use fastrand::Rng;
use rmdp::formats::{Support, TableOptions};
use rmdp::{Answer, Format, Input, QValues, Request, Source};

use crate::{assert_closes_on, for_seeds};

const SAMPLES: [&str; 2] =
    [include_str!("../formats/samples/budgets-v1.rmdp"), include_str!("../formats/samples/budgets-v1.json")];
const COIN: &str = "state s\n  toss -> g 0.5, s 0.5\nstate g\nstate t\n";

fn around(model: &str, uncertainty: &str) -> Input {
    Input { uncertainty: Some(uncertainty.into()), ..Input::text(model) }
}

fn with_any_support(input: Input) -> Input {
    let mut table = TableOptions::default();
    table.support = Some(Support::Any);
    Input { table, ..input }
}

fn exported(input: &Input, format: Format) -> String {
    let (problem, mut bytes) = (input.open().run().unwrap(), Vec::new());
    problem.export(format).unwrap().write_to(&mut bytes).unwrap();
    String::from_utf8(bytes).unwrap()
}

#[test]
fn the_samples_have_their_values_and_keep_them_when_written() {
    let worths = [
        (r#"Pmaxmin=? [X "goal"]"#, [0.4, 0.45, 0.55, 0.6, 0.7, 0.75]),
        ("Rmaxmin=? [C<=1]", [1.0, 2.0, 0.0, 0.0, 7.0, 0.0]),
    ];
    let written = [Format::Rmdp, Format::Json].map(|format| exported(&Input::text(SAMPLES[0]), format));
    for (text, (query, worths)) in
        SAMPLES.into_iter().chain(written.iter().map(String::as_str)).flat_map(|it| worths.map(|w| (it, w)))
    {
        let answer = Input::text(text).solve(Request { q_values: true, ..Request::new(query) }).run().unwrap();
        for (bounds, worth) in answer.q_values.unwrap().bounds.into_iter().zip(worths) {
            assert_closes_on(bounds.unwrap(), worth, text);
        }
    }
}

/// A model with exact distributions, and the same with this set over all states written in full.
fn pair(rng: &mut Rng, set: &str) -> [String; 2] {
    let count = rng.usize(3..9);
    let mut texts = [(); 2].map(|()| format!("rewards r\nlabel goal: s{}\nlabel a: s1\nlabel b: s0, s2\n", count - 1));
    for state in 0..count {
        let own = rng.u8(..3);
        texts.iter_mut().for_each(|text| writeln!(text, "state s{state} reward {own}").unwrap());
        for action in 0..if state == 0 { 2 } else { rng.usize(..3) } {
            let mut order = Vec::from_iter(0..count);
            rng.shuffle(&mut order);
            let tenths = [&[10][..], &[3, 7], &[5, 5, 0], &[2, 2, 6]][rng.usize(..4)];
            let varies = rng.bool();
            let rewards = Vec::from_iter(tenths.iter().map(|_| if varies { 10 * rng.u32(..3) } else { 10 }));
            let mean: u32 = tenths.iter().zip(&rewards).map(|(p, reward)| p * reward / 10).sum();
            let entry = |(at, to): (usize, &usize)| {
                format!("s{to} {}/10 reward {}", tenths.get(at).unwrap_or(&0), rewards.get(at).unwrap_or(&mean))
            };
            let entries = Vec::from_iter(order.iter().enumerate().map(entry));
            writeln!(texts[0], "  a{action} -> {}", entries[..tenths.len()].join(", ")).unwrap();
            writeln!(texts[1], "  a{action} -> {} within {set}", entries.join(", ")).unwrap();
        }
    }
    texts
}

#[track_caller]
fn assert_agree(a: &Answer, b: &Answer, context: &str) {
    assert_eq!(
        (a.states, a.values.len(), a.holds, &a.exact),
        (b.states, b.values.len(), b.holds, &b.exact),
        "{context}"
    );
    // A product numbers its states in the order of the successors, so they go by their names.
    let worths = |it: &Answer| {
        let named = |QValues { model, bounds, .. }: &QValues| {
            let choices = model.states().flat_map(|state| model.choices(state).map(move |choice| (state, choice)));
            BTreeMap::from_iter(
                choices.map(|(state, it)| ((model.state_name(state), model.action_name(it)), bounds[it])),
            )
        };
        it.q_values.iter().flat_map(|all| named(all).into_values()).collect::<Vec<_>>()
    };
    let values = |it: &Answer| it.values.iter().map(|value| value.bounds).chain(worths(it)).collect::<Vec<_>>();
    assert_eq!(values(a).len(), values(b).len(), "{context}");
    for (a, b) in values(a).into_iter().zip(values(b)).filter_map(|(a, b)| a.zip(b)) {
        assert!(
            a.lower <= b.upper && b.lower <= a.upper && (a.lower == a.upper || a.width() < 1e-4),
            "{a:?} and {b:?}: {context}"
        );
    }
}

#[test]
fn a_set_over_all_states_is_that_set_written_in_full() {
    let queries = [
        r#"PAIMS=? [X "a"]"#,
        r#"PAIMS=? [F<=3 "goal"]"#,
        r#"PAIMS=? [!"a" U "goal"]"#,
        r#"PAIMS=? [X X "a"]"#,
        r#"PAIMS=? [(G F "a") & (F G !"goal")]"#,
        r#"PAIMS=? [F^{rew{"r"}<=25} "goal"]"#,
        r#"PAIMS>0 [F<=2 "goal"]"#,
        r#"PAIMS>=0.4321 [F<=2 PAIMS>0.1234 [X "a"]]"#,
        r#"filter(sum, PAIMS=? [X "b"])"#,
        r#"E [X "goal"]"#,
        "RAIMS=? [C<=3]",
        "RAIMS=? [I=2]",
        "RAIMS=? [Cdiscount=0.7]",
        "RAIMS=? [S]",
        r#"RAIMS=? [F "goal"]"#,
        r#"SAIMS=? ["a"]"#,
    ];
    for_seeds(12, |rng| {
        let kind = ["l1", "contamination"][rng.usize(..2)];
        let [listed, full] = pair(rng, &format!("{kind} 0.3"));
        let (listed, full) = (with_any_support(around(&listed, &format!("{kind}:0.3"))), Input::text(full));
        let written = Input::text(exported(&listed, Format::Rmdp));
        for query in queries {
            // A written model has the rewards of its states in those of their actions.
            let listed = if rng.bool() || query.contains("I=") { &listed } else { &written };
            let query = query.replace("AIMS", ["maxmin", "minmax", "maxmax", "minmin"][rng.usize(..4)]);
            let policy =
                ["state,action\ns0,a1\n", "state,action,probability\ns0,a0,0.25\ns0,a1,0.75\n"].get(rng.usize(..4));
            let policy = policy.filter(|_| !query.starts_with('E')).map(|&text| Source::new("policy", text));
            let exact = query.starts_with('R') && policy.is_none() && rng.bool();
            let request = Request { all_states: true, q_values: true, policy: true, exact, ..Request::new(&query) };
            let context = format!("{query} {policy:?}\n{}", full.files[0].text());
            let solve = |input: &Input| Input { policy: policy.clone(), ..input.clone() }.solve(request.clone()).run();
            let (answer, expected) = (solve(listed).expect(&context), solve(&full).expect(&context));
            assert_agree(&answer, &expected, &context);
            assert!(!serde_json::to_string(&answer).unwrap().contains("any state"), "{context}");
        }
    });
}

#[test]
fn the_environment_names_the_state_that_it_strays_to() {
    let request = Request { policy: true, ..Request::new(r#"Pmaxmin=? [F "g"]"#) };
    let answer = serde_json::to_value(around(COIN, "any-l1:0.5").solve(request).run().unwrap()).unwrap();
    assert_eq!(answer["environment"]["s"]["toss"], serde_json::json!({"g": 0.25, "s": 0.5, "t": 0.25}));
    assert_eq!((&answer["states"], &answer["uncertainty"]), (&3.into(), &"any-l1:0.5".into()));
}

#[test]
fn the_worst_of_thousands_of_states_takes_no_step_of_its_own() {
    for dearer in ["", " 1, s1 0 reward 9"] {
        // State 4321 alone earns nothing. A successor with a reward of its own makes the relay avoid those listed.
        let state = |it: usize| {
            format!("state s{it}\n  on reward {} -> s{it}{}\n", u8::from(it != 4321), if it != 1 { dearer } else { "" })
        };
        let input = around(&(0..5000).map(state).collect::<String>(), "any-contamination:0.5");
        for (query, value) in
            [("Rmaxmin=? [C<=3]", 1.75), ("Rmaxmin=? [Cdiscount=0.5]", 4.0 / 3.0), ("Rmaxmin=? [C]", 2.0)]
        {
            assert_closes_on(input.solve(query).run().unwrap().bounds(), value, query);
        }
    }
}

#[test]
fn a_budget_over_nine_hundred_successors_has_its_exact_value() {
    let successors = Vec::from_iter((0..900).map(|it| format!("s{it} 1/900 reward {it}")));
    let states: String = (0..900).map(|it| format!("state s{it}\n")).collect();
    let model = format!("state start\n  go -> {}\n{states}", successors.join(", "));
    // The hundred best give 1/1000 each to the hundred worst, which earn 800 less.
    let request = Request { exact: true, ..Request::new("Rmaxmin=? [C]") };
    assert_eq!(around(&model, "l1:0.2,linf:1/1000").solve(request).run().unwrap().exact.unwrap(), "739/2");
}

#[test]
fn either_radius_of_two_balls_can_be_a_range() {
    let query = r#"Pmaxmin=? [X "g"]"#;
    for (uncertainty, names, values) in [
        ("l1:0.1:0.2:0.3, linf:0.1", &["radius"][..], &[0.45, 0.4][..]),
        ("linf:0:0.2:0.2,l1:0.3", &["radius"], &[0.5, 0.35]),
        ("l1:0.1:0.2:0.3,relative:0:1", &["l1 radius", "relative radius"], &[0.5, 0.45, 0.5, 0.35]),
    ] {
        let series = around(COIN, uncertainty).series(&[query.into()], &Request::new(query)).unwrap();
        let (batch, opened) = (&series.batches[0], series.batches[0].open().run());
        assert!(series.ranged == names && batch.cases.len() == values.len(), "{uncertainty}");
        for (case, &value) in batch.cases.iter().zip(values) {
            assert_closes_on(case.solve(&opened).run().unwrap().bounds(), value, uncertainty);
        }
    }
}

#[test]
fn what_cannot_be_is_refused_by_name() {
    let action = |set: &str| Input::text(format!("state s\n  go -> {set}\nstate g\n"));
    for (input, words) in [
        (around(COIN, "l1:0,3"), "decimal comma"),
        (around(COIN, "l1:0.3,kl:0.1"), "not l1 and kl"),
        (around(COIN, "l1:0.3,linf:0.1,relative:1"), "at most two"),
        (around(COIN, "l1:0.3,linf:-1"), "negative"),
        (around(COIN, "any-l1:0.3,linf:0.1"), "not a budgeted set"),
        (with_any_support(around(COIN, "l2:0.1")), "over all states, not l2"),
        (with_any_support(around(COIN, "kl:0.1")), "never leaves the listed"),
        (action("s 0.5, g 0.5 within l1 0.1 weights (1, 2) anywhere"), "without weights"),
        (action("s 0.5, g 0.5 within linf 0.1 anywhere"), "not linf"),
        (action("s [0, 1], g [0, 1] within l2 0.1"), "not intervals"),
        (action("s 0.5 [0, 0.4], g 0.5 within l1 0.1"), "outside [0, 0.4]"),
        (action("s 0.5 [0, 1], g [0, 1] within l1 0.1"), "no probability before it"),
        (action("s 0.5 [0, 1], g 0.5"), "both a probability and an interval"),
        (action("s [0, 0.1], g [0, 0.1] within l1 0.1"), "empty"),
    ] {
        let refusal = input.solve(r#"Pmax=? [F "g"]"#).run().unwrap_err().to_string();
        assert!(refusal.contains(words), "{refusal}");
    }
    let wide = "state s\n  go -> s 0.25, a 0.25, b 0.25, c 0.25\nstate a\nstate b\nstate c\n";
    let problem = around(wide, "l1:0.3,linf:0.1").open().run().unwrap();
    assert!(problem.export(Format::Drn).err().unwrap().to_string().contains("a budgeted set"));
}
