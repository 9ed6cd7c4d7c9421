//! Exercises. Each call reads the file afresh, so there is no state to keep in step.

use std::collections::BTreeMap;

use serde::Deserialize;

use super::Failure;
use crate::course::exercise::{Exercise, Key, Sheet, Verdict};
use crate::formats::Source;
use crate::text::Diagnostic;

/// What a student hands in.
#[derive(Deserialize)]
#[cfg_attr(target_arch = "wasm32", derive(tsify::Tsify))]
pub struct Submission {
    /// A number, an action's name, a radius, or the text of the edited model.
    answer: String,
    /// Values that override constants of the edited model.
    #[serde(default)]
    #[cfg_attr(target_arch = "wasm32", tsify(type = "Record<string, string>"))]
    constants: BTreeMap<String, String>,
    /// The model that an edit began from, if the exercise may have been corrected since.
    #[serde(default)]
    given: Option<String>,
}

fn with_exercise<T>(text: &str, work: impl FnOnce(Exercise) -> Result<T, Diagnostic>) -> Result<T, Failure> {
    let result = Exercise::parse(text).and_then(|exercise| Ok(work(exercise)?));
    result.map_err(|mistakes| Failure::in_files(mistakes, &[Source::new("", text)]))
}

/// What the student is shown of an exercise file. Nothing is solved.
pub fn read_exercise(text: &str) -> Result<Sheet, Failure> {
    with_exercise(text, |exercise| Ok(exercise.sheet().clone()))
}

/// Marks an answer.
pub fn check_exercise(text: &str, Submission { answer, constants, given }: Submission) -> Result<Verdict, Failure> {
    with_exercise(text, |exercise| match given {
        Some(given) if constants.is_empty() => Ok(exercise.check_edit_of(&given, &answer)),
        _ => Ok(exercise.check(&answer, &Vec::from_iter(constants))),
    })
}

/// The solver's answer in a sentence. Fails if the exercise cannot be set.
pub fn review_exercise(text: &str) -> Result<String, Failure> {
    with_exercise(text, |exercise| exercise.review())
}

/// The same, with whether an answer was found.
pub fn exercise_key(text: &str) -> Result<Key, Failure> {
    with_exercise(text, |exercise| exercise.key())
}
