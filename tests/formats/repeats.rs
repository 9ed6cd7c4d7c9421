//! A successor that is named twice adds up, and nothing is paid twice.

use rmdp::formats::{Format, Source, load, omissions, write};

use crate::support::*;

fn action(set: &str) -> [Source; 1] {
    [Source::new("m.rmdp", format!("state a\n go -> {set}\nstate b"))]
}

fn explicit(transitions: &str, rewards: &str) -> [Source; 2] {
    let rewards = format!("2 {}\n{rewards}", rewards.lines().count());
    [Source::new("m.tra", format!("2 3\n{transitions}\n1 1 1")), Source::new("m.trew", rewards)]
}

#[test]
fn every_format_adds_up_probabilities_and_pays_an_action_once() {
    let json = r#"{"rmdp": 1, "states": [{"name": "1"}, {"name": "0", "actions": [{"reward": 2, "to": ["1", "0", "1"],
        "set": {"kind": "interval", "lower": [0.1, 0, 0.3], "upper": [0.2, 1, 0.6]}}]}], "initial": "0"}"#;
    let drn = "@type: MDP\n@parameters\n\n@reward_models\nr\n@nr_states\n2\n@model\n\
               state 0 init\naction go [2]\n1 : [0.1, 0.2]\n0 : [0, 1]\n1 : [0.3, 0.6]\nstate 1";
    let prism = "mdp module m x : [0..1]; [go] x=0 -> [0.1,0.2]:(x'=1) + [0,1]:true + [0.3,0.6]:(x'=1); endmodule
                 rewards [go] true : 2; endrewards";
    let tra = "2 2 4\n0 0 1 [0.1,0.2]\n0 0 0 [0,1]\n0 0 1 [0.3,0.6]\n1 0 1 1";
    for files in [
        &[("m.rmdp", "state 0\n go reward 2 -> 1 [0.1, 0.2], 0 [0, 1], 1 [0.3, 0.6]\nstate 1")][..],
        &[("m.json", json)],
        &[("m.drn", drn)],
        &[("m.prism", prism)],
        &[("m.csv", "state,next,lower,upper,reward\n0,1,0.1,0.2,2\n0,0,0,1,2\n0,1,0.3,0.6,2")],
        &[("m.tra", tra), ("m.trew", "2 2 3\n0 0 1 2\n0 0 0 2\n0 0 1 2")],
    ] {
        let loaded = read_all(files);
        assert_value(&loaded, ("Rmaxmax=? [C]", 2.0 / 0.4));
        assert_value(&loaded, ("Rmaxmin=? [C]", 2.0 / 0.8));
    }
}

#[test]
fn a_set_goes_around_the_sums() {
    let model = |set: &str| describe(load(&action(set), &[]).unwrap().model());
    for around in
        ["", "within l1 0.1", "within linf 0.1", "within kl 0.1", "within chi2 0.1", "within contamination 0.1"]
    {
        assert_eq!(model(&format!("a 1/3, b 1/3, a 1/3 {around}")), model(&format!("a 2/3, b 1/3 {around}")));
    }
    assert_eq!(model("a, b, a vertices (0.5, 0.25, 0.25), (0, 1, 0)"), model("a, b vertices (0.75, 0.25), (0, 1)"));
    let relative = load(&action("b 0.1, a 0.7, b 0.2 within relative 0.5"), &[]).unwrap();
    assert_value(&relative, (r#"Pmaxmin=? [F<=1 "b"]"#, 0.15));
}

#[test]
fn what_does_not_add_up_is_refused() {
    for (set, cause) in [
        ("a -0.5, a 1, b 0.5", "negative"),
        ("a 0.5, a 0.5, b 0.5", "add up to 1.5"),
        ("a, a, b where a <= 0.5", "listed twice"),
        ("a 0.25, a 0.25, b 0.5 within l1 0.1 weights (1, 2, 3)", "listed twice"),
    ] {
        assert!(mistakes(&action(set))[0].message.contains(cause), "{set}");
    }
}

#[test]
fn a_line_of_rewards_pays_one_of_several_parallel_transitions() {
    let (equal, unequal) = ("0 1 0.5 a\n0 1 1/2 b", "0 1 0.25 a\n0 1 0.75 b");
    for (transitions, rewards, value) in
        [(equal, "0 1 2", 1.0), (equal, "0 1 2\n0 1 4", 3.0), (unequal, "0 1 8\n0 1 4", 5.0)]
    {
        assert_value(&load(&explicit(transitions, rewards), &[]).unwrap(), ("R=? [C]", value));
    }
    assert!(mistakes(&explicit(unequal, "0 1 2"))[0].message.contains("may pay any"));
    assert!(mistakes(&explicit(equal, "0 1 2\n0 1 2\n0 1 2"))[0].message.contains("has a reward already"));
}

/// Two steps from the first state to the second, which earn `first` and 3.
fn two_fares(first: i32) -> [Vec<Source>; 6] {
    let one = |name: &str, text: String| vec![Source::new(name, text)];
    let json = format!(
        r#"{{"rmdp": 1, "states": [{{"name": "s", "actions": [{{"to": ["t", "t"], "successor_rewards": [{first}, 3],
           "set": {{"kind": "point", "p": [0.5, 0.5]}}}}]}}, {{"name": "t"}}]}}"#
    );
    let prism = format!(
        "dtmc module m x : [0..1]; [a] x=0 -> (x'=1); [b] x=0 -> (x'=1); endmodule
         rewards [a] true : {first}; [b] true : 3; endrewards"
    );
    [
        one("m.rmdp", format!("state s\n go -> t 0.5 reward {first}, t 0.5 reward 3\nstate t")),
        one("m.json", json),
        one("m.prism", prism),
        one("m.csv", format!("state,next,probability,reward\ns,t,0.5,{first}\ns,t,0.5,3")),
        one("m.csv", format!("state,next,reward\ns,t,{first}\ns,t,3")),
        explicit("0 1 0.5\n0 1 0.5", &format!("0 1 {first}\n0 1 3")).into(),
    ]
}

#[test]
fn a_bound_on_rewards_never_sees_an_average() {
    for (sources, equal) in two_fares(1).into_iter().zip(two_fares(3)) {
        let (loaded, bounded) = (load(&sources, &[]).unwrap(), "P=? [F{1}<=2 true]");
        assert_value(&loaded, ("R=? [C]", 2.0));
        assert!(loaded.pose(bounded).unwrap_err().message.contains("only their average"), "{sources:?}");
        assert!(omissions(loaded.model(), Format::Json)[0].contains("average"));
        assert!(load(&equal, &[]).unwrap().pose(bounded).is_ok());
    }
}

#[test]
fn a_negative_reward_counts_inside_an_average() {
    let apart = vec![Source::new("m.tra", "3 2\n0 1 0.5\n0 2 0.5"), Source::new("m.trew", "3 2\n0 1 -1\n0 2 3")];
    for sources in two_fares(-1).into_iter().chain([apart]) {
        let loaded = load(&sources, &[]).unwrap();
        assert!(loaded.pose("P=? [F{1}>=0 true]").unwrap_err().message.contains("never negative"), "{sources:?}");
        assert_value(&loaded, ("R=? [F false]", f64::NEG_INFINITY));
    }
}

#[test]
fn a_written_reward_stays_a_fraction_or_is_warned_of() {
    let to_all = "-> end 0.5 reward 1/3, last 0.25, a 0.25 within l1 0.1 anywhere";
    for last in ["reward 1/3 -> end", "-> end 0.5 reward 1/3, last 0.5 reward 2", to_all] {
        let text = format!("state a reward 2/3\n go -> last\nstate last\n go {last}\nstate end");
        let loaded = read("m.rmdp", &text);
        let written = rmdp::Input::text(write(loaded.model(), Format::Rmdp).unwrap());
        assert_eq!(written.solve("P>=1 [!end U{1}>=1 end]").run().unwrap().holds, Some(true));
        for format in [Format::Rmdp, Format::Json, Format::Drn, Format::Umb, Format::Csv] {
            let is_warned = omissions(loaded.model(), format).iter().any(|it| it.contains("fraction"));
            assert_eq!(is_warned, format != Format::Rmdp, "{format:?}");
        }
    }
}
