//! An initial distribution and a discounted horizon, from the text to the studies.

use rmdp::analysis::Trial;
use rmdp::formats::TableOptions;
use rmdp::{Answer, Error, Format, Input, Request, Source};

use crate::{assert_closes_on, play};

const STARTS: &str = include_str!("frozen/starts-1.rmdp");
const WINNING: &str = r#"Pmaxmin=? [F "won"]"#;

fn solve(text: &str, query: &str) -> Result<Answer, Error> {
    Input::text(text).solve(Request { exact: true, ..Request::new(query) }).run()
}

fn starting(file: Source, initial: &str) -> Input {
    let mut table = TableOptions::default();
    table.initial = Some(initial.into());
    Input { files: vec![file], table, ..Input::default() }
}

#[test]
fn every_format_keeps_the_distribution_or_says_how_to_give_it() {
    for text in [STARTS, include_str!("frozen/starts-1.json")] {
        assert_eq!(solve(text, WINNING).unwrap().exact.as_deref(), Some("31/100"));
    }
    let problem = Input::text(STARTS).open().run().unwrap();
    for (format, name) in [(Format::Rmdp, "m.rmdp"), (Format::Json, "m.json"), (Format::Csv, "m.csv")] {
        let (export, mut bytes) = (problem.export(format).unwrap(), Vec::new());
        export.write_to(&mut bytes).unwrap();
        let file = Source::new(name, String::from_utf8(bytes).unwrap());
        let input = match export.warnings.iter().any(|it| it.contains("`a 0.7, b 0.3` to --initial")) {
            true => starting(file, "a 0.7, b 0.3"),
            false => Input { files: vec![file], ..Input::default() },
        };
        assert_closes_on(input.solve(WINNING).run().unwrap().bounds(), 0.31, name);
    }
    for format in [Format::Drn, Format::Umb] {
        assert!(problem.export(format).unwrap().warnings.iter().any(|it| it.contains("no initial distribution")));
    }
}

#[test]
fn a_start_is_read_as_people_write_it_or_refused() {
    let value = |initial| starting(Source::new("m.rmdp", STARTS), initial).solve(WINNING).run();
    for initial in ["a 0.5, won 0.5", "a=1/2,won=1/2", r#" "a": .5 , won:0.5, lost 0"#] {
        assert_closes_on(value(initial).unwrap().bounds(), 0.7, initial);
    }
    for (initial, cause) in [
        ("a 0.7, b 0.2", "add up to 0.9"),
        ("a 0.5, a 0.5", "listed twice"),
        ("a 1.5, b -0.5", "-0.5"),
        ("a 0.7, b", "no probability"),
        ("a 0,7, b 0,3", "decimal comma"),
        ("a 0.7, c 0.3", "no state"),
    ] {
        let in_text = solve(&STARTS.replace("a share, b 1 - share", initial), WINNING);
        for refusal in [value(initial), in_text].map(|it| it.unwrap_err().to_string()) {
            assert!(refusal.contains(cause), "{initial}: {refusal}");
        }
    }
}

#[test]
fn outermost_operators_stand_for_their_expected_values_and_filters_for_states() {
    for (query, exact) in [
        (r#"Pmaxmin=? [X X "won"]"#, "31/100"),
        (r#"Pmaxmin=? [F "won"] * Pmaxmax=? [F "won"]"#, "93/625"),
        (r#"filter(min, Pmaxmin=? [F "won"], "init")"#, "1/10"),
        (r#"Pmaxmin=? [F Pmaxmin>0.3 [F "won"]]"#, "73/100"),
        (r#"Rminmax=? [F "a"]"#, "inf"),
        (r#""a" ? 1 : 0"#, "7/10"),
    ] {
        assert_eq!(solve(STARTS, query).unwrap().exact.as_deref(), Some(exact), "{query}");
    }
    for (query, holds) in
        [(r#"P>0 [F "b"]"#, true), (r#"P>=1 [F "b"]"#, false), (r#"filter(forall, P>0.3 [F "won"], "init")"#, false)]
    {
        assert_eq!(solve(STARTS, query).unwrap().holds, Some(holds), "{query}");
    }
    assert!(solve(STARTS, r#""a" => P>0.3 [F "won"]"#).unwrap_err().to_string().contains("differs between"));
}

#[test]
fn studies_and_given_policies_start_from_the_distribution_and_discount_the_horizon() {
    // Selling twice earns 1.5, and growing first 2. From `large` the two steps earn 6.
    let farm = "initial small 0.75, large 0.25\nstate small\n sell reward 1 -> small\n grow -> large [0.9, 1], small [0, 0.1]\n\
                state large\n sell reward 4 -> large\n";
    let (query, problem) = ("Rmaxmin=? [C<=2 discount=1/2]", Input::text(farm).open().run().unwrap());
    let expected = |small: f64| 0.75 * small + 1.5;
    assert_closes_on(problem.solve(query).run().unwrap().bounds(), expected(1.85), "optimum");
    assert_closes_on(play(farm, "state,action\nsmall,sell\n", query).unwrap().bounds(), expected(1.5), "sell");
    let robust = problem.compare(query).run().unwrap().found.policies[0];
    for (bounds, small) in [(robust.worst, 1.85), (robust.nominal, 1.925), (robust.best, 2.0)] {
        assert_closes_on(bounds, expected(small), "compared");
    }
    let average = problem.simulate(query, Trial::default()).run().unwrap().found.average;
    assert!((average.mean - expected(1.85)).abs() < 4.0 * average.standard_error.unwrap(), "{average:?}");
    assert_eq!(
        solve(farm, "Rmaxmin=? [C<=2discount=1]").unwrap().exact,
        solve(farm, "Rmaxmin=? [C<=2]").unwrap().exact
    );
    assert!(solve(farm, "Rmaxmin=? [C<=2discount=1.1]").unwrap_err().to_string().contains("from 0 to 1"));
}
