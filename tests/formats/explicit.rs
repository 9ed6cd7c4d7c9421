use rmdp::formats::{Source, load};

use crate::support::*;

#[test]
fn files_and_lines_come_in_any_order() {
    let reversed = |source: Source| {
        let mut lines: Vec<&str> = source.text().lines().collect();
        let header = lines.iter().position(|line| !line.starts_with('#')).unwrap();
        lines[header + 1..].reverse();
        Source::new(source.name(), lines.join("\n"))
    };
    let shuffled: Vec<Source> = samples(&EXPLICIT).into_iter().rev().map(reversed).collect();
    assert_eq!(
        describe(load(&shuffled, &[]).unwrap().model()),
        describe(load(&samples(&EXPLICIT), &[]).unwrap().model())
    );
}

#[test]
fn one_file_can_hold_all_tables() {
    let loaded = read("trip.pexp", &samples(&EXPLICIT).iter().map(Source::text).collect::<Vec<_>>().join("\n"));
    assert_value(&loaded, TIME);
    assert_value(&loaded, FUEL);
    assert_value(&loaded, ("Pmaxmax=? [F tired]", 0.4));
    assert_value(&load(&[sample("chain.pexp")], &[]).unwrap(), (r#"R=? [F "goal"]"#, 2.0 * (0.5 + 1.0 + 0.25 * 2.0)));
}

#[test]
fn numbered_reward_files_with_no_names_are_not_mixed() {
    let files = [("m.tra", "1 1\n0 0 1"), ("m2.trew", "1 1\n0 0 4"), ("m1.srew", "1 1\n0 1"), ("m2.srew", "1 1\n0 2")];
    let loaded = load(&files.map(|(name, text)| Source::new(name, text)), &[]).unwrap();
    assert_eq!(loaded.model().rewards().iter().map(|it| it.per_choice[0]).collect::<Vec<_>>(), [1.0, 6.0]);
}

#[test]
fn each_mistake_has_its_file_place_and_cause() {
    assert_slips(
        &EXPLICIT,
        0,
        &[
            ("(IMDP)", "(CTMC)", "CTMC", "not supported"),
            ("3 4 6", "3 4 7", "7", "cut off"),
            ("3 4 6", "ma", "ma", "not supported"),
            ("[0.2,0.4]", "[0.5,0.4]", "[0.5,0.4]", "is above"),
            ("[0.2,0.4]", "[0,2,0,4]", "0,2", "decimal comma"),
            ("2 0 2 [1,1]", "2 0 2 0.5", "2 0 2", "add up to 0.5"),
            ("2 0 2 [1,1]", "2 0 3 1", "3", "there is no state"),
            ("2 0 2 [1,1]", "2 1:2", "1:2", "row form"),
        ],
    );
    assert_slips(&EXPLICIT, 1, &[("1 2", "1 5", "5", "no label"), ("deadlock", "goal", "goal", "declared twice")]);
    assert_slips(&EXPLICIT, 2, &[("1,true", "1,1", "1", "`true` or `false`"), ("2:(2", "2:(0", "", "same values")]);
    assert_slips(
        &EXPLICIT,
        3,
        &[
            ("0 1 2 3", "0 1 1 3", "0 1 1 3", "no such transition"),
            ("0 1 2 3", "0 7 2 3", "0 7 2 3", "no such transition"),
        ],
    );
    assert_slips(&EXPLICIT, 4, &[("3 2", "4 2", "4", "for 4 states"), ("1 1", "1 1,5", "1,5", "decimal comma")]);
}

#[test]
fn states_with_no_action_are_deadlocks() {
    let drn = "@type: DTMC\n@nr_states\n2\n@model\nstate 0 init\naction 0\n1 : 1\nstate 1";
    for files in [
        &[("m.tra", "2 1\n0 1 1"), ("m.lab", "0=\"init\" 1=\"deadlock\"\n0: 0")][..],
        &[("m.tra", "2 2\n0 1 1\n1 1 1"), ("m.lab", "0=\"init\" 1=\"deadlock\"\n1: 1")],
        &[("m.tra", "2 1\n0 1 1")],
        &[("m.txt", "2\n1\n1\n1\n0 0 1 1 1")],
        &[("m.drn", drn)],
    ] {
        let loaded = read_all(files);
        assert_eq!(loaded.model().label("deadlock").unwrap().holds, [false, true], "{files:?}");
        assert_value(&loaded, (r#"P=? [F "deadlock"]"#, 1.0));
        assert_value(&loaded, (r#"P=? [F "init"]"#, 1.0));
    }
    assert!(read("m.rmdp", "state a").query(r#"P=? [F "deadlock"]"#).unwrap_err().message.contains("unknown label"));
}
