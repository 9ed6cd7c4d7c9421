//! The exercises in `models/exercises`, against the answers in `answers.json`, which the browser tests use too.

use std::fs;
use std::path::Path;

use rmdp::exercise::{Exercise, Outcome};
use serde_json::Value;

use crate::assert_marked;

#[test]
fn each_exercise_takes_its_right_answer_and_explains_a_wrong_one() {
    let answers: Value = serde_json::from_str(include_str!("answers.json")).unwrap();
    let files = fs::read_dir(Path::new(env!("CARGO_MANIFEST_DIR")).join("models/exercises")).unwrap();
    let paths: Vec<_> = files.map(|entry| entry.unwrap().path()).collect();
    assert_eq!(paths.len(), answers.as_object().unwrap().len());
    for path in paths {
        let (_, id) = path.file_stem().unwrap().to_str().unwrap().split_once('-').unwrap();
        let exercise = Exercise::parse(&fs::read_to_string(&path).unwrap()).unwrap();
        let answer = |key: &str| match &answers[id][key] {
            Value::Array(edit) => exercise.sheet().model.replace(edit[0].as_str().unwrap(), edit[1].as_str().unwrap()),
            answer => answer.as_str().unwrap().to_owned(),
        };
        assert!(exercise.key().unwrap().is_found, "{id}");
        assert!(!exercise.sheet().hints.is_empty(), "{id}");
        assert!(exercise.sheet().explanation.as_ref().unwrap().contains(&answer("worked")), "{id}");
        assert_marked(&exercise, &answer("right"), Outcome::Right, "");
        assert_marked(&exercise, &answer("wrong"), Outcome::Wrong, &answer("hint"));
    }
}
