//! Exercises whose query needs a memory.

use rmdp::exercise::Outcome::{Right, Wrong};

use crate::{assert_marked, exercise};

const MODEL: &str = "\
label post: tower
state gate
  climb -> tower [0.6, 0.8], moat [0.2, 0.4]
  rest -> gate
state tower
  down -> gate
  round -> wall
state wall
  on -> tower
state moat";
const QUERY: &str = "query: Pmaxmin=? [G F \"post\"]";

#[test]
fn a_value_and_an_action_are_about_a_state_of_the_model() {
    let number = exercise(&format!("kind: number\n{QUERY}"), MODEL);
    assert_marked(&number, "0.6", Right, "The value of `gate` is 0.6");
    assert_marked(&number, "0.8", Wrong, "if the environment wanted the opposite");
    let action = exercise(&format!("kind: action\nstate: tower\n{QUERY}"), MODEL);
    assert_marked(&action, "round", Right, "`down` is worth 0");
    assert_marked(&action, "down", Wrong, "is worth 0");
}

#[test]
fn an_edit_may_not_move_a_label_of_the_formula() {
    let edit = exercise(&format!("kind: edit\n{QUERY}\ngoal: value >= 0.9\nchange: set of climb in gate"), MODEL);
    assert_marked(&edit, &MODEL.replace("[0.6, 0.8], moat [0.2, 0.4]", "0.9, moat 0.1"), Right, "0.9");
    assert_marked(&edit, &MODEL.replace("post: tower", "post: gate"), Wrong, "label");
    assert!(edit.key().unwrap().is_found);
}
