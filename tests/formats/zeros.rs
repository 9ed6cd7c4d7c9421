//! A successor that is listed with probability 0 is one that an uncertainty can reach.

use rmdp::formats::{Format, Loaded, Sets, Source, TableOptions, load, omissions, write};

use crate::support::*;

const WORST: &str = "Rmaxmin=? [Cdiscount=0.9]";

fn within(loaded: &Loaded, uncertainty: &str) -> Loaded {
    loaded.with_written_uncertainty(&uncertainty.parse().unwrap()).unwrap()
}

fn with_copies(loaded: Loaded, formats: &[Format]) -> Vec<Loaded> {
    let copy = |&format: &Format| read("", &write(loaded.model(), format).unwrap());
    formats.iter().map(copy).chain([loaded.clone()]).collect()
}

#[test]
fn every_format_that_lists_successors_keeps_it() {
    let json = r#"{"rmdp": 1, "states": [{"name": "a", "actions": [{"reward": 1, "to": ["bad", "a"],
        "set": {"kind": "point", "p": [0, 1]}}]}, {"name": "bad"}]}"#;
    let drn =
        "@type: MDP\n@reward_models\nr\n@nr_states\n2\n@model\nstate 0 init\naction go [1]\n0 : 1\n1 : 0\nstate 1";
    for files in [
        &[("m.rmdp", "initial a\nstate other\n -> bad\nstate bad\nstate a\n go reward 1 -> bad 0, a 1")][..],
        &[("m.rmdp", "state a\n go reward 1 -> a 1/3, bad 0, a 2/3, bad 0\nstate bad")],
        &[("m.json", json)],
        &[("m.csv", "state,action,next,probability,reward\na,go,a,1,1\na,go,bad,0,")],
        &[("m.drn", drn)],
        &[("m.tra", "2 2\n0 0 1\n0 1 0"), ("m.srew", "2 1\n0 1")],
    ] {
        for loaded in with_copies(read_all(files), &[Format::Rmdp, Format::Json, Format::Drn, Format::Umb, Format::Csv])
        {
            assert_value(&loaded, (WORST, 10.0));
            for uncertainty in ["l1:0.2", "linf:0.1", "contamination:0.1"] {
                assert_value(&within(&loaded, uncertainty), (WORST, 100.0 / 19.0));
            }
            for uncertainty in ["l1:0", "relative:0.5", "kl:1", "chi2:1"] {
                assert_value(&within(&loaded, uncertainty), (WORST, 10.0));
            }
        }
    }
}

#[test]
fn storm_is_not_shown_a_transition_that_it_would_take_for_possible() {
    let text = write(read("m.rmdp", "state a\n go -> a 1, bad 0\nstate bad").model(), Format::Drn).unwrap();
    assert!(text.lines().all(|line| line.starts_with("//") || !line.ends_with(": 0")), "{text}");
}

#[test]
fn an_update_of_probability_0_is_no_successor() {
    let text = "mdp module m x : [0..1]; [] x=0 -> 1:true + 0:(x'=1); endmodule rewards x=0 : 1; endrewards";
    assert_value(&within(&read("m.prism", text), "l1:0.2"), (WORST, 10.0));
}

#[test]
fn it_keeps_its_own_reward() {
    for files in [
        &[("m.rmdp", "state a\n go -> bad 0 reward -9, a 1 reward 1\nstate bad")][..],
        &[("m.csv", "state,next,probability,reward\na,a,1,1\na,bad,0,-9")],
        &[("m.tra", "2 2\n0 0 1\n0 1 0"), ("m.trew", "2 2\n0 0 1\n0 1 -9")],
    ] {
        for loaded in with_copies(read_all(files), &[Format::Rmdp, Format::Json, Format::Umb, Format::Csv]) {
            assert_value(&loaded, (WORST, 10.0));
            assert_value(&within(&loaded, "l1:0.4"), (WORST, -1.0 / 0.28));
            assert!(omissions(loaded.model(), Format::Drn)[0].contains("average"));
        }
    }
    let unstated = read("m.csv", "state,next,probability,reward\na,a,0.5,1\na,b,0.5,2\na,bad,0,");
    assert!(unstated.warnings()[0].contains("on the way to `bad`"));
}

#[test]
fn it_survives_a_policy_and_frequencies() {
    let loaded = read("m.rmdp", "state a\n rest -> a\n go reward 1 -> a 1, bad 0\nstate bad");
    assert_value(&within(&loaded.with_policy("state,action\na,go").unwrap(), "l1:0.2"), (WORST, 100.0 / 19.0));
    let mut options = TableOptions::default();
    options.sets = Some(Sets::Point);
    let counts = Source::new("m.csv", "state,next,count,reward\na,a,7,1\na,bad,0,1").with_table_options(options);
    assert_value(&within(&load(&[counts], &[]).unwrap(), "l1:0.2"), (WORST, 100.0 / 19.0));
}
