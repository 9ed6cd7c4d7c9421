//! The sets that observations become, and how often their guarantee holds.

use std::fmt::Write;

use fastrand::Rng;
use rmdp::formats::{Confidence, Loaded, Sets, Source, Support, load};
use rmdp::model::ChoiceId;
use rmdp::solver::{Options, Solver, Status};
use rmdp::uncertainty::{Bracket, Shape};

use crate::support::*;
use crate::tables::with;

fn learnt(text: &str, sets: Sets, support: Support, confidence: f64) -> Loaded {
    let source = with(Source::new("t.csv", text), |it| {
        (it.sets, it.support, it.confidence) = (Some(sets), Some(support), Confidence::new(confidence));
    });
    load(&[source], &[]).unwrap()
}

fn shape(loaded: &Loaded, choice: u32) -> &Shape {
    loaded.model().set(ChoiceId(choice)).shape()
}

fn guarantee(loaded: &Loaded) -> &str {
    loaded.table().unwrap().guarantee.as_deref().unwrap()
}

/// Two uncertain actions with five successors between them, and a certain one.
const COUNTS: &str = "state,action,next,count\na,x,b,6\na,x,c,0\na,y,a,1\na,y,b,2\na,y,c,7\na,z,b,2\n";

#[test]
fn intervals_share_the_chance_of_error_among_the_possible_successors() {
    for (support, shares, assumption) in [(Support::Listed, 5.0, "lists"), (Support::Any, 9.0, "states of the table")] {
        let loaded = learnt(COUNTS, Sets::Interval, support, 0.9);
        let Shape::Interval { lower, .. } = shape(&loaded, 0) else { panic!("no intervals") };
        // Six of six have the chance p⁶.
        let (found, exact) = (lower.iter().sum::<f64>(), f64::powf(0.1 / shares / 2.0, 1.0 / 6.0));
        assert!(exact - 1e-10 < found && found < exact, "{found} for {exact}");
        assert!(guarantee(&loaded).starts_with("With 90% confidence") && guarantee(&loaded).contains(assumption));
        let is_certain = support == Support::Listed;
        assert_eq!(matches!(shape(&loaded, 2), Shape::Point { .. }), is_certain);
        assert_eq!(loaded.warnings().iter().any(|it| it.contains("certain after 2 observations")), is_certain);
    }
}

#[test]
fn balls_share_it_among_the_uncertain_actions() {
    let loaded = learnt(COUNTS, Sets::L1, Support::Listed, 0.9);
    let Shape::Ball { center, radius, .. } = shape(&loaded, 1) else { panic!("no ball") };
    let exact = (2.0 * (6.0_f64.ln() - 0.05_f64.ln()) / 10.0).sqrt();
    assert!(exact < *radius && *radius < exact + 1e-13);
    assert_eq!(center, &[0.1, 0.2, 0.7]);
}

#[test]
fn frequencies_have_no_guarantee() {
    let loaded = learnt(COUNTS, Sets::Point, Support::Any, 0.9);
    assert_value(&loaded, (r#"Pmaxmin=? [F<=1 "c"]"#, 0.7));
    assert!(guarantee(&loaded).contains("nothing is guaranteed") && loaded.warnings()[0].contains("no effect"));
}

#[test]
fn an_action_that_was_never_observed_may_do_anything() {
    let text = "state,next,count,reward\na,b,0,\na,c,0,\n";
    for sets in [Sets::Interval, Sets::L1] {
        let loaded = learnt(text, sets, Support::Listed, 0.95);
        assert_value(&loaded, (r#"Pmaxmin=? [F "b"]"#, 0.0));
        assert_value(&loaded, (r#"Pmaxmax=? [F "b"]"#, 1.0));
    }
    let frequencies = with(Source::new("t.csv", text), |it| it.sets = Some(Sets::Point));
    assert!(mistakes(&[frequencies])[0].message.contains("never observed"));
}

#[test]
fn a_log_is_its_counts() {
    let log = read("", "state,next,reward\na,b,1\na,a,2\na,b,3\n");
    let counts = read("", "state,next,count,reward\na,b,2,2\na,a,1,2\n");
    assert_eq!(describe(log.model()), describe(counts.model()));
    assert!(guarantee(&log).contains("Rewards that vary") && !guarantee(&counts).contains("Rewards that vary"));
}

#[test]
fn a_confidence_is_a_probability_or_a_percentage() {
    for text in ["0.995", "99.5 %"] {
        assert_eq!(text.parse::<Confidence>().unwrap().to_string(), "99.5%");
    }
    for (text, cause) in [("95", "95%"), ("1", "at most"), ("0", "above 0"), ("NaN", "above 0"), ("0,9", "write 0.9")] {
        assert!(text.parse::<Confidence>().unwrap_err().contains(cause), "{text}");
    }
}

const STATES: [&str; 4] = ["mild", "severe", "well", "lost"];
/// For the first two states, each action with its true distribution over [`STATES`].
const TRUTH: [[(&str, [f64; 4]); 2]; 2] = [
    [("rest", [0.4, 0.2, 0.4, 0.0]), ("drug", [0.2, 0.1, 0.6, 0.1])],
    [("wait", [0.3, 0.3, 0.0, 0.4]), ("operate", [0.0, 0.0, 0.6, 0.4])],
];
const WORST: &str = r#"Pmaxmin=? [F "well"]"#;
const BEST: &str = r#"Pmaxmax=? [F "well"]"#;
/// Rest, then operate: v = 0.4 v + 0.2 · 0.6 + 0.4.
const TRUE_OPTIMUM: f64 = 13.0 / 15.0;

/// Patients who are treated at random, until they are well or lost.
fn simulated_log(rng: &mut Rng) -> String {
    let mut log = String::from("state,action,next\n");
    for _ in 0..300 {
        let mut state = 0;
        while let Some(actions) = TRUTH.get(state) {
            let ((action, p), mut draw) = (actions[rng.usize(..2)], rng.f64());
            let is_drawn = |p: &f64| {
                draw -= p;
                draw < 0.0
            };
            let next = p.iter().position(is_drawn).unwrap();
            writeln!(log, "{},{action},{}", STATES[state], STATES[next]).unwrap();
            state = next;
        }
    }
    log
}

/// The bounds, and the chance that the solver's policy truly has.
fn solve(loaded: &Loaded, query: &str) -> (Bracket, f64) {
    let model = loaded.model();
    let mut options = Options::default();
    options.precision.all_states = true;
    let mut solver = Solver::new(model, &loaded.query(query).unwrap().query, options).unwrap();
    assert_eq!(solver.run(), Status::Converged);
    let policy = solver.policy();
    let [m, s] = [0, 1].map(|state| {
        let chosen = model.action_name(policy.choice(model.find_state(STATES[state]).unwrap()));
        TRUTH[state].iter().find(|(action, _)| *action == chosen).unwrap().1
    });
    // Cramer's rule for the two states that are left again.
    (solver.bounds(), (m[2] * (1.0 - s[1]) + m[1] * s[2]) / ((1.0 - m[0]) * (1.0 - s[1]) - m[1] * s[0]))
}

#[test]
fn the_guarantee_holds_as_often_as_it_says_and_the_nominal_estimate_does_not() {
    const RUNS: usize = 1000;
    const CONFIDENCE: f64 = 0.9;
    let methods = [
        (Sets::Interval, Support::Listed),
        (Sets::Interval, Support::Any),
        (Sets::L1, Support::Listed),
        (Sets::Point, Support::Listed),
    ];
    let (mut kept, mut promised) = ([0; 4], [0.0; 4]);
    for seed in 0..RUNS {
        let log = simulated_log(&mut Rng::with_seed(seed as u64));
        for (method, (sets, support)) in methods.into_iter().enumerate() {
            let loaded = learnt(&log, sets, support, CONFIDENCE);
            let (worst, earned) = solve(&loaded, WORST);
            // The frequencies have no best case: they are only asked not to promise too much.
            let is_enclosed = sets == Sets::Point || TRUE_OPTIMUM <= solve(&loaded, BEST).0.upper;
            kept[method] += usize::from(worst.lower <= earned && is_enclosed);
            promised[method] += worst.lower / RUNS as f64;
        }
    }
    println!("kept {kept:?} times, promising {promised:?} on average");
    let needed = (CONFIDENCE * RUNS as f64) as usize;
    assert!(kept[..3].iter().all(|&kept| kept >= needed) && kept[3] < RUNS * 6 / 10, "{kept:?}");
    // A guarantee of nothing would hold too.
    assert!(promised.iter().all(|&promised| promised > 0.6), "{promised:?}");
}
