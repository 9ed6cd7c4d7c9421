//! Exercises: the library, marking, cheating, and mistakes in the file.

mod editing;
mod formulas;
mod fuzz;
#[path = "../support/fuzz.rs"]
mod harness;
mod library;
mod marking;
#[path = "../support/mutant.rs"]
mod mutant;
mod reading;

use rmdp::exercise::{Exercise, Outcome};

/// An exercise with these fields, after a title and a question.
fn file(fields: &str, model: &str) -> String {
    format!("exercise 1\ntitle: T\nquestion: Q\n{fields}\nmodel:\n{model}")
}

fn exercise(fields: &str, model: &str) -> Exercise {
    Exercise::parse(&file(fields, model)).unwrap()
}

#[track_caller]
fn assert_marked(exercise: &Exercise, answer: &str, outcome: Outcome, words: &str) {
    let verdict = exercise.check(answer, &[]);
    assert!(verdict.outcome == outcome && verdict.message.contains(words), "{answer}: {verdict:?}");
}
