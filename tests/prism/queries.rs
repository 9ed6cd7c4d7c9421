use rmdp::formats::query::{ObjectiveKind, QueryForm, RewardChoice};
use rmdp::formats::{Loaded, Posed, Source, load, query_form};
use rmdp::query::{Aim, Objective};

use crate::support::{assert_refusals, build, members, show};

pub const DOCS: &str = include_str!("../../docs/queries.md");

/// The first block in this language in docs/queries.md.
pub fn documented(language: &str) -> &'static str {
    let block = DOCS.split_once(&format!("```{language}")).unwrap().1.split_once('\n').unwrap().1;
    block.split_once("```").unwrap().0
}

pub fn courier() -> Loaded {
    build(documented("prism"))
}

fn objective(loaded: &Loaded, text: &str) -> String {
    let set = |set: &[bool]| members(loaded.model(), set);
    match loaded.query(text).unwrap_or_else(|mistake| panic!("{text}: {mistake:?}")).query.objective {
        Objective::Reach { through, target, steps } => {
            format!("{:?} U {steps:?} {}", through.map(|it| set(&it)), set(&target))
        }
        Objective::Safety { safe, steps } => format!("G {steps:?} {}", set(&safe)),
        Objective::Next { target } => set(&target),
        other => format!("{other:?}"),
    }
}

#[test]
fn the_documented_queries_are_restated_as_documented_and_survive_their_form() {
    let rows = DOCS
        .lines()
        .take_while(|line| *line != "## Aims")
        .filter(|line| line.starts_with("| `") && line.contains("=? [") && line.matches(" | ").count() == 2);
    let (loaded, mut count) = (courier(), 0);
    for row in rows {
        let cells: Vec<_> = row.split(" | ").map(|cell| cell.trim_matches(['|', ' ', '`'])).collect();
        let words = match loaded.pose(cells[0]).unwrap() {
            Posed::Query(question) => question.words,
            Posed::Formula(formula) => formula.words,
        };
        assert_eq!(words, cells[2]);
        assert_eq!(query_form(cells[0]).unwrap().to_string(), cells[0]);
        count += 1;
    }
    assert!(count >= 10);
}

#[test]
fn each_path_gives_its_objective() {
    let loaded = courier();
    for (text, expected) in [
        ("Rmin=?[C]", "TotalReward { rewards: 0, target: None }"),
        ("R{\"fuel\"}max=? [LRA]", "LongRunAverage { rewards: 1 }"),
        ("R{2} max min =? [ C<=2*limit ];", "FiniteHorizon { rewards: 1, steps: 20 }"),
        ("\"named\": Rmax=? [Cdiscount=9/10] // why", "Discounted { rewards: 0, discount: 0.9 }"),
        ("Pmax=? [F<limit (place=1)]", "None U Some(9) place=1"),
        ("Pmax=? [F<=(limit+1)!\"init\"]", "None U Some(11) place=1 place=2"),
        ("Pmax=? [!wet U<=0 \"home\"|place=0]", "Some(\"place=0 place=2\") U Some(0) place=0 place=2"),
        ("Pmin=? [G<=3 home]", "G Some(3) place=2"),
        ("Pmin=? [X \"deadlock\" | \"place=1\"]", "place=1 place=2"),
    ] {
        assert_eq!(objective(&loaded, text), expected, "{text}");
        assert_eq!(objective(&loaded, &query_form(text).unwrap().to_string()), expected, "{text}");
    }
}

#[test]
fn explicit_models_are_asked_by_label_or_state() {
    let text = r#"{"rmdp": 1, "initial": "S", "labels": {"end": ["F", "G"]},
        "states": [{"name": "S", "actions": []}, {"name": "F", "actions": []}, {"name": "G", "actions": []},
                   {"name": "end", "actions": []}, {"name": "a \"b\"", "actions": []}]}"#;
    let loaded = load(&[Source::new("model.json", text)], &[]).unwrap();
    assert_eq!(objective(&loaded, "P=? [X \"end\"]"), "F G");
    assert_eq!(objective(&loaded, r#"P=? [X "init" | "a \"b\""]"#), "S a \"b\"");
    assert_eq!(objective(&loaded, "P=? [F G]"), "None U None G");
    assert_eq!(objective(&loaded, "P=? [F | S U G]"), "Some(\"F S\") U None G");
}

#[test]
fn aims_go_to_the_right_players() {
    let aims = |loaded: &Loaded, text: &str| loaded.query(text).map(|it| (it.query.agent, it.query.environment));
    let chain = |updates: &str| build(&format!("dtmc module m x:bool; [] true -> {updates}; endmodule"));
    let uncertain = chain("[0,1]:(x'=true) + [0,1]:(x'=false)");
    assert_eq!(aims(&courier(), "Pmax=? [F wet]"), Ok((Aim::Max, Aim::Min)));
    assert_eq!(aims(&courier(), "Pminmin=? [F wet]"), Ok((Aim::Min, Aim::Min)));
    assert_eq!(aims(&uncertain, "Pmax=? [F x]").unwrap().1, Aim::Max);
    assert_eq!(aims(&uncertain, "Pmaxmin=? [F x]").unwrap().1, Aim::Min);
    assert!(aims(&uncertain, "P=? [F x]").unwrap_err().message.contains("uncertain"));
    assert_eq!(
        uncertain.query("Pmin=? [F x]").unwrap().words,
        "Least probability of reaching x that the uncertainty allows"
    );
    assert_eq!(chain("true").query("P=? [F x]").unwrap().words, "Probability of reaching x");
}

#[test]
fn a_form_writes_only_what_its_objective_uses() {
    let mut form = QueryForm::new(ObjectiveKind::Reach);
    form.environment = Some(Aim::Min);
    form.rewards = Some(RewardChoice::Name("a\"b".into()));
    (form.target, form.steps) = (Some("-x<0".into()), Some("(a)+(b)".into()));
    assert_eq!(form.to_string(), "Pmaxmin=? [F<=((a)+(b)) (-x<0)]");
    form.objective = ObjectiveKind::LongRunAverage;
    assert_eq!(query_form(&form.to_string()).unwrap().rewards, form.rewards);
}

#[test]
fn what_cannot_be_answered_is_refused_by_name() {
    let cases = [
        ("", "empty"),
        ("P>=1.5 [F wet]", "«1.5» …no threshold"),
        ("filter(maxi, Pmax=? [F wet])", "«maxi» unknown filter…`max`"),
        ("filter(count, Pmax=? [F wet])", "expected a condition"),
        ("1 + filter(range, Pmax=? [F wet])", "must be the whole property"),
        ("multi(Pmax=? [F wet], P>0 [F !wet])", "multi-objective"),
        ("Pmax=? [F wet || F home]", "conditional"),
        ("Rmin=? [G wet]", "not co-safe"),
        ("Pmax=? [wet U wet U wet]", "need parentheses"),
        ("Pmax=? [F[3,2] wet]", "this range is empty"),
        ("Rmax=? [F<=3 wet]", "step bounds"),
        ("S=? [wet]", "`Smin=?` or `Smax=?`"),
        ("<<1>> Pmax=? [F wet]", "coalition"),
        ("Pmaxminmax=? [F wet]", "at most two"),
        ("Pmax [F wet]", "expected `=?`"),
        ("Pmax=? [F wet", "expected `]`"),
        ("Pmax=? [C]", "go with `R=?`"),
        ("P=? [F wet]", "«P=?» the agent has choices…`Pmin=?` or `Pmax=?`"),
        ("Pmax=? [F \"hmoe\"]", "«\"hmoe\"» unknown label…`\"home\"`"),
        ("Pmax=? [F place]", "expected a condition"),
        ("Pmax=? [F 1/place>0]", "in state (place=0): division by zero"),
        ("Pmax=? [F<=place wet]", "«place» this must be constant"),
        ("Pmax=? [F<=2.5 wet]", "«2.5» …whole number"),
        ("Pmax=? [F<0 wet]", "whole number from 1"),
        ("R{\"tiem\"}max=? [C]", "unknown reward structure…`time`"),
        ("R{3}max=? [C]", "from 1 to 2"),
        ("Rmax=? [Cdiscount=1]", "below 1…`[C]`"),
        ("Rmax=? [Cdiscount=0,9]", "«0,9» …decimal comma"),
    ];
    let loaded = courier();
    assert_refusals(&cases, |text| loaded.pose(text).err().iter().map(|mistake| show(text, mistake)).collect());
    assert!(loaded.query("P>=0.5 [F wet]").unwrap_err().message.starts_with("only a single query"));
}

#[test]
fn negative_rewards_suit_every_objective() {
    let loaded = build("module m x:bool; [pay] true -> (x'=true); endmodule rewards [pay] x : -0.5; endrewards");
    for (text, value) in [("R=? [C]", f64::NEG_INFINITY), ("R=? [Fc x]", 0.0), ("R=? [F x]", 0.0), ("R=? [C<=3]", -1.0)]
    {
        let query = loaded.query(text).unwrap().query;
        let mut solver = rmdp::solver::Solver::new(loaded.model(), &query, Default::default()).unwrap();
        solver.run();
        assert_eq!((solver.bounds().lower, solver.bounds().upper), (value, value), "{text}");
    }
}
