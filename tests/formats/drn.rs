use rmdp::formats::load;

use crate::support::*;

#[test]
fn exports_of_storm_have_their_values_and_variables() {
    for kind in ["double", "rational", "interval", "rational-interval"] {
        let loaded = load(&[sample(&format!("storm-{kind}.drn"))], &[]).unwrap();
        assert_value(&loaded, TIME);
        assert_value(&loaded, FUEL);
        assert_value(&loaded, ("Pmaxmax=? [F tired & place=1]", 0.4));
    }
}

#[test]
fn an_unnamed_reward_model_keeps_its_position() {
    for (line, names) in [(" time ", ["", "time"]), ("time  ", ["time", ""]), ("time", ["time", ""])] {
        let loaded = read("m.drn", &sample("storm-double.drn").text().replace("fuel time ", line));
        assert_eq!(loaded.model().rewards().iter().map(|rewards| &rewards.name).collect::<Vec<_>>(), names);
    }
}

#[test]
fn an_older_chain_with_placeholders_is_read() {
    let text = "@type: DTMC\n@parameters\n\n@placeholders\n$0 : 1/4\n@reward_models\n\n@nr_states\n3\n@model\n\
                state 0 init\n\taction 0\n\t\t2 : 0.5\n\t\t1 : $0\n\t\t2 : $0\nstate 1 \"the goal\"\nstate 2\n";
    assert_value(&read("m.drn", text), (r#"P=? [F "the goal"]"#, 0.25));
}

#[test]
fn each_mistake_has_its_place_and_cause() {
    assert_slips(
        &["storm-interval.drn"],
        0,
        &[
            ("@type: MDP", "@type: CTMC", "CTMC", "type `CTMC` are not supported"),
            ("@type: MDP", "@type: DTMC", "action taxi", "only one action"),
            ("@parameters\n", "@parameters\np", "p", "--const p="),
            ("@nr_states", "@nr_state", "@nr_state", "did you mean `@nr_states`?"),
            ("@nr_states\n3", "@nr_states\n4", "4", "cut off"),
            ("@nr_choices\n4", "@nr_choices\n5", "5", "promises 5 choices"),
            ("[0.2, 0.4]", "[0.5, 0.4]", "[0.5, 0.4]", "lower bound 0.5 is above"),
            ("[0.2, 0.4]", "[0.1, 0.1]", "action go", "the set is empty"),
            ("[0.2, 0.4]", "[0,2, 0,4]", "0,2", "decimal comma"),
            ("[0.2, 0.4]", "nan", "nan", "NaN"),
            ("2 : [1, 1]", "2 : 0.9", "action taxi", "add up to 0.9"),
            ("2 : [1, 1]", "7 : 1", "7", "there is no state"),
            ("[3, 3]", "[3, 4]", "[3, 4]", "reward that is an interval"),
            ("[0, [3, 3]]", "[3]", "[3]", "declares 2 reward models"),
            ("state 1", "state 0", "0", "declared twice"),
            (" init", "", "state", "no initial state"),
        ],
    );
}
