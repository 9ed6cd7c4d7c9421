//! An edited model must meet the goals by the permitted changes alone.

use rmdp::exercise::Exercise;
use rmdp::exercise::Outcome::{self, Right, Unreadable, Wrong};

use crate::{assert_marked, exercise};

const MODEL: &str = "const slip = 0.5
const toll = 2
label home: home
state start
  go reward toll -> home 1 - slip, river slip
state river
  swim reward 8 -> home 0.5, river 0.5 within l1 0.2
state home
";

/// The value is 2 + 0.5 · 8 / 0.4 = 12.
fn assignment(change: &str) -> Exercise {
    exercise(&format!("kind: edit\nquery: Rminmax=? [F \"home\"]\ngoal: value <= 11\nchange: {change}"), MODEL)
}

#[track_caller]
fn assert_edit(change: &str, (old, new): (&str, &str), outcome: Outcome, words: &str) {
    assert!(MODEL.contains(old));
    assert_marked(&assignment(change), &MODEL.replace(old, new), outcome, words);
}

#[test]
fn each_permission_lets_its_change_through_and_no_other() {
    let edits = [
        ("constant slip", ("slip = 0.5", "slip = 1/3")),
        ("reward of go in start", ("reward toll", "reward 1")),
        ("radius of swim in river", ("l1 0.2", "l1 0.1")),
        ("actions in start", ("state river", "  fly reward 3 -> home\nstate river")),
        ("reward of swim in river", ("reward 8", "reward 7")),
    ];
    for (permission, edit) in edits {
        assert_edit(permission, edit, Right, "The value of `start` is");
        assert_edit("anything", edit, Right, "");
        for (other, _) in edits.into_iter().filter(|&(other, _)| other != permission) {
            let is_covered = other == "actions in start" && !permission.contains("swim");
            assert_edit(other, edit, if is_covered { Right } else { Wrong }, if is_covered { "" } else { "only" });
        }
    }
}

#[test]
fn cheats_are_named() {
    for (edit, words) in [
        (("label home: home", "label home: home, river"), "A label or a constant that the query uses"),
        (("home", "house"), "no longer fits"),
        // The query's "home" then names the state, and asks the same.
        (("label home: home", "label house: home"), "is 12, but must be at most 11"),
        (("toll = 2", "toll = 0"), "The reward of `go` in `start` has changed"),
        (("state start", "state start reward -2"), "The reward of `go` in `start` has changed"),
        (("home 1 - slip, river slip", "home"), "The set of `go` in `start` has changed"),
        (("l1 0.2", "l1 0.2 weights (9, 9)"), "The set of `swim` in `river` has changed"),
        (("l1 0.2", "l2 0.1"), "The set of `swim` in `river` has changed"),
        (("home 0.5, river 0.5", "home 0.9, river 0.1"), "The set of `swim` in `river` has changed"),
        (("l1 0.2", "l1 0.01"), "has a radius out of its range"),
        (("swim", "row"), "The action `swim` in `river` is gone"),
        (("state home", "state home\nstate moon"), "The state `moon` is new"),
        (("label home", "initial home\nlabel home"), "is 12, but must be at most 11"),
        (("label home", "rewards free, paid\nlabel home"), "reward structures"),
    ] {
        assert_edit("radius of swim in river from 0.05 to 1", edit, Wrong, words);
    }
    assert_edit("set of go in start", ("river slip", "start slip"), Wrong, "has a new successor");
    assert_edit("constant slip from 0.3 to 1", ("slip = 0.5", "slip = 0.1"), Wrong, "out of its range");
    assert_edit("constant slip", ("->", "=>"), Unreadable, "in line 5");
}

#[test]
fn constants_given_beside_the_text_count_as_edits() {
    let outcome = |name: &str| assignment("constant slip").check(MODEL, &[(name.into(), "0.25".into())]).outcome;
    assert_eq!((outcome("slip"), outcome("toll")), (Right, Wrong));
}

#[test]
fn layout_and_the_order_of_states_are_free_and_a_goal_met_exactly_is_met() {
    let rewritten =
        "label home: home\nstate home # first\nstate river\nswim reward 8 -> home 1/2, river 1/2 within l1 1/5
                     state start\ngo reward 1 -> home 0.5, river 0.5";
    assert_marked(&assignment("reward of go in start"), rewritten, Right, "is 11.");
}

#[test]
fn in_the_prism_language_a_constant_may_change_the_states() {
    let model = "mdp\nconst int K = 1;\nconst int T = 9;\nmodule m\n x : [0..K] init 0;\n ok : bool init false;
                 [] x<K & !ok -> [0.5,0.6] : (ok'=true) + [0.4,0.5] : (x'=x+1);\nendmodule";
    let retries = exercise("kind: edit\nquery: Pmaxmin=? [F<=T ok]\ngoal: value >= 0.9\nchange: constant K", model);
    assert_marked(&retries, &model.replace("K = 1", "K = 4"), Right, "is 0.9375");
    assert_marked(&retries, &model.replace("K = 1", "K = 3"), Wrong, "is 0.875");
    assert_marked(&retries, &model.replace("K = 1", "K = 4").replace("T = 9", "T = 99"), Wrong, "the query uses");
    assert_marked(&retries, &model.replace("K = 1", "K = 100000000"), Unreadable, "at most 20000 transitions");
}

#[test]
fn a_tie_is_no_win_unless_it_is_asked_for_or_cannot_be_helped() {
    let toll = Exercise::parse(include_str!("../../models/exercises/06-set-the-toll.exercise")).unwrap();
    for (price, outcome, words) in [
        ("6", Wrong, "only ties with `ferry`"),
        ("4", Wrong, "only ties with `bridge`"),
        ("5.999", Right, ""),
        ("4.001", Right, ""),
    ] {
        assert_marked(&toll, &toll.sheet().model.replace("reward 9", &format!("reward {price}")), outcome, words);
    }

    let model = "const x = 1\nstate s\n a reward x -> t\n twin reward x -> t\n b reward 2 -> t\nstate t";
    let set = |goals: &str| exercise(&format!("kind: edit\nquery: Rmax=? [C]\nchange: constant x\n{goals}"), model);
    let (win, balance) = (set("goal: best action is a"), set("goal: best action is a\ngoal: best action is b"));
    assert_marked(&win, &model.replace("x = 1", "x = 3"), Right, "");
    assert_marked(&win, &model.replace("x = 1", "x = 2"), Wrong, "only ties with `b`");
    assert_marked(&balance, &model.replace("x = 1", "x = 3"), Wrong, "must be `b`");
    let pair = model.replace(" twin reward x -> t\n", "");
    let fields = "kind: edit\nquery: Rmax=? [C]\nchange: constant x\ngoal: best action is a\ngoal: best action is b";
    assert_marked(&exercise(fields, &pair), &pair.replace("x = 1", "x = 2"), Right, "");
}

#[test]
fn the_author_learns_whether_an_exercise_can_be_done() {
    let key = |goals: &str, changes: &str| {
        exercise(&format!("kind: edit\nquery: Rminmax=? [F \"home\"]\ngoal: {goals}\nchange: {changes}"), MODEL).key()
    };
    let both = "reward of swim in river from 7 to 9\nchange: constant toll from 1 to 2";
    for (goals, changes, words) in [
        ("value <= 11", "constant slip", "the constant `slip` is 0.1."),
        ("value <= 11", "reward of go in start from 1 to 9", "the reward of `go` in `start` is 1."),
        ("value <= 10", "radius of swim in river", "the radius of `swim` in `river` is 0."),
        ("value = 12.37\ntolerance: 0", "reward of go in start", "is 2.37."),
        ("value >= 31.41\ngoal: value <= 31.42", "constant toll from 0 to 1000", "is 21.4"),
        ("value = infinity", "set of swim in river", "`swim` in `river`"),
        ("value <= 9.8", both, "; "),
        ("value <= 3", "anything", "One solution"),
    ] {
        let key = key(goals, changes).unwrap();
        assert!(key.is_found && key.answer.contains(words), "{goals}: {key:?}");
    }
    for (goals, changes) in [
        ("value <= 11", "reward of go in start from 1.5 to 9"),
        ("value <= 11", "radius of swim in river from 0.15 to 1"),
        ("value <= 1", "constant slip"),
        ("value >= 14\ngoal: value <= 13", "constant toll"),
    ] {
        assert!(key(goals, changes).unwrap_err().message.contains("no solution within its limits"), "{goals}");
    }
    for (goals, changes) in [("value <= 9", both), ("value <= 1", "set of go in start")] {
        assert!(!key(goals, changes).unwrap().is_found);
    }
}

#[test]
fn the_search_finds_a_solution_just_where_there_is_one() {
    let mut rng = fastrand::Rng::with_seed(1);
    for _ in 0..40 {
        // The value is 2 + 20 · slip, so the goals leave a narrow window, which the range may miss.
        let (least, from) = (f64::from(rng.u32(..990)) / 1000.0, f64::from(rng.u32(..50)) / 100.0);
        let (most, to) = (least + 0.0005, from + 0.4501);
        let goals = format!("goal: value >= {}\ngoal: value <= {}", 2.0 + 20.0 * least, 2.0 + 20.0 * most);
        let fields =
            format!("kind: edit\nquery: Rminmax=? [F home]\n{goals}\nchange: constant slip from {from} to {to}");
        let is_found = exercise(&fields, MODEL).key().map(|key| key.is_found).ok();
        assert_eq!(is_found, (from <= most && least <= to).then_some(true), "{fields}");
    }
}
