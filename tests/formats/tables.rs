//! Tables as people save them, and as we write them.

use rmdp::formats::{Column, Format, Loaded, Source, TableOptions, decode, load, omissions, write};

use crate::support::*;

const CLINIC: &[&str] = &["clinic.csv"];

pub fn with(source: Source, set: impl FnOnce(&mut TableOptions)) -> Source {
    let mut options = TableOptions::default();
    set(&mut options);
    source.with_table_options(options)
}

fn with_columns(text: &str, columns: &[(Column, &str)]) -> Source {
    with(Source::new("", text), |it| it.columns = columns.iter().map(|&(column, name)| (column, name.into())).collect())
}

fn refusal(text: &str) -> String {
    mistakes(&[Source::new("t.csv", text)]).remove(0).message
}

fn reward(loaded: &Loaded) -> f64 {
    loaded.model().rewards()[0].per_choice[0]
}

#[test]
fn intervals_from_a_spreadsheet() {
    let loaded = load(&samples(&["trip.csv"]), &[]).unwrap();
    assert_value(&loaded, (r#"Rminmax=? [F "home"]"#, TIME.1));
    assert_eq!(loaded.warnings(), ["The row above the header is ignored.", "These columns are ignored: `Note`."]);
    let table = loaded.table().unwrap();
    let understood = "4 rows, each part of an interval set; columns: state=From, action, next=To, reward, lower, upper";
    assert_eq!((table.to_string().as_str(), &table.guarantee), (understood, &None));
}

#[test]
fn every_way_to_save_a_table_gives_the_same_model() {
    let clean = sample("clinic.csv").text().replace("lost", "perdu–é");
    let (header, rows) = clean.split_once('\n').unwrap();
    let each_line = |change: &dyn Fn(&str) -> String| clean.lines().map(change).collect::<Vec<_>>().join("\n");
    let texts = [
        clean.replace(',', ";").replace('.', ","),
        clean.replace(',', "\t").replace('.', ","),
        clean.replace(',', " , "),
        clean.replace('\n', "\r"),
        clean.replace('\n', "\r\n\r\n,,,,\r\n"),
        each_line(&|line| format!("\"{}\"", line.replace(',', "\", \"").replace('.', ","))),
        each_line(&|line| format!("{line},,")),
        format!("sep=,\nOutcomes; by state\n\n{clean}# end\n\u{1a}"),
        format!("```csv\n{clean}```\n"),
        format!("Current State,ACTION,next_state,Counts,Reward\n{rows}"),
        format!("# s,a,s’,n,r\n{rows}"),
        format!("idstatefrom,idaction,idstateto,count,reward\n{rows}"),
        format!("{}\u{feff}{header}\nmild,drug,well,40,1.5\n", clean.replace("70", "30")),
        format!("{header},note\n{}", rows.replacen('\n', ",\"two\nlines\"\n", 1)),
    ];
    let utf16 = format!("\u{feff}{clean}").encode_utf16().flat_map(u16::to_le_bytes).collect();
    let windows = clean.chars().map(|c| if c == '–' { 0x96 } else { c as u8 }).collect();
    let expected = describe(read("t.csv", &clean).model());
    for text in texts.into_iter().chain([utf16, windows].map(|bytes| decode(bytes).unwrap())) {
        assert_eq!(describe(read("t.csv", &text).model()), expected, "{text}");
        assert!(text.starts_with('#') || read("", &text).format() == Format::Csv, "{text}");
    }
}

#[test]
fn a_list_of_states_is_no_header() {
    for list in ["initial a, from, to", "label ends: a, from, to", "label ends: a,\n from, to"] {
        assert_eq!(read("", &format!("{list}\nstate a\nstate from\nstate to")).format(), Format::Rmdp);
    }
}

#[test]
fn mistakes_have_their_place_and_cause() {
    assert_slips(
        CLINIC,
        0,
        &[
            ("next", "then", "state,action", "--columns next=HEADING"),
            ("state", "from,source", "source", "both `from` and `source`"),
            ("reward", "p", "state", "both `count` and `p`"),
            ("count", "lower", "state", "needs a column `upper`"),
            ("70", "7.5", "7.5", "whole number"),
            ("70", "-7", "-7", "at least 0"),
            ("70", "1.000", "1.000", "separator of thousands"),
            ("70", "NaN", "NaN", "NaN"),
            ("70", "1e13", "mild,drug,well", "limit"),
            ("70,1.5", "70,1,5", "mild,drug,well", "decimal comma"),
            ("70,1.5", "70,", "mild,drug,well", "nothing in the column `reward`"),
            ("drug,mild", ",mild", "mild,,mild", "nothing in the column `action`"),
            ("drug,mild", "drug,\"mild", "\"", "not closed"),
        ],
    );
    assert_slips(
        &["trip.csv"],
        0,
        &[
            ("0,6", "0,9", "0,9", "above its upper bound"),
            ("80%", "80", "80", "percentage"),
            ("0,2", "-0,2", "-0,2", "between 0 and 1"),
            ("2/3;2/3", "1/3;1/3", "lost", "action `-back` of state `lost`: the probabilities add up to 0.66"),
            (";;;;;;", "start;go;lost;0;0,1;5", "start;go;home", "rows to `lost` have different rewards"),
        ],
    );
    assert!(refusal(" \n").contains("empty"));
    assert!(refusal("state,next\n").contains("no row"));
    assert!(refusal("state|next\na|b").contains("more than one column"));
    assert!(refusal(&",".repeat(30_000)).contains("limit"));
}

#[test]
fn a_mark_that_may_separate_thousands_is_settled_or_refused() {
    let table = |separator: &str, first: &str, second: &str| {
        format!("state|next|reward\na|b|{first}\nb|b|{second}").replace('|', separator)
    };
    for (separator, first, second) in
        [(",", "1.250", "1"), (";", "1,250", "1"), (";", "1.250", "0.5"), ("\t", "1,250", "0,5")]
    {
        assert_eq!(reward(&read("t.csv", &table(separator, first, second))), 1.25);
    }
    for (separator, first, second) in
        [(",", "\"1,250\"", "1"), (";", "1.250", "1"), (";", "1,250", "0.5"), ("\t", "1.250", "0,5")]
    {
        assert!(refusal(&table(separator, first, second)).contains("separator of thousands"), "{first}");
    }
    assert_eq!(reward(&read("t.csv", &table(",", "−2", "1"))), -2.0);
}

#[test]
fn columns_and_the_initial_state_can_be_chosen() {
    let text = "x,state,y,count,p\na,Ohio,b,3,1\nb,Utah,c,5,1\n";
    let columns = [(Column::State, "X"), (Column::Next, "y"), (Column::Probability, "p")];
    let loaded = load(&[with_columns(text, &columns)], &[]).unwrap();
    assert_value(&loaded, (r#"P=? [F<=2 "c"]"#, 1.0));
    assert!(loaded.model().is_chain());
    assert_eq!(loaded.warnings(), ["These columns are ignored: `state`, `count`."]);
    for (columns, cause) in [
        (&[(Column::Next, "z")][..], "no column `z`"),
        (&[(Column::Next, "y"), (Column::Action, "y")], "two meanings"),
        (&[(Column::Next, "y"), (Column::Next, "x")], "two headings"),
    ] {
        assert!(mistakes(&[with_columns(text, columns)])[0].message.contains(cause), "{cause}");
    }
    let without_rewards = with_columns(sample("clinic.csv").text(), &[(Column::Reward, "")]);
    assert!(load(&[without_rewards], &[]).unwrap().query("Rmaxmin=? [C]").unwrap_err().message.contains("no rewards"));

    let starting = |file, state: &str| [with(sample(file), |it| it.initial = Some(state.into()))];
    assert_value(&load(&starting("clinic.csv", "lost"), &[]).unwrap(), (r#"Pmaxmax=? [F "well"]"#, 0.0));
    assert_eq!(mistakes(&starting("clinic.csv", "Lost"))[0].suggestion.as_deref(), Some("did you mean `lost`?"));
    let confident = with(sample("trip-v1.rmdp"), |it| it.confidence = Some(Default::default()));
    assert!(mistakes(&[confident])[0].message.contains("only for a table"));
}

#[test]
fn repeated_rows_add_up_and_their_rewards_are_averaged() {
    let loaded = read("t.csv", "state,next,p,reward\na,b,0.25,8\nc,c,1,0\na,c,0.25,0\na,b,0.5,2\n");
    assert_value(&loaded, (r#"P=? [F "b"]"#, 0.75));
    assert_value(&loaded, ("R=? [C]", 3.0));
    assert_value(&loaded.with_uncertainty("l1:0.1".parse().unwrap()).unwrap(), ("Rmaxmin=? [C]", 0.7 * 4.0));
}

#[test]
fn a_fair_bet_earns_exactly_nothing() {
    assert_eq!(reward(&read("t.csv", "state,next,p,reward\na,a,0.3,7\na,a,0.7,-3")), 0.0);
}

#[test]
fn names_that_look_alike_are_pointed_out() {
    let loaded = read("t.csv", "state,action,next,p\n1,Go,2.0,1\n2,go,1,1\n");
    assert_eq!(
        loaded.warnings(),
        ["`2.0` and `2` are read as different states.", "`Go` and `go` are read as different actions."]
    );
}

#[test]
fn written_tables_keep_values_and_variables() {
    for names in TRIPS {
        let loaded = load(&samples(names), &[]).unwrap();
        let text = write(loaded.model(), Format::Csv).unwrap();
        assert!(omissions(loaded.model(), Format::Csv)[0].contains("no labels"));
        let holds = &loaded.model().label("goal").unwrap().holds;
        let goals = loaded.model().states().filter(|&state| holds[state]);
        let goal = goals.map(|state| format!("\"{}\"", loaded.model().state_name(state))).collect::<Vec<_>>().join("|");
        for (heading, aims, value) in [("reward_time", "minmax", TIME.1), ("reward_fuel", "maxmax", FUEL.1)] {
            let again = load(&[with_columns(&text, &[(Column::Reward, heading)])], &[]).unwrap();
            assert_value(&again, (&format!("R{aims}=? [F {goal}]"), value));
        }
    }
    let text = write(load(&samples(&["trip.prism"]), &[]).unwrap().model(), Format::Csv).unwrap();
    assert_value(&read("", &text), ("Pmaxmax=? [F tired & place=1]", 0.4));
}

#[test]
fn a_written_table_keeps_every_number_and_its_initial_state() {
    let loaded = load(&samples(CLINIC), &[]).unwrap();
    assert_eq!(describe(read("", &write(loaded.model(), Format::Csv).unwrap()).model()), describe(loaded.model()));
    let chain = read("m.rmdp", "chain\ninitial b\nstate a\nstate b\n reward -1.234 -> a 0.25, b 0.75");
    let text = write(chain.model(), Format::Csv).unwrap();
    assert_eq!(text, "state,next,probability,reward\nb,a,0.25,-1.234\nb,b,0.75,-1.234\na,a,1,0\n");
    assert_eq!(reward(&read("", &text)), -1.234);
}

#[test]
fn no_name_becomes_a_formula_and_each_reads_back_whole() {
    let names = [
        "=1+1",
        "x;=1+1; '@y\t-2",
        "+a",
        "-1",
        "@SUM(A1)",
        "\tx",
        "\r=x",
        " =x",
        "＝x",
        "'=x",
        "''-x",
        "'plain",
        "'",
        "a,b",
        "a;b",
        "\"",
        "\"q\" r",
        "two\nlines",
        " padded ",
        "\u{feff}x",
        "# note",
        "```",
        "“curly” – ，",
        "state",
    ];
    for name in names {
        let json = serde_json::json!({"rmdp": 1, "states": [
            {"name": name, "actions": [{"name": name, "to": [name], "set": {"kind": "point", "p": [1]}}]}]});
        let loaded = read("m.json", &json.to_string());
        let text = write(loaded.model(), Format::Csv).unwrap();
        let row = text.split_once('\n').unwrap().1.trim_start_matches('"');
        assert!(!row.starts_with(['\t', '\r']) && !row.trim_start().starts_with(['=', '+', '-', '@', '＝']), "{row}");
        assert_eq!(describe(read("t.csv", &text).model()), describe(loaded.model()), "{text}");
    }
}

#[test]
fn what_a_table_cannot_hold_is_refused() {
    let refusal = |loaded: Loaded| write(loaded.model(), Format::Csv).unwrap_err().0;
    assert!(refusal(read("", "state a\n go -> a 0.5, b 0.3, c 0.2 within l2 0.1\nstate b\nstate c")).contains("`go`"));
    assert!(refusal(read("", "initial a, b\nstate a\nstate b")).contains("one initial state"));
    assert!(refusal(read("", r#"state "\u0000""#)).contains("null byte"));
}
