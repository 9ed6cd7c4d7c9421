//! The exports for exercises.

use tsify::{Ts, Tsify};
use wasm_bindgen::prelude::*;

use crate::course::exercise::{Key, Sheet, Verdict};
use crate::inspect::{self, Failure, Submission};

/// What the student is shown of an exercise file. Nothing is solved.
#[wasm_bindgen(js_name = readExercise)]
pub fn read_exercise(text: &str) -> Result<Ts<Sheet>, Failure> {
    Ok(inspect::read_exercise(text)?.into_ts()?)
}

/// Marks an answer.
#[wasm_bindgen(js_name = checkExercise)]
pub fn check_exercise(text: &str, submission: Ts<Submission>) -> Result<Ts<Verdict>, Failure> {
    Ok(inspect::check_exercise(text, submission.to_rust()?)?.into_ts()?)
}

/// The solver's answer in a sentence. Throws if the exercise cannot be set.
#[wasm_bindgen(js_name = reviewExercise)]
pub fn review_exercise(text: &str) -> Result<String, Failure> {
    inspect::review_exercise(text)
}

/// The same, with whether an answer was found.
#[wasm_bindgen(js_name = exerciseKey)]
pub fn exercise_key(text: &str) -> Result<Ts<Key>, Failure> {
    Ok(inspect::exercise_key(text)?.into_ts()?)
}
