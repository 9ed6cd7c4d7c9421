//! The shapes that tables come in: episodes, visits, matrices, sampled models, and rewards of their own.

use fastrand::Rng;
use rmdp::formats::{Column, Format, Loaded, Sets, Source, Support, TableOptions, load, write};
use rmdp::{Input, Request};

use crate::support::*;
use crate::tables::with;

const HALF: &str = "Rmaxmin=? [Cdiscount=0.5]";

fn table(text: &str, set: impl FnOnce(&mut TableOptions)) -> Source {
    with(Source::new("t.csv", text), set)
}

fn columns(given: &[(Column, &str)]) -> impl FnOnce(&mut TableOptions) {
    let given: Vec<_> = given.iter().map(|&(column, heading)| (column, heading.to_owned())).collect();
    move |options| (options.columns, options.sets) = (given, Some(Sets::Point))
}

fn frequencies(text: &str) -> Loaded {
    load(&[table(text, columns(&[]))], &[]).unwrap_or_else(|mistakes| panic!("{mistakes:?} in\n{text}"))
}

fn names(loaded: &Loaded) -> Vec<String> {
    loaded.model().states().map(|state| loaded.model().state_name(state)).collect()
}

/// The first mistake blames text that starts with `blamed`, and has all the `words`.
#[track_caller]
fn assert_refused(text: &str, blamed: &str, words: &[&str]) {
    let mistake = mistakes(&[Source::new("t.csv", text)]).remove(0);
    let said = format!("{} {}", mistake.message, mistake.suggestion.unwrap_or_default());
    let place = &text[mistake.span];
    assert!(place.starts_with(blamed) && words.iter().all(|word| said.contains(word)), "{said} at {place:?}");
}

#[track_caller]
fn assert_warns(loaded: &Loaded, words: &str) {
    assert!(loaded.warnings().iter().any(|it| it.contains(words)), "{:?}", loaded.warnings());
}

#[test]
fn an_episode_that_ends_earns_nothing_more_and_its_state_counts_as_reached() {
    for (heading, no, yes) in [("terminated", "False", "True"), ("done", "0", "1"), ("Terminal", "", "1.0")] {
        let rows = format!("a,b,1,-1,{no}\nb,c,1,10,{yes}\nc,b,1,-1,{no}");
        let loaded = read("t.csv", &format!("state,next,p,reward,{heading}\n{rows}"));
        assert_eq!(names(&loaded), ["a", "b", "c", "c (ended)"]);
        for loaded in [read("", &write(loaded.model(), Format::Rmdp).unwrap()), loaded] {
            for claim in [(HALF, 4.0), (r#"P=? [F "c"]"#, 1.0), (r#"P=? [G !"c"]"#, 0.0), (r#"R=? [F "c"]"#, 9.0)] {
                assert_value(&loaded, claim);
            }
        }
    }
    assert_refused("state,next,done\na,b,0\nb,a,maybe\nb,a,1", "maybe", &["neither true nor false"]);
    assert_warns(&read("t.csv", "state,next,terminal\na,b,north\nb,a,south"), "ignored: `terminal`");
}

#[test]
fn a_state_that_is_never_left_needs_no_copy() {
    let lake = "state,next,p,reward,done\na,a,1/2,0,0\na,b,1/3,3,1\na,b,1/6,6,0\nb,b,1,0,1";
    assert_eq!(describe(read("t.csv", lake).model()), describe(read("t.csv", &lake.replace("done", "x")).model()));
    let counts = "state,next,count,reward,done\na,b,5,1,1\nb,b,5,0,1";
    let anywhere = load(&[table(counts, |it| it.support = Some(Support::Any))], &[]).unwrap();
    assert_eq!(names(&anywhere), ["a", "b", "b (ended)"]);
    let unknown = frequencies("state,next,reward,done\na,a,1,0\na,,3,1");
    assert_eq!(names(&unknown), ["a", "(ended)"]);
    assert_value(&unknown, ("R=? [C]", 4.0));
}

#[test]
fn an_episode_that_is_cut_off_does_not_end() {
    let log = |flags: &str, last: &str| frequencies(&format!("state,next,reward,{flags}\na,a,1,{last}"));
    assert_value(&log("truncated", "1"), (HALF, 2.0));
    assert_value(&log("terminated,truncated", "0,1"), (HALF, 2.0));
    assert_value(&log("terminated,truncated", "1,1"), (HALF, 1.0));
    assert_value(&log("done,terminated", "1,0"), (HALF, 2.0));
    // Older logs set `done` in both cases. One row that is only truncated shows that this one does not.
    assert_value(&log("done,truncated", "1,1"), (HALF, 2.0));
    assert_value(&log("done,truncated", "1,1\nb,b,0,0,1"), (HALF, 1.0));
}

#[test]
fn a_log_can_start_as_its_episodes_do() {
    let list = "episode,state,next,reward\n1,a,b,3\n2,b,end,6\n1,b,end,6\n3,b,end,6";
    let visits = "id,t,state,reward\n1,1,b,6\n1,0,a,3\n1,2,end,\n2,0,b,6\n2,1,end,\n3,0,b,6\n3,1,end,";
    for text in [list, visits] {
        let mut input = Input::text(text);
        input.table.initial = Some("episodes".into());
        let answer = input.open().run().unwrap().solve("R=? [C]").run().unwrap();
        assert!((answer.lower - 7.0).abs() < 1e-6 && answer.warnings.concat().contains("3 episodes"), "{answer:?}");
    }
    let nameless = table("state,next\na,b", |it| it.initial = Some("episodes".into()));
    assert!(mistakes(&[nameless])[0].message.contains("which episode"));
}

#[test]
fn random_episodes_agree_with_value_iteration() {
    for seed in 0..100 {
        let (mut rng, mut rows) = (Rng::with_seed(seed), Vec::new());
        for _ in 0..rng.usize(1..40) {
            rows.push((rng.usize(..5), rng.usize(..2), rng.usize(..6), f64::from(rng.i8(-1..3)), rng.u8(..3) == 0));
        }
        let mut values = [0.0; 6];
        for _ in 0..60 {
            values = std::array::from_fn(|state| {
                let worth = |action| {
                    let own = rows.iter().filter(|row| (row.0, row.1) == (state, action));
                    let sum: f64 = own.clone().map(|row| row.3 + if row.4 { 0.0 } else { values[row.2] / 2.0 }).sum();
                    Some(sum / own.count() as f64).filter(|mean| !mean.is_nan())
                };
                (0..2).filter_map(worth).reduce(f64::max).unwrap_or(0.0)
            });
        }
        let lines: String = rows.iter().map(|(s, a, next, r, done)| format!("{s},{a},{next},{r},{done}\n")).collect();
        let source = table(&format!("s,a,sp,r,done\n{lines}"), |options| {
            options.sets = Some(Sets::Point);
        });
        assert_value(&load(&[source], &[]).unwrap(), (HALF, values[rows[0].0]));
    }
}

#[test]
fn states_come_as_they_are_first_named_and_ended_ones_last() {
    let text = "state,action,next,p,done\n2,1,3,1,0\n2,0,0,1,1\n0,0,1,1,0\n1,0,2,1,0";
    assert_eq!(names(&read("t.csv", text)), ["2", "3", "0", "1", "0 (ended)"]);
}

#[test]
fn a_column_that_may_hold_weights_is_asked_about() {
    let text = "source,target,volume,delay\nordered,paid,900,4.5\nordered,lost,100,1.25\n";
    assert_refused(text, "volume", &["`delay`", "`--columns count=volume`", "`--columns count=`"]);
    assert_refused("from,to,Sum_Prob\na,b,0.9\na,c,0.1", "Sum_Prob", &["`--columns probability=Sum_Prob`"]);
    for (heading, value) in [("volume", 0.9), ("", 0.5)] {
        let loaded = load(&[table(text, columns(&[(Column::Count, heading)]))], &[]).unwrap();
        assert_value(&loaded, (r#"P=? [F "paid"]"#, value));
    }
    for log in [format!("{text}ordered,paid,3,1"), text.replace("volume,delay", "episode,time")] {
        assert_eq!(read("t.csv", &log).table().unwrap().row_meaning, "one observed step");
    }
}

#[test]
fn a_step_between_states_called_like_columns_is_no_header() {
    for text in [
        "state,action,then\nsource,jump,target\ntarget,stay,target",
        "x,y,z\nmid,walk,source\nsource,jump,target",
        "x,y,z,w\nsource,jump,target,0.5",
        "source,jump,target\ntarget,jump,source",
    ] {
        assert_refused(text, &text[..5], &["no header"]);
    }
    for text in [
        "Flows,2024\nsource,target,kind\na,b,x",
        "Source,lab\nfrom,to\na,b",
        "source,target,kind\nsource,a,x\na,target,x",
    ] {
        assert!(names(&read("t.csv", text)).contains(&"a".into()));
    }
}

const VISITS: &str =
    "patient,month,state,action,cost\n1,0,home,walk,1\n2,1,done,,\n1,2,done,,\n1,1,park,rest,2\n2,0,home,walk,1\n";

#[test]
fn successive_visits_of_a_unit_are_steps() {
    let steps = "state,action,next,cost\nhome,walk,done,1\nhome,walk,park,1\npark,rest,done,2";
    let spellings: [[&str; 3]; 4] = [
        ["9", "10", "11"],
        ["week 9", "week 10", "week 11"],
        ["2023-12-31", "2024-01-01", "2024-01-02T03:00+03:00"],
        ["28.2.2024", "29.2.2024", "1.3.2024"],
    ];
    for times in spellings {
        let mut text = VISITS.replace(",1,", ",B,").replace(",0,", ",A,").replace(",2,", ",C,");
        ["A", "B", "C"].iter().zip(times).for_each(|(mark, time)| text = text.replace(mark, time));
        let loaded = read("", &text);
        assert_eq!(describe(loaded.model()), describe(read("t.csv", steps).model()), "{text}");
        assert!(!loaded.warnings().concat().contains("apart"), "{text}");
    }
    assert_warns(&read("t.csv", &VISITS.replace("1,2,done", "l,2,done")), "one row, and so no step: `l`");
    assert_warns(&read("t.csv", &VISITS.replace("1,2,done", "1,7,done")), "not equally far apart");
    assert_warns(&read("t.csv", &VISITS.replace("1,2,done,,", "1,2,done,,5")), "rewards are not counted");
    assert_refused(&VISITS.replace("1,1,park", "1,0,park"), "1,0,park", &["`patient` `1` has a second row"]);
    assert_refused(&VISITS.replace("1,2,done", "1,01/02/2024,done"), "01/02", &["no certain order"]);
    assert_refused(&VISITS.replace("rest", ""), "1,1,park", &["nothing in the column `action`"]);
    assert_refused(&VISITS.replace("patient", "who"), "who", &["--columns unit=HEADING"]);
    assert_refused("id,t,state,then\n1,0,a,b\n1,1,b,c", "then", &["--columns next=then", "`--columns next=`"]);
}

#[test]
fn visits_can_end_their_episodes() {
    for last in ["1,1,a,go,5,1", "1,1,a,go,5,1\n1,2,a,,,", "1,1,a,go,5,0\n1,2,a,,,1"] {
        let loaded = frequencies(&format!("episode,step,state,action,reward,done\n1,0,a,go,1,0\n{last}"));
        assert_value(&loaded, ("Rmax=? [C]", 6.0));
    }
}

#[test]
fn every_way_to_write_a_matrix_gives_the_same_model() {
    let expected = describe(read("t.csv", "state,next,p\na,a,0.25\na,to,0.75\nto,to,0.5\nto,c,0.5").model());
    for text in [
        ",a,to,c\na,0.25,0.75,0\nto,0,0.5,0.5\nc,0,0,0",
        "Yearly\n\nFrom \\ To;a;to;c;Total\na;0,25;0,75;;1\nto;-;C;1/2;1\nSource: made up",
        "\ta\tto\tc\na\t25%\t75%\nto\t\t50%\t50%",
        "state,a,to,c,note\na,25.0,rest,,x\nto,,50,50,",
        "\"a\",\"to\",\"c\"\n\"a\",0.25,0.75,0\n\"to\",0,0.5,0.5",
        ",,,,\n,state,a,to,c\n,a,0.25,0.75\n,to,0,0.5,0.5",
    ] {
        assert_eq!(describe(read("t.csv", text).model()), expected, "{text}");
    }
    let numbered = "action,state,0,1,reward\n0,0,1,0,1\n1,0,0,1,0\n0,1,0,1,4";
    assert_value(&read("t.csv", numbered), (HALF, 4.0));
    assert_eq!(read("", ",well,ill\nwell,0.9,0.1\nill,0,1").format(), Format::Csv);
}

#[test]
fn a_matrix_of_counts_is_learnt_from() {
    let counts = read("t.csv", "state,next,count\na,a,1250\na,b,3\nb,b,4\nb,c,2");
    let matrix = read("t.csv", "from,a,b,c,All\na,\"1,250\",3,0,1253\nb,0,4,2,6\nAll,1250,7,2,1259");
    assert_eq!(describe(matrix.model()), describe(counts.model()));
    assert_warns(&read("t.csv", ",a,b\na,70,30\nb,40,60"), "If these are percentages");
    assert_refused("to\\from,a,b\na,7,3\nb,4,6", "to", &["transpose"]);
    assert_refused(",a,b\na,7,3\nb,4,6\ncost,5,9", "cost", &["in a column at the side"]);
}

#[test]
fn a_cell_may_hold_an_interval() {
    for cell in [
        "0.85 (0.80-0.90)",
        "0.85 [0.8, 0.9]",
        "0,85 (0,80–0,90)",
        "85% (80-90)",
        "0.85 (95% CI: 0.8 to 0.9)",
        "[0.8;0.9]",
        "8e-1-9e-1",
        "0.85 ± 0.05",
    ] {
        for text in [format!(",a,b\na,\"{cell}\",C\nb,0,1"), format!("state,next,p\na,a,\"{cell}\"\na,b,C")] {
            assert_value(&read("t.csv", &text), (r#"Pmin=? [X "b"]"#, 0.1));
            assert_value(&read("t.csv", &text), (r#"Pmax=? [X "b"]"#, 0.2));
        }
    }
    let matrix = |row: &str| format!(",a,b\na,{row}\nb,0.5,0.5");
    assert_refused(&matrix("0.85 (0.02),C"), "0.85", &["both ends"]);
    assert_refused(&matrix("0.95 (0.8-0.9),C"), "0.95", &["outside its interval"]);
    assert_refused(&matrix("0.9-0.8,C"), "0.9", &["above its upper bound"]);
    assert_refused(&matrix("0.85 ± 5%,C"), "0.85", &["of the value, or in points"]);
    assert_refused(&matrix("C,C"), "a,C", &["two steps that take the rest"]);
    assert_refused(&matrix("0.5,0.5\na,0.1,0.9"), "a", &["second row", "`action`"]);
    assert_refused(",a,b\na,0.9,0.3\nb,0.1,0.7", "a,0.9", &["add up to 1.2", "transpose"]);
    assert_refused(",a,b,u\na,0.9,0.1,0.5\nb,0,1,0", "a,0.9", &["--columns reward=u"]);
    assert_refused(",a,b,price\na,0.9,0.1,50\nb,0,1,0", "50", &["--columns reward=price"]);
}

#[test]
fn a_nominal_value_beside_its_interval_is_compared_with() {
    let list = "state,action,next,probability,lower,upper\na,go,b,0.85,0.2,0.9\na,go,c,0.15,0.1,0.8\n";
    let matrix = "state,action,a,b,c\na,go,0,0.85 (0.2-0.9),C\n";
    for (text, value) in [(list, 0.85), (matrix, 0.85), (&list.replace("0.15", "0.3"), 0.55)] {
        let problem = Input::text(text).open().run().unwrap();
        let study = problem.study(&Request::new(r#"Pmaxmin=? [F "b"]"#)).unwrap();
        let robust = &study.compare().run().unwrap().policies[0];
        assert!((robust.nominal.lower - value).abs() < 1e-6 && (robust.worst.lower - 0.2).abs() < 1e-6, "{text}");
    }
    assert_warns(&read("t.csv", &list.replace("0.15", "0.3")), "do not add up to 1");
    assert_refused(&list.replace("0.85", "0.95"), "0.95", &["outside its interval"]);
}

#[test]
fn sampled_models_give_their_hull() {
    let text =
        "model,state,next,p,reward\n1,a,b,0.5,2\n1,a,c,C,0\n2,a,c,0.2,0\n2,a,d,0.8,1\n3,a,b,0.5,2\n3,a,c,0.5,0\n";
    let loaded = read("t.csv", text);
    assert_warns(&loaded, "mix");
    // Intervals would allow `b` and `d` to have all the mass.
    for claim in [(r#"Pmin=? [F "c"]"#, 0.2), ("Rmin=? [C]", 0.8), ("Rmax=? [C]", 1.0)] {
        assert_value(&loaded, claim);
    }
    assert_refused(&text.replace("d,0.8", "d,0.7"), "2,a,c", &["in the model `2`", "add up to 0.9"]);
    assert_refused(&text.replace("3,a,b,0.5,2", "3,a,b,0.5,3"), "1,a,b", &["another reward"]);
    // Here the column only names the outcomes of one model.
    let named = read("t.csv", "state,next,p,scenario\na,b,0.7,good\na,c,0.3,bad");
    assert_value(&named, (r#"P=? [F "b"]"#, 0.7));
    assert_value(&frequencies("state,next,model\na,b,Ford\na,b,Fiat\na,c,Fiat\na,b,Fiat"), (r#"P=? [F "b"]"#, 0.75));
}

#[test]
fn each_reward_column_is_a_structure() {
    let text = "from,to,p,qaly,cost,reward_time,cost_center,reward_kind\na,a,0.5,1,10,2,7,x\na,b,0.5,1,30,2,7,y";
    let loaded = read("t.csv", text);
    assert_eq!(loaded.warnings(), ["These columns are ignored: `cost_center`, `reward_kind`."]);
    for loaded in [read("", &write(loaded.model(), Format::Csv).unwrap()), loaded] {
        for claim in [("R=? [C]", 40.0), (r#"R{"qaly"}=? [C]"#, 2.0), (r#"R{"time"}=? [C]"#, 4.0)] {
            assert_value(&loaded, claim);
        }
    }
    let chosen =
        table(text, |it| it.columns = vec![(Column::Reward, "cost_center".into()), (Column::Reward, "qaly".into())]);
    assert_eq!(load(&[chosen], &[]).unwrap().model().rewards().len(), 2);
    let unfit = table("state,next,count,qaly\na,b,3,1\na,c,2,0", |it| it.support = Some(Support::Any));
    assert_warns(&load(&[unfit], &[]).unwrap(), "`qaly` cannot be read as rewards");
}

#[test]
fn rewards_may_come_in_a_second_table() {
    let moves = ("moves.csv", "state,action,next,p\na,go,b,0.5\na,go,a,0.5\na,run,b,1\nb,go,end,1");
    for (rewards, value) in [
        ("state,reward\na,-1\nb,10", 9.0),
        (",cost\na,1/3\nb,10", 10.0 + 2.0 / 3.0),
        ("state,action,reward\na,go,-1\na,run,-inf\nb,go,10", 8.0),
        ("state,action,next,reward\na,go,a,4\nb,go,end,10", 14.0),
    ] {
        assert_value(&read_all(&[moves, ("r.csv", rewards)]), ("Rmax=? [C]", value));
        assert_value(&read_all(&[("r.csv", rewards), moves]), ("Rmax=? [C]", value));
    }
    assert_warns(&read_all(&[moves, ("r.csv", "state,reward\na,1")]), "leaves out earn 0");
    assert_warns(&read_all(&[moves, ("r.csv", "state,reward\nend,1")]), "earns that at every step");
    for (rewards, cause) in
        [("state,reward\nEnd,1", "no state `End`"), ("state,reward\na,1\na,2", "already"), (moves.1, "second model")]
    {
        let mistake = mistakes(&[Source::new(moves.0, moves.1), Source::new("r.csv", rewards)]).remove(0);
        assert!(mistake.file == 1 && mistake.message.contains(cause), "{mistake:?}");
    }
}

#[test]
fn an_infinite_reward_bars_its_action() {
    let text = "state,action,next,p,reward\na,spend,b,1,-inf\na,wait,a,1,1\na,wait,b,0,-Inf\na,none,a,0,inf";
    let loaded = read("t.csv", text);
    assert_eq!(loaded.model().action_names(loaded.model().initial_states()[0]), ["wait"]);
    assert_warns(&loaded, "bars 2 actions");
    assert_refused(&text.replace("1,1", "1,∞"), "a,spend", &["every action of `a`"]);
}

#[test]
fn a_count_may_have_separators_of_thousands() {
    let counts =
        |separator: &str, count: &str| format!("state|next|count\na|b|{count}\na|c|3750").replace('|', separator);
    for (separator, count) in [(",", "\"1,250\""), ("\t", "1,250"), (";", "1.250"), (";", "1\u{a0}250"), (",", "1'250")]
    {
        assert_value(&frequencies(&counts(separator, count)), (r#"P=? [F "b"]"#, 0.25));
    }
    assert_refused(&counts(";", "1,250"), "1,250", &["digits alone"]);
}

#[test]
fn look_alikes_are_pointed_out_and_spellings_are_one() {
    let pair = |one: &str, other: &str| read("t.csv", &format!("state,next,p\n\"{one}\",\"{other}\",1"));
    assert_eq!(pair("caf\u{e9}", "cafe\u{301}").model().state_count(), 1);
    for (one, other) in
        [("a b", "a\u{a0}b"), ("a-b", "a–b"), ("core", "\u{441}ore"), ("01", "1"), ("(0, 1)", "(0,1)"), ("A1", "Ａ１")]
    {
        assert_warns(&pair(one, other), "are read as different states");
    }
    assert!(pair("1,1", "1,10").warnings().is_empty());
}
