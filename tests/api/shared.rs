//! Budgets that the actions of a state share, through the one API.

use rmdp::analysis::Trial;
use rmdp::formats::{Format, Source};
use rmdp::{Answer, Error, Input, Request, Status};

const DEALS: &str = "label paid: paid
state desk within l1 3/5
  bold -> paid 0.6 reward 10, unpaid 0.4
  safe -> paid 0.9 reward 5, unpaid 0.1
state paid
state unpaid";

/// Each road leads to the other bank, or into the river.
const ROADS: &str = "label east: east
label west: west
state start within kl 0.02
  north -> west 0.8, river 0.2
  south -> west 0.8, river 0.2
state west
  cross -> east 0.5, west 0.5
state east
  cross -> west
state river";

fn solve(text: &str, request: impl Into<Request>) -> Result<Answer, Error> {
    Input::text(text).open().run()?.solve(request).run()
}

fn assert_value(answer: &Answer, value: f64) {
    assert_eq!(answer.status, Status::Converged);
    assert!(answer.lower <= value + 1e-12 && value - 1e-12 <= answer.upper, "{} {}", answer.lower, answer.upper);
}

fn with_policy(query: &str) -> Request {
    Request { policy: true, ..Request::new(query) }
}

#[test]
fn the_text_the_flag_and_both_exports_mean_the_same() {
    let plain = Input { uncertainty: Some("S-L1:3/5".into()), ..Input::text(DEALS.replace(" within l1 3/5", "")) };
    for problem in [Input::text(DEALS), plain].map(|input| input.open().run().unwrap()) {
        assert_value(&problem.solve("Rmaxmin=? [C]").run().unwrap(), 4.0);
        assert_value(&problem.solve("Rmaxmax=? [C]").run().unwrap(), 9.0);
        for format in [Format::Rmdp, Format::Json] {
            let mut bytes = Vec::new();
            problem.export(format).unwrap().write_to(&mut bytes).unwrap();
            assert_value(&solve(&String::from_utf8(bytes).unwrap(), "Rmaxmin=? [C]").unwrap(), 4.0);
        }
        for format in [Format::Drn, Format::Csv, Format::Umb] {
            assert!(problem.export(format).err().unwrap().to_string().contains("`desk` share a budget"));
        }
    }
}

#[test]
fn the_least_radius_of_a_kind_can_still_be_split() {
    assert_value(&solve(&DEALS.replace("l1 3/5", "l2 1e-100"), "Rmaxmin=? [C]").unwrap(), 6.0);
}

#[test]
fn what_cannot_be_shared_is_refused_by_name() {
    for (clause, cause) in [("linf 0.1", "not linf"), ("wasserstein 1", "Wasserstein"), ("l1 -1", "negative")] {
        let error = solve(&DEALS.replace("l1 3/5", clause), "Rmaxmin=? [C]").unwrap_err();
        assert!(error.to_string().contains(cause), "{error}");
    }
    for (flag, cause) in [("s-l3:1", "not l3"), ("s-l1:0.3,linf:0.1", "by itself"), ("any-s-l1:1", "unknown kind")] {
        let error = Input { uncertainty: Some(flag.into()), ..Input::text(DEALS) }.open().run().unwrap_err();
        assert!(error.to_string().contains(cause), "{error}");
    }
    let error = solve(DEALS, Request { exact: true, ..Request::new("Rmaxmin=? [C]") }).unwrap_err();
    assert!(error.to_string().contains("shared budget"), "{error}");
    let exact = solve(DEALS, Request { exact: true, ..Request::new("Rmaxmin=? [C<=1]") }).unwrap().exact;
    assert_eq!(exact.as_deref(), Some("4"));
}

#[test]
fn a_given_policy_meets_the_budget_before_its_draw() {
    let policies = [("bold,1", 3.0), ("bold,1/2\ndesk,safe,1/2", 3.75), ("bold,1/3\ndesk,safe,2/3", 4.0)];
    for (rows, value) in policies {
        let policy = Source::new("p.csv", format!("state,action,probability\ndesk,{rows}"));
        let problem = Input { policy: Some(policy), ..Input::text(DEALS) }.open().run().unwrap();
        for query in ["Rmaxmin=? [C]", "Rmaxmin=? [C<=3]", "Rmaxmin=? [Cdiscount=0.5]"] {
            assert_value(&problem.solve(query).run().unwrap(), value);
        }
    }
}

#[test]
fn a_draw_can_force_what_no_sure_action_can() {
    let text = "state s within l1 0.3\n a -> goal 0.1, lost 0.9\n b -> goal 0.1, lost 0.9\nstate goal\nstate lost";
    assert_value(&solve(text, "Pmaxmin=? [F goal]").unwrap(), 0.025);
    assert_eq!(solve(text, "P>0 [F goal]").unwrap().holds, Some(false));
    assert_eq!(solve(text, "Pmaxmin>0 [F goal]").unwrap().holds, Some(true));
}

#[test]
fn an_endless_task_needs_constant_support_and_its_policy_reads_back() {
    let patrol = "Pmaxmin=? [(G F east) & (G F west)]";
    let (found, halved) = (solve(ROADS, with_policy(patrol)).unwrap(), ROADS.replace(" within kl 0.02", ""));
    let alone = Input { uncertainty: Some("kl:0.01".into()), ..Input::text(halved) }.open().run().unwrap();
    let value = alone.solve(Request { epsilon: 1e-13, ..Request::new("Pmaxmin=? [F west]") }).run().unwrap().lower;
    assert_value(&found, value);
    let policy = Some(Source::new("p.csv", found.policy.unwrap().to_string()));
    let replayed = Input { policy, ..Input::text(ROADS) }.open().run().unwrap().solve(with_policy(patrol)).run();
    assert_value(&replayed.unwrap(), value);
    let error = solve(&ROADS.replace("kl 0.02", "l1 0.5"), patrol).unwrap_err();
    assert!(error.to_string().contains("needs constant support"), "{error}");
}

#[test]
fn in_an_endless_task_a_sure_action_meets_the_whole_budget_beside_one_that_is_drawn() {
    let text = "state first within l1 0.2
  a -> second 0.8, lost 0.2
  b -> second 0.8, lost 0.2
state second within l1 0.2
  a -> goal 0.8, lost 0.2
  b -> goal 0.8, lost 0.2
state goal
state lost";
    let policy = Source::new("p.csv", "state,action,probability\nfirst,a,1/2\nfirst,b,1/2\nsecond,b,1");
    let problem = Input { policy: Some(policy), ..Input::text(text) }.open().run().unwrap();
    for query in ["Pmaxmin=? [F goal]", "Pmaxmin=? [G F goal]", "Pmaxmin=? [F G goal]"] {
        assert_value(&problem.solve(with_policy(query)).run().unwrap(), 0.75 * 0.7);
    }
}

/// The Big Match of Blackwell and Ferguson: only a policy with a memory comes near the value, which is 1/2.
#[test]
fn an_average_that_needs_a_memory_stalls_with_true_bounds() {
    let text = "state s within l1 0.4
  stay -> good 0.6, bad 0.4
  leave -> won 0.6, lost 0.4
state good reward 2
  back -> s
state bad
  back -> s
state won reward 1
state lost";
    let answer = solve(text, with_policy("Rmaxmin=? [S]")).unwrap();
    assert!(answer.reason.unwrap().contains("memory"));
    assert!(
        (answer.lower - 0.4).abs() < 1e-6 && (answer.upper - 0.5).abs() < 1e-6,
        "{} {}",
        answer.lower,
        answer.upper
    );
}

#[test]
fn walks_and_comparisons_follow_the_draw() {
    let problem = Input::text(DEALS).open().run().unwrap();
    for query in ["Rmaxmin=? [C]", "Rmaxmin=? [C<=2]"] {
        let (study, mut trial) = (problem.study(&Request::new(query)).unwrap(), Trial::default());
        trial.walks = 20_000;
        let average = study.simulate(trial).run().unwrap().average;
        assert!((average.mean - 4.0).abs() < 4.0 * average.standard_error.unwrap(), "{average:?}");
        let comparison = study.compare().run().unwrap();
        let worst: Vec<f64> = comparison.policies.iter().map(|it| (it.worst.lower * 1e4).round() / 1e4).collect();
        assert_eq!(worst, [4.0, 3.0]);
        assert!(comparison.differences[0].is_drawn);
        assert!(!study.rank(2).run().unwrap().actions.is_empty());
    }
}

#[test]
fn a_policy_with_a_memory_that_draws_nothing_leaves_no_budget_to_share() {
    let (text, patrol) = (ROADS.replace("kl 0.02", "l1 0.5"), "Pmaxmin=? [G F east]");
    let under = |rows: String| {
        let input = Input { policy: Some(Source::new("p.csv", rows)), ..Input::text(&text) };
        input.solve(with_policy(patrol)).run().unwrap()
    };
    let saved = under("state,action\nstart,north".into()).policy.unwrap();
    assert_value(&under(saved.to_string()), 0.55);
}
