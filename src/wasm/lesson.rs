//! The exports for lessons.

use tsify::{Ts, Tsify};
use wasm_bindgen::prelude::*;

use crate::course::exercise::Key;
use crate::course::lesson::Lesson;
use crate::inspect::{self, Failure};

/// The text, figures and exercises of a lesson file. Nothing is solved.
#[wasm_bindgen(js_name = readLesson)]
pub fn read_lesson(text: &str) -> Result<Ts<Lesson>, Failure> {
    Ok(inspect::read_lesson(text)?.into_ts()?)
}

/// The solver's answer to each exercise of a lesson, in a sentence. Throws if one of them cannot be set.
#[wasm_bindgen(js_name = reviewLesson)]
pub fn review_lesson(text: &str) -> Result<Vec<String>, Failure> {
    inspect::review_lesson(text)
}

/// The same, each with whether an answer was found.
#[wasm_bindgen(js_name = lessonKeys)]
pub fn lesson_keys(text: &str) -> Result<Vec<Ts<Key>>, Failure> {
    inspect::lesson_keys(text)?.iter().map(|key| Ok(key.into_ts()?)).collect()
}

/// The file of a lesson with this id in its header.
#[wasm_bindgen(js_name = identifyLesson)]
pub fn identify_lesson(text: &str, id: &str) -> Result<String, Failure> {
    inspect::identify_lesson(text, id)
}
