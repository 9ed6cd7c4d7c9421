//! Two Unicode spellings of a name are one name.

use rmdp::formats::{Column, Format, Source, TableOptions, load, write};
use rmdp::model::{ModelBuilder, StateId, StateNames};

use crate::support::*;

/// Composed and decomposed: a letter with a mark, two marks in the other order, Hangul, and the sign of a unit.
const PAIRS: [[&str; 2]; 4] = [
    ["Zo\u{eb}", "Zoe\u{308}"],
    ["v\u{1ec7}t", "ve\u{302}\u{323}t"],
    ["\u{d55c}", "\u{1112}\u{1161}\u{11ab}"],
    ["\u{c5}", "\u{212b}"],
];

/// Each text with `§` in one spelling and `¶` in the other, both ways round.
fn spelt<const N: usize>(texts: [&str; N]) -> impl Iterator<Item = [String; N]> {
    let pairs = PAIRS.into_iter().flat_map(|[a, b]| [[a, b], [b, a]]);
    pairs.map(move |[a, b]| texts.map(|text| text.replace('§', a).replace('¶', b)))
}

#[test]
fn in_every_format_and_in_queries() {
    let jani = r#"{"jani-version": 1, "name": "m", "type": "dtmc",
        "variables": [{"name": "§", "type": "bool", "initial-value": false}], "automata": [{"name": "§",
        "locations": [{"name": "§"}], "initial-locations": ["¶"], "edges": [{"location": "¶", "destinations":
        [{"location": "§", "assignments": [{"ref": "¶", "value": true}]}]}]}], "system": {"elements": [{"automaton": "¶"}]}}"#;
    let json = r#"{"rmdp": 1, "states": [{"name": "a", "actions": [{"to": ["§"], "set": {"kind": "point", "p": [1]}}]},
        {"name": "¶"}]}"#;
    let drn = "@type: DTMC\n@nr_states\n3\n@model\nstate 0 init\naction 0\n1 : 0.5\n2 : 0.5\nstate 1 §\nstate 2 ¶";
    for (name, text, target) in [
        ("m.rmdp", "const § = 1\nlabel §: \"¶\"\nstate a\n -> § ¶\nstate ¶", "\"¶\""),
        ("m.json", json, "“§”"),
        ("m.csv", "state,next\na,§\n¶,lost", "lost"),
        ("m.csv", "state,next\na,§", "¶"),
        ("m.prism", "dtmc module m § : bool; [] !¶ -> (¶'=true); endmodule", "¶"),
        ("m.jani", jani, "¶"),
        ("m.drn", drn, "\"§\""),
        ("m.tra", "2 1\n0 1 1\n# Labels\n0=\"§\"\n1: 0", "\"¶\""),
    ] {
        for [text, target] in spelt([text, target]) {
            assert_value(&read(name, &text), (&format!("P=? [F {target}]"), 1.0));
        }
    }
    let escaped = json.replace('§', r"Zoe\u0308").replace('¶', r"Zo\u00eb");
    assert_eq!(read("m.json", &escaped).model().find_state("Zoe\u{308}"), Some(StateId(1)));
}

#[test]
fn in_flags_and_in_umb() {
    for [text, name] in spelt(["state,§\na,b\n§,a", "¶"]) {
        let mut options = TableOptions::default();
        (options.columns, options.initial) = (vec![(Column::Next, name.clone())], Some(name.clone()));
        let loaded = load(&[Source::new("m.csv", text).with_table_options(options)], &[]).unwrap();
        assert_eq!(loaded.model().initial_states(), [StateId(2)]);

        let mut builder = ModelBuilder::new([name.clone()]);
        builder.end_state();
        builder.add_label(format!("{name}!"), vec![true]);
        let model = builder.finish(vec![StateId(0)], StateNames::Listed(vec![name.clone()])).unwrap();
        let query = format!(r#"R{{"{name}"}}=? [F "{name}" & "{name}!"]"#);
        assert_value(&read("", &write(&model, Format::Umb).unwrap()), (&query, 0.0));
    }
    for [text, name] in spelt(["const §\nstate a", "¶"]) {
        assert!(load(&[Source::new("m.rmdp", text)], &[(name, "1".into())]).is_ok());
    }
}

#[test]
fn mistakes_keep_their_places_and_escapes_their_meaning() {
    for [text] in spelt(["state §\n ¶ -> ¶ 0.5, §§ 0.5"]) {
        let span = mistakes(&[Source::new("m.rmdp", &text)]).remove(0).span;
        assert_eq!(Some(&text[span]), text.rsplit(' ').nth(1));
    }
    let loaded = read("m.rmdp", "state \"\\n\u{303}\\u000a\u{301}\"");
    assert_eq!(loaded.model().state_name(StateId(0)), "\n\u{303}\n\u{301}");
}
