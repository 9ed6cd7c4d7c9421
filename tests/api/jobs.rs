//! Stopping, refusing early, series, and what an answer carries.

use std::time::Duration;

use rmdp::{Algorithm, Error, Input, Job, Origin, Progress, Request, Source, Status};

use crate::{DEADLINE, assert_closes_on, assert_encloses};

/// Too large to build.
pub const ENDLESS: &str = "dtmc module m x:[0..2000000000]; [] true -> (x'=min(x+1, 2000000000)); endmodule";
const COIN: &str = "label won: w\nstate s\n toss -> w 1/2, l 1/2\nstate w\nstate l";

#[test]
fn a_job_that_is_stopped_at_any_step_has_true_bounds() {
    for (query, value) in [("Pmaxmin=? [F<=4 goal]", 0.8285), ("1 - Pmaxmin=? [(X X goal) | (X X X goal)]", 0.245)] {
        let mut statuses = Vec::new();
        for steps in 0..40 {
            let mut left = steps;
            let job = Input::text(DEADLINE).solve(Request { exact: true, policy: true, ..Request::new(query) });
            let answer = job.run_with(|job| if left == 0 { job.stop() } else { left -= 1 }).unwrap();
            assert_encloses(answer.bounds(), value, query);
            assert_eq!(answer.reason.is_some(), answer.status == Status::Interrupted);
            statuses.push(answer.status);
        }
        assert_eq!((statuses[0], statuses[39]), (Status::Interrupted, Status::Converged));
    }
}

#[test]
fn a_time_limit_ends_a_build_or_a_run() {
    let limited = |query| Request { time_limit: Some(Duration::ZERO), ..Request::new(query) };
    let unbuilt = Input::text(ENDLESS).solve(limited("P=? [F x=7]")).run().unwrap();
    assert_eq!((unbuilt.status, unbuilt.lower, unbuilt.upper), (Status::TimeLimit, f64::NEG_INFINITY, f64::INFINITY));
    let unsolved = Input::text(DEADLINE).solve(limited("Pmaxmin>0.8 [F<=4 goal]")).run().unwrap();
    assert_eq!((unsolved.status, unsolved.holds), (Status::TimeLimit, None));
}

#[test]
fn a_job_moves_between_threads_and_reports_its_progress() {
    let mut job: Job<_> = Input::text(ENDLESS).open();
    assert!(job.advance(Duration::ZERO).is_none());
    let job = std::thread::spawn(move || job.step().map_or(job, |_| panic!("it cannot be built"))).join().unwrap();
    assert!(matches!(job.progress(), Progress::Building { states: 1000.., share: None, .. }));
}

#[test]
fn what_the_syntax_refuses_is_refused_before_the_model_is_built() {
    let certified = |query| Request { certificate: true, ..Request::new(query) };
    for (request, cause) in [
        ("R=? [(F x=1) => (F x=2)]".into(), "not co-safe"),
        ("R=? [F<=3 x=1]".into(), "step bounds"),
        ("R=? [G x=1]".into(), "not co-safe"),
        ("P>1.5 [F x=1]".into(), "between 0 and 1"),
        ("R=? [Cdiscount=1]".into(), "below 1"),
        ("P=? [F<=1.5 x=1]".into(), "whole number"),
        ("multi(P=? [F x=1])".into(), "multi-objective"),
        (certified("P>0 [F x=1]"), "single query"),
    ] {
        let request: Request = request;
        let Some(Err(Error::Text(mistakes))) = Input::text(ENDLESS).solve(request).step() else { panic!("{cause}") };
        assert!(mistakes[0].origin == Origin::Query && mistakes[0].diagnostic.message.contains(cause), "{mistakes:?}");
    }
    let mut listed = Input::text(ENDLESS);
    listed.files.push(Source::new("m.props", "\"often\": T=? [G F x=1];"));
    let Some(Err(Error::Text(mistakes))) = listed.solve("often").step() else { panic!() };
    assert_eq!(mistakes[0].origin, Origin::File(1));
}

#[test]
fn a_range_of_radii_shares_one_model_and_stays_exact() {
    let input = Input { uncertainty: Some("l1:0:1/3:2/3".into()), ..Input::text(COIN) };
    let queries = ["Pmaxmin=? [F won]", "Pmaxmin>=1/3 [F won]", "Pmaxmin>1/3 [F won]"].map(String::from);
    let series = input.series(&queries, &Request::new("")).unwrap();
    let ([batch], ["radius"]) = (&series.batches[..], &*series.ranged.iter().map(String::as_str).collect::<Vec<_>>())
    else {
        panic!()
    };
    let opened = batch.open().run();
    let answers: Vec<_> = batch.cases.iter().map(|case| case.solve(&opened).run().unwrap()).collect();
    for (at, value) in [(0, 0.5), (3, 1.0 / 3.0), (6, 1.0 / 6.0)] {
        assert_closes_on(answers[at].bounds(), value, &batch.cases[at].instance[0].1);
    }
    assert_eq!([answers[4].holds, answers[5].holds], [Some(true), Some(false)]);
    assert!(matches!(input.solve("Pmaxmin=? [F won]").run(), Err(Error::Setting(_))));
}

#[test]
fn an_uncertainty_that_changes_nothing_is_a_warning() {
    let warnings = |text| {
        Input { uncertainty: Some("l1:0.1".into()), ..Input::text(text) }
            .solve("Pmaxmin=? [F true]")
            .run()
            .unwrap()
            .warnings
    };
    assert_eq!(warnings(COIN), [""; 0]);
    assert!(matches!(&warnings(DEADLINE)[..], [only] if only.contains("l1:0.1 changes nothing")));
}

#[test]
fn an_example_tells_what_to_ask_whatever_its_line_ends() {
    for end in ["\n", "\r\n", "\r"] {
        let header = "# query: Pmaxmin=? [F won]\n# uncertainty: l1:0.2\n# epsilon: 1e-3\n# algorithm: bounded\n\n";
        let mut input = Input::text(format!("{header}{COIN}").replace('\n', end));
        let request = input.adopt_example().unwrap().unwrap();
        assert_eq!((request.epsilon, request.algorithm), (1e-3, Algorithm::Bounded));
        assert_closes_on(input.solve(request).run().unwrap().bounds(), 0.4, end);
    }
}
