//! Policies with a memory: on another model, in walks, and beside the nominal one.

use rmdp::analysis::{Environment, PolicyKind, Trial};
use rmdp::{Error, Input, Request, Source};

use crate::{assert_closes_on, play};

const PATROL: &str = r#"Pmaxmin=? [(G F "a") & (G F "b") & (G !"c")]"#;

/// At the fork only a memory tells the way. The short way to `b` is safe in the middle of its set, but can be shut.
const FORK: &str = "\
label a: west
label b: east
label c: pit
state start
  cross -> fork [0.7, 0.9], pit [0.1, 0.3]
state fork
  short -> east [0, 1], fork [0, 1]
  left -> west
  long -> lane
state lane
  on -> east
state west
  back -> fork
state east
  back -> fork
state pit";

fn policy_for(model: &str, query: &str) -> String {
    Input::text(model).solve(Request { policy: true, ..Request::new(query) }).run().unwrap().policy.unwrap().to_string()
}

#[test]
fn a_policy_is_played_on_a_model_that_never_reaches_some_of_its_memories() {
    let (policy, shut) = (policy_for(FORK, PATROL), FORK.replace("left -> west", "left -> fork"));
    assert_closes_on(play(&shut, &policy, PATROL).unwrap().bounds(), 0.0, "the west is shut");
    let unlabelled = FORK.replace("label a: west", "label a: pit");
    assert_closes_on(play(&unlabelled, &policy, PATROL).unwrap().bounds(), 0.0, "no letter has `a` alone");
    let safer = FORK.replace("[0.7, 0.9], pit [0.1, 0.3]", "0.95, pit 0.05");
    assert_closes_on(play(&safer, &policy, &*PATROL.replace("maxmin", "minmin")).unwrap().bounds(), 0.95, "safer");

    for other in [r#"(G F "a") & (G F "b")"#, r#"(G F "b") & (G F "a") & (G !"c")"#, r#"G ("a" => F "b")"#] {
        let error = play(&shut, &policy, &*format!("Pmaxmin=? [{other}]")).unwrap_err();
        assert!(matches!(&error, Error::Refused(words) if words.contains("this query has others")), "{error}");
    }
}

#[test]
fn what_is_left_of_a_bound_on_rewards_may_be_any_amount_within_it() {
    let model = |cost: &str| format!("state s\n try reward {cost} -> t 0.5, s 0.5\n wait -> s\nstate t");
    let within = |bound: u32| format!("Pmax=? [F{{1}}<={bound} t]");
    let policy = policy_for(&model("7/4"), &within(6));
    let answer = play(&model("3"), &policy, &*within(6)).unwrap();
    assert_closes_on(answer.bounds(), 0.75, &policy);
    assert!(answer.warnings[0].contains(r#"no action for `s | F{""}<=3 t` and 1 more"#), "{:?}", answer.warnings);
    assert_eq!(play(&model("7/4"), &policy, &*within(6)).unwrap().warnings, [""; 0]);
    let inside = |form: &str| form.replace("PATH", "[F{1}<=6 t]");
    for query in ["Pmax>=0.5 PATH", "1 - Pmax=? PATH", "filter(min, Pmax=? PATH, s)"].map(inside) {
        let warnings = play(&model("3"), &policy, &*query).unwrap().warnings;
        assert!(warnings.iter().any(|it| it.contains("has no action for `s |")), "{query}: {warnings:?}");
    }
    for amount in ["-1", "1/0", "0/0"] {
        assert!(play(&model("3"), &policy.replace("17/4", amount), &*within(6)).is_err(), "{amount}");
    }
    assert!(play(&model("3"), &policy, &*within(5)).unwrap_err().to_string().contains("this query has others"));
}

#[test]
fn a_given_patrol_walks_and_its_log_has_the_models_states() {
    let input = Input { policy: Some(Source::new("", policy_for(FORK, PATROL))), ..Input::text(FORK) };
    let (problem, mut trial) = (input.open().run().unwrap(), Trial::default());
    (trial.environment, trial.max_steps) = (Some(Environment::Best), Some(11));
    let report = problem.simulate(PATROL, trial).run().unwrap();
    assert_eq!((report.found.policy, report.initial()), (PolicyKind::Pinned, "start".into()));
    assert_closes_on(report.found.value.unwrap(), 0.9, "the best case");
    assert!((report.found.average.mean - 0.9).abs() < 0.04 && report.found.cut_off == 0);
    let log = report.found.log().to_string();
    let round = "1,fork,left,west\n1,west,back,fork\n1,fork,long,lane\n1,lane,on,east\n1,east,back,fork\n";
    assert!(log.starts_with(&format!("episode,state,action,next\n1,start,cross,fork\n{round}{round}2,")), "{log}");
}

#[test]
fn the_nominal_patrol_trusts_a_way_that_can_be_shut() {
    let problem = Input::text(FORK.replace("  long -> lane", "  long -> lane\n  rest -> fork")).open().run().unwrap();
    let report = problem.compare(PATROL).run().unwrap();
    let [robust, nominal] = report.found.policies[..] else { panic!("two policies") };
    for (bounds, value) in [(robust.worst, 0.7), (robust.nominal, 0.8), (nominal.worst, 0.0), (nominal.best, 0.9)] {
        assert_closes_on(bounds, value, "a value");
    }
    let model = report.study.model();
    let actions: Vec<_> =
        report.found.differences.iter().map(|it| [it.robust, it.nominal].map(|it| model.action_name(it))).collect();
    assert_eq!(actions, [["long", "short"]]);
    assert!(report.study.explain().run().is_err() && problem.advise(PATROL, 3).run().is_err());
}

#[test]
fn the_nominal_environment_of_a_product_has_the_observed_frequencies() {
    let table = "state,action,next,count\ns,go,t,3\ns,go,u,1\nt,go,s,1\nt,go,t,9";
    let (problem, mut trial) = (Input::text(table).open().run().unwrap(), Trial::default());
    trial.environment = Some(Environment::Nominal);
    for (query, value) in [(r#"Pmaxmin=? [X X "t"]"#, 0.675), (r#"Pmaxmin=? [(X "t") & (F G "u")]"#, 0.75)] {
        let found = problem.simulate(query, trial).run().unwrap().found;
        assert_closes_on(found.value.unwrap(), value, query);
        assert!((found.average.mean - value).abs() < 0.05, "{query}");
    }
}

/// The environment can keep the play in the garden for ever, but then loses it.
#[test]
fn a_tie_is_decided_unless_the_environment_chooses_between_a_cycle_and_a_gamble() {
    let garden = "label fine: garden, house\nstate hall\n wait -> hall\n go -> garden\nstate garden\n \
                  stroll -> garden [0, 1], gate [0, 1]\nstate gate\n leave -> house [0.7, 0.9], street [0.1, 0.3]\nstate house\nstate street";
    let solve = |model: &str, query: &str| Input::text(model).solve(query).run().unwrap();
    assert_eq!(solve(FORK, &PATROL.replace("=?", ">0.7")).holds, Some(false));
    assert_eq!(solve(garden, "Pmaxmin>0.699 [F G fine]").holds, Some(true));
    let open = solve(garden, "Pmaxmin>0.7 [F G fine]");
    assert!(open.holds.is_none() && open.reason.unwrap().contains("between a cycle and a gamble"));
}

#[test]
fn a_patrol_takes_the_likeliest_way() {
    let (watch, mut trial) =
        (include_str!("../../models/patrol.prism").replace("[0, slip]", "[0.01, slip]"), Trial::default());
    (trial.environment, trial.max_steps, trial.walks) = (Some(Environment::Nominal), Some(1000), 5);
    let query = r#"Pmaxmin=? [(G F "gate") & (G F "shed")]"#;
    let log = Input::text(&watch).open().run().unwrap().simulate(query, trial).run().unwrap().found.log().to_string();
    // A round has eight moves, if none slips.
    let arrivals = log.lines().filter(|row| row.ends_with("\"x=5,y=3\"") && row.matches("x=5,y=3").count() == 1);
    assert!(arrivals.count() * 12 > log.lines().count(), "{log}");
}
