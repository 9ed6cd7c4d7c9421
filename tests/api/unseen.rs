//! What an answer from observations may claim.

use std::fmt::Write;

use fastrand::Rng;
use rmdp::formats::{Sets, Support, TableOptions};
use rmdp::{Answer, Format, Input, Request, Source};

use crate::{assert_closes_on, for_seeds};

const LUCKY: &str = "state,action,next,count\nmild,drug,well,900\nmild,drug,lost,100\nmild,herb,well,1\n";
const CURE: &str = r#"Pmaxmin=? [F "well"]"#;

fn input(table: &str, support: Support) -> Input {
    let mut options = TableOptions::default();
    options.support = Some(support);
    Input { files: vec![Source::new("log.csv", table)], table: options, ..Input::default() }
}

fn solve(table: &str, support: Support, query: &str) -> Answer {
    input(table, support).solve(Request { policy: true, ..Request::new(query) }).run().unwrap()
}

fn leaning(answer: &Answer) -> Option<&String> {
    answer.warnings.iter().find(|warning| warning.contains("`--support unseen`"))
}

/// Each action of the one state that has any: its chances to stay, to win and to crash. Staying earns 1, winning 5.
type Truth = [[f64; 3]; 2];

/// Both actions are tried so many times. A crash earns nothing, and may never be seen.
fn sample(rng: &mut Rng, truth: &Truth, tries: usize) -> String {
    let mut log = String::from("state,action,next,count,reward\n");
    for (action, [stay, win, _]) in truth.iter().enumerate() {
        let mut counts = [0; 3];
        (0..tries)
            .map(|_| rng.f64())
            .for_each(|draw| counts[usize::from(draw >= *stay) + usize::from(draw >= stay + win)] += 1);
        for ((next, reward), count) in
            [("here", 1), ("won", 5), ("crash", 0)].into_iter().zip(counts).filter(|it| it.1 > 0)
        {
            writeln!(log, "here,a{action},{next},{count},{reward}").unwrap();
        }
    }
    log
}

#[test]
fn unseen_keeps_its_confidence_where_listed_successors_do_not() {
    type Worth = fn([f64; 3]) -> f64;
    // Costs are negated, so that more is better in all.
    let questions: [(&str, Worth); 4] = [
        (r#"Pmaxmin=? [F "won"]"#, |[stay, win, _]| win / (1.0 - stay)),
        (r#"Pminmax=? [G !"won"]"#, |[stay, win, _]| win / (1.0 - stay) - 1.0),
        (r#"Pmaxmin=? [(X "won") | (X X X "won")] + 0"#, |[stay, win, _]| win * (1.0 + stay + stay * stay)),
        ("Rmaxmin=? [Cdiscount=0.9]", |[stay, win, _]| (stay + 5.0 * win) / (1.0 - 0.9 * stay)),
    ];
    let (mut runs, mut failures, mut unwarned) = (0, [[0; 2]; 4], 0);
    for_seeds(150, |rng| {
        let (rare, stay) = (rng.choice([0.005, 0.01, 0.02]).unwrap(), rng.choice([0.0, 0.5]).unwrap());
        // The second is worse at every step, so the best policy needs no memory.
        let truth = [[stay, 1.0 - stay - rare, rare], [stay, 1.0 - stay - 2.0 * rare, 2.0 * rare]];
        let log = sample(rng, &truth, 100);
        runs += 1;
        for ((query, worth), failures) in questions.iter().zip(&mut failures) {
            for (support, failures) in [Support::Listed, Support::Unseen].into_iter().zip(failures) {
                let answer = solve(&log, support, query);
                let promised = if query.starts_with("Pmin") { -answer.upper } else { answer.lower };
                let played = answer.policy.as_ref().unwrap().to_string().contains("a1");
                let has_failed = promised > worth(truth[usize::from(played && !query.contains('X'))]) + 1e-9;
                *failures += usize::from(has_failed);
                unwarned += usize::from(has_failed && support == Support::Listed && leaning(&answer).is_none());
                assert!(
                    promised > worth(truth[0]) - 0.5 * worth(truth[0]).abs().max(1.0),
                    "{query} promises too little"
                );
            }
        }
    });
    println!("of {runs} logs, listed and unseen failed in {failures:?}, and {unwarned} had no warning");
    assert!(failures.iter().all(|[_, unseen]| unseen * 20 <= runs) && failures[0][0] * 4 > runs, "{failures:?}");
    assert!(unwarned * 20 <= runs * questions.len(), "{unwarned}");
}

#[test]
fn the_unseen_outcome_is_the_worst_for_every_objective_and_aim() {
    // Ten of ten leave this chance to the other of two successors.
    let (log, rare) = ("state,action,next,count,reward\na,go,b,10,2\n", 1.0 - f64::powf(0.05 / 4.0, 0.1));
    for (query, value) in [
        (r#"Pmaxmin=? [F "b"]"#, 1.0 - rare),
        (r#"Pminmax=? [F false]"#, rare),
        (r#"Pmaxmin=? [G true]"#, 1.0 - rare),
        (r#"Pminmax=? [G "a"]"#, rare),
        (r#"Pminmax=? [X "a"]"#, rare),
        (r#"Pmaxmin=? [X X !"a"]"#, 1.0 - rare),
        (r#"Pminmax=? [X X "a"]"#, rare),
        (r#"Smaxmin=? [!"a"]"#, 1.0 - rare),
        (r#"Sminmax=? ["a"]"#, rare),
        ("Rmaxmin=? [C]", 2.0 * (1.0 - rare)),
        (r#"Rmaxmin=? [F "b"]"#, 2.0 * (1.0 - rare)),
        ("Rminmax=? [Cdiscount=0.5]", 2.0 + 2.0 * rare),
        ("Rminmax=? [C<=3discount=0.5]", 2.0 + 1.5 * rare),
        ("Rminmax=? [S]", 2.0 * rare),
        ("Rminmax=? [C]", f64::INFINITY),
        (r#"Rminmax=? [F "b"]"#, f64::INFINITY),
    ] {
        let answer = solve(log, Support::Unseen, query);
        assert_closes_on(answer.bounds(), value, query);
        assert_eq!(answer.warnings.iter().any(|it| it.contains("endless sum")), value.is_infinite(), "{query}");
    }
    assert_eq!(solve(log, Support::Unseen, r#"P>=0.9 [F !"a"]"#).holds, Some(false));
    assert_eq!(solve(log, Support::Unseen, r#"P<=0.1 [X "a"]"#).holds, Some(false));
    let chain = "state,next,count,reward\na,b,10,-1\n";
    assert_closes_on(solve(chain, Support::Unseen, r#"Pmin=? [F !"a"]"#).bounds(), 1.0 - rare, "a chain");
    assert_closes_on(solve(chain, Support::Unseen, r#"Pmax=? [X "a"]"#).bounds(), rare, "a chain");
    let refusal = input(chain, Support::Unseen).solve(r#"Rmin=? [F "b"]"#).run().unwrap_err();
    assert!(refusal.to_string().contains("no worst value"), "{refusal}");
    let exported = input(log, Support::Unseen).open().run().unwrap().export(Format::Rmdp).unwrap().warnings;
    assert!(exported[0].contains("no longer the worst"));
}

#[test]
fn an_answer_that_leans_on_the_unseen_names_the_action_and_advice_puts_it_first() {
    let (listed, unseen) = (solve(LUCKY, Support::Listed, CURE), solve(LUCKY, Support::Unseen, CURE));
    let warning = leaning(&listed).unwrap();
    assert!(["`herb`", "`drug`", "0.8731"].iter().all(|part| warning.contains(part)), "{warning}");
    assert_closes_on(unseen.bounds(), 0.8731201361593109, "unseen");
    assert_eq!(leaning(&unseen), None);
    // No state is worse than the table's worst, and a best case promises nothing.
    assert_eq!(leaning(&solve(&LUCKY.replace("herb,well", "herb,lost"), Support::Listed, CURE)), None);
    assert_eq!(leaning(&solve(LUCKY, Support::Listed, r#"Pmaxmax=? [F "well"]"#)), None);
    assert!(leaning(&solve("state,action,next\nmild,herb,well\n", Support::Any, CURE)).is_some());

    let report = input(LUCKY, Support::Listed).open().run().unwrap().advise(CURE, 5).run().unwrap();
    let first = report.found.1.actions[0];
    assert!(first.is_leaned_on && report.study.model().action_name(first.choice) == "herb");
}

#[test]
fn untried_actions_and_varying_rewards_limit_the_claim() {
    let log = "state,action,next,reward\na,x,b,1\na,x,b,2\na,y,c,0\nb,x,c,0\n";
    let (chance, sum) =
        (solve(log, Support::Listed, r#"Pmaxmin=? [F "b"]"#), solve(log, Support::Listed, "Rmaxmin=? [C]"));
    assert!(chance.warnings.iter().any(|it| it.contains("`y` was never tried in `b`")));
    assert_eq!(serde_json::to_value(&chance).unwrap()["forced"], serde_json::json!(["b"]));
    assert!(chance.guarantee.is_some_and(|it| it.contains("95%") && it.contains("until the bound looks good")));
    assert!(sum.guarantee.is_some_and(|it| !it.contains('%')));
    assert!(sum.warnings.iter().any(|it| it.contains("no confidence")));
}

#[test]
fn a_given_policy_does_not_make_the_unseen_milder() {
    let table = "state,action,next,count,reward\nhere,walk,home,50,1\nhere,ride,home,50,-9\nhome,rest,here,50,2\n";
    let query = "Rmaxmin=? [Cdiscount=0.5]";
    let free = solve(table, Support::Unseen, query);
    let policy = Some(Source::new("p.csv", "state,action\nhere,walk"));
    let bound = Input { policy, ..input(table, Support::Unseen) }.solve(query).run().unwrap();
    assert!(bound.lower <= free.upper && free.lower <= bound.upper, "{} and {}", free.lower, bound.lower);
}

#[test]
fn advice_within_a_policy_has_the_counts_whatever_an_uncertainty_adds() {
    let table = "state,action,next,count\na,go,lost,0\na,go,b,3\na,wait,a,1\nb,go,well,3\nb,go,lost,1\nb,wait,b,1\n";
    for uncertainty in ["l1:0.2", "any-l1:0.2", "any-contamination:0.1"] {
        let mut input = input(table, Support::Listed);
        (input.table.sets, input.uncertainty) = (Some(Sets::Point), Some(uncertainty.into()));
        input.policy = Some(Source::new("p.csv", "state,action\na,go\nb,go"));
        let nominal = input.open().run().unwrap().advise(CURE, 5).run().unwrap().found.0.nominal;
        assert!(nominal.lower <= 0.75 && 0.75 <= nominal.upper && nominal.upper < 0.751, "{uncertainty}: {nominal:?}");
    }
}
