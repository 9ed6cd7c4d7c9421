//! Policies as files: those that rmdp has ever written, and those that people type.

use rmdp::{Error, Format, Input, Origin, Request, Source};

use crate::{DEADLINE, IN_FOUR_STEPS, ON_TIME, assert_closes_on, play};

#[test]
fn frozen_exports_earn_their_value() {
    for (text, query, value) in [
        (include_str!("frozen/result-schedule-1.json"), IN_FOUR_STEPS, 0.8285),
        (include_str!("frozen/page-schedule-1.json"), IN_FOUR_STEPS, 0.8285),
        (include_str!("frozen/page-schedule-1.csv"), IN_FOUR_STEPS, 0.8285),
        (include_str!("frozen/result-memory-1.json"), ON_TIME, 0.755),
        (include_str!("frozen/page-memory-1.json"), ON_TIME, 0.755),
        (include_str!("frozen/page-memory-1.csv"), ON_TIME, 0.755),
        (include_str!("frozen/policy-memory-1.csv"), ON_TIME, 0.755),
        // v = 1/3 · 1/2 + 2/3 · (0.3 + 0.7 v), twice, from v = 1/2.
        (include_str!("frozen/policy-schedule-1.csv"), IN_FOUR_STEPS, 97.0 / 150.0),
    ] {
        // An agent that minimises would use any freedom that is left to it.
        let answer = play(DEADLINE, text, &*query.replace("maxmin", "minmin")).unwrap();
        assert_closes_on(answer.bounds(), value, text);
        assert_eq!(answer.warnings, [""; 0], "{text}");
    }
}

#[test]
fn typed_tables_are_read_as_meant() {
    for (text, value) in [
        ("state,steps_left,action\nstart,1-2,fast\nstart,3-4,slow", 0.755),
        ("State;Steps left;Action\r\nstart;4 to 3;slow\r\nstart;2;fast\r\nstart;1;fast\r\nstart;5–9;fast", 0.755),
        ("state,action,probability\nstart,fast,1/4\nstart,slow,3/4", 871_507.0 / 1_280_000.0),
        ("state;action;p\nstart;fast;0,25\nstart;slow;75%", 871_507.0 / 1_280_000.0),
        ("state,action,probability\nstart,fast,1\nstart,slow,0", 0.5),
    ] {
        assert_closes_on(play(DEADLINE, text, IN_FOUR_STEPS).unwrap().bounds(), value, text);
    }
    let warnings = play(DEADLINE, "state,time,action\nstart,0,fast", IN_FOUR_STEPS).unwrap().warnings;
    assert!(matches!(&warnings[..], [only] if only.contains("`time` is ignored")), "{warnings:?}");
}

#[test]
fn mistakes_have_their_place_and_cause() {
    for (rows, blamed, cause) in [
        ("start,0,fast,", "0", "a number from 1"),
        ("start,1-Mar,fast,", "1-Mar", "a range such as"),
        ("start,1-3,fast,\nstart,3-4,slow,", "slow", "a rule for 3 steps left already"),
        ("start,,fast,\nstart,2,slow,", "slow", "a rule for 2 steps left already"),
        ("start,,fast,0.3\nstart,,slow,0.3", "fast", "add up to 0.6"),
        ("start,,fast,0.5\nstart,,fast,0.5", "fast", "a probability for `fast` already"),
        ("start,,fast,0.5\nstart,,slow,", "slow", "no probability for `slow`"),
        ("start,,fast,-1", "-1", "between 0 and 1"),
    ] {
        let text = format!("state,steps_left,action,probability\n{rows}");
        let Err(Error::Text(mistakes)) = play(DEADLINE, &text, IN_FOUR_STEPS) else { panic!("{rows}") };
        let (origin, found) = (mistakes[0].origin, &mistakes[0].diagnostic);
        assert_eq!((origin, &text[found.span.clone()]), (Origin::Policy, blamed));
        assert!(found.message.contains(cause), "{found}");
    }
}

#[test]
fn what_cannot_be_played_as_written_is_refused() {
    let (schedule, memory) =
        (include_str!("frozen/result-schedule-1.json"), include_str!("frozen/policy-memory-1.csv"));
    for (policy, query, cause) in [
        (schedule, r#"Pmaxmin=? [F "goal"]"#, "needs a query with a step bound"),
        (schedule, r#"Pmaxmin=? [F<=6 "goal"]"#, "no action for the state `start` with 5 left"),
        (schedule, ON_TIME, "needs a query with a step bound"),
        (memory, IN_FOUR_STEPS, "this query has none"),
        (memory, r#"Pmaxmin=? [X X "goal"]"#, "this query has others"),
    ] {
        let error = play(DEADLINE, policy, query).unwrap_err();
        assert!(matches!(&error, Error::Refused(words) if words.contains(cause)), "{error}");
    }
    let input = Input { policy: Some(Source::new("", schedule)), ..Input::text(DEADLINE) };
    let problem = input.open().run().unwrap();
    assert!(problem.export(Format::Rmdp).is_err() && problem.study_within_policy(&IN_FOUR_STEPS.into()).is_err());
    let loaded = rmdp::formats::load(&input.files, &[]).unwrap();
    assert!(loaded.with_policy(schedule).is_err() && loaded.read_policy(memory).is_err());
}

#[test]
fn a_threshold_holds_of_the_given_policy() {
    let schedule = "state,steps_left,action\nstart,1-2,fast\nstart,3-4,slow";
    let holds = |query: &str| play(DEADLINE, schedule, query).unwrap().holds;
    assert_eq!([holds("Pmaxmin>0.75 [F<=4 goal]"), holds("Pmaxmin>0.76 [F<=4 goal]")], [Some(true), Some(false)]);
    assert_eq!(holds("Pminmin>0 [F<=4 lost]"), Some(true));
    assert_eq!(
        play(DEADLINE, "state,action,p\nstart,fast,0.5\nstart,slow,0.5", "Pmaxmin>=1 [G !lost]").unwrap().holds,
        Some(false)
    );
}

#[test]
fn odd_names_read_back() {
    let names = [r#""=1+1""#, r#""'=a;=1;'-2""#, r#""a, \"b\"; c""#, r#"" x | y ""#];
    let actions = |next: &str| format!(" {} -> end\n {} -> {next} 0.5, end 0.5\n", names[0], names[2]);
    let states: String = names
        .iter()
        .zip(names.iter().cycle().skip(1))
        .map(|(name, next)| format!("state {name}\n{}", actions(next)))
        .collect();
    let text = states + "state end";
    for (path, value) in [("G<=3 !end", 0.125), ("X X !end", 0.25)] {
        let request = Request { policy: true, ..Request::new(format!("Pmax=? [{path}]")) };
        let table = Input::text(&text).solve(request).run().unwrap().policy.unwrap().to_string();
        assert!(!table.contains("\n=") && !table.contains(",="), "a spreadsheet would run {table}");
        assert_closes_on(play(&text, &table, &*format!("Pmin=? [{path}]")).unwrap().bounds(), value, &table);
    }
}

#[test]
fn a_name_is_found_in_either_unicode_spelling() {
    let text = "state caf\u{e9}\n z\u{f6}gern -> caf\u{e9}\n gehen -> end\nstate end";
    for policy in ["state,action\ncafe\u{301},zo\u{308}gern", "{\"policy\": {\"cafe\u{301}\": \"zo\u{308}gern\"}}"] {
        assert_closes_on(play(text, policy, "Pmax=? [F end]").unwrap().bounds(), 0.0, policy);
    }
}

/// The inner operator holds in `hall` only while the agent may go `right` there.
#[test]
fn a_saved_policy_for_a_nested_formula_earns_its_value_or_warns() {
    let text = "state door\n enter -> hall 0.5, street 0.5\nstate hall\n left -> desk\n right -> safe\n\
                state street\nstate desk\nstate safe";
    let replayed = |query: &str| {
        let found = Input::text(text).solve(Request { policy: true, ..Request::new(query) }).run().unwrap();
        assert_closes_on(found.bounds(), 0.5, query);
        play(text, &found.policy.unwrap().to_string(), query).unwrap()
    };
    let with_memory = replayed("Pmaxmin=? [F ((Pmaxmin>=1 [X safe]) & (X desk))]");
    assert_closes_on(with_memory.bounds(), 0.5, "a memory");
    assert!(matches!(&with_memory.warnings[..], [only] if only.contains("does not bind")));
    let plain = replayed("Pmaxmin=? [(door | (Pmaxmin>=1 [X safe])) U desk]");
    assert_closes_on(plain.bounds(), 0.0, "no memory");
    assert!(matches!(&plain.warnings[..], [only] if only.contains("nested operators too")));
}
