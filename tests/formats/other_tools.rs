//! Files as other tools write them, and warnings where those read a text otherwise.

use std::process::Command;

use rmdp::formats::{Loaded, Source, load};

use crate::cli::{RMDP, Run};
use crate::support::*;

fn paying(reward: &str) -> rmdp::formats::Loaded {
    read(
        "m.prism",
        &format!("dtmc\nmodule m x:[0..1]; [] x=0 -> (x'=1); endmodule\nrewards [] true : {reward}; endrewards"),
    )
}

#[test]
fn rows_that_tools_group_differently_get_a_warning() {
    for (reward, value, warning) in [
        ("2^3^2", 64.0, Some("line 3 of m.prism, `a^b^c`")),
        ("2.0^-(1+1)^2", 0.0625, Some("`a^b^c`")),
        ("(false => false => false) ? 1 : 0", 1.0, Some("`a => b => c`")),
        ("(true => true => false) ? 1 : 0", 0.0, Some("`a => b => c`")),
        ("2^(3^2) - (2^3)^2 - 2^2*2^2 + min(2^2, 3^2) + max(1)", 437.0, None),
        ("((false => false) => false) ? 1 : (true => false ? 2 : 3)", 3.0, None),
    ] {
        let loaded = paying(reward);
        assert_value(&loaded, ("R=? [F x=1]", value));
        assert_eq!(loaded.warnings().len(), warning.iter().len(), "{reward}");
        assert!(warning.is_none_or(|warning| loaded.warnings()[0].contains(warning)), "{:?}", loaded.warnings());
    }
    assert!(paying("1").query("P=? [F x=1^2^3]").unwrap().warnings[0].starts_with("In the query"));
}

#[test]
fn one_aim_gets_a_warning_only_where_the_environment_has_a_choice() {
    let warnings = |model: &str, query: &str| read("m.rmdp", model).query(query).unwrap().warnings;
    let uncertain = "state a\n go reward 1 -> a [0, 1], b [0, 1]\nstate b";
    assert_eq!(
        warnings(uncertain, "Rmin=? [C<=1]"),
        ["`Rmin` is read as `Rminmax`: the environment opposes the agent. For PRISM's meaning, write `Rminmin`."]
    );
    assert!(warnings(uncertain, "Rminmax=? [C<=1]").is_empty());
    assert!(warnings(&format!("chain\n{uncertain}"), "Rmin=? [C<=1]").is_empty());
    assert!(warnings("state a\n go reward 1 -> a 0.5, b 0.5\nstate b", "Rmin=? [C<=1]").is_empty());
}

#[test]
fn a_copy_of_a_copy_takes_both_renamings() {
    let model = |copies: &str| {
        format!("dtmc const double p = 1/2; const double q = 1/4; const double r = 1/8;
                 module left a : bool; [] !a -> p:(a'=true) + 1-p:true; endmodule {copies} rewards true : 1; endrewards")
    };
    let copies = "module right = middle [b=c, q=r] endmodule module middle = left [a=b, p=q] endmodule";
    assert_value(&read("m.prism", &model(copies)), ("P=? [F<=1 c]", 1.0 / 24.0));
    let unrenamed = "module middle = left [a=b] endmodule module right = middle [b=c, p=r] endmodule";
    assert_value(&read("m.prism", &model(unrenamed)), ("P=? [F<=1 c]", 1.0 / 24.0));
    let circle = model("module one = two [a=b] endmodule module two = one [b=a] endmodule");
    assert!(mistakes(&[Source::new("m.prism", circle)])[0].message.contains("`one` is a copy of itself"));
}

#[test]
fn an_exported_adversary_is_a_chain() {
    let files = [
        ("m.tra", "3 3\n0 1 1 0.5 roll\n0 1 2 0.5 roll\n1 0 0 1"),
        ("m.sta", "(x)\n0:(0,)\n1:(1,)\n2:(2)"),
        ("m.trew", "3 1\n0 1 4"),
    ];
    let loaded = load(&files.map(|(name, text)| Source::new(name, text)), &[]).unwrap();
    assert!(loaded.model().is_chain());
    assert_value(&loaded, ("R=? [F x=2]", 4.0));
}

#[test]
fn the_text_of_bmdp_tool() {
    let loaded = load(&[sample("bounds.txt")], &[]).unwrap();
    assert_value(&loaded, (r#"Pmaxmin=? [F<=1 "terminal"]"#, 0.3));
    assert_value(&loaded, (r#"Pminmin=? [F "terminal"]"#, 0.25));
    assert_slips(
        &["bounds.txt"],
        0,
        &[
            ("1\n0 1 1", "7\n0 1 1", "7", "no state `7`"),
            ("0 1 2", "0 2 2", "2", "promises 2 actions"),
            ("0.2 0.7", "0.2", "0 0 0 0.2", "a lower and an upper bound"),
            ("0.2 0.7", "0,2 0.7", "0,2", "decimal comma"),
            ("0.3 0.8", "0.9 0.95", "0 0 0", "action `0` of state `0`: the set is empty"),
        ],
    );
}

#[test]
fn without_a_query_an_example_gets_its_own() {
    let run = Run::of(Command::new(RMDP).current_dir(root()).args(["solve", "models/courier.rmdp", "--exact"]), "");
    assert!(run.out.contains("143/205") && run.err.contains("--uncertainty l1:0.1"), "{}{}", run.out, run.err);
}

#[test]
fn a_file_that_lost_whole_lines_is_refused_or_doubted() {
    let bmdp = "3\n2\n1\n2\n0 0 1 1 1\n0 1 0 0.5 0.5\n0 1 2 0.5 0.5\n1 0 2 1 1\n1 1 0 1 1\n";
    let files = ["storm-double.drn", "storm-rational.drn", "trip.tra", "trip-v1.json", "parcels.jani"].map(sample);
    for whole in files.into_iter().chain([Source::new("m.txt", bmdp)]) {
        let text = whole.text().trim_end();
        for (end, _) in text.match_indices('\n') {
            let is_doubted = |loaded: Loaded| loaded.warnings().iter().any(|warning| warning.contains("cut off"));
            let cut = Source::new(whole.name(), &text[..end]);
            assert!(load(&[cut], &[]).map_or(true, is_doubted), "{}", &text[..end]);
        }
    }
    assert!(read("m.txt", bmdp).warnings().is_empty());
    assert!(mistakes(&[Source::new("m.txt", "3\n1\n1\n2\n")])[0].message.contains("no transition"));
}
