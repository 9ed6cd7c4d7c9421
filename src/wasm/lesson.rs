//! The exports for lessons.

use tsify::{Ts, Tsify};
use wasm_bindgen::prelude::*;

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
