//! Warnings where doubles change what a model says.

use crate::support::*;

fn warnings(action: &str) -> String {
    read("m.rmdp", &format!("state s\n go {action}\nstate bad\nstate other")).warnings().join(" ")
}

#[test]
fn mass_that_rounding_hides_is_named() {
    for (action, words) in [
        ("-> s [0.9999999999999997, 1], bad [0, 3e-16]", "the lower bounds leave 3e-16"),
        ("-> s [1 - 1e-25, 1], bad [0, 1]", "the lower bounds leave 1e-25"),
        ("-> s 0.5, other [0.49999999999999994, 1], bad [0, 0.1]", "the lower bounds leave 6e-17"),
        ("-> s [0, 0.9999999999999997], bad [0, 0.5]", "the upper bounds leave 3e-16"),
        ("-> s [0, 1 - 1e-25], bad [0, 1]", "the upper bounds leave 1e-25"),
    ] {
        let said = warnings(action);
        assert!(said.contains(words) && said.contains("`go`"), "{action}: {said}");
    }
}

#[test]
fn a_reward_that_a_double_cannot_hold_is_named() {
    assert!(warnings("reward 9007199254740993 -> s").contains("is read as 9007199254740992"));
    assert!(warnings("-> s 0.5 reward 1 + 1e-20, bad 0.5").contains("is read as 1."));
}

#[test]
fn what_the_bounds_allow_for_needs_no_warning() {
    for action in [
        "-> s [0.7, 1], other [0.3, 1], bad [0, 1]",
        "-> s [1/3, 1], other [2/3, 1], bad [0, 1]",
        "-> s [0, 0.7], other [0, 0.3], bad [0, 1]",
        "-> s [0.9999999999999, 1], bad [0, 1e-13]",
        "reward 1/3 -> s",
        "reward 9007199254740992 -> s",
        "reward 2^70 -> s",
        "reward 1/2^40 -> s",
    ] {
        assert_eq!(warnings(action), "", "{action}");
    }
}
